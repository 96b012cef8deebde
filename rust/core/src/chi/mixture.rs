//! A mixture of chi distributions, such as one for each cell of a field map.

use fearless_simd::{Level, dispatch, prelude::*};

use super::{Point, central};
use crate::Error;
use crate::error::{require, require_non_negative};
use crate::lanes::{Lanes, load, splat};

const WIDEST_VECTOR: usize = 8;

/// Chi distributions, each with its RMS and its weight.
#[derive(Debug, Clone)]
pub struct Mixture {
    rms: Vec<f64>,
    weights: Vec<f64>,
    cumulative_weights: Vec<f64>,
}

impl Mixture {
    /// The weights need not add up to 1. A part whose RMS is 0 has no field at all.
    pub fn new(rms: &[f64], weights: &[f64]) -> Result<Self, Error> {
        require(rms.len() == weights.len(), "there must be one weight per RMS value")?;
        require_non_negative("an RMS value", rms)?;
        require_non_negative("a weight", weights)?;
        let total: f64 = weights.iter().sum();
        require(total.is_finite(), "the weights are too large")?;
        require(
            rms.iter().zip(weights).any(|(r, w)| r * w > 0.0),
            "some part needs both a field and a weight",
        )?;
        let mut weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
        let accumulate = |sum: &mut f64, weight: &f64| {
            *sum += weight;
            Some(*sum)
        };
        let cumulative_weights = weights.iter().scan(0.0, accumulate).collect();
        let mut rms = rms.to_vec();
        rms.resize(rms.len().next_multiple_of(WIDEST_VECTOR), 0.0);
        weights.resize(rms.len(), 0.0);
        Ok(Self { rms, weights, cumulative_weights })
    }

    pub(super) fn len(&self) -> usize {
        self.cumulative_weights.len()
    }

    /// The weighted mean of `rms^order`.
    pub(super) fn mean_power(&self, order: f64) -> f64 {
        let power = |rms: f64| if order == 2.0 { rms * rms } else { rms.powf(order) };
        self.rms.iter().zip(&self.weights).map(|(&rms, weight)| weight * power(rms)).sum()
    }

    /// The RMS of the part that a uniform random number selects.
    pub(super) fn pick(&self, uniform: f64) -> f64 {
        self.rms[self.cumulative_weights.partition_point(|&sum| sum <= uniform).min(self.len() - 1)]
    }

    pub(super) fn point(&self, level: Level, amplitude: f64) -> Point {
        if amplitude < 0.0 {
            return Point { pdf: 0.0, cdf: 0.0, sf: 1.0 };
        }
        let [pdf, cdf, sf] = dispatch!(level, simd => self.sums(simd, amplitude));
        // The smaller tail fixes the larger, so that they add up to 1 despite rounding.
        if cdf < sf { Point { pdf, cdf, sf: 1.0 - cdf } } else { Point { pdf, cdf: 1.0 - sf, sf } }
    }

    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, amplitude: f64) -> [f64; 3] {
        let [mut pdf, mut cdf, mut sf] = [splat(simd, 0.0); 3];
        for at in (0..self.rms.len()).step_by(Lanes::<S>::LEN) {
            let (rms, weight) = (load(simd, &self.rms, at), load(simd, &self.weights, at));
            let inverse = rms.max(1e-300).recip();
            let part = central::at_amplitude(
                simd,
                rms.simd_gt(0.0).select(inverse * amplitude, splat(simd, central::FAR)),
            );
            pdf = (part[0] * inverse).mul_add(weight, pdf);
            cdf = part[1].mul_add(weight, cdf);
            sf = part[2].mul_add(weight, sf);
        }
        [pdf.reduce_sum(), cdf.reduce_sum(), sf.reduce_sum()]
    }
}
