"""The air of a mesh whose slits and holes count as closed if they are narrower than a `gap`."""

from collections.abc import Sequence

import numpy as np

from .._base.arrays import Flags, Floats, Integers
from .._base.errors import Note, listing
from .choice import RIVAL, THICKEST_WALL, rivals_fault
from .drawing import Part, contact_gaps, is_closed, ranked
from .faces import NO_PART, Faces, faces_of, joined
from .findings import Findings, MeshFault, typed_point
from .gaps import Gaps, unseen_ways, width_text
from .lattice import NO_REGION, SHEET, SOLID
from .leaks import leak_fault, other_space, outside_fault
from .narrow_way import NarrowWay
from .places import Point, point_text, triangulate
from .shell import parted, placing_gap
from .spaces import OUTSIDE

# So much of a place must be on the shell, which is a little off the mesh where it closes a slit.
_ON_SHELL = 0.9
# So much less absorption is 0.2 dB.
_NOTABLE_SHARE = 0.05
# With fewer steps of the lattice across it, the air loses its corners and its narrower parts.
_LEAST_STEPS = 12
_CROP_CURE = "omit what lies around the cavity, such as the ground"


class ClosedAir:
    """As `Air`, for the air that a ball as wide as the `gap` (m) cannot roll out of.

    `body` begins with the `drawn_count` faces of the mesh, and goes on with the shell, which has no slit.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        outlines: dict[str, Floats],
        inside: Point | None,
        rounding: float,
        gap: float,
    ) -> None:
        self.findings, self._gap = Findings(gap=gap), gap
        polygons = {len(parts) + index: triangulate(ring) for index, ring in enumerate(outlines.values())}
        self._parts = [*parts, *map(Part, outlines, polygons.values())]
        drawn = joined([ranked(parts), *(faces_of(own, index) for index, own in polygons.items())])
        self.contact = contact_gaps(drawn.triangles, rounding)[0]
        self.placing_gap = placing_gap(drawn.triangles)
        self._gaps = Gaps(drawn.triangles, self.contact)
        self._lattice = self._gaps.lattice(gap)
        self._regions = self._lattice.regions(gap)
        self._air = self._largest_region() if inside is None else self._region_around(inside)
        if ways := unseen_ways(self._lattice, gap, self._air):
            point = inside or self._lattice.point_in(self._regions, self._air)
            raise leak_fault(self._gaps.leak(point, ways[0].least_width)._replace(ways=ways), gap)

        surface, behind = self._lattice.surface(self._regions.labels == self._air, drawn.parts)
        self._list_closings(surface)
        self._check_spacing()
        self._check_sheets(surface, behind)
        self.shell = joined(
            [surface.where(behind == SOLID), parted(surface.where(behind != SOLID), surface.triangles)]
        )
        for index in self._overlays():
            self.shell, drawn = (self._painted(faces, index) for faces in (self.shell, drawn))
        for index in polygons:
            self._check_on_shell(index)
            self.shell = self._painted(self.shell, index)
        self.drawn_count = len(drawn.parts)
        self.body = joined([drawn, self.shell])
        labels = [part.label for part in self._parts]
        NarrowWay(drawn, self._gaps, labels, polygons).check(
            self._lattice, self.shell, self.holds, inside, self.findings
        )

    def holds(self, points: Floats) -> Flags:
        """Whether each point is in the air."""
        return np.asarray(self._lattice.regions_at(self._regions, points) == self._air)

    def _region_around(self, inside: Point) -> int:
        region = int(self._lattice.regions_at(self._regions, [inside])[0])
        if region == NO_REGION:
            cure = _CROP_CURE if self._lattice.spacing > self._gap else "give a smaller gap"
            raise MeshFault(
                f"inside = {typed_point(inside)} is where the air is narrower than the gap of "
                f"{width_text(self._gap)}; move it into the open, or {cure}",
                inside,
            )
        if region == OUTSIDE:
            if self._lattice.cover(np.array([inside]))[0] < 0.6:
                raise outside_fault(inside)
            raise leak_fault(self._gaps.leak(inside, self._gap), self._gap)
        return region

    def _largest_region(self) -> int:
        """The region that is plainly the cavity. A guess is added to the notes."""
        volumes, widths = self._regions.volumes, self._regions.widths
        shelter = self._lattice.shelter(self._regions)
        if shelter and shelter.volume > volumes.max():
            largest, other = int(np.argmax(volumes)), ""
            if volumes[largest] > 0.05 * shelter.volume:
                other = other_space(volumes[largest], self._lattice.point_in(self._regions, largest))
            raise leak_fault(self._gaps.leak(shelter.point, self._gap), self._gap, other)
        if not volumes.any():
            raise MeshFault(
                f"the mesh encloses no air that is wider than the gap of {width_text(self._gap)}; give a "
                "smaller gap, or export the closed surface around the cavity"
            )
        rivals = [int(own) for own in np.argsort(-volumes) if volumes[own] >= RIVAL * volumes.max()]
        left = [own for own in rivals if widths[own] > min(THICKEST_WALL, widths[rivals].max() / 3)]
        points = {own: self._lattice.point_in(self._regions, own) for own in left}
        if len(left) > 1:
            raise rivals_fault([(point, volumes[own]) for own, point in points.items()], len(left))
        if len(rivals) > 1 or (shelter and shelter.volume > RIVAL * volumes.max()):
            point = points[left[0]]
            text = (
                f"the cavity is taken to be the air around {point_text(point)} m, though the mesh has other "
                f"large spaces; if that is right, give inside = {typed_point(point)}"
            )
            self.findings.notes.append(Note("space-guessed", text))
        return left[0]

    def _list_closings(self, surface: Faces) -> None:
        closings = surface.where(surface.parts == NO_PART)
        text = f"slits and holes narrower than {width_text(self._gap)} were closed"
        if len(closings.parts):
            place = point_text(closings.place.round(3))
            text += f" with about {closings.area:.2g} m2 of bare metal, as at {place} m"
        self.findings.repair("gap", f"{text}; detail below {width_text(self._lattice.spacing)} may be lost")

    def _check_spacing(self) -> None:
        spacing, width = self._lattice.spacing, self._regions.widths[self._air]
        if width < _LEAST_STEPS * spacing:
            text = (
                f"the mesh is so much larger than its air that the gap was closed on a lattice of "
                f"{width_text(spacing)}, which is too coarse for air {width:.2g} m across; {_CROP_CURE}"
            )
            self.findings.notes.append(Note("coarse-lattice", text))

    def _check_sheets(self, surface: Faces, behind: Integers) -> None:
        """Make bare metal of what lets no power out of an opening, and doubt the loose sheets of walls."""
        count = len(self._parts)
        whole, labels = surface.part_areas(count), np.array([part.label for part in self._parts])
        is_opening = np.array([*(part.is_opening for part in self._parts), False])
        is_adrift = is_opening[surface.parts] & (behind != SOLID)
        adrift = surface.where(is_adrift).part_areas(count)
        for label in dict.fromkeys(labels[adrift > 0].tolist()):
            own = surface.where(is_adrift & (labels[surface.parts] == label))
            if own.area > 0.5 * whole[labels == label].sum():
                raise MeshFault(
                    f"{label!r} is an opening, but is off the shell at {point_text(own.place)} m, with the "
                    "air on both sides; move it onto the shell, or make it a panel",
                    own.place,
                )
            self.findings.repair(
                "sheets",
                f"{own.area / 2:.2g} m2 of {label!r} have the air on both sides, and count as bare metal, as "
                f"at {point_text(own.place)} m",
            )
        surface.parts[is_adrift] = NO_PART

        sheets = surface.where(behind == SHEET)
        loose = sheets.part_areas(count) / 2 * [part.is_claimed for part in self._parts]
        if loose.sum() > _NOTABLE_SHARE * whole @ [part.is_claimed for part in self._parts]:
            names = listing(
                dict.fromkeys(map(repr, labels[np.argsort(-loose)][: np.count_nonzero(loose)].tolist()))
            )
            text = (
                f"{loose.sum():.3g} m2 of {names} are loose sheets with the air on both sides, as at "
                f"{point_text(sheets.where(loose[sheets.parts] > 0).place)} m, and both sides count; close "
                "them if they are a solid, make them a panel, or omit them"
            )
            self.findings.doubt(Note("loose-sheets", text), labels.tolist(), loose)

    def _overlays(self) -> list[int]:
        """The openings that lie on the shell, but are hidden just behind it or too small for the lattice."""
        touched = self.shell.part_areas(len(self._parts))
        drawn = {
            index: faces_of(part.triangles, index)
            for index, part in enumerate(self._parts)
            if part.is_opening
        }
        return [
            index
            for index, faces in drawn.items()
            if touched[index] < 0.97 * faces.area
            and faces.share_on(self.shell.triangles, self.placing_gap) > 0.99
            and not is_closed(faces.triangles)
        ]

    def _painted(self, faces: Faces, index: int) -> Faces:
        return faces.painted(self._parts[index].triangles, index, self.placing_gap)

    def _check_on_shell(self, index: int) -> None:
        label, polygon = self._parts[index].label, faces_of(self._parts[index].triangles, index)
        share = polygon.share_on(self.shell.triangles, self.placing_gap)
        # A polygon that stands in the air has become a sheet, with two sides.
        is_adrift = self.shell.part_areas(len(self._parts))[index] > 1.5 * polygon.area
        if share < _ON_SHELL or is_adrift:
            raise MeshFault(
                f"{label!r}: {1.0 if is_adrift else 1 - share:.0%} of its place is off the shell; put its "
                "corners on the shell or round a hole, make it a panel, or check mesh_unit",
                polygon.place,
            )
