"""Points, boxes and flat polygons, as users give them."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .. import _core
from .._base.arrays import Floats, Values
from .._base.errors import InputError, shown
from .._base.sizes import check_size
from .._units.quantities import COORDINATE, LENGTH, Kind, Quantity

Point: TypeAlias = tuple[float, float, float]

GAP = Kind(LENGTH.dimension, '"5 cm"', (1e-6, 100.0), usual=(1e-6, 1.0), is_exact=True)

# Corners are often typed to the millimetre, so a polygon may be this far off its plane, per metre.
_FLATNESS = 2e-3
_BLOCK = 4096


def as_point(name: str, value: Quantity) -> Point:
    """Three coordinates in metres."""
    coordinates = COORDINATE.array(name, value)
    if coordinates.shape != (3,):
        raise InputError(f"{name} = {shown(value)} must be [x, y, z], in metres")
    x, y, z = coordinates.tolist()
    return x, y, z


def as_corners(value: Quantity) -> tuple[Point, ...]:
    """Two or more points."""
    coordinates = COORDINATE.array("corners", value)
    if coordinates.ndim != 2 or coordinates.shape[1] != 3 or len(coordinates) < 2:
        raise InputError(f"corners = {shown(value)} must be two or more points [x, y, z], in metres")
    check_size("corners", len(coordinates))
    return tuple((x, y, z) for x, y, z in coordinates.tolist())


def point_text(point: Floats | Point) -> str:
    """A point for a message."""
    return f"({', '.join(f'{coordinate + 0.0:.4g}' for coordinate in point)})"


def rounded_point(point: Floats, room: float) -> Point:
    """A point in as few digits as will do, if it may move by a tenth of this `room` (m)."""
    digits = 1 - int(np.floor(np.log10(min(room, 1.0))))
    x, y, z = (round(part, digits) + 0.0 for part in point.tolist())
    return x, y, z


def area_normals(triangles: Floats) -> Floats:
    """Each triangle's normal, as long as its area."""
    return _core.area_normals(np.asarray(triangles, float).ravel()).reshape(-1, 3)


def areas(triangles: Floats) -> Floats:
    """Each triangle's area."""
    normals = area_normals(triangles)
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", normals, normals))
    return lengths


def cone_volumes(triangles: Floats, apex: Floats) -> Floats:
    """The volume between each triangle and `apex`, which is positive if the normal points away from it."""
    volumes: Floats = np.einsum("ij,ij->i", triangles[:, 0] - apex, area_normals(triangles)) / 3
    return volumes


def widths(triangles: Floats) -> Floats:
    """Each triangle's least height."""
    sides = triangles - np.roll(triangles, 1, axis=1)
    longest = np.sqrt(np.einsum("ijk,ijk->ij", sides, sides).max(axis=1))
    return 2 * areas(triangles) / np.where(longest > 0, longest, 1.0)


def bounds_of(points: Floats) -> Floats:
    """The low and the high corner of the box around points or triangles."""
    points = points.reshape(-1, 3)
    if whole := len(points) // _BLOCK * _BLOCK:
        # NumPy is quick only along long rows.
        rows = points[:whole].reshape(-1, 3 * _BLOCK)
        points = np.concatenate([rows.min(axis=0), rows.max(axis=0), points[whole:].ravel()]).reshape(-1, 3)
    return np.array([points.min(axis=0), points.max(axis=0)])


def diagonal_of(points: Floats) -> float:
    """The diagonal of the box around points or triangles."""
    return float(np.linalg.norm(np.ptp(bounds_of(points), axis=0)))


