"""Zones, people and spheres as faces, so that a picture shows what stands in front of what."""

from collections.abc import Sequence

import numpy as np

from .._base.arrays import Floats
from .._geometry.faces import Faces, faces_of, joined
from .._geometry.shell import box_shell
from .._scenario.inspection import Mark

_SIDES = 16


def zone_faces(zones: Sequence[Mark]) -> Faces:
    """Each zone as a box."""
    cube = box_shell((1.0, 1.0, 1.0)).triangles
    return joined(faces_of(zone.points[0] + cube * np.ptp(zone.points, axis=0), 0) for zone in zones)


def body_faces(bodies: Sequence[Mark]) -> Faces:
    """Each person as the capsules of the wave solution, and each sphere as a ball."""
    capsules = []
    for body in bodies:
        if body.capsules is None:
            capsules.append(_capsule(np.array([body.points[0]] * 2), body.radius))
        else:
            capsules += map(_capsule, body.capsules.ends, body.capsules.radii)
    return joined(faces_of(triangles, 0) for triangles in capsules)


def _capsule(ends: Floats, radius: float) -> Floats:
    """A ball whose two halves are moved to the two `ends`."""
    along, *across = np.linalg.svd([ends[1] - ends[0]])[2]
    along *= np.copysign(1.0, along @ (ends[1] - ends[0]))
    turns = np.linspace(0, 2 * np.pi, _SIDES + 1)
    circle = np.column_stack([np.cos(turns), np.sin(turns)]) @ across
    rings = np.array(
        [
            end + radius * (np.sin(latitude) * along + np.cos(latitude) * circle)
            for end, first in zip(ends, (-np.pi / 2, 0), strict=True)
            for latitude in first + np.linspace(0, np.pi / 2, _SIDES // 4 + 1)
        ]
    )
    a, b, c, d = rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
