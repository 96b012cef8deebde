"""The cap on the power density during a pulse, as if all sources peaked together."""

import numpy as np

from ..._base.arrays import Values
from ..exposure import Exposure, Rule

# The cap of the standards that have one, as a multiple of the level.
USUAL_CAP = 1000.0


def over_cap(exposure: Exposure) -> Values:
    """A source's peak over the cap. If the standard has none, the hottest spot's over the usual cap."""
    rules, frequency = exposure.rules, exposure.source.frequency
    levels = rules.binding(frequency)
    # The cap is on S wherever S binds.
    level = next((one for one in levels if one.quantity == "S"), levels[0])
    is_local = (
        rules.levels_are_maxima or not rules.pulse_cap or frequency > (rules.small_area_above or np.inf)
    )
    field = exposure.hottest if is_local else exposure.mean
    quotients = np.maximum(field.electric, field.magnetic) / (
        (rules.pulse_cap or USUAL_CAP) * level.power_density
    )
    return quotients if is_local else quotients.max(axis=0)


RULE = Rule(
    kind="pulse",
    name="pulse peak",
    title="the cap on pulses, at 1000 times the level",
    absent="the standard has none",
    applies=lambda exposure: exposure.rules.pulse_cap is not None,
    quotient=over_cap,
)
