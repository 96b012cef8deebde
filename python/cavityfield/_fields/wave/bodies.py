"""People and spheres on the grid. Each edge gets the mixture of tissue and air in the cube around it."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Flags, Floats, Integers
from ..._losses.spheres import Sphere
from .grid import UNIT_STEPS, Grid, other_axes
from .makeup import permittivity_of
from .people import Capsules

# What the shell or another body takes from a person is made up for by radii up to so much larger.
_MOST_SWELLING = 1.25
# A body in a box of up to so many cells is sampled at four points along a cell, and a larger one at two.
_FEW_CELLS = 30_000


class Filling(NamedTuple):
    """The flat indices of some `edges`, and what each gains in relative permittivity, with its losses."""

    edges: Integers
    excess: Complexes


class Bodies:
    """Puts bodies into the `air` of a grid's cells, one by one. `filled` marks the cells that they take."""

    def __init__(self, grid: Grid, air: Flags) -> None:
        self._grid, self._air = grid, air
        self.filled = np.zeros(grid.shape, bool)

    def add_person(self, capsules: Capsules, volume: float, permittivity: complex) -> tuple[Filling, float]:
        """A body of this `volume` (m³), and the share of its capsules for which there was room."""
        boxes = capsules.bounds(_MOST_SWELLING)
        block = _Block(self._grid, np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)]))
        # Each point's distance from the nearest capsule's axis, in radii.
        depths = np.full(block.shape, np.inf, np.float32)
        for (start, end), radius, box in zip(capsules.ends, capsules.radii, boxes, strict=True):
            near = block.within(box)
            depths[near] = np.minimum(depths[near], _distances(block.axes(near), start, end) / radius)
        is_free = block.refined(self._air[block.cells] & ~self.filled[block.cells])
        room = float(is_free[depths <= 1].mean()) if np.any(depths <= 1) else 0.0
        candidates = np.sort(depths[is_free & (depths <= _MOST_SWELLING)])[
            : math.ceil(volume / block.step**3)
        ]
        is_tissue = is_free & (depths <= candidates.max(initial=0.0))
        return self._fill(block, np.where(is_tissue, np.complex64(permittivity), np.complex64(1))), room

    def add_sphere(self, sphere: Sphere, frequency: float) -> tuple[Filling, float]:
        """A plain or layered sphere, and the share of it for which there was room."""
        centre = np.array(sphere.position)
        block = _Block(self._grid, centre + np.array([[-1], [1]]) * sphere.radius)
        materials = [sphere.material] if sphere.material else [layer.material for layer in sphere.layers]
        radii = np.cumsum([layer.thickness for layer in sphere.layers] or [sphere.radius])
        shells = np.searchsorted(radii, _distances(block.axes(), centre, centre))
        is_free = block.refined(self._air[block.cells] & ~self.filled[block.cells])
        room = float(is_free[shells < len(radii)].mean()) if shells.min() < len(radii) else 1.0
        table = np.array([*(permittivity_of(material, frequency) for material in materials), 1], np.complex64)
        return self._fill(block, table[np.where(is_free, shells, len(radii))]), room

    def _fill(self, block: "_Block", permittivities: Complexes) -> Filling:
        fine = block.fine
        self.filled[block.cells] |= _pooled(permittivities != 1, (0, 1, 2), fine).real >= 0.5
        edges, excess = [], []
        for axis in range(3):
            # An edge's cube starts half a cell before it along the two other axes.
            margins = [(0, 0) if other == axis else (fine // 2, fine // 2) for other in range(3)]
            padded = np.pad(permittivities, margins, constant_values=1)
            # Side by side, admittances add, and in a row, impedances do.
            mixed = 1 / _pooled(1 / _pooled(padded, other_axes(axis), fine), (axis,), fine)
            nodes = np.argwhere(np.abs(mixed - 1) > 1e-3)
            edges.append(self._grid.index(axis, block.low + nodes))
            excess.append(mixed[tuple(nodes.T)] - 1)
        return Filling(np.concatenate(edges), np.concatenate(excess).astype(complex))


class _Block:
    """The cells around a box, each sampled at `fine` points along every axis."""

    def __init__(self, grid: Grid, box: Floats) -> None:
        low, high = np.clip(grid.in_cells(box), *grid.interior)
        self.low, high = np.floor(low).astype(np.intp), np.ceil(high).astype(np.intp)
        self.cells = tuple(map(slice, self.low, high))
        self.fine = 4 if np.prod(high - self.low) <= _FEW_CELLS else 2
        self.shape, self.step = tuple(self.fine * (high - self.low)), grid.cell / self.fine
        self._corner = grid.in_metres(self.low)

    def axes(self, part: tuple[slice, ...] = (slice(None),) * 3) -> list[Floats]:
        """The coordinates of the points in a part, shaped to broadcast."""
        rows = zip(self._corner, self.shape, part, UNIT_STEPS, strict=True)
        return [
            (corner + self.step * (np.arange(count)[span] + 0.5)).reshape(1 - 2 * unit)
            for corner, count, span, unit in rows
        ]

    def within(self, box: Floats) -> tuple[slice, ...]:
        """The part that lies in a box."""
        low, high = np.maximum(np.round((box - self._corner) / self.step), 0).astype(int)
        return tuple(map(slice, low, high))

    def refined(self, flags: Flags) -> Flags:
        """A flag for each cell, as one for each point."""
        return flags.repeat(self.fine, 0).repeat(self.fine, 1).repeat(self.fine, 2)


def _distances(axes: list[Floats], start: Floats, end: Floats) -> Floats:
    """From each point to the line between `start` and `end`."""
    offsets, way = [axis - origin for axis, origin in zip(axes, start, strict=True)], end - start
    along = np.clip(sum(map(np.multiply, offsets, way)) / (way @ way or 1.0), 0, 1)
    distances: Floats = np.sqrt(
        sum((offset - along * part) ** 2 for offset, part in zip(offsets, way, strict=True))
    )
    return distances


def _pooled(values: Complexes | Flags, axes: tuple[int, ...], count: int) -> Complexes:
    """The means of each `count` values in a row, along these axes."""
    pooled = np.asarray(values, np.complex64)
    for axis in axes:
        rows = np.moveaxis(pooled, axis, 0)
        pooled = np.moveaxis(sum(rows[start::count] for start in range(count)) / np.float32(count), 0, axis)
    return pooled
