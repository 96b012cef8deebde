"""From triangles to the edges and faces of the grid.

An edge conducts if metal touches the square that joins the centres of the four cells around it. For a wide
sheet, those are the edges of each face whose two cells have their centres on either side of it. A pillar
that passes between the centres still pierces a chain of squares, and so becomes a wire.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Flags, Floats, Integers, whole_numbers
from ..._geometry.faces import unit_normals
from .grid import UNIT_STEPS, Grid, other_axes


class Stairs(NamedTuple):
    """The faces across one `axis` that stand for a surface: their low `nodes`, and its `normals` there."""

    axis: int
    nodes: Integers
    normals: Floats

    @property
    def shares(self) -> Floats:
        """The surface's own area for each face, in faces. It is below 1 on a slope."""
        shares: Floats = 1 / np.abs(self.normals).sum(axis=1)
        return shares

    def edges(self) -> Iterator[tuple[int, Integers]]:
        """The component and the nodes of each of the faces' four edges."""
        first, second = other_axes(self.axis)
        for along, across in ((first, second), (second, first)):
            yield along, self.nodes
            yield along, self.nodes + UNIT_STEPS[across]


def stairs_of(grid: Grid, triangles: Floats) -> list[Stairs]:
    """The faces that stand for a surface, across each axis."""
    corners, normals = grid.in_cells(triangles) - 0.5, unit_normals(triangles)
    stairs = []
    for axis in range(3):
        segments, owners = _slices(corners, other_axes(axis)[0])
        nodes, crossed = _faces(segments, axis)
        is_kept = grid.holds(nodes) & normals[owners[crossed]].any(axis=1)
        stairs.append(Stairs(axis, nodes[is_kept], normals[owners[crossed[is_kept]]]))
    return stairs


def shorted_edges(grid: Grid, triangles: Floats) -> Integers:
    """The flat indices of the edges that metal with these triangles shorts. Some stand several times."""
    corners = grid.in_cells(triangles) - 0.5
    edges: list[tuple[int, Integers]] = []
    for axis in range(3):
        sliced = other_axes(axis)[0]
        segments, _ = _slices(corners, sliced)
        edges += Stairs(axis, _faces(segments, axis)[0], np.zeros((0, 3))).edges()
        edges.append((sliced, np.ceil(segments.reshape(-1, 3)).astype(np.intp)))
    return np.concatenate([grid.flat(component, nodes[grid.holds(nodes)]) for component, nodes in edges])


def conducting_edges(grid: Grid, triangles: Floats) -> Flags:
    """The same as flags, indexed [component, x, y, z]."""
    metal = np.zeros((3, *grid.shape), bool)
    metal.flat[shorted_edges(grid, triangles)] = True
    return metal


def conducting_nodes(metal: Flags) -> Flags:
    """Whether each node is the end of a conducting edge."""
    nodes: Flags = np.logical_or.reduce(metal)
    for axis in range(3):
        np.moveaxis(nodes, axis, 0)[1:] |= np.moveaxis(metal[axis], axis, 0)[:-1]
    return nodes


def _at(start: Floats, end: Floats, axis: int, levels: Integers) -> Floats:
    """The point on each line at which the coordinate along `axis` has its level."""
    shares = (levels - start[:, axis]) / (end[:, axis] - start[:, axis])
    points: Floats = start + shares[:, None] * (end - start)
    points[:, axis] = levels
    return points


def _slices(corners: Floats, axis: int) -> tuple[Floats, Integers]:
    """The segments in which the planes of cell centres across `axis` cut triangles, and whose each is."""
    a, b, c = corners[:, :, axis].T
    levels, owners = whole_numbers(np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c))
    # Each side runs from its low end, so two triangles that share it get the very same point on it.
    order = np.argsort(corners[owners, :, axis], axis=1)
    low, middle, high = corners[owners[:, None], order].swapaxes(0, 1)
    is_lower = (levels < middle[:, axis])[:, None]
    short_side = np.where(is_lower, low, middle), np.where(is_lower, middle, high)
    return np.stack([_at(low, high, axis, levels), _at(*short_side, axis, levels)], axis=1), owners


def _faces(segments: Floats, axis: int) -> tuple[Integers, Integers]:
    """The low nodes of the faces across `axis` that the segments of a slice call for, and whose each is."""
    across = other_axes(axis)[1]
    start, end = segments[:, 0, across], segments[:, 1, across]
    levels, owners = whole_numbers(np.minimum(start, end), np.maximum(start, end))
    return np.ceil(_at(segments[owners, 0], segments[owners, 1], across, levels)).astype(np.intp), owners
