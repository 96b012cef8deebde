"""The problems that are solved beside the stated one, each with one unknown changed."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, cast

from ..._base.model import changed
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity
from ..._core import SPEED_OF_LIGHT
from ..._materials.roads import dry_ground
from ..._sources.source import is_inside
from ..._sources.tolerances import Varier, toleranced
from ..allowances import Allowance
from ..balance.averages import Averages
from ..balance.losses import loss_changes, stated_losses
from .drawing import Drawing
from .makeup import Makeup, makeup_of
from .plan import Plan, road_of, whip_length
from .slots import slanting_slot_frequencies

# A whip of unknown length is from a loaded stub to a 5/8 wave. Each end is in wavelengths, and then in m.
_SHORTEST_WHIP, _LONGEST_WHIP = (1 / 40, 0.25), (5 / 8, 3.0)
# Assumed: the Q of a bare steel shell with its seams, which no placing of the trim can exceed.
_HIGHEST_Q = 1000.0
# Assumed: how far below the lowest metal a road is whose height is not stated, m.
USUAL_CLEARANCE = 0.15
# About half a cell along each axis. At exactly half, rounding would decide where a flat face goes.
_SHIFTS = [(0.46, 0.44, 0.42), (-0.46, -0.44, -0.42)]
# A change of the spread losses below this share gets no run of its own.
_WORTH_A_RUN = 0.02


class Unknown(NamedTuple):
    """The `plans` to try for one unknown on a `line` of the budget. The worst of them counts.

    If `needs_one`, the first that can be put on the grid will do. By cavity, `assumed` is the share of the
    spread losses that stands only for the bare shell.
    """

    line: Allowance
    plans: Sequence[Plan]
    needs_one: bool = False
    assumed: Sequence[float] = ()


class Ends(NamedTuple):
    """The problem at the low and at the high end of the tolerance of one `value`, without and with people."""

    value: Any
    empty: Sequence[Plan]
    occupied: Sequence[Plan]


def unknowns_of(plan: Plan, averages: Averages, ends: Sequence[Ends], is_whip: bool) -> Iterator[Unknown]:
    """All that a `plan` for the empty vehicle leaves open, and that needs a run."""
    if is_whip and plan.source.length is None:
        lengths = [length for length in whip_lengths(plan) if length != whip_length(plan.source)]
        plans = [plan._replace(source=changed(plan.source, length=length)) for length in lengths]
        yield Unknown(Allowance.WHIP_LENGTH, plans)
    if least_damped := _least_damped(plan, averages, ends):
        yield least_damped
    if other_roads := _other_roads(plan):
        yield Unknown(Allowance.GROUND_UNKNOWN, other_roads)
    yield Unknown(Allowance.GRID_OFFSET, [plan._replace(shift=shift) for shift in _SHIFTS], needs_one=True)
    if frequencies := slanting_slot_frequencies(plan):
        sources = [changed(plan.source, frequency=frequency) for frequency in frequencies]
        yield Unknown(
            Allowance.GRID_OFFSET, [plan._replace(source=source, asked=plan.cell) for source in sources]
        )
    for tolerance in ends:
        if needs_runs(plan, tolerance):
            yield Unknown(Allowance.TOLERANCES, tolerance.empty)


def whip_lengths(plan: Plan) -> tuple[float, float]:
    """The shortest and the longest whip that is tried, m."""
    wavelength = SPEED_OF_LIGHT / plan.source.frequency
    shortest, longest = (min(share * wavelength, metres) for share, metres in (_SHORTEST_WHIP, _LONGEST_WHIP))
    return max(shortest, 2 * plan.cell), longest


def ends_of_tolerances(plan: Plan) -> list[Ends]:
    """Each tolerance that could change the field for 1 W."""
    cavities, source = plan.drawing.cavities, plan.source
    owners = [source.length, *(owner for cavity in cavities for owner in (*cavity.losses, cavity.road))]
    values = {id(value): value for owner in owners for _, value in toleranced("", owner)}
    found = []
    for key, value in values.items():
        pairs = [_at(plan, {key: end}) for end in value.tolerance[:2]]
        found.append(Ends(value, [empty for empty, _ in pairs], [occupied for _, occupied in pairs]))
    return found


def needs_runs(plan: Plan, ends: Ends) -> bool:
    """Whether a tolerance changes more than the spread losses, whose lowest end `loss-unplaced` bounds."""
    return any(_with_spread(end, plan.drawing.makeups).key != plan.key for end in ends.empty)


def spread_of(plan: Plan) -> float:
    """All that a plan spreads over the air, m²."""
    return sum(sum(makeup.spread.values()) for makeup in plan.drawing.makeups)


def _at(plan: Plan, inputs: dict[int, float]) -> tuple[Plan, Plan]:
    """The plans without and with the people, for other values of some inputs."""
    varier, drawing = Varier(), plan.drawing
    cavities = [
        changed(cavity, losses=varier.varied(cavity.losses, inputs), road=varier.varied(cavity.road, inputs))
        for cavity in drawing.cavities
    ]
    source = changed(plan.source, length=varier.varied(plan.source.length, inputs))
    balance = Balance(cavities, source.frequency)
    empty = Drawing(
        cavities, [makeup_of(cavity, balance.without_people()) for cavity in cavities], drawing.frequency
    )
    varied = Plan.of(empty, source, plan.asked)
    return varied, with_people(varied, balance)


def with_people(plan: Plan, balance: Balance) -> Plan:
    """A plan for the empty vehicle with the people in who have a position. The others might shield nobody."""
    drawing = plan.drawing
    makeups = [
        makeup._replace(bodies=makeup_of(cavity, balance).bodies)
        for cavity, makeup in zip(drawing.cavities, drawing.makeups, strict=True)
    ]
    return plan._replace(drawing=drawing.with_makeups(makeups))


def _with_spread(plan: Plan, others: Sequence[Makeup]) -> Plan:
    makeups = [
        makeup._replace(spread=other.spread, leaks=other.leaks)
        for makeup, other in zip(plan.drawing.makeups, others, strict=True)
    ]
    return plan._replace(drawing=plan.drawing.with_makeups(makeups))


def _least_damped(plan: Plan, averages: Averages, ends: Sequence[Ends]) -> Unknown | None:
    """The variant in which the losses without a place do least, if that differs from what was stated."""
    drawing, wavelength = plan.drawing, SPEED_OF_LIGHT / plan.source.frequency
    makeups, assumed = [], []
    for number, (cavity, makeup) in enumerate(zip(drawing.cavities, drawing.makeups, strict=True)):
        stated, least = sum(makeup.spread.values()), _least_reading(cavity, averages)
        for tolerance in ends:
            lowest = min(sum(end.drawing.makeups[number].spread.values()) for end in tolerance.empty)
            least *= min(lowest / stated, 1.0) if stated else 1.0
        # A small loss may lie wholly in a null. One that overlaps M modes cannot, and takes at least about
        # 1 - 1 / sqrt(M) of its due from each.
        overlap = 4 * least / wavelength**2
        wherever = least * (1 - 1 / math.sqrt(max(overlap, 1.0)))
        of_the_shell = 2 * math.pi / wavelength * cast(float, cavity.volume) / _HIGHEST_Q
        left = max(wherever, min(of_the_shell, least))
        assumed.append(1 - wherever / left if left else 0.0)
        share = left / (stated or 1.0)
        makeups.append(
            makeup._replace(spread={name: share * section for name, section in makeup.spread.items()})
        )
    varied = plan._replace(drawing=drawing.with_makeups(makeups))
    is_less = [
        sum(least.spread.values()) < (1 - _WORTH_A_RUN) * sum(stated.spread.values())
        for least, stated in zip(makeups, drawing.makeups, strict=True)
    ]
    if any(is_less) or (is_inside(plan.source) and any(assumed)):
        return Unknown(Allowance.LOSS_UNPLACED, [varied], assumed=assumed)
    return None


def _least_reading(cavity: Cavity, averages: Averages) -> float:
    """The least that a cavity spreads in m², over the ways in which its losses may be read."""
    balance = averages.balance
    losses = stated_losses(balance, balance.sections)
    least = sum(makeup_of(cavity, balance.without_people()).spread.values())
    for _, change in loss_changes(balance, averages.mesh_doubts):
        other = change(losses)
        makeup = makeup_of(cavity, balance.varied((), other.sections, other.totals).without_people())
        if sum(makeup.spread.values()) < least:
            losses, least = other, sum(makeup.spread.values())
    return least


def _other_roads(plan: Plan) -> list[Plan]:
    drawing, source = plan.drawing, plan.source
    heights = [cavity.ground for cavity in drawing.cavities if cavity.ground is not None]
    if not heights:
        roads = [road_of(drawing, source, plan.with_antenna()[0, drawing.up] - USUAL_CLEARANCE, None)]
    elif source.outside is not None or all(cavity.road is None for cavity in drawing.cavities):
        # A wave's stated field may be that before the road's reflection, or that at the vehicle.
        roads = [road_of(drawing, source, heights[0], material) for material in (None, dry_ground())]
    else:
        roads = []
    return [plan._replace(road=road) for road in roads if road != plan.road]
