//! Quantiles of a distribution that is known point by point.

use super::{Point, Tail};

/// Newton's method on the logarithms of amplitude and tail, kept inside a shrinking bracket.
pub(super) fn quantile(tail: Tail, start: f64, point: impl Fn(f64) -> Point) -> f64 {
    if tail.upper && tail.probability == 0.0 {
        return f64::INFINITY;
    }
    // Positive when the amplitude is too large.
    let excess = |at: Point| {
        if tail.upper { (tail.probability / at.sf).ln() } else { (at.cdf / tail.probability).ln() }
    };
    if tail.probability == 0.0 || excess(point(0.0)) >= 0.0 {
        return 0.0;
    }
    let mut position = start.ln();
    let (mut low, mut high) = (position - 400.0, position + 400.0);
    let mut last_step = f64::INFINITY;
    for _ in 0..200 {
        let amplitude = position.exp();
        let at = point(amplitude);
        let miss = excess(at);
        *(if miss > 0.0 { &mut high } else { &mut low }) = position;
        let step = -miss * (if tail.upper { at.sf } else { at.cdf }) / (at.pdf * amplitude);
        if step.abs() < 1e-11 {
            return amplitude * (1.0 + step);
        }
        let converging = (low..high).contains(&(position + step)) && step.abs() < 0.5 * last_step;
        let next = if converging { position + step } else { (low + high) / 2.0 };
        last_step = (next - position).abs();
        position = next;
        if high - low < 1e-13 {
            break;
        }
    }
    position.exp()
}
