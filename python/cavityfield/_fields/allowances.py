"""The lines of the uncertainty budget."""

from enum import IntEnum
from statistics import NormalDist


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
    # What a method cannot resolve.
    MONTE_CARLO = 16
    BODY_RESONANCE = 17
    POSTURE_UNKNOWN = 18
    NEARBY_FREQUENCIES = 19
    WHIP_LENGTH = 20
    # What a wave solution is solved again for.
    LOSS_UNPLACED = 21
    GROUND_UNKNOWN = 22
    GRID_OFFSET = 23
    # The methods' own errors.
    MODEL_ERROR = 24
    INTERIOR_UNKNOWN = 25
    MEASURED_BOX = 26
    # How the limits are applied.
    DUTY_NOT_INHERENT = 27
    BURST_UNKNOWN = 28
    STANDING_WAVES = 29
    # What holds for all sources together.
    TOLERANCES = 30
    EXEMPT_SOURCES = 31

    @property
    def code(self) -> str:
        """Its name in a result, such as "model-error"."""
        return self.name.lower().replace("_", "-")


def error_at(decibels: float, confidence: float) -> float:
    """The size in dB at some `confidence` of an error that is `decibels` at 95 %. It is normal in dB."""
    return decibels * NormalDist().inv_cdf(confidence) / NormalDist().inv_cdf(0.95)
