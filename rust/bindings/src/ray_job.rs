//! The ray tracer: a typed job in, and a typed tally out.

use cavityfield_core::rays::{
    self, Antenna, Body, Inlet, Model, Pattern, Reflection, Response, Sector, Settings, Surface, Vector,
};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::convert::{Indices, Output, Reals, compute, compute_with_progress, rows, to_python};
use crate::rays::{Point, Scene, triangles, vectors};

/// Where rays start.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct Emitter(rays::Emitter);

#[pymethods]
impl Emitter {
    /// A beam of this `gain` along the `axis`, or without a gain a short dipole.
    #[staticmethod]
    fn antenna(position: Point, axis: Point, gain: Option<f64>, polarisation: Option<Point>) -> Self {
        Self(rays::Emitter::Antenna(Antenna {
            position: position.into(),
            pattern: gain.map_or(Pattern::Dipole, Pattern::Beam),
            axis: Vector::from(axis).normalize(),
            polarisation: polarisation.map(Vector::from),
        }))
    }

    /// A beam along the unit `axis`, with these `widths` in radians. `up` is a unit vector across it.
    #[staticmethod]
    fn sector(
        position: Point,
        axis: Point,
        up: Point,
        gain: f64,
        widths: [f64; 2],
        polarisation: Option<Point>,
    ) -> Self {
        Self(rays::Emitter::Antenna(Antenna {
            position: position.into(),
            pattern: Pattern::Sector(Sector::new(gain, up.into(), widths)),
            axis: axis.into(),
            polarisation: polarisation.map(Vector::from),
        }))
    }

    /// A wave that enters by these triangles, each with its surface and its power in any unit.
    #[staticmethod]
    fn plane_wave(direction: Point, corners: Reals, surfaces: Indices, powers: Reals) -> PyResult<Self> {
        let (total, mut sum) = (powers.as_slice()?.iter().sum::<f64>(), 0.0);
        let inlet = |((triangle, &surface), power)| {
            sum += power;
            Inlet { triangle, surface, cumulative: sum / total }
        };
        let inlets = triangles(&corners)?.into_iter().zip(surfaces.as_slice()?).zip(powers.as_slice()?);
        let direction = Vector::from(direction).normalize();
        Ok(Self(rays::Emitter::PlaneWave { direction, inlets: inlets.map(inlet).collect() }))
    }
}

/// Equal cells between two corners.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct Grid(rays::Grid);

#[pymethods]
impl Grid {
    #[new]
    fn new(low: Point, high: Point, shape: [usize; 3]) -> PyResult<Self> {
        Ok(Self(rays::Grid::new(low.into(), high.into(), shape).map_err(to_python)?))
    }
}

/// What the rays of 1 W left behind. The tensors are flat, and the rays are counted where they ended.
#[pyclass(frozen, get_all, module = "cavityfield._core")]
pub struct Tally {
    tensors: Py<PyArray1<f64>>,
    direct: Py<PyArray1<f64>>,
    error: Py<PyArray1<f64>>,
    volume: Py<PyArray1<f64>>,
    on_surfaces: Vec<u64>,
    in_bodies: Vec<u64>,
    in_volume: u64,
    unfinished: u64,
    leaked: u64,
    rays: u64,
    legs: u64,
}

impl Tally {
    fn new(py: Python, tally: rays::Tally) -> Self {
        let rays::Ends { on_surfaces, in_bodies, in_volume, unfinished, leaked } = tally.ends;
        let lists =
            [tally.tensors.into_flattened(), tally.direct.into_flattened(), tally.error, tally.volume];
        let [tensors, direct, error, volume] = lists.map(|list| list.into_pyarray(py).unbind());
        let (rays, legs) = (tally.rays, tally.legs);
        Self {
            tensors,
            direct,
            error,
            volume,
            on_surfaces,
            in_bodies,
            in_volume,
            unfinished,
            leaked,
            rays,
            legs,
        }
    }
}

/// A source in a scene, and what its rays meet.
#[pyclass(frozen, module = "cavityfield._core")]
pub struct RayJob {
    scene: Py<Scene>,
    model: Model,
}

