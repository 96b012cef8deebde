"""The limit on the energy of an exposure that is shorter than 6 minutes."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ..._base.arrays import Values
from ..._limits.standards import Rules
from ..places import Places
from ..reading import Radio, Reading
from .trial import Trial, weighted

RULE = "brief exposure above 400 MHz (the formula is unconfirmed: check the text that binds you)"
ABSENT = "the package holds no such rule for this standard and these frequencies"
_LONGEST = 360.0


def trials(reading: Reading, places: Places) -> Iterator[Trial]:
    rules = reading.study.rules
    if any(is_limited(rules, radio.frequency) for radio in reading.radios):
        weights = {radio.name: _weight(rules, radio) for radio in reading.radios}
        for place in places.areas:
            yield weighted("brief", place, place.hottest, reading, lambda radio: weights[radio.name])


def is_limited(rules: Rules, frequency: float) -> bool:
    """Whether the rule holds at this frequency (Hz)."""
    return rules.brief_above is not None and frequency > rules.brief_above


def _weight(rules: Rules, radio: Radio) -> Values:
    if not is_limited(rules, radio.frequency):
        return 0.0
    level, timing = rules.level(np.array(radio.frequency), "local", "S").power_density, radio.timing
    windows: list[Values] = [_LONGEST]
    if timing.burst is not None:
        # The ratio peaks at the end of a burst, and falls and then rises with their number.
        burst, period = np.minimum(timing.burst, _LONGEST), timing.burst / timing.duty
        windows += [burst, burst + period * np.floor((_LONGEST - burst) / period)]
    return reduce(
        np.maximum,
        (
            timing.on_time(time) / (_LONGEST * level * (0.05 + 0.95 * np.sqrt(time / _LONGEST)))
            for time in windows
        ),
    )
