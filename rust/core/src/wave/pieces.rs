//! The drawn metal, cut into the pieces that each node of a grid stands for.
//!
//! Lengths are in cells, and the nodes lie at whole numbers. A node stands for the cube around it, whose
//! corners are the centres of eight cells. An edge stands for the face between two such cubes.

use std::collections::BTreeMap;

use super::polygon::Polygon;
use crate::rays::{Triangle, Vector, split};
use crate::sets::Sets;
use crate::{Error, Threads};

/// Far below any feature, and far above rounding.
const TINY: f64 = 1e-7;
/// The cubes in one job.
const JOB: usize = 64;

pub(super) type Node = [i32; 3];

/// Metal that hangs together within one cube.
pub(super) struct Piece {
    pub node: Node,
    pub area: f64,
    /// For each place where it ends in mid-air, a bit for each corner of the cube that is seen from there.
    pub rims: Vec<u8>,
    /// The pieces in the six cubes around that it runs on into.
    pub neighbours: Vec<usize>,
    triangles: Vec<usize>,
}

/// The corner of a node's cube with this number, from 0 to 7, as the cell whose centre it is.
pub(super) fn cell_at_corner(node: Node, corner: usize) -> Node {
    std::array::from_fn(|axis| node[axis] - 1 + (corner >> axis & 1) as i32)
}

/// All pieces, in the order of their nodes. Metal within `contact` of other metal touches it.
pub(super) fn pieces_of(triangles: &[Triangle], contact: f64, threads: Threads) -> Result<Vec<Piece>, Error> {
    let cubes: Vec<_> = by_cube(triangles).into_iter().collect();
    let mut found: Vec<Vec<Piece>> = cubes.chunks(JOB).map(|_| Vec::new()).collect();
    threads.run(cubes.chunks(JOB).zip(&mut found), |_, (cubes, found)| {
        found.extend(cubes.iter().flat_map(|(node, polygons)| pieces_in(*node, polygons, contact)));
        Ok(())
    })?;
    let mut pieces: Vec<_> = found.into_iter().flatten().collect();
    link(&mut pieces);
    Ok(pieces)
}

/// The indices of the pieces at one node.
pub(super) fn at_node(pieces: &[Piece], node: Node) -> std::ops::Range<usize> {
    let first = pieces.partition_point(|piece| piece.node < node);
    first..first + pieces[first..].iter().take_while(|piece| piece.node == node).count()
}

fn by_cube(triangles: &[Triangle]) -> BTreeMap<Node, Vec<Polygon>> {
    let mut cubes: BTreeMap<Node, Vec<Polygon>> = BTreeMap::new();
    for (index, triangle) in triangles.iter().enumerate() {
        let Some(normal) = triangle.area_normal().try_normalize(TINY * TINY) else { continue };
        for (x, slab) in slices(triangle.0.to_vec(), 0) {
            for (y, strip) in slices(slab, 1) {
                for (z, corners) in slices(strip, 2) {
                    cubes.entry([x, y, z]).or_default().push(Polygon::new(index, corners, normal));
                }
            }
        }
    }
    cubes
}

/// The parts of a polygon in each layer of cubes across an axis.
fn slices(mut rest: Vec<Vector>, axis: usize) -> Vec<(i32, Vec<Vector>)> {
    let layers = rest.iter().map(|corner| (corner[axis] - 0.5).ceil() as i32);
    let (first, last) = (layers.clone().min().unwrap_or(0), layers.max().unwrap_or(0));
    let mut parts = Vec::new();
    for layer in first..last {
        let [within, beyond] = split(&rest, |corner| corner[axis] - f64::from(layer) - 0.5);
        parts.push((layer, within));
        rest = beyond;
    }
    parts.push((last, rest));
    parts.retain(|(_, corners)| corners.len() > 2);
    parts
}

fn pieces_in(node: Node, polygons: &[Polygon], contact: f64) -> Vec<Piece> {
    let mut sets = Sets::new(polygons.len());
    for (later, polygon) in polygons.iter().enumerate() {
        for (earlier, other) in polygons[..later].iter().enumerate() {
            if sets.root(earlier) != sets.root(later) && polygon.touches(other, contact) {
                sets.unite([earlier, later]);
            }
        }
    }
    let mut pieces: BTreeMap<usize, Piece> = BTreeMap::new();
    for (index, polygon) in polygons.iter().enumerate() {
        let blank =
            Piece { node, area: 0.0, rims: Vec::new(), neighbours: Vec::new(), triangles: Vec::new() };
        let piece = pieces.entry(sets.root(index)).or_insert(blank);
        piece.area += polygon.area();
        piece.triangles.push(polygon.triangle);
        for rim in rims_of(node, polygon, polygons, contact) {
            let seen = corners_seen(node, &rim, polygons);
            if !piece.rims.contains(&seen) {
                piece.rims.push(seen);
            }
        }
    }
    pieces.into_values().collect()
}

/// A point just beyond each side of a polygon at which the metal neither goes on nor meets other metal.
fn rims_of(node: Node, polygon: &Polygon, all: &[Polygon], contact: f64) -> Vec<Vector> {
    let centre = Vector::from(node.map(f64::from));
    let mut rims = Vec::new();
    for (from, to) in polygon.sides() {
        let middle = from.lerp(&to, 0.5);
        let is_cut_by_the_cube = (middle - centre).amax() > 0.5 - TINY;
        let Some(outwards) = (to - from).cross(&polygon.normal).try_normalize(contact) else { continue };
        // A second copy of the same face does not carry the metal on.
        let leads_on = |corner: &Vector| {
            (corner - middle).dot(&outwards) > TINY || polygon.height(corner).abs() > contact
        };
        let is_met = |other: &Polygon| other.reaches(&middle, contact) && other.corners.iter().any(leads_on);
        if !is_cut_by_the_cube && !all.iter().any(|other| other.triangle != polygon.triangle && is_met(other))
        {
            rims.push(middle + outwards * contact / 2.0);
        }
    }
    rims
}

fn corners_seen(node: Node, from: &Vector, polygons: &[Polygon]) -> u8 {
    let is_seen = |&corner: &usize| {
        let centre = Vector::from(cell_at_corner(node, corner).map(|index| f64::from(index) + 0.5));
        !polygons.iter().any(|polygon| polygon.is_pierced(from, &centre))
    };
    (0..8).filter(is_seen).map(|corner| 1 << corner).sum()
}

/// A triangle is convex, so one that is in two neighbouring cubes crosses the face between them.
fn link(pieces: &mut [Piece]) {
    for index in 0..pieces.len() {
        for axis in 0..3 {
            let mut next = pieces[index].node;
            next[axis] += 1;
            for other in at_node(pieces, next) {
                let is_shared = |triangle: &usize| pieces[other].triangles.binary_search(triangle).is_ok();
                if pieces[index].triangles.iter().any(is_shared) {
                    pieces[index].neighbours.push(other);
                    pieces[other].neighbours.push(index);
                }
            }
        }
    }
}