/// The reflectance for TE and TM, and then the transmittance.
fn response([a, b, c, d]: &[Reals; 4]) -> PyResult<Response> {
    Response::new([a.as_slice()?, b.as_slice()?], [c.as_slice()?, d.as_slice()?]).map_err(to_python)
}

#[pymethods]
impl RayJob {
    /// Each surface has a response with its normal and one against it. A body is its centre, its radius
    /// and the share that it absorbs.
    #[new]
    #[pyo3(signature = (scene, emitter, *, surfaces, bodies, attenuation, scattering))]
    fn new(
        scene: Py<Scene>,
        emitter: &Emitter,
        surfaces: Vec<[[Reals; 4]; 2]>,
        bodies: Vec<(Point, f64, f64)>,
        attenuation: f64,
        scattering: f64,
    ) -> PyResult<Self> {
        let surfaces = surfaces.iter().map(|[front, back]| Ok(Surface([response(front)?, response(back)?])));
        let bodies =
            bodies.iter().map(|&(centre, radius, absorbed)| Body { centre: centre.into(), radius, absorbed });
        let (surfaces, bodies) = (surfaces.collect::<PyResult<_>>()?, bodies.collect());
        Ok(Self {
            scene,
            model: Model { emitter: emitter.0.clone(), surfaces, bodies, attenuation, scattering },
        })
    }

    #[pyo3(signature = (grid, zones, *, direct_apart, rays, seed, progress))]
    fn trace(
        &self,
        grid: &Bound<Grid>,
        zones: Vec<[Point; 2]>,
        direct_apart: bool,
        rays: Option<u64>,
        seed: u64,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Tally> {
        let zones = zones.iter().map(|zone| zone.map(Vector::from)).collect();
        let (py, scene) = (grid.py(), &self.scene.get().0);
        let settings = Settings { grid: grid.get().0, zones, direct_apart, rays, seed };
        let tally = compute_with_progress(py, progress, |threads, report| {
            rays::trace(scene, &self.model, &settings, threads, report)
        })?;
        Ok(Tally::new(py, tally))
    }

    fn line_of_sight<'py>(&self, points: Reals<'py>) -> PyResult<Output<'py>> {
        let (py, scene, points) = (points.py(), &self.scene.get().0, vectors(&points)?);
        Ok(compute(py, |threads| rays::line_of_sight(scene, &self.model, &points, threads))?.into_pyarray(py))
    }

    /// The antenna's gain along each unit direction. That of a plane wave is 1.
    fn gains<'py>(&self, directions: Reals<'py>) -> PyResult<Output<'py>> {
        let gain = |direction: &Vector| match &self.model.emitter {
            rays::Emitter::Antenna(antenna) => antenna.gain(direction),
            rays::Emitter::PlaneWave { .. } => 1.0,
        };
        Ok(vectors(&directions)?.iter().map(gain).collect::<Vec<_>>().into_pyarray(directions.py()))
    }

    /// Each ray is an origin and a unit direction. It gets a distance, a normal and a reflectance, which
    /// are all 0 if it meets nothing.
    fn first_reflections<'py>(&self, rays: Reals<'py>) -> PyResult<Output<'py>> {
        let (py, scene, halves) = (rays.py(), &self.scene.get().0, vectors(&rays)?);
        let rays = rows(&halves)?;
        let row = |Reflection { distance, normal, reflectance }| {
            [distance, normal.x, normal.y, normal.z, reflectance]
        };
        let found = compute(py, |_| rays::first_reflections(scene, &self.model, rays))?;
        Ok(found.into_iter().flat_map(|one| one.map_or([0.0; 5], row)).collect::<Vec<_>>().into_pyarray(py))
    }

    fn principal_powers<'py>(
        &self,
        grid: &Grid,
        cells: Indices<'py>,
        tensors: Reals,
        frequency: f64,
    ) -> PyResult<Output<'py>> {
        let (py, scene) = (cells.py(), &self.scene.get().0);
        let (cells, tensors) = (cells.as_slice()?, rows(tensors.as_slice()?)?);
        let powers = compute(py, |threads| {
            rays::principal_powers(scene, &self.model, &grid.0, cells, tensors, frequency, threads)
        })?;
        Ok(powers.into_flattened().into_pyarray(py))
    }
}
