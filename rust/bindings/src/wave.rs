//! The wave solver: a grid and its currents in, and the phasors of the kept fields out.

use cavityfield_core::wave::{self, Currents, Model, Settings};
use numpy::{Complex32, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::{Indices, Reals, compute, compute_with_progress};
use crate::rays::triangles;

type Places<'py> = Bound<'py, PyArray1<i32>>;

/// A finished run, from which any frequency in its band can be had.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct WaveSolution(wave::Solution);

#[pymethods]
impl WaveSolution {
    #[getter]
    fn steps(&self) -> usize {
        self.0.steps
    }

    #[getter]
    fn time_step(&self) -> f64 {
        self.0.time_step
    }

    #[getter]
    fn error(&self) -> f64 {
        self.0.error
    }

    #[getter]
    fn settled(&self) -> bool {
        self.0.settled
    }

    /// A kept part in V/m and A/m, flat, by frequency and then by field.
    fn phasors<'py>(
        &self,
        part: usize,
        frequencies: Reals<'py>,
    ) -> PyResult<Bound<'py, PyArray1<Complex32>>> {
        let (py, frequencies) = (frequencies.py(), frequencies.as_slice()?);
        Ok(compute(py, |threads| self.0.phasors(part, frequencies, threads))?.into_pyarray(py))
    }
}

/// The arguments are those of the crate's `wave::Model`, `wave::Currents` and `wave::Settings`.
#[pyfunction]
#[pyo3(signature = (
    shape, cell, layers, *, media, permittivity, conductivity, currents, amplitudes, delays, frequencies, keep,
    tolerance, longest, progress
))]
#[expect(clippy::too_many_arguments, reason = "Python passes them by name")]
pub fn solve_wave(
    shape: [usize; 3],
    cell: f64,
    layers: [[usize; 2]; 3],
    media: PyReadonlyArray1<u16>,
    permittivity: Reals,
    conductivity: Reals,
    currents: Indices,
    amplitudes: Reals,
    delays: Reals,
    frequencies: Reals,
    keep: Vec<Indices>,
    tolerance: f64,
    longest: f64,
    progress: Option<Py<PyAny>>,
) -> PyResult<WaveSolution> {
    let model = Model {
        shape,
        cell,
        layers,
        media: media.as_slice()?,
        permittivity: permittivity.as_slice()?,
        conductivity: conductivity.as_slice()?,
        currents: Currents {
            fields: currents.as_slice()?,
            amplitudes: amplitudes.as_slice()?,
            delays: delays.as_slice()?,
        },
    };
    let keep = keep.iter().map(|part| part.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let settings = Settings { frequencies: frequencies.as_slice()?, keep: &keep, tolerance, longest };
    compute_with_progress(media.py(), progress, |threads, report| {
        wave::solve(&model, &settings, threads, report)
    })
    .map(WaveSolution)
}

/// Four numbers for each edge to open, which are its axis and its node, and six for each pair of joined cells.
#[pyfunction]
pub fn find_gaps<'py>(corners: Reals<'py>, contact: f64) -> PyResult<(Places<'py>, Places<'py>)> {
    let (py, triangles) = (corners.py(), triangles(&corners)?);
    let gaps = compute(py, |threads| wave::find_gaps(&triangles, contact, threads))?;
    let opened: Vec<_> = gaps.opened.iter().flat_map(|&(axis, [x, y, z])| [axis as i32, x, y, z]).collect();
    Ok((opened.into_pyarray(py), gaps.joined.into_flattened().into_flattened().into_pyarray(py)))
}

/// The number of each cell's compartment.
#[pyfunction]
pub fn compartments<'py>(
    shape: [usize; 3],
    is_metal: PyReadonlyArray1<'py, bool>,
    region: PyReadonlyArray1<'py, bool>,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let (py, is_metal, region) = (region.py(), is_metal.as_slice()?, region.as_slice()?);
    Ok(compute(py, |_| wave::compartments(shape, is_metal, region))?.into_pyarray(py))
}
