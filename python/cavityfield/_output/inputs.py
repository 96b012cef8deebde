"""A scenario's inputs, described for the report."""

import math
from collections.abc import Iterator
from typing import Any

from .._base.model import Model, Written, stated
from .._cavity.field import field_of
from .._geometry.places import point_text
from .._losses.interface import BuiltInLoss, Loss
from .._materials.material import Material
from .._materials.stacks import Layer, Sheet
from .._tables.profiles import Table, table_origin
from .._units.dimensions import with_prefix
from .._verdict.case import Case
from .blocks import Grid

_PLAIN_UNITS = {
    "area": "m2",
    "cross_section": "m2",
    "volume": "m3",
    "mass": "kg",
    "ground": "m",
    "beamwidth": "deg",
    "conductivity": "S/m",
}
_PREFIXED_UNITS = dict.fromkeys(
    (
        "width",
        "height",
        "diameter",
        "radius",
        "thickness",
        "holes",
        "pitch",
        "wire",
        "length",
        "separation",
        "gap",
    ),
    "m",
) | {
    "decay_time": "s",
    "frequency": "Hz",
    "power": "W",
    "eirp": "W",
    "erp": "W",
    "burst": "s",
    "sheet_resistance": "ohm",
    "outside": "W/m2",
}


def input_grids(case: Case) -> list[Grid]:
    """Everything that went into an assessment."""
    cavities = case.cavities
    losses = [(cavity, loss) for cavity in cavities for loss in cavity.losses]
    used = dict.fromkeys(material for _, loss in losses for material in _materials(loss))
    used |= {cavity.road: None for cavity in cavities if isinstance(cavity.road, Material)}
    grids = [
        Grid("Cavities", ["Cavity", "Given as"], [[c.name, _described(c)] for c in cavities], 2),
        Grid(
            "Losses",
            ["Loss", "Kind", "Cavity", "Given as"],
            [[loss.name, type(loss).__name__, cavity.name, _described(loss)] for cavity, loss in losses],
            4,
        ),
        Grid(
            "Materials",
            ["Material", "Given as"],
            [[m.name or "unnamed", _origin(m)] for m in used],
            2,
        ),
        *(
            Grid(caption, ["Name", "Given as"], [[entry.name, _described(entry)] for entry in entries], 2)
            for caption, entries in (
                ("Sources", case.sources),
                ("Zones", case.zones),
                ("Equipment", case.equipment),
            )
        ),
        Grid(
            "Your own limit",
            ["Name", "Given as"],
            [["level", _value("level", case.level)]] if case.level else [],
            2,
        ),
    ]
    return [grid for grid in grids if grid.rows]


def _materials(loss: Loss) -> Iterator[Material]:
    if isinstance(loss, BuiltInLoss):
        layers = [layer.material for layer in getattr(loss, "layers", ()) if isinstance(layer, Layer)]
        others = [getattr(loss, key, None) for key in ("material", "backing")]
        yield from (material for material in layers + others if isinstance(material, Material))


def _origin(material: Material) -> str:
    table = material.permittivity
    return (
        table_origin(table)
        if isinstance(table, Table) and table.reading
        else material.source or _described(material)
    )


def _described(model: Any) -> str:
    """A model's values that differ from the default."""
    if not isinstance(model, Model):
        return "defined in the user's own code"
    values = {key: value for key, value in stated(model).items() if key not in ("name", "losses")}
    return (
        "; ".join(f"{key.replace('_', ' ')} {_value(key, value)}" for key, value in values.items())
        or "defaults"
    )


def _value(key: str, value: Any) -> str:
    if isinstance(value, Written) and value.tolerance:
        return value.text
    if isinstance(value, Layer):
        return f"{_value('thickness', value.thickness)} {_value('material', value.material)}"
    if isinstance(value, Sheet):
        return f"{_value('sheet_resistance', value.sheet_resistance)} sheet"
    if isinstance(value, Material):
        return value.name or f"({_described(value)})"
    if isinstance(value, Model) and not isinstance(value, Table):
        return f"{type(value).__name__} ({_described(value)})"
    if callable(value):
        return f"from {table_origin(value)}" if isinstance(value, Table) else "from a function of frequency"
    if isinstance(value, str | bool):
        return str(value).lower() if isinstance(value, bool) else value
    if key in ("position", "box", "inside"):
        return f"{point_text(value)} m"
    if key in ("dipole", "direction", "facing"):
        return point_text(value)
    if key in ("immunity", "level"):
        return f"{field_of(value):.4g} V/m ({value:.4g} W/m2)"
    if key == "corners":
        return " ".join(map(point_text, value)) + " m"
    if isinstance(value, tuple):
        return ", ".join(_value(key, item) for item in value)
    if key == "gain":
        return f"{10 * math.log10(value):.3g} dBi"
    if key == "side_lobes":
        return f"{10 * math.log10(value):.3g} dB"
    if key in _PREFIXED_UNITS:
        return with_prefix(value, _PREFIXED_UNITS[key], 5)
    return (
        f"{value:.5g} {_PLAIN_UNITS.get(key, '')}".strip()
        if isinstance(value, float | complex)
        else str(value)
    )
