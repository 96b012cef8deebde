//! Gauss–Legendre panels that estimate their own error, and adaptive bisection.

use std::array;
use std::num::NonZeroUsize;
use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, prelude::*};
use gauss_quad::GaussLegendre;

use crate::lanes::{Lanes, load, splat};

/// Nodes in a panel: a whole number of vectors of every width.
pub(crate) const NODES: usize = 24;
pub(crate) type Samples = [f64; NODES];

/// An integral and a bound on its error.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// Nodes and weights on one interval.
///
/// The null rules give three of the highest Legendre coefficients that the nodes resolve. Their size
/// is the error of a rule of half this one's degree, so it overstates that of a smooth integrand.
/// The top two alone can vanish together when a pole is near an end of the interval.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Panel {
    pub nodes: Samples,
    pub weights: Samples,
    pub null_rules: [Samples; 3],
}

impl Panel {
    /// The rule on the interval from 0 to 1, in ascending order.
    fn unit() -> Self {
        let rule = GaussLegendre::new(const { NonZeroUsize::new(NODES).unwrap() });
        let mut pairs = rule.into_node_weight_pairs();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let null_rule = |degree: usize, weight: f64| {
            let norm = weight * ((2 * degree + 1) as f64).sqrt();
            array::from_fn(|i| pairs[i].1 / 2.0 * norm * legendre(degree, pairs[i].0))
        };
        Self {
            nodes: array::from_fn(|i| (pairs[i].0 + 1.0) / 2.0),
            weights: array::from_fn(|i| pairs[i].1 / 2.0),
            null_rules: [null_rule(NODES - 5, 0.1), null_rule(NODES - 2, 1.0), null_rule(NODES - 1, 1.0)],
        }
    }

    /// The rule on `low..high`, under a substitution that gives `(node, derivative)`.
    pub fn on(low: f64, high: f64, substitute: impl Fn(f64) -> (f64, f64)) -> Self {
        static UNIT: LazyLock<Panel> = LazyLock::new(Panel::unit);
        let mut panel = UNIT.clone();
        for i in 0..NODES {
            let (node, derivative) = substitute(low + (high - low) * panel.nodes[i]);
            let stretch = derivative * (high - low);
            panel.nodes[i] = node;
            panel.weights[i] *= stretch;
            panel.null_rules.iter_mut().for_each(|rule| rule[i] *= stretch);
        }
        panel
    }

    /// The integral of a function sampled at the nodes.
    pub fn integrate(&self, samples: &Samples) -> Estimate {
        dispatch!(Level::new(), simd => self.integrate_sum(simd, [samples]))
    }

    /// The integral of the sum of several.
    #[inline(always)]
    pub fn integrate_sum<S: Simd, const N: usize>(&self, simd: S, terms: [&Samples; N]) -> Estimate {
        let [a, b, c] = &self.null_rules;
        let mut sums = [splat(simd, 0.0); 4];
        for at in starts::<S>() {
            let mut value = load(simd, terms[0], at);
            for term in &terms[1..] {
                value += load(simd, *term, at);
            }
            for (sum, rule) in sums.iter_mut().zip([&self.weights, a, b, c]) {
                *sum = value.mul_add(load(simd, rule, at), *sum);
            }
        }
        let [value, a, b, c] = sums;
        Estimate {
            value: value.reduce_sum(),
            error: a.reduce_sum().abs() + b.reduce_sum().abs() + c.reduce_sum().abs(),
        }
    }
}

/// Where each vector starts among the nodes.
#[inline(always)]
pub(crate) fn starts<S: Simd>() -> impl Iterator<Item = usize> {
    (0..NODES / Lanes::<S>::LEN).map(|vector| vector * Lanes::<S>::LEN)
}

fn legendre(degree: usize, x: f64) -> f64 {
    let step = |(last, current): (f64, f64), n: usize| {
        let n = n as f64;
        (current, ((2.0 * n + 1.0) * x * current - n * last) / (n + 1.0))
    };
    (0..degree).fold((0.0, 1.0), step).1
}

/// When `N` integrals that share their panels are good enough.
pub(crate) struct Goal<const N: usize> {
    pub relative: f64,
    /// The rounding noise of each integrand, which no refinement removes.
    pub absolute: [f64; N],
    pub most_panels: usize,
}

impl<const N: usize> Goal<N> {
    /// Bisects the interval from 0 to 1 until the goal is met. `whole` is `panel(0.0, 1.0)`.
    pub fn refine(
        &self,
        whole: [Estimate; N],
        mut panel: impl FnMut(f64, f64) -> [Estimate; N],
    ) -> Option<[f64; N]> {
        let mut panels = vec![(0.0, 1.0, whole)];
        loop {
            let values: [f64; N] = array::from_fn(|i| panels.iter().map(|p| p.2[i].value).sum());
            let errors: [f64; N] = array::from_fn(|i| panels.iter().map(|p| p.2[i].error).sum());
            let allowed: [f64; N] = array::from_fn(|i| self.relative * values[i].abs() + self.absolute[i]);
            if (0..N).all(|i| errors[i] <= allowed[i]) {
                return Some(values);
            }
            let count = panels.len();
            for index in 0..count {
                let (low, high, estimates) = panels[index];
                if (0..N).any(|i| errors[i] > allowed[i] && estimates[i].error * count as f64 >= allowed[i]) {
                    let middle = (low + high) / 2.0;
                    panels[index] = (low, middle, panel(low, middle));
                    panels.push((middle, high, panel(middle, high)));
                }
            }
            // Nothing is split when an integrand is NaN.
            if panels.len() == count || panels.len() > self.most_panels {
                return None;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integrate(function: impl Fn(f64) -> f64) -> Option<f64> {
        let panel = |low, high| {
            let panel = Panel::on(low, high, |x| (x, 1.0));
            [panel.integrate(&panel.nodes.map(&function))]
        };
        let goal = Goal { relative: 1e-10, absolute: [0.0], most_panels: 1000 };
        goal.refine(panel(0.0, 1.0), panel).map(|[value]| value)
    }

    #[test]
    fn finds_a_narrow_peak() {
        let width: f64 = 1e-5;
        let exact = ((0.7 / width).atan() + (0.3 / width).atan()) / width;
        let value = integrate(|x| 1.0 / ((x - 0.3).powi(2) + width * width)).unwrap();
        assert!((value / exact - 1.0).abs() < 1e-10);
    }

    #[test]
    fn gives_up_rather_than_guess() {
        assert_eq!(integrate(|x| 2.0 + (1e9 * x).sin()), None);
        assert_eq!(integrate(|_| f64::NAN), None);
    }
}
