"""Whips and dipoles, as currents that are impressed on the grid."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from ..._base.arrays import Floats, Integers, Values
from ..._base.errors import InputError, Note
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import Point, point_text, unit
from .grid import UNIT_STEPS, Grid, lattice, other_axes
from .grid_model import GridModel
from .plan import short_dipole_length, whip_length

# A whip stands on metal that is this near to its position, in m, beside what the cells make of that metal.
_MOUNT = 0.04
_POINTS_IN_A_CELL = 16
_ANGLES = 400


class BuriedError(InputError):
    """An antenna has no room where it was put."""


class Currents(NamedTuple):
    """Currents at flat `indices`: `amplitudes` in A on E's edges and in V on H's, and `delays` in s."""

    indices: Integers
    amplitudes: Floats
    delays: Floats


class Wire(NamedTuple):
    """An antenna from `start` to `end` (m). A whip is fed at its start, and a dipole in its middle."""

    start: Floats
    end: Floats
    is_whip: bool = False

    @property
    def length(self) -> float:
        """From end to end, m."""
        return math.dist(self.start, self.end)

    @property
    def middle(self) -> Floats:
        """Half way between its ends, m."""
        return (self.start + self.end) / 2

    def gain(self, frequency: float) -> float:
        """That of its sine of current, in free space or on a plane (Balanis, Antenna Theory, 4.5)."""
        phase = math.pi * frequency / SPEED_OF_LIGHT * self.length * (2 if self.is_whip else 1)
        cosines = (np.arange(_ANGLES) + 0.5) / _ANGLES
        pattern = (np.cos(phase * cosines) - math.cos(phase)) ** 2 / (1 - cosines**2)
        return float(pattern.max() / pattern.mean()) * (2 if self.is_whip else 1)

    def points(self, cell: float) -> Floats:
        """The middles of many equal pieces."""
        count = math.ceil(_POINTS_IN_A_CELL * self.length / cell - 1e-6)
        return self.start + np.outer((np.arange(count) + 0.5) / count, self.end - self.start)

    def currents(self, grid: Grid, frequency: float) -> Currents:
        """The standing wave `sin(k (arm - s))` at `s` from the feed, with 1 A where it is highest."""
        wavenumber, points = 2 * math.pi * frequency / SPEED_OF_LIGHT, self.points(grid.cell)
        feed, arm = (self.start, self.length) if self.is_whip else (self.middle, self.length / 2)
        amperes = np.sin(wavenumber * (arm - np.linalg.norm(points - feed, axis=1)))
        amperes /= math.sin(min(wavenumber * arm, math.pi / 2))
        piece, places = (self.end - self.start) / (len(points) * grid.cell), grid.in_cells(points)
        cells = np.floor(places).astype(np.intp)
        indices, amplitudes = [], []
        # Each piece is shared among the four edges around it, which conserves its charge.
        for axis, *steps in itertools.product(range(3), (0, 1), (0, 1)):
            across = list(other_axes(axis))
            shares = np.prod(1 - np.abs((places - cells)[:, across] - steps), axis=1)
            indices.append(grid.flat(axis, cells + steps @ UNIT_STEPS[across]))
            amplitudes.append(amperes * shares * piece[axis])
        edges, which = np.unique(np.concatenate(indices), return_inverse=True)
        summed = np.bincount(which, np.concatenate(amplitudes)).astype(float)
        is_used = np.abs(summed) > 1e-9 * np.abs(summed).max()
        return Currents(edges[is_used], summed[is_used], np.zeros(is_used.sum()))


def wires_of(model: GridModel) -> tuple[list[Wire], list[Note]]:
    """The source's antenna, or three short dipoles at right angles if its axis is not stated."""
    source = model.plan.source
    if source.external:
        return _outside(model)
    short = short_dipole_length(source, model.grid.cell)
    if source.dipole is None:
        return _dipoles(model, np.eye(3), short), []
    return _dipoles(model, unit(source.dipole)[None], source.length or short), []


def moved_notes(model: GridModel, wires: list[Wire]) -> Iterator[Note]:
    """Say so if the antenna is further from its position than the nearest node would be."""
    source, wire = model.plan.source, wires[0]
    place = wire.start if wire.is_whip else wire.middle
    if math.dist(place, cast(Point, source.position)) > math.sqrt(3) / 2 * model.grid.cell and not _floats(
        model, wire
    ):
        text = (
            f"the grid has source {source.name!r} at {point_text(np.round(place, 2) + 0.0)} m, to "
            f"{'stand it on' if wire.is_whip else 'keep it clear of'} the metal"
        )
        yield Note("wave-mended", text, source.name)


def _floats(model: GridModel, wire: Wire) -> bool:
    source = model.plan.source
    return source.external and source.dipole is None and not wire.is_whip


