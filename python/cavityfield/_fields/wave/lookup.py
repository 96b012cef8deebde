"""Reading one cavity's field from a solution: over boxes and at points, on their own side of any wall."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from ..._base.arrays import Flags, Floats, Integers, Values
from ..._geometry.places import Point
from ..._sources.source import is_inside
from ..cells import Cells
from ..regions import BodyParts, Region
from ..regions import lattice as points_of
from .grid import lattice
from .plan import Plan
from .solution import Solution

_CORNERS = lattice(np.zeros(3, np.intp), np.full(3, 2)).reshape(-1, 3)
# A zone's face may lie on a wall, so its side of that wall is told from this far within it, m.
_WITHIN = 1e-3
# Within so many cells of a dipole, the grid cannot show its field. An average leaves out the nearest.
_UNRESOLVED_CELLS, _AT_THE_SOURCE_CELLS = 4, 2
_HOT_SPOTS = 20


class Window(NamedTuple):
    """The `cells` in and around a region, which are the `slices` of a solution's.

    Of those, `free` marks the air on the region's side of any metal, and `clear` that which is also off it.
    """

    slices: tuple[slice, ...]
    cells: Cells
    free: Flags
    clear: Flags


class Lookup:
    """The `solution` of a `plan`, in the cavity with this `number`.

    Its figures are the squares of E and of H, indexed [E or H, spot, frequency]. A `separation` (m) is how
    near to the source anything can come.
    """

    def __init__(self, solution: Solution, plan: Plan, number: int) -> None:
        self.solution, self._plan = solution, plan
        self.air: Flags = solution.cavity_of == number
        self._windows: dict[bytes, Window] = {}

    @cached_property
    def unresolved(self) -> float:
        """How far from a source inside the grid does not show its field, m."""
        if not is_inside(self._plan.source):
            return 0.0
        moved = math.dist(cast(Point, self._plan.source.position), self.solution.wires[0].middle)
        return _UNRESOLVED_CELLS * self.solution.grid.cell + 2 * moved

    @cached_property
    def averaged(self) -> Flags:
        """The cells that a map's averages take. Those at an antenna inside have its own reactive field."""
        solution = self.solution
        is_far, centres = self.air & solution.free, points_of(solution.cells.axes)
        for wire in solution.wires if is_inside(self._plan.source) else ():
            along = wire.end - wire.start
            shares = np.clip((centres - wire.start) @ along / (along @ along), 0, 1)
            distances = np.linalg.norm(centres - wire.start - np.outer(shares, along), axis=1)
            reach = _AT_THE_SOURCE_CELLS * max(self._plan.usual_cell, solution.grid.cell)
            is_far = is_far & (distances > reach).reshape(is_far.shape)
        return is_far if is_far.any() else self.air

    def weights_in(self, corners: Floats) -> Floats:
        """The share of a box's air in each cell. It may be all 0.

        Bodies and the cells at the source are left out, unless they fill it.
        """
        region, cells = Region(*corners), self.solution.cells
        x, y, z = (
            np.diff(np.clip(edges, low, high)) for edges, low, high in zip(cells.edges, *corners, strict=True)
        )
        volumes, slices = np.zeros(cells.shape), self._slices(region)
        is_seen = self._is_seen(region, self._cells(slices), slices)
        volumes[slices] = (x[:, None, None] * y[:, None] * z)[slices] * is_seen
        for counted in (self.averaged, self.air & self.solution.free, self.air):
            if total := volumes[counted].sum():
                return np.asarray(volumes * counted / total)
        return 0 * volumes

    def average(self, zones: Sequence[Floats], separation: float) -> Floats:
        """The mean over the air of some zones, by their corners, or else over the whole cavity's."""
        weights = [self.weights_in(corners) for corners in zones]
        counted = np.max([own / (own.max() or 1.0) for own in weights], axis=0) if zones else self.averaged
        everywhere = (slice(None),) * 3
        cells = np.flatnonzero(counted)
        shares = (counted.flat[cells] / counted.sum()).astype(np.float32)
        squares = self._squares(everywhere, separation or self.unresolved)
        return np.array(
            [np.sum(part.reshape(len(part), -1)[:, cells] * shares, axis=1)[None] for part in squares], float
        )

    def means(self, parts: BodyParts, separation: float) -> Floats:
        """The mean over the air in each of the `parts`."""
        window = self.window(parts.region)
        squares = self._squares(window.slices, separation)
        edges, air = window.cells.edges, window.free.ravel()
        return np.array([parts.means(edges, part.reshape(len(part), -1).T, air) for part in squares])

    def hot_spots(self, region: Region, separation: float) -> Floats:
        """Some points of a region among which the hottest is, at its own frequency or at any."""
        window = self.window(region)
        centres = points_of(window.cells.axes)
        nearest = region.nearest(centres)
        is_within = np.all(np.abs(nearest - centres) <= window.cells.size / 2, axis=1)
        is_within &= self._distances[window.slices].ravel() >= separation
        cells, spots = (
            np.flatnonzero(is_within & (window.free if region.is_device else window.clear).ravel()),
            [],
        )
        for squares in (self.solution.electric, self.solution.magnetic):
            values = squares[:, *window.slices].reshape(len(squares), -1)[:, cells]
            spots += [cells[np.argsort(-own)[:_HOT_SPOTS]] for own in (values[0], values.max(axis=0))]
        return np.asarray(nearest[np.unique(np.concatenate(spots))])

    def at(self, region: Region, points: Floats, separation: float) -> Floats:
        """The field at some points of a region."""
        squares, cells, weights = self._around(region, points, separation)
        return np.asarray(np.sum(squares[:, cells] * weights[..., None], axis=2))

    def highest_around(self, region: Region, points: Floats, separation: float) -> Floats:
        """The most that the cells around those points allow there."""
        squares, cells, weights = self._around(region, points, separation)
        if region.is_device:
            # A device may be a cell away from where the grid has it.
            return np.asarray(np.max(squares[:, cells] * (weights > 0)[..., None], axis=2))
        # A cell's hottest face may be half a cell nearer to the metal than its centre is.
        window, (used, which) = self.window(region), np.unique(cells, return_inverse=True)
        beside = window.cells.with_neighbours(used)
        beside = np.where(window.free.flat[beside], beside, used[:, None])
        on_faces = (squares[:, used] + squares[:, beside].max(axis=2)) / 2
        return np.asarray(np.sum(on_faces[:, which.reshape(cells.shape)] * weights[..., None], axis=2))

    def _around(self, region: Region, points: Floats, separation: float) -> tuple[Floats, Integers, Floats]:
        """The squares by [E or H, cell, frequency], and the eight cells around each point with their weights.

        The field at a sharp edge of metal has no bound, so only a device takes the cells next to metal.
        """
        window = self.window(region)
        cells, weights = _interpolation(window.cells, points, window.clear)
        if region.is_device or not weights.any():
            cells, weights = _interpolation(window.cells, points, window.free, or_nearest=True)
        squares = np.array(
            [part.reshape(len(part), -1).T for part in self._squares(window.slices, separation)]
        )
        return squares, cells, weights

    def is_hidden(self, region: Region) -> bool:
        """Whether the grid has no air for a region, or mostly air that it has cut off."""
        window = self.window(region)
        return not window.free.any() or bool(self.solution.cut_off[window.slices][window.free].mean() > 0.5)

    def window(self, region: Region) -> Window:
        """The cells that may count for a region."""
        key = np.array([region.low, region.high, region.centre or region.low]).tobytes()
        if key not in self._windows:
            slices = self._slices(region)
            cells = self._cells(slices)
            is_air = self.air[slices] & self._is_seen(region, cells, slices)
            free = is_air & self.solution.free[slices]
            self._windows[key] = Window(
                slices, cells, free if free.any() else is_air, is_air & self.solution.clear[slices]
            )
        return self._windows[key]

    def _slices(self, region: Region) -> tuple[slice, ...]:
        cells = self.solution.cells
        low, high = (np.array([region.low, region.high]) - cells.bounds[0]) / cells.size
        first = np.clip(np.floor(low) - 2, 0, np.subtract(cells.shape, 1)).astype(int)
        return tuple(map(slice, first, np.clip(np.ceil(high) + 2, first + 1, cells.shape).astype(int)))

    def _cells(self, slices: tuple[slice, ...]) -> Cells:
        cells, ends = self.solution.cells, np.array([[part.start, part.stop] for part in slices]).T
        return Cells(cells.bounds[0] + cells.size * ends, tuple((ends[1] - ends[0]).tolist()))

    def _is_seen(self, region: Region, cells: Cells, slices: tuple[slice, ...]) -> Flags:
        """Whether no metal lies between each cell's centre and a region."""
        centres, screens = points_of(cells.axes), self._plan.drawing.screens
        margin = np.minimum(_WITHIN, (region.high - region.low) / 2)
        nearest = region._replace(low=region.low + margin, high=region.high - margin).nearest(centres)
        is_seen = np.ones(len(centres), bool)
        is_beyond = np.any(nearest != centres, axis=1)
        is_seen[is_beyond] = screens.are_clear(nearest[is_beyond], centres[is_beyond])
        if region.radius:
            # The ball that stands for a person may reach through a bulkhead, though the person does not.
            compartments = self.solution.compartments[slices].ravel()
            in_sight = screens.are_clear(np.array(region.centre), centres) & self.air[slices].ravel()
            is_seen &= np.isin(compartments, compartments[in_sight])
        return is_seen.reshape(cells.shape)

    @cached_property
    def _distances(self) -> Floats:
        """From each cell's centre to the source, or to where the grid put it if that is nearer."""
        cells, source = self.solution.cells, self._plan.source
        if not is_inside(source):
            return np.full(cells.shape, np.inf)
        places = np.array([source.position, self.solution.wires[0].middle])
        distances: Floats = np.linalg.norm(points_of(cells.axes) - places[:, None], axis=2).min(axis=0)
        return distances.reshape(cells.shape)

    def _squares(self, slices: tuple[slice, ...], separation: float) -> list[Values]:
        """E² and H², by [frequency, x, y, z]. Within the separation, none exceeds those at its edge."""
        solution, spacing = self.solution, self.solution.cells.size.max()
        parts = [squares[:, *slices] for squares in (solution.electric, solution.magnetic)]
        is_near = self._distances < separation - spacing / 2
        if not is_near[slices].any():
            return parts
        is_edge = solution.free & ~is_near & (self._distances < separation + spacing)
        if not is_edge.any():
            return parts
        at_edge = (
            squares[:, is_edge].max(axis=1)[:, None, None, None]
            for squares in (solution.electric, solution.magnetic)
        )
        return [
            np.where(is_near[slices], np.minimum(part, most), part)
            for part, most in zip(parts, at_edge, strict=True)
        ]


def _interpolation(
    cells: Cells, points: Floats, usable: Flags, *, or_nearest: bool = False
) -> tuple[Integers, Floats]:
    """For each point, the flat indices of the eight cells around it, and the weights of the `usable` ones.

    Where none is usable the weights are 0, unless the nearest cell that is should stand in.
    """
    places = (points - cells.bounds[0]) / cells.size - 0.5
    corners = np.floor(places).astype(np.intp)[:, None] + _CORNERS
    around = np.ravel_multi_index(tuple(np.moveaxis(corners, -1, 0)), cells.shape, mode="clip")
    weights = np.prod(1 - np.abs(places[:, None] - corners), axis=-1) * usable.flat[around]
    if or_nearest and usable.any():
        candidates = np.argwhere(usable)
        for row in np.flatnonzero(~weights.any(axis=1)):
            nearest = candidates[np.argmin(np.sum((candidates - places[row]) ** 2, axis=1))]
            around[row], weights[row] = np.ravel_multi_index(tuple(nearest), cells.shape), 1.0
    return around, weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
