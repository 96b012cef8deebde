"""The uncertainty budget of the check that decides a verdict, as a table."""

import math

from .._fields.allowances import Allowance
from .._verdict.advice import TOLERANCES
from .._verdict.outcomes import check_name
from .._verdict.verdict import Assessment
from .assessment_grids import quotient_text, ranked_checks
from .blocks import Grid

_ALLOWS_FOR = {
    Allowance.POSITION_UNKNOWN: "a body or device near a source",
    Allowance.DIRECTION_UNKNOWN: "a beam or wave that points this way",
    Allowance.DIFFRACTION: "the wave bending into a shadow",
    Allowance.NEAR_FIELD: "a source's reactive near field",
    Allowance.POLARISATION_UNKNOWN: "the worst polarisation",
    Allowance.BARE_SHELL: "reflections gathering in a bare shell",
    Allowance.MIRROR_IMAGES: "reflections off nearby walls",
    Allowance.AT_OPENING: "the direct wave behind an opening",
    Allowance.THROUGH_LINK: "the direct wave from the next cavity",
    Allowance.TOTAL_UNKNOWN: "a measured Q that holds the other losses too",
    Allowance.LOSS_OUT_OF_RANGE: "an opening or material outside its model's range",
    Allowance.LOSS_OUT_OF_REACH: "a loss that the wave may not reach",
    Allowance.OUTSIDE_THE_FIT: "all of an external antenna's power entering",
    Allowance.CAVITY_NOT_REACHED: "an external antenna reaching another cavity",
    Allowance.UNEVEN_FIELD: "a field that is uneven over the cavity",
    Allowance.MONTE_CARLO: "the statistical error of the rays",
    Allowance.BODY_RESONANCE: "the resonance of a body below 400 MHz",
    Allowance.POSTURE_UNKNOWN: "another posture of a person",
    Allowance.NEARBY_FREQUENCIES: "a resonance near the frequency",
    Allowance.GROUND_UNKNOWN: "the road under the vehicle",
    Allowance.MODEL_ERROR: "the method's own error",
    Allowance.MEASURED_BOX: "the excess that was measured in a box in a beam",
    Allowance.DUTY_NOT_INHERENT: "a duty that the FCC may not count",
    Allowance.BURST_UNKNOWN: "all of the on-time coming in one burst",
    Allowance.STANDING_WAVES: "the peaks of standing waves",
}
ALLOWS_FOR = {allowance.code: text for allowance, text in _ALLOWS_FOR.items()} | {
    TOLERANCES: "the inputs' tolerances"
}


def budget_grid(assessment: Assessment) -> Grid | None:
    """The steps from the deciding check's best estimate to its cautious figure, if there are any."""
    check = ranked_checks(assessment)[0]
    if not check.allowances_db:
        return None
    # From the cautious figure backwards, because no factor leads on from a best estimate of 0.
    steps, quotient = [], check.quotient_high
    for code, decibels in reversed(check.allowances_db.items()):
        steps.append([code, ALLOWS_FOR.get(code, ""), _rise(decibels), quotient_text(quotient)])
        quotient /= 10 ** (decibels / 10)
    total = _rise(math.fsum(check.allowances_db.values()))
    return Grid(
        f"Uncertainty budget of the deciding check, the {check_name(check)}",
        ["Step", "Allows for", "Rise (dB)", "Quotient"],
        [
            ["best estimate", "", "", quotient_text(check.quotient)],
            *reversed(steps),
            ["cautious figure", "all of these together", total, quotient_text(check.quotient_high)],
        ],
        labels=2,
    )


def _rise(decibels: float) -> str:
    if math.isinf(decibels):
        return "from 0"
    return "<0.01" if decibels < 0.005 else f"{decibels:.2f}"
