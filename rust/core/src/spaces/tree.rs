//! A tree of boxes, which is quick to build and finds what lies near a place or a path.

use std::ops::Range;

use crate::rays::Vector;
use crate::{Error, Threads};

/// The low and the high corner of a box.
pub(super) type Bounds = [Vector; 2];

/// A box and its index.
pub(super) type Item = (Bounds, usize);

const LEAF_SIZE: usize = 6;
const GROUP_SIZE: usize = 16;

struct Node {
    bounds: Bounds,
    items: Range<usize>,
    /// The first node that is not below this one.
    after: usize,
}

pub(super) struct Tree {
    /// In depth-first order.
    nodes: Vec<Node>,
    items: Vec<Item>,
}

/// The box around `points`, with a `margin`.
pub(super) fn around<'a>(points: impl IntoIterator<Item = &'a Vector>, margin: f64) -> Bounds {
    let empty = [Vector::repeat(f64::INFINITY), Vector::repeat(f64::NEG_INFINITY)];
    let [low, high] = points.into_iter().fold(empty, |[low, high], point| [low.inf(point), high.sup(point)]);
    [low.add_scalar(-margin), high.add_scalar(margin)]
}

#[inline]
pub(super) fn meet(a: &Bounds, b: &Bounds) -> bool {
    (0..3).fold(true, |all, axis| all & (a[0][axis] <= b[1][axis]) & (b[0][axis] <= a[1][axis]))
}

/// Items that are still to be split, the index of the first, and the nodes that come of them.
type Branch<'a> = (&'a mut [Item], usize, Vec<Node>);

/// Splits by whichever of the six coordinates spreads most, which parts walls from small faces early.
/// Branches of at most `small` items are left for `later`.
fn grow<'a>(
    items: &'a mut [Item],
    first: usize,
    nodes: &mut Vec<Node>,
    small: usize,
    later: &mut Vec<Branch<'a>>,
) {
    if (1..=small).contains(&items.len()) {
        return later.push((items, first, Vec::new()));
    }
    let spans = [0, 1].map(|corner| around(items.iter().map(|item| &item.0[corner]), 0.0));
    nodes.push(Node { bounds: [spans[0][0], spans[1][1]], items: first..first + items.len(), after: 0 });
    if items.len() > LEAF_SIZE {
        let spreads = spans.map(|[low, high]| high - low);
        let corner = usize::from(spreads[1].max() > spreads[0].max());
        let axis = spreads[corner].imax();
        let middle = spans[corner][0][axis] + spreads[corner][axis] / 2.0;
        let mut below = 0;
        for index in 0..items.len() {
            if items[index].0[corner][axis] < middle {
                items.swap(below, index);
                below += 1;
            }
        }
        let half = if below % items.len() == 0 { items.len() / 2 } else { below };
        let (low, high) = items.split_at_mut(half);
        grow(low, first, nodes, small, later);
        grow(high, first + half, nodes, small, later);
    }
}

impl Tree {
    pub fn new(boxes: impl Iterator<Item = Bounds>, threads: Threads) -> Result<Self, Error> {
        let mut items: Vec<Item> = boxes.zip(0..).collect();
        let (mut nodes, mut branches, small) = (Vec::new(), Vec::new(), (items.len() / 8).max(2048));
        grow(&mut items, 0, &mut nodes, small, &mut branches);
        threads.run(branches.iter_mut(), |_, (items, first, nodes)| {
            grow(items, *first, nodes, 0, &mut Vec::new());
            Ok(())
        })?;
        for (_, first, branch) in branches {
            let at = nodes.partition_point(|node| node.items.start <= first);
            nodes.splice(at..at, branch);
        }
        for index in (0..nodes.len()).rev() {
            let is_leaf = nodes[index].items.len() <= LEAF_SIZE;
            nodes[index].after = if is_leaf { index + 1 } else { nodes[nodes[index + 1].after].after };
        }
        Ok(Self { nodes, items })
    }

    /// All items, in small groups that lie close together.
    pub fn groups(&self) -> Vec<&[Item]> {
        let (mut groups, mut next) = (Vec::new(), 0);
        while let Some(node) = self.nodes.get(next) {
            let is_small = node.items.len() <= GROUP_SIZE;
            groups.extend(is_small.then(|| &self.items[node.items.clone()]));
            next = if is_small { node.after } else { next + 1 };
        }
        groups
    }

    /// Calls `visit` with each item whose box meets `bounds`.
    #[inline]
    pub fn near(&self, bounds: &Bounds, mut visit: impl FnMut(&Item)) {
        let mut next = 0;
        while let Some(node) = self.nodes.get(next) {
            next = if meet(bounds, &node.bounds) {
                if node.after == next + 1 {
                    let items = self.items[node.items.clone()].iter();
                    items.filter(|item| meet(bounds, &item.0)).for_each(&mut visit);
                }
                next + 1
            } else {
                node.after
            };
        }
    }

    /// Calls `visit` with the items around a `point`, near ones first. It returns the square of the distance
    /// beyond which nothing is of interest.
    pub fn nearest_first(&self, point: &Vector, mut visit: impl FnMut(usize) -> f64) {
        let distance = |[low, high]: &Bounds| (point.sup(low).inf(high) - point).norm_squared();
        self.search(distance, f64::INFINITY, &mut visit);
    }

    /// Calls `visit` with each item whose box a path meets, near ones first. It returns the share of the
    /// `step` beyond which nothing is of interest.
    #[inline]
    pub fn along(&self, start: &Vector, step: &Vector, mut visit: impl FnMut(usize) -> f64) {
        let inverse = step.map(|part| (1.0 / part).clamp(-1e150, 1e150));
        let near_side = step.map(|part| usize::from(part.is_sign_negative()));
        let entry = |bounds: &Bounds| {
            let (mut enter, mut leave) = (0.0, f64::INFINITY);
            for axis in 0..3 {
                let [from, to] =
                    [0, 1].map(|end| (bounds[end ^ near_side[axis]][axis] - start[axis]) * inverse[axis]);
                (enter, leave) =
                    (if from > enter { from } else { enter }, if to < leave { to } else { leave });
            }
            if enter <= leave { enter } else { f64::INFINITY }
        };
        self.search(entry, 1.0, &mut visit);
    }

    /// Visits the items whose box has an `entry` within the limit, which each visit may lower.
    #[inline]
    fn search(&self, entry: impl Fn(&Bounds) -> f64, mut limit: f64, visit: &mut impl FnMut(usize) -> f64) {
        let mut pending = Vec::with_capacity(64);
        pending.push((0, 0.0));
        while let Some((index, distance)) = pending.pop() {
            let node: &Node = &self.nodes[index];
            if distance > limit {
                continue;
            }
            if node.after == index + 1 {
                for (bounds, item) in &self.items[node.items.clone()] {
                    if entry(bounds) <= limit {
                        limit = visit(*item);
                    }
                }
            } else {
                let [a, b] = [index + 1, self.nodes[index + 1].after]
                    .map(|child| (child, entry(&self.nodes[child].bounds)));
                pending.extend(if a.1 < b.1 { [b, a] } else { [a, b] });
            }
        }
    }
}
