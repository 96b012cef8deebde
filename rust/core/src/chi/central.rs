//! Chi with six degrees of freedom, on vectors. The energy `y = 3x²` has a gamma distribution.

use std::f64::consts::LOG2_E;

use fearless_simd::{Level, dispatch, prelude::*};

use super::{Function, Tail};
use crate::lanes::{Halvings, Lanes, horner, load, splat, store};

/// An amplitude beyond which every tail has underflowed.
pub(super) const FAR: f64 = 100.0;
/// Values handled at a time: a whole number of vectors of every width.
const BLOCK: usize = 64;

/// `1 / (k + 3)!`
const SERIES: [f64; 16] = {
    let mut terms = [1.0 / 6.0; 16];
    let mut k = 1;
    while k < terms.len() {
        terms[k] = terms[k - 1] / (k + 3) as f64;
        k += 1;
    }
    terms
};

/// Density (by energy), lower tail and upper tail.
#[inline(always)]
fn at_energy<S: Simd>(simd: S, y: Lanes<S>) -> [Lanes<S>; 3] {
    let decay = Halvings::new(simd, y * LOG2_E).value();
    let sf = (decay * horner(simd, y, [1.0, 1.0, 0.5])).min(1.0);
    // Ruddle's (9) cancels at small fields, where the rest of the exponential series serves.
    let series = decay * y * y * y * horner(simd, y, SERIES);
    [decay * y * y * 0.5, y.simd_lt(1.0).select(series, splat(simd, 1.0) - sf), sf]
}

/// Density, lower tail and upper tail.
#[inline(always)]
pub(super) fn at_amplitude<S: Simd>(simd: S, amplitude: Lanes<S>) -> [Lanes<S>; 3] {
    let x = amplitude.max(0.0).min(FAR);
    let [density, cdf, sf] = at_energy(simd, x * x * 3.0);
    [density * x * 6.0, cdf, sf]
}

/// The energy of a quantile to within 0.3, and to full accuracy below `EXTREME`.
fn first_guess(tail: Tail) -> f64 {
    if !tail.upper {
        let root = (6.0 * tail.probability).cbrt();
        return root / (1.0 - root * (0.25 + 0.048 * root));
    }
    let log = -tail.probability.ln();
    let passes = if tail.probability < EXTREME { 7 } else { 1 };
    (0..passes).fold(log + 1.6 + 0.55 * log.sqrt(), |y, _| log + (1.0 + y * (1.0 + 0.5 * y)).ln())
}

/// Below this probability the tails are too near underflow to refine a guess.
const EXTREME: f64 = 1e-280;

#[inline(always)]
fn quantiles<S: Simd>(simd: S, function: Function, block: &mut [f64; BLOCK]) {
    // The target is negative in the upper tail, so that the residual grows with the energy.
    let mut targets = [0.0; BLOCK];
    for (value, target) in block.iter_mut().zip(&mut targets) {
        let tail = Tail::new(function, *value);
        *target = if tail.upper { -tail.probability } else { tail.probability };
        *value = first_guess(tail);
    }
    for _halley_step in 0..3 {
        for at in (0..BLOCK).step_by(Lanes::<S>::LEN) {
            let (y, target) = (load(simd, block, at), load(simd, &targets, at));
            let [density, cdf, sf] = at_energy(simd, y);
            let residual = target.simd_lt(0.0).select(-sf, cdf) - target;
            let step = residual * y / (density * y - residual * y.mul_add(-0.5, 1.0));
            store::<S>(target.abs().simd_lt(EXTREME).select(y, y - step), block, at);
        }
    }
    for value in block {
        *value = (*value / 3.0).sqrt();
    }
}

#[inline(always)]
fn forward<S: Simd, const WHICH: usize>(simd: S, block: &mut [f64; BLOCK]) {
    for at in (0..BLOCK).step_by(Lanes::<S>::LEN) {
        store::<S>(at_amplitude(simd, load(simd, block, at))[WHICH], block, at);
    }
}

pub(super) fn evaluate(level: Level, function: Function, values: &[f64], results: &mut [f64]) {
    for (values, results) in values.chunks(BLOCK).zip(results.chunks_mut(BLOCK)) {
        let mut block = [0.5; BLOCK];
        block[..values.len()].copy_from_slice(values);
        dispatch!(level, simd => match function {
            Function::Pdf => forward::<_, 0>(simd, &mut block),
            Function::Cdf => forward::<_, 1>(simd, &mut block),
            Function::Sf => forward::<_, 2>(simd, &mut block),
            Function::Ppf | Function::Isf => quantiles(simd, function, &mut block),
        });
        results.copy_from_slice(&block[..values.len()]);
    }
}
