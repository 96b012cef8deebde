"""Which of a solution's cells give the field in a box or at a point."""

import numpy as np

from ..._base.arrays import Flags, Floats, Integers
from ..cells import Cells
from .grid import lattice
from .solution import Solution

_CORNERS = lattice(np.zeros(3, np.intp), np.full(3, 2)).reshape(-1, 3)


def weights_in(solution: Solution, box: Floats) -> Floats:
    """The share of a box's air in each cell, without the bodies unless they fill it. It may be all 0."""
    cells = solution.cells
    x, y, z = (
        np.maximum(np.minimum(centres + half, high) - np.maximum(centres - half, low), 0.0)
        for centres, half, low, high in zip(cells.axes, cells.size / 2, *box, strict=True)
    )
    volumes = x[:, None, None] * y[:, None] * z
    volumes *= solution.free if volumes[solution.free].any() else solution.air
    weights: Floats = volumes / (volumes.sum() or 1.0)
    return weights


def interpolation(
    cells: Cells, points: Floats, usable: Flags, *, or_nearest: bool = False
) -> tuple[Integers, Floats]:
    """For each point, the flat indices of the eight cells around it, and the weights of the `usable` ones.

    Where none is usable the weights are 0, unless the nearest cell that is should stand in.
    """
    places = (points - cells.bounds[0]) / cells.size - 0.5
    corners = np.floor(places).astype(np.intp)[:, None] + _CORNERS
    around = np.ravel_multi_index(tuple(np.moveaxis(corners, -1, 0)), cells.shape, mode="clip")
    weights = np.prod(1 - np.abs(places[:, None] - corners), axis=-1) * usable.flat[around]
    for row in np.flatnonzero(~weights.any(axis=1)) if or_nearest else ():
        nearest = np.argmin(np.sum((np.argwhere(usable) - places[row]) ** 2, axis=1))
        around[row], weights[row] = np.flatnonzero(usable)[nearest], 1.0
    return around, weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
