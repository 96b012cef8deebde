"""From mesh files to a layout: which loss takes each part, and where that part meets the air."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, Note, unknown, within
from .._base.files import FilePath, as_path
from .._base.sizes import check_size
from .._geometry.air import Air
from .._geometry.closed_air import ClosedAir
from .._geometry.doubts import odd_size
from .._geometry.drawing import Part, rounding_of
from .._geometry.faces import NO_PART, Faces, faces_of, joined
from .._geometry.findings import MeshFault, fault_behind
from .._geometry.formats import Piece, file_scale, read_pieces
from .._geometry.places import Point, diagonal_of, outline, point_text, triangulate
from .._geometry.plates import as_sheets
from .._geometry.shell import BARE, Shell
from .._losses.apertures import Aperture
from .._losses.interface import Loss
from .._losses.surfaces import Surface
from .._losses.walls import Panel, Wall
from .._units.dimensions import rescale
from .._units.quantities import LENGTH
from .layout import Layout
from .mesh_paths import MeshPath

# A cavity's diagonal is rarely outside this range, m.
_USUAL_SIZES = (0.02, 300.0)


class Mesh:
    """The pieces of some files in metres. Each file of a list is a part as well, named by its stem.

    The parts in `omit` are no pieces, and their triangles are `omitted`. `up` is the axis that points up.
    """

    def __init__(
        self,
        paths: FilePath | Sequence[FilePath],
        mesh_unit: str | None,
        omit: Sequence[str] = (),
        up: int = 2,
    ) -> None:
        self.up = up
        with within("mesh_unit"):
            metres = None if mesh_unit is None else rescale(1.0, LENGTH.dimension.scale(str(mesh_unit)))
        files: list[Any] = list(paths) if isinstance(paths, list | tuple) else [paths]
        if not files:
            raise InputError("mesh is an empty list; name at least one file")
        self.title = f"mesh {files[0]}" + (f" and {len(files) - 1} more" if len(files) > 1 else "")
        self.pieces: list[Piece] = []
        self.notes: list[Note] = []
        self.rounding = 0.0
        self._omitted_names: set[str] = set()
        for path in files:
            with within(f"mesh {path}"):
                (scale, notes), pieces = file_scale(path, metres), _pieces_in(path)
                stems = {as_path(path).stem} if isinstance(paths, list | tuple) else set()
                self.pieces += [Piece(piece.names | stems, scale * piece.triangles) for piece in pieces]
                self.notes += [note for note in notes if note not in self.notes]
                triangles = np.concatenate([piece.triangles for piece in pieces])
                self.rounding = max(self.rounding, rounding_of(triangles, scale))
                check_size("triangles", sum(len(piece.triangles) for piece in self.pieces))
        with within("omit"):
            left_out = {at for name in omit for at in self._pieces_of(name)}
        self._omitted_names = {name for at in left_out for name in self.pieces[at].names}
        self.omitted = self.faces(sorted(left_out)).triangles
        self.pieces = [piece for at, piece in enumerate(self.pieces) if at not in left_out]
        if not self.pieces:
            raise InputError("omit leaves nothing of the mesh; keep the parts that are metal or glass")
        self.labels = [" / ".join(piece.listed_names) or "unnamed" for piece in self.pieces]

    def _pieces_of(self, part: str) -> set[int]:
        own = {at for at, piece in enumerate(self.pieces) if part in piece.names}
        if not own and part in self._omitted_names:
            raise InputError(
                f"part {part!r} is left out by omit; take it off that list, or remove this entry"
            )
        if not own:
            raise unknown(
                "part", part, sorted({name for piece in self.pieces for name in piece.listed_names})
            )
        return own

    def faces(self, pieces: Iterable[int]) -> Faces:
        """The faces of some pieces, by their index."""
        return joined(faces_of(self.pieces[index].triangles, index) for index in pieces)

    def owners(self, losses: Sequence[Loss]) -> list[int]:
        """The index of the loss that takes each piece. A part within another is taken out of that one."""
        claims = {}
        for index, loss in enumerate(losses):
            if isinstance(loss, Surface) and loss.part is not None:
                with within(repr(loss.name)):
                    claims[index] = self._pieces_of(loss.part)
        owners = [BARE] * len(self.pieces)
        for index in sorted(claims, key=lambda index: -len(claims[index])):
            for piece in claims[index]:
                if owners[piece] != BARE and not claims[index] < claims[owners[piece]]:
                    first, second = losses[owners[piece]].name, losses[index].name
                    raise InputError(f"the parts of {first!r} and {second!r} overlap; keep one of them")
                owners[piece] = index
        return owners


def _pieces_in(path: FilePath) -> list[Piece]:
    return path.pieces if isinstance(path, MeshPath) else read_pieces(path)


def mesh_layout(mesh: Mesh, losses: Sequence[Loss], inside: Point | None, gap: float | None = None) -> Layout:
    """The layout of a mesh, some of whose parts the losses may name. Without any, each part is its own."""
    with within(mesh.title):
        try:
            return _laid_out(mesh, losses, inside, gap)
        except InputError as error:
            faces, fault = mesh.faces(range(len(mesh.pieces))), fault_behind(error) or MeshFault("")
            size, message = diagonal_of(faces.triangles), str(error)
            if size and not _USUAL_SIZES[0] < size < _USUAL_SIZES[1]:
                message += f"; the mesh is {size:.3g} m across, so check mesh_unit first"
            fault = MeshFault(message, *fault.places, holes=fault.holes, gap=fault.gap, inside=fault.inside)
            fault.drawing, fault.up = (mesh.labels, faces), mesh.up
            raise fault from None


def _laid_out(mesh: Mesh, losses: Sequence[Loss], inside: Point | None, gap: float | None) -> Layout:
    owners = mesh.owners(losses)
    parts = []
    for piece, label, owner in zip(mesh.pieces, mesh.labels, owners, strict=True):
        loss = None if owner == BARE else losses[owner]
        triangles = piece.triangles[:0] if isinstance(loss, Panel) else piece.triangles
        is_claimed = loss is not None or not losses
        parts.append(Part(loss.name if loss else label, triangles, is_claimed, isinstance(loss, Aperture)))
    if not any(len(part.triangles) for part in parts):
        raise InputError("every part is a panel, so there is no shell; export the cavity's surface too")
    outlines = {
        index: outline(loss.corners)
        for index, loss in enumerate(losses)
        if isinstance(loss, Aperture | Wall) and loss.corners
    }
    rings = {losses[index].name: ring for index, ring in outlines.items()}
    air: Air | ClosedAir
    if gap is None:
        air = Air(parts, rings, inside, mesh.rounding)
    else:
        air = ClosedAir(parts, rings, inside, mesh.rounding, gap)
    owner_of = np.array([*owners, *outlines, BARE])
    shell = _with_room_for(air, outlines, owner_of, losses)
    panels = {}
    for index in sorted({owner for owner in owners if owner != BARE and isinstance(losses[owner], Panel)}):
        drawn = mesh.faces(np.flatnonzero(owner_of == index))
        with within(repr(losses[index].name)):
            panels[index] = _panel_in(air, drawn, losses[index].name)

    findings = air.findings
    findings.notes[:0] = mesh.notes or odd_size(Shell(*shell).volume)
    touched = joined([shell, *panels.values()]).part_areas(len(owner_of) - 1)
    for piece, area in zip(mesh.pieces, touched.tolist(), strict=False):
        for name in piece.listed_names:
            findings.part_areas[name] = findings.part_areas.get(name, 0.0) + area
    for index in sorted(set(owners) - {BARE} - set(owner_of[:-1][touched > 0].tolist())):
        findings.notes.append(_untouched(losses[index].name, mesh.faces(np.flatnonzero(owner_of == index))))
    places = {index: panel.triangles for index, panel in panels.items()}
    body = Shell(air.body.triangles, owner_of[air.body.parts])
    layout = Layout(Shell(shell.triangles, owner_of[shell.parts]), losses, places, findings, body)
    layout.drawn_count, layout.omitted = air.drawn_count, mesh.omitted
    layout.drawing = mesh.labels, shell, air.body.where(np.arange(air.drawn_count))
    return layout


def _untouched(name: str, drawn: Faces) -> Note:
    text = (
        f"the air touches no face of {name!r}, so it takes no power: its part at {point_text(drawn.place)} m "
        "is outside the cavity, within a solid or under another part"
    )
    return Note("part-untouched", text, name)


def _with_room_for(
    air: Air | ClosedAir, outlines: dict[int, Floats], owner_of: np.ndarray, losses: Sequence[Loss]
) -> Faces:
    """The shell, on which a wall's part gives way to the places that are given by their corners."""
    shell = air.shell
    walls = [index for index, loss in enumerate(losses) if isinstance(loss, Wall) and loss.part is not None]
    polygons = [triangulate(ring) for index, ring in outlines.items() if index not in owner_of[shell.parts]]
    if not (walls and polygons):
        return shell
    is_wall = np.isin(owner_of[shell.parts], walls)
    opened = shell.where(is_wall).painted(np.concatenate(polygons), NO_PART, air.placing_gap)
    return joined([shell.where(~is_wall), opened])


def _panel_in(air: Air | ClosedAir, drawn: Faces, name: str) -> Faces:
    """The sheets of a panel's part, as far as they stand in the air."""
    sheets, thickness = as_sheets(drawn, air.contact)
    if thickness:
        air.findings.repair(
            "plate",
            f"{name!r} is a solid up to {thickness * 1e3:.3g} mm thick, and counts once, as a sheet in its "
            "middle",
        )
    pieces, _, is_on_shell = sheets.cut(air.shell.triangles, air.placing_gap)
    if pieces.where(is_on_shell).area > 0.5 * sheets.area:
        raise MeshFault("a panel lies on the shell; make it a wall, or move it", sheets.place)
    is_kept = air.holds(pieces.triangles.mean(axis=1)) & ~is_on_shell
    if not is_kept.any():
        place = point_text(sheets.place)
        raise MeshFault(f"a panel is outside the cavity at {place} m; move it inside", sheets.place)
    if is_kept.all():
        return sheets
    lost = pieces.where(~is_kept).area
    air.findings.repair("hidden", f"{lost:.3g} m2 of {name!r} are not in the air, and take no power")
    return pieces.where(is_kept)
