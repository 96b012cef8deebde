"""What was stated, before any grid: the cavities that share a frame, with their metal and their sheets."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from ..._base.arrays import Flags, Floats
from ..._base.store import KEPT_FIELDS
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity, layout_of, up_axis
from ..._cavity.layout import Layout
from ..._geometry.faces import connected, faces_of
from ..._geometry.places import bounds_of, widths
from ..._geometry.shell import BARE
from ..._geometry.sight import Screens
from ..._losses.interface import physics_of
from ..regions import lattice
from .makeup import Makeup, makeup_of

# Two cavities cannot be in one frame if more than this share of the smaller one's air is in the other.
_MOST_OVERLAP = 0.01
_OVERLAP_SAMPLES = 12
# Openings touch if the boxes around them come this near, m.
_TOUCHING = 1e-3


class Entry(NamedTuple):
    """A loss, by the number of its `cavity` in a drawing and by its `name`."""

    cavity: int
    name: str


class Pane(NamedTuple):
    """A thin sheet with the `excess` of `Makeup.sheets`. Unless it stands in the air, it faces out of it.

    One that `is_opening` leads to the outside, or `to` the cavity with this number.
    """

    entry: Entry
    triangles: Floats
    excess: complex
    is_opening: bool
    to: int | None


class Opening(NamedTuple):
    """A way out of a `cavity`, to the outside or `to` another. Touching entries, `names`, make it."""

    names: tuple[str, ...]
    triangles: Floats
    cavity: int
    to: int | None


class Drawing:
    """Some `cavities` at one `frequency` (Hz), with the `makeups` of their losses."""

    def __init__(self, cavities: Sequence[Cavity], makeups: Sequence[Makeup], frequency: float) -> None:
        self.cavities, self.makeups, self.frequency = tuple(cavities), tuple(makeups), frequency
        self.layouts = [cast(Layout, layout_of(cavity)) for cavity in cavities]
        self.up = up_axis(cavities[0])

    @classmethod
    def of(cls, balance: Balance, index: int) -> "Drawing":
        """The cavity with this `index` and all that share its frame, with the losses that `balance` holds."""
        cavities = sharing_a_frame(cast(Sequence[Cavity], balance.cavities), index)
        return cls(cavities, [makeup_of(cavity, balance) for cavity in cavities], float(balance.frequency))

    def with_makeups(self, makeups: Sequence[Makeup]) -> "Drawing":
        """The same with other losses."""
        return Drawing(self.cavities, makeups, self.frequency)

    def number_of(self, name: str) -> int | None:
        """The place of the cavity with this name, if it is drawn."""
        return next((number for number, cavity in enumerate(self.cavities) if cavity.name == name), None)

    @cached_property
    def key(self) -> Hashable:
        """All that a solution depends on."""
        names = [
            (cavity.name, cavity.gap, [(loss.name, physics_of(loss).to) for loss in cavity.losses])
            for cavity in self.cavities
        ]
        makeups = tuple(makeup.key(self.frequency) for makeup in self.makeups)
        return tuple(layout.digest for layout in self.layouts), repr(names), makeups, self.up

    @cached_property
    def bounds(self) -> Floats:
        """The low and the high corner of all that is drawn, m."""
        return bounds_of(np.concatenate([layout.body.bounds for layout in self.layouts]))

    @cached_property
    def panes(self) -> list[Pane]:
        """Every sheet that is no metal."""
        panes = []
        for number, (cavity, layout, makeup) in enumerate(self._rows()):
            for index, excess in makeup.sheets.items():
                loss = cavity.losses[index]
                is_opening = index not in layout.panels and index not in makeup.solids
                to = self.number_of(physics_of(loss).to or "")
                panes.append(Pane(Entry(number, loss.name), layout.outward(index), excess, is_opening, to))
        return panes

    @cached_property
    def openings(self) -> list[Opening]:
        """The ways through the shells. A slot resonates by its whole length, however it was entered."""
        panes = [pane for pane in self.panes if pane.is_opening and len(pane.triangles)]
        if not panes:
            return []
        low, high = np.array([bounds_of(pane.triangles) for pane in panes]).swapaxes(0, 1)
        ends = np.array([(pane.entry.cavity, -1 if pane.to is None else pane.to) for pane in panes])
        do_touch = np.all((low[:, None] <= high + _TOUCHING) & (high[:, None] >= low - _TOUCHING), axis=2)
        groups = connected(np.argwhere(do_touch & np.all(ends[:, None] == ends, axis=2)), len(panes))
        openings = []
        for first in np.unique(groups):
            members = [pane for pane, group in zip(panes, groups, strict=True) if group == first]
            names, triangles = (
                tuple(pane.entry.name for pane in members),
                [pane.triangles for pane in members],
            )
            openings.append(Opening(names, np.concatenate(triangles), members[0].entry.cavity, members[0].to))
        return openings

    @property
    def metal(self) -> Floats:
        """The triangles of all that conducts."""
        return self._metal[0]

    @property
    def sealed_metal(self) -> Floats:
        """The same with the meshes' shells, which cover the cracks that count as closed."""
        return np.concatenate(self._metal)

    @cached_property
    def metal_panels(self) -> Floats:
        """The triangles of the metal that stands in the air, and was entered as a panel."""
        panels = [
            layout.panels[index]
            for _, layout, makeup in self._rows()
            for index in makeup.metal
            if index in layout.panels
        ]
        return np.concatenate([np.zeros((0, 3, 3)), *panels])

    @cached_property
    def screens(self) -> Screens:
        """The metal, for telling on which side of it a point is."""
        return Screens(self.metal)

    def _rows(self) -> Iterator[tuple[Cavity, Layout, Makeup]]:
        return zip(self.cavities, self.layouts, self.makeups, strict=True)

    @cached_property
    def _metal(self) -> tuple[Floats, Floats]:
        kinds = [(makeup.metal, list(makeup.sheets), list(makeup.solids)) for makeup in self.makeups]
        key = "metal", tuple(layout.digest for layout in self.layouts), repr(kinds)
        return KEPT_FIELDS.get(key, self._cut_metal)

    def _cut_metal(self) -> tuple[Floats, Floats]:
        bodies, seals = [self.metal_panels[:0]], [self.metal_panels[:0]]
        for _, layout, makeup in self._rows():
            # Two cavities may be drawn in one mesh. What stands in a cavity's air is that cavity's to say.
            others = [other for other in self.layouts if other is not layout]
            conducts = np.isin(layout.body.owners, [BARE, *makeup.metal])
            bodies.append(self._opened(_outside_all(layout.body.triangles[conducts], others), layout))
            if layout.body is not layout.shell:
                seals.append(
                    self._opened(
                        layout.shell.triangles[np.isin(layout.shell.owners, [BARE, *makeup.metal])], layout
                    )
                )
        return np.concatenate([*bodies, self.metal_panels]), np.concatenate(seals)

    def _opened(self, metal: Floats, layout: Layout) -> Floats:
        """A layout's metal without what any cavity states to be something else."""
        knives = [pane.triangles for pane in self.panes if pane.is_opening]
        for _, other, makeup in self._rows():
            if other is not layout:
                knives += [
                    other.omitted,
                    other.body.triangles[np.isin(other.body.owners, list(makeup.solids))],
                ]
        if not (sum(map(len, knives)) and len(metal)):
            return metal
        pieces, _, is_covered = faces_of(metal, BARE).cut(np.concatenate(knives), layout.shell.gap)
        kept = pieces.triangles[~is_covered]
        # What rounding leaves between two openings is no pillar.
        return np.asarray(kept[widths(kept) > 1e-4 * layout.shell.gap])


