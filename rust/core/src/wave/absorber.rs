//! Absorbing layers: the convolutional perfectly matched layer (CPML) of Roden and Gedney (2000).
//!
//! Each difference `d` across the layers keeps a memory, `memory = decay memory + d`, and is replaced by
//! `d + weight memory`. That stretches the axis by `1 + sigma / (alpha + jω)`.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

use super::COURANT;
use super::layout::Block;

/// `sigma` grows with this power of the depth.
const GRADING: i32 = 3;
/// `sigma` at the wall, in units of a step. The usual optimum is near `0.8 (GRADING + 1) c / cell`.
const DEEPEST_SIGMA: f64 = 0.7 * (GRADING + 1) as f64 * COURANT;
/// `alpha` where the layers begin, over the lowest wanted ω. It falls to zero at the wall. Without this
/// shift the layers would reflect an antenna's near field.
const SHIFT: f64 = 1.5;

/// The decay and the weight for H's update, and then for E's.
pub(super) type Stretch = Block<4>;

/// The memories of two differences for H's update, and then of two for E's.
pub(super) type Memory = Block<4>;

/// The layers at both ends of one axis, whose places are cells or, along a row, blocks.
pub(super) struct Absorber {
    /// The places between the layers.
    pub clear: Range<usize>,
    /// For each place outside `clear`.
    pub stretches: Vec<Stretch>,
}

/// The decay and the weight at a position along an axis. `lowest` is a frequency in periods a step.
pub(super) fn decay_and_weight(
    position: f64,
    cells: usize,
    [low, high]: [usize; 2],
    lowest: f64,
) -> [f64; 2] {
    let depth = |beyond: f64, layers: usize| beyond.clamp(0.0, layers as f64) / layers.max(1) as f64;
    let depth = depth(low as f64 - position, low) + depth(position - (cells - high) as f64, high);
    let (sigma, alpha) = (DEEPEST_SIGMA * depth.powi(GRADING), SHIFT * TAU * lowest * (1.0 - depth));
    // A backward difference in time. The usual exponential would steepen the grading.
    let decay = 1.0 / (1.0 + sigma + alpha);
    if sigma == 0.0 { [0.0; 2] } else { [decay, -sigma * decay] }
}

impl Absorber {
    /// `lowest` is the lowest wanted frequency. A place is `width` cells: 1 or `LANES`.
    pub fn new(cells: usize, [low, high]: [usize; 2], lowest: f64, width: usize) -> Self {
        let stretch = |place: usize| {
            Block(from_fn(|row| {
                // H lies half a cell beyond E.
                let position = |lane: usize| (place * width + lane % width) as f64 + [0.5, 0.0][row / 2];
                from_fn(|lane| decay_and_weight(position(lane), cells, [low, high], lowest)[row % 2] as f32)
            }))
        };
        let (places, start) = (cells.div_ceil(width), low.div_ceil(width));
        let clear = start..if high == 0 { places } else { start.max((cells - high) / width) };
        Self { stretches: (0..clear.start).chain(clear.end..places).map(stretch).collect(), clear }
    }

    /// The index in `stretches` of a place within the layers.
    #[inline(always)]
    pub fn layer(&self, place: usize) -> Option<usize> {
        if place < self.clear.start {
            Some(place)
        } else if place >= self.clear.end {
            Some(place - self.clear.end + self.clear.start)
        } else {
            None
        }
    }
}
