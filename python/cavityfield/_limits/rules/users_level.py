"""The user's own level, which binds beside the standard's and is averaged as they are."""

from ..exposure import Exposure, Reading, Rule


def _readings(exposure: Exposure) -> list[Reading]:
    times = {level.averaging_time for level in exposure.rules.binding(exposure.source.frequency)}
    field, limit = exposure.mean, exposure.own_limit("level", exposure.subject)
    return [
        Reading("E", field.electric * exposure.timing.share(time), limit, time, field.positions)
        for time in sorted(times)
    ]


RULE = Rule(
    kind="level",
    name="your level",
    title="your own level",
    absent="the scenario sets none",
    applies=lambda exposure: exposure.subject is not None,
    readings=_readings,
)
