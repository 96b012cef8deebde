"""The names of a cavity's mesh files, which hold on to what was read from them.

`dataclasses.replace` hands a cavity's own values back to it. With these, a variant reads no file again.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from os import PathLike
from typing import Any

from .._geometry.formats import Piece, read_pieces
from .._losses.interface import Loss
from .layout import Layout

# All that a layout reads of a loss.
_PLACING_KEYS = ("name", "part", "corners", "position")


class MeshPath(str):
    """The name of one file. A mesh's first file holds its `latest` layout, with that layout's key."""

    latest: tuple[Hashable, Layout] | None = None

    @cached_property
    def pieces(self) -> list[Piece]:
        """What the file held when it was first read."""
        return read_pieces(str(self))

    @cached_property
    def reading(self) -> object:
        """What tells this reading from another of the same file, which may have changed in between."""
        return object()

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def remembering(mesh: Any) -> Any:
    """A path or a list of them, as `MeshPath`. Anything else stays, to be refused when it is read."""
    if isinstance(mesh, list | tuple):
        return tuple(path if isinstance(path, list | tuple) else remembering(path) for path in mesh)
    return MeshPath(mesh) if isinstance(mesh, str | PathLike) and not isinstance(mesh, MeshPath) else mesh


def plain(mesh: Any) -> Any:
    """The same with plain names, which hold on to nothing."""
    if isinstance(mesh, tuple):
        return tuple(map(plain, mesh))
    return str(mesh) if isinstance(mesh, MeshPath) else mesh


def kept_layout(mesh: Any, keys: object, losses: Sequence[Loss], lay_out: Callable[[], Layout]) -> Layout:
    """The layout of a mesh with a cavity's `keys` and `losses`. The latest one is used again."""
    paths = mesh if isinstance(mesh, tuple) else (mesh,)
    if not paths or not all(isinstance(path, MeshPath) for path in paths):
        return lay_out()
    places = [(type(loss), *(getattr(loss, key, None) for key in _PLACING_KEYS)) for loss in losses]
    key = tuple(path.reading for path in paths), repr((mesh, keys, places))
    latest: tuple[Hashable, Layout] | None = paths[0].latest
    if latest is None or latest[0] != key:
        latest = paths[0].latest = key, lay_out()
    return latest[1]
