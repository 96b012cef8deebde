//! Flat, convex polygons, and how near they come to each other.

use crate::rays::Vector;

/// The part of one triangle that lies in one cube.
pub(super) struct Polygon {
    pub triangle: usize,
    /// Counter-clockwise about the `normal`, which is of unit length.
    pub corners: Vec<Vector>,
    pub normal: Vector,
    low: Vector,
    high: Vector,
}

impl Polygon {
    pub fn new(triangle: usize, corners: Vec<Vector>, normal: Vector) -> Self {
        let start = (corners[0], corners[0]);
        let (low, high) =
            corners.iter().fold(start, |(low, high), corner| (low.inf(corner), high.sup(corner)));
        Self { triangle, corners, normal, low, high }
    }

    pub fn sides(&self) -> impl Iterator<Item = (Vector, Vector)> {
        self.corners.iter().copied().zip(self.corners.iter().copied().cycle().skip(1))
    }

    pub fn area(&self) -> f64 {
        let first = self.corners[0];
        self.sides().map(|(from, to)| (from - first).cross(&(to - first)).dot(&self.normal)).sum::<f64>()
            / 2.0
    }

    /// How far a point is above its plane.
    pub fn height(&self, point: &Vector) -> f64 {
        (point - self.corners[0]).dot(&self.normal)
    }

    /// Whether a point lies on it, above it or below it.
    fn faces(&self, point: &Vector) -> bool {
        self.sides().all(|(from, to)| (to - from).cross(&(point - from)).dot(&self.normal) >= -1e-12)
    }

    fn is_far_from(&self, low: &Vector, high: &Vector, reach: f64) -> bool {
        (0..3).any(|axis| low[axis] > self.high[axis] + reach || high[axis] < self.low[axis] - reach)
    }

    /// Whether a point is within `reach` of it.
    pub fn reaches(&self, point: &Vector, reach: f64) -> bool {
        if self.is_far_from(point, point, reach) || self.height(point).abs() > reach {
            return false;
        }
        self.faces(point) || self.sides().any(|(from, to)| to_segment(point, &from, &to) <= reach)
    }

    /// Whether the line between two points passes through it.
    pub fn is_pierced(&self, from: &Vector, to: &Vector) -> bool {
        let (start, end) = (self.height(from), self.height(to));
        start * end < 0.0 && self.faces(&from.lerp(to, start / (start - end)))
    }

    /// Whether another is within `reach` of it.
    pub fn touches(&self, other: &Self, reach: f64) -> bool {
        if self.is_far_from(&other.low, &other.high, reach) {
            return false;
        }
        let meets = |first: &Self, second: &Self| {
            first.sides().any(|(from, to)| second.reaches(&from, reach) || second.is_pierced(&from, &to))
        };
        let sides_cross =
            || self.sides().any(|own| other.sides().any(|side| passes_within(own, side, reach)));
        meets(self, other) || meets(other, self) || sides_cross()
    }
}

fn to_segment(point: &Vector, from: &Vector, to: &Vector) -> f64 {
    let along = to - from;
    let share = ((point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (point - from - along * share).norm()
}

/// Whether two segments come within `reach` of each other between their ends.
fn passes_within(first: (Vector, Vector), second: (Vector, Vector), reach: f64) -> bool {
    let (along_first, along_second) = (first.1 - first.0, second.1 - second.0);
    let across = along_first.cross(&along_second);
    let share = (second.0 - first.0).cross(&along_second).dot(&across) / across.norm_squared();
    (0.0..=1.0).contains(&share) && to_segment(&first.0.lerp(&first.1, share), &second.0, &second.1) <= reach
}
