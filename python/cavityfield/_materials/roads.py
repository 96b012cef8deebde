"""What a road is made of."""

from .._base.model import remembered
from .material import Material, as_material
from .stacks import Backing, is_conductor

DRY_GROUND = "dry ground"


@remembered
def dry_ground() -> Material:
    """The road that is least like a conductor."""
    return Material(3.0, conductivity=1e-4, name=DRY_GROUND)


def is_dry_ground(road: object) -> bool:
    """Whether `road` names it."""
    return (
        isinstance(road, str)
        and road.replace("_", " ").replace("-", " ").casefold().split() == DRY_GROUND.split()
    )


def as_road(road: Material | str) -> Backing:
    """A material, or "conductor"."""
    if is_conductor(road):
        return "conductor"
    return dry_ground() if is_dry_ground(road) else as_material("road", road)
