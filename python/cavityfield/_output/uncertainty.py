"""The uncertainty budget of the check that decides a verdict, and what is left open, as tables."""

import math

from .._base.errors import listing
from .._verdict.advice import ALLOWS_FOR
from .._verdict.left_out import open_unknowns
from .._verdict.outcomes import check_name
from .._verdict.verdict import Assessment, case_of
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


def unknowns_grid(assessment: Assessment) -> Grid | None:
    """What the scenario leaves open, and how the methods that were used treat it."""
    methods = dict.fromkeys(result.method for result in assessment.sources.values())
    rows = []
    for unknown, names in open_unknowns(case_of(assessment)):
        treatments = dict.fromkeys(filter(None, (getattr(unknown, method) for method in methods)))
        if treatments:
            treated = ", ".join(f"{treatment.code} ({treatment.kind})" for treatment in treatments)
            rows.append([unknown.what, treated, listing(names)])
    # A result of release 0.3 has no terms, and was not worked out by this table.
    is_current = any(check.terms for check in assessment.checks)
    return (
        Grid("Left open by the scenario", ["Unknown", "Allowed for as", "Of"], rows, 3)
        if rows and is_current
        else None
    )


def _rise(decibels: float) -> str:
    if math.isinf(decibels):
        return "from 0"
    return "<0.01" if decibels < 0.005 else f"{decibels:.2f}"
