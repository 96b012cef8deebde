"""Whole-body SAR: the power that a person absorbs, over their mass."""

from collections.abc import Iterator

from ..._base.arrays import Values
from .. import cautions
from ..places import Place, Places, densities_at
from ..reading import Radio, Reading
from .trial import Trial

RULE = "whole-body SAR"
ABSENT = "the scenario lists no person"
_SHORTEST_AVERAGE = 360.0


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    for place in places.people:
        losses = reading.study.cavities[place.cavity].losses
        number = [loss.name for loss in losses].index(place.name)
        mass = reading.value(losses[number], lambda people: people.mass * max(people.count, 1))
        allowed = reading.study.rules.sar_limit * mass
        yield Trial(
            "sar", place, {radio.name: _watts(radio, place, number) / allowed for radio in reading.radios}
        )


def _watts(radio: Radio, place: Place, number: int) -> Values:
    """What the loss with this `number` absorbs, averaged over time."""
    balance = radio.emission.balance
    section = radio.sections[place.cavity][number].absorbed
    codes = cautions.codes_of(balance.physics[place.cavity][number], balance.frequency)
    if radio.allows(cautions.LOSSES) and "body-resonance" in codes:
        section = section * cautions.BODY_RESONANCE
    window = max(_SHORTEST_AVERAGE, *(level.averaging_time for level in radio.emission.levels))
    density = sum(densities_at(radio, place.cavity, place.mean[radio.name], with_people=True))
    return radio.timing.share(window) * section * density
