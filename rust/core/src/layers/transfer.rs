//! The vector kernel: tangential fields carried from the back of a stack to its front.
//!
//! With `q = sqrt(εμ - sin²θ)` and `δ = k d q`, a slab maps the primary field `p` and the
//! secondary field `s` to `cos δ (p + j tan δ s / Y, s + j tan δ Y p)`. For TE, `(p, s)` is `(E, H)`
//! and `Y = q / μ`; for TM it is `(H, E)` and `Y = q / ε`. The factor `cos δ`, which overflows in
//! an opaque slab, is left out of the fields, and `1 / |cos δ|²` goes into the flux at the back.

use std::f64::consts::{FRAC_1_PI, LOG2_E};

use fearless_simd::prelude::*;

use super::{Backing, Stack, Step};
use crate::lanes::{Complex, Halvings, Lanes, load, splat, store, tangent_pair};
use crate::quadrature::{NODES, Samples};
use crate::{Complex64, Spectrum};

const TE: usize = 0;
const TM: usize = 1;
/// The fields cannot overflow in this many steps.
const STEPS_BETWEEN_RESCALING: usize = 3;

/// Which frequency each of the `NODES` lanes is at.
pub(super) trait Frequencies {
    fn wavenumber<S: Simd>(&self, simd: S, at: usize) -> Lanes<S>;
    /// A material constant and its reciprocal.
    fn constant<S: Simd>(&self, simd: S, spectrum: &Spectrum, at: usize) -> (Complex<S>, Complex<S>);
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct ComplexSamples {
    re: Samples,
    im: Samples,
}

impl ComplexSamples {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, at: usize) -> Complex<S> {
        Complex { re: load(simd, &self.re, at), im: load(simd, &self.im, at) }
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, at: usize, value: Complex<S>) {
        store::<S>(value.re, &mut self.re, at);
        store::<S>(value.im, &mut self.im, at);
    }

    fn first(&self) -> Complex64 {
        Complex64::new(self.re[0], self.im[0])
    }
}

/// A medium at the lanes' angles: `q`, and `Y` and `1 / Y` for each polarisation.
#[derive(Clone, Default)]
struct Refraction {
    normal_index: ComplexSamples,
    admittance: [ComplexSamples; 2],
    impedance: [ComplexSamples; 2],
}

/// A slab's `j tan δ` and `1 / |cos δ|²`, which both polarisations share.
#[derive(Clone, Default)]
struct Phase {
    tangent: ComplexSamples,
    passing: Samples,
}

#[derive(Clone, Default)]
struct Wave {
    primary: ComplexSamples,
    secondary: ComplexSamples,
    back_flux: Samples,
}

/// Shares of one polarisation's incident power.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct Flux {
    /// `1 - R`.
    pub entering: Samples,
    /// What reaches the backing. At a conductor it is the field there, which shows resonances.
    pub through: Samples,
}

/// Working memory for one stack.
pub(super) struct Transfer<'a> {
    stack: &'a Stack<'a>,
    refractions: Vec<Refraction>,
    phases: Vec<Phase>,
    waves: [Wave; 2],
    /// TE, then TM.
    pub flux: [Flux; 2],
}

impl<'a> Transfer<'a> {
    pub fn new(stack: &'a Stack<'a>) -> Self {
        Self {
            stack,
            refractions: vec![Refraction::default(); stack.media.len()],
            phases: vec![Phase::default(); stack.slabs.len()],
            waves: Default::default(),
            flux: Default::default(),
        }
    }

