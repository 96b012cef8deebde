//! Geometry.

use cavityfield_core::rays::{self, Face, Triangle, Vector};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{Indices, Output, Reals, compute, rows};

pub type Point = [f64; 3];
type Flags<'py> = Bound<'py, PyArray1<bool>>;

pub fn vectors(coordinates: &Reals) -> PyResult<Vec<Vector>> {
    Ok(rows::<_, 3>(coordinates.as_slice()?)?.iter().map(|&point| Vector::from(point)).collect())
}

pub fn triangles(coordinates: &Reals) -> PyResult<Vec<Triangle>> {
    let corners = rows::<_, 3>(rows::<_, 3>(coordinates.as_slice()?)?)?;
    Ok(corners.iter().map(|corners| Triangle(corners.map(Vector::from))).collect())
}

#[pyfunction]
pub fn overlaps(py: Python, patches: Reals, faces: Reals, gap: f64) -> PyResult<Vec<(usize, usize, f64)>> {
    let (patches, faces) = (triangles(&patches)?, triangles(&faces)?);
    compute(py, |_| Ok(rays::overlaps(&patches, &faces, gap)))
}

/// A shell and its panels.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct Scene(pub rays::Scene);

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
        let points = vectors(&points)?;
        Ok(compute(py, |_| Ok(self.0.contains(&points)))?.into_pyarray(py))
    }

    /// Each ray is an origin and a unit direction.
    fn distances<'py>(&self, py: Python<'py>, rays: Reals) -> PyResult<Output<'py>> {
        let points = vectors(&rays)?;
        let rays = rows(&points)?;
        Ok(compute(py, |_| Ok(self.0.distances(rays)))?.into_pyarray(py))
    }
}
