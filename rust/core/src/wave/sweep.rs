//! Stepping the whole grid: several steps for each pass over memory, and a pass on each thread.
//!
//! A pass moves a front through the planes. The plane at the front takes the pass's first step, the one
//! behind it the second, and so on, a strip of rows at a time, so that they are all in the cache. The
//! threads form a ring, and each hands its finished planes to the next, which makes the next pass. A cell's
//! arithmetic is the same however the work is cut, and a thread that waits sleeps.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use fearless_simd::{Level, Simd, dispatch};

use super::layout::Slot;
use super::update::{Plane, Scheme};
use crate::error::require;
use crate::{Error, Threads};

/// How the work is cut.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tiling {
    pub workers: usize,
    /// The most steps in a pass.
    pub depth: usize,
    /// The planes that the front crosses before finished ones are handed on.
    pub stride: usize,
    /// The rows in a strip.
    pub strip: usize,
}

impl Tiling {
    pub fn new(scheme: &Scheme, threads: Threads) -> Self {
        let planes = scheme.layout.shape[0];
        let workers = threads.for_jobs((planes / 6).min(planes * scheme.beyond.len() / 2000));
        // A worker holds `depth + stride + 1` planes, and some must be left waiting between workers.
        let share = if workers == 1 { planes } else { planes * 3 / (4 * workers) };
        let depth = (share / 3).clamp(1, 8);
        let stride = share.saturating_sub(depth + 1).clamp(1, 16);
        Self { workers, depth, stride, strip: (200 / scheme.layout.blocks).max(4) }
    }
}

/// The fields that are sampled.
pub(super) struct Taps {
    /// For each plane, the slots and their places in a sample.
    by_plane: Vec<Vec<(Slot, u32)>>,
    count: usize,
}

impl Taps {
    pub fn new(scheme: &Scheme, fields: impl Iterator<Item = usize>) -> Self {
        let mut taps = Self { by_plane: vec![Vec::new(); scheme.layout.shape[0]], count: 0 };
        for (plane, slot) in fields.map(|field| scheme.layout.locate(field)) {
            taps.by_plane[plane].push((slot, taps.count as u32));
            taps.count += 1;
        }
        taps
    }
}

/// One thread of the ring. Its methods return `None` once the run is over.
struct Worker<'a> {
    scheme: &'a Scheme,
    taps: &'a Taps,
    tiling: Tiling,
    inlet: Receiver<Plane>,
    outlet: SyncSender<Plane>,
    samples: SyncSender<Vec<f32>>,
    stop: &'a AtomicBool,
}

impl Worker<'_> {
    fn work(&self, first_pass: usize) -> Option<()> {
        let interval = self.scheme.drive.pulse.interval;
        let passes_in_an_interval = interval.div_ceil(self.tiling.depth);
        let start = |pass: usize| pass * interval / passes_in_an_interval;
        let mut passes = (first_pass..).step_by(self.tiling.workers);
        passes.try_for_each(|pass| self.pass(start(pass)..start(pass + 1)))
    }

    fn pass(&self, steps: Range<usize>) -> Option<()> {
        let (planes, depth) = (self.scheme.layout.shape[0], steps.len());
        let is_sampled = steps.end.is_multiple_of(self.scheme.drive.pulse.interval);
        let mut sample = is_sampled.then(|| vec![0.0; self.taps.count]);
        let (mut held, mut first) = (VecDeque::new(), 0);
        for front in (0..planes + depth).step_by(self.tiling.stride) {
            let fronts = front..(front + self.tiling.stride).min(planes + depth);
            while first + held.len() < planes.min(fronts.end + 1) {
                // In the first pass, the threads are at work before all memory has been touched.
                let at_rest = (steps.start == 0).then(|| self.scheme.plane_at_rest(first + held.len()));
                held.push_back(at_rest.or_else(|| self.inlet.recv().ok())?);
            }
            if self.stop.load(Relaxed) {
                return None;
            }
            let in_order = held.make_contiguous();
            dispatch!(Level::new(), simd => self.cross(simd, in_order, first, fronts.clone(), steps.clone()));
            while first + depth < fronts.end {
                let mut plane = held.pop_front()?;
                if let Some(sample) = &mut sample {
                    for &(slot, place) in &self.taps.by_plane[first] {
                        sample[place as usize] = *slot.of(&mut plane.fields);
                    }
                }
                first += 1;
                // The next pass cannot end without the last plane, so the samples arrive in order.
                if let Some(sample) = sample.take_if(|_| first == planes) {
                    self.samples.send(sample).ok()?;
                }
                self.outlet.send(plane).ok()?;
            }
        }
        Some(())
    }

    /// Moves the front across `fronts`. The planes in hand begin with plane `first`.
    #[inline(always)]
    fn cross<S: Simd>(
        &self,
        simd: S,
        held: &mut [Plane],
        first: usize,
        fronts: Range<usize>,
        steps: Range<usize>,
    ) {
        let ([planes, rows, _], beyond) = (self.scheme.layout.shape, &self.scheme.beyond);
        for strip in (0..rows + steps.len() - 1).step_by(self.tiling.strip) {
            for front in fronts.clone() {
                // Each later step lags by one plane and by one row.
                for (lag, step) in steps.clone().enumerate() {
                    let Some(x) = front.checked_sub(lag).filter(|&x| x < planes) else { continue };
                    let lagging = |row: usize| row.saturating_sub(lag).min(rows);
                    let rows = lagging(strip)..lagging(strip + self.tiling.strip);
                    let (behind, rest) = held.split_at_mut(x - first);
                    let (plane, ahead) = rest.split_first_mut().expect("the plane is in hand");
                    let behind = behind.last().map_or(beyond, |plane| &plane.fields);
                    let ahead = ahead.first().map_or(beyond, |plane| &plane.fields);
                    self.scheme.advance(simd, step, (x, rows), plane, [behind, ahead]);
                }
            }
        }
    }
}

/// Steps the grid from rest for as long as `listen` runs. It receives a sample after every interval.
pub(super) fn sweep<T>(
    scheme: &Scheme,
    taps: &Taps,
    tiling: Tiling,
    listen: impl FnOnce(Receiver<Vec<f32>>) -> Result<T, Error>,
) -> Result<T, Error> {
    let stop = &AtomicBool::new(false);
    let (samples, heard) = mpsc::sync_channel(1);
    let (mut outlets, inlets): (Vec<_>, Vec<_>) =
        (0..tiling.workers).map(|_| mpsc::sync_channel(scheme.layout.shape[0])).unzip();
    outlets.rotate_left(1);
    thread::scope(|scope| {
        let started = inlets.into_iter().zip(outlets).enumerate().all(move |(index, (inlet, outlet))| {
            let worker = Worker { scheme, taps, tiling, inlet, outlet, samples: samples.clone(), stop };
            thread::Builder::new().spawn_scoped(scope, move || worker.work(index)).is_ok()
        });
        let result = require(started, "the system would not start a thread; set CAVITYFIELD_THREADS to 1")
            .and_then(|()| listen(heard));
        stop.store(true, Relaxed);
        result
    })
}
