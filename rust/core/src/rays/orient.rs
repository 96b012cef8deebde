//! Makes the triangles of a closed mesh agree on which side is out.

use crate::Error;
use crate::error::require;

/// For each face, whether to flip it to agree with its neighbours, and the index of the connected
/// body that it belongs to. Every edge must be shared by exactly two faces.
pub fn orient(faces: &[[usize; 3]]) -> Result<(Vec<bool>, Vec<usize>), Error> {
    let mut edges = Vec::with_capacity(3 * faces.len());
    for (face, corners) in faces.iter().enumerate() {
        for side in 0..3 {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            edges.push(((from.min(to), from.max(to)), 3 * face + side, from < to));
        }
    }
    edges.sort_unstable();
    // For each side of each face: the neighbour, and whether it runs along the edge the same way.
    let mut across = vec![(0, false); edges.len()];
    for sharing in edges.chunk_by(|a, b| a.0 == b.0) {
        let [a, b] = sharing else { return Err(Error::Invalid("the mesh is not closed".into())) };
        across[a.1] = (b.1 / 3, a.2 == b.2);
        across[b.1] = (a.1 / 3, a.2 == b.2);
    }
    let mut flips = vec![false; faces.len()];
    let mut bodies = vec![usize::MAX; faces.len()];
    let mut count = 0;
    for first in 0..faces.len() {
        if bodies[first] != usize::MAX {
            continue;
        }
        bodies[first] = count;
        let mut pending = vec![first];
        while let Some(face) = pending.pop() {
            for &(neighbour, disagrees) in &across[3 * face..3 * face + 3] {
                let flip = flips[face] != disagrees;
                if bodies[neighbour] == usize::MAX {
                    (bodies[neighbour], flips[neighbour]) = (count, flip);
                    pending.push(neighbour);
                }
                require(flips[neighbour] == flip, "the mesh passes through itself, and has no inside")?;
            }
        }
        count += 1;
    }
    Ok((flips, bodies))
}
