//! Non-central chi with six degrees of freedom.
//!
//! With energies `y = 3x²` and `λ = 3 direct²`, the lower tail is the chance that a Poisson count
//! of mean `y` exceeds one of mean `λ` by 3 or more. The terms of that difference are Bessel
//! functions, whose ratios come from one downward recursion on positive numbers.

use super::Point;
use crate::quadrature::Panel;

pub(super) fn point(direct: f64, amplitude: f64) -> Point {
    let x = amplitude.max(0.0);
    let envelope = (-3.0 * (x - direct).powi(2)).exp();
    if envelope == 0.0 {
        let cdf = f64::from(x > direct);
        return Point { pdf: 0.0, cdf, sf: 1.0 - cdf };
    }
    let (y, lambda) = (3.0 * x * x, 3.0 * direct * direct);
    let half_argument = 3.0 * x * direct;
    let lower = y < lambda + 3.0;
    // Sums over the orders from k up, each relative to the term of order k - 1.
    let (mut bessel, mut excess, mut deficit) = (0.0, 0.0, 0.0);
    let mut ratio = 0.0;
    let mut first_ratios = [0.0; 2];
    for k in (1..=40 + (13.0 * half_argument.sqrt()) as usize).rev() {
        ratio = 1.0 / (k as f64 + y * lambda * ratio);
        bessel = half_argument * ratio * (1.0 + bessel);
        deficit = lambda * ratio * (1.0 + deficit);
        if k >= 3 {
            excess = y * ratio * (1.0 + excess);
        } else {
            first_ratios[k - 1] = y * ratio;
        }
    }
    let tie = envelope / (1.0 + 2.0 * bessel);
    let ahead_by_one = tie * first_ratios[0];
    let ahead_by_two = ahead_by_one * first_ratios[1];
    let pdf = 6.0 * x * ahead_by_two;
    if lower {
        let cdf = ahead_by_two * excess;
        Point { pdf, cdf, sf: 1.0 - cdf }
    } else {
        let sf = tie * (1.0 + deficit) + ahead_by_one + ahead_by_two;
        Point { pdf, cdf: 1.0 - sf, sf }
    }
}

/// The mean of `function`, which grows no faster than the 40th power.
pub(super) fn expectation(direct: f64, function: impl Fn(f64) -> f64) -> f64 {
    const PIECES: u32 = 6;
    let (low, high) = ((direct - 4.0).max(0.0), direct + 6.0);
    let edge = |piece: u32| low + (high - low) * f64::from(piece) / f64::from(PIECES);
    let piece = |index| {
        let panel = Panel::on(edge(index), edge(index + 1), |x| (x, 1.0));
        panel.integrate(&panel.nodes.map(|x| function(x) * point(direct, x).pdf)).value
    };
    (0..PIECES).map(piece).sum()
}
