"""The reference levels for the hottest place on the body."""

from ..exposure import Rule

RULE = Rule(
    kind="local",
    name="local level",
    title="the local reference levels, over 6 minutes",
    absent="the package holds none for this standard",
    applies=lambda exposure: exposure.rules.has_local_levels,
    readings=lambda exposure: exposure.against_levels(exposure.hottest, "local"),
)