    /// Fills `flux`. Constant media are kept from the last call if it was at the `same_angles`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        frequencies: &impl Frequencies,
        cosines: &Samples,
        same_angles: bool,
    ) {
        let stack = self.stack;
        for (medium, refraction) in stack.media.iter().zip(&mut self.refractions) {
            if !(same_angles && medium.is_constant()) {
                for at in starts::<S>() {
                    let permittivity = frequencies.constant(simd, &medium.permittivity, at);
                    let permeability = frequencies.constant(simd, &medium.permeability, at);
                    refraction.set(simd, at, permittivity, permeability, load(simd, cosines, at));
                }
            }
        }
        for (&(medium, thickness), phase) in stack.slabs.iter().zip(&mut self.phases) {
            for at in starts::<S>() {
                let normal_index = self.refractions[medium].normal_index.get(simd, at);
                phase.set(simd, at, frequencies.wavenumber(simd, at) * thickness, normal_index);
            }
        }
        self.carry::<S, TE>(simd, cosines);
        self.carry::<S, TM>(simd, cosines);
    }

    /// Whether the first two lanes, at `cosines` near zero, are well inside the range of angles
    /// where the stack is a mirror, from the front and from the back.
    ///
    /// The front turns into a mirror below the cosine `|s / p|`. Where the back has too, the flux
    /// through it goes as a power of the cosine.
    #[inline(always)]
    pub fn resolves_grazing(&self, cosines: &Samples) -> bool {
        const MARGIN: f64 = 25.0;
        const DEVIATION: f64 = 0.045;
        let ratio = cosines[1] / cosines[0];
        let growth = if matches!(self.stack.backing, Backing::HalfSpace(_)) { ratio } else { ratio * ratio };
        self.waves.iter().zip(&self.flux).all(|(wave, Flux { through, .. })| {
            wave.secondary.first().norm_sqr()
                >= (MARGIN * cosines[0]).powi(2) * wave.primary.first().norm_sqr()
                && (through[1] - growth * through[0]).abs() <= DEVIATION * through[1] + 1e-300
        })
    }

    /// How far the phase across the stack turns between the first lane and the last, in radians.
    pub fn phase_swing(&self, wavenumber: f64) -> f64 {
        let swing = |step: &Step| match *step {
            Step::Slab(slab) => {
                let (medium, thickness) = self.stack.slabs[slab];
                let index = &self.refractions[medium].normal_index.re;
                thickness * (index[NODES - 1] - index[0])
            }
            Step::Sheet(_) => 0.0,
        };
        wavenumber * self.stack.steps.iter().map(swing).sum::<f64>()
    }

    #[inline(always)]
    fn carry<S: Simd, const POLARISATION: usize>(&mut self, simd: S, cosines: &Samples) {
        let wave = &mut self.waves[POLARISATION];
        let (zero, one) = (Complex::splat(simd, Complex64::ZERO), Complex::splat(simd, Complex64::ONE));
        for at in starts::<S>() {
            let cosine = load(simd, cosines, at);
            let (primary, secondary, back_flux) = match self.stack.backing {
                Backing::Air => (one, Complex { re: cosine, im: zero.im }, cosine),
                Backing::HalfSpace(medium) => {
                    let admittance = self.refractions[medium].admittance[POLARISATION].get(simd, at);
                    (one, admittance, admittance.re)
                }
                Backing::Conductor if POLARISATION == TE => (zero, one, cosine),
                Backing::Conductor => (one, zero, cosine),
            };
            wave.set(at, primary, secondary, back_flux);
        }
        for (done, step) in self.stack.steps.iter().enumerate() {
            if done > 0 && done % STEPS_BETWEEN_RESCALING == 0 {
                wave.rescale(simd);
            }
            match *step {
                Step::Slab(slab) => {
                    let refraction = &self.refractions[self.stack.slabs[slab].0];
                    wave.cross_slab::<S, POLARISATION>(simd, refraction, &self.phases[slab]);
                }
                Step::Sheet(admittance) => wave.cross_sheet::<S, POLARISATION>(simd, admittance),
            }
        }
        let flux = &mut self.flux[POLARISATION];
        for at in starts::<S>() {
            let cosine = load(simd, cosines, at);
            let (primary, secondary, back_flux) = wave.get(simd, at);
            let incident = secondary.plus_scaled(cosine, primary);
            let per_incident = cosine * 4.0 / incident.dot(incident);
            store::<S>(primary.dot(secondary) * per_incident, &mut flux.entering, at);
            store::<S>(back_flux * per_incident, &mut flux.through, at);
        }
    }
}

#[inline(always)]
fn starts<S: Simd>() -> impl Iterator<Item = usize> {
    (0..NODES / Lanes::<S>::LEN).map(|vector| vector * Lanes::<S>::LEN)
}

