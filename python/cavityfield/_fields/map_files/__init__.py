"""The files that a field map is saved as. A format is a module with `encode(cells) -> bytes`."""

from ..._base.errors import InputError
from ..._base.files import FilePath, as_path
from . import npz, vtk
from .interface import Encoder, MapCells

_FORMATS: dict[str, Encoder] = {".npz": npz.encode, ".vtk": vtk.encode}
MAP_SUFFIXES = tuple(_FORMATS)


def map_bytes(cells: MapCells, path: FilePath) -> bytes:
    """The content of a map's file, in the format that the path's suffix names."""
    suffix = as_path(path).suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(f"{path}: a map is saved as {' or '.join(MAP_SUFFIXES)}; end the name with one")
    if as_path(path).name.lower().endswith(".around.vtk") and cells.around is not None:
        return vtk.encode_around(cells.around)
    return _FORMATS[suffix](cells)
