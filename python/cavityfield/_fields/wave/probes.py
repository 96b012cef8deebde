"""The values that a run keeps: those of the cabin's cells, of each loss, and of the space around the body."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Flags, Floats, Integers, Values
from ..cells import Cells
from .grid import UNIT_STEPS, Grid, lattice, other_axes
from .grid_model import GridModel
from .raster import Stairs

# Beyond so many cells, only every second or third one along each axis is kept.
MOST_IN_CABIN, _MOST_AROUND = 120_000, 300_000


class Meter(NamedTuple):
    """A power in W: the sum of `weights Re(a conj(b))`, over the values `a` and `b` of two kept parts."""

    first: str
    second: str
    weights: Floats

    def read(self, one: Mapping[str, Complexes], other: Mapping[str, Complexes]) -> Floats:
        """The power at each frequency, or the mutual power if the two fields differ."""
        a, b = one[self.first], other[self.second]
        power: Floats = weighted_sums(a.real * b.real + a.imag * b.imag, self.weights)
        return power


def weighted_sums(values: Values, weights: Values) -> Values:
    """The sums along the last axis. A matrix product's last digits would depend on the number of threads."""
    return np.sum(values * weights, axis=-1)


class CabinCells:
    """Every `stride`-th cell along each axis of a model's grid. Each stands for one of the larger `cells`.

    `air` marks those in a cavity, and `free` those of them that no body takes. Those of these that are
    `clear` lie a usual cell or more from metal. `values` are the flat indices to keep, and `pairs` says which
    two of them give each component of each cell in the air.
    """

    def __init__(self, model: GridModel) -> None:
        grid = self._grid = model.grid
        self.stride = max(math.ceil(math.cbrt(np.count_nonzero(model.air) / MOST_IN_CABIN)), 1)
        spans = [np.flatnonzero(model.air.any(axis=other_axes(axis))) for axis in range(3)]
        first, last = np.array([[span[0], span[-1]] for span in spans]).T
        counts = np.maximum(np.round((last + 1 - first) / self.stride), 1).astype(np.intp)
        self._low = (first + last - self.stride * (counts - 1)) // 2
        self.cells = _cells_at(grid, self._low, counts, self.stride)
        nodes = lattice(self._low, self._low + self.stride * counts, self.stride)
        self._at = tuple(np.moveaxis(nodes, -1, 0))
        self.air: Flags = model.air[self._at]
        self.free: Flags = self.air & ~model.occupied[self._at]
        self.clear: Flags = self.free & ~_near_metal(model)[self._at]
        # E is taken on two opposite edges of a cell, and H on two opposite faces.
        steps = np.vstack([1 - UNIT_STEPS, UNIT_STEPS])
        ends = [
            [grid.flat(component, nodes[self.air] + side * step) for component, step in enumerate(steps)]
            for side in (0, 1)
        ]
        is_kept = np.zeros(6 * grid.total, bool)
        is_kept[np.array(ends)] = True
        self.values = np.flatnonzero(is_kept)
        self.pairs = np.searchsorted(self.values, ends)

    def taken(self, by_cell: Values) -> Values:
        """Those of the values for all the grid's cells that belong to these."""
        return by_cell[self._at]

    def volumes(self, chosen: Flags) -> Floats:
        """The volume in m³ of the grid's `chosen` cells that each kept value of E stands for."""
        pairs = self.pairs[:, :3, chosen[self._at][self.air]]
        each = np.count_nonzero(chosen) * self._grid.cell**3 / max(pairs.shape[2], 1)
        return np.bincount(pairs.ravel(), minlength=len(self.values)) * (each / 2)

    def around(self) -> tuple[Cells, Integers]:
        """Cells for all within the absorbing layers, and the three values of E to keep for each.

        They continue the cabin's own, unless those would be too many.
        """
        low, high = self._grid.interior
        stride = self.stride * math.ceil(math.cbrt(np.prod(high - low) / _MOST_AROUND) / self.stride)
        low = low + (self._low - low) % stride
        nodes = lattice(low, high, stride)
        # Three edges that do not meet, so that a wall or two of metal cannot short them all.
        values = [self._grid.flat(axis, nodes.reshape(-1, 3) + UNIT_STEPS[axis - 1]) for axis in range(3)]
        return _cells_at(self._grid, low, np.array(nodes.shape[:3]), stride), np.concatenate(values)


def flux_through(grid: Grid, stairs: list[Stairs]) -> tuple[Integers, Integers, Floats]:
    """The E and H to keep for the power that leaves by an opening, and the weights of their products."""
    edges, faces, weights = [], [], []
    for one in stairs:
        outwards = np.sign(one.normals[:, one.axis])
        for along, nodes in one.edges():
            across = 3 - one.axis - along
            handedness = 1 if along == other_axes(one.axis)[0] else -1
            edges.append(grid.flat(along, nodes))
            faces.append(grid.flat(3 + across, nodes - np.outer(outwards > 0, UNIT_STEPS[one.axis])))
            weights.append(handedness * outwards * grid.cell**2 / 2)
    return np.concatenate(edges), np.concatenate(faces), np.concatenate(weights)


def _near_metal(model: GridModel) -> Flags:
    """Whether each cell is within one cell of the usual size from metal."""
    reach, near = max(round(model.plan.usual_cell / model.grid.cell), 1), model.metal_nodes.copy()
    for axis in range(3):
        rows = np.moveaxis(near, axis, 0)
        # A node is the low corner of its own cell, and the high corner of the one before.
        for _ in range(reach):
            rows[:-1] |= rows[1:].copy()
        for _ in range(reach - 1):
            rows[1:] |= rows[:-1].copy()
    return near


def _cells_at(grid: Grid, low: Integers, counts: Integers, stride: int) -> Cells:
    """Cells whose centres are those of every `stride`-th cell of the grid, from `low`."""
    corner = low + (1 - stride) / 2
    return Cells(grid.in_metres(np.array([corner, corner + stride * counts])), tuple(counts.tolist()))
