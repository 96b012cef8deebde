"""How a geometry is seen: upright, from above one corner, and with its length across the picture."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats, Integers
from .._geometry.faces import Faces, unit_normals
from .._geometry.places import bounds_of, diagonal_of
from ._raster import NOTHING, nearest_faces

# The eye is turned from the side towards the front by the first angle, and raised by the second.
_TURN, _TILT = np.radians([30.0, 24.0])
# Towards the light, along the geometry's length, width and height.
_LIGHT = np.array([-0.25, -0.5, 0.83])
_PIXELS = 900
# A line is drawn where faces meet at more than 32 degrees, or where the depth jumps by so many pixels.
_CREASE_COSINE, _STEP = 0.85, 12


class Layer(NamedTuple):
    """An image as RGBA, and each pixel's depth, which is infinite where the image is clear."""

    image: Floats
    depths: Floats

    @property
    def is_drawn(self) -> Flags:
        """Which pixels show something."""
        return np.asarray(np.isfinite(self.depths))

    def where(self, is_own: Flags, other: "Layer") -> "Layer":
        """This layer in some pixels, and the `other` in the rest."""
        image = np.where(is_own[..., None], self.image, other.image)
        return Layer(image, np.where(is_own, self.depths, other.depths))

    def tinted(self, tint: "Layer", strength: float) -> "Layer":
        """The same, seen through a `tint` wherever that is nearer."""
        image = self.image.copy()
        is_behind = tint.depths < self.depths
        image[is_behind, :3] += strength * (tint.image - image)[is_behind, :3]
        return Layer(image, self.depths)


class View:
    """A parallel projection of some `triangles` (m), in which the axis `up` points up."""

    def __init__(self, triangles: Floats, up: int) -> None:
        self.bounds = bounds = bounds_of(triangles)
        length = max((up + 1) % 3, (up + 2) % 3, key=lambda axis: np.ptp(bounds[:, axis]))
        # A model faces +z in glTF. Otherwise, a vehicle's coordinates mostly start at its front.
        backwards, upwards = np.eye(3)[length] * (-1 if length == 2 else 1), np.eye(3)[up]
        # Its rows point along the geometry's length and width, both away from the eye, and up.
        self.frame = np.array([backwards, np.cross(upwards, backwards), upwards])
        level = np.array([np.sin(_TURN), np.cos(_TURN), 0.0])
        ahead = np.cos(_TILT) * level - [0, 0, np.sin(_TILT)]
        right = np.cross(level, [0, 0, 1])
        self._matrix = np.array([right, np.cross(right, ahead), ahead]) @ self.frame
        low, high = bounds_of(triangles @ self._matrix.T)
        self.size = (high - low)[:2]
        self._pixel = max(*self.size, 1e-300) / _PIXELS
        # The odd margin keeps the pixels' centres off the edges of faces.
        self._origin = low - 2.37 * self._pixel
        columns, rows = np.ceil(self.size / self._pixel).astype(int) + 5
        self._shape = rows, columns
        self.extent = self._origin[[0, 0, 1, 1]] + self._pixel * (np.array([0, columns, 0, rows]) - 0.5)
        # Faces within this depth of each other, in pixels, lie on each other.
        self._tie = 2e-3 * diagonal_of(bounds) / self._pixel

    def flat(self, points: object) -> Floats:
        """Where points lie in the picture, to the right and up, in m."""
        return np.asarray(np.asarray(points) @ self._matrix[:2].T)

    def depths_of_plane(self, normal: Floats, point: Floats) -> Floats:
        """The depth in each pixel of a plane through `point`."""
        (right, up, ahead), (column, row, depth) = self._matrix @ normal, self._in_pixels(point)
        rows, columns = np.indices(self._shape)
        depths: Floats = depth - (right * (columns - column) + up * (rows - row)) / ahead
        return depths

    def layer(self, faces: Faces, colours: Floats, beyond: Floats | float = -np.inf) -> Layer:
        """The faces that are deeper than `beyond`, in the `colours` of their parts."""
        return self._coloured(faces, colours, *self._nearest(faces, beyond))

    def without_near_side(self, faces: Faces, colours: Floats, thickness: float) -> Layer:
        """What lies `thickness` (m) behind the nearest faces. Where nothing does, less is taken off."""
        seen, nearest = self._nearest(faces, -np.inf)
        depths = nearest
        for step in (self._tie, max(thickness / self._pixel, self._tie)):
            deeper, behind = self._nearest(faces, nearest + step)
            seen, depths = (
                np.where(deeper == NOTHING, seen, deeper),
                np.where(deeper == NOTHING, depths, behind),
            )
        return self._coloured(faces, colours, seen, depths)

    def _nearest(self, faces: Faces, beyond: Floats | float) -> tuple[Integers, Floats]:
        corners = self._in_pixels(faces.triangles)
        return nearest_faces(corners, np.broadcast_to(beyond, self._shape), 0.25 * self._tie)

    def _coloured(self, faces: Faces, colours: Floats, seen: Integers, depths: Floats) -> Layer:
        image = np.full((*self._shape, 4), [1.0, 1.0, 1.0, 0.0])
        # Only the part of the picture that the faces cover is worth shading.
        low, high = bounds_of(self._in_pixels(faces.triangles)).astype(int)
        part = tuple(slice(max(low[axis] - 1, 0), high[axis] + 3) for axis in (1, 0))
        image[part] = self._shaded(faces, colours, seen[part], depths[part])
        return Layer(image, depths)

    def _shaded(self, faces: Faces, colours: Floats, seen: Integers, depths: Floats) -> Floats:
        """Lit from above, with a dark line at each rim, crease, step and change of part."""
        is_drawn = seen != NOTHING
        normals, parts = unit_normals(faces.triangles).astype(np.float32)[seen], faces.parts[seen]
        depths = np.where(is_drawn, depths, -1e9)
        is_line = ~(np.roll(is_drawn, -1, 0) & np.roll(is_drawn, -1, 1))
        for axis in (0, 1):
            face, normal, part, depth = (np.roll(one, 1, axis) for one in (seen, normals, parts, depths))
            is_line |= (np.abs(np.einsum("ijk,ijk->ij", normal, normals)) < _CREASE_COSINE) | (part != parts)
            is_line |= (np.abs(depth - depths) > _STEP) & (face != seen)
        image: Floats = colours[parts]
        light = 0.66 + 0.34 * np.abs(normals @ (_LIGHT @ self.frame))
        image[..., :3] *= np.where(is_line, 0.3, np.minimum(light, 1.0))[..., None]
        image[~is_drawn] = 1, 1, 1, 0
        return image

    def _in_pixels(self, points: Floats) -> Floats:
        pixels: Floats = (points @ self._matrix.T - self._origin) / self._pixel
        return pixels
