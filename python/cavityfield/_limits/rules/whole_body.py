"""The reference levels for the spatial average over the body."""

from ..exposure import Rule

RULE = Rule(
    kind="whole-body",
    name="whole-body level",
    title="the whole-body reference levels, over their averaging times",
    absent="no cavity is occupied",
    applies=lambda exposure: True,
    readings=lambda exposure: exposure.against_levels(exposure.mean),
)
