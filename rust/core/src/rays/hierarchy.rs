//! A bounding-volume hierarchy, built by the `bvh` crate and flattened to four children a node.
//!
//! The crate's own traversal has no watertight triangle test and does not prune by distance.

use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::BHShape;
use bvh::bvh::{Bvh, BvhNode};

use super::Vector;
use super::triangle::Ray;

const WIDTH: usize = 4;
const LEAF: u32 = 1 << 31;

struct Item(Aabb<f64, 3>, usize);

impl Bounded<f64, 3> for Item {
    fn aabb(&self) -> Aabb<f64, 3> {
        self.0
    }
}

impl BHShape<f64, 3> for Item {
    fn set_bh_node_index(&mut self, index: usize) {
        self.1 = index;
    }

    fn bh_node_index(&self) -> usize {
        self.1
    }
}

/// Boxes in single precision, relative to the hierarchy's centre: a node fits two cache lines.
#[repr(align(64))]
struct Node {
    /// By side (low, high), axis and child.
    planes: [[[f32; WIDTH]; 3]; 2],
    children: [u32; WIDTH],
}

pub(super) struct Hierarchy {
    nodes: Vec<Node>,
    centre: Vector,
}

/// The nodes still to visit, with their distances. Kept between rays to spare the allocation.
#[derive(Default)]
pub(super) struct Pending(Vec<(u32, f32)>);

impl Hierarchy {
    /// Over at least two `boxes`, all within `bounds`.
    pub fn new(boxes: impl Iterator<Item = [Vector; 2]>, bounds: [Vector; 2]) -> Self {
        let centre = (bounds[0] + bounds[1]) / 2.0;
        // Well above what rounding to single precision can move a box or a ray.
        let margin = Vector::repeat(2e-6 * (bounds[1] - bounds[0]).norm());
        let pad = |[low, high]: [Vector; 2]| {
            Aabb::with_bounds((low - centre - margin).into(), (high - centre + margin).into())
        };
        let mut items: Vec<Item> = boxes.map(|bounds| Item(pad(bounds), 0)).collect();
        let binary = Bvh::build(&mut items).nodes;
        let halves = |index: usize| match binary[index] {
            BvhNode::Node { child_l_index, child_l_aabb, child_r_index, child_r_aabb, .. } => {
                Some([(child_l_index, child_l_aabb), (child_r_index, child_r_aabb)])
            }
            BvhNode::Leaf { .. } => None,
        };
        let mut nodes = Vec::new();
        let mut roots = vec![0];
        while let Some(&root) = roots.get(nodes.len()) {
            let mut children: Vec<_> = halves(root).into_iter().flatten().collect();
            while children.len() < WIDTH {
                let area = |slot: &usize| children[*slot].1.surface_area();
                let inner = (0..children.len()).filter(|&slot| halves(children[slot].0).is_some());
                let Some(largest) = inner.max_by(|a, b| area(a).total_cmp(&area(b))) else { break };
                let (index, _) = children.swap_remove(largest);
                children.extend(halves(index).into_iter().flatten());
            }
            let mut node = Node {
                planes: [[[f32::INFINITY; WIDTH]; 3], [[f32::NEG_INFINITY; WIDTH]; 3]],
                children: [0; WIDTH],
            };
            for (slot, (index, bounds)) in children.into_iter().enumerate() {
                for axis in 0..3 {
                    node.planes[0][axis][slot] = bounds.min[axis] as f32;
                    node.planes[1][axis][slot] = bounds.max[axis] as f32;
                }
                node.children[slot] = match binary[index] {
                    BvhNode::Leaf { shape_index, .. } => LEAF | shape_index as u32,
                    BvhNode::Node { .. } => {
                        roots.push(index);
                        roots.len() as u32 - 1
                    }
                };
            }
            nodes.push(node);
        }
        Self { nodes, centre }
    }

    /// Calls `visit` with each item whose box the ray meets, nearest first. It returns the
    /// distance beyond which items are of no more interest.
    #[inline]
    pub fn walk(&self, ray: &Ray, pending: &mut Pending, mut visit: impl FnMut(usize) -> f64) {
        let origin = (ray.origin - self.centre).cast::<f32>();
        let inverse = ray.inverse.map(|part| part.clamp(-1e25, 1e25) as f32);
        let near_side = inverse.map(|part| usize::from(part < 0.0));
        let mut limit = f32::MAX;
        let stack = &mut pending.0;
        stack.push((0, 0.0));
        while let Some((child, distance)) = stack.pop() {
            if distance > limit {
                continue;
            }
            if child & LEAF != 0 {
                limit = (visit((child & !LEAF) as usize) as f32).clamp(0.0, f32::MAX);
                continue;
            }
            let node = &self.nodes[child as usize];
            let (mut enter, mut leave) = ([0.0f32; WIDTH], [limit; WIDTH]);
            for axis in 0..3 {
                let (near, far) =
                    (&node.planes[near_side[axis]][axis], &node.planes[1 - near_side[axis]][axis]);
                for slot in 0..WIDTH {
                    let (from, to) = (
                        (near[slot] - origin[axis]) * inverse[axis],
                        (far[slot] - origin[axis]) * inverse[axis],
                    );
                    enter[slot] = if from > enter[slot] { from } else { enter[slot] };
                    leave[slot] = if to < leave[slot] { to } else { leave[slot] };
                }
            }
            let mut met =
                (0..WIDTH).fold(0u32, |met, slot| met | u32::from(enter[slot] <= leave[slot]) << slot);
            let first = stack.len();
            while met != 0 {
                let slot = met.trailing_zeros() as usize;
                met &= met - 1;
                stack.push((node.children[slot], enter[slot]));
                let top = stack.len() - 1;
                if top > first && stack[top - 1].1 < stack[top].1 {
                    stack.swap(top - 1, top);
                }
            }
        }
    }
}