def outline(corners: Sequence[Point | Floats]) -> Floats:
    """All the corners in order. Two stand for a rectangle, whose normal points up its axis."""
    points = np.array(corners)
    if len(points) > 2:
        distinct: Floats = points[np.any(points != np.roll(points, 1, axis=0), axis=1)]
        return distinct
    low, high = points.min(axis=0), points.max(axis=0)
    level = np.flatnonzero(high - low <= 1e-9 * np.max(high - low))
    if len(level) != 1:
        raise InputError(
            f"corners {point_text(low)} and {point_text(high)} are no rectangle along the axes; "
            "make exactly one coordinate equal, or give all the corners of a polygon"
        )
    ring = np.tile(low, (4, 1))
    first, second = (level[0] + 1) % 3, (level[0] + 2) % 3
    ring[1:3, first], ring[2:, second] = high[first], high[second]
    return ring


def rectangle_sides(ring: Floats) -> tuple[float, float] | None:
    """The two sides of an outline that is a rectangle."""
    if len(ring) != 4:
        return None
    sides = np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1)
    diagonals = np.linalg.norm(ring[:2] - ring[2:], axis=1)
    is_rectangle = np.allclose([*sides[:2], diagonals[0]], [*sides[2:], diagonals[1]], _FLATNESS, 0.0)
    return (float(sides[0]), float(sides[1])) if is_rectangle else None


def triangulate(ring: Floats) -> Floats:
    """The triangles of a flat polygon, convex or not, by clipping its ears."""
    points = _in_plane(ring)
    left = list(range(len(ring)))
    triangles = []
    noise = 1e-12 * np.ptp(points, axis=0).max() ** 2
    position = misses = 0
    while len(left) > 2 and misses <= len(left):
        ear = [left[(position + step) % len(left)] for step in (-1, 0, 1)]
        a, b, c = points[ear]
        others = points[[index for index in left if index not in ear]]
        turn = _turn(a, b, c)
        blocked = np.any(np.min([_turn(a, b, others), _turn(b, c, others), _turn(c, a, others)], 0) >= -noise)
        if abs(turn) <= noise or (turn > 0 and not blocked):
            triangles += [ring[ear]] if turn > noise else []
            left.remove(ear[1])
            misses = 0
        else:
            position, misses = position + 1, misses + 1
    if len(left) > 2 or not triangles:
        raise InputError("corners give an outline that touches itself; list each corner once, in order")
    return np.array(triangles)


def _turn(a: Floats, b: Floats, c: Floats) -> Floats:
    """Twice the signed area of plane triangles."""
    first, second = b - a, c - a
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _in_plane(ring: Floats) -> Floats:
    """A simple, flat polygon's corners in its own plane, counter-clockwise."""
    if len(ring) < 3:
        raise InputError("corners enclose no area; give at least three that differ")
    centred = ring - ring.mean(axis=0)
    local = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
    length, width, depth = np.ptp(local, axis=0)
    if width <= 1e-9 * length:
        raise InputError("corners lie on one line and enclose no area; check their coordinates")
    if depth > _FLATNESS * length:
        raise InputError(f"corners are {depth * 1e3:.3g} mm from lying in one plane; split the polygon up")
    points: Floats = local[:, :2]
    ends = np.roll(points, -1, axis=0)
    straddles = _turn(points[:, None], ends[:, None], points) * _turn(points[:, None], ends[:, None], ends)
    if np.any(np.maximum(straddles, straddles.T) < -1e-18 * length**4):
        raise InputError("corners give an outline that crosses itself; list them in order around the edge")
    return points if _turn(np.zeros(2), points, ends).sum() > 0 else points[:, ::-1]


def as_direction(name: str, value: Quantity | None) -> Point | None:
    """A vector of any length but zero, if it is given."""
    if value is None:
        return None
    if isinstance(value, str) or not np.linalg.norm(axis := as_point(name, value)):
        raise InputError(f"{name} = {shown(value)} has no direction; give an axis, such as [0, 0, 1]")
    return axis


def unit(vector: Values) -> Floats:
    """The vector of length 1 along `vector`."""
    scaled: Floats = np.divide(vector, np.linalg.norm(vector))
    return scaled
