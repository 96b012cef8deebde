"""The reference levels for the average over the body."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ..._base.arrays import Values
from ..places import Places
from ..reading import Radio, Reading
from .trial import Trial, weighted

RULE = "the whole-body reference levels, over their averaging times"
ABSENT = ""
_KINDS = {"cavity": "field", "block": "block", "zone": "zone", "person": "body"}


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    for place in places.areas:
        yield weighted(_KINDS[place.kind], place, place.mean, reading, level_weight)


def level_weight(radio: Radio) -> Values:
    """The quotient per W/m² under the strictest of the levels that bind."""
    levels = radio.emission.levels
    return reduce(np.maximum, (radio.timing.share(one.averaging_time) / one.power_density for one in levels))
