"""The air of a cavity, and the faces that it touches, from a mesh as it was drawn."""

from collections.abc import Sequence

import numpy as np

from .. import _core
from .._base.arrays import Flags, Floats
from .._base.errors import Note, listing
from .choice import chosen_space, is_open, likely_space
from .doubts import check_slits
from .drawing import Part, contact_gaps, is_closed, is_two_sided, ranked
from .faces import NO_PART, Faces, faces_of, joined, unit_normals
from .findings import Findings, MeshFault
from .gaps import Gaps
from .holes import VERY_LARGE_MESH, cap, hole_of, is_spanned, rings_of
from .leaks import LARGE_MESH, leak_fault, open_mesh_fault
from .narrow_way import NarrowWay
from .places import Point, areas, bounds_of, diagonal_of, point_text, triangulate, widths
from .plates import pane_edges
from .shell import nudged_corners, parted, placing_gap
from .spaces import OUTSIDE, Spaces

# A share of an area that is worth a word.
_NOTABLE = 1e-3
# The thickest solid that is a pane, as a wall and as an opening, m.
_WALL_PANE, _OPENING_PANE = 0.03, 0.4
# `Spaces` leaves open every slit that is so many times as wide as its gap.
_WIDEST_CRACK = 4.1


def _is_own(part: Part, inside: Point, gap: float) -> bool:
    """Whether a part is a sheet, which shows on any solid, or is closed around `inside`."""
    if not (areas(part.triangles).any() and is_closed(part.triangles)):
        return True
    return bool(Spaces(faces_of(part.triangles, NO_PART), gap).spaces_at(np.array([inside]))[0] != OUTSIDE)


