"""The uncertainty budget of the check that decides a verdict, as a table."""

import math

from .._verdict.advice import ALLOWS_FOR
from .._verdict.outcomes import check_name
from .._verdict.verdict import Assessment
from .assessment_grids import quotient_text, ranked_checks
from .blocks import Grid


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
