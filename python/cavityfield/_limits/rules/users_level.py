"""The user's own level, which binds beside the standard's and is averaged as they are."""

from functools import reduce

import numpy as np

from ..._base.arrays import Values
from ..exposure import Exposure, Rule


def _quotient(exposure: Exposure) -> Values:
    levels = exposure.rules.binding(exposure.source.frequency)
    share = reduce(np.maximum, (exposure.timing.share(level.averaging_time) for level in levels))
    return exposure.mean.electric * (share / exposure.own_limit("level", exposure.subject))


RULE = Rule(
    kind="level",
    name="your level",
    title="your own level",
    absent="the scenario sets none",
    applies=lambda exposure: exposure.subject is not None,
    quotient=_quotient,
)
