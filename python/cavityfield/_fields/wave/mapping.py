"""From a wave solution to a field map."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError, Note, listing
from ..._base.model import rebuilt
from ..._base.progress import reporting
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity
from ..._losses.people import Person
from ..._sources.external import external_inflow
from ..._sources.incident import Incidence, incident_inflows
from ..._sources.openings import Inflow
from ..._sources.source import WORST, Source, is_inside, strength_of
from ..._sources.zone import Zone
from ..effort import Effort
from ..field_map import FieldMap, ZoneField
from .lookup import weights_in
from .makeup import Makeup, makeup_of
from .plan import Plan
from .sampled import SampledDistribution
from .scope import plan_of, why_no_map
from .solution import Solution, solve

AWAY = "(radiated away)"
# The power balance's warnings about what a wave solution gets right.
_ONLY_OF_THE_BALANCE = {"small-cavity", "opening-near-cut-off", "opening-not-large", "body-resonance"}


def wave_map(
    cavity: Cavity, balance: Balance, source: Source, zones: Sequence[Zone], effort: Effort
) -> FieldMap:
    """The map of a `source` at `cavity`, with the losses that `balance` holds."""
    if reason := why_no_map(cavity, balance, source, effort.cell):
        raise InputError(f"source {source.name!r} has no wave solution: {reason}")
    if source.direction == WORST:
        inflow = _inflow(balance, balance.index_of(cavity.name), source)
        source = rebuilt(source, direction=inflow.direction or (1.0, 0.0, 0.0))
    plan, makeup = plan_of(cavity, source, effort.cell), makeup_of(cavity, balance)
    with reporting(effort.progress, "solving the wave") as report:
        solution = solve(plan, makeup, report=report)
    notes = (*notes_that_hold(balance.notes, plan, makeup), *_unplaced_people(plan, makeup))
    return field_map_of(solution, plan, balance, zones, notes)


def notes_that_hold(notes: Iterable[str], plan: Plan, makeup: Makeup) -> list[str]:
    """Those of a balance's warnings that hold for a wave solution too."""
    spread = set(makeup.spread)
    return [
        note
        for note in notes
        if not isinstance(note, Note)
        or note.code not in _ONLY_OF_THE_BALANCE
        or note.subject in spread - {plan.cavity.name}
    ]


def field_map_of(
    solution: Solution, plan: Plan, balance: Balance, zones: Sequence[Zone], notes: Sequence[str] = ()
) -> FieldMap:
    """A solution at the source's own frequency and full strength, as a user sees it."""
    strength, cells = strength_of(plan.source), solution.cells

    def field(squares: Floats) -> Floats:
        fields: Floats = np.sqrt(strength * squares.astype(float))
        fields[~solution.air] = np.nan
        return fields

    e_rms, (x, y, z) = field(solution.components.sum(axis=-1)), cells.axes
    around = dict(zip("xyz", solution.around_cells.axes, strict=True))
    return FieldMap(
        cavity=plan.cavity,
        source=plan.source,
        x=x,
        y=y,
        z=z,
        cell=(float(cells.size[0]),) * 3,
        e_rms=e_rms,
        error=0 * e_rms,
        e_components=field(solution.components),
        zones={zone.name: _zone_field(solution, zone, strength) for zone in zones},
        distribution=SampledDistribution(e_rms[solution.free]),
        uniform_e_rms=_uniform_estimate(plan, balance),
        budget=_budget(solution, plan, balance),
        rays=0,
        seed=0,
        warnings=(*notes, *solution.notes),
        method="wave",
        h_rms=field(solution.magnetic[0].astype(float)),
        around=around | {"e_rms": np.sqrt(strength * solution.around)},
        grid=solution.grid.shape,
        grid_cell=solution.grid.cell,
        steps=solution.steps,
        antenna=np.array(solution.wires[0][:2]) if len(solution.wires) == 1 else None,
        radiation_resistance=solution.resistance,
        people={
            name: np.column_stack([one.ends.reshape(-1, 6), one.radii])
            for name, one in solution.people.items()
        },
    )


def _zone_field(solution: Solution, zone: Zone, strength: float) -> ZoneField:
    weights = strength * weights_in(solution, np.array(zone.corners))
    if not weights.any():
        raise InputError(f"zone {zone.name!r} is outside the cavity; move its corners inside")
    components = np.sum(weights[..., None] * solution.components, axis=(0, 1, 2))
    h_rms = math.sqrt(np.sum(weights * solution.magnetic[0]))
    return ZoneField(zone, math.sqrt(components.sum()), 0.0, tuple(np.sqrt(components).tolist()), h_rms)


def _budget(solution: Solution, plan: Plan, balance: Balance) -> dict[str, float]:
    """What each loss takes. What leaves from a source inside is shared among the openings by their flux."""
    absorbed, through, away = solution.budget
    entries = balance.entries[balance.index_of(plan.cavity.name)]
    watts = {
        entry.name: float(absorbed[entry.name][0]) if entry.name in absorbed else 0.0 for entry in entries
    }
    if (flux := sum(float(one[0]) for one in through.values())) > 0:
        for name, one in through.items():
            watts[name] += float(away[0] * one[0]) / flux
    elif plan.source.external:
        watts[AWAY] = float(away[0])
    return {name: strength_of(plan.source) * share for name, share in watts.items()}


def _uniform_estimate(plan: Plan, balance: Balance) -> float:
    """The power balance's field in V/m, or NaN where that has none."""
    source, index = plan.source, balance.index_of(plan.cavity.name)
    try:
        watts = strength_of(source)
        if not is_inside(source):
            inflow = _inflow(balance, index, source)
            watts = sum(inflow.watts.values(), inflow.other_watts)
        return float(balance.fields({index: watts})[index].e_rms)
    except InputError:
        return math.nan


def _inflow(balance: Balance, index: int, source: Source) -> Inflow:
    """What the power balance lets in from a source outside."""
    if source.external:
        return external_inflow(balance, index, source)
    return incident_inflows(balance, source, Incidence()).get(index, Inflow({}))


def _unplaced_people(plan: Plan, makeup: Makeup) -> list[Note]:
    names = [
        repr(loss.name)
        for loss in plan.cavity.losses
        if isinstance(loss, Person) and loss.name in makeup.spread
    ]
    text = f"the map spreads what has no place over the volume: {listing(names)}; give each person a position"
    return [Note("map-unplaced", text, plan.source.name)] if names else []
