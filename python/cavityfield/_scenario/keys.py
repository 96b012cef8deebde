"""The keys of a scenario file's entries."""

from functools import partial
from pathlib import Path

from .._geometry.places import GAP
from .._materials.material import Material
from .._materials.roads import is_dry_ground
from .._sources.source import SIDE_LOBES
from .._units import quantities as kinds
from .layer_values import LayerValues
from .table_values import measured
from .values import Reader, as_is, path_in, text


def exposure_readers(folder: Path) -> dict[str, Reader]:
    """The keys of `[exposure]`, with their readers."""
    return {
        "standard": text,
        "population": text,
        "level": partial(measured, folder),
        "confidence": kinds.CONFIDENCE.typed,
    }


def entry_readers(folder: Path, materials: dict[str, Material]) -> dict[str, dict[str, Reader]]:
    """The keys of each kind of entry, with their readers."""
    values, measure = LayerValues(materials), partial(measured, folder)
    length = kinds.LENGTH.typed
    member: dict[str, Reader] = {"name": text, "cavity": text}
    loss = member | {"count": as_is}
    surface = loss | {"area": kinds.AREA.typed, "corners": as_is, "part": text, "layers": values.layers}
    body = loss | {"position": as_is}
    return {
        "cavity": {
            "name": text,
            "volume": kinds.VOLUME.typed,
            "box": as_is,
            "mesh": partial(_paths, folder),
            "inside": as_is,
            "mesh_unit": text,
            "scattering": kinds.FRACTION.typed,
            "occupied": as_is,
            "up": text,
            "ground": as_is,
            "gap": GAP.typed,
            "omit": as_is,
            "as_drawn": as_is,
            "road": lambda key, value: (
                value if is_dry_ground(value) and value not in materials else values.backing(key, value)
            ),
        },
        "aperture": surface
        | {"width": length, "height": length, "shape": text, "diameter": length, "to": text},
        "wall": surface | {"backing": values.backing, "to": text},
        "panel": surface,
        "absorber": loss | {"total": as_is} | dict.fromkeys(("cross_section", "q", "decay_time"), measure),
        "sphere": body | {"radius": length, "material": values.material, "layers": values.layers},
        "person": body
        | {
            "mass": kinds.BODY_MASS.typed,
            "height": kinds.BODY_HEIGHT.typed,
            "cross_section": measure,
            "posture": text,
            "facing": as_is,
        },
        "antenna": loss | {"efficiency": kinds.FRACTION.typed},
        "source": member
        | {
            "frequency": kinds.FREQUENCY.typed,
            "power": kinds.POWER.typed,
            "outside": kinds.POWER_DENSITY.typed,
            "duty": kinds.DUTY.typed,
            "gain": kinds.GAIN.typed,
            "eirp": kinds.POWER.typed,
            "erp": kinds.POWER.typed,
            "burst": kinds.BURST.typed,
            "coupling": kinds.COUPLING.typed,
            "length": length,
            "separation": length,
            "side_lobes": SIDE_LOBES.typed,
        }
        | dict.fromkeys(("count", "position", "direction", "dipole", "external", "beamwidth"), as_is),
        "equipment": member | {"immunity": measure, "position": as_is},
        "zone": member | {"corners": as_is},
    }


def _paths(folder: Path, key: str, value: object) -> Path | list[Path]:
    return (
        [path_in(folder, key, item) for item in value]
        if isinstance(value, list)
        else path_in(folder, key, value)
    )
