//! Single straight paths, without the noise of a Monte Carlo run.

use fearless_simd::{Level, dispatch, prelude::*};

use super::random::across;
use super::scene::{Hit, Search};
use super::surface::Incident;
use super::triangle::Ray;
use super::walk::{GROUP, Walk};
use super::{Emitter, Model, Scene, Vector};
use crate::{Error, Threads};

const POINTS_PER_JOB: usize = 2048;

/// The first surface that a ray meets.
#[derive(Debug, Clone, Copy)]
pub struct Reflection {
    /// How far away it is.
    pub distance: f64,
    /// Its unit normal, on the ray's side.
    pub normal: Vector,
    /// The share of the power that it reflects, in the polarisation that it reflects best.
    pub reflectance: f64,
}

/// What each ray meets first, given its origin and its unit direction.
pub fn first_reflections(
    scene: &Scene,
    model: &Model,
    rays: &[[Vector; 2]],
) -> Result<Vec<Option<Reflection>>, Error> {
    model.check(scene)?;
    let (mut walk, mut searches, mut found) = (Walk::default(), Vec::new(), Vec::with_capacity(rays.len()));
    dispatch!(Level::new(), simd => for group in rays.chunks(GROUP) {
        searches.clear();
        searches.extend(group.iter().map(|&[origin, direction]| {
            Search::new(&Ray { origin: origin - scene.centre, direction }, 0.0, f64::INFINITY)
        }));
        scene.search(simd, &mut searches, &mut walk);
        for search in &searches {
            found.push(scene.hit(simd, search).map(|hit| {
                let response = model.surfaces[hit.surface].met_by(&hit);
                let [te, tm] = response.at(-search.ray.direction.dot(&hit.facing)).reflected;
                Reflection { distance: hit.distance, normal: hit.facing, reflectance: f64::from(te.max(tm)) }
            }));
        }
    });
    Ok(found)
}

/// The share of the direct wave that reaches each point. Panels weaken or hide it, but bodies and the
/// volume's loss do not.
pub fn line_of_sight(
    scene: &Scene,
    model: &Model,
    points: &[Vector],
    threads: Threads,
) -> Result<Vec<f64>, Error> {
    model.check(scene)?;
    let mut is_inlet = vec![false; model.surfaces.len()];
    if let Emitter::PlaneWave { inlets, .. } = &model.emitter {
        inlets.iter().for_each(|inlet| is_inlet[inlet.surface] = true);
    }
    let (level, mut shares) = (Level::new(), vec![0.0; points.len()]);
    let jobs = points.chunks(POINTS_PER_JOB).zip(shares.chunks_mut(POINTS_PER_JOB));
    threads.run(jobs, |_, (points, shares)| {
        let mut sight = Sight { scene, model, is_inlet: &is_inlet, walk: Walk::default() };
        let mut searches = Vec::with_capacity(GROUP);
        dispatch!(level, simd => for (points, shares) in points.chunks(GROUP).zip(shares.chunks_mut(GROUP)) {
            searches.clear();
            searches.extend(points.iter().map(|point| sight.line_to(point)));
            scene.search(simd, &mut searches, &mut sight.walk);
            for ((search, point), share) in searches.iter().zip(points).zip(shares) {
                *share = sight.share(simd, search, point);
            }
        });
        if matches!(model.emitter, Emitter::PlaneWave { .. }) {
            shares
                .iter_mut()
                .zip(scene.contains(points))
                .for_each(|(share, is_in)| *share *= f64::from(is_in));
        }
        Ok(())
    })?;
    Ok(shares)
}

struct Sight<'a> {
    scene: &'a Scene,
    model: &'a Model,
    is_inlet: &'a [bool],
    walk: Walk,
}

impl Sight<'_> {
    /// From the antenna to the point, or from the point back against a plane wave: what passes is the same.
    #[inline(always)]
    fn line_to(&self, point: &Vector) -> Search {
        match &self.model.emitter {
            Emitter::Antenna(antenna) => {
                let distance = (point - antenna.position).norm();
                let direction = match distance > 0.0 {
                    true => (point - antenna.position) * (1.0 / distance),
                    false => antenna.strongest_direction(),
                };
                Search::new(&Ray { origin: antenna.position - self.scene.centre, direction }, 0.0, distance)
            }
            Emitter::PlaneWave { direction, .. } => Search::new(
                &Ray { origin: point - self.scene.centre, direction: -direction },
                0.0,
                f64::INFINITY,
            ),
        }
    }

    #[inline(always)]
    fn share<S: Simd>(&mut self, simd: S, search: &Search, point: &Vector) -> f64 {
        let (first, ray) = (self.scene.hit(simd, search), &search.ray);
        let Emitter::Antenna(antenna) = &self.model.emitter else {
            return match self.passing(simd, ray, f64::INFINITY, None, first) {
                (share, Some(shell)) if self.is_inlet[shell.surface] => share,
                _ => 0.0,
            };
        };
        let distance = (point - antenna.position).norm();
        match self.passing(simd, ray, distance, antenna.field(&ray.direction), first) {
            (share, None) => share,
            _ => 0.0,
        }
    }

    /// The share of the power that passes all surfaces within `length`, from the `next` on, and the one
    /// that ends the way: the shell, or a panel that passes nothing.
    #[inline(always)]
    fn passing<S: Simd>(
        &mut self,
        simd: S,
        ray: &Ray,
        length: f64,
        field: Option<Vector>,
        mut next: Option<Hit>,
    ) -> (f64, Option<Hit>) {
        // An unpolarised wave is two polarised ones, with half of the power each.
        let (mut fields, mut share) = (field.map_or_else(|| across(&ray.direction), |field| [field; 2]), 1.0);
        while let Some(hit) = &next {
            let shares = self.model.surfaces[hit.surface].met_by(hit).at(-ray.direction.dot(&hit.facing));
            for field in &mut fields {
                *field = Incident::new(field, &ray.direction, &hit.facing).scaled(shares.transmitted, 1.0);
            }
            share = (fields[0].norm_squared() + fields[1].norm_squared()) / 2.0;
            if !hit.is_panel || share == 0.0 {
                break;
            }
            next = self.scene.first_hit(simd, Search::new(ray, hit.distance, length), &mut self.walk);
        }
        (share, next)
    }
}
