"""The drawing's metal and air on a grid, with the gaps opened again that the grid would close."""

import numpy as np

from ... import _core
from ..._base.arrays import Flags, Floats, Integers
from ..._base.errors import InputError
from ..._geometry.faces import unit_normals
from ..._geometry.places import areas, diagonal_of
from ..._units.dimensions import with_prefix
from .drawing import Drawing, Opening
from .grid import UNIT_STEPS, Grid, lattice, other_axes
from .raster import conducting_edges, conducting_nodes, shorted_edges

NO_CAVITY = -1
# Metal within this distance of other metal touches it, m. A mesh's coordinates are rounded nearly as much.
_CONTACT = 2e-4
# An opening up to so many cells across is a vent, which may lie within the metal of a single node.
_VENT_CELLS = 3.0


class Metalwork:
    """A `drawing` on a `grid`.

    Attributes
    ----------
    metal, metal_nodes : bool, by edge and by node
    cavity_of : int, by cell
        The number of the cavity that holds the cell's centre, or `NO_CAVITY`.
    opened : flat indices
        The edges that were opened to keep a gap or a vent.
    joined : cells, indexed [pair, 2, axis]
        Between each pair, the drawing has a way round the rim of some metal.
    compartments : int, by cell
        A field can pass between the cells of one number. The cavities' air and all else are kept apart.
    """

    def __init__(self, drawing: Drawing, grid: Grid) -> None:
        self.drawing, self.grid = drawing, grid
        self.cavity_of = self._cavities()
        self.air: Flags = self.cavity_of != NO_CAVITY
        self.metal = conducting_edges(grid, drawing.metal)
        self.opened, self.joined = self._open_gaps()
        for opening in drawing.openings:
            if diagonal_of(opening.triangles) <= _VENT_CELLS * grid.cell and not len(
                self.way_through(opening)
            ):
                self._open_vent(opening.triangles)
        if grid.road and grid.road.conducts:
            for component in other_axes(grid.road.axis):
                np.moveaxis(self.metal[component], grid.road.axis, 0)[0] = True
        self.metal_nodes = conducting_nodes(self.metal)
        self.compartments = _core.compartments(grid.shape, self.metal.ravel(), self.air.ravel()).reshape(
            grid.shape
        )

    def nodes_of(self, opening: Opening) -> Integers:
        """The nodes over which an opening lies."""
        nearest = np.round(self.grid.in_cells(opening.triangles.mean(axis=1))).astype(np.intp)
        return np.unique(np.vstack([nearest, *self.grid.ends_of(self._footprint(opening))]), axis=0)

    def way_through(self, opening: Opening) -> Integers:
        """The edges in an opening that do not conduct."""
        nodes = self.grid.flat(0, self.nodes_of(opening))
        is_there = np.any(
            [np.isin(self.grid.flat(0, ends), nodes) for ends in self.grid.ends_of(self.opened)], axis=0
        )
        edges = np.concatenate([self._footprint(opening), self.opened[is_there]])
        return np.asarray(edges[~self.metal.flat[edges]])

    def touches_metal(self, points: Floats) -> Flags:
        """Whether the node nearest to each point (m) is metal."""
        nodes = np.clip(np.round(self.grid.in_cells(points)), 0, np.subtract(self.grid.shape, 1))
        touches: Flags = self.metal_nodes[tuple(np.moveaxis(nodes.astype(np.intp), -1, 0))]
        return touches

    def _footprint(self, opening: Opening) -> Integers:
        """The edges that an opening would short if it were metal."""
        return np.unique(shorted_edges(self.grid, opening.triangles))

    def _cavities(self) -> Integers:
        grid, cavity_of = self.grid, np.full(self.grid.shape, NO_CAVITY, np.int16)
        for number, (cavity, layout) in enumerate(
            zip(self.drawing.cavities, self.drawing.layouts, strict=True)
        ):
            low, high = np.maximum(np.round(grid.in_cells(layout.shell.bounds)), 0).astype(np.intp)
            # Plane by plane, since the centres of all cells would take more memory than the grid.
            for x in range(low[0], high[0]):
                cells = lattice(np.array([x, *low[1:]]), np.array([x + 1, *high[1:]]))[0]
                is_inside = layout.contains(grid.in_metres(cells + 0.5)).reshape(cells.shape[:2])
                cavity_of[x, low[1] : high[1], low[2] : high[2]][is_inside] = number
            if number not in cavity_of:
                raise InputError(
                    f"cavity {cavity.name!r} is thinner than the cells of {with_prefix(grid.cell, 'm', 3)}; "
                    "give a smaller cell (--cell)"
                )
        return np.asarray(cavity_of)

    def _open_gaps(self) -> tuple[Integers, Integers]:
        grid, contact = self.grid, max(_CONTACT, *(cavity.gap or 0.0 for cavity in self.drawing.cavities))
        opened, joined = _core.find_gaps(
            grid.in_cells(self.drawing.sealed_metal).ravel(), contact / grid.cell
        )
        axes, nodes = np.hsplit(opened.reshape(-1, 4).astype(np.intp), [1])
        edges = grid.flat(axes[:, 0], nodes)[grid.holds(nodes)]
        edges = edges[self.metal.flat[edges]]
        self.metal.flat[edges] = False
        pairs = joined.reshape(-1, 2, 3).astype(np.intp)
        return edges, pairs[grid.holds(pairs).all(axis=1)]

    def _open_vent(self, triangles: Floats) -> None:
        """Open one edge for each polarisation, which passes more than the vent itself."""
        grid, largest = self.grid, triangles[[areas(triangles).argmax()]]
        middle = triangles.mean(axis=(0, 1))
        node = np.round(grid.in_cells(middle)).astype(np.intp)
        for axis in other_axes(int(np.abs(unit_normals(largest)).argmax())):
            starts = np.array([node, node - UNIT_STEPS[axis]])
            edges = grid.flat(axis, starts[grid.holds(starts)])
            edges = edges[self.metal.flat[edges]]
            nearest = edges[np.argsort(np.linalg.norm(grid.place(edges) - middle, axis=1))[:1]]
            self.metal.flat[nearest] = False
            self.opened = np.concatenate([self.opened, nearest])