impl Refraction {
    #[inline(always)]
    fn set<S: Simd>(
        &mut self,
        simd: S,
        at: usize,
        permittivity: (Complex<S>, Complex<S>),
        permeability: (Complex<S>, Complex<S>),
        cosine: Lanes<S>,
    ) {
        let product = permittivity.0.times(permeability.0);
        // Adding cos² to εμ - 1 keeps an air gap exact at grazing incidence.
        let square = Complex::<S> { re: cosine.mul_add(cosine, product.re - 1.0), im: product.im };
        let (root, reciprocal) = square.decaying_root(simd);
        self.normal_index.set(at, root);
        self.admittance[TE].set(at, root.times(permeability.1));
        self.admittance[TM].set(at, root.times(permittivity.1));
        self.impedance[TE].set(at, reciprocal.times(permeability.0));
        self.impedance[TM].set(at, reciprocal.times(permittivity.0));
    }
}

impl Phase {
    /// With `δ = a - jb`, `tan δ = (sin a cosh b - j cos a sinh b) / (cos a cosh b + j sin a sinh b)`,
    /// in which either pair of functions may carry any common factor.
    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, at: usize, depth: Lanes<S>, normal_index: Complex<S>) {
        let (sin, cos) = tangent_pair(simd, depth * FRAC_1_PI * normal_index.re);
        // A lossless quarter-wave slab could round to a cosine of exactly zero.
        let cos = cos + 1e-25;
        let Halvings { scale, even, odd } = Halvings::new(simd, depth * (-2.0 * LOG2_E) * normal_index.im);
        let (sum, difference) = (scale + 1.0, splat(simd, 1.0) - scale);
        let sinh = even.mul_add(difference, odd * sum);
        let cosh = even.mul_add(sum, odd * difference);
        let hyperbolic_norm = even.mul_sub(even, odd * odd) * (scale * 4.0);
        let circular_norm = sin.mul_add(sin, cos * cos);
        let cos_delta = Complex::<S> { re: cos * cosh, im: sin * sinh };
        let inverse = splat(simd, 1.0) / cos_delta.dot(cos_delta);
        let (circular, hyperbolic) = (circular_norm * inverse, hyperbolic_norm * inverse);
        self.tangent.set(at, Complex::<S> { re: sinh * cosh * circular, im: sin * cos * hyperbolic });
        store::<S>(circular_norm * hyperbolic, &mut self.passing, at);
    }
}

impl Wave {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, at: usize) -> (Complex<S>, Complex<S>, Lanes<S>) {
        (self.primary.get(simd, at), self.secondary.get(simd, at), load(simd, &self.back_flux, at))
    }

    #[inline(always)]
    fn set<S: Simd>(&mut self, at: usize, primary: Complex<S>, secondary: Complex<S>, back_flux: Lanes<S>) {
        self.primary.set(at, primary);
        self.secondary.set(at, secondary);
        store::<S>(back_flux, &mut self.back_flux, at);
    }

    #[inline(always)]
    fn cross_slab<S: Simd, const POLARISATION: usize>(
        &mut self,
        simd: S,
        refraction: &Refraction,
        phase: &Phase,
    ) {
        for at in starts::<S>() {
            let (primary, secondary, back_flux) = self.get(simd, at);
            let tangent = phase.tangent.get(simd, at);
            let series = tangent.times(refraction.impedance[POLARISATION].get(simd, at));
            let shunt = tangent.times(refraction.admittance[POLARISATION].get(simd, at));
            self.set(
                at,
                primary.plus_product(series, secondary),
                secondary.plus_product(shunt, primary),
                back_flux * load(simd, &phase.passing, at),
            );
        }
    }

    #[inline(always)]
    fn cross_sheet<S: Simd, const POLARISATION: usize>(&mut self, simd: S, admittance: f64) {
        let (electric, magnetic) = match POLARISATION {
            TE => (&self.primary, &mut self.secondary),
            _ => (&self.secondary, &mut self.primary),
        };
        for at in starts::<S>() {
            magnetic
                .set(at, magnetic.get(simd, at).plus_scaled(splat(simd, admittance), electric.get(simd, at)));
        }
    }

    #[inline(always)]
    fn rescale<S: Simd>(&mut self, simd: S) {
        for at in starts::<S>() {
            let (primary, secondary, back_flux) = self.get(simd, at);
            let size = (primary.re.abs() + primary.im.abs()) + (secondary.re.abs() + secondary.im.abs());
            let factor = splat(simd, 1.0) / size;
            self.set(at, primary.scaled(factor), secondary.scaled(factor), back_flux * factor * factor);
        }
    }
}
