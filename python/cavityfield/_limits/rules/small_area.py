"""Above some frequency, the whole-body levels hold over any 20 cm² of the body."""

from ..._base.arrays import Values
from ..exposure import Exposure, Rule


def _applies(exposure: Exposure) -> bool:
    above = exposure.rules.small_area_above
    return above is not None and exposure.source.frequency > above


def _quotient(exposure: Exposure) -> Values:
    if _applies(exposure):
        return exposure.over_level(exposure.hottest)
    # A source at a lower frequency still adds its average over the body.
    return exposure.over_level(exposure.mean).max(axis=0)


RULE = Rule(
    kind="small-area",
    name="level over 20 cm2",
    title="the levels over any 20 cm2, at the highest frequencies",
    absent="the standard has no such rule at these frequencies",
    applies=_applies,
    quotient=_quotient,
)
