"""The other ways in which a cavity's losses may be read, where the scenario leaves that open."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from ..._base.errors import Note
from ..._cavity.balance import Balance, Enclosure
from ..._cavity.cavity import Cavity, layout_of
from ..._cavity.network import Network, index_of
from ..._cavity.solids import crossing_of
from ..._cavity.totals import could_be_total
from ..._core import SPEED_OF_LIGHT
from ..._losses.absorbers import MeasuredPhysics, may_be_total
from ..._losses.apertures import AperturePhysics, crossover
from ..._losses.interface import Loss, Physics, Sections
from ..._sources.source import Source, is_inside
from ..allowances import Allowance

# Assumed: what a material absorbs at least, where its data are extrapolated.
_EXTRAPOLATED = 0.8
# Assumed: an opening of unknown shape may be this many squares. One that has only an area may also be
# squares as small as an aircraft's window, whose side this is in m.
_PIECES, _SMALL_WINDOW = 6, 0.25
_NEXT_TO_NOTHING = 1e-9


class Losses(NamedTuple):
    """Each loss's cross-sections, and whether it is its cavity's total, by cavity.

    What enters from outside goes by the `inlets`, which are mostly the same.
    """

    sections: list[list[Sections]]
    totals: list[list[bool | None]]
    inlets: list[list[Sections]]


Change: TypeAlias = Callable[[Losses], Losses]
# Areas in m², by the index of a cavity and that of its loss.
DoubtedAreas: TypeAlias = dict[tuple[int, int], float]
# Factors on what a loss absorbs and on what it lets through.
_Factors: TypeAlias = tuple[float, float]


def stated_losses(balance: Balance, sections: list[list[Sections]]) -> Losses:
    """The losses with these cross-sections, read as the scenario gives them."""
    return Losses(sections, [[physics.is_total for physics in row] for row in balance.physics], sections)


def loss_changes(balance: Balance, doubted: Mapping[str, DoubtedAreas]) -> Iterator[tuple[Allowance, Change]]:
    """Each change that may hold for these losses, in the order of the allowances."""
    if any(may_be_total(physics) for row in balance.physics for physics in row):
        yield Allowance.TOTAL_UNKNOWN, partial(_as_totals, balance)
    for bound in (_least_taken, _most_let_in):
        factors = [
            [bound(balance, loss, physics) for loss, physics in zip(cavity.losses, row, strict=True)]
            for cavity, row in zip(balance.cavities, balance.physics, strict=True)
        ]
        if any(pair != (1.0, 1.0) for row in factors for pair in row):
            yield Allowance.LOSS_OUT_OF_RANGE, partial(_scaled, factors)
    depths = [
        [_of_a_solid(balance, cavity, index) for index in range(len(cavity.losses))]
        for cavity in balance.cavities
    ]
    if any(pair != (1.0, 1.0) for row in depths for pair in row):
        yield Allowance.LOSS_OUT_OF_RANGE, partial(_scaled, depths)
    if any(doubted.values()):
        yield Allowance.LOSS_OUT_OF_REACH, partial(_within_reach, balance, doubted)


def mesh_doubts(network: Network, sources: Sequence[Source]) -> dict[str, DoubtedAreas]:
    """The warnings about meshes that have a bound: an area of some losses that the wave may not reach."""
    doubts: dict[str, DoubtedAreas] = {}
    for index, cavity in enumerate(network.cavities):
        inside = [one for one in sources if is_inside(one) and index_of(network, one.cavity) == index]
        if (layout := layout_of(cavity)) is None:
            continue
        for note in layout.notes:
            areas = layout.doubted_areas(note, [one.position for one in inside if one.position])
            if areas is not None:
                doubts[note] = {(index, number): area for number, area in areas.items()}
    return doubts


def warning_codes(balance: Balance, physics: Physics) -> set[str]:
    """The codes of one loss's validity warnings."""
    notes = physics.notes(balance.frequency.ravel()) if balance.notes else ()
    return {note.code for note in notes if isinstance(note, Note)}


