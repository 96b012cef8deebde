//! Numerics for the power balance of reverberant cavities.
//!
//! Everything is in SI units, with time dependence `exp(+jωt)`: loss is a negative imaginary part.
//! Equation numbers refer to A. R. Ruddle, "Simple Estimation of Average Field Strengths in
//! Resonant Environments for Assessing Human Exposure to Electromagnetic Fields".
//!
//! # Example
//!
//! The field of a 1 W source at 2 GHz in a car with 3.2 m² of glass, 1 cm thick:
//!
//! ```
//! use cavityfield_core::layers::{Backing, Element, Stack};
//! use cavityfield_core::{IMPEDANCE, Medium, Threads};
//!
//! let pane = Stack::new(
//!     vec![Medium::dielectric(6.5, 0.0)],
//!     &[Element::Layer { medium: 0, thickness: 0.01 }],
//!     Backing::Air,
//! )?;
//! let shares = pane.diffuse(&[2e9], Threads::all())?;
//! let cross_section = 3.2 / 4.0 * (shares.transmitted[0] + shares.absorbed[0]);
//! let field = (IMPEDANCE * 1.0 / cross_section).sqrt();
//! assert!((field - 29.7).abs() < 0.05); // V/m, as in the paper's Table II
//! # Ok::<(), cavityfield_core::Error>(())
//! ```
#![warn(missing_docs)]

pub mod aperture;
pub mod chi;
mod error;
mod lanes;
pub mod layers;
mod medium;
pub mod network;
mod parallel;
mod quadrature;
pub mod rays;
mod sets;
pub mod spaces;
pub mod sphere;
pub mod table;
pub mod wave;

pub use error::Error;
pub use medium::{Medium, Spectrum};
pub use num_complex::{Complex32, Complex64};
pub use parallel::Threads;

/// Speed of light in vacuum, m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// Wave impedance of free space, ohm (CODATA 2018).
pub const IMPEDANCE: f64 = 1.256_637_062_12e-6 * SPEED_OF_LIGHT;

/// Free-space wavenumber in rad/m of a frequency in Hz.
fn wavenumber(frequency: f64) -> f64 {
    frequency * (std::f64::consts::TAU / SPEED_OF_LIGHT)
}
