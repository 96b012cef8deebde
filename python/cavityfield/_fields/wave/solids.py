"""The cells of solid parts, such as seats of foam: all behind their faces, up to the metal."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._base.arrays import Floats, Integers, Values
from .drawing import Entry
from .grid import UNIT_STEPS
from .metalwork import Metalwork
from .raster import stairs_of

_NO_SOLID = -1


def solid_cells(work: Metalwork) -> Iterator[tuple[Entry, Integers, complex]]:
    """Each solid, with its cells and its relative permittivity."""
    drawing = work.drawing
    solids = [
        (
            Entry(number, drawing.cavities[number].losses[index].name),
            drawing.layouts[number].outward(index),
            permittivity,
        )
        for number, makeup in enumerate(drawing.makeups)
        for index, permittivity in makeup.solids.items()
    ]
    if solids:
        owners = _grown(work.compartments, [_just_behind(work, faces) for _, faces, _ in solids])
        for number, (entry, _, permittivity) in enumerate(solids):
            yield entry, np.argwhere(owners == number), permittivity


def _just_behind(work: Metalwork, triangles: Floats) -> Integers:
    behind = [
        faces.nodes - np.outer(faces.normals[:, faces.axis] < 0, UNIT_STEPS[faces.axis])
        for faces in stairs_of(work.grid, triangles)
    ]
    cells = np.maximum(np.concatenate(behind), 0)
    # Where a solid is thinner than a cell, the next cell is air, or lies beyond the metal behind it.
    is_outside = work.compartments[tuple(cells.T)] == work.compartments[-1, -1, -1]
    return np.asarray(cells[~work.air[tuple(cells.T)] & ~is_outside])


def _grown(compartments: Values, seeds: Sequence[Integers]) -> Integers:
    """The solid of each cell. Solids that touch share a compartment, whose cells go to the nearest face."""
    owners, fronts = np.full(compartments.shape, _NO_SOLID, np.int16), list(seeds)
    is_filled = np.isin(compartments, compartments[tuple(np.concatenate(seeds).T)])
    while sum(map(len, fronts)):
        for number, front in enumerate(fronts):
            cells = np.unique(np.clip(front, 0, np.subtract(owners.shape, 1)), axis=0)
            cells = cells[is_filled[tuple(cells.T)] & (owners[tuple(cells.T)] == _NO_SOLID)]
            owners[tuple(cells.T)] = number
            fronts[number] = (cells[:, None] + np.vstack([UNIT_STEPS, -UNIT_STEPS])).reshape(-1, 3)
    return np.asarray(owners)
