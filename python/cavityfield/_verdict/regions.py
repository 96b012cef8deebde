"""Searches for the hottest spot: of a zone or a body, and of a cavity's half-metre blocks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats, Integers
from .._geometry.places import Point

BLOCK = 0.5
_STEPS = 11
_REFINEMENTS = 4
_MIXTURES = 64
_LATTICE = np.stack(np.meshgrid(*[np.linspace(0, 1, _STEPS)] * 3), axis=-1).reshape(-1, 3)


class Region(NamedTuple):
    """A box along the axes from `low` to `high` (m), cut to the ball around `centre` if it has a `radius`."""

    low: Floats
    high: Floats
    centre: Floats
    radius: float | None = None

    def nearest(self, points: Floats) -> Floats:
        """The region's nearest point to each of these."""
        if self.radius is not None:
            lengths = np.linalg.norm(points - self.centre, axis=-1, keepdims=True)
            points = self.centre + (points - self.centre) * (self.radius / np.maximum(lengths, self.radius))
        return np.clip(points, self.low, self.high)

    def distance(self, point: Point) -> float:
        """How far a point is from the region, m."""
        return float(np.linalg.norm(self.nearest(np.array(point)) - point))

    def filling(self) -> Floats:
        """Points that each stand for an equal part of the region."""
        points = self.low + (self.high - self.low) * (_LATTICE * (_STEPS - 1) + 0.5) / _STEPS
        return self.nearest(points)

    def covering(self) -> Floats:
        """Points all over the region, its faces included."""
        return self.nearest(self.low + (self.high - self.low) * _LATTICE)

    def peak(self, density: Callable[[Floats], Floats], seeds: Floats) -> Floats:
        """The point where `density` is highest, sought from a lattice and from the `seeds`."""
        points, reach = (
            np.vstack([self.nearest(seeds), self.covering()]),
            (self.high - self.low) / (_STEPS - 1),
        )
        for _ in range(_REFINEMENTS):
            best: Floats = points[np.argmax(density(points))]
            points = np.vstack([best, self.nearest(best + reach * (2 * _LATTICE - 1))])
            reach = 2 * reach / (_STEPS - 1)
        return best


def block_means(values: Sequence[Floats], air: Floats, cell: Floats) -> tuple[list[Floats], Flags]:
    """Each grid's mean over the `air` of the block around each cell, and which blocks are mostly air.

    A block at a face of the grid is moved inwards, so that it keeps its size.
    """

    def sums(grid: Floats) -> Floats:
        for axis, count in enumerate(air.shape):
            width = int(np.clip(round(BLOCK / cell[axis]), 1, count))
            starts = np.clip(np.arange(count) - width // 2, 0, count - width)
            running = np.insert(np.cumsum(grid, axis), 0, 0.0, axis)
            grid = np.maximum(running.take(starts + width, axis) - running.take(starts, axis), 0.0)
        return grid

    volume = sums(air)
    has_air = volume > 1e-9 * volume.max()
    means = [np.divide(sums(grid * air), volume, out=np.zeros(air.shape), where=has_air) for grid in values]
    return means, volume >= volume.max() / 2


def extremes(densities: Sequence[Floats]) -> Integers:
    """The spots that are the hottest for some mixture of the sources, whatever their powers are."""
    columns = np.column_stack([density / (density.max() or 1.0) for density in densities])
    count = len(densities)
    mixtures = np.random.default_rng(0).dirichlet(np.full(count, 0.5), _MIXTURES if count > 1 else 1)
    return np.unique([np.argmax(columns @ weights) for weights in (*np.eye(count), *mixtures)])
