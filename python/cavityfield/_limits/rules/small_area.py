"""Above some frequency, the whole-body levels hold over any 20 cm² of the body."""

from ..exposure import Exposure, Reading, Rule


def _applies(exposure: Exposure) -> bool:
    above = exposure.rules.small_area_above
    return above is not None and exposure.source.frequency > above


def _readings(exposure: Exposure) -> list[Reading]:
    if _applies(exposure):
        return exposure.against_levels(exposure.hottest)
    # A source at a lower frequency still adds its average over the body.
    return [reading.highest() for reading in exposure.against_levels(exposure.mean)]


RULE = Rule(
    kind="small-area",
    name="level over 20 cm2",
    title="the levels over any 20 cm2, at the highest frequencies",
    absent="the standard has no such rule at these frequencies",
    applies=_applies,
    readings=_readings,
)
