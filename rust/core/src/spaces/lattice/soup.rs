//! Triangles in no order: where a path meets them, and which point of them is nearest.

use super::super::tree::{Tree, around};
use crate::rays::{Triangle, Vector};
use crate::{Error, Threads};

/// Neighbouring triangles overlap by this share of their size, so that no path slips between them.
const OVERLAP: f64 = 1e-9;

/// Where a path meets a triangle. The unit `normal` points back to the side that the path came from.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub share: f64,
    pub triangle: usize,
    pub normal: Vector,
}

/// The multiple of `step` at which a line meets a triangle (Möller and Trumbore, 1997).
#[inline]
pub(super) fn meeting(Triangle([a, b, c]): &Triangle, start: &Vector, step: &Vector) -> Option<f64> {
    let (first, second, offset) = (b - a, c - a, start - a);
    let (across, turned) = (step.cross(&second), offset.cross(&first));
    let scale = 1.0 / first.dot(&across);
    let (u, v) = (offset.dot(&across) * scale, step.dot(&turned) * scale);
    (u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP).then(|| second.dot(&turned) * scale)
}

/// The point of a triangle that is nearest to `point` (Ericson, Real-Time Collision Detection, 5.1.5).
#[inline]
pub(super) fn foot(Triangle([a, b, c]): &Triangle, point: &Vector) -> Vector {
    let (first, second) = (b - a, c - a);
    let [(d1, d2), (d3, d4), (d5, d6)] =
        [a, b, c].map(|corner| (first.dot(&(point - corner)), second.dot(&(point - corner))));
    let weights = [d3 * d6 - d5 * d4, d5 * d2 - d1 * d6, d1 * d4 - d3 * d2];
    if weights.iter().all(|&weight| weight > 0.0) {
        return a + (first * weights[1] + second * weights[2]) / weights.iter().sum::<f64>();
    }
    let on_edge = |from: &Vector, to: &Vector| {
        let along = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
        from.lerp(to, along.clamp(0.0, 1.0))
    };
    let nearer = |one: Vector, other: Vector| {
        if (one - point).norm_squared() <= (other - point).norm_squared() { one } else { other }
    };
    nearer(nearer(on_edge(a, b), on_edge(b, c)), on_edge(c, a))
}

pub(super) struct Soup {
    pub triangles: Vec<Triangle>,
    pub contact: f64,
    tree: Tree,
}

impl Soup {
    pub fn new(triangles: Vec<Triangle>, contact: f64, threads: Threads) -> Result<Self, Error> {
        let tree = Tree::new(triangles.iter().map(|triangle| around(&triangle.0, 1e-6)), threads)?;
        Ok(Self { triangles, contact, tree })
    }

    /// The first triangle on a path.
    pub fn cast(&self, start: &Vector, step: &Vector) -> Option<Hit> {
        let (mut share, mut found) = (1.0, None);
        self.tree.along(start, step, |index| {
            match meeting(&self.triangles[index], start, step) {
                Some(own) if (0.0..=share).contains(&own) => (share, found) = (own, Some(index)),
                _ => {}
            }
            share
        });
        let normal = self.triangles[found?].area_normal().try_normalize(0.0)?;
        Some(Hit { share, triangle: found?, normal: -normal * normal.dot(step).signum() })
    }

    /// As `cast`, but with the earliest triangle of those that lie on each other there.
    pub fn shown(&self, start: &Vector, step: &Vector) -> Option<Hit> {
        let mut hit = self.cast(start, step)?;
        let from = start + step * hit.share + hit.normal * self.contact;
        let through = hit.normal * (-2.0 * self.contact);
        self.tree.along(&from, &through, |index| {
            let is_met = |share: f64| (0.0..=1.0).contains(&share);
            if index < hit.triangle && meeting(&self.triangles[index], &from, &through).is_some_and(is_met) {
                hit.triangle = index;
            }
            1.0
        });
        Some(hit)
    }

    /// The nearest point of any triangle.
    pub fn nearest(&self, point: &Vector) -> Vector {
        let (mut least, mut nearest) = (f64::INFINITY, *point);
        self.tree.nearest_first(point, |index| {
            let own = foot(&self.triangles[index], point);
            if (own - point).norm_squared() < least {
                (least, nearest) = ((own - point).norm_squared(), own);
            }
            least
        });
        nearest
    }
}
