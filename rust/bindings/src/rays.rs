//! Geometry and the ray tracer.

use std::ops::ControlFlow;

use cavityfield_core::rays::{self, Body, Face, Grid, Model, Response, Settings, Surface, Triangle, Vector};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Indices, Reals, compute, rows, to_python};

type Point = [f64; 3];
type Flags<'py> = Bound<'py, PyArray1<bool>>;

fn triangles(coordinates: &Reals) -> PyResult<Vec<Triangle>> {
    let corners = rows::<_, 3>(rows::<_, 3>(coordinates.as_slice()?)?)?;
    Ok(corners.iter().map(|corners| Triangle(corners.map(Vector::from))).collect())
}

#[pyfunction]
pub fn orient<'py>(py: Python<'py>, faces: Indices) -> PyResult<(Flags<'py>, Bound<'py, PyArray1<usize>>)> {
    let faces = rows(faces.as_slice()?)?;
    let (flips, bodies) = compute(py, |_| rays::orient(faces))?;
    Ok((flips.into_pyarray(py), bodies.into_pyarray(py)))
}

#[pyfunction]
pub fn overlaps(py: Python, patches: Reals, faces: Reals, gap: f64) -> PyResult<Vec<(usize, usize, f64)>> {
    let (patches, faces) = (triangles(&patches)?, triangles(&faces)?);
    compute(py, |_| Ok(rays::overlaps(&patches, &faces, gap)))
}

/// The arguments of `Scene.trace`, as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Job<'py> {
    /// Reflected and transmitted with the normal, then the same against it.
    surfaces: Vec<[Reals<'py>; 4]>,
    bodies: Vec<(Point, f64, f64)>,
    attenuation: f64,
    scattering: f64,
    source: Point,
    dipole: Option<Point>,
    bounds: [Point; 2],
    shape: [usize; 3],
    zones: Vec<[Point; 2]>,
    rays: Option<u64>,
    seed: u64,
}

/// A shell and its panels.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct Scene(rays::Scene);

#[pymethods]
impl Scene {
    /// The first `shell` triangles are the shell. Each patch is `(face, corners, surface)`.
    #[new]
    fn new(
        py: Python,
        corners: Reals,
        surfaces: Indices,
        shell: usize,
        patches: Vec<(usize, [Point; 3], usize)>,
    ) -> PyResult<Self> {
        let face = |(index, (triangle, &surface))| Face {
            triangle,
            surface,
            is_panel: index >= shell,
            patches: Vec::new(),
        };
        let mut faces: Vec<Face> =
            triangles(&corners)?.into_iter().zip(surfaces.as_slice()?).enumerate().map(face).collect();
        for (face, corners, surface) in patches {
            let face = faces.get_mut(face).ok_or_else(|| PyValueError::new_err("a patch lies on no face"))?;
            face.patches.push((Triangle(corners.map(Vector::from)), surface));
        }
        Ok(Self(compute(py, |_| rays::Scene::new(faces))?))
    }

    fn contains<'py>(&self, py: Python<'py>, points: Reals) -> PyResult<Flags<'py>> {
        let points: Vec<_> =
            rows::<_, 3>(points.as_slice()?)?.iter().map(|&point| Vector::from(point)).collect();
        Ok(compute(py, |_| Ok(self.0.contains(&points)))?.into_pyarray(py))
    }

    fn trace<'py>(
        &self,
        py: Python<'py>,
        job: Job,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let response = |reflected: &Reals, transmitted: &Reals| -> PyResult<_> {
            Ok(Response { reflected: reflected.to_vec()?, transmitted: transmitted.to_vec()? })
        };
        let surfaces =
            job.surfaces.iter().map(|[a, b, c, d]| Ok(Surface([response(a, b)?, response(c, d)?])));
        let model = Model {
            scene: &self.0,
            surfaces: surfaces.collect::<PyResult<_>>()?,
            bodies: job
                .bodies
                .iter()
                .map(|&(centre, radius, absorbed)| Body { centre: centre.into(), radius, absorbed })
                .collect(),
            attenuation: job.attenuation,
            scattering: job.scattering,
            source: job.source.into(),
            dipole: job.dipole.map(Vector::from),
        };
        let settings = Settings {
            grid: Grid::new(job.bounds[0].into(), job.bounds[1].into(), job.shape).map_err(to_python)?,
            zones: job.zones.iter().map(|zone| zone.map(Vector::from)).collect(),
            rays: job.rays,
            seed: job.seed,
        };
        let mut raised = Ok(());
        let report = |done: f64| {
            raised = Python::attach(|py| {
                py.check_signals()?;
                progress.as_ref().map_or(Ok(()), |progress| progress.call1(py, (done,)).map(drop))
            });
            if raised.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let map = compute(py, |threads| rays::trace(&model, &settings, threads, report));
        let map = raised.and(map)?;
        let result = PyDict::new(py);
        result.set_item("density", map.density.into_pyarray(py))?;
        result.set_item("error", map.error.into_pyarray(py))?;
        result.set_item("volume", map.volume.into_pyarray(py))?;
        result.set_item("on_surfaces", map.on_surfaces)?;
        result.set_item("in_bodies", map.in_bodies)?;
        result.set_item("in_volume", map.in_volume)?;
        result.set_item("unfinished", map.unfinished)?;
        result.set_item("leaked", map.leaked)?;
        result.set_item("rays", map.rays)?;
        Ok(result)
    }
}
