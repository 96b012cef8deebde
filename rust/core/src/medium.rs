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

    /// The values at these `samples`, or the one value of a constant.
    pub(crate) fn picked(&self, samples: &[usize]) -> Vec<Complex64> {
        match self {
            Self::Constant(value) => vec![*value],
            Self::Sampled(values) => samples.iter().map(|&sample| values[sample]).collect(),
        }
    }

    /// Whether all values pass a test. Without an early exit, it runs on vectors.
    fn all(&self, test: impl Fn(&Complex64) -> bool) -> bool {
        match self {
            Self::Constant(value) => test(value),
            Self::Sampled(values) => values.iter().fold(true, |all, value| all & test(value)),
        }
    }

    fn check(&self, samples: usize, may_be_negative: bool) -> Result<(), Error> {
        if let Self::Sampled(values) = self {
            require(values.len() == samples, "a sampled medium needs one value per frequency")?;
        }
        let is_passive = |v: &Complex64| (v.im <= 0.0) & (v.re.abs() - v.im < f64::INFINITY);
        require(
            self.all(|v| is_passive(v) & ((v.re > 0.0) | (may_be_negative & (v.im < 0.0)))),
            "permittivity and permeability need a positive real part, unless the permittivity alone has a \
             loss, and no positive imaginary part",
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

impl<'a> Medium<'a> {
    /// A medium whose constants each have one value, or one for each frequency of the call.
    pub fn of(permittivity: &'a [Complex64], permeability: &'a [Complex64]) -> Self {
        let spectrum = |values: &'a [Complex64]| match values {
            [value] => Spectrum::Constant(*value),
            values => Spectrum::Sampled(values),
        };
        Self { permittivity: spectrum(permittivity), permeability: spectrum(permeability) }
    }

    /// A non-magnetic material with constant relative permittivity and loss tangent.
    pub fn dielectric(permittivity: f64, loss_tangent: f64) -> Self {
        Self {
            permittivity: Spectrum::Constant(Complex64::new(permittivity, -permittivity * loss_tangent)),
            permeability: Spectrum::Constant(Complex64::ONE),
        }
    }

    pub(crate) fn spectra(&self) -> [Spectrum<'a>; 2] {
        [self.permittivity, self.permeability]
    }

    pub(crate) fn check(&self, samples: usize) -> Result<(), Error> {
        self.permeability.check(samples, false)?;
        // A metal's permittivity is negative. The product of the two must stay in the lower half-plane.
        self.permittivity.check(samples, self.permeability.all(|value| value.im == 0.0))
    }

    pub(crate) fn is_constant(&self) -> bool {
        matches!((self.permittivity, self.permeability), (Spectrum::Constant(_), Spectrum::Constant(_)))
    }

    pub(crate) fn is_lossless(&self, sample: usize) -> bool {
        self.permittivity.at(sample).im == 0.0 && self.permeability.at(sample).im == 0.0
    }
}
