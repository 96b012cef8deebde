//! Absorption by plain and layered spheres, from the Mie series.
//!
//! Each mode's absorption comes from the power that flows in through the surface. The usual
//! `Q_ext - Q_sca` cancels for a sphere with little loss, and can even turn negative.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::error::{require, require_positive};
use crate::{Error, Medium, Threads, wavenumber};

/// Bounds on time and memory for one frequency.
const MOST_ORDERS: f64 = 1e6;
const MOST_RECURSION_STEPS: f64 = 3e7;

/// One layer of a sphere.
#[derive(Debug, Clone, Copy)]
pub struct Shell<'a> {
    /// Its material.
    pub medium: Medium<'a>,
    /// Its outer radius, m.
    pub radius: f64,
}

/// Absorption cross-section in m² at each `frequency` (Hz), for `shells` from the centre out.
pub fn absorption_cross_section(
    shells: &[Shell],
    frequency: &[f64],
    threads: Threads,
) -> Result<Vec<f64>, Error> {
    require_positive("frequency", frequency)?;
    require(!shells.is_empty(), "a sphere needs at least one layer")?;
    require(shells.windows(2).all(|pair| pair[0].radius < pair[1].radius), "the radii must grow outwards")?;
    for shell in shells {
        require_positive("radius", &[shell.radius])?;
        shell.medium.check(frequency.len())?;
    }
    threads.map(frequency.len(), 16, |sample| {
        absorption(shells, sample, wavenumber(frequency[sample])).filter(|area| area.is_finite()).ok_or(
            Error::Inaccurate {
                what: "the sphere's absorption",
                frequency: frequency[sample],
                cause: "it is too many wavelengths across",
            },
        )
    })
}

/// Logarithmic derivatives of the Riccati–Bessel functions at one argument, by order.
struct Derivatives {
    /// Of `ψ`, which is regular at the centre.
    regular: Vec<Complex64>,
    /// Of `ξ`, the outgoing wave.
    outgoing: Vec<Complex64>,
    /// `ξ(n) / ξ(n - 1)`.
    growth: Vec<Complex64>,
}

impl Derivatives {
    fn new(z: Complex64, orders: usize) -> Option<Self> {
        let inverse = z.inv();
        // The downward recursion forgets its start past the turning point or, sooner, through loss.
        let (size, highest) = (z.norm(), orders as f64);
        let turning = size + 8.0 * size.cbrt();
        let damped = (highest * highest + 45.0 * size * size / z.im.abs()).sqrt();
        let start = turning.min(damped).max(highest) + 20.0;
        if start > MOST_RECURSION_STEPS {
            return None;
        }
        let mut regular = vec![Complex64::ZERO; orders + 1];
        let mut derivative = Complex64::ZERO;
        for order in (1..=start as usize).rev() {
            let step = inverse * order as f64;
            // Exactly on a zero of ψ the derivative is infinite; next to it all is well.
            derivative = step - (derivative + step + 1e-100).inv();
            if let Some(slot) = regular.get_mut(order - 1) {
                *slot = derivative;
            }
        }
        let mut outgoing = vec![-Complex64::I; orders + 1];
        let mut growth = vec![Complex64::ONE; orders + 1];
        for order in 1..=orders {
            let step = inverse * order as f64;
            growth[order] = step - outgoing[order - 1];
            outgoing[order] = growth[order].inv() - step;
        }
        Some(Self { regular, outgoing, growth })
    }
}

