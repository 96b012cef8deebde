"""The closed surface around a cavity."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats, Integers
from .faces import Faces
from .places import Point, bounds_of, cone_volumes, diagonal_of, outline, triangulate

# The owner of shell that no loss covers, which is a perfect conductor.
BARE = -1


class Shell(NamedTuple):
    """Triangles whose normals point out of the cavity, and the index of the loss that owns each."""

    triangles: Floats
    owners: Integers

    @property
    def bounds(self) -> Floats:
        """The low and the high corner, m."""
        return bounds_of(self.triangles)

    @property
    def gap(self) -> float:
        """How far from the shell a place may be, and still lie on it, m."""
        return placing_gap(self.triangles)

    @property
    def volume(self) -> float:
        """The volume inside, m³."""
        return float(cone_volumes(self.triangles, self.bounds.mean(axis=0)).sum())


def placing_gap(triangles: Floats) -> float:
    """How far from these triangles a place may be, and still lie on them, m."""
    return min(1e-3 * diagonal_of(triangles), 5e-3)


def parted(sheets: Faces, whole: Floats) -> Faces:
    """The two sides of sheets within a `whole` mesh, moved apart so that a ray can leave each."""
    return sheets.pushed(-5e-9 * diagonal_of(whole) - 1e-13 * np.abs(bounds_of(whole)).max())


def box_shell(size: Point) -> Shell:
    """The box from the origin to `size`."""
    faces = []
    for axis in np.eye(3):
        low, high = np.zeros(3), np.array(size)
        faces.append(triangulate(outline([low, high * (1 - axis)]))[:, ::-1])
        faces.append(triangulate(outline([high * axis, high])))
    return Shell(np.concatenate(faces), np.full(12, BARE))


def nudged_corners(triangles: Floats, distance: float) -> Floats:
    """Each triangle's centre, and its corners moved `distance` towards that."""
    centres = triangles.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(centres - triangles, axis=2, keepdims=True)
    moved = triangles + (centres - triangles) * (distance / np.maximum(lengths, distance))
    points: Floats = np.concatenate([centres, moved], axis=1)
    return points