def _outside(model: GridModel) -> tuple[list[Wire], list[Note]]:
    """A whip if it stands on metal, and else a dipole."""
    source, notes = model.plan.source, []
    way = np.eye(3)[model.drawing.up] if source.dipole is None else unit(source.dipole)
    position, length, mounts = np.array(source.position), whip_length(source), _mounts(model)
    ways = [way] if source.dipole is None else [way, -way]
    whips = (Wire(mount, mount + length * one, True) for mount in mounts for one in ways)
    if whip := next((one for one in whips if _is_clear(model, one)), None):
        wires = [whip]
    elif source.dipole is not None:
        wires = _dipoles(model, way[None], source.length or short_dipole_length(source, model.grid.cell))
    else:
        wires = [Wire(position, position + length * way)]
        if len(mounts) or not _is_clear(model, wires[0]):
            raise _buried(
                model,
                f"a whip of {length:.3g} m that stands there would run through metal or along it; move its "
                "foot to the top of the metal, or give the way that it points as dipole = [x, y, z]",
            )
        text = (
            f"source {source.name!r} floats off the body: there is no metal for a whip to stand on at "
            f"{point_text(position)} m, so it is solved as a dipole; put its position on the metal, or "
            "state an antenna that needs none by its dipole axis and its length"
        )
        notes.append(Note("wave-antenna-floats", text, source.name))
    if _is_enclosed(model, wires[0].middle):
        raise _buried(model, "the body closes round it on all six sides; move it to the outside")
    return wires, notes


def _mounts(model: GridModel) -> Floats:
    """The nodes of metal on which a whip at the source's position may stand, the nearest first."""
    grid = model.grid
    place, reach = grid.in_cells(np.array(model.plan.source.position)), _MOUNT / grid.cell + math.sqrt(3) / 2
    low, high = np.clip([np.ceil(place - reach), np.ceil(place + reach)], *grid.interior).astype(np.intp)
    nodes = lattice(low, high)[model.metal_nodes[tuple(map(slice, low, high))]]
    distances = np.linalg.norm(nodes - place, axis=1)
    return grid.in_metres(nodes[np.argsort(distances)[: np.count_nonzero(distances <= reach)]])


def _dipoles(model: GridModel, ways: Floats, length: float) -> list[Wire]:
    """Dipoles with one centre, which gives way to metal by up to two cells, and stays on its side of it."""
    source, grid = model.plan.source, model.grid
    steps = lattice(np.full(3, -4), np.full(3, 5)).reshape(-1, 3) / 2
    distances = np.linalg.norm(steps, axis=1)
    reach = 1.0 if source.length and len(ways) == 1 else 2.0 + length / grid.cell / 2
    for step in steps[np.argsort(distances, kind="stable")[: np.count_nonzero(distances <= reach)]]:
        centre = source.position + grid.cell * step
        wires = [Wire(centre - length / 2 * way, centre + length / 2 * way) for way in ways]
        cell: Values = grid.in_cells(centre).astype(np.intp)
        if model.air[tuple(cell)] == source.external or not all(_is_clear(model, wire) for wire in wires):
            continue
        # The grid's walls lie between the cells' centres, so that of this cell tells the side.
        if model.drawing.screens.are_clear(np.array(source.position), grid.in_metres(cell + 0.5)):
            return wires
    raise _buried(
        model,
        f"a dipole of {length:.3g} m there would touch metal; move it, or give a shorter length or a "
        "smaller cell",
    )


def _is_clear(model: GridModel, wire: Wire) -> bool:
    """Whether a wire keeps off the metal, but for a whip's foot."""
    points = wire.points(model.grid.cell)
    if wire.is_whip:
        is_foot = np.abs(points - wire.start).max(axis=1) <= model.grid.cell / 2
        points = np.vstack([points[~is_foot], wire.start + model.grid.cell * unit(wire.end - wire.start)])
        if model.air[tuple(model.grid.in_cells(points[0]).astype(np.intp))]:
            return False
    return not model.touches_metal(points).any()


def _is_enclosed(model: GridModel, point: Floats) -> bool:
    """Whether metal lies in both directions along every axis."""
    node = np.round(model.grid.in_cells(point)).astype(np.intp)
    for axis in range(3):
        line = model.metal_nodes[tuple(slice(None) if other == axis else node[other] for other in range(3))]
        if not (line[: node[axis]].any() and line[node[axis] :].any()):
            return False
    return True


def _buried(model: GridModel, how: str) -> BuriedError:
    source = model.plan.source
    return BuriedError(
        f"source {source.name!r} is buried in metal at {point_text(cast(Point, source.position))} m: {how}"
    )