fn absorption(shells: &[Shell], sample: usize, wavenumber: f64) -> Option<f64> {
    let size = wavenumber * shells[shells.len() - 1].radius;
    let orders = size + 8.0 * size.cbrt() + 8.0;
    if orders > MOST_ORDERS {
        return None;
    }
    let orders = orders as usize;
    // The ratio of the tangential fields, which is continuous, for the TE and TM mode of each order.
    let mut ratios = vec![[Complex64::ZERO; 2]; orders + 1];
    for (layer, shell) in shells.iter().enumerate() {
        let constants = [shell.medium.permeability.at(sample), shell.medium.permittivity.at(sample)];
        let index = constants[0].sqrt() * constants[1].sqrt();
        let scales = constants.map(|constant| index / constant);
        let outer = Derivatives::new(index * wavenumber * shell.radius, orders)?;
        if layer == 0 {
            for (ratio, derivative) in ratios.iter_mut().zip(&outer.regular) {
                *ratio = scales.map(|scale| scale * derivative);
            }
            continue;
        }
        let inner_radius = shells[layer - 1].radius;
        let inner = Derivatives::new(index * wavenumber * inner_radius, orders)?;
        let lossless = shell.medium.is_lossless(sample);
        // ξ at the outer radius over ξ at the inner one.
        let mut decay = (-Complex64::I * index * wavenumber * (shell.radius - inner_radius)).exp();
        for (n, ratios) in ratios.iter_mut().enumerate().skip(1) {
            decay *= outer.growth[n] / inner.growth[n];
            let inner_wronskian = inner.outgoing[n] - inner.regular[n];
            let wronskians = inner_wronskian / (outer.outgoing[n] - outer.regular[n]);
            for (ratio, scale) in ratios.iter_mut().zip(scales) {
                let derivative = *ratio / scale;
                let regular = (inner.outgoing[n] - derivative) * wronskians;
                let outgoing = (derivative - inner.regular[n]) * decay * decay;
                let inflow = ratio.im;
                *ratio = scale * (regular * outer.regular[n] + outgoing * outer.outgoing[n])
                    / (regular + outgoing);
                if lossless {
                    // Conservation gives the inflow without the rounding of the larger real part.
                    ratio.im = inflow * (decay * inner_wronskian / (regular + outgoing)).norm_sqr();
                }
            }
        }
    }
    let air = Derivatives::new(size.into(), orders)?;
    let mut reach = 1.0; // 1 / |ξ|²
    let mut sum = 0.0;
    for (n, ratios) in ratios.iter().enumerate().skip(1) {
        reach /= air.growth[n].norm_sqr();
        for ratio in ratios {
            sum += (2 * n + 1) as f64 * reach * ratio.im.max(0.0) / (ratio - air.outgoing[n]).norm_sqr();
        }
    }
    Some(TAU / (wavenumber * wavenumber) * sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cross_section(shells: &[(Medium, f64)], frequency: f64) -> f64 {
        let shells: Vec<_> = shells.iter().map(|&(medium, radius)| Shell { medium, radius }).collect();
        absorption_cross_section(&shells, &[frequency], Threads::all()).unwrap()[0]
    }

    #[test]
    fn a_tiny_sphere_absorbs_as_rayleigh_says() {
        let (medium, radius) = (Medium::dielectric(4.0, 1e-9), 1e-7);
        let permittivity = medium.permittivity.at(0);
        let polarisability = (permittivity - 1.0) / (permittivity + 2.0);
        let expected = -2.0 * TAU * wavenumber(1e9) * f64::powi(radius, 3) * polarisability.im;
        assert!((cross_section(&[(medium, radius)], 1e9) / expected - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_shell_of_air_changes_nothing_even_on_a_zero_of_psi() {
        let core = (Medium::dielectric(40.0, 0.3), 0.5);
        for outer in [0.7, 1.0, 30.0] {
            let wrapped =
                cross_section(&[core, (Medium::dielectric(1.0, 0.0), outer)], crate::SPEED_OF_LIGHT);
            assert!((wrapped / cross_section(&[core], crate::SPEED_OF_LIGHT) - 1.0).abs() < 1e-11);
        }
    }

    #[test]
    fn a_lossless_sphere_absorbs_nothing() {
        assert_eq!(
            cross_section(&[(Medium::dielectric(9.0, 0.0), 0.1), (Medium::dielectric(2.0, 0.0), 0.3)], 1e10),
            0.0
        );
    }
}
