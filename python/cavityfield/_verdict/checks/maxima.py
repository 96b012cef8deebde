"""Reference levels that are maxima at the body, and not averages over it."""

from collections.abc import Iterator

from .. import cautions
from ..peaks import MAXIMA_CHANCE, peak_density
from ..places import Places, densities_at
from ..reading import Reading
from .trial import Trial, weighted
from .whole_body import level_weight

RULE = "the levels as maxima at the body"
ABSENT = "the standard's levels are averages over the body"


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    for place in places.areas if reading.study.rules.levels_are_maxima else ():
        trial = weighted("maximum", place, place.hottest, reading, level_weight)
        for radio in reading.radios if cautions.STANDING_WAVES in reading.allowed else ():
            arrival = place.hottest[radio.name]
            reverberant, direct = densities_at(radio, place.cavity, arrival)
            trial.parts[radio.name] = level_weight(radio) * peak_density(
                arrival.tail * reverberant, direct, MAXIMA_CHANCE
            )
        yield trial
