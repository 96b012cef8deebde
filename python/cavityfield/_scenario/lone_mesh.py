"""A mesh without a scenario: what it holds, and a scenario to start from."""

import json
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .._base.errors import InputError, ValidityWarning
from .._base.files import as_path
from .._base.model import checked_name
from .._cavity.cavity import up_axis_of
from .._cavity.layout import Layout
from .._cavity.parts import Mesh, mesh_layout
from .._geometry.findings import Hole, MeshFault, fault_behind, typed_point
from .._geometry.places import Point
from .._losses.apertures import Aperture
from .file import load
from .inspection import faulty_outline, mesh_outline

_HEAD = """\
# A scenario to start from. Each part is bare steel, which takes almost no power, so the field comes out
# too high until you say what each part is made of:
#   a window or a wall that lets power out:  layers = [{ material = "glass", thickness = "4 mm" }]
#   a solid, such as masonry or a cupboard:  backing = "concrete"
# 'cavityfield materials' lists the names. Make a window an [[aperture]], and a partition a [[panel]].
format = 1
frequencies = { start = "1 GHz", stop = "6 GHz", points = 11 }
"""


class Keys(NamedTuple):
    """The keys of a cavity that say how to read its mesh, and the `holes` that openings close."""

    mesh_unit: str | None = None
    inside: Point | None = None
    gap: float | None = None
    up: str | None = None
    holes: Sequence[Hole] = ()


class LoneMesh:
    """Mesh files, laid out with each part as its own. Where that fails, `error` says why."""

    def __init__(self, files: Sequence[str], keys: Keys) -> None:
        self._files, self._keys, up = files, keys, up_axis_of(files, keys.up)
        self._mesh = Mesh(files[0] if len(files) == 1 else list(files), keys.mesh_unit, up=up)
        self.name = as_path(files[0]).stem
        self._found = found = self._laid_out(keys)
        self.error = found if isinstance(found, InputError) else None
        if isinstance(found, InputError):
            self.outline = faulty_outline(found)
        else:
            labels, faces, body = found.drawing or ((), None, None)
            self.outline = mesh_outline(found, keys.inside, up)._replace(
                labels=labels, faces=faces, body=body
            )

    def scenario(self, folder: Path) -> str | None:
        """The text of a scenario file in `folder` that loads, if need be with what a fault advises."""
        for keys, layout in self._settled(self._keys, self._found):
            with suppress(InputError), TemporaryDirectory() as other, warnings.catch_warnings():
                warnings.simplefilter("ignore", ValidityWarning)
                trial = Path(other, "trial.toml")
                trial.write_text(self._text(keys, layout, Path(other)), "utf-8", "replace")
                load(trial)
                return self._text(keys, layout, folder)
        return None

    def _laid_out(self, keys: Keys) -> Layout | InputError:
        try:
            openings = [Aperture(f"hole {at}", corners=hole.corners) for at, hole in enumerate(keys.holes)]
            return mesh_layout(self._mesh, openings, keys.inside, keys.gap)
        except InputError as error:
            return error

    def _settled(self, keys: Keys, found: Layout | InputError) -> Iterator[tuple[Keys, Layout]]:
        """The layout that was found, or else those that the cures of its fault lead to."""
        if isinstance(found, Layout):
            yield keys, found
            return
        fault, cures = fault_behind(found) or MeshFault(""), []
        if fault.holes and not keys.holes:
            cures.append(keys._replace(holes=fault.holes))
        if fault.gap and not keys.holes:
            cures.append(keys._replace(gap=fault.gap, inside=fault.inside))
        elif fault.inside and not keys.inside:
            cures.append(keys._replace(inside=fault.inside))
        for cure in cures:
            yield from self._settled(cure, self._laid_out(cure))

    def _text(self, keys: Keys, layout: Layout, folder: Path) -> str:
        paths = [_quoted(_path_from(folder, file)) for file in self._files]
        cavity = {
            "mesh": paths[0] if len(paths) == 1 else f"[{', '.join(paths)}]",
            "mesh_unit": keys.mesh_unit and _quoted(keys.mesh_unit),
            "gap": None if keys.gap is None else _quoted(f"{keys.gap * 1e3:.12g} mm"),
            "inside": keys.inside and typed_point(keys.inside),
            "up": keys.up and _quoted(keys.up),
        }
        chosen = [key for key in ("gap", "inside") if getattr(keys, key) != getattr(self._keys, key)]
        remark = ""
        if chosen:
            remark = (
                f"# 'cavityfield inspect' chose {' and '.join(chosen)}. Check that the cavity is the "
                f"{layout.shell.volume:.3g} m3 that this leaves.\n"
            )
        entries = [_HEAD, remark + _entry("cavity", "cavity", cavity)]
        parts = self._parts(layout)
        entries += [_entry("wall", part, {"part": _quoted(part), "backing": '"steel"'}) for part in parts]
        for number, hole in enumerate(keys.holes, 1):
            name = f"hole {number}" + (" (opening)" if f"hole {number}" in parts else "")
            entries.append(
                f"# A hole of {hole}, left open. Add its layers, or make it a wall if it is no opening.\n"
                + _entry("aperture", name, {"corners": hole.typed_corners})
            )
        if not parts and not keys.holes:
            area = _quoted(f"{layout.bare_area:.4g} m2")
            entries.append(_entry("wall", "shell", {"area": area, "backing": '"steel"'}))
        position = layout.roomy_point() or keys.inside
        radio = {
            "frequency": '"2.45 GHz"',
            "power": '"100 mW"',
            "position": position and typed_point(position),
        }
        return "\n".join([*entries, _entry("source", "radio", radio)])

    def _parts(self, layout: Layout) -> list[str]:
        """Names that cover as many pieces as they can, each piece once, in the smallest parts."""
        pieces: dict[str, set[int]] = {}
        for index, piece in enumerate(self._mesh.pieces):
            for name in piece.listed_names:
                with suppress(InputError):
                    pieces.setdefault(checked_name(name), set()).add(index)
        chosen: list[str] = []
        covered: set[int] = set()
        for name in sorted(pieces, key=lambda name: len(pieces[name])):
            own = pieces[name]
            # A part may hold another whole, but not a share of it.
            if own - covered and (
                own.isdisjoint(covered)
                or all(pieces[other] < own or pieces[other].isdisjoint(own) for other in chosen)
            ):
                chosen.append(name)
                covered |= own
        return [name for name in chosen if layout.findings.part_areas[name] > 0]


def _entry(kind: str, name: str, values: dict[str, str | None]) -> str:
    lines = [f"[[{kind}]]", f"name = {_quoted(name)}"]
    return "\n".join([*lines, *(f"{key} = {value}" for key, value in values.items() if value), ""])


def _quoted(text: str) -> str:
    """A TOML string, whose escapes are those of JSON."""
    return json.dumps(text, ensure_ascii=False)


def _path_from(folder: Path, file: str) -> str:
    path = as_path(file).absolute()
    # Windows has no relative path to another drive.
    with suppress(ValueError):
        path = Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
    return path.as_posix()
