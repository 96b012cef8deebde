"""The cap on the power density during a pulse, as if all sources peaked together."""

import numpy as np

from ..exposure import Exposure, Reading, Rule, against_one_limit

# The cap of the standards that have one, as a multiple of the level.
USUAL_CAP = 1000.0


def against_cap(exposure: Exposure) -> list[Reading]:
    """A source's peak beside the cap. If the standard has none, the hottest spot's beside the usual cap."""
    rules, frequency = exposure.rules, exposure.source.frequency
    levels = rules.binding(frequency)
    # The cap is on S wherever S binds.
    level = next((level for level in levels if level.quantity == "S"), levels[0])
    is_local = (
        rules.levels_are_maxima or not rules.pulse_cap or frequency > (rules.small_area_above or np.inf)
    )
    cap = (rules.pulse_cap or USUAL_CAP) * level.power_density
    if is_local:
        return against_one_limit(exposure.hottest, level.quantity, cap)
    return [reading.highest() for reading in against_one_limit(exposure.mean, level.quantity, cap)]


RULE = Rule(
    kind="pulse",
    name="pulse peak",
    title="the cap on pulses, at 1000 times the level",
    absent="the standard has none",
    applies=lambda exposure: exposure.rules.pulse_cap is not None,
    readings=against_cap,
)
