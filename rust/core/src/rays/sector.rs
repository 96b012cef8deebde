//! A beam with a horizontal and a vertical beamwidth, as an antenna's data sheet gives them.

use std::f64::consts::PI;

use super::Vector;

/// Where `sech²` falls to one half.
const HALF_POWER: f64 = 0.881_373_587_019_543;
/// A rate at which `sech²` is flat.
const FLAT: f64 = 1e-6;

/// A main lobe of `sech²(a azimuth) sech²(b sin(elevation))`, on an even floor that takes the rest of the
/// power. Its directivity is that of the usual `32,400 / (horizontal × vertical)`, in degrees.
#[derive(Debug, Clone, Copy)]
pub struct Sector {
    pub(super) gain: f64,
    up: Vector,
    rates: [f64; 2],
    floor: f64,
}

impl Sector {
    /// `up` is of unit length and across the antenna's axis. The half-power `widths` are in radians, the
    /// horizontal one first. A full turn is the same all round.
    pub fn new(gain: f64, up: Vector, [horizontal, vertical]: [f64; 2]) -> Self {
        let around = if horizontal < 2.0 * PI { 2.0 * HALF_POWER / horizontal } else { FLAT };
        let rates = [around, HALF_POWER / (vertical.min(PI) / 2.0).sin()];
        let mean = (rates[0] * PI).tanh() * rates[1].tanh() / (PI * rates[0] * rates[1]);
        Self { gain, up, rates, floor: ((1.0 - gain * mean) / (1.0 - mean)).clamp(0.0, 1.0) }
    }

    pub(super) fn gain(&self, axis: &Vector, direction: &Vector) -> f64 {
        let azimuth = direction.dot(&self.up.cross(axis)).atan2(direction.dot(axis));
        let lobe =
            ((self.rates[0] * azimuth).cosh() * (self.rates[1] * direction.dot(&self.up)).cosh()).powi(-2);
        self.floor + (self.gain - self.floor) * lobe
    }

    /// The direction of the ray for a point of the unit square.
    pub(super) fn direction(&self, axis: &Vector, [u, v]: [f64; 2]) -> Vector {
        let (rates, u) = match u < self.floor {
            true => ([FLAT; 2], u / self.floor),
            false => (self.rates, (u - self.floor) / (1.0 - self.floor)),
        };
        let quantile = |share: f64, rate: f64, end: f64| {
            (((2.0 * share - 1.0) * (rate * end).tanh()).atanh() / rate).clamp(-end, end)
        };
        let ((sin, cos), height) = (quantile(v, rates[0], PI).sin_cos(), quantile(u, rates[1], 1.0));
        (axis * cos + self.up.cross(axis) * sin) * (1.0 - height * height).sqrt() + self.up * height
    }
}
