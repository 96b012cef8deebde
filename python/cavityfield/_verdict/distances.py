"""How far people must keep from a source, and how much of a cavity is above the level."""

import math
from collections.abc import Sequence

import numpy as np

from .._cavity.distribution import FieldDistribution
from .._sources.source import Source, gain_of, strength_of
from .checks.trial import Trial
from .emission import Emission

_SHELLS = 600


def direct_at_1_m(source: Source) -> float:
    """The direct wave along the beam, W/m². Transmitters that have no position are taken to be apart."""
    watts = strength_of(source) if source.position else (source.power or 0.0) * bool(source.count)
    return gain_of(source) * watts / (4 * math.pi)


def keep_away(emission: Emission, trials: Sequence[Trial]) -> float | None:
    """The distance in m beyond which the direct wave and the cavity's average keep every limit.

    That of an external source is for bystanders, who are not in the cavity's field.
    """
    if emission.source.power is None:
        return None
    distances = []
    for trial in trials:
        if trial.weights and trial.place.kind == "cavity" and trial.place.cavity == emission.cavity:
            left = 1 - float(trial.sums.max()) if emission.is_inside else 1.0
            if left <= 0:
                return None
            distances.append(math.sqrt(trial.weights[emission.name] * direct_at_1_m(emission.source) / left))
    return max(distances)


def ball_radius(volume: float) -> float:
    """The radius of the ball with this volume."""
    return math.cbrt(3 * volume / (4 * math.pi))


def share_above_level(quotient: float, direct_quotient_at_1_m: float, volume: float) -> float:
    """The share above the level of a ball of the cavity's volume, with the source at its centre."""
    edges = np.geomspace(1e-3, 1.0, _SHELLS + 1)
    direct = math.sqrt(direct_quotient_at_1_m) / (ball_radius(volume) * np.sqrt(edges[1:] * edges[:-1]))
    # Under a far stronger direct wave the outcome is a step, whatever the reverberant field.
    reverberant = np.maximum(math.sqrt(quotient), np.maximum(direct / 100, 1e-100))
    return float(np.average(FieldDistribution(reverberant, direct).sf(1.0), weights=np.diff(edges**3)))
