//! The electrical constants of a material, fixed or sampled by frequency.

use num_complex::Complex64;

use crate::Error;
use crate::error::require;

/// A complex relative constant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spectrum<'a> {
    /// The same at every frequency.
    Constant(Complex64),
    /// One value for each frequency of the call.
    Sampled(&'a [Complex64]),
}

impl Spectrum<'_> {
    #[inline(always)]
    pub(crate) fn at(&self, sample: usize) -> Complex64 {
        match self {
            Self::Constant(value) => *value,
            Self::Sampled(values) => values[sample],
        }
    }

    fn check(&self, samples: usize) -> Result<(), Error> {
        let values = match self {
            Self::Constant(value) => std::slice::from_ref(value),
            Self::Sampled(values) => {
                require(values.len() == samples, "a sampled medium needs one value per frequency")?;
                values
            }
        };
        require(
            values.iter().all(|v| v.re > 0.0 && v.im <= 0.0 && v.is_finite()),
            "permittivity and permeability need a positive real part and no positive imaginary part",
        )
    }
}

/// A passive, isotropic material.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Medium<'a> {
    /// Relative permittivity, conductivity included.
    pub permittivity: Spectrum<'a>,
    /// Relative permeability.
    pub permeability: Spectrum<'a>,
}

impl Medium<'_> {
    /// A non-magnetic material with constant relative permittivity and loss tangent.
    pub fn dielectric(permittivity: f64, loss_tangent: f64) -> Self {
        Self {
            permittivity: Spectrum::Constant(Complex64::new(permittivity, -permittivity * loss_tangent)),
            permeability: Spectrum::Constant(Complex64::ONE),
        }
    }

    pub(crate) fn check(&self, samples: usize) -> Result<(), Error> {
        self.permittivity.check(samples)?;
        self.permeability.check(samples)
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!((self.permittivity, self.permeability), (Spectrum::Constant(_), Spectrum::Constant(_)))
    }

    pub(crate) fn is_lossless(&self, sample: usize) -> bool {
        self.permittivity.at(sample).im == 0.0 && self.permeability.at(sample).im == 0.0
    }
}
