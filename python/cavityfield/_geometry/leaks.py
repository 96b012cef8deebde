"""What a user is told of air that leaks out, or that is joined only by a narrow way."""

from collections.abc import Callable, Sequence

import numpy as np

from .._base.arrays import Flags, Floats
from .._base.errors import Note, listing
from .choice import shelter_of
from .faces import Faces, faces_of
from .findings import NARROW_WAY, Findings, MeshFault, typed_point
from .gaps import NOTABLE_SHARE, Gaps, Leak, main_places, narrow_split, places_text, width_text
from .holes import holes_in, what_is_left
from .lattice import Lattice
from .places import Point, point_text
from .shell import Shell
from .spaces import Spaces, directions


def _gap_cure(leak: Leak) -> str:
    """Words for the gap that closes a leak, if one does."""
    if leak.gap is None:
        return ""
    return (
        f'; gap = "{width_text(leak.gap)}" closes it as bare metal, and leaves about {leak.volume:.2g} m3 '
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
        other = (
            f"; if the cavity is a closed space of {spaces.volumes[largest]:.3g} m3, give inside = "
            f"{typed_point(spaces.point_in(largest))}"
        )
    holes, point = holes_in(tried, inside, least), inside or (shelter and shelter.point)
    if holes:
        leak = gaps.leak(point) if point else None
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
    if point is None:
        return MeshFault("the mesh encloses no volume; export the closed surface around the cavity")
    return leak_fault(gaps.leak(point), other=other)


def outside_fault(inside: Point) -> MeshFault:
    """The fault of a point that the mesh does not surround."""
    return MeshFault(f"inside = {typed_point(inside)} is outside the mesh; move it into the air", inside)


class NarrowWay:
    """Looks for air that is joined to the rest only by a narrow way, so that the field is not even.

    `drawn` are all the faces, on which `gaps` are tried. `labels` are by part, and `outlines` are the
    triangles of the places that are given by their corners, by part.
    """

    def __init__(self, drawn: Faces, gaps: Gaps, labels: Sequence[str], outlines: dict[int, Floats]) -> None:
        self._drawn, self._gaps, self._labels, self._outlines = drawn, gaps, labels, outlines

    def check(
        self,
        lattice: Lattice,
        shell: Faces,
        holds: Callable[[Floats], Flags],
        inside: Point | None,
        findings: Findings,
    ) -> None:
        """Add a doubt to the `findings` if the air within a `shell` falls apart on this `lattice`."""
        split = narrow_split(lattice, findings.gap or 0.0, inside, holds)
        if split is None:
            return
        ways = lattice.ways(split.regions, split.is_near, split.is_far)
        gaps, whole = self._gaps, Shell(*shell)
        gap = gaps.settling_gap(split.point, max(findings.gap or 0.0, ways[0].width if ways else 0.0))
        if gap is None:
            return
        closing = gaps.lattice(gap)
        regions = closing.regions(gap)
        near = closing.surface(
            regions.labels == closing.regions_at(regions, [split.point]), self._drawn.parts
        )[0]
        volume = Shell(*near).volume
        if volume > (1 - NOTABLE_SHARE) * whole.volume:
            return
        way = f"a way about {width_text(ways[0].width)} wide" if ways else "a narrow way"
        places = main_places(ways) or lattice.points(split.regions.roomiest[split.is_far][:1])
        text = (
            f"{whole.volume - volume:.3g} of the {whole.volume:.3g} m3 of air are joined to the rest only by "
            f"{way}, near {places_text(places)}, and count in full though little power gets there; give "
            f'gap = "{width_text(gap)}" and inside = {typed_point(split.point)} to keep only the '
            f"{volume:.3g} m3 around that point"
        )
        lost = np.maximum(self._areas(shell, is_whole=True) - self._areas(near, is_whole=False), 0.0)
        findings.doubt(Note(NARROW_WAY, text), self._labels, lost)
        findings.near_air = near.triangles

    def _areas(self, shell: Faces, is_whole: bool) -> Floats:
        sizes = shell.part_areas(len(self._labels))
        for part, triangles in self._outlines.items():
            polygon = faces_of(triangles, part)
            share = 1.0 if is_whole else polygon.share_on(shell.triangles, Shell(*shell).gap)
            sizes[part] = share * polygon.area
        return sizes
