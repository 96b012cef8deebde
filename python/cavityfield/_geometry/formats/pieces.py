"""What every reader gives: triangles with their names, or the refusal of a damaged file."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats, Integers
from ..._base.errors import InputError, shown


class GeneratedName(str):
    """A name that a reader's library made up. A scenario may use it, but no list shows it."""


class Piece(NamedTuple):
    """Triangles in the file's own unit, and every name that they go by."""

    names: set[str]
    triangles: Floats

    @property
    def listed_names(self) -> list[str]:
        """The names to show to the user, in order."""
        return sorted(name for name in self.names if not isinstance(name, GeneratedName))


def damaged(kind: str, cause: str) -> InputError:
    """The error for a file that breaks the rules of its format."""
    return InputError(f"this is no valid {kind} file ({cause}); export it again")


def out_of_memory() -> InputError:
    """The error for a file that may well be valid."""
    return InputError("there is not enough memory to read the file; free some, or export a simpler model")


def file_beside(names: Sequence[str], folders: Sequence[Path]) -> Path:
    """The file that a mesh file refers to by one of `names`, in or relative to one of the `folders`."""
    paths = [Path(name.replace("\\", "/")) for name in names]
    # An absolute path is one of the exporter's machine, or of a network, so only its last part counts.
    for path in [path for path in paths if not path.anchor] + [Path(path.name) for path in paths]:
        for folder in folders:
            if os.path.isfile(folder / path):  # noqa: PTH113 (Path's own raises for a name that is too long)
                return folder / path
    raise InputError(f"the file {shown(names[0])} that it refers to is missing; put that beside it")


def by_label(rows: np.ndarray[Any, Any], labels: Integers) -> dict[int, np.ndarray[Any, Any]]:
    """The rows of each label that has any."""
    order = np.argsort(labels, kind="stable")
    found, starts = np.unique(labels[order], return_index=True)
    return dict(zip(found.tolist(), np.split(rows[order], starts)[1:], strict=True))


def add_lesser_names(pieces: Sequence[Piece], names: Iterable[set[str]], kind: str = "") -> None:
    """Give each piece further names, without changing what a name already means.

    One that is taken becomes "name (kind)", or is dropped if there is no `kind`.
    """
    taken = {name for piece in pieces for name in piece.names}
    for piece, lesser in zip(pieces, names, strict=True):
        piece.names.update(lesser - taken - {""}, [f"{name} ({kind})" for name in lesser & taken if kind])
