"""The limit on the energy of an exposure that is shorter than 6 minutes.

In any `t` seconds it is ``360 S_local (0.05 + 0.95 sqrt(t / 360))`` J/m²: ICNIRP 2020, Table 7.
"""

import numpy as np

from ..exposure import Exposure, Reading, Rule, against_one_limit

_LONGEST = 360.0


def _applies(exposure: Exposure) -> bool:
    above = exposure.rules.brief_above
    return above is not None and exposure.source.frequency > above


def _readings(exposure: Exposure) -> list[Reading]:
    level, timing = exposure.rules.stated(exposure.source.frequency, "local", "S"), exposure.timing
    if level is None or not _applies(exposure):
        # A source at a lower frequency adds its local quotient, integrated over the time and divided by
        # 360 s. The longest time makes that the most.
        return exposure.against_levels(exposure.hottest, "local")
    # The quotient peaks at the end of a burst, and falls and then rises with their number.
    burst, period = np.minimum(timing.burst, _LONGEST), timing.burst / timing.duty
    windows = [_LONGEST, burst, burst + period * np.floor((_LONGEST - burst) / period)]
    readings = []
    for time in windows:
        limit = level.power_density * _LONGEST / time * (0.05 + 0.95 * np.sqrt(time / _LONGEST))
        readings += against_one_limit(exposure.hottest, "S", limit, timing.share(time), time)
    return readings


RULE = Rule(
    kind="brief",
    name="brief exposure",
    title="brief exposure above 400 MHz",
    absent="the package holds no such rule for this standard and these frequencies",
    applies=_applies,
    readings=_readings,
)
