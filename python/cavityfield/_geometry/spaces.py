"""The spaces that a mesh divides the world into."""

from functools import cached_property

import numpy as np

from .. import _core
from .._base.arrays import Flags, Floats, Integers
from .._base.errors import InputError
from .faces import Faces, sums_by, unit_normals
from .places import Point, area_normals, areas, bounds_of, rounded_point

OUTSIDE = 0


def directions(count: int) -> Floats:
    """Unit vectors, evenly spread, of which none runs along an axis or a diagonal."""
    heights, turns = 1 - 2 * (np.arange(count) + 0.43) / count, 0.7 + 2.399963 * np.arange(count)
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])


class Spaces:
    """The spaces between faces that touch if they are within `gap` (m).

    `borders` are the faces that no earlier one hides, cut until each has one space on each side. `sides`
    holds the space behind each and the space in front.
    """

    def __init__(self, faces: Faces, gap: float) -> None:
        self.gap = gap
        self.kernel = _core.Spaces(faces.triangles.ravel(), gap)
        corners, self.origins, sides = self.kernel.borders()
        if not len(corners):
            raise InputError("no triangle has an area; export the mesh again")
        self.borders = Faces(corners.reshape(-1, 3, 3), faces.parts[self.origins])
        self.sides = sides.reshape(-1, 2)
        self.border_normals = area_normals(self.borders.triangles)
        self.border_areas: Floats = np.sqrt(np.einsum("ij,ij->i", self.border_normals, self.border_normals))
        self.is_sheet: Flags = self.sides[:, 0] == self.sides[:, 1]
        self._count = int(sides.max()) + 1

    @cached_property
    def areas(self) -> Floats:
        """The area around each space, m²."""
        return np.bincount(self.sides.ravel(), np.repeat(self.border_areas, 2), self._count).astype(float)

    @cached_property
    def volumes(self) -> Floats:
        """The volume of each space, m³, with none for the outside."""
        corners, volumes = self.borders.triangles[:, 0].copy(), np.zeros(self._count)
        # From an apex inside its own space, a crack hardly changes a volume.
        places = sum(sums_by(side, corners, self._count) for side in self.sides.T)
        apexes = places / np.maximum(np.bincount(self.sides.ravel()), 1)[:, None]
        for side, sign in zip(self.sides.T, (1, -1), strict=True):
            prisms = np.einsum("ij,ij->i", corners - apexes.take(side, axis=0), self.border_normals)
            volumes += sign / 3 * np.bincount(side, prisms, self._count)
        volumes[OUTSIDE] = 0.0
        return volumes

    @cached_property
    def thicknesses(self) -> Floats:
        """How thick each space would be as a flat layer, m. The outside is infinitely so."""
        return np.append(np.inf, 2 * self.volumes[1:] / self.areas[1:])

    def part_areas(self, among: Flags | bool, count: int) -> Floats:
        """The area that each of `count` parts has `among` the borders, m²."""
        return np.bincount(self.borders.parts + 1, self.border_areas * among, count + 1)[1:].astype(float)

    def touches(self, space: int) -> Flags:
        """Which borders have this space on one side or both."""
        is_touched: Flags = (self.sides[:, 0] == space) | (self.sides[:, 1] == space)
        return is_touched

    def place(self, among: Flags) -> Floats:
        """The centre of the largest `among` the borders."""
        return self.borders.where(np.argmax(self.border_areas * among, keepdims=True)).place

    def sheet_area(self, space: int) -> float:
        """The area of the borders that have this space on both sides, m²."""
        return float(self.border_areas[self.is_sheet & (self.sides[:, 0] == space)].sum())

    def around(self, space: int, among: Flags | bool = True) -> Faces:
        """The borders of a space, facing out of it. A sheet in it is there twice."""
        behind, ahead = ((side == space) & among for side in self.sides.T)
        faces = self.borders.where(np.concatenate([np.flatnonzero(behind), np.flatnonzero(ahead)]))
        turned = faces.triangles[np.count_nonzero(behind) :]
        turned[:] = turned[:, ::-1]
        return faces

    def cast(self, starts: Floats, headings: Floats) -> tuple[Floats, Integers]:
        """How far rays get, and the space that each runs in. The two arguments broadcast."""
        starts, headings = np.broadcast_arrays(starts, headings)
        distances, spaces = self.kernel.cast(starts.ravel(), headings.ravel())
        return distances.reshape(starts.shape[:-1]), spaces.reshape(starts.shape[:-1])

    def spaces_at(self, points: Floats) -> Integers:
        """The space that each point is in."""
        low, high = bounds_of(self.borders.triangles)
        # Of three rays, no more than one will find a crack.
        found = np.sort(self.cast(points[:, None], directions(3))[1], axis=1)[:, 1]
        return np.where(np.all((points > low) & (points < high), axis=1), found, OUTSIDE)

    def chords(self, space: int, count: int) -> tuple[Floats, Floats]:
        """The middles and the lengths of random chords across a space, as in a diffuse field."""
        faces, rng = self.around(space), np.random.default_rng(0)
        chosen, points = faces.sampled(areas(faces.triangles), count, rng)
        inward = -unit_normals(chosen.triangles)
        starts = points + 1e-3 * self.gap * inward
        headings = 1.001 * inward + rng.permutation(directions(count))
        headings /= np.linalg.norm(headings, axis=1, keepdims=True)
        lengths, spaces = self.cast(starts, headings)
        ends = np.isfinite(lengths) & (spaces == space)
        return starts[ends] + headings[ends] * lengths[ends, None] / 2, lengths[ends]

    def roomiest(self, points: Floats) -> Point:
        """The one of some points that is furthest from any face, in as few digits as will do."""
        clearances = self.cast(points[:, None], directions(60))[0].min(axis=1)
        return rounded_point(points[np.argmax(clearances)], max(clearances.max() / 2, self.gap))

    def point_in(self, space: int) -> Point:
        """A point well inside a closed space."""
        return self.roomiest(self.chords(space, 200)[0])
