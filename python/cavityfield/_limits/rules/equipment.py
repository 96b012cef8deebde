"""A device against its immunity level. It fails on peaks, so no duty counts and the people are out."""

from ..._base.errors import within
from ..exposure import Exposure, Reading, Rule


def _readings(exposure: Exposure) -> list[Reading]:
    device = exposure.subject
    with within(f"equipment {device.name!r}"):
        immunity = exposure.own_limit("immunity", device.immunity)
    return [Reading("E", exposure.peak(1 - exposure.confidence), immunity, 0.0, exposure.hottest.positions)]


RULE = Rule(
    kind="equipment",
    name="immunity",
    title="the immunity of equipment",
    absent="the scenario lists none",
    applies=lambda exposure: True,
    readings=_readings,
    exposed="device",
)
