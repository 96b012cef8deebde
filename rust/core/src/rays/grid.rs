//! The cells of a map: how much of each is inside the cavity, and how far a ray runs in each.

use std::array;

use super::Vector;
use super::scene::Scene;
use super::triangle::{Ray, fan, split};
use crate::Error;
use crate::error::{require, require_positive};

/// Equal box-shaped cells. Values on it are stored with the z index running fastest.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    low: Vector,
    step: Vector,
    shape: [usize; 3],
}

impl Grid {
    /// Divides the box from `low` to `high` into `shape` cells.
    pub fn new(low: Vector, high: Vector, shape: [usize; 3]) -> Result<Self, Error> {
        require(shape.iter().map(|&n| n as f64).product::<f64>() <= 1e9, "the grid has too many cells")?;
        let step = Vector::from_fn(|axis, _| (high[axis] - low[axis]) / shape[axis] as f64);
        require_positive("a cell's size", step.as_slice())?;
        Ok(Self { low, step, shape })
    }

    pub(super) fn cells(&self) -> usize {
        self.shape.iter().product()
    }

    fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        (x * self.shape[1] + y) * self.shape[2] + z
    }

    fn layer_of(&self, axis: usize, coordinate: f64) -> usize {
        (((coordinate - self.low[axis]) / self.step[axis]) as usize).min(self.shape[axis] - 1)
    }

    fn plane(&self, axis: usize, layer: usize) -> f64 {
        self.low[axis] + layer as f64 * self.step[axis]
    }

    /// Calls `visit` with each layer along `axis` and the part of `polygon` in it.
    fn slice(&self, polygon: &[Vector], axis: usize, mut visit: impl FnMut(usize, &[Vector])) {
        let layers = || polygon.iter().map(|corner| self.layer_of(axis, corner[axis]));
        let (Some(first), Some(last)) = (layers().min(), layers().max()) else { return };
        let mut rest = polygon.to_vec();
        for layer in first..last {
            let [below, above] = split(&rest, |corner| corner[axis] - self.plane(axis, layer + 1));
            visit(layer, &below);
            rest = above;
        }
        visit(last, &rest);
    }

    /// The volume of each cell that is inside the shell, m³, exact by the divergence theorem.
    pub fn volumes(&self, scene: &Scene) -> Vec<f64> {
        let mut volumes = vec![0.0; self.cells()];
        // The signed area that the shell in each cell presents to the cells below it.
        let mut roofs = vec![0.0; self.cells()];
        for face in scene.faces.iter().filter(|face| !face.is_panel && face.triangle.area_normal().z != 0.0) {
            self.slice(&face.triangle.0, 0, |x, strip| {
                self.slice(strip, 1, |y, column| {
                    self.slice(column, 2, |z, piece| {
                        for triangle in fan(piece) {
                            let area = triangle.area_normal().z / 2.0;
                            let height = triangle.0.iter().map(|corner| corner.z).sum::<f64>() / 3.0
                                - self.plane(2, z);
                            volumes[self.index([x, y, z])] += area * height;
                            roofs[self.index([x, y, z])] += area;
                        }
                    });
                });
            });
        }
        let whole = self.step.product();
        for (volumes, roofs) in volumes.chunks_mut(self.shape[2]).zip(roofs.chunks(self.shape[2])) {
            let mut above = 0.0;
            for (volume, roof) in volumes.iter_mut().zip(roofs).rev() {
                let inside = *volume + above * self.step.z;
                *volume = if inside < 1e-9 * whole { 0.0 } else { inside.min(whole) };
                above += roof;
            }
        }
        volumes
    }

    /// The sum of `values` over a box, each cell by the share of it that the box covers.
    pub(super) fn sum_within(&self, [low, high]: [Vector; 2], values: &[f64]) -> f64 {
        let [xs, ys, zs]: [Vec<(usize, f64)>; 3] = array::from_fn(|axis| {
            let share = |layer| {
                let length =
                    high[axis].min(self.plane(axis, layer + 1)) - low[axis].max(self.plane(axis, layer));
                (layer, length.max(0.0) / self.step[axis])
            };
            (self.layer_of(axis, low[axis])..=self.layer_of(axis, high[axis])).map(share).collect()
        });
        let column = |x, y| zs.iter().map(|&(z, share)| share * values[self.index([x, y, z])]).sum::<f64>();
        xs.iter()
            .map(|&(x, share)| share * ys.iter().map(|&(y, share)| share * column(x, y)).sum::<f64>())
            .sum()
    }

    /// Adds to each cell the length that the ray runs in it between the distances `from` and `to`.
    #[inline]
    pub(super) fn tally(&self, ray: &Ray, mut from: f64, to: f64, lengths: &mut [f64]) {
        let start = ray.at(from);
        let cell: [usize; 3] = array::from_fn(|axis| self.layer_of(axis, start[axis]));
        let strides = [self.shape[1] * self.shape[2], self.shape[2], 1];
        let mut next = [0.0; 3];
        let mut spacing = [0.0; 3];
        let mut jump = [0; 3];
        // Rounding must not carry the ray past the last cell.
        let mut left = [0; 3];
        for axis in 0..3 {
            let forwards = ray.inverse[axis] > 0.0;
            left[axis] = if forwards { self.shape[axis] - 1 - cell[axis] } else { cell[axis] };
            jump[axis] = if forwards { strides[axis] } else { strides[axis].wrapping_neg() };
            spacing[axis] = self.step[axis] * ray.inverse[axis].abs();
            let gap = self.plane(axis, cell[axis] + usize::from(forwards)) - start[axis];
            next[axis] = from + (gap * ray.inverse[axis]).max(0.0);
        }
        let mut index = self.index(cell);
        loop {
            let nearer = usize::from(next[1] < next[0]);
            let axis = if next[2] < next[nearer] { 2 } else { nearer };
            let crossing = next[axis];
            if crossing >= to {
                lengths[index] += to - from;
                return;
            }
            if left[axis] == 0 {
                next[axis] = f64::INFINITY;
                continue;
            }
            lengths[index] += crossing - from;
            from = crossing;
            left[axis] -= 1;
            next[axis] += spacing[axis];
            index = index.wrapping_add(jump[axis]);
        }
    }
}
