"""How much stronger one source may be while the others stay on. Every quotient is linear in each power."""

import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from .._base.arrays import Floats

# Each source's part of some sums that must all be at most 1, by its name. The parts broadcast to one shape.
Parts: TypeAlias = Mapping[str, Floats]
# The factor on each source's power, by its name.
Headroom: TypeAlias = Mapping[str, float]


def headroom_within(parts: Parts, names: Iterable[str]) -> Headroom:
    """The factors that keep every sum within 1. A source has none where the others exceed it alone."""
    total = np.atleast_1d(sum(parts.values()))
    return {name: float(_factors(parts.get(name, 0 * total), total).min()) for name in names}


def headroom_of_own_sums(parts: Parts) -> Headroom:
    """The same for only the sums that a source adds to."""
    total = np.atleast_1d(sum(parts.values()))
    return {
        name: float(_factors(part, total).min(where=part > 0, initial=math.inf))
        for name, part in parts.items()
    }


def headroom_of_samples(parts: Parts, confidence: float) -> Headroom:
    """The same for a share of the samples, which are the columns."""
    total = np.atleast_2d(sum(parts.values()))
    rank = math.floor((1 - confidence) * (total.shape[1] - 1))
    return {
        name: float(np.partition(_factors(part, total).min(axis=0), rank)[rank])
        for name, part in parts.items()
    }


def least(headrooms: Iterable[Headroom], names: Iterable[str]) -> Headroom:
    """What keeps all of them."""
    every = list(headrooms)
    return {name: min((headroom[name] for headroom in every), default=math.inf) for name in names}


def _factors(part: Floats, total: Floats) -> Floats:
    left = 1 - (total - part)
    with np.errstate(divide="ignore", over="ignore"):
        factors: Floats = np.maximum(left, 0.0) / np.maximum(part, 1e-300)
    return np.where(factors > 1e200, np.inf, factors)
