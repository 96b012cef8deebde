"""Radio fields and human exposure in cars, trains, aircraft and rooms, by power balance.

A quantity is an SI number or array, a string with a unit, or a pint or astropy quantity. Results
are in SI. Each name is imported on first use, so that importing the package costs next to nothing.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

_HOMES = {
    "_cavity": "Cavity Network",
    "_comparison": "Comparison compare",
    "_contents": "Absorber Antenna Person Sphere",
    "_distribution": "FieldDistribution",
    "_errors": "InputError ValidityWarning",
    "_field": "Field",
    "_field_map": "FieldMap",
    "_losses": "Loss",
    "_materials": "Material materials",
    "_profiles": "Table",
    "_report": "write_report",
    "_scenario": "Scenario",
    "_scenario_file": "example load",
    "_sources": "Source Zone",
    "_stacks": "Layer Sheet Stack",
    "_standards": "Level reference_level",
    "_surfaces": "Aperture Panel Wall rectangle_transmission",
    "_sweep": "Sweep max_power",
    "_verdict": "Assessment",
}

__all__ = [
    "Absorber",
    "Antenna",
    "Aperture",
    "Assessment",
    "Cavity",
    "Comparison",
    "Field",
    "FieldDistribution",
    "FieldMap",
    "InputError",
    "Layer",
    "Level",
    "Loss",
    "Material",
    "Network",
    "Panel",
    "Person",
    "Scenario",
    "Sheet",
    "Source",
    "Sphere",
    "Stack",
    "Sweep",
    "Table",
    "ValidityWarning",
    "Wall",
    "Zone",
    "compare",
    "example",
    "load",
    "materials",
    "max_power",
    "rectangle_transmission",
    "reference_level",
    "write_report",
]

if TYPE_CHECKING:
    from . import plot as plot
    from ._cavity import Cavity, Network
    from ._comparison import Comparison, compare
    from ._contents import Absorber, Antenna, Person, Sphere
    from ._distribution import FieldDistribution
    from ._errors import InputError, ValidityWarning
    from ._field import Field
    from ._field_map import FieldMap
    from ._losses import Loss
    from ._materials import Material, materials
    from ._profiles import Table
    from ._report import write_report
    from ._scenario import Scenario
    from ._scenario_file import example, load
    from ._sources import Source, Zone
    from ._stacks import Layer, Sheet, Stack
    from ._standards import Level, reference_level
    from ._surfaces import Aperture, Panel, Wall, rectangle_transmission
    from ._sweep import Sweep, max_power
    from ._verdict import Assessment

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _import_module(".plot", __name__)
        if name == "__version__":
            return _import_module("._core", __name__).VERSION
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(_import_module(f".{home}", __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "plot", "__version__"]


del TYPE_CHECKING
