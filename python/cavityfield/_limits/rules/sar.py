"""Whole-body SAR: the power that a person absorbs, over their mass."""

from ..._base.arrays import Values
from ..exposure import Exposure, Rule

_SHORTEST_AVERAGE = 360.0


def _quotient(exposure: Exposure) -> Values:
    levels = exposure.rules.binding(exposure.source.frequency)
    share = exposure.timing.share(max(_SHORTEST_AVERAGE, *(level.averaging_time for level in levels)))
    mass = exposure.value(exposure.subject, lambda people: people.mass * max(people.count, 1))
    return exposure.mean.electric * (share / (mass * exposure.rules.sar_limit))


RULE = Rule(
    kind="sar",
    name="SAR",
    title="whole-body SAR",
    absent="the scenario lists no person",
    applies=lambda exposure: True,
    quotient=_quotient,
    exposed="person",
)
