"""Why a verdict is no pass, where the figures themselves say so."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

from .._base.errors import listing
from .._units.dimensions import with_prefix
from . import cautions
from .exposures import SourceExposure
from .outcomes import Check, Reason, check_name
from .uncertainty import LIMIT

_REFERENCE_LEVELS = ("field", "block", "zone", "body")
# A caution that raises a quotient by less than this factor is not worth naming.
_NOTABLE = 1.02


def why_failed(checks: Sequence[Check], results: Mapping[str, SourceExposure]) -> Iterator[Reason]:
    """The limit that is exceeded most, and what SAR says where it is a reference level."""
    worst = max(checks, key=lambda check: check.quotient)
    result = results[max(worst.by_source, key=worst.by_source.__getitem__)]
    cure = f"lower the power of all sources by {10 * math.log10(worst.quotient):.1f} dB or more"
    if result.max_power and result.source.power:
        cure = f"keep source {result.source.name!r} well below {with_prefix(result.max_power, 'W', 3)}"
    text = f"the quotient for the {check_name(worst)} is {worst.quotient:.4g}; {cure}"
    yield Reason("limit-exceeded", text)
    for cavity in dict.fromkeys(c.cavity for c in checks if c.kind in _REFERENCE_LEVELS and not c.passed):
        sar = [check for check in checks if check.kind == "sar" and check.cavity == cavity]
        if sar and all(check.passed for check in sar):
            yield _sar_passes(cavity, max(sar, key=lambda check: check.quotient), results)


def why_undecided(checks: Sequence[Check], alone: Callable[[str], Sequence[float]]) -> Iterator[Reason]:
    """The cautions that lift a check above its limit. `alone(caution)` gives the quotients with just one."""
    doubtful = [number for number, check in enumerate(checks) if check.quotient_high > LIMIT]
    doubtful.sort(key=lambda number: -checks[number].quotient_high)
    named: list[str] = []
    for code, cure in cautions.CURES.items() if doubtful else ():
        quotients = alone(code)
        raised = [n for n in doubtful if quotients[n] > _NOTABLE * checks[n].quotient]
        if code == cautions.MODEL_ERROR:
            # It raises every check, so it is named only where it is enough by itself.
            raised = [number for number in raised if quotients[number] > LIMIT]
        if raised or (code == cautions.MODEL_ERROR and not named):
            check = checks[(raised or doubtful)[0]]
            named.append(code)
            yield Reason(
                code, f"the quotient for the {check_name(check)} may reach {check.quotient_high:.3g}: {cure}"
            )


def _sar_passes(cavity: str, sar: Check, results: Mapping[str, SourceExposure]) -> Reason:
    fields = listing(
        f"{result.fields[cavity].e_rms:.3g} V/m from {name!r}"
        for name, result in results.items()
        if result.source.count
    )
    text = (
        "a reference level, which is for the empty cavity, stands in for whole-body SAR, and SAR itself "
        f"passes in {cavity!r} by {sar.margin_db:.1f} dB: with the people in, the average field is "
        f"{fields}; a standard allows compliance to be shown by SAR, which then needs local SAR too, and "
        "the fewest and smallest people who may be there"
    )
    return Reason("sar-passes", text)
