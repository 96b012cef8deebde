"""Whole-body SAR: the power that a person absorbs, over their mass."""

from ..exposure import Exposure, Reading, Rule

_SHORTEST_AVERAGE = 360.0


def _readings(exposure: Exposure) -> list[Reading]:
    levels = exposure.rules.binding(exposure.source.frequency)
    time = max(_SHORTEST_AVERAGE, *(level.averaging_time for level in levels))
    mass = exposure.value(exposure.subject, lambda people: people.mass * max(people.count, 1))
    sar = exposure.absorbed * (exposure.timing.share(time) / mass)
    return [Reading("SAR", sar, exposure.rules.sar_limit, time, exposure.mean.positions)]


RULE = Rule(
    kind="sar",
    name="SAR",
    title="whole-body SAR",
    absent="the scenario lists no person",
    applies=lambda exposure: True,
    readings=_readings,
    exposed="person",
)
