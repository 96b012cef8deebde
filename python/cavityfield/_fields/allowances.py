"""The lines of the uncertainty budget, and arrays that hold a figure after each of them."""

from collections.abc import Mapping
from enum import IntEnum, auto
from statistics import NormalDist

import numpy as np

from .._base.arrays import Floats, Values


class Allowance(IntEnum):
    """The steps from the best estimate to the cautious figure, in the order in which they are taken."""

    NONE = 0
    # What the scenario leaves open about the direct wave, and what rays get wrong about it.
    POSITION_UNKNOWN = auto()
    DIRECTION_UNKNOWN = auto()
    DIFFRACTION = auto()
    NEAR_FIELD = auto()
    POLARISATION_UNKNOWN = auto()
    BARE_SHELL = auto()
    MIRROR_IMAGES = auto()
    AT_OPENING = auto()
    THROUGH_LINK = auto()
    # What it leaves open about the losses, and about the power that enters.
    TOTAL_UNKNOWN = auto()
    LOSS_OUT_OF_RANGE = auto()
    LOSS_OUT_OF_REACH = auto()
    OUTSIDE_THE_FIT = auto()
    CAVITY_NOT_REACHED = auto()
    UNEVEN_FIELD = auto()
    # The methods' own errors.
    MONTE_CARLO = auto()
    BODY_RESONANCE = auto()
    POSTURE_UNKNOWN = auto()
    NEARBY_FREQUENCIES = auto()
    GROUND_UNKNOWN = auto()
    MODEL_ERROR = auto()
    MEASURED_BOX = auto()
    # How the limits are applied.
    DUTY_NOT_INHERENT = auto()
    BURST_UNKNOWN = auto()
    STANDING_WAVES = auto()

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
