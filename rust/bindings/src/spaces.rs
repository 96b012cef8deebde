//! The spaces between a mesh's triangles.

use cavityfield_core::rays::{Triangle, Vector};
use cavityfield_core::spaces;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::{Output, Reals, compute, rows};
use crate::rays::{triangles, vectors};

type Flags<'py> = PyReadonlyArray1<'py, bool>;
type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// Flat coordinates, with an index and a flag for each triangle or edge.
type Marked<'py> = (Output<'py>, Array<'py, isize>, Array<'py, bool>);

fn flat<'py, const N: usize>(py: Python<'py>, shapes: impl Iterator<Item = [Vector; N]>) -> Output<'py> {
    let rows: Vec<_> = shapes.map(|points| points.map(<[f64; 3]>::from)).collect();
    PyArray1::from_vec(py, rows.into_flattened().into_flattened())
}

fn indices<'py>(py: Python<'py>, values: impl Iterator<Item = usize>) -> Array<'py, isize> {
    PyArray1::from_iter(py, values.map(usize::cast_signed))
}

fn marked<'py>(py: Python<'py>, faces: &[(Triangle, usize, bool)]) -> Marked<'py> {
    (
        flat(py, faces.iter().map(|face| face.0.0)),
        indices(py, faces.iter().map(|face| face.1)),
        PyArray1::from_iter(py, faces.iter().map(|face| face.2)),
    )
}

#[pyfunction]
pub fn area_normals<'py>(py: Python<'py>, faces: Reals) -> PyResult<Output<'py>> {
    let faces = rows::<_, 3>(rows::<_, 3>(faces.as_slice()?)?)?;
    Ok(flat(py, faces.iter().map(|corners| [Triangle(corners.map(Vector::from)).area_normal() / 2.0])))
}

#[pyfunction]
pub fn weld<'py>(py: Python<'py>, coordinates: Reals, gap: f64) -> PyResult<Array<'py, isize>> {
    let points = vectors(&coordinates)?;
    Ok(indices(py, compute(py, |_| Ok(spaces::weld(&points, gap)))?.into_iter()))
}

#[pyfunction]
pub fn cut<'py>(py: Python<'py>, faces: Reals, knives: Reals, gap: f64) -> PyResult<Marked<'py>> {
    let (faces, knives) = (triangles(&faces)?, triangles(&knives)?);
    Ok(marked(py, &compute(py, |threads| spaces::cut(&faces, &knives, gap, threads))?))
}

#[pyfunction]
pub fn seal<'py>(py: Python<'py>, faces: Reals, gap: f64) -> PyResult<Marked<'py>> {
    let faces = triangles(&faces)?;
    Ok(marked(py, &compute(py, |threads| spaces::seal(&faces, gap, threads))?))
}

/// Triangles, and the spaces between them.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct Spaces(spaces::Spaces);

#[pymethods]
impl Spaces {
    #[new]
    fn new(py: Python, faces: Reals, gap: f64) -> PyResult<Self> {
        let faces = triangles(&faces)?;
        Ok(Self(compute(py, |threads| spaces::Spaces::new(&faces, gap, threads))?))
    }

    /// The spaces for a ball instead, on a lattice of this `shape`. Lengths are in its steps.
    #[staticmethod]
    fn lattice(py: Python, faces: Reals, shape: [usize; 3], contact: f64) -> PyResult<Lattice> {
        let faces = triangles(&faces)?;
        Ok(Lattice(compute(py, |threads| spaces::Lattice::new(faces, shape, contact, threads))?))
    }

    fn flaws(&self) -> (usize, usize, usize) {
        let flaws = self.0.flaws();
        (flaws.needless, flaws.flipped, flaws.unshared)
    }

    fn borders<'py>(&self, py: Python<'py>) -> PyResult<(Output<'py>, Array<'py, isize>, Array<'py, isize>)> {
        let borders = compute(py, |_| Ok(self.0.borders()))?;
        Ok((
            flat(py, borders.iter().map(|border| border.triangle.0)),
            indices(py, borders.iter().map(|border| border.origin)),
            indices(py, borders.iter().flat_map(|border| border.spaces)),
        ))
    }

    fn cast<'py>(
        &self,
        py: Python<'py>,
        starts: Reals,
        directions: Reals,
    ) -> PyResult<(Output<'py>, Array<'py, isize>)> {
        let rays = vectors(&starts)?.into_iter().zip(vectors(&directions)?);
        let (distances, spaces): (Vec<_>, Vec<_>) =
            compute(py, |_| Ok(rays.map(|(start, direction)| self.0.cast(start, direction)).unzip()))?;
        Ok((PyArray1::from_vec(py, distances), indices(py, spaces.into_iter())))
    }

    fn rims<'py>(&self, py: Python<'py>) -> PyResult<Marked<'py>> {
        let rims = compute(py, |threads| self.0.rims(threads))?;
        Ok((
            flat(py, rims.iter().map(|rim| rim.ends)),
            indices(py, rims.iter().map(|rim| rim.space)),
            PyArray1::from_iter(py, rims.iter().map(|rim| rim.is_free)),
        ))
    }
}

/// Triangles, and the nodes of a lattice among them.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct Lattice(spaces::Lattice);

#[pymethods]
impl Lattice {
    fn clearances<'py>(&self, py: Python<'py>) -> Array<'py, f32> {
        PyArray1::from_slice(py, self.0.clearances())
    }

    fn open_steps<'py>(&self, py: Python<'py>) -> Array<'py, u8> {
        PyArray1::from_slice(py, self.0.open_steps())
    }

    fn regions<'py>(&self, py: Python<'py>, radius: f64) -> PyResult<(Array<'py, i32>, Array<'py, isize>)> {
        let regions = compute(py, |_| Ok(self.0.regions(radius)))?;
        Ok((PyArray1::from_vec(py, regions.labels), indices(py, regions.roomiest.into_iter())))
    }

    fn cast<'py>(&self, py: Python<'py>, starts: Reals, steps: Reals) -> PyResult<Output<'py>> {
        let paths = vectors(&starts)?.into_iter().zip(vectors(&steps)?);
        let shares = compute(py, |_| Ok(paths.map(|(start, step)| self.0.cast(&start, &step)).collect()))?;
        Ok(PyArray1::from_vec(py, shares))
    }

    fn surface<'py>(
        &self,
        py: Python<'py>,
        is_air: Flags,
        parts: PyReadonlyArray1<isize>,
    ) -> PyResult<(Output<'py>, Array<'py, isize>, Array<'py, u8>)> {
        let (is_air, parts) = (is_air.as_slice()?, parts.as_slice()?);
        let facets = compute(py, |threads| self.0.surface(is_air, parts, threads))?;
        Ok((
            flat(py, facets.iter().map(|facet| facet.triangle.0)),
            PyArray1::from_iter(py, facets.iter().map(|facet| facet.part)),
            PyArray1::from_iter(py, facets.iter().map(|facet| facet.behind as u8)),
        ))
    }

    fn ways<'py>(
        &self,
        py: Python<'py>,
        is_start: Flags,
        is_goal: Flags,
        widest: f64,
        walks: usize,
    ) -> PyResult<(Output<'py>, Output<'py>)> {
        let (is_start, is_goal) = (is_start.as_slice()?, is_goal.as_slice()?);
        let ways = compute(py, |threads| self.0.ways(is_start, is_goal, widest, walks, threads))?;
        let widths = PyArray1::from_iter(py, ways.iter().map(|way| way.width));
        Ok((flat(py, ways.iter().map(|way| [way.place])), widths))
    }
}
