"""From a wave solution to a field map."""

import math
from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError, Note, listing
from ..._base.model import rebuilt
from ..._base.progress import reporting
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity
from ..._losses.people import Person, crowding_notes
from ..._materials.material import Material, material_notes
from ..._sources.external import external_inflow
from ..._sources.incident import Incidence, incident_inflows
from ..._sources.openings import Inflow
from ..._sources.source import WORST, Source, is_inside, strength_of
from ..._sources.zone import Zone
from ..effort import Effort
from ..field_map import FieldMap, ZoneField
from .drawing import Entry
from .lookup import Lookup
from .plan import Plan
from .sampled import SampledDistribution
from .scope import plan_of, why_no_map
from .solution import Solution, is_kept, solve

AWAY = "(radiated away)"
# The power balance's warnings about what a wave solution gets right.
_ONLY_OF_THE_BALANCE = {"small-cavity", "opening-near-cut-off", "opening-not-large", "body-resonance"}


def wave_map(
    cavity: Cavity, balance: Balance, source: Source, zones: Sequence[Zone], effort: Effort
) -> FieldMap:
    """The map of a `source` at `cavity`, with the losses that `balance` holds."""
    index = balance.index_of(cavity.name)
    if reason := why_no_map(balance, index, source, effort.cell):
        raise InputError(f"source {source.name!r} has no wave solution: {reason}")
    if source.direction == WORST:
        source = rebuilt(source, direction=_inflow(balance, index, source).direction or (1.0, 0.0, 0.0))
    plan = plan_of(balance, index, source, effort.cell)
    check_apart(plan.drawing.cavities)
    with reporting(effort.progress, "solving the wave") as report:
        was_kept, solution = is_kept(plan), solve(plan, report=report)
        if report and was_kept:
            report(1.0)
    lookup = Lookup(solution, plan, cast(int, plan.drawing.number_of(cavity.name)))
    check_zones(lookup, zones)
    notes = (*notes_that_hold(balance.notes, plan), *_unplaced_people(plan))
    return field_map_of(lookup, plan, cavity, balance, zones, notes)


def check_apart(cavities: Sequence[Cavity]) -> None:
    """Refuse people who are in one place, since the grid has room for only one of them."""
    for cavity in cavities:
        for note in crowding_notes(cavity.losses):
            raise InputError(note)


def check_zones(lookup: Lookup, zones: Sequence[Zone]) -> None:
    """Refuse a zone that holds none of its cavity's air."""
    for zone in zones:
        if not lookup.weights_in(np.array(zone.corners)).any():
            raise InputError(f"zone {zone.name!r} is outside the cavity; move its corners inside")


def notes_that_hold(notes: Iterable[str], plan: Plan) -> list[str]:
    """Those of a balance's warnings that hold for a wave solution too."""
    drawing = plan.drawing
    spread = {name for makeup in drawing.makeups for name in makeup.spread}
    spread -= {cavity.name for cavity in drawing.cavities}
    of_the_road = [
        note
        for cavity in drawing.cavities
        if isinstance(cavity.road, Material)
        for note in material_notes(cavity.road, np.array([drawing.frequency]))
    ]
    return of_the_road + [
        note
        for note in notes
        if not isinstance(note, Note) or note.code not in _ONLY_OF_THE_BALANCE or note.subject in spread
    ]


