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
    /// The sum of the mean squares of all samples.
    energy: f64,
    /// For each sample in the window, its mean products with itself and with those before it, latest first.
    products: VecDeque<Vec<f64>>,
}

impl Part {
    fn add(&mut self, sample: &[f32], window: usize) {
        self.record.push(self.places.iter().map(|&place| sample[place]).collect());
        let latest = &self.record[self.record.len() - 1];
        let mean_product = |other: &Vec<f32>| product(other, latest) / latest.len().max(1) as f64;
        self.energy += mean_product(latest);
        self.products.push_front(self.record.iter().rev().take(window).map(mean_product).collect());
        self.products.truncate(window);
    }

    /// For each list of `weights`, the mean square of the probes' weighted sums.
    fn mean_squares(&self, weights: &[Vec<Complex32>]) -> Vec<f64> {
        let count = self.places.len();
        let mut sums = vec![vec![Complex32::ZERO; count]; weights.len()];
        let mut rows: Vec<_> = sums.iter_mut().map(Vec::as_mut_slice).collect();
        combine(&self.record, 0..count, weights, &mut rows);
        let square = |sum: &Complex32| f64::from(sum.re).powi(2) + f64::from(sum.im).powi(2);
        sums.iter().map(|row| row.iter().map(square).sum::<f64>() / count.max(1) as f64).collect()
    }
}

/// The mean square that each part is judged beside, given its own. The last is the whole grid's.
fn scales(mean_squares: Vec<f64>) -> Vec<f64> {
    let floor = mean_squares[mean_squares.len() - 1] * FAINTEST * FAINTEST + f64::MIN_POSITIVE;
    mean_squares.into_iter().map(|mean| mean + floor).collect()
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
            part.add(sample, self.window.len());
        }
    }

    /// `None` until the pulse is over, and for samples that are not finite.
    pub fn extrapolation(&self) -> Option<Extrapolation> {
        let size = self.window.len();
        if size == 0 || self.parts.iter().any(|part| !part.energy.is_finite()) {
            return None;
        }
        let scales = scales(self.parts.iter().map(|part| part.energy).collect());
        let mut products = DMatrix::zeros(size, size);
        for (part, scale) in self.parts.iter().zip(scales).filter(|(part, _)| part.energy > 0.0) {
            for (row, earlier) in (0..size).rev().zip(&part.products) {
                for (column, product) in (0..=row).rev().zip(earlier) {
                    products[(row, column)] += product / scale;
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
        let squares: Vec<_> = self.parts.iter().map(|part| part.mean_squares(&weights)).collect();
        let error = |(index, frequency): (usize, &f64)| {
            let (phasors, residuals): (_, Vec<_>) =
                squares.iter().map(|part| (part[2 * index], part[2 * index + 1])).unzip();
            let ratios = residuals.iter().zip(scales(phasors)).map(|(residual, scale)| residual / scale);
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
