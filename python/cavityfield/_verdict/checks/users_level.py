"""The user's own level, which binds beside the standard's and is averaged as they are."""

from collections.abc import Iterator
from functools import partial, reduce

import numpy as np

from ..._base.arrays import Values
from ..places import Places
from ..reading import Radio, Reading
from .trial import Trial, weighted

RULE = "your own level"
ABSENT = "the scenario sets none"


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    level = reading.study.level
    if level is None:
        return

    def weight(radio: Radio) -> Values:
        shares = (radio.timing.share(one.averaging_time) for one in radio.emission.levels)
        return reduce(np.maximum, shares) / reading.value(level, partial(radio.limit, "level"))

    for place in places.areas:
        yield weighted("level", place, place.mean, reading, weight)
