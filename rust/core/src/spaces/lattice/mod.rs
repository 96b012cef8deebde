//! The air within a mesh whose slits count as closed, found on a cubic lattice.
//!
//! Lengths are in steps of the lattice, whose nodes are at whole coordinates. Each node knows its distance
//! from the mesh. The nodes where a ball fits form [regions](Lattice::regions), and the
//! [surface](Lattice::surface) around a region is put back onto the triangles. What the triangles are like
//! does not matter, so this works on any mesh, and its result is always closed.

mod clearance;
mod regions;
mod simplify;
mod soup;
mod surface;
mod ways;

pub use regions::Regions;
pub use surface::{Behind, Facet};
pub use ways::Way;

use crate::error::require;
use crate::rays::{Triangle, Vector};
use crate::{Error, Threads};
use soup::Soup;

/// From a node, step `2 * axis` leads down that axis, and step `2 * axis + 1` leads up it.
const STEPS: std::ops::Range<usize> = 0..6;

/// The numbering of the nodes, in which the last axis runs fastest.
#[derive(Clone, Copy)]
struct Shape([usize; 3]);

impl Shape {
    fn len(self) -> usize {
        self.0.iter().product()
    }

    fn stride(self, axis: usize) -> usize {
        [self.0[1] * self.0[2], self.0[2], 1][axis]
    }

    fn node(self, [x, y, z]: [usize; 3]) -> usize {
        (x * self.0[1] + y) * self.0[2] + z
    }

    fn place(self, node: usize) -> Vector {
        let row = node / self.0[2];
        Vector::new((row / self.0[1]) as f64, (row % self.0[1]) as f64, (node % self.0[2]) as f64)
    }

    fn neighbour(self, node: usize, step: usize) -> usize {
        if step % 2 == 1 { node + self.stride(step / 2) } else { node - self.stride(step / 2) }
    }

    /// The nodes of the lattice's two faces across an axis, each with the step that would leave it.
    fn ends(self, axis: usize) -> impl Iterator<Item = (usize, usize)> {
        let (stride, span) = (self.stride(axis), self.stride(axis) * self.0[axis]);
        let firsts = (0..self.len()).step_by(span).flat_map(move |start| start..start + stride);
        firsts.flat_map(move |node| [(node, 2 * axis), (node + span - stride, 2 * axis + 1)])
    }
}

/// Triangles, and the nodes among them.
pub struct Lattice {
    shape: Shape,
    soup: Soup,
    clearances: Vec<f32>,
    open_steps: Vec<u8>,
}

impl Lattice {
    /// The triangles must keep a step clear of the lattice's faces. Where several lie within `contact` of
    /// each other, the earliest shows.
    pub fn new(
        triangles: Vec<Triangle>,
        shape: [usize; 3],
        contact: f64,
        threads: Threads,
    ) -> Result<Self, Error> {
        let is_within =
            |corner: &Vector| (0..3).all(|at| (1.0..=shape[at] as f64 - 2.0).contains(&corner[at]));
        require(!triangles.is_empty(), "there must be at least one triangle")?;
        require(triangles.iter().all(|face| face.0.iter().all(is_within)), "a triangle is off the lattice")?;
        require(shape.iter().map(|&side| side as f64).product::<f64>() < 1e9, "the lattice is too large")?;
        let shape = Shape(shape);
        let (clearances, open_steps) = clearance::measure(&triangles, shape);
        Ok(Self { shape, soup: Soup::new(triangles, contact, threads)?, clearances, open_steps })
    }

    /// Each node's distance from the nearest triangle. It is exact up to one step, and may be a little
    /// too large beyond that.
    pub fn clearances(&self) -> &[f32] {
        &self.clearances
    }

    /// For each node, a bit for each step that crosses no triangle and stays on the lattice.
    pub fn open_steps(&self) -> &[u8] {
        &self.open_steps
    }

    /// The share of a `step` after which it meets a triangle, or infinity.
    pub fn cast(&self, start: &Vector, step: &Vector) -> f64 {
        self.soup.cast(start, step).map_or(f64::INFINITY, |hit| hit.share)
    }

    fn is_open(&self, node: usize, step: usize) -> bool {
        self.open_steps[node] & (1 << step) != 0
    }

    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        STEPS.filter(move |&step| self.is_open(node, step)).map(move |step| self.shape.neighbour(node, step))
    }

    fn require_by_node<T>(&self, values: &[T]) -> Result<(), Error> {
        require(values.len() == self.shape.len(), "there must be one value for each node")
    }
}
