//! Joins the small triangles of flat faces into large ones.
//!
//! A vertex is moved onto a neighbour wherever that changes neither the shape nor the area of any kind of
//! face. Since every triangle at that vertex follows it, a closed surface stays closed.

use crate::rays::{Triangle, Vector};

/// How far one move may shift a plane or the edge of a part, in steps of the lattice.
const TOLERANCE: f64 = 4e-3;
/// No triangle is made narrower than this share of its length, unless it was narrower still.
const SLIMMEST: f64 = 0.01;

/// A triangle's vertices, and its kind.
type Face<Kind> = ([usize; 3], Kind);

fn is_gone([a, b, c]: [usize; 3]) -> bool {
    a == b || b == c || c == a
}

fn slimness(triangle @ Triangle([a, b, c]): Triangle) -> f64 {
    let longest = (b - a).norm_squared().max((c - b).norm_squared()).max((a - c).norm_squared());
    triangle.area_normal().norm() / longest
}

/// Whether the vertex `from` can move onto `to`. `fan` holds its faces, each with its unit normal.
fn can_move<Kind: Copy + Eq>(fan: &[(Face<Kind>, Vector)], from: usize, to: usize, at: &[Vector]) -> bool {
    let shift = at[to] - at[from];
    if fan.iter().any(|(_, normal)| normal.dot(&shift).abs() > TOLERANCE) {
        return false;
    }
    let before = |corners: [usize; 3]| Triangle(corners.map(|corner| at[corner]));
    let after = |corners: [usize; 3]| Triangle(corners.map(|own| at[if own == from { to } else { own }]));
    let keeps_facing = |&((corners, _), normal): &(Face<Kind>, Vector)| {
        let moved = after(corners).area_normal();
        corners.contains(&to)
            || (moved.dot(&normal) > 0.999 * moved.norm()
                && slimness(after(corners)) >= slimness(before(corners)).min(SLIMMEST))
    };
    let keeps_area = |kind: Kind| {
        let gains = fan.iter().filter(|((_, own), _)| *own == kind).map(|&((corners, _), normal)| {
            (after(corners).area_normal() - before(corners).area_normal()).dot(&normal)
        });
        gains.sum::<f64>().abs() <= 2.0 * TOLERANCE * shift.norm()
    };
    let mut kinds = fan.chunk_by(|a, b| a.0.1 == b.0.1).map(|run| run[0].0.1);
    fan.iter().all(keeps_facing) && kinds.all(keeps_area)
}

/// Moves as many vertices as can move independently. Those that cannot move are marked as `settled`.
fn pass<Kind: Copy + Eq>(faces: &mut Vec<Face<Kind>>, vertices: &[Vector], is_settled: &mut [bool]) {
    let mut starts = vec![0; vertices.len() + 1];
    faces.iter().flat_map(|face| face.0).for_each(|vertex| starts[vertex] += 1);
    (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
    let mut incident = vec![0; 3 * faces.len()];
    for (index, face) in faces.iter().enumerate() {
        for vertex in face.0 {
            starts[vertex] -= 1;
            incident[starts[vertex]] = index;
        }
    }
    // A vertex that another has moved onto has more faces than are listed for it.
    let mut is_target = vec![false; vertices.len()];
    let (mut fan, mut neighbours) = (Vec::new(), Vec::new());
    for from in 0..vertices.len() {
        if is_target[from] || is_settled[from] {
            continue;
        }
        let own = &incident[starts[from]..starts[from + 1]];
        fan.clear();
        fan.extend(own.iter().map(|&index| faces[index]).filter(|face| !is_gone(face.0)).map(|face| {
            let normal = Triangle(face.0.map(|corner| vertices[corner])).area_normal();
            (face, normal.try_normalize(0.0).unwrap_or_default())
        }));
        neighbours.clear();
        let others = fan.iter().flat_map(|(face, _)| face.0).filter(|&vertex| vertex != from);
        neighbours.extend(others.map(|to| ((vertices[to] - vertices[from]).norm_squared().to_bits(), to)));
        neighbours.sort_unstable();
        neighbours.dedup();
        let Some(&(_, to)) = neighbours.iter().find(|&&(_, to)| can_move(&fan, from, to, vertices)) else {
            is_settled[from] = true;
            continue;
        };
        is_target[to] = true;
        neighbours.iter().for_each(|&(_, neighbour)| is_settled[neighbour] = false);
        for &index in own {
            faces[index].0 = faces[index].0.map(|corner| if corner == from { to } else { corner });
        }
    }
    faces.retain(|face| !is_gone(face.0));
}

pub(super) fn simplify<Kind: Copy + Eq>(faces: &mut Vec<Face<Kind>>, vertices: &[Vector]) {
    let mut is_settled = vec![false; vertices.len()];
    loop {
        let before = faces.len();
        pass(faces, vertices, &mut is_settled);
        if 50 * (before - faces.len()) <= before {
            return;
        }
    }
}
