"""The doubt about air that is joined to the rest only by a narrow way."""

from collections.abc import Callable, Sequence

import numpy as np

from .._base.arrays import Flags, Floats
from .._base.errors import Note
from .faces import Faces, faces_of
from .findings import NARROW_WAY, Findings, typed_point
from .gaps import Gaps, main_places, places_text, width_text
from .lattice import Lattice
from .places import Point
from .shell import Shell
from .splits import NOTABLE_SHARE, narrow_split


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
        way = f"a way about {width_text(ways[0].width)} wide" if ways else "a narrow way"
        places = main_places(ways) or lattice.points(split.regions.roomiest[split.is_far][:1])
        problem = (
            f"are joined to the rest only by {way}, near {places_text(places)}, and count in full though "
            "little power gets there"
        )
        gap = self._gaps.settling_gap(split.point, findings.gap or 0.0, ways)
        if gap is None:
            # A coarse lattice also splits the air at a door, which the rays then show to be wide.
            if ways and ways[0].width < split.gap:
                far = split.regions.volumes[split.is_far].sum()
                text = f"about {far:.3g} m3 of air {problem}; close that way with a face, and give inside"
                findings.notes.append(Note(NARROW_WAY, text))
            return
        near = self._gaps.shell(gap, split.point, self._drawn.parts)
        whole, volume = Shell(*shell).volume, Shell(*near).volume
        if volume < (1 - NOTABLE_SHARE) * whole:
            text = (
                f"{whole - volume:.3g} of the {whole:.3g} m3 of air {problem}; give "
                f'gap = "{width_text(gap)}" and inside = {typed_point(split.point)} to keep only the '
                f"{volume:.3g} m3 around that point"
            )
            lost = np.maximum(self._areas(shell) - self._areas(near), 0.0)
            findings.doubt(Note(NARROW_WAY, text), self._labels, lost)
            findings.near_air = near.triangles

    def _areas(self, shell: Faces) -> Floats:
        """The area that each part has on a shell, m²."""
        sizes = shell.part_areas(len(self._labels))
        for part, triangles in self._outlines.items():
            polygon = faces_of(triangles, part)
            sizes[part] = polygon.area * polygon.share_on(shell.triangles, Shell(*shell).gap)
        return sizes
