"""What the cautious figure allows for, and what would remove each allowance."""

import math
from statistics import NormalDist

from .._base.arrays import Floats, Values
from .._base.errors import Note
from .._cavity.balance import Balance
from .._core import SPEED_OF_LIGHT
from .._losses.apertures import AperturePhysics, crossover
from .._losses.interface import Physics, Sections

MODEL_ERROR = "model-error"
TOLERANCES = "tolerances"
BURST = "burst-unknown"
DUTY = "duty-not-inherent"
TOTAL = "total-unknown"
DIRECTION = "direction-unknown"
POSITION = "position-unknown"
STANDING_WAVES = "standing-waves"
LOSSES = "loss-out-of-range"
CURES = {
    BURST: "a source has a duty but no burst, so all its on-time may come at once; give its burst",
    DUTY: (
        "for the public, the FCC counts only a duty that is inherent in the device; if it is, as with time "
        "slots, give its burst (1 s at most)"
    ),
    TOTAL: (
        "a measured Q may already hold the other losses, and is counted beside them or more than once; "
        "set total = true if it is the whole empty cavity's, or total = false if it adds"
    ),
    DIRECTION: (
        "a source's gain, or a side lobe, may point that way; give the source a direction, in a cavity "
        "with a box or a mesh, or move it further off"
    ),
    POSITION: (
        "a source, person or device may be where the field is above the average; give each a position, in a "
        "cavity with a box or a mesh"
    ),
    STANDING_WAVES: (
        "this limit is on maxima, and standing waves reach above the local mean; measure the peak there"
    ),
    LOSSES: (
        "a loss is outside the range of its model, as the warnings say; give its sizes or measured values"
    ),
    TOLERANCES: "the inputs' tolerances reach that far; narrow those at the head of the ranking",
    MODEL_ERROR: "the model's own error is larger than the margin; lower the power, or measure the field",
}

# Full-wave simulation gives no figure below this modal overlap.
LEAST_OVERLAP = 0.2
EXTERNAL_FIT_DB = 4.0
# Assumed: single seats are up to 5 dB above the uniform field in full-wave runs of a car.
UNKNOWN_PLACE = 4.0
# Assumed: what the body's resonance may add to SAR, and what an extrapolated material may fail to absorb.
BODY_RESONANCE = 4.0
_EXTRAPOLATED = 0.8


def modal_overlap(balance: Balance, index: int) -> float:
    """``3 N / Q`` of one cavity, in which the volume cancels."""
    section = sum(entry.absorbed + entry.transmitted for entry in balance.entries[index])
    return float(4 * section * (balance.frequency / SPEED_OF_LIGHT) ** 2)


def model_error_db(balance: Balance, index: int) -> float:
    """How far the true average may be above the estimate, at 95 %: a fit to box-shaped metal cabins."""
    overlap = modal_overlap(balance, index)
    if overlap < 1:
        return 12.0
    return 1.5 if balance.cavities[index].volume is None else 1.5 + 2 / math.sqrt(overlap)


def deviations(confidence: float) -> float:
    """How many standard deviations a one-sided `confidence` is."""
    return NormalDist().inv_cdf(confidence)


def codes_of(physics: Physics, frequency: Floats) -> set[str]:
    """The codes of a loss's validity warnings."""
    return {note.code for note in physics.notes(frequency.ravel()) if isinstance(note, Note)}


def weakest(physics: Physics, sections: Sections, frequency: Floats) -> Sections:
    """The least that a loss may take, where it is outside the range of its model."""
    codes = codes_of(physics, frequency)
    passing: Values = 1.0
    if "opening-not-large" in codes and isinstance(physics, AperturePhysics) and physics.area:
        side = math.sqrt(physics.area)
        passing = min(float(frequency) / crossover(side, side, physics.area, is_round=False), 1.0) ** 4
    absorbing = passing * (_EXTRAPOLATED if "material-extrapolated" in codes else 1.0)
    return Sections(
        absorbing * sections.absorbed, passing * sections.transmitted, absorbing * sections.absorbed_behind
    )


def leakiest(physics: Physics, sections: Sections, frequency: Floats) -> Sections:
    """The most that a loss may let through: an opening near cut-off may resonate, as a matched antenna."""
    is_near_cut_off = codes_of(physics, frequency) & {"opening-near-cut-off", "opening-not-large"}
    if not (is_near_cut_off and isinstance(physics, AperturePhysics) and physics.area):
        return sections
    resonant = (SPEED_OF_LIGHT / float(frequency)) ** 2 / (8 * math.pi)
    modelled = physics.area / 4 * float(physics.openness(frequency))
    return sections._replace(transmitted=sections.transmitted * max(resonant / modelled, 1.0))
