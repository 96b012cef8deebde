//! Samples of fields in time, and weighted sums of them.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use num_complex::Complex32;

use super::layout::{Block, LANES, Lanes};

/// The vectors of fields that are summed at once. With their imaginary parts they fill half the registers.
const VECTORS: usize = 4;
const TILE: usize = VECTORS * LANES;

/// Each sample has one value for each field.
pub(super) type Record = [Vec<f32>];

/// For each list of `weights`, one for each sample, fills its `sums` with the weighted sums of `fields`.
pub(super) fn combine(
    record: &Record,
    fields: Range<usize>,
    weights: &[Vec<Complex32>],
    sums: &mut [&mut [Complex32]],
) {
    // Each tile's samples are put side by side, to stay in the cache for all the lists.
    let mut tiles = vec![Block::<VECTORS>::ZERO; fields.len().div_ceil(TILE) * record.len()];
    for (time, sample) in record.iter().enumerate() {
        for (tile, values) in sample[fields.clone()].chunks(TILE).enumerate() {
            tiles[tile * record.len() + time].0.as_flattened_mut()[..values.len()].copy_from_slice(values);
        }
    }
    dispatch!(Level::new(), simd => {
        for (index, tile) in tiles.chunks(record.len()).enumerate() {
            for (weights, sums) in weights.iter().zip(sums.iter_mut()) {
                let (sums, whole) = (&mut sums[index * TILE..], weighted_sum(simd, tile, weights));
                for (sum, &[re, im]) in sums.iter_mut().zip(whole.as_flattened().as_chunks().0) {
                    *sum = Complex32::new(re, im);
                }
            }
        }
    });
}

/// Real and imaginary parts in turn.
#[inline(always)]
fn weighted_sum<S: Simd>(simd: S, tile: &[Block<VECTORS>], weights: &[Complex32]) -> [Lanes; 2 * VECTORS] {
    let mut sums = [[f32x8::splat(simd, 0.0); 2]; VECTORS];
    for (Block(values), weight) in tile.iter().zip(weights) {
        for ([re, im], values) in sums.iter_mut().zip(values) {
            let values = f32x8::load_array_ref(simd, values);
            (*re, *im) = (values.mul_add(weight.re, *re), values.mul_add(weight.im, *im));
        }
    }
    let mut in_turn = [[0.0; LANES]; 2 * VECTORS];
    for (vector, [re, im]) in sums.into_iter().enumerate() {
        re.zip_low(im).store_array(&mut in_turn[2 * vector]);
        re.zip_high(im).store_array(&mut in_turn[2 * vector + 1]);
    }
    in_turn
}

/// The scalar product of two samples, in double precision.
pub(super) fn product(a: &[f32], b: &[f32]) -> f64 {
    let ((a, rest_of_a), (b, rest_of_b)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    dispatch!(Level::new(), _ => {
        for (a, b) in a.iter().zip(b) {
            for lane in 0..16 {
                sums[lane] += f64::from(a[lane]) * f64::from(b[lane]);
            }
        }
    });
    rest_of_a.iter().zip(rest_of_b).map(|(&a, &b)| f64::from(a) * f64::from(b)).chain(sums).sum()
}
