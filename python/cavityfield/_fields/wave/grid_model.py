"""A drawing on the grid: its metal, its sheets, its solids and its bodies, as the core's media."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Flags, Floats, Integers
from ..._base.errors import Note
from ..._core import IMPEDANCE
from ..._losses.people import Person
from ..._losses.spheres import Body, Sphere
from .bodies import Bodies, Filling
from .drawing import Entry
from .grid import Grid
from .makeup import siemens_per_metre
from .metalwork import Metalwork
from .people import BODY_DENSITY, Capsules, capsules_of, tissue_permittivity
from .plan import Plan
from .raster import Stairs, stairs_of
from .solids import solid_cells

# The first rows of the table of media. Each cavity's trim follows.
_VACUUM, _METAL, _ROAD, _FIRST_TRIM = range(4)
# Permittivities and conductivities are rounded to steps of this ratio, to keep that table short.
_STEP = 1.01
# A body that finds room for less than these shares is worth a note, and then a doubt.
_CUT, _HIDDEN = 0.9, 0.7
# In cells.
_LEAST_RADIUS = 1.9


class Media(NamedTuple):
    """Each edge's row (`rows`) in the tables of relative `permittivity` and of `conductivity` (S/m)."""

    rows: NDArray[np.uint16]
    permittivity: Floats
    conductivity: Floats


