//! Where rays start: at an antenna, or in the openings that a plane wave falls on.

use std::f32::consts::TAU;

use super::random::across;
use super::triangle::Ray;
use super::{Sector, Triangle, Vector};
use crate::Error;
use crate::error::{require, require_each, require_positive};

/// How an antenna shares its power among directions. `t` is the angle from the axis.
#[derive(Debug, Clone, Copy)]
pub enum Pattern {
    /// A short dipole, with the gain `1.5 sin² t`.
    Dipole,
    /// A beam with the gain `G ((1 + cos t) / 2)^(G - 1)`. With `G = 1` it is isotropic.
    Beam(f64),
    /// A beam of stated widths.
    Sector(Sector),
}

/// A point source.
#[derive(Debug, Clone, Copy)]
pub struct Antenna {
    /// Where it is.
    pub position: Vector,
    /// Its pattern.
    pub pattern: Pattern,
    /// The axis of its pattern, of unit length.
    pub axis: Vector,
    /// The axis of a dipole that has its polarisation, or `None` if it is unpolarised.
    pub polarisation: Option<Vector>,
}

/// A triangle of an opening, through which a plane wave enters.
#[derive(Debug, Clone, Copy)]
pub struct Inlet {
    /// Where it is.
    pub triangle: Triangle,
    /// Index of its [`Surface`](super::Surface).
    pub surface: usize,
    /// The share of the power that enters here and by the inlets before. The last is 1.
    pub cumulative: f64,
}

/// A source of rays.
#[derive(Debug, Clone)]
pub enum Emitter {
    /// A source inside the cavity.
    Antenna(Antenna),
    /// An unpolarised plane wave from outside.
    PlaneWave {
        /// The way that it travels, of unit length.
        direction: Vector,
        /// Where it enters. Without any, no ray is traced.
        inlets: Vec<Inlet>,
    },
}

impl Antenna {
    /// The gain along a unit `direction`.
    pub fn gain(&self, direction: &Vector) -> f64 {
        let cosine = self.axis.dot(direction).clamp(-1.0, 1.0);
        match self.pattern {
            Pattern::Dipole => 1.5 * (1.0 - cosine * cosine),
            Pattern::Beam(1.0) => 1.0,
            Pattern::Beam(gain) => gain * ((1.0 + cosine) / 2.0).powf(gain - 1.0),
            Pattern::Sector(sector) => sector.gain(&self.axis, direction),
        }
    }

    pub(super) fn strongest_direction(&self) -> Vector {
        match self.pattern {
            Pattern::Dipole => across(&self.axis)[0],
            Pattern::Beam(_) | Pattern::Sector(_) => self.axis,
        }
    }

    /// The unit electric field along a unit `direction`, if it has a definite one.
    #[inline(always)]
    pub(super) fn field(&self, direction: &Vector) -> Option<Vector> {
        let axis = self.polarisation?;
        let field = axis - direction * axis.dot(direction);
        let square = field.norm_squared();
        (square > 1e-12 * axis.norm_squared()).then(|| field * (1.0 / square.sqrt()))
    }

    /// The direction of the ray for a point of the unit square.
    #[inline(always)]
    fn direction(&self, [rest, turn]: [f64; 2]) -> Vector {
        // Of the angle from the axis, beyond which the share `rest` of the power goes.
        let cosine = match self.pattern {
            Pattern::Sector(sector) => return sector.direction(&self.axis, [rest, turn]),
            Pattern::Dipole => {
                f64::from(2.0 * (((2.0 * rest - 1.0) as f32).asin() / 3.0).sin()).clamp(-1.0, 1.0)
            }
            Pattern::Beam(1.0) => 2.0 * rest - 1.0,
            Pattern::Beam(gain) => 2.0 * rest.powf(1.0 / gain) - 1.0,
        };
        let [first, second] = across(&self.axis);
        // Single precision is quicker, and will do for an angle.
        let (sin, cos) = (TAU * turn as f32).sin_cos();
        let [sin, cos] = [sin, cos].map(f64::from);
        let reach = ((1.0 - cosine * cosine).max(0.0) / (sin * sin + cos * cos)).sqrt();
        self.axis * cosine + (first * cos + second * sin) * reach
    }
}

impl Emitter {
    pub(super) fn check(&self, surfaces: usize) -> Result<(), Error> {
        let axis = match self {
            Self::Antenna(Antenna { pattern, axis, polarisation, .. }) => {
                if let Pattern::Beam(gain) | Pattern::Sector(Sector { gain, .. }) = pattern {
                    require_each("a beam's gain", &[*gain], "1 or more", |gain| {
                        gain >= 1.0 && gain.is_finite()
                    })?;
                }
                require_positive("the length of a dipole's axis", &[polarisation.unwrap_or(*axis).norm()])?;
                axis
            }
            Self::PlaneWave { direction, inlets } => {
                require(
                    inlets.iter().all(|inlet| inlet.surface < surfaces),
                    "an inlet's surface is missing",
                )?;
                require(
                    inlets.is_sorted_by(|a, b| a.cumulative <= b.cumulative)
                        && inlets.last().is_none_or(|last| last.cumulative == 1.0),
                    "the inlets' shares must rise to 1",
                )?;
                direction
            }
        };
        require((axis.norm() - 1.0).abs() < 1e-12, "a direction must be of unit length")
    }

    pub(super) fn is_dark(&self) -> bool {
        matches!(self, Self::PlaneWave { inlets, .. } if inlets.is_empty())
    }

    /// The ray for a point of the unit square, relative to `centre`, and its field if that is definite.
    #[inline(always)]
    pub(super) fn launch(&self, [u, v]: [f64; 2], centre: &Vector) -> (Ray, Option<Vector>) {
        match self {
            Self::Antenna(antenna) => {
                let direction = antenna.direction([u, v]);
                (Ray { origin: antenna.position - centre, direction }, antenna.field(&direction))
            }
            Self::PlaneWave { direction, inlets } => {
                let index = inlets.partition_point(|inlet| inlet.cumulative <= u).min(inlets.len() - 1);
                let before = index.checked_sub(1).map_or(0.0, |previous| inlets[previous].cumulative);
                let reach = ((u - before) / (inlets[index].cumulative - before)).sqrt().min(1.0);
                let [a, b, c] = inlets[index].triangle.relative_to(centre).0;
                (Ray { origin: a + (b - a + (c - b) * v) * reach, direction: *direction }, None)
            }
        }
    }
}
