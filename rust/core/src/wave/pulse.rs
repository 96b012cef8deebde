//! The pulse, and how seldom the fields that it leaves need to be sampled. Time is counted in steps.
//!
//! The pulse excites little more than the wanted band. So nothing else rings, and the fields can be
//! sampled at about twice that band's width (band-pass sampling), which may be less than once a period.

use std::f64::consts::{PI, TAU};

use crate::Complex64;

/// The envelope is `exp(BETA sqrt(1 - x²)) - 1`. Outside its band it is below about `exp(-BETA)`.
/// That must be tiny, since the resistance of a short antenna may be only 1e-4 of its reactance.
const BETA: f64 = 16.0;
/// The band reaches at least this share of the centre frequency to each side. Less makes a long pulse.
const LEAST_REACH: f64 = 0.3;
/// The table's entries are this close in phase, rad, so that a line between them is good to 3e-6.
const TABLE_PHASE: f64 = 0.005;

pub(super) struct Pulse {
    /// The current at even times from the start, with two zeros at each end.
    pub table: Vec<f32>,
    pub entries_in_a_step: usize,
    /// The steps from one sample of the fields to the next.
    pub interval: usize,
}

/// How far to each side of the band's centre a pulse may reach before an alias of it falls in the band.
fn alias_free_reach([low, high]: [f64; 2], interval: usize) -> f64 {
    let (centre, rate) = ((low + high) / 2.0, 1.0 / interval as f64);
    let zone = (2.0 * centre / rate).floor();
    let above = (zone + 1.0) * rate - centre - high;
    if zone == 0.0 { above } else { above.min(low + centre - zone * rate) }
}

impl Pulse {
    /// A pulse for a band in periods a step. It is made wider than the band needs, if that brings
    /// its length down towards `brief` steps.
    pub fn new([low, high]: [f64; 2], brief: f64) -> Self {
        let centre = (low + high) / 2.0;
        // Reaching twice as far as the band leaves an eighth of the peak at the band's ends.
        let least = (BETA / (PI * brief)).clamp(LEAST_REACH * centre, 0.9 * centre).max(high - low);
        let mut intervals = (1..=(0.5 / least) as usize).rev();
        let interval = intervals.find(|&it| alias_free_reach([low, high], it) >= least).unwrap_or(1);
        // The margin keeps the aliases clear of the shoulder of the pulse's spectrum.
        let half_length = 1.03 * BETA / (TAU * alias_free_reach([low, high], interval));

        let entries_in_a_step = (TAU * high / TABLE_PHASE).ceil() as usize;
        let half = (half_length * entries_in_a_step as f64) as i64;
        // The pulse is odd, so that it leaves no charge behind.
        let current = |entry: i64| {
            let x = entry as f64 / half as f64;
            let envelope = (BETA * (1.0 - x * x).max(0.0).sqrt()).exp_m1() / BETA.exp();
            (envelope * (TAU * centre * entry as f64 / entries_in_a_step as f64).sin()) as f32
        };
        Self { table: (-half - 1..=half + 1).map(current).collect(), entries_in_a_step, interval }
    }

    /// The steps that it lasts.
    pub fn length(&self) -> usize {
        self.table.len().div_ceil(self.entries_in_a_step)
    }

    /// Its Fourier transform at a frequency in periods a step.
    pub fn spectrum(&self, frequency: f64) -> Complex64 {
        let turn = Complex64::cis(-TAU * frequency);
        let at_steps = self.table.iter().step_by(self.entries_in_a_step);
        at_steps.rev().fold(Complex64::ZERO, |later, &current| later * turn + f64::from(current))
    }
}
