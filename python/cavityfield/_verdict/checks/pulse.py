"""The cap on the power density during a pulse, as if all sources peaked together."""

from collections.abc import Iterator
from functools import partial

from ..places import Places
from ..reading import Radio, Reading
from .trial import Trial, weighted

RULE = "the cap on pulses, at 1000 times the level"
ABSENT = "the standard has none"


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    rules = reading.study.rules
    for place in places.areas if rules.pulse_cap else ():
        arrivals = place.hottest if rules.levels_are_maxima else place.mean
        yield weighted("pulse", place, arrivals, reading, partial(_weight, rules.pulse_cap or 1.0))


def _weight(cap: float, radio: Radio) -> float:
    # The cap is on S wherever S binds.
    level = next((one for one in radio.emission.levels if one.quantity == "S"), radio.emission.levels[0])
    return float(1 / (cap * level.power_density))
