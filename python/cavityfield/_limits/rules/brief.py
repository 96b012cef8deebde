"""The limit on the energy of an exposure that is shorter than 6 minutes.

In any `t` seconds it is ``360 S_local (0.05 + 0.95 sqrt(t / 360))`` J/m²: ICNIRP 2020, Table 7.
"""

from functools import reduce

import numpy as np

from ..._base.arrays import Values
from ..exposure import Exposure, Rule

_LONGEST = 360.0


def _applies(exposure: Exposure) -> bool:
    above = exposure.rules.brief_above
    return above is not None and exposure.source.frequency > above


def _quotient(exposure: Exposure) -> Values:
    level, timing = exposure.rules.stated(exposure.source.frequency, "local", "S"), exposure.timing
    if level is None or not _applies(exposure):
        return 0.0
    # The quotient peaks at the end of a burst, and falls and then rises with their number.
    burst, period = np.minimum(timing.burst, _LONGEST), timing.burst / timing.duty
    windows = [_LONGEST, burst, burst + period * np.floor((_LONGEST - burst) / period)]
    shares = (
        timing.on_time(time) / (_LONGEST * (0.05 + 0.95 * np.sqrt(time / _LONGEST))) for time in windows
    )
    field = np.maximum(exposure.hottest.electric, exposure.hottest.magnetic)
    return field * (reduce(np.maximum, shares) / level.power_density)


RULE = Rule(
    kind="brief",
    name="brief exposure",
    title="brief exposure above 400 MHz",
    absent="the package holds no such rule for this standard and these frequencies",
    applies=_applies,
    quotient=_quotient,
)
