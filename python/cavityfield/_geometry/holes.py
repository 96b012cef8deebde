"""The holes through which a cavity's air reaches the outside.

Every ring of edges that the outside reaches round is capped on trial. The holes are the caps that then
have the cavity on one side and lead outside on the other, which those of loose sheets do not.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from .._base.arrays import Floats, Integers
from .choice import space_at
from .faces import NO_PART, Faces, connected, faces_of, joined
from .findings import Hole
from .places import Point, area_normals, areas, as_point
from .spaces import OUTSIDE, Spaces

_MOST_CORNERS = 40
# The attempts to find the holes may go through so many triangles in all, since they are slow.
VERY_LARGE_MESH = 200_000


def rings_of(spaces: Spaces, with_solids: bool = False) -> list[Floats]:
    """The rings of the free edges of sheets, and perhaps of the edges of solids, smallest first."""
    ends, around, is_free = spaces.kernel.rims()
    points, vertices = np.unique(ends.reshape(-1, 3), axis=0, return_inverse=True)
    edges = np.sort(vertices.reshape(-1, 2), axis=1)
    chosen = np.unique(edges[(around == OUTSIDE) & is_free], axis=0)
    rings = list(_walks(chosen))
    if with_solids:
        chosen = np.unique(edges[(around == OUTSIDE) & ~is_free], axis=0)
        # A sliver beside a ring leaves a short spur on it.
        degrees = np.bincount(chosen.ravel(), minlength=len(points))[chosen]
        is_short = np.linalg.norm(points[chosen[:, 0]] - points[chosen[:, 1]], axis=1) < 200 * spaces.gap
        chosen = chosen[~(is_short & (degrees == 1).any(axis=1) & (degrees > 2).any(axis=1))]
        # Three edges meet at a corner of furniture, and only two at a corner of a window's reveal.
        groups = connected(chosen, len(points))
        forks = groups[np.bincount(chosen.ravel(), minlength=len(points)) > 2]
        rings += _walks(chosen[~np.isin(groups[chosen[:, 0]], forks)])
    return sorted((points[ring] for ring in rings if len(ring) > 2), key=lambda ring: _size(cap(ring)))


def _walks(edges: Integers) -> Iterator[list[int]]:
    """The open paths of a graph, such as a doorway's edges on a floor, and then its loops."""
    neighbours = defaultdict(set)
    for first, second in edges.tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)

    def leave(vertex: int) -> int:
        following: int = neighbours[vertex].pop()
        neighbours[following].remove(vertex)
        return following

    for start in list(neighbours):
        path = [start]
        while len(neighbours[path[-1]]) == 1:
            path.append(leave(path[-1]))
        yield path
    for start in list(neighbours):
        steps = {start: 0}
        while neighbours[last := next(reversed(steps))]:
            vertex = leave(last)
            if vertex in steps:
                yield [*(steps.popitem()[0] for _ in range(len(steps) - steps[vertex] - 1)), vertex]
            else:
                steps[vertex] = len(steps)
        yield list(steps)


def cap(ring: Floats) -> Floats:
    """Triangles that span a ring, flat or not."""
    ends = np.roll(ring, -1, axis=0)
    centre = np.average((ring + ends) / 2, axis=0, weights=np.linalg.norm(ends - ring, axis=1))
    return np.stack([np.broadcast_to(centre, ring.shape), ring, ends], axis=1)


def _size(triangles: Floats) -> float:
    """The area of a surface as seen from where it looks largest."""
    return float(np.linalg.norm(area_normals(triangles).sum(axis=0)))


def _flattened(ring: Floats) -> tuple[Floats, Floats]:
    """A ring in the plane that fits it best, and that plane's normal."""
    normal = area_normals(cap(ring)).sum(axis=0)
    normal /= np.linalg.norm(normal) or 1.0
    heights = (ring - cap(ring)[0, 0]) @ normal
    return ring - heights[:, None] * normal, normal


