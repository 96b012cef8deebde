"""The lines of the uncertainty budget, and arrays that hold a figure after each of them."""

from collections.abc import Mapping
from enum import IntEnum
from statistics import NormalDist

import numpy as np

from .._base.arrays import Floats, Values


class Allowance(IntEnum):
    """The steps from the best estimate to the cautious figure, in the order in which they are taken."""

    NONE = 0
    # What the scenario leaves open about the direct wave, and what rays get wrong about it.
    POSITION_UNKNOWN = 1
    DIRECTION_UNKNOWN = 2
    DIFFRACTION = 3
    NEAR_FIELD = 4
    POLARISATION_UNKNOWN = 5
    BARE_SHELL = 6
    MIRROR_IMAGES = 7
    AT_OPENING = 8
    THROUGH_LINK = 9
    # What it leaves open about the losses, and about the power that enters.
    TOTAL_UNKNOWN = 10
    LOSS_OUT_OF_RANGE = 11
    LOSS_OUT_OF_REACH = 12
    OUTSIDE_THE_FIT = 13
    CAVITY_NOT_REACHED = 14
    UNEVEN_FIELD = 15
    # The methods' own errors.
    MONTE_CARLO = 16
    BODY_RESONANCE = 17
    POSTURE_UNKNOWN = 18
    NEARBY_FREQUENCIES = 19
    GROUND_UNKNOWN = 20
    MODEL_ERROR = 21
    MEASURED_BOX = 22
    # How the limits are applied.
    DUTY_NOT_INHERENT = 23
    BURST_UNKNOWN = 24
    STANDING_WAVES = 25

    @property
    def code(self) -> str:
        """Its name in a result, such as "model-error"."""
        return self.name.lower().replace("_", "-")


# The columns of a "staged" array. Each holds the figure with all allowances up to its own.
STAGES = np.arange(len(Allowance))


def staged(best: Values, bounds: Mapping[Allowance, Values] | None = None) -> Floats:
    """The `best` estimate, raised from each allowance on to at least its bound."""
    steps = {Allowance.NONE: best, **(bounds or {})}
    values = np.zeros((*np.broadcast_shapes(*map(np.shape, steps.values())), len(STAGES)))
    for allowance, bound in steps.items():
        values[..., allowance] = bound
    return np.maximum.accumulate(values, axis=-1, out=values)


def factor(allowance: Allowance, ratio: Values) -> Floats:
    """A staged factor, which is 1 before this allowance and `ratio` from it on."""
    return staged(1.0, {allowance: ratio})


def error_ratio(decibels: float, confidence: float) -> float:
    """The power ratio of an error that is `decibels` at 95 %, at another `confidence`: it is normal in dB."""
    return float(10 ** (decibels / 10 * NormalDist().inv_cdf(confidence) / NormalDist().inv_cdf(0.95)))
