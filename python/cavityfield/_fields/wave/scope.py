"""Whether a wave solution applies to a source, and how long it would take. This is cheap to ask."""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from ..._base.errors import Note, listing
from ..._cavity.balance import Balance, link_name
from ..._cavity.cavity import Cavity, layout_of
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import point_text
from ..._losses.interface import physics_of
from ..._losses.people import Person
from ..._sources.source import WORST, Source, gain_of, is_inside
from ..._units.quantities import LENGTH, Quantity
from .drawing import Drawing
from .makeup import TIGHT
from .plan import Plan, short_dipole_length

_LOWEST_FREQUENCY = 10e6
# The gain of a whip on a roof is up to 6 dBi, and that of a plain dipole up to 3 dBi.
_MOST_WHIP_GAIN, _MOST_DIPOLE_GAIN = 4.0, 2.0
# Above this frequency in Hz, a verdict on a cavity of so many wavelengths stays with the rays.
_RAYS_FROM, _RAYS_FROM_WAVELENGTHS = 1e9, 6
# Openings that are not on the grid may pass this share of what the others do.
_NEGLIGIBLE = 0.02
_MAY_RESONATE = ("opening-near-cut-off", "opening-not-large")
# The stated problem, and the variants of most verdicts: the trim, the road and the grid's offset.
_USUAL_PROBLEMS = 4


def plan_of(balance: Balance, index: int, source: Source, cell: Quantity | None = None) -> Plan:
    """The plan for the cavity with this `index`, which has a geometry, and for all that share its frame."""
    return Plan.of(Drawing.of(balance, index), source, LENGTH.optional("cell", cell))


def why_not(balance: Balance, index: int, source: Source, cell: Quantity | None = None) -> str | None:
    """Why no verdict in the cavity with this `index` can rest on a wave solution, with the cure, or None.

    `balance` is at the source's frequency. A verdict needs more than a map does: the solution must hold for
    every way of filling in what the scenario leaves unsaid.
    """
    if source.coupling is not None:
        return (
            "its measured coupling is used, which may hold leaks that are not drawn; to solve it, remove that"
        )
    if source.direction == WORST:
        return "the wave may come from any direction, and each needs a run of its own; give its direction"
    if reason := why_no_map(balance, index, source, cell):
        return reason
    cavity = cast(Cavity, balance.cavities[index])
    wavelengths = math.cbrt(cavity.volume or 0.0) * source.frequency / SPEED_OF_LIGHT
    if not source.external and source.frequency > _RAYS_FROM and wavelengths > _RAYS_FROM_WAVELENGTHS:
        return f"the cavity is {wavelengths:.0f} wavelengths across, where rays hold and are far quicker"
    return why_leaky(Drawing.of(balance, index), balance, cavity.name) if is_inside(source) else None


def why_no_map(balance: Balance, index: int, source: Source, cell: Quantity | None = None) -> str | None:
    """Why the wave equation cannot be solved for a source, with the cure, or None if it can."""
    cavity = cast(Cavity, balance.cavities[index])
    if layout_of(cavity) is None:
        return f"cavity {cavity.name!r} has no geometry; give it a box or a mesh"
    if reason := _why_not_source(source):
        return reason
    plan = plan_of(balance, index, source, cell)
    of_drawing = next(_faults_of(plan, balance), None)
    if not (of_drawing or is_inside(source)):
        of_drawing = why_leaky(plan.drawing, balance, cavity.name)
    return "; besides, ".join(filter(None, (plan.why_too_large(), of_drawing))) or None


def estimated_seconds(balance: Balance, index: int, source: Source, cell: Quantity | None = None) -> float:
    """Roughly how long a verdict's wave solutions take on this machine, for a source that has them."""
    plan = plan_of(balance, index, source, cell)
    losses = (loss for cavity in plan.drawing.cavities for loss in cavity.losses)
    problems = _USUAL_PROBLEMS + any(isinstance(loss, Person) and bool(loss.position) for loss in losses)
    problems += 2 * (source.external and source.length is None)
    return 1 + problems * _runs_for(source) * plan.seconds()


def duration_text(seconds: float) -> str:
    """An estimate, to one digit."""
    amount, unit = (seconds, "s") if seconds < 95 else (seconds / 60, "min")
    return f"{float(f'{amount:.1g}'):.0f} {unit}"


def linked_with(drawing: Drawing, number: int) -> list[int]:
    """The numbers of a cavity and of all that links join it to."""
    links = [
        {owner, to}
        for owner, cavity in enumerate(drawing.cavities)
        for to in (drawing.number_of(physics_of(loss).to or "") for loss in cavity.losses)
        if to is not None
    ]
    joined = {number}
    for _ in drawing.cavities:
        joined = joined.union(*(link for link in links if link & joined))
    return sorted(joined)


