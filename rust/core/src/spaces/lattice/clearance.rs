//! How far each node is from the triangles, and which steps between nodes cross one.

use std::ops::RangeInclusive;

use super::Shape;
use super::soup::{foot, meeting};
use crate::rays::{Triangle, Vector};

/// From a node to the nearest point that is known of any triangle.
type Offset = [f32; 3];

fn squared([x, y, z]: Offset) -> f32 {
    x * x + y * y + z * z
}

/// The whole coordinates from `low` to `high`.
fn whole(low: f64, high: f64) -> RangeInclusive<usize> {
    low.ceil() as usize..=high as usize
}

/// Calls `visit` with each node within a step of a triangle, and with some more.
fn nodes_near(triangle: &Triangle, normal: &Vector, mut visit: impl FnMut([usize; 3])) {
    let w = normal.iamax();
    let (u, v, [low, high]) = ((w + 1) % 3, (w + 2) % 3, triangle.bounds());
    let (depth, level) = (1.0 / normal[w].abs(), normal.dot(&triangle.0[0]));
    for row in whole(low[u] - 1.0, high[u] + 1.0) {
        // A long, slanting triangle covers little of its bounding box.
        let (mut first, mut last) = (f64::INFINITY, f64::NEG_INFINITY);
        let (from, to) = (row as f64 - 1.0, row as f64 + 1.0);
        for (a, b) in [(0, 1), (1, 2), (2, 0)].map(|(a, b)| (triangle.0[a], triangle.0[b])) {
            if a[u].max(b[u]) >= from && a[u].min(b[u]) <= to {
                for (end, other) in [(a, b), (b, a)] {
                    let beyond = end[u].clamp(from, to) - end[u];
                    let share = if beyond == 0.0 { 0.0 } else { beyond / (other[u] - end[u]) };
                    let column = end[v] + share * (other[v] - end[v]);
                    (first, last) = (first.min(column), last.max(column));
                }
            }
        }
        for column in whole(first - 1.0, last + 1.0) {
            let height = (level - normal[u] * row as f64 - normal[v] * column as f64) / normal[w];
            for layer in whole((height - depth).max(low[w] - 1.0), (height + depth).min(high[w] + 1.0)) {
                let mut at = [0; 3];
                (at[u], at[v], at[w]) = (row, column, layer);
                visit(at);
            }
        }
    }
}

/// Lets each node take its neighbours' nearest points, up and down each axis (Danielsson, 1980).
fn spread(offsets: &mut [Offset], shape: Shape) {
    for axis in 0..3 {
        let stride = shape.stride(axis);
        for block in offsets.chunks_mut(stride * shape.0[axis]) {
            let count = block.len() - stride;
            let mut offer = |from: usize, to: usize, shift: f32| {
                let [x, y, z] = block[from];
                let shifts = [[shift, 0.0, 0.0], [0.0, shift, 0.0], [0.0, 0.0, shift]][axis];
                let offered = [x + shifts[0], y + shifts[1], z + shifts[2]];
                if squared(offered) < squared(block[to]) {
                    block[to] = offered;
                }
            };
            (0..count).for_each(|node| offer(node, node + stride, -1.0));
            (0..count).rev().for_each(|node| offer(node + stride, node, 1.0));
        }
    }
}

/// Each node's clearance, and its open steps as bits.
pub(super) fn measure(triangles: &[Triangle], shape: Shape) -> (Vec<f32>, Vec<u8>) {
    let mut offsets = vec![[1e9; 3]; shape.len()];
    let mut open = vec![0b11_1111u8; shape.len()];
    for triangle in triangles {
        let Some(normal) = triangle.area_normal().try_normalize(0.0) else { continue };
        let [low, high] = triangle.bounds();
        nodes_near(triangle, &normal, |at| {
            let (node, place) = (shape.node(at), Vector::from(at.map(|part| part as f64)));
            let outside = place.sup(&low).inf(&high) - place;
            if (outside.norm_squared() as f32) < squared(offsets[node]) {
                let offset = (foot(triangle, &place) - place).cast::<f32>().into();
                if squared(offset) < squared(offsets[node]) {
                    offsets[node] = offset;
                }
            }
            for axis in (0..3).filter(|axis| outside[(axis + 1) % 3] == 0.0 && outside[(axis + 2) % 3] == 0.0)
            {
                let share = meeting(triangle, &place, &Vector::ith(axis, 1.0));
                if share.is_some_and(|share| (0.0..=1.0).contains(&share)) {
                    open[node] &= !(2 << (2 * axis));
                    open[node + shape.stride(axis)] &= !(1 << (2 * axis));
                }
            }
        });
    }
    (0..3).flat_map(|axis| shape.ends(axis)).for_each(|(node, step)| open[node] &= !(1 << step));
    spread(&mut offsets, shape);
    (offsets.iter().map(|&offset| squared(offset).sqrt()).collect(), open)
}
