"""Compliance distances, and how much of a cavity is above the level.

A compliance distance is the usual worst case: the full gain at a point, against every limit.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._cavity.cavity import layout_of, up_axis
from .._cavity.distribution import FieldDistribution
from .._cavity.field import spherical_wave
from .._cavity.network import index_of
from .._fields.bounded import Bounded
from .._fields.estimates import Estimate
from .._sources.source import WHIP_GAIN, Source, dipole_gain, gain_of, is_inside, strength_of
from .case import Case
from .places import Place, Spots
from .quotients import Quotients

_RADII = np.geomspace(1e-9, 1e9, 2001)
_SHELLS = 600
# The road's reflection raises the field by up to 1.6: FCC OET Bulletin 65, section 2.
_GROUND_FACTOR = 1.6**2
# Below this frequency in Hz a vehicle's whole body radiates, and its far end may have the strongest field.
BODY_RADIATES_BELOW = 100e6


class PointLimits:
    """Every limit on a field around people, as the best estimate's quotient per W/m² of each source."""

    def __init__(self, case: Case, quotients: Quotients) -> None:
        unit = Spots({source.name: Estimate(Bounded.of(1.0)) for source in case.sources})
        totals = quotients.at(Place("area", "cavity", 0, "", unit, unit, {}, case.level))
        self._whole_body = [rule.kind for rule in totals].index("whole-body")
        self._weights = {
            name: np.array([total.parts[name][0, 0] for total in totals.values()]) for name in unit.fields
        }

    def quotients(self, densities: Mapping[str, Floats | float]) -> Floats:
        """For power densities in W/m² by source, at some points, the quotients indexed [limit, point]."""
        return np.asarray(sum(self._weights[name][:, None] * density for name, density in densities.items()))

    def whole_body(self, densities: Mapping[str, float]) -> float:
        """The quotient of these power densities under the whole-body level."""
        return float(self.quotients(densities)[self._whole_body, 0])

    def distance(
        self, source: Source, neighbours: Sequence[Source], averages: Mapping[str, float]
    ) -> float | None:
        """The distance in m from a source beyond which it and its `neighbours` together keep every limit.

        They add to the cavity's `averages` (W/m²). If those alone reach a limit, there is no such distance.
        """
        left = 1 - self.quotients(averages)
        if np.any(left <= 0):
            return None
        if not source.count:
            return 0.0
        waves = {}
        for other in neighbours:
            apart = math.dist(source.position, other.position) if source.position and other.position else 0.0
            # A body may be between the two, as near to each as that one's own distance.
            radii = np.maximum(_RADII, apart - _RADII)
            gain = np.maximum(max(gain_of(other), 1.0), dipole_gain(other, radii, 1.0))
            if other.external:
                gain = _GROUND_FACTOR * np.maximum(gain, WHIP_GAIN)
            waves[other.name] = spherical_wave(gain * strength_of(other), radii)
        excess = np.log(np.max(self.quotients(waves) / left, axis=0))
        last = int(np.flatnonzero(excess > 0).max(initial=0))
        return float(np.exp(np.interp(0.0, -excess[last : last + 2], np.log(_RADII[last : last + 2]))))


class Distances(NamedTuple):
    """The distance in m to keep from a source for its own direct wave `alone`, and with all `together`."""

    alone: float | None
    together: float | None


def distances_to_keep(
    case: Case, source: Source, index: int, limits: PointLimits, averages: Mapping[str, float]
) -> Distances:
    """Those of a source in or on the cavity with this `index`, whose `averages` are in W/m²."""
    if source.external:
        # Bystanders are not in the cavity's field.
        neighbours, averages = [other for other in case.sources if other.external], {source.name: 0.0}
    elif is_inside(source) and case.cavities[index].occupied:
        neighbours = [other for other in case.within(index, case.sources) if is_inside(other)]
    else:
        return Distances(None, None)
    # Entries at one place and frequency are one source, however it was split.
    same = [
        other
        for other in neighbours
        if (other.position, other.frequency) == (source.position, source.frequency)
    ]
    alone, together = (limits.distance(source, group, averages) for group in (same, neighbours))
    if source.count and alone is not None and together is not None:
        beyond = body_reach(case, source)
        return Distances(alone + beyond, together + beyond)
    return Distances(alone, together)


def body_reach(case: Case, source: Source) -> float:
    """How far from an external antenna the body reaches that radiates with it, m, seen from above."""
    cavity = case.cavities[index_of(case.network, source.cavity)]
    layout = layout_of(cavity)
    if not (source.external and source.frequency < BODY_RADIATES_BELOW and layout):
        return 0.0
    low, high = layout.body.bounds
    spans = np.maximum(high - source.position, source.position - low) if source.position else high - low
    return math.hypot(*np.delete(spans, up_axis(cavity)))


def share_above_level(quotient: float, direct_quotient_at_1_m: float, volume: float) -> float:
    """The share above the level of a ball of the cavity's volume, with the source at its centre."""
    edges, radius = np.geomspace(1e-3, 1.0, _SHELLS + 1), math.cbrt(3 * volume / (4 * math.pi))
    direct = math.sqrt(direct_quotient_at_1_m) / (radius * np.sqrt(edges[1:] * edges[:-1]))
    # Under a far stronger direct wave the outcome is a step, whatever the reverberant field.
    reverberant = np.maximum(math.sqrt(quotient), np.maximum(direct / 100, 1e-100))
    return float(np.average(FieldDistribution(reverberant, direct).sf(1.0), weights=np.diff(edges**3)))
