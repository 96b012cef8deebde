"""Which of a mesh's spaces is the cavity."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import Note, listing
from .findings import MeshFault, typed_point
from .places import Point, bounds_of, point_text
from .spaces import OUTSIDE, Spaces, directions

# A space of less than this share of the largest one's volume is not meant, unless `inside` says so.
RIVAL = 0.2
THICKEST_WALL = 0.6
_NEARLY_CLOSED = 0.8
_CHORDS = 4000


class Shelter(NamedTuple):
    """A part of the outside that is nearly enclosed, as a room with a hole is: its volume and a point."""

    volume: float
    point: Point


def shelter_of(spaces: Spaces, share: float = 0.5) -> Shelter | None:
    """The part of the outside where this share of the lines through a point meet the mesh at both ends."""
    middles, lengths = spaces.chords(OUTSIDE, _CHORDS)
    half = directions(32)[:16]
    is_closed = np.isfinite(spaces.cast(middles[:, None, None], np.array([half, -half]))[0]).all(axis=1)
    is_sheltered = is_closed.mean(axis=1) >= share
    if not is_sheltered.any():
        return None
    # Cauchy: a volume is a quarter of its area times its mean chord.
    volume = spaces.areas[OUTSIDE] / 4 * lengths[is_sheltered].sum() / _CHORDS
    return Shelter(float(volume), spaces.roomiest(middles[is_sheltered][:200]))


def is_open(spaces: Spaces, inside: Point | None) -> bool:
    """Whether the air that is meant reaches the outside, though furniture in it may be closed."""
    if inside is not None:
        return space_at(spaces, inside) == OUTSIDE
    largest = int(np.argmax(spaces.volumes))
    if spaces.volumes[largest] <= (10 * spaces.gap) ** 3:
        return True
    # What shelters a courtyard is no wall, but the corridor around it.
    own = spaces.border_areas[spaces.touches(OUTSIDE) & spaces.touches(largest)]
    is_corridor = spaces.thicknesses[largest] > THICKEST_WALL and own.sum() > 0.999 * spaces.areas[OUTSIDE]
    shelter = shelter_of(spaces, _NEARLY_CLOSED if is_corridor else 0.5)
    return shelter is not None and shelter.volume > 0.3 * spaces.volumes[largest]


def space_at(spaces: Spaces, inside: Point) -> int:
    """The space that the user's point is in."""
    point = np.array(inside)
    if spaces.cast(point, directions(24))[0].min() <= spaces.gap:
        raise MeshFault(f"inside = {typed_point(inside)} lies on a face; move it into the air", inside)
    return int(spaces.spaces_at(point[None])[0])


def likely_space(spaces: Spaces, inside: Point | None) -> int:
    """The space around `inside`, or else the roomiest of the large ones, before any doubt is weighed."""
    if inside is not None:
        return int(spaces.spaces_at(np.array([inside]))[0])
    return int(np.argmax(np.where(spaces.volumes >= RIVAL * spaces.volumes.max(), spaces.thicknesses, 0.0)))


def chosen_space(spaces: Spaces, inside: Point | None, notes: list[Note]) -> int:
    """The closed space that is the cavity. A guess is added to `notes`."""
    if inside is not None:
        return space_at(spaces, inside)
    volumes, thicknesses = spaces.volumes, spaces.thicknesses
    rivals = [int(space) for space in np.argsort(-volumes) if volumes[space] >= RIVAL * volumes.max()]
    if len(rivals) == 1:
        notes += _perhaps_solid(spaces, rivals[0])
        return rivals[0]
    bounds = {space: bounds_of(spaces.around(space).triangles) for space in rivals[:50]}

    def gives_way(space: int, other: int) -> bool:
        if thicknesses[space] <= min(THICKEST_WALL, thicknesses[other] / 3):
            return True
        margins: Floats = (bounds[space] - bounds[other]) * [[1], [-1]]
        is_skin = thicknesses[other] < thicknesses[space] and margins.max() < 3 * margins.min()
        # What stands within a larger space is furniture, unless that space is an even skin around it.
        return bool(volumes[space] < volumes[other] and margins.min() >= -spaces.gap and not is_skin)

    left = [space for space in bounds if not any(gives_way(space, other) for other in bounds)]
    if len(left) != 1:
        raise rivals_fault([(spaces.point_in(space), volumes[space]) for space in rivals[:12]], len(rivals))
    (space,), other = left, next(rival for rival in rivals if rival not in left)
    notes.append(_guess(spaces, space, f"and another space of {volumes[other]:.4g} m3 to be solid"))
    return space


def rivals_fault(rivals: list[tuple[Point, float]], count: int) -> MeshFault:
    """The fault of a mesh with `count` large spaces, given a point in each of the largest and its volume."""
    choices = (f"{typed_point(point)} for {volume:.4g} m3" for point, volume in rivals)
    return MeshFault(
        f"the mesh has {count} closed spaces that could be the cavity; say which with inside = "
        + listing(choices, ", or "),
        *(point for point, _ in rivals),
        inside=rivals[0][0],
    )


def _perhaps_solid(spaces: Spaces, space: int) -> list[Note]:
    """A warning if the only large closed space may be furniture, or the walls, of a room that is open."""
    if spaces.areas[OUTSIDE] > 2 * spaces.areas[space]:
        return [_guess(spaces, space, "though most of the mesh is outside it")]
    # Cauchy again: between walls that face each other, the chords add up to a volume.
    between = spaces.areas[OUTSIDE] / 4 * spaces.chords(OUTSIDE, _CHORDS)[1].sum() / _CHORDS
    volume, shelter = spaces.volumes[space], shelter_of(spaces, _NEARLY_CLOSED) if between else None
    if between > 0.5 * volume or (shelter and shelter.volume > 0.03 * volume):
        return [_guess(spaces, space, "though it could be the walls of a room that is open")]
    return []


def _guess(spaces: Spaces, space: int, doubt: str) -> Note:
    point = spaces.point_in(space)
    text = (
        f"the cavity is taken to be the {spaces.volumes[space]:.4g} m3 around {point_text(point)} m, "
        f"{doubt}; if that is right, give inside = {typed_point(point)}"
    )
    return Note("space-guessed", text)
