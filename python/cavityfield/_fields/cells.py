"""The cells of a field map."""

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.arrays import Flags, Floats, Integers, Shape
from .._base.errors import InputError
from .._base.sizes import MOST, check_size
from .._cavity.layout import Layout
from .._units.dimensions import with_prefix
from .._units.quantities import LENGTH, Quantity

_MOST_BY_DEFAULT = 100_000
# A cell with less air than this share sees too few rays to have a field of its own.
_SLIVER = 0.05


class Cells(NamedTuple):
    """Equal boxes that fill the `bounds` (m). Values on them are flat, with z running fastest."""

    bounds: Floats
    shape: Shape

    @classmethod
    def fitted(cls, bounds: Floats, cell: Quantity | None) -> "Cells":
        """Cells no larger than `cell`, which defaults to a round size."""

        def of_size(size: float) -> "Cells":
            return cls(bounds, tuple(max(math.ceil(side / size - 1e-4), 1) for side in bounds[1] - bounds[0]))

        def least_size(most: int) -> float:
            sizes = (step * 10.0**power for power in range(-9, 12) for step in (1, 2, 5))
            return next(size for size in sizes if of_size(size).total <= most)

        cells = of_size(least_size(_MOST_BY_DEFAULT) if cell is None else LENGTH.scalar("cell", cell))
        if cells.total > MOST["cells"]:
            raise InputError(
                f"too many cells: {cells.total:,}, where the limit is {MOST['cells']:,}; give a larger cell "
                f"(--cell), such as {with_prefix(least_size(MOST['cells']), 'm')}"
            )
        check_size("cells", cells.total)
        return cells

    @property
    def total(self) -> int:
        """How many there are."""
        return math.prod(self.shape)

    @property
    def size(self) -> Floats:
        """A cell's sides, m."""
        sides: Floats = (self.bounds[1] - self.bounds[0]) / self.shape
        return sides

    @property
    def axes(self) -> list[Floats]:
        """The centres along x, y and z, m."""
        rows = zip(self.bounds[0], self.size, self.shape, strict=True)
        return [low + step * (np.arange(count) + 0.5) for low, step, count in rows]

    @property
    def edges(self) -> list[Floats]:
        """The boundaries along x, y and z, m."""
        return [
            np.linspace(low, high, count + 1)
            for low, high, count in zip(*self.bounds, self.shape, strict=True)
        ]

    @property
    def grid(self) -> _core.Grid:
        """The same, for the core."""
        return _core.Grid(self.bounds[0].tolist(), self.bounds[1].tolist(), self.shape)

    def centres_outside(self, layout: Layout, air: Floats) -> Flags:
        """Whether each centre is outside the cavity, given each cell's `air` in m³."""
        outside: Flags = air == 0
        cut = np.flatnonzero(~outside & (air < (1 - 1e-9) * self.size.prod()))
        indices = np.column_stack(np.unravel_index(cut, self.shape))
        outside[cut] = ~layout.contains(self.bounds[0] + self.size * (indices + 0.5))
        return outside

    def with_neighbours(self, indices: Integers) -> Integers:
        """Each of these cells and its six neighbours, on a new last axis. It stands in for any it lacks."""
        steps = np.vstack([np.zeros(3, int), np.eye(3, dtype=int), -np.eye(3, dtype=int)])
        around = np.stack(np.unravel_index(indices, self.shape), axis=-1)[..., None, :] + steps
        flat: Integers = np.ravel_multi_index(tuple(np.moveaxis(around, -1, 0)), self.shape, mode="clip")
        return flat

    def pool_slivers(self, values: Floats, air: Floats) -> None:
        """Give each cell that the shell leaves hardly any air the mean of it and its six neighbours."""
        slivers = np.flatnonzero((air > 0) & (air < _SLIVER * min(self.size.prod(), air.max())))
        pools = self.with_neighbours(slivers)
        weights = air[pools] / air[pools].sum(axis=1, keepdims=True)
        values[slivers] = np.einsum("cp,cp...->c...", weights, values[pools])
