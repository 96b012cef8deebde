"""A device against its immunity level. It fails on peaks, so no duty counts and the people are out."""

from ..._base.arrays import Values
from ..._base.errors import within
from ..exposure import Exposure, Rule


def _quotient(exposure: Exposure) -> Values:
    device = exposure.subject
    with within(f"equipment {device.name!r}"):
        return exposure.peak(1 - exposure.confidence) / exposure.own_limit("immunity", device.immunity)


RULE = Rule(
    kind="equipment",
    name="immunity",
    title="the immunity of equipment",
    absent="the scenario lists none",
    applies=lambda exposure: True,
    quotient=_quotient,
    exposed="device",
)
