"""In which cavities a source has a wave solution."""

from collections.abc import Sequence

from ..._sources.zone import Zone
from ..balance.averages import Averages
from ..effort import Effort
from .family import Family
from .field import WaveField
from .scope import plan_of, why_leaky, why_not


def wave_fields(
    averages: Averages, reached: Sequence[int], zones: Sequence[Sequence[Zone]], effort: Effort
) -> tuple[dict[int, WaveField], dict[int, str]]:
    """By a cavity's index, its field or why it has none. `reached` are those that the source is in or on.

    Each brings with it all the cavities that share its frame. `zones` go by cavity.
    """
    balance, source = averages.balance, averages.source
    fields: dict[int, WaveField] = {}
    refusals: dict[int, str] = {}
    for first in (index for index in reached if index not in fields and index not in refusals):
        if reason := why_not(balance, first, source, effort.cell):
            refusals[first] = reason
            continue
        plan = plan_of(balance.without_people(), first, source, effort.cell)
        family = Family(plan, averages, effort)
        for cavity in plan.drawing.cavities:
            index = balance.index_of(cavity.name)
            if index in fields or index in refusals:
                continue
            if reason := why_leaky(plan.drawing, balance, cavity.name):
                refusals[index] = reason
            else:
                fields[index] = WaveField(family, averages, index, zones[index])
    return fields, refusals
