"""The lines of the uncertainty budget."""

from enum import IntEnum, auto
from statistics import NormalDist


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
    # What a method cannot resolve.
    MONTE_CARLO = auto()
    BODY_RESONANCE = auto()
    POSTURE_UNKNOWN = auto()
    NEARBY_FREQUENCIES = auto()
    WHIP_LENGTH = auto()
    # What a wave solution is solved again for.
    LOSS_UNPLACED = auto()
    GROUND_UNKNOWN = auto()
    GRID_OFFSET = auto()
    # The methods' own errors.
    MODEL_ERROR = auto()
    INTERIOR_UNKNOWN = auto()
    MEASURED_BOX = auto()
    # How the limits are applied.
    DUTY_NOT_INHERENT = auto()
    BURST_UNKNOWN = auto()
    STANDING_WAVES = auto()
    # What holds for all sources together.
    TOLERANCES = auto()
    EXEMPT_SOURCES = auto()

    @property
    def code(self) -> str:
        """Its name in a result, such as "model-error"."""
        return self.name.lower().replace("_", "-")


def error_at(decibels: float, confidence: float) -> float:
    """The size in dB at some `confidence` of an error that is `decibels` at 95 %. It is normal in dB."""
    return decibels * NormalDist().inv_cdf(confidence) / NormalDist().inv_cdf(0.95)
