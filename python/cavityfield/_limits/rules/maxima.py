"""Reference levels that are maxima at the body, and not averages over it."""

import numpy as np

from ..._fields.allowances import Allowance
from ..exposure import Exposure, Reading, Rule

# A maximum is taken as the 99th percentile of the standing waves.
_CHANCE = 0.01


def _readings(exposure: Exposure) -> list[Reading]:
    field = exposure.hottest
    highest = np.where(exposure.allows(Allowance.STANDING_WAVES), exposure.peak(_CHANCE), field.electric)
    return exposure.against_levels(field._replace(electric=highest))


RULE = Rule(
    kind="maximum",
    name="maximum",
    title="the levels as maxima at the body",
    absent="the standard's levels are averages over the body",
    applies=lambda exposure: exposure.rules.levels_are_maxima,
    readings=_readings,
)
