"""The bundled vehicles at any size: a scenario file and its mesh, for users who have no CAD model."""

from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._geometry.places import Point
from .catalogue import VEHICLES
from .mesh import mesh_text
from .scenario import scenario_text

__all__ = ["VEHICLES", "vehicle_files"]


class VehicleFiles(NamedTuple):
    """The text of a scenario file, and the name and text of the mesh file that it refers to."""

    scenario: str
    mesh_name: str
    mesh: str


def vehicle_files(name: str, size: Point | None = None) -> VehicleFiles:
    """One of the `VEHICLES`, stretched to an overall length, width and height in m."""
    vehicle = VEHICLES[name]
    size = size or vehicle.size
    for side, value, (least, most) in zip(("length", "width", "height"), size, vehicle.ranges, strict=True):
        if not least <= value <= most:
            raise InputError(
                f"a {side} of {value:g} m is implausible for the {name} ({least:g} to {most:g} m); "
                f"give the length, width and height in metres, such as {','.join(map(str, vehicle.size))}, "
                "or start from another kind of vehicle"
            )
    # Each size has a mesh file of its own, so that two scenarios in one folder never share the wrong one.
    millimetres = "x".join(f"{1e3 * side:.0f}" for side in size)
    mesh_name = f"{name}.obj" if size == vehicle.size else f"{name}-{millimetres}.obj"
    stretch = np.divide(size, vehicle.size)
    return VehicleFiles(
        scenario_text(name, vehicle, stretch, mesh_name), mesh_name, mesh_text(vehicle, stretch)
    )
