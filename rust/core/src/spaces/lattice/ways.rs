//! Where air passes from one region to another, and how wide the way is there.
//!
//! A slit may lie between the lattice's nodes, so rays look for it. They bounce at random until they get
//! through. A ball then follows each such path, and the largest that gets through measures the way.

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, UnitSphere};
use rand_pcg::Pcg64Mcg;

use super::super::each;
use super::Lattice;
use crate::rays::Vector;
use crate::{Error, Threads};

const BOUNCES: usize = 200;
const WALKS_AT_ONCE: usize = 256;
const ENOUGH_PATHS: usize = 24;
/// A ball needs this share of its radius between the spots at which it is known to fit.
const BETWEEN_SPOTS: f64 = 0.9;
const LIFT: f64 = 1e-4;

/// The narrowest spot of one path.
#[derive(Debug, Clone, Copy, Default)]
pub struct Way {
    /// Where it is.
    pub place: Vector,
    /// Its width. A ball of nine tenths of that surely gets through.
    pub width: f64,
}

/// A place, and its distance from the nearest triangle.
type Spot = (Vector, f64);

impl Lattice {
    /// Some ways from the start to the goal, which are sets of nodes, from at most so many `walks`.
    /// No width is given as above `widest`.
    pub fn ways(
        &self,
        is_start: &[bool],
        is_goal: &[bool],
        widest: f64,
        walks: usize,
        threads: Threads,
    ) -> Result<Vec<Way>, Error> {
        self.require_by_node(is_start)?;
        self.require_by_node(is_goal)?;
        let starts: Vec<usize> = (0..is_start.len()).filter(|&node| is_start[node]).collect();
        let mut paths: Vec<Vec<Vector>> = Vec::new();
        for first in (0..walks).step_by(WALKS_AT_ONCE) {
            if starts.is_empty() || paths.len() >= ENOUGH_PATHS {
                break;
            }
            let mut found = vec![None; WALKS_AT_ONCE];
            threads.run(found.iter_mut(), |walk, slot| {
                let mut random = Pcg64Mcg::seed_from_u64((first + walk) as u64);
                let start = self.shape.place(starts[random.random_range(0..starts.len())]);
                *slot = self.walk(start, is_start, is_goal, &mut random);
                Ok(())
            })?;
            paths.extend(found.into_iter().flatten());
        }
        each(paths.len().min(2 * ENOUGH_PATHS), threads, |index| self.narrowest(&paths[index], widest))
    }

    /// The path of a ray, from where it last was at the start to where it reaches the goal.
    fn walk(
        &self,
        start: Vector,
        is_start: &[bool],
        is_goal: &[bool],
        random: &mut Pcg64Mcg,
    ) -> Option<Vec<Vector>> {
        let reach = self.shape.0.iter().sum::<usize>() as f64;
        let (mut path, mut at, mut normal) = (vec![start], start, Vector::zeros());
        for _ in 0..BOUNCES {
            let step = (normal + Vector::from(UnitSphere.sample(random))).try_normalize(0.0)? * reach;
            let Some(hit) = self.soup.cast(&at, &step) else {
                path.push(at + step);
                return is_goal[0].then_some(path);
            };
            let middle = at + step * (hit.share / 2.0);
            let node = self.shape.node([0, 1, 2].map(|axis| middle[axis].round() as usize));
            let is_at_node = (middle - self.shape.place(node)).norm() < f64::from(self.clearances[node]);
            if is_at_node && is_start[node] {
                path.clear();
            }
            path.push(middle);
            if is_at_node && is_goal[node] {
                return Some(path);
            }
            (at, normal) = (at + step * hit.share + hit.normal * LIFT, hit.normal);
            path.push(at);
        }
        None
    }

    fn narrowest(&self, path: &[Vector], widest: f64) -> Way {
        let (mut fits, mut sticks, mut place) = (widest / 2000.0, widest / 2.0, path[path.len() / 2]);
        for _ in 0..9 {
            let radius = (fits * sticks).sqrt();
            match self.roll_along(path, radius) {
                Ok(()) => fits = radius,
                Err(stuck) => (sticks, place) = (radius, stuck),
            }
        }
        Way { place, width: 2.0 * fits }
    }

    /// Whether a ball can follow a path roughly. The error is where it sticks.
    fn roll_along(&self, path: &[Vector], radius: f64) -> Result<(), Vector> {
        let mut last = self.spot_near(path[0], radius)?;
        for &point in &path[1..] {
            let next = self.spot_near(point, radius)?;
            self.roll_between(last, next, radius)?;
            last = next;
        }
        Ok(())
    }

    fn roll_between(&self, from: Spot, to: Spot, radius: f64) -> Result<(), Vector> {
        let span = (to.0 - from.0).norm();
        let known = |spot: Spot| (spot.1.powi(2) - (BETWEEN_SPOTS * radius).powi(2)).sqrt();
        if known(from) + known(to) >= span {
            return Ok(());
        }
        let halfway = (from.0 + to.0) / 2.0;
        let middle = self.spot_near(halfway, radius)?;
        if (middle.0 - from.0).norm().max((middle.0 - to.0).norm()) > 0.9 * span {
            return Err(halfway);
        }
        self.roll_between(from, middle, radius)?;
        self.roll_between(middle, to, radius)
    }

    /// Where a ball comes to lie if the triangles push it away from a `point`.
    fn spot_near(&self, point: Vector, radius: f64) -> Result<Spot, Vector> {
        let mut centre = point;
        for _ in 0..12 {
            let foot = self.soup.nearest(&centre);
            let away = centre - foot;
            if away.norm() >= 0.98 * radius {
                return Ok((centre, away.norm()));
            }
            centre = foot + away.try_normalize(0.0).ok_or(point)? * radius;
        }
        Err(point)
    }
}
