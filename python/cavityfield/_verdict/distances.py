"""Compliance distances, and how much of a cavity is above the level.

A compliance distance is the usual worst case: the full gain in free space, at a point, against every limit.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from .._base.arrays import Floats
from .._cavity.distribution import FieldDistribution
from .._cavity.field import spherical_wave
from .._fields.bounded import Bounded
from .._fields.estimates import Estimate
from .._sources.source import Source, dipole_gain, gain_of, strength_of
from .case import Case
from .places import Place, Spots
from .quotients import Quotients

_RADII = np.geomspace(1e-9, 1e9, 2001)
_SHELLS = 600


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
            waves[other.name] = spherical_wave(gain * strength_of(other), radii)
        excess = np.log(np.max(self.quotients(waves) / left, axis=0))
        last = int(np.flatnonzero(excess > 0).max(initial=0))
        return float(np.exp(np.interp(0.0, -excess[last : last + 2], np.log(_RADII[last : last + 2]))))


def share_above_level(quotient: float, direct_quotient_at_1_m: float, volume: float) -> float:
    """The share above the level of a ball of the cavity's volume, with the source at its centre."""
    edges, radius = np.geomspace(1e-3, 1.0, _SHELLS + 1), math.cbrt(3 * volume / (4 * math.pi))
    direct = math.sqrt(direct_quotient_at_1_m) / (radius * np.sqrt(edges[1:] * edges[:-1]))
    # Under a far stronger direct wave the outcome is a step, whatever the reverberant field.
    reverberant = np.maximum(math.sqrt(quotient), np.maximum(direct / 100, 1e-100))
    return float(np.average(FieldDistribution(reverberant, direct).sf(1.0), weights=np.diff(edges**3)))
