"""The rules that free weak sources near a body from a SAR test."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.arrays import Floats
from .._sources.source import ERP_TO_EIRP, Source, gain_of, near_field_radius, reach_of
from .standards import Rules

# Each source's power over its threshold, by its name. They add, and the sum must be at most 1 in every row.
Exemption: TypeAlias = dict[str, Floats]

# EN 62479, Table A.1, in W by population, up to 6 GHz.
_LOW_POWER = {"public": 0.02, "occupational": 0.1}
# 47 CFR 1.1307(b)(3)(i)(A) and (ii)(A), in W and m.
_ONE_MILLIWATT, _LEAST_SPACING = 1e-3, 0.02


class NearSource(NamedTuple):
    """A `source` that radiates so many `watts` over time, at a `distance` (m) from a body."""

    source: Source
    watts: float
    distance: float


def exemptions(rules: Rules, near: Sequence[NearSource]) -> Iterator[Exemption]:
    """Each rule that could free all the sources near one body together, if they were weak enough."""
    ratios = {entry.source.name: np.array([threshold_ratio(rules, *entry)]) for entry in near}
    if np.isfinite(list(ratios.values())).all():
        yield ratios
    if rules.exemption == "fcc":
        # This rule combines with no other. Sources that are apart may each have all of it.
        rows = np.eye(len(near)) if _are_apart([entry.source for entry in near]) else np.ones((len(near), 1))
        yield {
            entry.source.name: row * entry.watts / _ONE_MILLIWATT
            for entry, row in zip(near, rows, strict=True)
        }


def threshold_ratio(rules: Rules, source: Source, watts: float, distance: float) -> float:
    """The time-averaged `watts` over the most that is exempt at a `distance` (m) from a body."""
    gigahertz, ratio = source.frequency / 1e9, math.inf
    if rules.exemption == "en-62479" and gigahertz <= 6:
        ratio = watts / _LOW_POWER[rules.population]
    if rules.exemption == "fcc":
        erp = watts * max(gain_of(source), 1.0) / ERP_TO_EIRP
        if 0.3 <= gigahertz <= 6:
            ratio = max(watts, erp) / _fcc_power_threshold(gigahertz, distance)
        # Without a gain the ERP is not known.
        if source.gain is not None and distance >= near_field_radius(source):
            ratio = min(ratio, erp / _fcc_erp_threshold(gigahertz * 1e3, distance))
    return ratio


def _are_apart(sources: Sequence[Source]) -> bool:
    def spacing(first: Source, second: Source) -> float:
        if first.position is None or second.position is None:
            return 0.0
        return math.dist(first.position, second.position) - reach_of(first) - reach_of(second)

    is_single = all(source.count == 1 for source in sources)
    return is_single and all(spacing(*pair) >= _LEAST_SPACING - 1e-9 for pair in combinations(sources, 2))


def _fcc_power_threshold(gigahertz: float, distance: float) -> float:
    """In W: 47 CFR 1.1307(b)(3)(i)(B). It starts at 5 mm, whose value stands for a nearer source."""
    at_20_cm = min(2.04 * gigahertz, 3.06)
    exponent = -math.log10(0.06 / (at_20_cm * math.sqrt(gigahertz)))
    return at_20_cm * math.pow(min(max(distance, 0.005) / 0.2, 1.0), exponent)


def _fcc_erp_threshold(megahertz: float, distance: float) -> float:
    """In W: 47 CFR 1.1307(b)(3)(i)(C), Table 1, from 1.34 MHz up."""
    if megahertz < 30:
        return 3450 * distance**2 / megahertz**2
    if megahertz < 300:
        return 3.83 * distance**2
    return min(0.0128 * megahertz, 19.2) * distance**2
