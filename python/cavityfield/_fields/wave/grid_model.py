"""A cavity on the grid: its metal, its air, its sheets and its bodies."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Flags, Floats, Integers
from ..._base.errors import InputError, Note
from ..._cavity.cavity import up_axis
from ..._core import IMPEDANCE, SPEED_OF_LIGHT
from ..._geometry.faces import faces_of
from ..._geometry.places import diagonal_of, widths
from ..._geometry.shell import BARE
from ..._losses.people import Person
from ..._losses.spheres import Sphere
from ..._units.dimensions import with_prefix
from .bodies import Bodies, Filling
from .grid import Grid, lattice
from .makeup import Makeup, siemens_per_metre
from .people import BODY_DENSITY, Capsules, capsules_of, tissue_permittivity
from .plan import Plan
from .raster import Stairs, conducting_edges, conducting_nodes, stairs_of

# The first rows of the table of media.
_VACUUM, _METAL, _TRIM = range(3)
# Permittivities and conductivities are rounded to steps of this ratio, to keep that table short.
_STEP = 1.01
# An opening under two cells wide keeps less than this share of its edges free of metal.
_LEAST_OPEN = 0.6
# Metal within this distance in m outside nearly all of an opening is a second skin.
_SECOND_SKIN = 0.15
# A body that finds room for less than these shares is worth a note, and then a doubt.
_CUT, _HIDDEN = 0.9, 0.7
# In cells.
_LEAST_RADIUS = 1.9


class Media(NamedTuple):
    """Each edge's row (`rows`) in the tables of relative `permittivity` and of `conductivity` (S/m)."""

    rows: NDArray[np.uint16]
    permittivity: Floats
    conductivity: Floats


