"""What a user is told of air that leaks out of a mesh."""

import numpy as np

from .._base.errors import listing
from .choice import shelter_of
from .findings import MeshFault, typed_point
from .gaps import Gaps, Leak, main_places, places_text, width_text
from .holes import holes_in, what_is_left
from .places import Point, point_text
from .spaces import Spaces, directions

# Above so many triangles, a leak that a gap closes is not searched for the rims of holes.
LARGE_MESH = 30_000


def _gap_cure(leak: Leak) -> str:
    """Words for the gap that closes a leak, if one does."""
    if leak.gap is None:
        return ""
    return (
        f'; gap = "{width_text(leak.gap)}" closes it as bare metal, and leaves about {leak.volume:.3g} m3 '
        f"around inside = {typed_point(leak.point)}"
    )


def leak_fault(leak: Leak, gap: float | None = None, other: str = "") -> MeshFault:
    """The fault of air that reaches the outside, though slits narrower than `gap` (m) are closed."""
    places = main_places(leak.ways)
    text = "the mesh is not closed" + ("" if gap is None else f" by a gap of {width_text(gap)}")
    text += f": the air at {point_text(leak.point)} m reaches the outside"
    if places and leak.gap:
        width = width_text(leak.ways[0].width)
        text += f" through slits or holes about {width} wide, near {places_text(places)}"
    elif places:
        text += f" through a hole near {places_text(places)}"
    text += f"{_gap_cure(leak)}; if it is a real opening, " if leak.gap else "; "
    text += f"close it with a face, or with an opening's corners{other}"
    return MeshFault(text, *(places or [np.array(leak.point)]), gap=leak.gap, inside=leak.point)


def open_mesh_fault(tried: list[Spaces], inside: Point | None, gaps: Gaps) -> MeshFault:
    """The fault of a mesh whose air reaches the outside, with each gap that was `tried`, narrowest first."""
    spaces = tried[-1]
    shelter, largest = shelter_of(spaces), int(np.argmax(spaces.volumes))
    least = 0.3 * shelter.volume if shelter and inside is None else 0.0
    other = ""
    if inside is None and spaces.volumes[largest] > 0.2 * least + (10 * spaces.gap) ** 3:
        other = other_space(spaces.volumes[largest], spaces.point_in(largest))
    point = inside or (shelter and shelter.point)
    leak = gaps.leak(point) if point else None
    if leak and leak.gap and len(spaces.origins) > LARGE_MESH:
        return leak_fault(leak, other=other)
    if holes := holes_in(tried, inside, least):
        cure = _gap_cure(leak) if leak else ""
        count = "a hole" if len(holes) == 1 else f"{len(holes)} holes"
        texts = (f"{hole}{what_is_left(spaces, hole)}" for hole in holes)
        return MeshFault(
            f"the mesh is not closed: it has {count}, of {listing(texts, '; ')}; close each with a face, or "
            f"with an opening's corners, which 'cavityfield inspect' lists{cure}{other}",
            holes=holes,
            gap=leak and leak.gap,
            inside=point,
        )
    if inside is not None and np.isfinite(spaces.cast(np.array(inside), directions(60))[0]).mean() < 0.6:
        return outside_fault(inside)
    if leak is None:
        return MeshFault("the mesh encloses no volume; export the closed surface around the cavity")
    return leak_fault(leak, other=other)


def other_space(volume: float, point: Point) -> str:
    """Words for a closed space (m³) that may be meant, though a larger one leaks."""
    return f"; if the cavity is a closed space of {volume:.3g} m3, give inside = {typed_point(point)}"


def outside_fault(inside: Point) -> MeshFault:
    """The fault of a point that the mesh does not surround."""
    return MeshFault(f"inside = {typed_point(inside)} is outside the mesh; move it into the air", inside)
