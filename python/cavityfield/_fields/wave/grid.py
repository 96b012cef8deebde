"""Yee's grid: where its nodes lie, and how its values are numbered."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Integers, Shape
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import area_normals

ABSORBING_LAYERS = 8
# The core's time step, as a share of the time in which light crosses a cell.
COURANT = 0.99 / math.sqrt(3)
# The air between the body and the absorbing layers is a quarter wave, within these bounds.
_MOST_AIR, _LEAST_AIR_CELLS = 0.3, 6
# In cells. No drawing has round numbers after this shift, so no cell's centre lies exactly on a face.
_TIE_BREAK = 1e-3 * np.sqrt([0.2, 0.3, 0.7])
UNIT_STEPS = np.eye(3, dtype=np.intp)


class Grid(NamedTuple):
    """Cubes with the side `cell` (m), from the node at `origin` (m). `shape` counts the absorbing layers too.

    Node (i, j, k) is the low corner of cell (i, j, k). The components 0 to 2 are E on the edges that start
    there, and 3 to 5 are H on the cell's low faces. The road, if there is one, is the lowest plane of nodes
    along the axis `road`.
    """

    origin: Floats
    cell: float
    shape: Shape
    road: int | None = None

    @classmethod
    def around(
        cls, bounds: Floats, cell: float, frequency: float, node: Floats, road: tuple[int, float] | None
    ) -> "Grid":
        """The grid for all within `bounds`, with a node at `node`. `road` is an axis and a height."""
        air = max(_LEAST_AIR_CELLS, round(min(_MOST_AIR, SPEED_OF_LIGHT / frequency / 4) / cell))
        low, high = np.round((bounds - node) / cell) + np.array([[-1], [1]]) * (air + ABSORBING_LAYERS)
        if road is not None:
            low[road[0]] = round((road[1] - node[road[0]]) / cell)
        shape = tuple(int(count) for count in high - low)
        return cls(node + cell * (low + _TIE_BREAK), cell, shape, road and road[0])

    @property
    def total(self) -> int:
        """How many cells there are."""
        return math.prod(self.shape)

    @property
    def layers(self) -> list[tuple[int, int]]:
        """How many cells absorb at the low and the high end of each axis."""
        return [(0 if axis == self.road else ABSORBING_LAYERS, ABSORBING_LAYERS) for axis in range(3)]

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

    def flat(self, component: int, nodes: Integers) -> Integers:
        """The flat index of one component at each row of `nodes`."""
        _, ny, nz = self.shape
        indices: Integers = component * self.total + nodes @ np.array([ny * nz, nz, 1])
        return indices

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
