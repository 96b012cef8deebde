//! The phasors of the kept fields.

use std::f64::consts::{PI, TAU};

use num_complex::Complex32;

use super::currents::Drive;
use super::model::span;
use super::record::combine;
use super::settling::{Extrapolation, single};
use super::{Model, Settings};
use crate::error::{require_each, require_memory};
use crate::{Complex64, Error, IMPEDANCE, Threads};

/// The fields in one job.
const JOB: usize = 1024;

/// A finished run. It holds samples in time, from which any frequency in its band can be had.
///
/// Only the frequencies of the [`Settings`] were tested for having settled.
pub struct Solution {
    /// The steps taken.
    pub steps: usize,
    /// The time that one stands for, s.
    pub time_step: f64,
    /// A bound on the ringing that the phasors miss, over the phasors, both as the rms over a part. It is
    /// that of the worst part and frequency, and holds for resonances with a Q of up to 2000.
    pub error: f64,
    /// Whether `error` is within the tolerance.
    pub settled: bool,
    band: [f64; 2],
    /// For each part, whether each of its fields is H.
    is_magnetic: Vec<Vec<bool>>,
    drive: Drive,
    record: Vec<Vec<f32>>,
    extrapolation: Extrapolation,
}

impl Solution {
    pub(super) fn new(
        model: &Model,
        settings: &Settings,
        drive: Drive,
        record: Vec<Vec<f32>>,
        extrapolation: Extrapolation,
        error: f64,
    ) -> Self {
        let is_magnetic = |part: &&[usize]| part.iter().map(|&field| field >= 3 * model.cells()).collect();
        Self {
            steps: record.len() * drive.pulse.interval,
            time_step: model.time_step(),
            error,
            settled: error <= settings.tolerance,
            band: span(settings.frequencies),
            is_magnetic: settings.keep.iter().map(is_magnetic).collect(),
            drive,
            record,
            extrapolation,
        }
    }

    /// Each sample's weight in a phasor of E, at a frequency in periods a step.
    fn weights(&self, frequency: f64) -> Vec<Complex32> {
        let Drive { pulse, scale, start, .. } = &self.drive;
        let interval = pulse.interval as f64;
        // The first sample is taken after one interval.
        let factor = Complex64::from_polar(scale * interval, -TAU * frequency * (start + interval))
            / pulse.spectrum(frequency);
        let [weights, _] = self.extrapolation.weights(frequency * interval);
        weights.iter().map(|weight| single(weight * factor)).collect()
    }

    /// The phasors of a kept part in V/m and A/m, by frequency and then by field.
    pub fn phasors(
        &self,
        part: usize,
        frequencies: &[f64],
        threads: Threads,
    ) -> Result<Vec<Complex32>, Error> {
        let is_magnetic =
            self.is_magnetic.get(part).ok_or(Error::Invalid(format!("no part {part} was kept")))?;
        let [low, high] = self.band;
        require_each("a frequency", frequencies, "within the band that was solved for", |frequency| {
            (low * (1.0 - 1e-9)..=high * (1.0 + 1e-9)).contains(&frequency)
        })?;
        let frequencies = frequencies.iter().map(|frequency| frequency * self.time_step);
        let weights: Vec<_> = frequencies.clone().map(|frequency| self.weights(frequency)).collect();
        // H is sampled half a step before E.
        let to_h: Vec<_> =
            frequencies.map(|it| single(Complex64::from_polar(1.0 / IMPEDANCE, PI * it))).collect();

        let first: usize = self.is_magnetic[..part].iter().map(Vec::len).sum();
        let scratch = 2 * JOB * self.record.len() * size_of::<f32>() * threads.for_jobs(usize::MAX);
        require_memory(weights.len() * is_magnetic.len() * size_of::<Complex32>() + scratch)?;
        let mut phasors = vec![Complex32::ZERO; weights.len() * is_magnetic.len()];
        let mut rows: Vec<_> =
            phasors.chunks_mut(is_magnetic.len().max(1)).map(|row| row.chunks_mut(JOB)).collect();
        let jobs = is_magnetic
            .chunks(JOB)
            .map(|kinds| (kinds, rows.iter_mut().flat_map(Iterator::next).collect::<Vec<_>>()));
        threads.run(jobs, |job, (is_magnetic, mut rows)| {
            let start = first + job * JOB;
            combine(&self.record, start..start + is_magnetic.len(), &weights, &mut rows);
            for (row, &to_h) in rows.iter_mut().zip(&to_h) {
                for (phasor, &is_magnetic) in row.iter_mut().zip(is_magnetic) {
                    *phasor *= if is_magnetic { to_h } else { Complex32::ONE };
                }
            }
            Ok(())
        })?;
        Ok(phasors)
    }
}
