"""What the inputs' tolerances do to the quotients."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from .._base.arrays import Floats
from .checks.trial import Trial
from .draws import SAMPLES, Draws

# A source set to its own largest power must pass, however that was rounded.
LIMIT = 1 + 1e-12
_BINS = 32


def quantile(trial: Trial, confidence: float) -> float:
    """The quotient that the share `confidence` of the samples stays within."""
    return float(np.quantile(trial.sums.max(axis=0), confidence))


def highest_quotients(trials: Sequence[Trial]) -> Floats:
    """The highest quotient of all limits, for each sample."""
    return reduce(np.maximum, (trial.sums.max(axis=0) for trial in trials), np.zeros(SAMPLES))


def shares_of_spread(draws: Draws, quotients: Floats) -> dict[str, float]:
    """Each input's share of the variance of the quotients in dB, the largest first.

    It is the variance of the mean at given values of that input, and the shares are scaled to add to 1.
    """
    levels = np.log(np.maximum(quotients, 1e-300))
    variances = {}
    for drawn in draws.inputs.values():
        bins = (drawn.shares[drawn.picks] * _BINS).astype(int)
        means = np.bincount(bins, levels) / np.bincount(bins)
        # That much is noise, from all the other inputs.
        noise = (levels - means[bins]).var() * _BINS / SAMPLES
        variances[drawn.name] = max(float(means.var() - noise), 0.0) if np.ptp(levels) > 1e-9 else 0.0
    total = sum(variances.values()) or 1.0
    return {name: variance / total for name, variance in sorted(variances.items(), key=lambda item: -item[1])}
