//! Where a grid shorts metal that the drawing keeps apart, and how to part it again.
//!
//! A node has one potential. If its cube holds two pieces of metal, the grid joins them, and so closes the
//! gap between them. That is mended by drawing one piece back out of the cube, which opens the gap by one
//! cell. Only a piece that ends in the cube may go, so no wall gets a hole, and only if the metal around it
//! still hangs together, so no wire is cut.

use super::pieces::{Node, Piece, at_node, cell_at_corner, pieces_of};
use crate::error::{require_each, require_positive};
use crate::rays::Triangle;
use crate::sets::Sets;
use crate::{Error, Threads};

/// What comparing the drawn metal with a grid showed. The grid's nodes lie at whole numbers.
#[derive(Debug, Default)]
pub struct Gaps {
    /// The edges that must not conduct: the axis of each, and the node at which it starts.
    pub opened: Vec<(usize, [i32; 3])>,
    /// Pairs of cells between which the drawing has a way round the rim of some metal.
    pub joined: Vec<[[i32; 3]; 2]>,
}

/// Compares `triangles`, measured in cells, with the grid. Metal within `contact` of other metal touches it.
pub fn find_gaps(triangles: &[Triangle], contact: f64, threads: Threads) -> Result<Gaps, Error> {
    require_positive("the contact", &[contact])?;
    let coordinates: Vec<f64> = triangles.iter().flat_map(|it| it.0).flat_map(<[f64; 3]>::from).collect();
    require_each("a coordinate", &coordinates, "within 1e5 cells", |value| value.abs() <= 1e5)?;
    let pieces = pieces_of(triangles, contact, threads)?;
    let mut is_kept = vec![true; pieces.len()];
    let mut start = 0;
    for together in pieces.chunk_by(|first, second| first.node == second.node) {
        if together.len() > 1 {
            draw_back(&pieces, start..start + together.len(), &mut is_kept);
        }
        start += together.len();
    }
    Ok(Gaps { opened: opened_edges(&pieces, &is_kept), joined: joined_cells(&pieces) })
}

/// Takes all pieces that may go out of one cube, the smallest first, and leaves at least one.
fn draw_back(pieces: &[Piece], together: std::ops::Range<usize>, is_kept: &mut [bool]) {
    let (node, mut in_order): (_, Vec<_>) = (pieces[together.start].node, together.collect());
    // A lone cube may just cut across a corner of the metal. A slot runs on through the next one.
    let is_lone = nodes_around(node).all(|next| at_node(pieces, next).len() < 2);
    if is_lone && hang_together(pieces, &in_order, node, is_kept) {
        return;
    }
    in_order.sort_by(|&first, &second| pieces[first].area.total_cmp(&pieces[second].area));
    let mut left = in_order.len();
    for index in in_order {
        if left > 1 && !pieces[index].rims.is_empty() {
            is_kept[index] = false;
            let around: Vec<_> = pieces[index].neighbours.iter().copied().filter(|&it| is_kept[it]).collect();
            is_kept[index] = !hang_together(pieces, &around, node, is_kept);
            left -= usize::from(!is_kept[index]);
        }
    }
}

fn nodes_around(node: Node) -> impl Iterator<Item = Node> {
    (0..6).map(move |side| {
        std::array::from_fn(|axis| node[axis] + i32::from(axis == side / 2) * [-1, 1][side % 2])
    })
}

/// Whether the kept metal within one cube of a node joins all the `wanted` pieces.
fn hang_together(pieces: &[Piece], wanted: &[usize], node: Node, is_kept: &[bool]) -> bool {
    let is_near = |index: usize| (0..3).all(|axis| (pieces[index].node[axis] - node[axis]).abs() <= 1);
    let (mut reached, mut done): (Vec<_>, _) = (wanted.iter().copied().take(1).collect(), 0);
    while let Some(&index) = reached.get(done) {
        for &next in &pieces[index].neighbours {
            if is_kept[next] && is_near(next) && !reached.contains(&next) {
                reached.push(next);
            }
        }
        done += 1;
    }
    wanted.iter().all(|index| reached.contains(index))
}