def _least_taken(balance: Balance, loss: Loss, physics: Physics) -> _Factors:
    """A material may absorb less outside its range, and an opening may be several that are cut off."""
    passing = 1.0
    if isinstance(physics, AperturePhysics) and physics.area and not physics.sides:
        side = math.sqrt(physics.area / (1 if getattr(loss, "corners", None) else _PIECES))
        if not (physics.part or getattr(loss, "corners", None)):
            side = min(side, _SMALL_WINDOW)
        passing = min(float(balance.frequency) / crossover(side, side, side**2, is_round=False), 1.0) ** 4
    is_extrapolated = "material-extrapolated" in warning_codes(balance, physics)
    return passing * (_EXTRAPOLATED if is_extrapolated else 1.0), passing


def _of_a_solid(balance: Balance, cavity: Enclosure, index: int) -> _Factors:
    """A backing takes all that enters it, but a wave may cross a solid of it and come out again."""
    layout = layout_of(cavity) if isinstance(cavity, Cavity) else None
    crossing = layout and crossing_of(layout, index, cavity.losses[index], float(balance.frequency))
    return (max(crossing.taken, _NEXT_TO_NOTHING) if crossing else 1.0), 1.0


def _most_let_in(balance: Balance, loss: Loss, physics: Physics) -> _Factors:
    """An opening near cut-off may resonate, and then lets through as much as a matched antenna."""
    if not (isinstance(physics, AperturePhysics) and physics.area):
        return 1.0, 1.0
    if not warning_codes(balance, physics) & {"opening-near-cut-off", "opening-not-large"}:
        return 1.0, 1.0
    resonant = (SPEED_OF_LIGHT / float(balance.frequency)) ** 2 / (8 * math.pi)
    return 1.0, max(resonant / (physics.area / 4 * float(physics.openness(balance.frequency))), 1.0)


def _within_reach(balance: Balance, doubted: Mapping[str, DoubtedAreas], losses: Losses) -> Losses:
    """The doubted areas take nothing, but still let a field in from outside."""
    reached = [[1.0] * len(row) for row in balance.physics]
    for areas in doubted.values():
        for (index, number), area in areas.items():
            reached[index][number] -= area / getattr(balance.physics[index][number], "area", math.inf)
    factors = [[(max(share, _NEXT_TO_NOTHING),) * 2 for share in row] for row in reached]
    return _scaled(factors, losses)._replace(inlets=losses.inlets)


def _scaled(factors: Sequence[Sequence[_Factors]], losses: Losses) -> Losses:
    sections = [
        [
            Sections(absorbing * one.absorbed, passing * one.transmitted, absorbing * one.absorbed_behind)
            for one, (absorbing, passing) in zip(*rows, strict=True)
        ]
        for rows in zip(losses.sections, factors, strict=True)
    ]
    return Losses(sections, losses.totals, sections)


def _as_totals(balance: Balance, losses: Losses) -> Losses:
    """Each Q of unsaid meaning counted once, and a cavity's lowest taken as its total if it can be."""
    sections, totals = [list(row) for row in losses.sections], [list(row) for row in losses.totals]
    for index, row in enumerate(balance.physics):
        stated = {}
        for number, physics in enumerate(row):
            if isinstance(physics, MeasuredPhysics) and may_be_total(physics):
                sections[index][number] = Sections(sections[index][number].absorbed / physics.count)
                stated[number] = float(balance.sections[index][number].absorbed) / physics.count
        if stated and not any(totals[index]):
            lowest_q = max(stated, key=stated.__getitem__)
            name = balance.cavities[index].losses[lowest_q].name
            totals[index][lowest_q] = could_be_total(balance.entries[index], name, stated[lowest_q]) or None
    return Losses(sections, totals, losses.inlets)
