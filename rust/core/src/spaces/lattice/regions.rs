//! The regions that a ball cannot roll out of.
//!
//! A region's core is a connected set of nodes where the ball fits. The region is the core and the corners
//! around it, which the ball does not reach.

use std::collections::VecDeque;

use super::Lattice;
use crate::rays::Vector;

const NO_REGION: i32 = -1;
/// A corner reaches this many radii from the ball's centre, which is the tip of a wedge of 29 degrees.
const DEEPEST_CORNER: f64 = 4.0;
/// How far an interpolated clearance may fall short of the true one.
const SAG: f64 = 0.6;
/// The queue sorts clearances into this many levels for each step.
const LEVELS: f32 = 8.0;

/// Region 0 is the outside.
pub struct Regions {
    /// Each node's region, or -1 within a solid or a slit.
    pub labels: Vec<i32>,
    /// The node of each region that is furthest from any triangle.
    pub roomiest: Vec<usize>,
}

impl Lattice {
    /// The regions of the nodes that have a clearance of `radius`.
    pub fn regions(&self, radius: f64) -> Regions {
        let mut regions = self.cores(radius as f32);
        self.fill_corners(&mut regions.labels, radius);
        regions
    }

    fn cores(&self, radius: f32) -> Regions {
        let mut labels = vec![NO_REGION; self.shape.len()];
        let is_free =
            |labels: &[i32], node: usize| labels[node] == NO_REGION && self.clearances[node] >= radius;
        let mut pending: VecDeque<usize> =
            (0..3).flat_map(|axis| self.shape.ends(axis)).map(|(node, _)| node).collect();
        let (mut roomiest, mut seed) = (Vec::new(), 0);
        loop {
            let (label, mut best) = (roomiest.len() as i32, seed);
            pending.iter().for_each(|&node| labels[node] = label);
            while let Some(node) = pending.pop_front() {
                if self.clearances[node] > self.clearances[best] {
                    best = node;
                }
                for next in self.neighbours(node) {
                    if is_free(&labels, next) {
                        labels[next] = label;
                        pending.push_back(next);
                    }
                }
            }
            roomiest.push(best);
            match (seed..labels.len()).find(|&node| is_free(&labels, node)) {
                Some(node) => seed = node,
                None => return Regions { labels, roomiest },
            }
            pending.push_back(seed);
        }
    }

    /// Grows all cores at once, from wide places to narrow ones, so that two meet where a hole is narrowest.
    fn fill_corners(&self, labels: &mut [i32], radius: f64) {
        let top = ((radius as f32 + 2.0) * LEVELS) as usize;
        let level = |node: usize| (self.clearances[node] * LEVELS) as usize;
        // Each node comes with the node of the core that it has grown from.
        let mut queues: Vec<VecDeque<(usize, usize)>> = vec![VecDeque::new(); top + 1];
        for node in (0..labels.len()).filter(|&node| labels[node] != NO_REGION && level(node) <= top) {
            queues[level(node)].push_back((node, node));
        }
        for current in (0..=top).rev() {
            while let Some((node, centre)) = queues[current].pop_front() {
                for next in self.neighbours(node) {
                    if labels[next] == NO_REGION && self.is_corner(next, node, centre, radius) {
                        labels[next] = labels[node];
                        queues[level(next).min(current)].push_back((next, centre));
                    }
                }
            }
        }
    }

    /// Whether the air widens steadily from a `node` to a ball's `centre`, as it does from a corner and
    /// does not from within a slit.
    fn is_corner(&self, node: usize, before: usize, centre: usize, radius: f64) -> bool {
        let (from, to) = (self.shape.place(node), self.shape.place(centre));
        let [narrow, middle, wide] = [node, before, centre].map(|at| f64::from(self.clearances[at]));
        let length = (to - from).norm();
        if length > DEEPEST_CORNER * radius + 1.0 {
            return false;
        }
        let widens = |share: f64| {
            self.clearance_at(&from.lerp(&to, share)) >= narrow + share * (wide.min(radius) - narrow) - SAG
        };
        let is_straight_out = wide - narrow > length - SAG;
        // A step that comes no nearer to the faces may run along the far side of one.
        let is_in_sight = || narrow < middle - 0.3 || self.soup.cast(&from, &(to - from)).is_none();
        (is_straight_out || [0.25, 0.5, 0.75].into_iter().all(widens)) && is_in_sight()
    }

    /// The clearance between nodes, by linear interpolation.
    fn clearance_at(&self, point: &Vector) -> f64 {
        let low = [0, 1, 2].map(|axis| (point[axis] as usize).min(self.shape.0[axis] - 2));
        let corner = |number: usize| {
            let at = [0, 1, 2].map(|axis| low[axis] + ((number >> axis) & 1));
            let weight: f64 = (0..3).map(|axis| 1.0 - (point[axis] - at[axis] as f64).abs()).product();
            weight * f64::from(self.clearances[self.shape.node(at)])
        };
        (0..8).map(corner).sum()
    }
}
