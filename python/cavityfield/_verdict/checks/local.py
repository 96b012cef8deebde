"""The reference levels for the hottest place on the body."""

from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Values
from ..._limits.standards import Rules
from ..places import Places
from ..reading import Radio, Reading
from .trial import Trial, weighted

RULE = "the local reference levels, over 6 minutes"
ABSENT = "the package holds none for this standard"


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    rules = reading.study.rules
    if rules.has_local_levels:
        weights = {radio.name: _weight(rules, radio) for radio in reading.radios}
        for place in places.areas:
            yield weighted("local", place, place.hottest, reading, lambda radio: weights[radio.name])


def _weight(rules: Rules, radio: Radio) -> Values:
    level = rules.level(np.array(radio.frequency), "local")
    return radio.timing.share(level.averaging_time) / level.power_density
