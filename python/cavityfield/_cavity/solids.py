"""Walls whose part is a solid within the cavity, such as a seat of foam, and no endless half-space."""

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._core import SPEED_OF_LIGHT
from .._geometry.faces import unit_normals
from .._geometry.places import areas
from .._geometry.sight import Screens
from .._losses.interface import Loss
from .._losses.walls import Wall
from .._materials.material import Material, constants_at
from .layout import Layout

# Through at least this share of a solid's surface, a ray must come to other faces of the cavity.
_ENCLOSED = 0.98
# With this attenuation of power, in 1/m, a millimetre of a solid lets nothing through.
_OPAQUE = 1e4


class Solid(NamedTuple):
    """The `areas` (m²) of a solid's faces towards the air, and its `depths` (m) behind them."""

    areas: Floats
    depths: Floats


class Crossing(NamedTuple):
    """The `attenuation` of power within a solid in 1/m, and the mean share `taken` on one way through."""

    attenuation: float
    taken: float


def solid_of(layout: Layout, index: int, loss: Loss) -> Solid | None:
    """The solid of the loss with this `index`, if it is a part that is filled with its backing."""
    if not (isinstance(loss, Wall) and loss.part and isinstance(loss.backing, Material)):
        return None
    if index not in layout.solids:
        layout.solids[index] = _measured(layout, index)
    found: Solid | None = layout.solids[index]
    return found


def crossing_of(layout: Layout, index: int, loss: Loss, frequency: float) -> Crossing | None:
    """How a wave crosses the loss with this `index`, if it is a solid that lets any of it through."""
    if not (isinstance(loss, Wall) and loss.part and isinstance(loss.backing, Material)):
        return None
    permittivity, permeability = constants_at(loss.backing, np.array([frequency]))
    wavenumber = 2 * math.pi * frequency / SPEED_OF_LIGHT
    attenuation = 2 * wavenumber * float(abs(np.sqrt(permittivity[0] * permeability[0]).imag))
    solid = solid_of(layout, index, loss) if attenuation < _OPAQUE else None
    if solid is None:
        return None
    taken = np.average(-np.expm1(-attenuation * solid.depths), weights=solid.areas)
    return Crossing(attenuation, float(taken))


def _measured(layout: Layout, index: int) -> Solid | None:
    faces = layout.triangles_of(index)
    if not len(faces):
        return None
    # The part's faces that the air does not touch are within the solid, or else on the outside of the cavity.
    bounds = Screens(
        np.concatenate([layout.shell.triangles, layout.body.triangles[layout.body.owners != index]])
    )
    inwards, face_areas = unit_normals(faces), areas(faces)
    depths = bounds.distances(faces.mean(axis=1) + 1e-3 * layout.shell.gap * inwards, inwards)
    is_bounded = np.isfinite(depths)
    if face_areas[is_bounded].sum() < _ENCLOSED * face_areas.sum():
        return None
    return Solid(face_areas[is_bounded], depths[is_bounded])
