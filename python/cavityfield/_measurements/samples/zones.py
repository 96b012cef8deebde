"""Samples with positions beside a field map, zone by zone."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any, TypedDict

import numpy as np

from ..._base.arrays import Floats
from ..._fields.field_map import FieldMap
from ..._sources.zone import Zone

WHOLE = "whole cavity"
_MOST_BLOCKS = 24


class ZoneFigures(TypedDict):
    """The samples in a box, and the map's RMS at those same places. `difference_db` is None for a zero."""

    corners_m: list[list[float]]
    count: int
    rms: float
    map_rms: float
    difference_db: float | None


def by_zone(
    field_map: FieldMap, scale: float, zones: Sequence[Zone], positions: Floats, values: Floats
) -> dict[str, ZoneFigures]:
    """The figures of the whole cavity and of each zone with samples, or else of blocks.

    `scale` turns the map's E into the samples' quantity at their power.
    """
    size = np.array(field_map.cell)
    low = np.array([field_map.x[0], field_map.y[0], field_map.z[0]]) - size / 2
    bounds = np.array([low, low + size * field_map.e_rms.shape]).round(9) + 0.0
    mapped = scale * field_map.e_rms.ravel()[_cell_indices(positions, bounds, field_map.e_rms.shape)]
    is_inside = within_box(positions, bounds) & ~np.isnan(mapped)
    squares = np.array([is_inside, values * values, mapped * mapped])
    squares[:, ~is_inside] = 0.0
    sums = [
        (zone.name, np.array(zone.corners), squares @ within_box(positions, zone.corners)) for zone in zones
    ]
    if not any(totals[0] for _, _, totals in sums):
        sums = list(_blocks(positions, bounds, squares))
    whole = WHOLE if all(name != WHOLE for name, _, _ in sums) else f"the {WHOLE}"
    return {
        name: _figures(corners, *totals.tolist())
        for name, corners, totals in [(whole, bounds, squares.sum(axis=1)), *sums]
        if totals[0]
    }


def within_box(positions: Floats, corners: Any) -> Any:
    """Whether each position is in a box or on its faces."""
    is_inside = np.ones(len(positions), bool)
    for coordinates, low, high in zip(positions.T, *corners, strict=True):
        is_inside &= (coordinates >= low - 1e-9) & (coordinates <= high + 1e-9)
    return is_inside


def _cell_indices(positions: Floats, bounds: Floats, shape: Sequence[int]) -> Any:
    """The flat index of the nearest cell of a grid over `bounds`."""
    flat = np.zeros(len(positions), np.intp)
    for coordinates, low, high, count in zip(positions.T, *bounds, shape, strict=True):
        steps = (coordinates - low) * (count / (high - low))
        flat *= count
        flat += np.fmin(np.fmax(steps, 0, out=steps), count - 1, out=steps).astype(np.intp)
    return flat


def _blocks(positions: Floats, bounds: Floats, squares: Floats) -> Iterator[tuple[str, Floats, Floats]]:
    """Blocks of a round size, each with its name, its corners and its sums of `squares`."""
    sizes = (step * 10.0**power for power in range(-9, 9) for step in (1, 2, 5))
    shapes = ([max(round(extent / size), 1) for extent in bounds[1] - bounds[0]] for size in sizes)
    shape = next(shape for shape in shapes if math.prod(shape) <= _MOST_BLOCKS)
    indices = _cell_indices(positions, bounds, shape)
    totals = np.array([np.bincount(indices, row, math.prod(shape)) for row in squares]).T
    spans = [
        list(pairwise(np.linspace(low, high, count + 1)))
        for low, high, count in zip(*bounds, shape, strict=True)
    ]
    for block, total in zip(product(*spans), totals, strict=True):
        name = ", ".join(
            f"{axis} {low:.4g} to {high:.4g}" for axis, (low, high) in zip("xyz", block, strict=True)
        )
        yield f"{name} m", np.array(block).T, total


def _figures(corners: Floats, count: float, sampled: float, mapped: float) -> ZoneFigures:
    return {
        "corners_m": corners.tolist(),
        "count": int(count),
        "rms": math.sqrt(sampled / count),
        "map_rms": math.sqrt(mapped / count),
        "difference_db": 10 * math.log10(sampled / mapped) if sampled and mapped else None,
    }
