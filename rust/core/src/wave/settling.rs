//! The ringing that is still to come, and a bound on what is missed of it. Time is counted in samples.
//!
//! A phasor is the sum of `y[n] = x[n] exp(-jωn)` over all samples `x[n]`, for ever. After the pulse,
//! each `y` is one linear map `A` of the one before. Take any shares `q[n]` that add up to 1, and the mean,
//! by these shares, of the sums that stop before `n`. It falls short of the whole sum by exactly
//! `r / (1 - A)`, where the residual `r` is the sum of `q[n] y[n]`. So the shares are chosen to make `r`
//! least: reduced rank extrapolation (Sidi, Vector Extrapolation Methods, 2017).
//!
//! A resonance at ω cannot cancel in `r`, since the shares add up to 1. Either the samples have told its
//! decay, and its tail is in the mean, or it stays in `r` with its whole amplitude. Dividing by `1 - A`
//! multiplies it by the time that it rings, so `r` times the longest such time bounds the error.

use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

use nalgebra::{Cholesky, DMatrix, Dyn};
use num_complex::Complex32;

use super::record::{combine, product};
use crate::Complex64;

/// The bound holds for resonances up to this Q. Beyond it, it is too low in proportion.
const HIGHEST_Q: f64 = 2000.0;
/// The most samples that get a share. The cost of choosing the shares grows with its cube.
const WINDOW: usize = 512;
/// The fields of a part that stand for it.
const PROBES: usize = 4096;
/// The samples' rounding error, squared. The shares must not lean on anything smaller.
const ROUNDING: f64 = 1e-13;
/// A part is judged beside this share of the whole grid's rms, if its own is less: that is rounding noise.
const FAINTEST: f64 = 1e-5;

/// Up to `PROBES` indices below `count`, spread evenly but in step with no row or plane.
pub(super) fn probes(count: usize) -> Vec<usize> {
    if count <= PROBES {
        return (0..count).collect();
    }
    let golden = (5.0_f64.sqrt() - 1.0) / 2.0;
    let spread = |probe| (probe as f64 + (probe as f64 * golden).fract()) * count as f64 / PROBES as f64;
    (0..PROBES).map(|probe| spread(probe) as usize).collect()
}

/// The probes of one part.
struct Part {
    /// Their places in a whole sample.
    places: Vec<usize>,
    record: Vec<Vec<f32>>,
    /// The sum of the squares of all of `record`.
    energy: f64,
    /// For each sample in the window, its products with itself and with those before it, latest first.
    products: VecDeque<Vec<f64>>,
}

/// Watches the parts settle. The last part stands for the whole grid.
pub(super) struct Watch {
    parts: Vec<Part>,
    /// The samples that get a share: the latest ones after the pulse.
    window: Range<usize>,
    samples: usize,
}

/// The best shares for the samples so far, at any frequency.
pub(super) struct Extrapolation {
    window: Range<usize>,
    products: Cholesky<f64, Dyn>,
}

impl Watch {
    /// `parts` are the places in a sample. The pulse is over by sample `first_free`.
    pub fn new(parts: &[Range<usize>], first_free: usize) -> Self {
        let part = |places: &Range<usize>| Part {
            places: probes(places.len()).iter().map(|probe| places.start + probe).collect(),
            record: Vec::new(),
            energy: 0.0,
            products: VecDeque::new(),
        };
        Self { parts: parts.iter().map(part).collect(), window: first_free..first_free, samples: 0 }
    }

    pub fn add(&mut self, sample: &[f32]) {
        self.samples += 1;
        if self.samples > self.window.end {
            self.window = self.window.start.max(self.samples.saturating_sub(WINDOW))..self.samples;
        }
        for part in &mut self.parts {
            let latest: Vec<_> = part.places.iter().map(|&place| sample[place]).collect();
            part.energy += product(&latest, &latest);
            part.record.push(latest.clone());
            let earlier = part.record.iter().rev().take(self.window.len());
            part.products.push_front(earlier.map(|earlier| product(earlier, &latest)).collect());
            part.products.truncate(self.window.len());
        }
    }