class GridModel(Metalwork):
    """All of a `plan` on a `grid`.

    Attributes
    ----------
    occupied : bool, by cell
        Whether a body takes most of it.
    fillings : dict of Filling
        The sheets, the solids and the bodies.
    openings : dict of list of Stairs
        The sheets that lead to the outside, with their normals outwards.
    people : dict of Capsules
    """

    def __init__(self, plan: Plan, grid: Grid) -> None:
        super().__init__(plan.drawing, grid)
        self.plan = plan
        self.fillings: dict[Entry, Filling] = {}
        self.openings: dict[Entry, list[Stairs]] = {}
        self.people: dict[Entry, Capsules] = {}
        self.notes: list[Note] = []
        self._add_sheets()
        self.notes += self._add_solids()
        self.occupied = np.zeros(grid.shape, bool)
        for number, makeup in enumerate(plan.drawing.makeups):
            bodies = Bodies(grid, self.cavity_of == number)
            for body in makeup.bodies.values():
                self.notes += self._add_body(bodies, Entry(number, body.name), body)
            self.occupied |= bodies.filled

    def trim_conductivity(self, number: int, trimmed: Flags) -> float:
        """That of one cavity's `trimmed` cells in S/m: cross-section / (eta volume)."""
        volume = max(int(np.count_nonzero(trimmed & (self.cavity_of == number))), 1) * self.grid.cell**3
        return sum(self.drawing.makeups[number].spread.values()) / (IMPEDANCE * volume)

    def conductivities(self, filling: Filling) -> Floats:
        """What a filling adds to the conductivity of each of its edges, S/m."""
        return -filling.excess.imag * siemens_per_metre(self.plan.source.frequency)

    def media(self, trimmed: Flags) -> Media:
        """What the core takes, with the losses that have no place spread over the `trimmed` cells."""
        grid, road = self.grid, self.grid.road
        trims = [self.trim_conductivity(number, trimmed) for number in range(len(self.drawing.cavities))]
        soil = road.permittivity if road and road.permittivity else 1 + 0j
        permittivity = np.array([1, 1, max(soil.real, 1), *np.ones(len(trims))])
        conductivity = np.array(
            [0, np.inf, -soil.imag * siemens_per_metre(self.plan.source.frequency), *trims]
        )
        rows = np.full((3, *grid.shape), _VACUUM, np.uint16)
        rows[:, trimmed] = _FIRST_TRIM + self.cavity_of[trimmed]
        if road and not road.conducts:
            np.moveaxis(rows, 1 + road.axis, 0)[: grid.road_level] = _ROAD
        fillings = [Filling(np.zeros(0, np.intp), np.zeros(0, complex)), *self.fillings.values()]
        edges, which = np.unique(np.concatenate([filling.edges for filling in fillings]), return_inverse=True)
        gained = np.bincount(which, np.concatenate([filling.excess.real for filling in fillings]))
        lossy = np.bincount(which, np.concatenate([self.conductivities(filling) for filling in fillings]))
        lossy = lossy + conductivity[rows.flat[edges]]
        table, row_of = np.unique(
            _rounded(1 + np.maximum(gained, 0)) + 1j * _rounded(lossy), return_inverse=True
        )
        rows.flat[edges] = len(permittivity) + row_of
        rows[self.metal] = _METAL
        return Media(rows.ravel(), np.append(permittivity, table.real), np.append(conductivity, table.imag))

    def _add_sheets(self) -> None:
        grid = self.grid
        for pane in self.drawing.panes:
            stairs = stairs_of(grid, pane.triangles)
            if pane.is_opening and pane.to is None:
                self.openings[pane.entry] = stairs
            if pane.excess:
                edges, shares = _edges_of(grid, stairs)
                # Two faces share each edge.
                self.fillings[pane.entry] = Filling(
                    edges, (pane.excess / grid.cell / 2) * shares.astype(complex)
                )

    def _add_solids(self) -> Iterator[Note]:
        for entry, cells, permittivity in solid_cells(self):
            edges = self.grid.edges_around(cells).ravel()
            # Four cells share each edge.
            filling = Filling(edges, np.full(len(edges), (permittivity - 1) / 4))
            self.fillings[entry] = _summed(filling, *filter(None, [self.fillings.get(entry)]))
            if not len(cells):
                text = (
                    f"the grid has no cell for solid {entry.name!r}, which is thinner than a cell or open to "
                    "the outside; give a smaller cell (--cell), close the metal behind it, or leave it out "
                    "with omit"
                )
                yield Note("wave-body-hidden", text, entry.name)

    def _add_body(self, bodies: Bodies, entry: Entry, body: Body) -> Iterator[Note]:
        frequency = self.plan.source.frequency
        if isinstance(body, Person):
            capsules = self.people[entry] = capsules_of(
                body, self.drawing.layouts[entry.cavity], self.drawing.up
            )
            filling, room = bodies.add_person(
                capsules, body.mass / BODY_DENSITY, tissue_permittivity(frequency)
            )
            cure = "check the posture, the facing and the position, which is the middle of the trunk"
        else:
            assert isinstance(body, Sphere)
            filling, room = bodies.add_sphere(body, frequency)
            cure = "move its position away from the walls and other bodies"
            if body.radius < _LEAST_RADIUS * self.grid.cell:
                text = (
                    f"the cells are too large to show what sphere {body.name!r} absorbs; give a cell "
                    "(--cell) of half its radius or less"
                )
                yield Note("body-cut", text, body.name)
        self.fillings[entry] = filling
        if room < _CUT:
            text = (
                f"{1 - room:.0%} of {body.name!r} is left out, being beyond the shell or in another body; "
                f"{cure}"
            )
            is_made_up = isinstance(body, Person) and room >= _HIDDEN
            yield Note("body-cut" if is_made_up else "wave-body-hidden", text, body.name)


def _summed(*fillings: Filling) -> Filling:
    edges, which = np.unique(np.concatenate([filling.edges for filling in fillings]), return_inverse=True)
    excess = np.zeros(len(edges), complex)
    np.add.at(excess, which, np.concatenate([filling.excess for filling in fillings]))
    return Filling(edges, excess)


def _edges_of(grid: Grid, stairs: list[Stairs]) -> tuple[Integers, Floats]:
    """The flat index of each face's four edges, and that face's share of the surface."""
    rows = [(grid.flat(*edge), faces.shares) for faces in stairs for edge in faces.edges()]
    return np.concatenate([edges for edges, _ in rows]), np.concatenate([shares for _, shares in rows])


def _rounded(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return _STEP ** np.round(np.log(np.maximum(values, 0.0)) / math.log(_STEP))