/// The edges along which only metal ran that was drawn back.
fn opened_edges(pieces: &[Piece], is_kept: &[bool]) -> Vec<(usize, Node)> {
    let mut opened = Vec::new();
    for (piece, _) in pieces.iter().zip(is_kept).filter(|(_, is_kept)| !**is_kept) {
        for beyond in piece.neighbours.iter().map(|&index| pieces[index].node) {
            let runs_there = |index: usize| {
                pieces[index].neighbours.iter().any(|&next| is_kept[next] && pieces[next].node == beyond)
            };
            if !at_node(pieces, piece.node).any(|index| is_kept[index] && runs_there(index)) {
                let axis = (0..3).find(|&axis| beyond[axis] != piece.node[axis]).unwrap_or(0);
                opened.push((axis, piece.node.min(beyond)));
            }
        }
    }
    opened.sort_unstable();
    opened.dedup();
    opened
}

/// The cells that are seen from one rim, or from the rims of one run of cubes with a gap in them.
fn joined_cells(pieces: &[Piece]) -> Vec<[Node; 2]> {
    let has_gap: Vec<_> = pieces.iter().map(|piece| at_node(pieces, piece.node).len() > 1).collect();
    let mut runs = Sets::new(pieces.len());
    for (index, piece) in pieces.iter().enumerate().filter(|&(index, _)| has_gap[index]) {
        let with_it = at_node(pieces, piece.node).chain(piece.neighbours.iter().copied());
        with_it.filter(|&other| has_gap[other]).for_each(|other| runs.unite([index, other]));
    }
    let (mut joined, mut last_of_run) = (Vec::new(), vec![None; pieces.len()]);
    for (index, piece) in pieces.iter().enumerate() {
        for seen in &piece.rims {
            let last = &mut last_of_run[runs.root(index)];
            if !has_gap[index] {
                *last = None;
            }
            for cell in
                (0..8).filter(|corner| seen >> corner & 1 == 1).map(|it| cell_at_corner(piece.node, it))
            {
                joined.extend(last.replace(cell).map(|before| [before, cell]));
            }
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rays::Vector;

    /// A plate in the plane z = 0.1, or upright at x = `low[0]` if it has no width.
    fn plate(low: [f64; 2], high: [f64; 2]) -> [Triangle; 2] {
        let corner = |far: bool, back: bool| {
            let y = if back { high[1] } else { low[1] };
            match (low[0] == high[0], far) {
                (true, _) => Vector::new(low[0], y, if far { 3.2 } else { -3.2 }),
                (false, _) => Vector::new(if far { high[0] } else { low[0] }, y, 0.1),
            }
        };
        let [a, b, c, d] =
            [corner(false, false), corner(true, false), corner(true, true), corner(false, true)];
        [Triangle([a, b, c]), Triangle([a, c, d])]
    }

    fn opened(plates: &[[Triangle; 2]]) -> Vec<(usize, Node)> {
        find_gaps(plates.as_flattened(), 1e-3, Threads::all()).unwrap().opened
    }

    #[test]
    fn a_slot_is_opened_along_its_whole_length() {
        let sides = [plate([-4.2, -4.2], [0.1, 4.2]), plate([0.2, -4.2], [4.2, 4.2])];
        assert_eq!(opened(&sides), (-4..=4).map(|y| (0, [0, y, 0])).collect::<Vec<_>>());
    }

    #[test]
    fn a_plate_that_stops_short_of_a_wall_is_drawn_back_and_the_wall_stays_whole() {
        let edges = opened(&[plate([-4.2, -2.2], [0.1, 2.2]), plate([0.3, -6.2], [0.3, 6.2])]);
        assert_eq!(edges, (-2..=2).map(|y| (0, [-1, y, 0])).collect::<Vec<_>>());
    }

    #[test]
    fn metal_that_touches_stays_joined() {
        assert!(opened(&[plate([-4.2, -2.2], [0.3, 2.2]), plate([0.3, -6.2], [0.3, 6.2])]).is_empty());
        assert!(opened(&[plate([-4.2, -4.2], [0.1, 4.2]), plate([0.1, -3.3], [4.2, 3.3])]).is_empty());
    }

    #[test]
    fn a_coordinate_that_is_no_number_is_refused() {
        assert!(find_gaps(&plate([0.0, 0.0], [f64::NAN, 1.0]), 1e-3, Threads::all()).is_err());
    }
}