def sharing_a_frame(cavities: Sequence[Cavity], index: int) -> list[Cavity]:
    """The cavity with this `index`, and those that can stand beside it where they are drawn, in their order.

    Every box starts at the origin, so two boxes never can.
    """
    chosen = {index}
    for candidate, cavity in enumerate(cavities):
        if candidate not in chosen and all(_can_stand_beside(cavity, cavities[other]) for other in chosen):
            chosen.add(candidate)
    return [cavities[number] for number in sorted(chosen)]


def _can_stand_beside(first: Cavity, second: Cavity) -> bool:
    near, far = layout_of(first), layout_of(second)
    if near is None or far is None or up_axis(first) != up_axis(second) or (first.box and second.box):
        return False
    low, high = (
        np.maximum(near.shell.bounds[0], far.shell.bounds[0]),
        np.minimum(near.shell.bounds[1], far.shell.bounds[1]),
    )
    if np.any(high <= low):
        return True
    points = low + (high - low) * lattice([(np.arange(_OVERLAP_SAMPLES) + 0.47) / _OVERLAP_SAMPLES] * 3)
    shared = np.mean(near.contains(points) & far.contains(points)) * np.prod(high - low)
    return bool(shared <= _MOST_OVERLAP * min(near.shell.volume, far.shell.volume))


def _outside_all(triangles: Floats, layouts: Sequence[Layout]) -> Floats:
    is_outside: Flags = np.ones(len(triangles), bool)
    for layout in layouts:
        is_outside &= ~layout.surrounds(triangles.mean(axis=1).tolist(), layout.shell.gap)
    return triangles[is_outside]
