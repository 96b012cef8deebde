//! The cells between which a field can pass on a grid.

use crate::Error;
use crate::error::require;
use crate::sets::Sets;

/// For each cell, the number of its compartment. The numbers count from 0 in the order of the cells.
///
/// `is_metal` has a flag for each E edge. Two neighbours of one `region` are in one compartment unless all
/// four edges of the face between them conduct.
pub fn compartments(shape: [usize; 3], is_metal: &[bool], region: &[bool]) -> Result<Vec<u32>, Error> {
    let (cells, strides) = (shape.iter().product::<usize>(), [shape[1] * shape[2], shape[2], 1]);
    require(
        is_metal.len() == 3 * cells && region.len() == cells,
        "each cell needs three edges and a region",
    )?;
    let conducts = |axis: usize, node: usize| node >= cells || is_metal[axis * cells + node];
    let mut sets = Sets::new(cells);
    let mut cell = 0;
    for x in 0..shape[0] {
        for y in 0..shape[1] {
            for z in 0..shape[2] {
                for axis in (0..3).filter(|&axis| [x, y, z][axis] > 0) {
                    let (first, second) = ((axis + 1) % 3, (axis + 2) % 3);
                    let is_shut = conducts(first, cell)
                        && conducts(second, cell)
                        && conducts(first, cell + strides[second])
                        && conducts(second, cell + strides[first]);
                    if !is_shut && region[cell] == region[cell - strides[axis]] {
                        sets.unite([cell - strides[axis], cell]);
                    }
                }
                cell += 1;
            }
        }
    }
    let (mut numbers, mut count) = (vec![u32::MAX; cells], 0);
    for cell in 0..cells {
        let root = sets.root(cell);
        if numbers[root] == u32::MAX {
            (numbers[root], count) = (count, count + 1);
        }
        numbers[cell] = numbers[root];
    }
    Ok(numbers)
}
