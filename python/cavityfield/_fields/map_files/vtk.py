"""VTK's legacy format, for ParaView. It is binary, since VTK's text reader stops at a NaN."""

from .interface import MapCells


def encode(cells: MapCells) -> bytes:
    """Structured points at the cells' centres."""
    origin = (float(axis[0]) for axis in (cells.x, cells.y, cells.z))
    header = (
        "# vtk DataFile Version 3.0\ncavityfield map: RMS electric field in V/m, lengths in m\n"
        "BINARY\nDATASET STRUCTURED_POINTS\n"
        f"DIMENSIONS {' '.join(map(str, cells.e_rms.shape))}\n"
        f"ORIGIN {' '.join(map(str, origin))}\n"
        f"SPACING {' '.join(map(str, cells.cell))}\n"
        f"POINT_DATA {cells.e_rms.size}\n"
    )
    scalars = {"e_rms": cells.e_rms, "error": cells.error}
    scalars |= {f"e_{axis}": cells.e_components[..., index] for index, axis in enumerate("xyz")}
    return header.encode() + b"".join(
        f"SCALARS {name} double 1\nLOOKUP_TABLE default\n".encode()
        + values.astype(">f8").tobytes("F")
        + b"\n"
        for name, values in scalars.items()
    )