def field_map_of(
    lookup: Lookup,
    plan: Plan,
    cavity: Cavity,
    balance: Balance,
    zones: Sequence[Zone],
    notes: Sequence[str] = (),
) -> FieldMap:
    """A solution in one `cavity`, at the source's own frequency and full strength, as a user sees it."""
    solution, number = lookup.solution, cast(int, plan.drawing.number_of(cavity.name))
    strength, cells = strength_of(plan.source), solution.cells
    # The cells of other cavities are left out.
    own = tuple(slice(span.min(), span.max() + 1) for span in np.nonzero(lookup.air))

    def field(squares: Floats) -> Floats:
        fields: Floats = np.sqrt(strength * squares[own].astype(float))
        fields[~lookup.air[own]] = np.nan
        return fields

    e_rms = field(solution.components.sum(axis=-1))
    x, y, z = (centres[span] for centres, span in zip(cells.axes, own, strict=True))
    around = dict(zip("xyz", solution.around_cells.axes, strict=True))
    return FieldMap(
        cavity=cavity,
        source=plan.source,
        x=x,
        y=y,
        z=z,
        cell=(float(cells.size[0]),) * 3,
        e_rms=e_rms,
        error=0 * e_rms,
        e_components=field(solution.components),
        zones={zone.name: _zone_field(lookup, zone, strength) for zone in zones},
        distribution=SampledDistribution(e_rms[lookup.averaged[own]]),
        uniform_e_rms=_uniform_estimate(plan.source, balance, balance.index_of(cavity.name)),
        budget=_budget(solution, plan, balance, number),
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
            entry.name: np.column_stack([capsules.ends.reshape(-1, 6), capsules.radii])
            for entry, capsules in solution.people.items()
            if entry.cavity == number
        },
    )


def _zone_field(lookup: Lookup, zone: Zone, strength: float) -> ZoneField:
    solution, weights = lookup.solution, strength * lookup.weights_in(np.array(zone.corners))
    components = np.sum(weights[..., None] * solution.components, axis=(0, 1, 2))
    h_rms = math.sqrt(np.sum(weights * solution.magnetic[0]))
    return ZoneField(zone, math.sqrt(components.sum()), 0.0, tuple(np.sqrt(components).tolist()), h_rms)


def _budget(solution: Solution, plan: Plan, balance: Balance, number: int) -> dict[str, float]:
    """What each loss takes. What leaves from a source inside is shared among the openings by their flux."""
    absorbed, through, away = solution.budget
    cavities = plan.drawing.cavities

    def called(entry: Entry) -> str:
        return entry.name if entry.cavity == number else f"{entry.name} (in {cavities[entry.cavity].name})"

    watts = {entry.name: 0.0 for entry in balance.entries[balance.index_of(cavities[number].name)]}
    watts |= {called(entry): float(by_frequency[0]) for entry, by_frequency in absorbed.items()}
    if (flux := sum(float(by_frequency[0]) for by_frequency in through.values())) > 0:
        for entry, by_frequency in through.items():
            watts[called(entry)] = watts.get(called(entry), 0.0) + float(away[0] * by_frequency[0]) / flux
    elif plan.source.external:
        watts[AWAY] = float(away[0])
    return {name: strength_of(plan.source) * share for name, share in watts.items()}


def _uniform_estimate(source: Source, balance: Balance, index: int) -> float:
    """The power balance's field in V/m, or NaN where that has none."""
    try:
        watts = strength_of(source)
        if not is_inside(source):
            inflow = _inflow(balance, index, source)
            watts = sum(inflow.watts.values(), inflow.other_watts)
        home = balance.index_of(source.cavity) if source.cavity and is_inside(source) else index
        return float(balance.fields({home: watts})[index].e_rms)
    except InputError:
        return math.nan


def _inflow(balance: Balance, index: int, source: Source) -> Inflow:
    """What the power balance lets in from a source outside."""
    if source.external:
        return external_inflow(balance, index, source)
    return incident_inflows(balance, source, Incidence()).get(index, Inflow({}))


def _unplaced_people(plan: Plan) -> list[Note]:
    names = [
        repr(loss.name)
        for cavity, makeup in zip(plan.drawing.cavities, plan.drawing.makeups, strict=True)
        for loss in cavity.losses
        if isinstance(loss, Person) and loss.name in makeup.spread
    ]
    text = f"the map spreads what has no place over the volume: {listing(names)}; give each person a position"
    return [Note("map-unplaced", text, plan.source.name)] if names else []
