"""VTK's legacy format, for ParaView. It is binary, since VTK's text reader stops at a NaN."""

from collections.abc import Sequence

from ..._base.arrays import Floats
from .interface import MapCells


def encode(cells: MapCells) -> bytes:
    """Structured points at the cells' centres."""
    scalars = {"e_rms": cells.e_rms, "error": cells.error}
    scalars |= {f"e_{axis}": cells.e_components[..., index] for index, axis in enumerate("xyz")}
    if cells.h_rms is not None:
        scalars["h_rms"] = cells.h_rms
    return _structured_points((cells.x, cells.y, cells.z), cells.cell, scalars)


def encode_around(around: dict[str, Floats]) -> bytes:
    """The field around the body, which needs a file of its own since one holds only one lattice."""
    axes = [around[name] for name in "xyz"]
    spacing = [float(axis[1] - axis[0]) for axis in axes]
    return _structured_points(axes, spacing, {"e_rms": around["e_rms"]})


def _structured_points(axes: Sequence[Floats], spacing: Sequence[float], scalars: dict[str, Floats]) -> bytes:
    header = (
        "# vtk DataFile Version 3.0\ncavityfield map: RMS electric field in V/m, lengths in m\n"
        "BINARY\nDATASET STRUCTURED_POINTS\n"
        f"DIMENSIONS {' '.join(str(len(axis)) for axis in axes)}\n"
        f"ORIGIN {' '.join(str(float(axis[0])) for axis in axes)}\n"
        f"SPACING {' '.join(map(str, spacing))}\n"
        f"POINT_DATA {scalars['e_rms'].size}\n"
    )
    return header.encode() + b"".join(
        f"SCALARS {name} double 1\nLOOKUP_TABLE default\n".encode()
        + values.astype(">f8").tobytes("F")
        + b"\n"
        for name, values in scalars.items()
    )