    /// For each part, the mean square that it is judged beside, given each one's sum of squares.
    fn scales(&self, squares: &[f64]) -> Vec<f64> {
        let means = squares.iter().zip(&self.parts).map(|(sum, part)| sum / part.places.len().max(1) as f64);
        let floor = means.clone().next_back().unwrap_or(0.0) * FAINTEST * FAINTEST + f64::MIN_POSITIVE;
        means.map(|mean| mean + floor).collect()
    }

    /// `None` until the pulse is over, and for samples that are not finite.
    pub fn extrapolation(&self) -> Option<Extrapolation> {
        let size = self.window.len();
        if size == 0 || self.parts.iter().any(|part| !part.energy.is_finite()) {
            return None;
        }
        let scales = self.scales(&self.parts.iter().map(|part| part.energy).collect::<Vec<_>>());
        let mut products = DMatrix::zeros(size, size);
        for (part, scale) in self.parts.iter().zip(scales).filter(|(part, _)| part.energy > 0.0) {
            let weight = 1.0 / (scale * part.places.len() as f64);
            for (row, earlier) in (0..size).rev().zip(&part.products) {
                for (column, product) in (0..=row).rev().zip(earlier) {
                    products[(row, column)] += product * weight;
                }
            }
        }
        // The second term stands in for samples that are all zeros.
        products
            .set_diagonal(&products.diagonal().map(|square| square * (1.0 + ROUNDING * size as f64) + 1e-30));
        Some(Extrapolation { window: self.window.clone(), products: Cholesky::new(products)? })
    }

    /// For each frequency in periods a sample, the bound on the error of the part that has settled least.
    pub fn errors(&self, extrapolation: &Extrapolation, frequencies: &[f64]) -> Vec<f64> {
        let rounded = |weights: Vec<Complex64>| weights.into_iter().map(single).collect();
        let weights: Vec<_> =
            frequencies.iter().flat_map(|&it| extrapolation.weights(it).map(rounded)).collect();
        // For each part: each frequency's sum of squares of the phasors, and then of the residuals.
        let squares = self.parts.iter().map(|Part { places, record, .. }| {
            let mut sums = vec![vec![Complex32::ZERO; places.len()]; weights.len()];
            combine(
                record,
                0..places.len(),
                &weights,
                &mut sums.iter_mut().map(|it| &mut it[..]).collect::<Vec<_>>(),
            );
            let square = |sum: &Complex32| f64::from(sum.re).powi(2) + f64::from(sum.im).powi(2);
            sums.iter().map(|sums| sums.iter().map(square).sum()).collect()
        });
        let squares: Vec<Vec<f64>> = squares.collect();
        let error = |(index, frequency): (usize, &f64)| {
            let scales = self.scales(&squares.iter().map(|part| part[2 * index]).collect::<Vec<_>>());
            let residuals = squares.iter().zip(&self.parts).zip(scales);
            let ratios = residuals
                .map(|((it, part), scale)| it[2 * index + 1] / part.places.len().max(1) as f64 / scale);
            ratios.fold(0.0, f64::max).sqrt() * HIGHEST_Q / (PI * frequency)
        };
        frequencies.iter().enumerate().map(error).collect()
    }
}

impl Extrapolation {
    /// Each sample's weight in the phasor and in the residual, at a frequency in periods a sample.
    pub fn weights(&self, frequency: f64) -> [Vec<Complex64>; 2] {
        let turns: Vec<_> =
            (0..self.window.end).map(|n| Complex64::cis(-TAU * frequency * n as f64)).collect();
        let in_window = &turns[self.window.clone()];
        let mut solved =
            DMatrix::from_fn(in_window.len(), 2, |n, part| [in_window[n].re, in_window[n].im][part]);
        self.products.solve_mut(&mut solved);
        let mut shares = vec![Complex64::ZERO; self.window.start];
        shares.extend(
            in_window.iter().zip(solved.row_iter()).map(|(turn, it)| Complex64::new(it[0], it[1]) / turn),
        );
        let total: Complex64 = shares.iter().sum();
        // A sample counts in all the sums that stop after it.
        let mut later = Complex64::ONE;
        let weights = shares.iter().zip(turns).map(|(share, turn)| {
            later -= share / total;
            (later * turn, share / total * turn)
        });
        <(Vec<_>, Vec<_>)>::from_iter(weights).into()
    }
}

pub(super) fn single(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}
