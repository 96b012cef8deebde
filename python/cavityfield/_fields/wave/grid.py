"""Yee's grid: where its nodes lie, and how its values are numbered."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Flags, Floats, Integers, Shape
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import area_normals

ABSORBING_LAYERS = 8
# The core's time step, as a share of the time in which light crosses a cell.
COURANT = 0.99 / math.sqrt(3)
# The air between the body and the absorbing layers is a quarter wave, within these bounds.
_MOST_AIR, _LEAST_AIR_CELLS = 0.3, 6
# In cells. No drawing has round numbers after this shift, so no cell's centre lies exactly on a face.
_TIE_BREAK = 1e-3 * np.sqrt([0.2, 0.3, 0.7])
# A road that does not conduct runs on through the absorbing layers.
_SOIL_CELLS = ABSORBING_LAYERS + 2
UNIT_STEPS = np.eye(3, dtype=np.intp)
# For each axis, the four corners of a unit square across it.
_SQUARES = np.array(
    [np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) @ np.delete(UNIT_STEPS, axis, 0) for axis in range(3)]
)


class Road(NamedTuple):
    """The half-space below a `height` (m) along an `axis`. Without a relative `permittivity`, it conducts."""

    axis: int
    height: float
    permittivity: complex | None = None

    @property
    def conducts(self) -> bool:
        """Whether it is a perfect conductor, and so the grid's lowest plane of nodes."""
        return self.permittivity is None


class Grid(NamedTuple):
    """Cubes with the side `cell` (m), from the node at `origin` (m). `shape` counts the absorbing layers too.

    Node (i, j, k) is the low corner of cell (i, j, k). The components 0 to 2 are E on the edges that start
    there, and 3 to 5 are H on the cell's low faces.
    """

    origin: Floats
    cell: float
    shape: Shape
    road: Road | None = None

    @classmethod
    def around(cls, bounds: Floats, cell: float, frequency: float, node: Floats, road: Road | None) -> "Grid":
        """The grid for all within `bounds`, with a node at `node`."""
        air = max(_LEAST_AIR_CELLS, round(min(_MOST_AIR, SPEED_OF_LIGHT / frequency / 4) / cell))
        low, high = np.round((bounds - node) / cell) + np.array([[-1], [1]]) * (air + ABSORBING_LAYERS)
        if road is not None:
            low[road.axis] = round((road.height - node[road.axis]) / cell) - (
                0 if road.conducts else _SOIL_CELLS
            )
        shape = tuple(int(count) for count in high - low)
        return cls(node + cell * (low + _TIE_BREAK), cell, shape, road)

    @property
    def road_level(self) -> int:
        """The plane of nodes that is the road's surface."""
        return _SOIL_CELLS if self.road and not self.road.conducts else 0

    @property
    def total(self) -> int:
        """How many cells there are."""
        return math.prod(self.shape)

    @property
    def layers(self) -> list[tuple[int, int]]:
        """How many cells absorb at the low and the high end of each axis."""
        shut = self.road.axis if self.road and self.road.conducts else None
        return [(0 if axis == shut else ABSORBING_LAYERS, ABSORBING_LAYERS) for axis in range(3)]

    @property
    def interior(self) -> Integers:
        """The lowest and the highest node that the absorbing layers leave."""
        low, high = np.transpose(self.layers)
        return np.array([low, self.shape - high])

    def in_cells(self, points: Floats) -> Floats:
        """Points in m, measured in cells from the origin."""
        return (points - self.origin) / self.cell

    def in_metres(self, places: Floats | Integers) -> Floats:
        """The reverse of `in_cells`."""
        return self.origin + self.cell * places

    def flat(self, component: int | Integers, nodes: Integers) -> Integers:
        """The flat index of one component at each row of `nodes`."""
        _, ny, nz = self.shape
        indices: Integers = component * self.total + nodes @ np.array([ny * nz, nz, 1])
        return indices

    def holds(self, nodes: Integers) -> Flags:
        """Whether each node is on the grid. What is drawn below the road is not."""
        return (
            np.ones(nodes.shape[:-1], bool)
            if self.road is None
            else nodes[..., self.road.axis] >= self.road_level
        )

    def ends_of(self, edges: Integers) -> tuple[Integers, Integers]:
        """The nodes at which the edges with these flat indices start, and those at which they end."""
        axes, *nodes = np.unravel_index(edges, (3, *self.shape))
        starts = np.column_stack(nodes)
        return starts, starts + UNIT_STEPS[axes]

    def cells_around(self, edges: Integers) -> Integers:
        """The four cells that share each edge, indexed [edge, cell, axis]."""
        return np.asarray(np.maximum(self.ends_of(edges)[0][:, None] - _SQUARES[edges // self.total], 0))

    def edges_around(self, cells: Integers) -> Integers:
        """The flat indices of each cell's twelve edges."""
        return np.hstack([self.flat(axis, cells[:, None] + _SQUARES[axis]) for axis in range(3)])

    def place(self, indices: Integers) -> Floats:
        """Where the values with these flat indices lie, m."""
        components, *nodes = np.unravel_index(indices, (6, *self.shape))
        shifts = np.vstack([UNIT_STEPS, 1 - UNIT_STEPS]) / 2
        return self.in_metres(np.column_stack(nodes) + shifts[components])


def other_axes(axis: int) -> tuple[int, int]:
    """The two axes that follow `axis` in right-handed order."""
    return (axis + 1) % 3, (axis + 2) % 3


def lattice(low: Integers, high: Integers, step: int = 1) -> Integers:
    """The whole-numbered points from `low` up to but not including `high`, indexed [x, y, z, axis]."""
    axes = [np.arange(start, stop, step) for start, stop in zip(low, high, strict=True)]
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


def best_node(triangles: Floats, cell: float) -> Floats:
    """A place for a node that brings the grid's planes nearest to the large faces that lie along them."""
    normals, corners = np.abs(area_normals(triangles)), triangles[:, 0]
    weights = np.where(normals > 0.999 * normals.sum(axis=1, keepdims=True), normals, 0.0)
    low = corners.min(axis=0)
    phases = np.angle(np.sum(weights * np.exp(2j * np.pi * (corners - low) / cell), axis=0))
    node: Floats = low + cell * phases / (2 * np.pi)
    return node
