//! The impressed currents, as what they add to the fields in each step.

use std::ops::Range;

use super::layout::{Fields, Layout, Slot};
use super::media::Media;
use super::model::span;
use super::pulse::Pulse;
use super::{COURANT, Model};
use crate::error::require;
use crate::{Error, IMPEDANCE};

struct Current {
    slot: Slot,
    /// How far it lags, in entries of the pulse's table.
    lag: i32,
    /// The weights of two neighbouring entries.
    weights: [f32; 2],
}

/// The currents of one kind in one plane, in the order of their blocks.
#[derive(Default)]
pub(super) struct Sheet(Vec<Current>);

pub(super) struct Drive {
    pub pulse: Pulse,
    /// For each plane, its electric currents and its magnetic ones.
    pub sheets: Vec<[Sheet; 2]>,
    /// From this step on, no current flows.
    pub end: usize,
    /// The stored fields times this are the true ones. It keeps them near 1, whatever the amplitudes.
    pub scale: f64,
    /// The delay that the first step stands for, in steps.
    pub start: f64,
}

impl Drive {
    pub fn new(model: &Model, layout: &Layout, media: &Media, pulse: Pulse) -> Result<Self, Error> {
        let super::Currents { fields, amplitudes, delays } = model.currents;
        let [start, last] = span(delays).map(|delay| delay / model.time_step());
        let entries = pulse.entries_in_a_step as f64;
        require((last - start) * entries < 1e9, "the currents' delays are too far apart")?;
        let scale = amplitudes.iter().fold(0.0, |most, it| it.abs().max(most)) / model.cell;

        let mut sheets: Vec<[Sheet; 2]> = (0..layout.shape[0]).map(|_| Default::default()).collect();
        for ((&field, amplitude), delay) in fields.iter().zip(amplitudes).zip(delays) {
            let (plane, slot) = layout.locate(field);
            // A step takes H across its start, and E across its middle.
            let (gain, time) = if slot.is_magnetic() {
                (COURANT, 0.0)
            } else {
                (f64::from(media.gain(plane, slot)) * IMPEDANCE, 0.5)
            };
            let lag = (delay / model.time_step() - start - time) * entries;
            let share = lag.ceil() - lag;
            let weights =
                [1.0 - share, share].map(|it| (-it * gain * (amplitude / model.cell / scale)) as f32);
            let Sheet(currents) = &mut sheets[plane][usize::from(slot.is_magnetic())];
            currents.push(Current { slot, lag: lag.ceil() as i32, weights });
        }
        for Sheet(currents) in sheets.iter_mut().flatten() {
            currents.sort_by_key(|current| current.slot.block);
        }
        Ok(Self { end: pulse.length() + (last - start).ceil() as usize, pulse, sheets, scale, start })
    }

    /// Adds one step's worth of the currents that flow in these `blocks` of a plane.
    #[inline(always)]
    pub fn impress(&self, Sheet(currents): &Sheet, step: usize, blocks: Range<usize>, plane: &mut [Fields]) {
        if step >= self.end {
            return;
        }
        let now = step * self.pulse.entries_in_a_step;
        let first = currents.partition_point(|current| (current.slot.block as usize) < blocks.start);
        for current in currents[first..].iter().take_while(|it| (it.slot.block as usize) < blocks.end) {
            let entry = now.wrapping_add_signed(-current.lag as isize);
            if let Some([before, after, ..]) = self.pulse.table.get(entry..) {
                *current.slot.of(plane) += current.weights[0] * before + current.weights[1] * after;
            }
        }
    }
}
