"""A box around the body. A plane wave enters by it, and the power that leaves is counted on it."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Integers
from ..._core import IMPEDANCE, SPEED_OF_LIGHT
from .antennas import Currents
from .grid import COURANT, UNIT_STEPS, Grid, lattice, other_axes

_CELLS_OFF_THE_LAYERS = 2


class Surround(NamedTuple):
    """The flat indices of the `edges` in the box's sides, and of the H across each, half a cell outside.

    `signs` are those of `E x H` outwards. There is no side on a road that conducts.
    """

    edges: Integers
    faces: Integers
    signs: Floats


def surround_of(grid: Grid) -> Surround:
    """The box just within the absorbing layers."""
    low, high = grid.interior + np.array([[1], [-1]]) * _CELLS_OFF_THE_LAYERS
    if grid.road is not None:
        low[grid.road.axis] = grid.road_level
    edges, faces, signs = [], [], []
    for axis, outwards in itertools.product(range(3), (-1, 1)):
        if grid.road and grid.road.conducts and axis == grid.road.axis and outwards < 0:
            continue
        first, second = other_axes(axis)
        for along, across, handedness in ((first, second, 1), (second, first, -1)):
            start, stop = low.copy(), high + UNIT_STEPS[across]
            start[axis] = low[axis] if outwards < 0 else high[axis]
            stop[axis] = start[axis] + 1
            nodes = lattice(start, stop).reshape(-1, 3)
            edges.append(grid.flat(along, nodes))
            faces.append(grid.flat(3 + across, nodes - UNIT_STEPS[axis] if outwards < 0 else nodes))
            signs.append(np.full(len(nodes), float(outwards * handedness)))
    return Surround(np.concatenate(edges), np.concatenate(faces), np.concatenate(signs))


def polarisations(way: Floats, up: int) -> list[Floats]:
    """The unit vectors of E for a wave that travels this `way`: in the vertical plane, and then level."""
    level = np.cross(np.eye(3)[up], way)
    if np.linalg.norm(level) < 1e-9:
        level = np.eye(3)[other_axes(up)[1]]
    level /= np.linalg.norm(level)
    return [np.cross(way, level), level]


def plane_wave(grid: Grid, way: Floats, polarisation: Floats, frequency: float) -> Currents:
    """The currents that make a wave of 1 W/m² within the box, and none outside it: Huygens' principle.

    They are `J = n x H` and `M = -n x E`, with `n` inwards. Over a road, its reflection is added.
    """
    edges, faces, signs = surround_of(grid)
    waves = [(way, math.sqrt(IMPEDANCE) * polarisation)]
    if grid.road is not None:
        mirror = 1 - 2 * UNIT_STEPS[grid.road.axis]
        waves.append((mirror * way, -mirror * waves[0][1]))
    # Measured from the grid's origin, which lies on the road, both waves have the same phase there.
    places = np.concatenate([grid.place(faces), grid.place(edges)]) - grid.origin
    slowness = _slowness(grid, way, frequency)
    amplitudes, delays = [], []
    for heading, electric in waves:
        magnetic = np.cross(heading, electric) / IMPEDANCE
        amplitudes += [signs * magnetic[faces // grid.total - 3], signs * electric[edges // grid.total]]
        delays.append(slowness * places @ heading)
    indices, strengths = (
        np.tile(np.concatenate([edges, faces]), len(waves)),
        grid.cell * np.concatenate(amplitudes),
    )
    is_used = strengths != 0
    return Currents(indices[is_used], strengths[is_used], np.concatenate(delays)[is_used])


def _slowness(grid: Grid, way: Floats, frequency: float) -> float:
    """One over the speed of a wave on the grid, s/m, from Yee's dispersion relation (Taflove, chapter 4)."""
    half_phase = math.pi * frequency * grid.cell / SPEED_OF_LIGHT
    wanted, ratio = math.sin(COURANT * half_phase) / COURANT, 1.0
    for _ in range(6):
        ratio *= wanted / float(np.linalg.norm(np.sin(ratio * half_phase * way)))
    return ratio / SPEED_OF_LIGHT
