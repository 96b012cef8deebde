"""NumPy's archive of named arrays."""

import io

import numpy as np

from .interface import MapCells


def encode(cells: MapCells) -> bytes:
    """The arrays under the names that they have in a map."""
    file = io.BytesIO()
    arrays = {name: getattr(cells, name) for name in ("x", "y", "z", "e_rms", "error", "e_components")}
    if cells.h_rms is not None:
        arrays["h_rms"] = cells.h_rms
    arrays |= {f"around_{name}": values for name, values in (cells.around or {}).items()}
    np.savez(file, **arrays, warnings=np.array(cells.warnings, str))
    return file.getvalue()
