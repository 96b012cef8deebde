//! What is to be solved, and how well.

use super::COURANT;
use crate::error::{require, require_each, require_non_negative, require_positive};
use crate::{Error, SPEED_OF_LIGHT};

/// So that a plane's fields can be counted in 32 bits, however it is padded.
const MOST_CELLS_ALONG_AN_AXIS: usize = 16_384;
/// A million cells to a wavelength: a pulse then takes millions of steps, and rounding swamps it.
const MOST_CELLS_IN_A_WAVELENGTH: f64 = 1e6;

/// A grid of cubic cells, what fills it, and what drives it.
#[derive(Debug, Clone, Copy)]
pub struct Model<'a> {
    /// The cells along each axis, absorbing layers included.
    pub shape: [usize; 3],
    /// A cell's side, m.
    pub cell: f64,
    /// The absorbing layers at the low and the high end of each axis. None leaves a conducting wall.
    pub layers: [[usize; 2]; 3],
    /// For each E edge, its row in `permittivity` and `conductivity`.
    pub media: &'a [u16],
    /// Each medium's relative permittivity, 1 or more.
    pub permittivity: &'a [f64],
    /// Each medium's conductivity, S/m. Infinity is a perfect conductor.
    pub conductivity: &'a [f64],
    /// The sources.
    pub currents: Currents<'a>,
}

/// Impressed currents, each with the phasor `amplitude exp(-jω delay)`.
#[derive(Debug, Clone, Copy)]
pub struct Currents<'a> {
    /// The field that each flows along: E for an electric current, H for a magnetic one.
    pub fields: &'a [usize],
    /// A for an electric current, V for a magnetic one.
    pub amplitudes: &'a [f64],
    /// Seconds, of either sign.
    pub delays: &'a [f64],
}

/// What to keep, and when to stop.
#[derive(Debug, Clone, Copy)]
pub struct Settings<'a> {
    /// The frequencies that must settle, Hz. The pulse spans them.
    pub frequencies: &'a [f64],
    /// The parts to keep, each a list of fields. Each part must settle beside its own rms.
    pub keep: &'a [&'a [usize]],
    /// The run stops once [`super::Solution::error`] is no more than this.
    pub tolerance: f64,
    /// The run gives up this long after the pulse, s.
    pub longest: f64,
}

impl Model<'_> {
    pub(super) fn cells(&self) -> usize {
        self.shape.iter().product()
    }

    pub(super) fn time_step(&self) -> f64 {
        COURANT * self.cell / SPEED_OF_LIGHT
    }

    pub(super) fn check(&self, settings: &Settings) -> Result<(), Error> {
        require(
            self.shape.iter().all(|cells| (1..=MOST_CELLS_ALONG_AN_AXIS).contains(cells)),
            &format!("the grid must have 1 to {MOST_CELLS_ALONG_AN_AXIS} cells along each axis"),
        )?;
        require_positive("the cell's size", &[self.cell])?;
        require(
            self.layers.iter().zip(self.shape).all(|(&[low, high], cells)| low.saturating_add(high) < cells),
            "the absorbing layers must leave cells between them",
        )?;
        self.check_media()?;
        self.check_currents()?;
        require(
            settings.keep.iter().all(|part| self.has_fields(part)),
            "a field to be kept is outside the grid",
        )?;
        require(!settings.frequencies.is_empty(), "at least one frequency is needed")?;
        let rule = "such that a wavelength is from 4 to a million cells";
        require_each("a frequency", settings.frequencies, rule, |frequency| {
            (4.0..=MOST_CELLS_IN_A_WAVELENGTH).contains(&(SPEED_OF_LIGHT / frequency / self.cell))
        })?;
        require_non_negative("the tolerance", &[settings.tolerance])?;
        require_non_negative("the longest time", &[settings.longest])
    }

    fn has_fields(&self, fields: &[usize]) -> bool {
        fields.iter().max().is_none_or(|&last| last < 6 * self.cells())
    }

    fn check_media(&self) -> Result<(), Error> {
        require(
            self.media.len() == 3 * self.cells(),
            "each cell needs a medium for each of its three edges",
        )?;
        let count = self.permittivity.len();
        require(self.conductivity.len() == count, "each medium needs a permittivity and a conductivity")?;
        let last = self.media.iter().fold(0, |last, &medium| medium.max(last));
        require(usize::from(last) < count, "an edge's medium is not in the table")?;
        require_each("a permittivity", self.permittivity, "finite and 1 or more", |value| {
            value >= 1.0 && value.is_finite()
        })?;
        require_each("a conductivity", self.conductivity, "0 or more", |value| value >= 0.0)
    }

    fn check_currents(&self) -> Result<(), Error> {
        let Currents { fields, amplitudes, delays } = self.currents;
        require(
            amplitudes.len() == fields.len() && delays.len() == fields.len(),
            "each current needs an amplitude and a delay",
        )?;
        require(self.has_fields(fields), "a current is outside the grid")?;
        require_each("an amplitude", amplitudes, "finite", f64::is_finite)?;
        require(amplitudes.iter().any(|&amplitude| amplitude != 0.0), "at least one current must flow")?;
        require_each("a delay", delays, "finite", f64::is_finite)
    }
}

/// The least and the greatest of `values`.
pub(super) fn span(values: &[f64]) -> [f64; 2] {
    values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &it| [low.min(it), high.max(it)])
}
