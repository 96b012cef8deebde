"""A person as capsules for the head, the trunk and the limbs."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._cavity.layout import Layout
from ..._geometry.places import unit
from ..._losses.people import Person
from ..._materials.material import Material
from .makeup import permittivity_of

BODY_DENSITY = 1000.0
# The parts of an adult of this height in m, from the middle of the trunk: forwards, to the left and up. Each
# is two ends and a radius, and is mirrored to the right.
_HEIGHT = 1.75
_HEAD_AND_TRUNK = [
    (0, 0.06, -0.2, 0, 0.06, 0.2, 0.105),
    (0, 0, 0.28, 0, 0, 0.42, 0.05),
    (0, 0, 0.43, 0, 0, 0.49, 0.085),
]
_SEATED_ARM = [(0, 0.2, 0.22, 0.04, 0.22, -0.06, 0.045), (0.04, 0.22, -0.06, 0.38, 0.2, -0.04, 0.037)]
_STANDING_LIMBS = [
    (0, 0.2, 0.22, 0, 0.24, -0.08, 0.045),
    (0, 0.24, -0.08, 0, 0.26, -0.44, 0.037),
    (0, 0.09, -0.25, 0, 0.1, -0.67, 0.075),
    (0, 0.1, -0.67, 0, 0.1, -1.12, 0.055),
]
_HIP, _KNEE, _THIGH_RADIUS, _SHIN_RADIUS, _SHIN = (0, 0.09, -0.23), (0.42, 0.1, -0.23), 0.075, 0.055, 0.45
# How far the soles of someone who stands are below the middle of the trunk, and the thickness of a shoe.
_STANDING_DEPTH, _SOLE = 1.175, 0.025


class Capsules(NamedTuple):
    """Rods with round ends: the centres of both `ends` (n, 2, 3) and the `radii`, in m."""

    ends: Floats
    radii: Floats

    def depths(self, points: Floats) -> Floats:
        """Each point's distance from the nearest rod's axis, in its radii: below 1 within the body."""
        least: Floats = np.full(points.shape[:-1], np.inf)
        for (start, end), radius in zip(self.ends, self.radii, strict=True):
            offsets, way = points - start, end - start
            offsets -= np.clip(offsets @ way / (way @ way or 1.0), 0, 1)[..., None] * way
            least = np.minimum(least, np.einsum("...i,...i", offsets, offsets) / radius**2)
        return np.sqrt(least)


def tissue_permittivity(frequency: float) -> complex:
    """Two thirds of muscle's, which is the usual stand-in for the whole body's tissues."""
    return 2 / 3 * permittivity_of(Material.named("muscle"), frequency)


def capsules_of(person: Person, layout: Layout, up: int) -> Capsules:
    """A person with a position, in the stated pose. What is not stated is chosen to fit the cabin."""
    position, upwards, scale = np.array(person.position), np.eye(3)[up], person.height / _HEIGHT
    depth = _depth_below(position, layout, upwards) / scale
    is_standing = person.posture == "standing" if person.posture else depth > 0.9 * _STANDING_DEPTH
    parts = np.array(_HEAD_AND_TRUNK + (_STANDING_LIMBS if is_standing else _seated_limbs(depth)))
    ends = scale * parts[:, :6].reshape(-1, 2, 3)
    ends = np.concatenate([ends, ends * [1, -1, 1]])
    # The radii give about the right mass, which the grid then makes exact.
    radii = np.tile(parts[:, 6], 2) * math.sqrt(person.mass / 75 / scale)
    poses = [
        Capsules(position + ends @ np.array([forwards, np.cross(upwards, forwards), upwards]), radii)
        for forwards in _facings(person, layout, up)
    ]
    return max(poses, key=lambda pose: int(layout.contains(pose.ends).sum()))


def _seated_limbs(depth: float) -> list[tuple[float, ...]]:
    """The arm and the leg. The shin slopes forwards as far as a floor at `depth` below the trunk needs."""
    drop = min(max(depth + _KNEE[2] - _SHIN_RADIUS - _SOLE, 0.0), _SHIN)
    ankle = (_KNEE[0] + math.sqrt(_SHIN**2 - drop**2), _KNEE[1], _KNEE[2] - drop)
    return [*_SEATED_ARM, (*_HIP, *_KNEE, _THIGH_RADIUS), (*_KNEE, *ankle, _SHIN_RADIUS)]


def _depth_below(position: Floats, layout: Layout, upwards: Floats) -> float:
    """How far the air reaches below a position, up to 2 m."""
    depths = np.linspace(0, 2, 201)
    return float(
        depths[np.argmin(np.append(layout.contains(position - np.outer(depths[:-1], upwards)), False))]
    )


def _facings(person: Person, layout: Layout, up: int) -> list[Floats]:
    """The level directions in which the person may look, the cabin's length first."""
    if person.facing is None:
        axes = [axis for axis in np.argsort(-np.ptp(layout.shell.bounds, axis=0)) if axis != up]
        return [sign * np.eye(3)[axis] for axis in axes for sign in (-1, 1)]
    level = np.where(np.arange(3) == up, 0.0, person.facing)
    if not level.any():
        raise InputError(
            f"person {person.name!r} is facing along {'xyz'[up]}, which is up; give a level direction"
        )
    return [unit(level)]
