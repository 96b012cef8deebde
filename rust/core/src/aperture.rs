//! Openings in a conducting screen.

use std::f64::consts::PI;

use crate::error::{require, require_positive};
use crate::quadrature::{Goal, Panel};
use crate::{Error, Threads, wavenumber};

/// Transmission coefficient of rectangles at normal incidence, to 1e-9: Ruddle (2–4).
///
/// The slices have equal lengths, and are in Hz and m.
pub fn rectangle_transmission(
    frequency: &[f64],
    width: &[f64],
    height: &[f64],
    threads: Threads,
) -> Result<Vec<f64>, Error> {
    require(
        width.len() == frequency.len() && height.len() == frequency.len(),
        "there must be one size per frequency",
    )?;
    require_positive("frequency", frequency)?;
    require_positive("width", width)?;
    require_positive("height", height)?;
    let goal = Goal { relative: 1e-10, absolute: [0.0], most_panels: 1 << 18 };
    threads.map(frequency.len(), 16, |i| {
        let (a, b) = (wavenumber(frequency[i]) * width[i], wavenumber(frequency[i]) * height[i]);
        // Each half of the rectangle is swept by a radius whose end slides along one side.
        let halves =
            |slide: f64| along_radius(a.hypot(b * slide), slide) + along_radius(b.hypot(a * slide), slide);
        let panel = |low, high| {
            let panel = Panel::on(low, high, |slide| (slide, 1.0));
            [panel.integrate(&panel.nodes.map(halves))]
        };
        let [integral] = goal.refine(panel(0.0, 1.0), panel).ok_or(Error::Inaccurate {
            what: "the rectangle's transmission",
            frequency: frequency[i],
            cause: "it is too many wavelengths long",
        })?;
        Ok(2.0 / PI * a * b * integral)
    })
}

/// `∫ (1 - ρ)(1 - slide ρ) sin(z ρ) / z dρ` from 0 to 1.
fn along_radius(z: f64, slide: f64) -> f64 {
    if z > 1.0 {
        let (sin, cos) = z.sin_cos();
        return (z - sin - slide * (2.0 * (1.0 - cos) / z - sin)) / z.powi(3);
    }
    // The closed form cancels for a short radius.
    let mut term = 1.0;
    let mut sum = 0.0;
    for power in (1..20).step_by(2).map(f64::from) {
        sum += term / (power + 2.0) * (1.0 / (power + 1.0) - slide / (power + 3.0));
        term *= -z * z / ((power + 1.0) * (power + 2.0));
    }
    sum
}

/// Bethe's diffuse cross-section of a small ellipse over `k⁴`, in m⁶, from its semi-axes in m.
///
/// The polarisabilities are written with Carlson's `R_D`, which does not cancel near a circle.
pub fn small_ellipse_strength(semi_axes: [f64; 2]) -> Result<f64, Error> {
    require_positive("a semi-axis", &semi_axes)?;
    let (major, minor) = (semi_axes[0].max(semi_axes[1]), semi_axes[0].min(semi_axes[1]));
    let aspect = (minor / major).powi(2);
    let magnetic = |y, z| match ellip::elliprd(0.0, y, z) {
        Ok(integral) => Ok(PI * major.powi(3) / integral),
        Err(_) => Err(Error::Invalid("the opening is too narrow for its length".into())),
    };
    let (along, across) = (magnetic(aspect, 1.0)?, magnetic(1.0, aspect)?);
    let electric = along * across / (along + across);
    Ok(2.0 / (9.0 * PI) * (electric * electric + along * along + across * across))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_gives_bethes_cross_section() {
        let strength = small_ellipse_strength([0.5, 0.5]).unwrap();
        assert!((strength / (8.0 * 0.5f64.powi(6) / (9.0 * PI)) - 1.0).abs() < 1e-13);
    }

    #[test]
    fn a_rectangle_has_the_right_limits() {
        let values = rectangle_transmission(&[1e3, 1e12], &[1.0; 2], &[0.5; 2], Threads::all()).unwrap();
        assert!((values[0] / (wavenumber(1e3).powi(2) * 0.5 / (2.0 * PI)) - 1.0).abs() < 1e-9);
        assert!((values[1] - 1.0).abs() < 1e-5);
    }
}
