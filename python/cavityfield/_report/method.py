"""The report's account of how its figures were worked out."""

from collections.abc import Iterator

from .._base.errors import listing
from .._verdict.verdict import Assessment

_BALANCE = (
    "In a power balance, the power that enters a cavity equals the power that its openings, walls and "
    "contents take. Each of them has a cross-section, and their sum gives the power density averaged over "
    "the cavity (A. R. Ruddle, “Simple Estimation of Average Field Strengths in Resonant Environments for "
    "Assessing Human Exposure to Electromagnetic Fields”)."
)
_METHODS = {
    "balance": (
        "The power balance gave the field of {}. The direct wave from an antenna or an opening is allowed "
        "for on top of that average."
    ),
    "rays": (
        "Monte Carlo ray tracing through the geometry gave the field of {} from place to place. Rays carry "
        "power and no phase, so they show no standing waves."
    ),
    "wave": (
        "A full-wave solution gave the electric and magnetic fields of {}. It solves Maxwell’s equations by "
        "finite differences in the time domain (FDTD), on a uniform grid that holds the whole geometry and "
        "the air around it. The grid was compared with the drawing first. It was then solved again for each "
        "thing that the inputs leave open, and with its planes moved by half a cell."
    ),
}
_VERDICT = (
    "A quotient is the exposure over its limit, in terms of power, and the sources’ quotients add. Nearer "
    "to a source than its compliance distance, the direct waves and the cavity’s field together exceed a "
    "limit. For an antenna on the outside, that distance is for bystanders.",
    "The cautious figure is the best estimate with every allowance of its uncertainty budget. The budget "
    "allows for what the inputs leave unsaid, for their tolerances, and for the method’s own error. The "
    "verdict is a fail if a best estimate is above 1. It is a pass if every cautious figure is at most 1 and "
    "there is no other reason for doubt, and it then holds under the conditions on the first page. Any "
    "other verdict is undecided.",
    "The limits and their clauses come from public restatements of the standard, so check the text that "
    "binds you.",
)


def method_paragraphs(assessment: Assessment) -> Iterator[str]:
    """The methods that this assessment used, and the rule of the verdict."""
    yield _BALANCE
    for method, text in _METHODS.items():
        if names := [repr(name) for name, one in assessment.sources.items() if one.method == method]:
            yield text.format(listing(names))
    yield from _VERDICT
