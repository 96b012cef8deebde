"""Why a verdict is no pass, where the figures themselves say so."""

import math
from collections.abc import Iterator, Mapping, Sequence

from .._base.errors import listing
from .._units.dimensions import with_prefix
from .advice import ADVICE
from .exposures import SourceExposure
from .outcomes import LIMIT, WHOLE_BODY_KINDS, Check, Reason, check_name, clauses_of, reason_of, rounded

# The reasons that come of the method, so that a better one could settle them.
_OF_THE_METHOD = {
    "limit-exceeded", "few-modes", "model-error", "outside-the-fit", "at-opening", "body-resonance",
    "near-field", "diffraction", "loss-out-of-range", "measured-box",
}  # fmt: skip
_NOTABLE_DB = 0.3


def with_advice(reason: Reason, better_method: str | None) -> Reason:
    """A reason, with the advice to use a `better_method` if that could settle it."""
    if better_method is None or reason.code not in _OF_THE_METHOD:
        return reason
    return reason_of(reason.code, *clauses_of(reason), f"; {better_method}")


def why_failed(checks: Sequence[Check], results: Mapping[str, SourceExposure]) -> Iterator[Reason]:
    """The limit that is exceeded most, and what SAR says where it is a reference level."""
    worst = max(checks, key=lambda check: check.quotient)
    result = results[max(worst.by_source, key=worst.by_source.__getitem__)]
    cure = _lower_all(checks)
    if result.passing_power and result.source.power:
        watts = with_prefix(rounded(result.passing_power, -1), "W", 3)
        cure = f"keep source {result.source.name!r} at {watts} or less, or {cure}"
    yield Reason(
        "limit-exceeded", f"the quotient for the {check_name(worst)} is {worst.quotient:.4g}; {cure}"
    )
    levels = [check for check in checks if check.kind in WHOLE_BODY_KINDS.values() and not check.passed]
    for cavity in dict.fromkeys(check.cavity for check in levels):
        sar = [check for check in checks if check.kind == "sar" and check.cavity == cavity]
        if sar and all(check.passed for check in sar):
            yield _sar_passes(cavity, max(sar, key=lambda check: check.quotient), results)


def why_undecided(checks: Sequence[Check]) -> Iterator[Reason]:
    """The allowances that could change the verdict, each with the highest check that it does so for."""
    named = set()
    for check in sorted(checks, key=lambda check: -check.quotient_high):
        for code in _deciding(check):
            if code not in named:
                named.add(code)
                start = f"the quotient for the {check_name(check)} may reach {check.quotient_high:.3g}"
                yield reason_of(code, f"{start}: ", ADVICE[code], f", or {_lower_all(checks)}")


def _deciding(check: Check) -> Iterator[str]:
    """Each allowance without which a check would pass, or else the largest ones that together decide."""
    if check.quotient_high <= LIMIT:
        return
    excess, removed = 10 * math.log10(check.quotient_high), 0.0
    for code, decibels in sorted(check.allowances_db.items(), key=lambda item: -item[1]):
        if removed < excess or decibels >= max(excess, _NOTABLE_DB):
            yield code
        removed += decibels


def _lower_all(checks: Sequence[Check]) -> str:
    decibels = 10 * math.log10(max(check.quotient_high for check in checks))
    return f"lower all powers by {math.ceil(10 * decibels) / 10:g} dB"


def _sar_passes(cavity: str, sar: Check, results: Mapping[str, SourceExposure]) -> Reason:
    fields = listing(
        f"{result.fields[cavity].e_rms:.3g} V/m from {name!r}"
        for name, result in results.items()
        if result.source.count and result.method != "wave"
    )
    occupied = f", and with the people in the average field is {fields}" if fields else ""
    text = (
        f"the reference level stands in for whole-body SAR, which passes in {cavity!r} by "
        f"{sar.margin_db:.1f} dB{occupied}; to show compliance by SAR, test local SAR too, with the fewest "
        "and smallest people"
    )
    return Reason("sar-passes", text)
