"""The working of the checks: each value beside its limit, with its place and its clause."""

from .._cavity.field import field_of
from .._verdict.outcomes import Check, Term, check_name
from .._verdict.verdict import Assessment
from .assessment_grids import quotient_text, ranked_checks
from .blocks import NONE, Grid, figure, measure


def deciding_value(check: Check) -> str:
    """A sentence with the strongest term of a check, after a space. A result of release 0.3 has no terms."""
    if not check.terms:
        return ""
    term = _strongest(check)
    where = "There" if check.position is None else f"At {_position(check)} m,"
    value, limit = _value_and_limit(term)
    return f" {where} {term.source!r} gives {value}, and its limit is {limit}."


def values_grid(assessment: Assessment) -> Grid | None:
    """Every check's strongest term."""
    rows = [
        [check_name(check), _strongest(check).source, *_value_and_limit(_strongest(check)), _position(check)]
        for check in assessment.checks
        if check.terms
    ]
    caption = "The strongest source's best estimate in each check, averaged over time as its limit is"
    return Grid(caption, ["Check", "Source", "Value", "Limit", "Position (m)"], rows, 2) if rows else None


def terms_grid(assessment: Assessment) -> Grid | None:
    """All the terms of the check that decides."""
    check = ranked_checks(assessment)[0]
    rows = [
        [
            term.source,
            measure(term.frequency, "Hz", 7),
            *_value_and_limit(term),
            _duration(term.averaging_time),
            quotient_text(term.quotient),
        ]
        for term in check.terms
    ]
    caption = (
        f"Terms of the deciding check, the {check_name(check)} ({check.clause}). A field's quotient is the "
        "square of its value over its limit"
    )
    headings = ["Source", "Frequency", "Value", "Limit", "Averaged over", "Quotient"]
    return Grid(caption, headings, rows) if rows else None


def _strongest(check: Check) -> Term:
    return max(check.terms, key=lambda term: term.quotient)


def _value_and_limit(term: Term) -> tuple[str, str]:
    """A power density is given as the E of a plane wave, which is what a probe shows."""
    if term.quantity == "S":
        return f"{figure(field_of(term.value))} V/m", f"{figure(field_of(term.limit))} V/m"
    return f"{figure(term.value)} {term.unit}", f"{figure(term.limit)} {term.unit}"


def _position(check: Check) -> str:
    if check.position is None:
        return NONE
    return f"({', '.join(f'{round(metres, 2) + 0.0:.2f}' for metres in check.position)})"


def _duration(seconds: float) -> str:
    if seconds >= 60:
        return f"{seconds / 60:.3g} min"
    return measure(seconds, "s") if seconds else "peak"