def why_leaky(drawing: Drawing, balance: Balance, name: str) -> str | None:
    """The grid lets power in and out of the cavity with this `name` only by the openings that are on it."""
    # A slot that may resonate can pass far more than its cross-section says.
    resonant = {
        note.subject for note in balance.notes if isinstance(note, Note) and note.code in _MAY_RESONATE
    }
    for number in linked_with(drawing, cast(int, drawing.number_of(name))):
        placed = set()
        for pane in (pane for pane in drawing.panes if pane.is_opening):
            owner = drawing.cavities[pane.entry.cavity]
            loss = next(loss for loss in owner.losses if loss.name == pane.entry.name)
            placed |= {loss.name} if pane.entry.cavity == number else {link_name(loss, owner)}
        entries = balance.entries[balance.index_of(drawing.cavities[number].name)]
        passing = {
            entry.name: float(entry.transmitted)
            for entry in entries
            if entry.transmitted and not entry.is_person
        }
        allowed = TIGHT + _NEGLIGIBLE * sum(section for entry, section in passing.items() if entry in placed)
        leaks = {
            entry: math.inf if entry in resonant else section
            for entry, section in passing.items()
            if entry not in placed
        }
        if sum(leaks.values()) > allowed:
            names = listing(repr(entry) for entry, leak in leaks.items() if leak > allowed / len(leaks))
            return (
                f"what passes through {names} has no place on the grid, which holds open and glazed openings "
                "but no screens; give each opening its corners or its part"
            )
    return None


def _runs_for(source: Source) -> int:
    """How many runs span what is left unsaid: a wave's two polarisations, or a dipole's three axes."""
    if source.outside is not None:
        return 2
    return 3 if source.dipole is None and not source.external else 1


def _why_not_source(source: Source) -> str | None:
    if not source.count:
        return "it has count = 0, and so no field; raise that"
    if source.frequency < _LOWEST_FREQUENCY:
        return "it is below 10 MHz, where a run would take too many steps"
    if source.outside is not None:
        return None if source.direction else "a diffuse field outside is no single wave; give it a direction"
    if source.position is None:
        return "it has no position; give it one, as [x, y, z] in metres"
    is_whip = source.external and source.direction is None
    if gain_of(source) > (_MOST_WHIP_GAIN if is_whip else _MOST_DIPOLE_GAIN):
        return "its gain is that of a beam antenna, and only whips and dipoles are solved"
    return None


def _faults_of(plan: Plan, balance: Balance) -> Iterator[str]:
    """What was stated, and cannot go on the grid as it is."""
    drawing, source = plan.drawing, plan.source
    if (
        is_inside(source)
        and source.dipole is None
        and (source.length or 0.0) > short_dipole_length(source, plan.cell)
    ):
        yield (
            "it has a length but no axis, and only a short dipole can be tried every way; give its dipole "
            "axis"
        )
    for cavity, layout, makeup in zip(drawing.cavities, drawing.layouts, drawing.makeups, strict=True):
        entries = balance.entries[balance.index_of(cavity.name)]
        neighbours = {
            entry.name: balance.cavities[entry.neighbour].name
            for entry in entries
            if entry.neighbour is not None
        }
        if links := [repr(name) for name, other in neighbours.items() if drawing.number_of(other) is None]:
            yield (
                f"cavity {cavity.name!r} is linked to another by {listing(links)}, and the two are not drawn "
                "side by side; draw both in one mesh, or as one cavity with a panel between them"
            )
        for index, fault in makeup.not_held.items():
            loss, triangles = cavity.losses[index], layout.triangles_of(index)
            place = triangles.mean(axis=(0, 1)) if len(triangles) else getattr(loss, "position", None)
            where = "" if place is None else f" at {point_text(np.round(place, 2) + 0.0)} m"
            yield (
                f"{loss.name!r}{where} {fault}; leave it out, or enter it as metal, as an opening or as a "
                "thin layer"
            )
    yield from _faults_of_the_road(plan)


def _faults_of_the_road(plan: Plan) -> Iterator[str]:
    drawing, position = plan.drawing, plan.source.position
    heights = [cavity.ground for cavity in drawing.cavities if cavity.ground is not None]
    if not heights:
        return
    if max(heights) - min(heights) > 0.01 or len({cavity.road for cavity in drawing.cavities} - {None}) > 1:
        names = listing(repr(cavity.name) for cavity in drawing.cavities)
        yield f"cavities {names} stand side by side on different roads; give them the same ground and road"
    for cavity, layout in zip(drawing.cavities, drawing.layouts, strict=True):
        if heights[0] > (floor := layout.shell.bounds[0, drawing.up]) + 0.01:
            yield (
                f"ground = {heights[0]:g} m is above the floor of cavity {cavity.name!r}, at {floor:g} m; "
                "lower it, or check the key up"
            )
    if position and position[drawing.up] < heights[0]:
        yield f"its position is below ground = {heights[0]:g} m; raise it"
