"""Where each loss lies: on the shell, or inside it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, Self, TypeAlias

import numpy as np

from .. import _core
from .._base.arrays import Flags, Floats
from .._base.errors import InputError, Note
from .._base.store import digest_of
from .._geometry.faces import Faces
from .._geometry.findings import NARROW_WAY, Findings
from .._geometry.places import Point, area_normals, areas, outline, point_text, rounded_point, triangulate
from .._geometry.shell import BARE, Shell, nudged_corners
from .._losses.interface import Loss
from .._losses.spheres import Body
from .._losses.surfaces import Surface
from .._losses.walls import Panel

# A place may miss the shell, or lap over another, by this share of its area: typed corners are rounded.
_SLACK = 2e-3
_Overlaps: TypeAlias = list[tuple[int, int, float]]


class Layout:
    """A shell, with the triangles of each placed surface by the index of its loss.

    `patches` lie on the shell's own triangles, and `panels` stand inside it. `parts` are the places that
    come from a mesh but are not on the shell, and `findings` are what reading that mesh showed.

    `body` is the whole mesh but for its panels, whether or not the air touches a face. It need not be
    closed, and its triangles face either way. Its first `drawn_count` triangles are the mesh's own, and the
    others are a shell that closes its slits. `omitted` are the triangles that are left out of it.
    """

    def __init__(
        self,
        shell: Shell,
        losses: Sequence[Loss],
        parts: dict[int, Floats],
        findings: Findings | None = None,
        body: Shell | None = None,
    ) -> None:
        self.shell, self.findings = shell, findings or Findings()
        self.body = shell if body is None else body
        self.drawn_count = len(self.body.triangles)
        self.omitted: Floats = np.zeros((0, 3, 3))
        self.notes: tuple[Note, ...] = tuple(self.findings.notes)
        # For a mesh that was read from its file: each part's label, and the shell and body by those parts.
        self.drawing: tuple[list[str], Faces, Faces] | None = None
        # What `solid_of` has measured, by the loss's index.
        self.solids: dict[int, Any] = {}
        self._is_mesh = findings is not None
        self.patches: dict[int, Floats] = {}
        self.panels: dict[int, Floats] = {}
        self._names = [loss.name for loss in losses]
        self._gap = shell.gap
        for index, loss in enumerate(losses):
            # Corners that close a hole have become a part of the shell.
            if isinstance(loss, Surface) and (loss.corners or index in parts) and index not in shell.owners:
                triangles = triangulate(outline(loss.corners)) if loss.corners else parts[index]
                (self.panels if isinstance(loss, Panel) else self.patches)[index] = triangles
        self._on_shell = {index: self._locate(index, patch) for index, patch in self.patches.items()}
        self._check_panels({index: panel for index, panel in self.panels.items() if index not in parts})
        self._check_apart(self.patches)
        self._check_apart(self.panels)
        bodies = {loss.name: loss.position for loss in losses if isinstance(loss, Body) and loss.position}
        self.check_inside(bodies)

    @classmethod
    def from_arrays(cls, arrays: dict[str, Any], losses: Sequence[Loss]) -> Self:
        """The layout that gave these `arrays`."""
        findings = Findings.from_plain(arrays["findings"]) if "findings" in arrays else Findings()
        body = Shell(arrays["body_triangles"], arrays["body_owners"]) if "body_owners" in arrays else None
        layout = cls(Shell(arrays["triangles"], arrays["owners"]), losses, arrays["parts"], findings, body)
        layout.drawn_count = arrays.get("body_drawn_count", layout.drawn_count)
        layout.omitted = arrays.get("omitted", layout.omitted)
        return layout

    def arrays(self) -> dict[str, Any]:
        """What a pickle holds of a mesh. It is a released format: add keys, and change none."""
        parts = self.patches | self.panels
        return {
            "triangles": self.shell.triangles,
            "owners": self.shell.owners,
            "parts": parts,
            "findings": self.findings.plain(),
            "body_triangles": self.body.triangles,
            "body_owners": self.body.owners,
            "body_drawn_count": self.drawn_count,
            "omitted": self.omitted,
        }

    @cached_property
    def digest(self) -> bytes:
        """A key that is the same for two layouts only if their faces and their owners are."""
        places = self.patches | self.panels
        indices = [list(self.patches), list(self.panels)]
        return digest_of([*self.shell, *self.body, self.omitted, *indices, *places.values()])

    def doubted_areas(self, note: Note, positions: Sequence[Point] = ()) -> dict[int, float] | None:
        """The area (m²) of each loss that may take no power if a note is right, by the loss's index.

        `positions` are those of the sources. The result is None where no area bounds the doubt, as when a
        source lies beyond a narrow way.
        """
        doubted, near = self.findings.doubts.get((note.code, note.subject)), self.findings.near_air
        if doubted is None:
            return None
        if note.code == NARROW_WAY and near is not None and len(positions):
            scene = _core.Scene(near.ravel(), np.zeros(len(near), np.uintp), len(near), [])
            if not scene.contains(np.ravel(positions).astype(float)).all():
                return None
        return {index: doubted[name] for index, name in enumerate(self._names) if name in doubted}

    def contains(self, points: Floats) -> Flags:
        """Whether each point is inside the shell."""
        return self.scene.contains(points.ravel()) if points.size else np.zeros(0, bool)

    def surrounds(self, centres: Sequence[Point], reach: Floats | float) -> Flags:
        """Whether each centre has `reach` (m) of room along every axis."""
        steps = np.reshape(reach, (-1, 1, 1)) * np.vstack([np.eye(3), -np.eye(3)])
        inside = self.contains(np.reshape(centres, (-1, 1, 3)) + steps)
        return np.asarray(inside.reshape(-1, 6).all(axis=1))

    def roomy_point(self) -> Point | None:
        """A point near the middle that is clear of every face, in few digits."""
        low, high = self.shell.bounds
        shares = np.linspace(0.1, 0.9, 9)
        steps = np.stack(np.meshgrid(shares, shares, shares), axis=-1).reshape(-1, 3)
        steps = steps[np.argsort(np.linalg.norm(steps - 0.53, axis=1))]
        reach = 0.08 * min(high - low)
        points = [rounded_point(point, reach) for point in low + steps * (high - low)]
        is_clear = self.surrounds(points, reach) & self.surrounds(points, 0.01 * reach)
        return next((point for point, fits in zip(points, is_clear, strict=True) if fits), None)

    def triangles_of(self, index: int) -> Floats:
        """The triangles of the loss with this index. There are none if it has no place."""
        own = self.patches.get(index, self.panels.get(index))
        return self.shell.triangles[self.shell.owners == index] if own is None else own

    def outward(self, index: int) -> Floats:
        """`triangles_of`, with their normals out of the air. A panel has air on both sides, and stays."""
        triangles = self.triangles_of(index).copy()
        if index in self._on_shell:
            pieces, faces, shared = map(np.array, zip(*self._on_shell[index], strict=True))
            along = np.sum(area_normals(triangles[pieces]) * area_normals(self.shell.triangles[faces]), 1)
            inwards = np.bincount(pieces, shared * np.sign(along), len(triangles)) < 0
            triangles[inwards] = triangles[inwards, ::-1]
        return triangles

    @property
    def bare_area(self) -> float:
        """The area of shell that no loss with a place covers, m²."""
        is_bare = self.shell.owners == BARE
        patched = sum(area for on in self._on_shell.values() for _, face, area in on if is_bare[face])
        bare = float(areas(self.shell.triangles[is_bare]).sum())
        # What rounding leaves of a shell that is covered whole is no metal.
        return bare - patched if bare - patched > 1e-9 * bare else 0.0

    def check_inside(self, positions: dict[str, Point], kind: str = "") -> None:
        """Refuse a named position that is outside the cavity, or exactly on its shell."""
        inside = self.surrounds(list(positions.values()), 1e-5 * self._gap)
        for name, is_inside in zip(positions, inside, strict=True):
            if not is_inside:
                raise InputError(
                    f"{kind}{name!r}: position {point_text(positions[name])} is outside the "
                    "cavity or on its shell, "
                    f"which spans {self._span()}; move it inside{self._other_cures()}"
                )

    @cached_property
    def scene(self) -> _core.Scene:
        """The geometry for the ray tracer. Surface 0 is a conductor, and loss `i` has surface `i + 1`."""
        owners = [np.full(len(triangles), index) for index, triangles in self.panels.items()]
        return _core.Scene(
            np.concatenate([self.shell.triangles, *self.panels.values()]).ravel(),
            (np.concatenate([self.shell.owners, *owners]) + 1).astype(np.uintp),
            len(self.shell.triangles),
            [
                (face, self.patches[index][piece].tolist(), index + 1)
                for index, overlaps in self._on_shell.items()
                for piece, face, _ in overlaps
            ],
        )

    def _span(self) -> str:
        return " to ".join(point_text(corner) for corner in self.shell.bounds) + " m"

    def _other_cures(self) -> str:
        keys = "mesh_unit, inside and gap" if self.findings.gap else "mesh_unit and inside"
        return f", or check the cavity's {keys}" if self._is_mesh else ""

    def _overlaps(self, first: Floats, second: Floats) -> _Overlaps:
        return _core.overlaps(first.ravel(), second.ravel(), self._gap)

    def _locate(self, index: int, patch: Floats) -> _Overlaps:
        overlaps = self._overlaps(patch, self.shell.triangles)
        area = areas(patch).sum()
        share = sum(shared for _, _, shared in overlaps) / area
        if share < 1 - _SLACK:
            raise InputError(
                f"{self._names[index]!r}: {1 - share:.1%} of its place is off the shell, which spans "
                f"{self._span()}; put its corners on the shell, or make it a panel{self._other_cures()}"
            )
        taken = [
            (self.shell.owners[face], shared)
            for _, face, shared in overlaps
            if self.shell.owners[face] != BARE
        ]
        if sum(shared for _, shared in taken) > _SLACK * area:
            raise self._overlap_error(index, max(taken, key=lambda pair: pair[1])[0])
        return overlaps

    def _check_panels(self, panels: dict[int, Floats]) -> None:
        probes = [nudged_corners(panel, 4 * self._gap).reshape(-1, 3) for panel in panels.values()]
        inside = self.contains(np.concatenate(probes) if probes else np.zeros(0))
        for (index, panel), points in zip(panels.items(), probes, strict=True):
            own, inside = inside[: len(points)], inside[len(points) :]
            on_shell = sum(area for _, _, area in self._overlaps(panel, self.shell.triangles))
            if on_shell > _SLACK * areas(panel).sum():
                raise InputError(
                    f"{self._names[index]!r}: a panel lies on the shell; make it a wall, or move it"
                )
            if not own.all():
                raise InputError(
                    f"{self._names[index]!r}: a panel is outside the cavity at "
                    f"{point_text(points[~own][0])}, "
                    f"and the cavity spans {self._span()}; move it inside"
                )

    def _check_apart(self, places: dict[int, Floats]) -> None:
        for (first, a), (second, b) in combinations(places.items(), 2):
            shared = sum(area for _, _, area in self._overlaps(a, b))
            if shared and shared > _SLACK * min(areas(a).sum(), areas(b).sum()):
                raise self._overlap_error(first, second)

    def _overlap_error(self, first: int, second: int) -> InputError:
        return InputError(
            f"the places of {self._names[first]!r} and {self._names[second]!r} overlap; "
            "move or split one, so that each spot has one entry"
        )