def is_spanned(ring: Floats, polygon: Floats, gap: float) -> bool:
    """Whether a ring is curved, and the triangles of a flat `polygon` are about where its cap is."""
    flat, _ = _flattened(ring)
    depth, size = 2 * np.linalg.norm(ring - flat, axis=1).max(), _size(cap(ring))
    spans = [area_normals(triangles).sum(axis=0) for triangles in (cap(ring), polygon)]
    centre = np.average(polygon.mean(axis=1), axis=0, weights=area_normals(polygon) @ spans[1])
    return bool(
        depth > gap
        and min(np.linalg.norm(spans[0] + sign * spans[1]) for sign in (1, -1)) <= 0.15 * size
        and np.linalg.norm(centre - cap(ring)[0, 0]) <= depth + 0.05 * np.sqrt(size)
    )


def hole_of(ring: Floats, area: float, closed_by: str | None = None) -> Hole:
    """The description of a hole of this area (m²) within a ring."""
    corners, normal = _flattened(ring)
    while len(corners) > 3:
        ears = np.stack([np.roll(corners, shift, axis=0) for shift in (1, 0, -1)], axis=1)
        sizes = np.abs(area_normals(ears) @ normal)
        if sizes.min() > 1e-4 * area and len(corners) <= _MOST_CORNERS:
            break
        corners = np.delete(corners, np.argmin(sizes), axis=0)
    sides = corners - np.roll(corners, 1, axis=0)
    along = sides[np.argmax(np.linalg.norm(sides, axis=1))]
    extents = np.ptp(corners @ np.array([along, np.cross(normal, along)]).T, axis=0) / np.linalg.norm(along)
    points = [as_point("a hole", point.round(6) + 0.0) for point in (cap(ring)[0, 0], *corners)]
    return Hole(area, points[0], (float(extents.max()), float(extents.min())), tuple(points[1:]), closed_by)


def holes_in(tried: list[Spaces], inside: Point | None, least_volume: float) -> list[Hole]:
    """The holes of a mesh whose air reaches the outside, with each gap that was `tried`, narrowest first."""
    # The widest gap keeps cracks out of the list, but it blurs a ring with short edges.
    attempts = list(product((False, True), reversed(tried)))
    for with_solids, spaces in attempts[: max(VERY_LARGE_MESH // len(tried[0].origins), 1)]:
        if holes := _holes(spaces, rings_of(spaces, with_solids), inside, least_volume):
            return holes
    return []


def what_is_left(spaces: Spaces, hole: Hole) -> str:
    """Words for a hole that a door or a pane nearly fills, of which the ring shows nothing."""
    lid = faces_of(cap(np.array(hole.corners)), NO_PART)
    points = lid.sampled(areas(lid.triangles), 100, np.random.default_rng(0))[1]
    normal, depth = _flattened(np.array(hole.corners))[1], min(0.3, hole.size[1] / 2)
    is_blocked = spaces.cast(points - depth * normal, normal)[0] < 2 * depth
    return ", with a gap beside what stands in it" if is_blocked.mean() > 0.8 else ""


def _holes(spaces: Spaces, rings: list[Floats], inside: Point | None, least_volume: float) -> list[Hole]:
    if not rings:
        return []
    caps = [faces_of(cap(ring), number) for number, ring in enumerate(rings)]
    capped = Spaces(joined([faces_of(spaces.borders.triangles, NO_PART), *caps]), spaces.gap)
    is_cap = (capped.borders.parts != NO_PART) & ~capped.is_sheet
    sides = capped.sides[is_cap]
    beside = np.append(sides, OUTSIDE)
    air = space_at(capped, inside) if inside else beside[np.argmax(capped.volumes[beside])]
    if capped.volumes[air] <= least_volume:
        return []
    is_beside_air = (sides == air).any(axis=1)
    leads_out = connected(sides[~is_beside_air], len(capped.volumes)) == OUTSIDE
    found: Faces = capped.borders.where(is_cap).where(is_beside_air & leads_out[sides].any(axis=1))
    sizes = found.part_areas(len(rings)).tolist()
    return [hole_of(ring, size) for ring, size in zip(rings, sizes, strict=True) if size > spaces.gap**2][
        ::-1
    ]
