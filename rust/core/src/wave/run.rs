//! A run from rest until it has settled.

use std::ops::{ControlFlow, Range};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::settling::{Extrapolation, Watch, probes};
use super::sweep::{Taps, Tiling, sweep};
use super::update::Scheme;
use super::{Model, Settings, Solution};
use crate::error::{require, require_memory};
use crate::{Error, Threads};

const REPORT_EVERY: Duration = Duration::from_millis(50);
/// A run ends, settled or not, when its samples hold this many values: 8 GiB.
const MOST_VALUES: usize = 1 << 31;
/// The memory that must stay free: for the samples that the threads are filling, and for the tests of settling.
const SAMPLES_UNDER_WAY: usize = 16;
const SPARE_BYTES: usize = 48 << 20;
/// What the fields, the media and the absorbing layers take at most.
const BYTES_IN_A_CELL: usize = 64;
/// The frequencies that are tested at once.
const BATCH: usize = 8;
/// The pulse's share of a typical run, for the estimate of progress.
const PULSE_SHARE: f64 = 0.3;

/// Collects the samples and decides when there are enough.
struct Listener {
    watch: Watch,
    record: Vec<Vec<f32>>,
    /// In periods a sample. Those that failed the last test come first.
    frequencies: Vec<f64>,
    tolerance: f64,
    /// The first sample after the pulse, and the most samples.
    limits: Range<usize>,
    /// The error at the first test and at the latest.
    errors: Option<[f64; 2]>,
}

impl Listener {
    /// The worst error of all frequencies, or the first that is found above `enough`.
    fn error(&mut self, extrapolation: &Extrapolation, enough: f64) -> f64 {
        let mut worst = 0.0;
        for start in (0..self.frequencies.len()).step_by(BATCH) {
            let batch = &self.frequencies[start..self.frequencies.len().min(start + BATCH)];
            worst = self.watch.errors(extrapolation, batch).into_iter().fold(worst, f64::max);
            if worst > enough {
                self.frequencies.rotate_left(start);
                break;
            }
        }
        worst
    }

    /// Takes a sample. If it is the last, returns the extrapolation and its error.
    fn add(&mut self, sample: Vec<f32>) -> Result<Option<(Extrapolation, f64)>, Error> {
        // The record grows for as long as the fields ring, so no check beforehand can cover it.
        require_memory(SAMPLES_UNDER_WAY * size_of_val(&sample[..]) + SPARE_BYTES)?;
        self.watch.add(&sample);
        self.record.push(sample);
        let (free, is_last) =
            (self.record.len().saturating_sub(self.limits.start), self.record.len() >= self.limits.end);
        // A test costs more as the record grows, so it is made less often.
        if free == 0 || !(is_last || free.is_multiple_of(free / 32 + 1)) {
            return Ok(None);
        }
        let diverged = || Error::Invalid("the wave solution diverged".to_owned());
        let extrapolation = self.watch.extrapolation().ok_or_else(diverged)?;
        let error = self.error(&extrapolation, if is_last { f64::INFINITY } else { self.tolerance });
        self.errors.get_or_insert([error; 2])[1] = error;
        Ok((is_last || error <= self.tolerance).then_some((extrapolation, error)))
    }

    /// The share of the run that is done, if the error goes on falling at the same rate.
    fn share_done(&self) -> f64 {
        let samples = self.record.len() as f64;
        let Some([first, latest]) = self.errors else {
            return PULSE_SHARE * samples / self.limits.start as f64;
        };
        let settled = (first / latest).ln() / (first / self.tolerance).ln();
        PULSE_SHARE + (1.0 - PULSE_SHARE) * settled.max(samples / self.limits.end as f64).min(1.0)
    }

    fn listen(
        &mut self,
        samples: Receiver<Vec<f32>>,
        mut progress: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<(Extrapolation, f64), Error> {
        let (mut reported, mut done) = (Instant::now(), 0.0);
        loop {
            let end = match samples.recv_timeout(REPORT_EVERY) {
                Ok(sample) => self.add(sample)?,
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Interrupted),
            };
            if end.is_some() || reported.elapsed() >= REPORT_EVERY {
                done = if end.is_some() { 1.0 } else { self.share_done().max(done) };
                reported = Instant::now();
                if progress(done).is_break() {
                    return Err(Error::Interrupted);
                }
            }
            if let Some(end) = end {
                return Ok(end);
            }
        }
    }
}

/// Sends a pulse through the model, and follows it until the kept fields have settled.
///
/// `progress` is called on the caller's thread some twenty times a second, with an estimate of the share done,
/// and with 1 at the end.
pub fn solve(
    model: &Model,
    settings: &Settings,
    threads: Threads,
    progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Solution, Error> {
    model.check(settings)?;
    let kept: usize = settings.keep.iter().map(|part| part.len()).sum();
    require_memory(BYTES_IN_A_CELL * (model.cells() + kept) + SPARE_BYTES)?;
    let scheme = Scheme::new(model, settings)?;
    // Probes all over the grid notice a wave that has yet to reach the kept fields.
    let whole_grid = probes(6 * model.cells());
    let parts = settings.keep.iter().copied().chain([&whole_grid[..]]);
    let mut count = 0;
    let places = parts.clone().map(|part| {
        count += part.len();
        count - part.len()..count
    });
    let places: Vec<_> = places.collect();

    let interval = scheme.drive.pulse.interval;
    let sample_time = interval as f64 * model.time_step();
    let first_free = scheme.drive.end.div_ceil(interval) - 1;
    let most =
        (first_free + 1).saturating_add((settings.longest / sample_time) as usize).min(MOST_VALUES / count);
    require(most > first_free, "the kept fields would take more than 8 GiB; keep fewer")?;
    let mut listener = Listener {
        watch: Watch::new(&places, first_free),
        record: Vec::new(),
        frequencies: settings.frequencies.iter().map(|frequency| frequency * sample_time).collect(),
        tolerance: settings.tolerance,
        limits: first_free..most,
        errors: None,
    };
    let taps = Taps::new(&scheme, parts.flatten().copied());
    let tiling = Tiling::new(&scheme, threads);
    let (extrapolation, error) = sweep(&scheme, &taps, tiling, |samples| listener.listen(samples, progress))?;
    Ok(Solution::new(model, settings, scheme.drive, listener.record, extrapolation, error))
}
