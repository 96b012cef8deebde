//! Between Python's values and the core's.

use std::ops::ControlFlow;

use cavityfield_core::{Complex64, Error, Medium, Threads};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(cavityfield, InputError);
pyo3::create_exception!(
    cavityfield._core,
    LosslessError,
    PyValueError,
    "Its arguments are the cavities and the sample."
);

pub type Reals<'py> = PyReadonlyArray1<'py, f64>;
pub type Indices<'py> = PyReadonlyArray1<'py, usize>;
pub type Output<'py> = Bound<'py, PyArray1<f64>>;

pub fn to_python(error: Error) -> PyErr {
    match error {
        Error::Lossless { cavities, sample } => LosslessError::new_err((cavities, sample)),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::OutOfMemory(_) => PyMemoryError::new_err(error.to_string()),
        other => InputError::new_err(other.to_string()),
    }
}

/// Runs `work` without the GIL.
pub fn compute<T: Send>(py: Python, work: impl FnOnce(Threads) -> Result<T, Error> + Send) -> PyResult<T> {
    // Read while the GIL is held, so that no Python thread is changing the environment.
    let setting = std::env::var_os("CAVITYFIELD_THREADS").unwrap_or_default();
    let threads = match setting.to_string_lossy().trim() {
        "" => Threads::all(),
        text => Threads::at_most(text.parse().ok().filter(|&count| count > 0).ok_or_else(|| {
            InputError::new_err(format!(
                "CAVITYFIELD_THREADS is '{text}'; set it to a whole number from 1 up, or unset it"
            ))
        })?),
    };
    py.detach(|| work(threads)).map_err(to_python)
}

/// Runs long `work` without the GIL. What it reports goes to `progress`; Ctrl-C or an exception stops it.
pub fn compute_with_progress<T: Send>(
    py: Python,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(Threads, &mut dyn FnMut(f64) -> ControlFlow<()>) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let mut raised = Ok(());
    let mut report = |done: f64| {
        raised = Python::attach(|py| {
            py.check_signals()?;
            progress.as_ref().map_or(Ok(()), |progress| progress.call1(py, (done,)).map(drop))
        });
        if raised.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let result = compute(py, |threads| work(threads, &mut report));
    raised.and(result)
}

/// Permittivity and permeability, each with one value or with one per frequency.
pub type Constants<'py> = (PyReadonlyArray1<'py, Complex64>, PyReadonlyArray1<'py, Complex64>);

pub fn medium<'a>((permittivity, permeability): &'a Constants) -> PyResult<Medium<'a>> {
    Ok(Medium::of(permittivity.as_slice()?, permeability.as_slice()?))
}

/// A flat array as rows of `N`.
pub fn rows<T, const N: usize>(values: &[T]) -> PyResult<&[[T; N]]> {
    match values.as_chunks() {
        (rows, []) => Ok(rows),
        _ => Err(PyValueError::new_err(format!("expected a multiple of {N} values"))),
    }
}
