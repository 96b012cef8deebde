"""Radio fields and human exposure in cars, trains, aircraft and rooms, by power balance, rays and FDTD.

A quantity is an SI number or array, a string with a unit, or a pint or astropy quantity. Results
are in SI. Each name is imported on first use, so that importing the package costs next to nothing.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING
from typing import Any as _Any

from ._base import former_modules as _former_modules  # noqa: F401

_MODULES = {
    "_cavity.cavity": "Cavity",
    "_cavity.distribution": "FieldDistribution",
    "_cavity.field": "Field",
    "_cavity.network": "Network",
    "_sources.equipment": "Equipment",
    "_limits.standards": "Level reference_level",
    "_verdict.sweep": "Sweep max_power",
    "_verdict.verdict": "Assessment",
    "_losses.absorbers": "Absorber",
    "_losses.antennas": "Antenna",
    "_losses.apertures": "Aperture rectangle_transmission",
    "_losses.interface": "Loss",
    "_losses.people": "Person",
    "_losses.spheres": "Sphere",
    "_losses.walls": "Panel Wall",
    "_materials.material": "Material materials",
    "_materials.screens": "Perforated WireMesh",
    "_materials.stacks": "Layer Sheet Stack",
    "_measurements.samples.comparison": "Comparison compare",
    "_measurements.decay.result": "Decay decay",
    "_fields.field_map": "FieldMap",
    "_sources.source": "Source",
    "_sources.zone": "Zone",
    "_report.page": "write_report",
    "_scenario.file": "example load",
    "_scenario.inspection": "Inspection",
    "_scenario.scenario": "Scenario",
    "_tables.profiles": "Table",
}

__all__ = [
    "Absorber",
    "Antenna",
    "Aperture",
    "Assessment",
    "Cavity",
    "Comparison",
    "Decay",
    "Equipment",
    "Field",
    "FieldDistribution",
    "FieldMap",
    "InputError",
    "Inspection",
    "Layer",
    "Level",
    "Loss",
    "Material",
    "Network",
    "Panel",
    "Perforated",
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
    "WireMesh",
    "Zone",
    "compare",
    "decay",
    "example",
    "load",
    "materials",
    "max_power",
    "rectangle_transmission",
    "reference_level",
    "write_report",
]


# These two are defined here so that a traceback shows their public names.
class InputError(ValueError):
    """An argument or a file cannot be used. The message names it, its value and the cure.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.Aperture("window", area="-1 m2")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    cavityfield.InputError: ...area = '-1 m2'...
    """


class ValidityWarning(UserWarning):
    """A result lies outside the range where the model holds. The result keeps the texts in `warnings`.

    Examples
    --------
    >>> import warnings
    >>> import cavityfield as cf
    >>> cabin = cf.Cavity("3 m3", [cf.Absorber("seats", "0.3 m2")])
    >>> with warnings.catch_warnings(action="ignore", category=cf.ValidityWarning):
    ...     field = cabin.field("300 MHz")
    >>> "electrically small" in field.warnings[0]
    True
    """


def _blank(name: str) -> _Any:
    """An instance of a public class, for a pickle to fill. Pickles name this function, so it must stay."""
    return object.__new__(getattr(_import_module(__name__), name))


if TYPE_CHECKING:
    from . import plot as plot
    from ._cavity.cavity import Cavity
    from ._cavity.distribution import FieldDistribution
    from ._cavity.field import Field
    from ._cavity.network import Network
    from ._fields.field_map import FieldMap
    from ._limits.standards import Level, reference_level
    from ._losses.absorbers import Absorber
    from ._losses.antennas import Antenna
    from ._losses.apertures import Aperture, rectangle_transmission
    from ._losses.interface import Loss
    from ._losses.people import Person
    from ._losses.spheres import Sphere
    from ._losses.walls import Panel, Wall
    from ._materials.material import Material, materials
    from ._materials.screens import Perforated, WireMesh
    from ._materials.stacks import Layer, Sheet, Stack
    from ._measurements.decay.result import Decay, decay
    from ._measurements.samples.comparison import Comparison, compare
    from ._report.page import write_report
    from ._scenario.file import example, load
    from ._scenario.inspection import Inspection
    from ._scenario.scenario import Scenario
    from ._sources.equipment import Equipment
    from ._sources.source import Source
    from ._sources.zone import Zone
    from ._tables.profiles import Table
    from ._verdict.sweep import Sweep, max_power
    from ._verdict.verdict import Assessment

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _import_module(".plot", __name__)
        if name == "__version__":
            return _import_module("._core", __name__).VERSION
        for module, names in _MODULES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(_import_module(f".{module}", __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "plot", "__version__"]


del TYPE_CHECKING
