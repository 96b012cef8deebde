"""The modules that earlier versions named in their pickles, which must keep loading."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MODULES = (
    "_budget _catalogue _comparison _contents _distribution _field _field_map _geometry.layout _model "
    "_profiles _shares _stacks _standards _surfaces _sweep "
    "_exposure _exposure.exposures _exposure.outcomes _exposure.standards _exposure.study "
    "_propagation _propagation.field_map _verdict.study"
)
_MOVED = {
    "_base.model": "Derived",
    "_cavity.budget": "Budget",
    "_cavity.field": "Entry",
    "_verdict.exposures": "CavityExposure SourceExposure",
    "_verdict.outcomes": "Check Reason",
    "_materials.catalogue": "ColeCole PowerLaw",
    "_materials.shares": "Polarisations Shares",
    "_fields.field_map": "ZoneField",
}


class _Layout(dict[str, Any]):
    """A mesh's layout, turned into the arrays that a cavity pickles today."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        triangles, owners = state["shell"][:2]
        self.update(triangles=triangles, owners=owners, parts=state["patches"] | state["panels"])


class _Rules:
    """A standard's rules have gained fields, so they are looked up again by their first two."""

    def __new__(cls, standard: str, population: str, *others: object) -> Any:
        return import_module("cavityfield._limits.standards").rules_for(standard, population)


def former_class(name: str) -> Any:
    """The class that a pickle of an earlier version means by `name`."""
    package = import_module("cavityfield")
    if name in package.__all__ and name[0].isupper():
        return getattr(package, name)
    for module, names in _MOVED.items():
        if name in names.split():
            return getattr(import_module(f"cavityfield.{module}"), name)
    if name == "Study":
        return import_module("cavityfield._verdict.case").Case
    if name in ("Layout", "Rules"):
        return _Layout if name == "Layout" else _Rules
    raise AttributeError(name)


for _name in _MODULES.split():
    _module = sys.modules[f"cavityfield.{_name}"] = ModuleType(f"cavityfield.{_name}")
    vars(_module)["__getattr__"] = former_class