class Air:
    """The space that is meant among some `parts`: the one around `inside`, or else the one that is plain.

    `outlines` are flat polygons, by label, that may close holes. They count as further parts, after the
    others. `rounding` is the step of the coordinates, m. `shell` faces out of the air, and has no crack.
    `body` is all of the mesh, with only the face that shows where two lie on each other.
    """

    def __init__(
        self, parts: Sequence[Part], outlines: dict[str, Floats], inside: Point | None, rounding: float
    ) -> None:
        self.findings = Findings()
        self._inside, self._parts = inside, list(parts)
        self._drawn = ranked(parts)
        self._gaps = contact_gaps(self._drawn.triangles, rounding)
        self.placing_gap = placing_gap(self._drawn.triangles)
        self._lids: dict[int, Floats] = {}
        for label, ring in outlines.items():
            polygon = triangulate(ring)
            if faces_of(polygon, NO_PART).share_on(self._drawn.triangles, self.placing_gap) < 1 - 2e-3:
                self._lids[len(self._parts)] = ring
            self._parts.append(Part(label, polygon, is_claimed=True))
        lids = (faces_of(self._parts[index].triangles, index) for index in self._lids)
        whole = joined([self._drawn, *lids])
        self._closings = Gaps(whole.triangles, self._gaps[0])
        self._tried_gaps = self._promising_gaps()
        self._enclose()
        overlays, is_stray = self._overlays(), self._strays()[self._drawn.parts]
        if overlays or is_stray.any():
            is_kept = ~np.isin(self._drawn.parts, overlays)
            self._drawn = joined(self._drawn.where(is_kept & chosen) for chosen in (~is_stray, is_stray))
            self._enclose()
        self._show_inner_sides()
        self._close_cracked_solids()
        self.space = chosen_space(self.spaces, inside, self.findings.notes)
        self._check_lids()
        self._check_openings()
        self.shell, self.body = self._sealed(), self.spaces.borders
        for index in reversed(overlays):
            part = self._parts[index]
            self.shell = self.shell.painted(part.triangles, index, self.placing_gap)
            self.body = self.body.painted(part.triangles, index, self.placing_gap)
            self.findings.repair("overlay", f"{part.label!r} was drawn just off the shell, and is laid on it")
        self._list_repairs()
        check_slits(self.spaces, self.space, self._parts, self.findings)
        self.contact, self.drawn_count = self.spaces.gap, len(self.body.parts)
        self._check_narrow_ways(whole, len(parts))

    def holds(self, points: Floats) -> Flags:
        """Whether each point is in the air."""
        return np.asarray(self.spaces.spaces_at(points) == self.space)

    def _check_narrow_ways(self, whole: Faces, first_outline: int) -> None:
        polygons = {index: part.triangles for index, part in enumerate(self._parts) if index >= first_outline}
        # The ground or a building around the cavity would make the lattice too coarse.
        is_alone = diagonal_of(whole.triangles) < 2 * diagonal_of(self.shell.triangles)
        lattice = (self._closings if is_alone else Gaps(self.shell.triangles, self.contact)).coarse
        NarrowWay(whole, self._closings, [part.label for part in self._parts], polygons).check(
            lattice, self.shell, self.holds, self._inside, self.findings
        )

    def _promising_gaps(self) -> list[float]:
        """The gaps that may keep the air in. In a large mesh each takes seconds, so rays rule some out."""
        closings = self._closings
        if len(self._drawn.parts) <= LARGE_MESH or self._lids:
            return self._gaps
        point = self._inside or closings.likely_point()
        if point is None or not (ways := closings.ways_out(point, walks=256)):
            return self._gaps
        promising = [gap for gap in self._gaps if _WIDEST_CRACK * gap > ways[0].least_width]
        if not promising:
            leak = closings.leak(point)
            if leak.gap or len(self._drawn.parts) > VERY_LARGE_MESH:
                raise leak_fault(leak)
        return promising or self._gaps

    def _enclose(self) -> None:
        """Find the spaces with the narrowest gap that keeps the air in."""
        for may_bend in (True, False):
            lids = (faces_of(self._parts[index].triangles, index) for index in self._lids)
            self._faces = joined([*lids, self._drawn])
            leaking = []
            for gap in self._tried_gaps:
                self.spaces = Spaces(self._faces, gap)
                if not is_open(self.spaces, self._inside):
                    return
                leaking.append(self.spaces)
            if not (may_bend and self._lids and self._bend_lids()):
                break
        raise open_mesh_fault(leaking, self._inside, self._closings)

    def _show_inner_sides(self) -> None:
        """Where two parts are the two sides of one face, let the one show that is on the air's side."""
        spaces, drawn = self.spaces, self._drawn
        if np.ptp(drawn.parts) == 0:
            return
        air = likely_space(spaces, self._inside)
        if is_two_sided(drawn, spaces.border_areas.sum()):
            normals = unit_normals(drawn.triangles)[:, None]
            probes = nudged_corners(drawn.triangles, 20 * spaces.gap) + 2 * spaces.gap * normals
            is_inner = (spaces.cast(probes, normals)[1] == air).any(axis=1)
        elif self._inside is not None and 0 < spaces.volumes[air] < spaces.volumes.max():
            # The wall of a larger room next door must not hide this room's own.
            is_inner = np.array([_is_own(part, self._inside, spaces.gap) for part in self._parts])[
                drawn.parts
            ]
        else:
            return
        self._drawn = joined(drawn.where(chosen) for chosen in (is_inner, ~is_inner))
        self._enclose()

    def _close_cracked_solids(self) -> None:
        """Take the wider gap if it keeps the air out of furniture that is cracked, or just off the floor."""
        narrow = self.spaces
        air = likely_space(narrow, self._inside)
        if narrow.gap < self._gaps[-1] and narrow.sheet_area(air) > _NOTABLE * narrow.areas[air]:
            wide = Spaces(self._faces, self._gaps[-1])
            closed = likely_space(wide, self._inside)
            if (
                wide.sheet_area(closed) < narrow.sheet_area(air) - 5 * _NOTABLE * narrow.areas[air]
                and wide.volumes[closed] > 0.5 * narrow.volumes[air]
            ):
                self.spaces = wide

    def _bend_lids(self) -> bool:
        """Let a flat polygon stand for the cap of a curved hole, such as a windscreen's."""
        is_bent = False
        for ring in rings_of(Spaces(self._drawn, self._gaps[0]), with_solids=True):
            for index in self._lids:
                if is_spanned(ring, self._parts[index].triangles, self.placing_gap):
                    self._parts[index], is_bent = self._parts[index]._replace(triangles=cap(ring)), True
        return is_bent

    def _overlays(self) -> list[int]:
        """The claimed sheets that lie on other parts but miss them by a little, smallest first."""
        spaces, count, drawn = self.spaces, len(self._parts), self._drawn
        is_loose = spaces.is_sheet | (np.minimum(*spaces.thicknesses[spaces.sides.T]) < self.placing_gap)
        sizes, loose, free = (spaces.part_areas(among, count) for among in (True, is_loose, spaces.is_sheet))
        overlays: list[int] = []
        for index in sorted(np.flatnonzero(loose > 0.2 * sizes).tolist(), key=lambda index: sizes[index]):
            part = self._parts[index]
            if not part.is_claimed or index in self._lids or is_closed(part.triangles):
                continue
            # A skin of a thin wall is not loose, though it has a sliver behind it all over.
            if free[index] < 0.2 * sizes[index] and not self._is_woven(index):
                continue
            others = drawn.triangles[~np.isin(drawn.parts, [index, *overlays])]
            if faces_of(part.triangles, index).share_on(others, self.placing_gap) >= 0.99:
                overlays.append(index)
        return overlays

    def _strays(self) -> Flags:
        """Which parts reach well outside, as the ground does, and so must not hide a room's own faces."""
        spaces, count = self.spaces, len(self._parts)
        outside = spaces.part_areas(spaces.is_sheet & spaces.touches(OUTSIDE), count)
        enclosing = spaces.part_areas(~spaces.is_sheet, count)
        is_opening = np.array([part.is_opening for part in self._parts])
        is_stray: Flags = (outside > 0.15 * (outside + enclosing)) & (enclosing > 0) & ~is_opening
        return is_stray

    def _is_woven(self, index: int) -> bool:
        """Whether a part passes to and fro through a wall, as a curved one with other corners does."""
        beside = self.spaces.sides[self.spaces.borders.parts == index]
        return len(np.unique(beside[self.spaces.thicknesses[beside] >= self.placing_gap])) > 1

    def _check_lids(self) -> None:
        touched = self.spaces.part_areas(
            self.spaces.touches(self.space) & ~self.spaces.is_sheet, len(self._parts)
        )
        for index, ring in self._lids.items():
            lid = faces_of(self._parts[index].triangles, index)
            label, share = self._parts[index].label, touched[index] / lid.area
            if share < 0.98:
                low, high = map(point_text, bounds_of(self.spaces.around(self.space).triangles))
                raise MeshFault(
                    f"{label!r}: {1 - share:.1%} of its place is off the shell, which spans {low} to "
                    f"{high} m, or overlaps another; put its corners on the shell or round a hole, make it "
                    "a panel, or check mesh_unit",
                    lid.place,
                )
            self.findings.holes.append(hole := hole_of(ring, float(touched[index]), label))
            if hole.area > 1.1 * (flat := areas(triangulate(ring)).sum()):
                text = (
                    f"{label!r} counts with the {flat:.3g} m2 of its flat corners, but closes a bent hole of "
                    f"{hole}; close that with several flat openings, or with a part of the mesh"
                )
                self.findings.notes.append(Note("hole-not-flat", text, label))

    def _check_openings(self) -> None:
        """Refuse an opening that has the air behind it too, as a sheet or as a thin solid."""
        spaces = self.spaces
        is_touched = spaces.touches(self.space)
        for index in (index for index, part in enumerate(self._parts) if part.is_opening):
            chosen = np.flatnonzero(is_touched & (spaces.borders.parts == index))
            behind, sizes = spaces.sides[chosen].sum(axis=1) - self.space, spaces.border_areas[chosen]
            is_surrounded = np.bincount(behind, sizes, len(spaces.areas)) > 0.8 * spaces.areas
            is_adrift = (behind == self.space) | (is_surrounded & (spaces.thicknesses < 0.05))[behind]
            if sizes[is_adrift].sum() > 0.02 * sizes.sum():
                place = spaces.borders.where(chosen[is_adrift]).place
                raise MeshFault(
                    f"{self._parts[index].label!r} is an opening, but is off the shell at "
                    f"{point_text(place)} m, with the air on both sides; move it onto the shell, or make it "
                    "a panel",
                    place,
                )

    def _sealed(self) -> Faces:
        spaces = self.spaces
        limits = [_OPENING_PANE if part.is_opening else _WALL_PANE * part.is_claimed for part in self._parts]
        is_edge = pane_edges(spaces, self.space, self._faces, np.array(limits))
        edges = spaces.around(self.space, is_edge)
        if len(edges.parts):
            labels = listing(
                dict.fromkeys(repr(self._parts[index].label) for index in np.unique(edges.parts))
            )
            self.findings.repair(
                "pane", f"a thin solid counts once, so {edges.area:.3g} m2 of edges are bare metal: {labels}"
            )
        walls = spaces.around(self.space, ~spaces.is_sheet & ~is_edge)
        if len(edges.parts):
            walls = joined([walls, faces_of(edges.triangles, NO_PART)])
        corners, origins, is_filling = _core.seal(walls.triangles.ravel(), spaces.gap)
        sealed = Faces(corners.reshape(-1, 3, 3), walls.parts[origins])
        filling = sealed.where(is_filling)
        if (
            areas(filling.triangles)[widths(filling.triangles) > 10 * spaces.gap].sum()
            > _NOTABLE * spaces.areas[self.space]
        ):
            raise MeshFault(
                f"the faces near {point_text(filling.place)} m are too close or too thin to tell the air "
                "from the solid; join them, move them apart, or leave that detail out",
                filling.place,
            )
        if filling.area > spaces.gap**2:
            place = point_text(filling.place)
            self.findings.repair(
                "pinholes", f"{filling.area:.2g} m2 of pinholes were closed, as at {place} m"
            )
        return joined([sealed, parted(spaces.around(self.space, spaces.is_sheet), sealed.triangles)])

    def _list_repairs(self) -> None:
        spaces, repair = self.spaces, self.findings.repair
        needless, flipped, unshared = spaces.kernel.flaws()
        if needless:
            repair("duplicates", f"{needless:,} triangles repeat others or have no area, and were left out")
        if flipped:
            repair("flipped", f"triangles face opposite ways at {flipped:,} edges, and were turned")
        if unshared:
            repair("joints", f"{unshared:,} edges have only one triangle, and were joined to what they touch")
        if spaces.gap > self._gaps[0]:
            repair("cracks", f"cracks up to {spaces.gap * 1e3:.2g} mm wide were closed")
        is_touched = spaces.touches(self.space)
        whole, hidden = spaces.areas[self.space], spaces.border_areas @ ~is_touched
        if hidden > 1e-6 * whole:
            repair(
                "hidden",
                f"{hidden:.4g} m2 of faces are in contact, within a solid or outside the cavity, and "
                f"take no power, as at {point_text(spaces.place(~is_touched))} m",
            )
        if not needless and (doubled := self._faces.area - spaces.border_areas.sum()) > 1e-4 * whole:
            repair("overlaps", f"{doubled:.4g} m2 of faces lie on others, and count once at most")
        sheets = spaces.borders.where(is_touched & spaces.is_sheet)
        if sheets.area > 1e-6 * whole:
            text = (
                f"{sheets.area:.3g} m2 of loose sheets have the air on both sides, as at "
                f"{point_text(sheets.place)} m; both sides count, as metal or as the wall that names them"
            )
            repair("sheets", text)
            if sheets.area > _NOTABLE * whole:
                cure = "close them if they are a solid, make them a panel, or omit them"
                # If they are a solid, one of their two sides is within it.
                labels = [part.label for part in self._parts]
                note = Note("loose-sheets", f"{text}; {cure}")
                self.findings.doubt(note, labels, sheets.part_areas(len(labels)))