class GridModel:
    """The losses of a `makeup` on a `grid`.

    Attributes
    ----------
    metal, metal_nodes : bool, by edge and by node
    air : bool, by cell
        Whether the cell's centre is in the cavity.
    occupied : bool, by cell
        Whether a body takes most of it.
    fillings : dict of Filling
        The sheets and the bodies, by name.
    openings : dict of list of Stairs
        The sheets that are a part of the shell, with their normals outwards.
    people : dict of Capsules
    """

    def __init__(self, plan: Plan, makeup: Makeup, grid: Grid) -> None:
        self.plan, self.makeup, self.grid = plan, makeup, grid
        self.metal = conducting_edges(grid, self._metal_triangles())
        self.metal_nodes = conducting_nodes(self.metal)
        self.air = self._air()
        self.fillings: dict[str, Filling] = {}
        self.openings: dict[str, list[Stairs]] = {}
        self.people: dict[str, Capsules] = {}
        self.notes: list[Note] = []
        self._add_sheets()
        self.occupied = self._add_bodies()
        self.notes += self._opening_notes()

    def trim_conductivity(self, trimmed: Flags) -> float:
        """That of the `trimmed` cells in S/m: `s / (eta V)` for a cross-section `s` in a volume `V`."""
        volume = max(int(np.count_nonzero(trimmed)), 1) * self.grid.cell**3
        return sum(self.makeup.spread.values()) / (IMPEDANCE * volume)

    def conductivities(self, filling: Filling) -> Floats:
        """What a filling adds to the conductivity of each of its edges, S/m."""
        return -filling.excess.imag * siemens_per_metre(self.plan.source.frequency)

    def media(self, trimmed: Flags) -> Media:
        """What the core takes, with the losses that have no place spread over the `trimmed` cells."""
        trim = self.trim_conductivity(trimmed)
        rows = np.full((3, *self.grid.shape), _VACUUM, np.uint16)
        rows[:, trimmed] = _TRIM
        fillings = [Filling(np.zeros(0, np.intp), np.zeros(0, complex)), *self.fillings.values()]
        edges, which = np.unique(np.concatenate([one.edges for one in fillings]), return_inverse=True)
        gained = np.bincount(which, np.concatenate([one.excess.real for one in fillings]))
        lossy = np.bincount(which, np.concatenate([self.conductivities(one) for one in fillings]))
        lossy = lossy + trim * (rows.flat[edges] == _TRIM)
        table, row_of = np.unique(
            _rounded(1 + np.maximum(gained, 0)) + 1j * _rounded(lossy), return_inverse=True
        )
        rows.flat[edges] = _TRIM + 1 + row_of
        rows[self.metal] = _METAL
        return Media(rows.ravel(), np.append([1, 1, 1], table.real), np.append([0, np.inf, trim], table.imag))

    def touches_metal(self, points: Floats) -> Flags:
        """Whether the node nearest to each point (m) is metal."""
        nodes = np.clip(np.round(self.grid.in_cells(points)), 0, np.subtract(self.grid.shape, 1)).astype(
            np.intp
        )
        touches: Flags = self.metal_nodes[tuple(np.moveaxis(nodes, -1, 0))]
        return touches

    def _metal_triangles(self) -> Floats:
        layout, makeup = self.plan.layout, self.makeup
        metal = layout.body.triangles[np.isin(layout.body.owners, [BARE, *makeup.metal])]
        openings = [layout.triangles_of(index) for index in makeup.sheets if index not in layout.panels]
        if openings and len(metal):
            pieces, _, is_covered = faces_of(metal, BARE).cut(np.concatenate(openings), layout.shell.gap)
            metal = pieces.triangles[~is_covered]
            # What rounding leaves between two openings is no pillar.
            metal = metal[widths(metal) > 1e-4 * layout.shell.gap]
        return np.concatenate(
            [metal, *(layout.panels[index] for index in makeup.metal if index in layout.panels)]
        )

    def _air(self) -> Flags:
        grid, layout = self.grid, self.plan.layout
        low, high = np.maximum(np.round(grid.in_cells(layout.shell.bounds)), 0).astype(np.intp)
        air = np.zeros(grid.shape, bool)
        # Plane by plane, since the centres of all cells would take more memory than the grid.
        for x in range(low[0], high[0]):
            cells = lattice(np.array([x, *low[1:]]), np.array([x + 1, *high[1:]]))[0]
            air[x, low[1] : high[1], low[2] : high[2]] = layout.contains(grid.in_metres(cells + 0.5)).reshape(
                cells.shape[:2]
            )
        if not air.any():
            raise InputError(
                f"cavity {self.plan.cavity.name!r} is thinner than the cells of "
                f"{with_prefix(grid.cell, 'm', 3)}; give a smaller cell (--cell)"
            )
        return air

    def _add_sheets(self) -> None:
        grid, layout = self.grid, self.plan.layout
        for index, sheet in self.makeup.sheets.items():
            name, stairs = self.plan.cavity.losses[index].name, stairs_of(grid, layout.outward(index))
            if index not in layout.panels:
                self.openings[name] = stairs
            if sheet:
                edges, shares = _edges_of(grid, stairs)
                # Two faces share each edge.
                self.fillings[name] = Filling(edges, (sheet / grid.cell / 2) * shares.astype(complex))

    def _add_bodies(self) -> Flags:
        bodies, frequency = Bodies(self.grid, self.air), self.plan.source.frequency
        for body in (self.plan.cavity.losses[index] for index in self.makeup.bodies):
            if isinstance(body, Person):
                capsules = self.people[body.name] = capsules_of(
                    body, self.plan.layout, up_axis(self.plan.cavity)
                )
                filling, room = bodies.add_person(
                    capsules, body.mass / BODY_DENSITY, tissue_permittivity(frequency)
                )
            else:
                assert isinstance(body, Sphere)
                filling, room = bodies.add_sphere(body, frequency)
                if body.radius < _LEAST_RADIUS * self.grid.cell:
                    text = (
                        f"the cells are too large to show what sphere {body.name!r} absorbs; give a cell "
                        "(--cell) of half its radius or less"
                    )
                    self.notes.append(Note("body-cut", text, body.name))
            self.fillings[body.name] = filling
            if room < _CUT:
                text = (
                    f"{1 - room:.0%} of {body.name!r} is left out, being beyond the shell or in another body"
                )
                if isinstance(body, Person):
                    text += (
                        "; check the posture, the facing and the position, which is the middle of the trunk"
                    )
                else:
                    text += "; move its position away from the walls and other bodies"
                is_made_up = isinstance(body, Person) and room >= _HIDDEN
                self.notes.append(Note("body-cut" if is_made_up else "wave-body-hidden", text, body.name))
        return bodies.filled

    def _opening_notes(self) -> Iterator[Note]:
        """Name each opening that matters, and that the grid leaves shut."""
        plan, grid = self.plan, self.grid
        losses = {
            loss.name: (index, getattr(loss, "area", 0.0)) for index, loss in enumerate(plan.cavity.losses)
        }
        whole_area = sum(losses[name][1] for name in self.openings)
        for name, stairs in self.openings.items():
            index, area = losses[name]
            triangles = plan.layout.triangles_of(index)
            if not len(triangles):
                continue
            # A slot of little area still matters if it is long enough to resonate.
            if (
                area < 0.02 * whole_area
                and diagonal_of(triangles) < SPEED_OF_LIGHT / plan.source.frequency / 4
            ):
                continue
            edges, shares = _edges_of(grid, stairs)
            if shares[~self.metal.flat[edges]].sum() / 4 * grid.cell**2 < _LEAST_OPEN * area:
                text = (
                    f"opening {name!r} is too narrow for cells of {with_prefix(grid.cell, 'm', 3)}, which "
                    "close much of it; give a cell (--cell) of a third of its width or less"
                )
                yield Note("wave-opening-shut", text, name)
            elif self._is_covered(stairs):
                text = (
                    f"a second skin of metal lies just outside opening {name!r}, and shuts it; cut the "
                    "opening out of that too, or leave that part out with omit"
                )
                yield Note("wave-opening-shut", text, name)

    def _is_covered(self, stairs: list[Stairs]) -> bool:
        grid = self.grid
        centres = np.concatenate([one.nodes + 0.5 * (np.arange(3) != one.axis) for one in stairs])
        normals = np.concatenate([one.normals for one in stairs])
        steps = np.arange(1, math.ceil(_SECOND_SKIN / grid.cell) + 0.1, 0.5)[:, None, None]
        return bool(self.touches_metal(grid.in_metres(centres + steps * normals)).any(axis=0).mean() > 0.9)


def _edges_of(grid: Grid, stairs: list[Stairs]) -> tuple[Integers, Floats]:
    """The flat index of each face's four edges, and that face's share of the surface."""
    rows = [(grid.flat(*edge), one.shares) for one in stairs for edge in one.edges()]
    return np.concatenate([edges for edges, _ in rows]), np.concatenate([shares for _, shares in rows])


def _rounded(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return _STEP ** np.round(np.log(np.maximum(values, 0.0)) / math.log(_STEP))
