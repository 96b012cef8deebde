"""The peaks that standing waves put on a local mean."""

import math

import numpy as np

from .._base.arrays import Floats, Values
from .._base.model import remembered
from .._cavity.distribution import FieldDistribution

_ANGLES = np.linspace(0, math.pi / 2, 129)


def peak_density(reverberant: Values, direct: Values, chance: float) -> Floats:
    """The power density that a reverberant field with a direct wave exceeds with this `chance`."""
    angle = np.arctan2(np.sqrt(direct), np.sqrt(reverberant))
    peaks: Floats = (reverberant + direct) * np.interp(angle, _ANGLES, _peak_over_mean(chance))
    return peaks


@remembered
def _peak_over_mean(chance: float) -> Floats:
    mixed = FieldDistribution(np.cos(_ANGLES[:-1]), np.sin(_ANGLES[:-1]))
    return np.append(mixed.isf(chance) ** 2, 1.0)
