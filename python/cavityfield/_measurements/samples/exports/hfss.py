"""The `.fld` file of HFSS's field calculator. Its numbers are in SI, unless it states a `Unit`."""

import math
import re
from collections.abc import Sequence

from ...._base.errors import InputError, shown
from .interface import AT_ONE_INSTANT, Export, in_si

_DESCRIPTION = re.compile(r'\s*((?:\w+,\s*){3})?(Complex )?(Scalar|Vector) data "(.*)"\s*')
_GRID_UNIT = re.compile(r'(?:Grid Output Min: \[(.*?)\].*)?Unit: "(\w+)"')
_VECTOR = r"<([EH])x,\1y,\1z>"
# By the kind of data: the expressions that are a whole field, and those that are one instant of it.
_AMPLITUDES = {
    "Complex Vector": rf"{_VECTOR}|(?:Complex_?)?Vector_([EH])",
    "Vector": rf"(?:Cmplx|Complex)Mag\({_VECTOR}\)",
    "Scalar": rf"(?:Mag\()?(?:Cmplx|Complex)Mag\({_VECTOR}\)\)?|ComplexMag_([EH])",
}
_INSTANTS = rf"(?:Mag\()?(?:AtPhase|Real|Imag)\({_VECTOR}(?:,\w+)?\)\)?|(?:Mag|Vector)_([EH])"


def read(head: Sequence[str], frequency: float) -> Export | None:
    """The export, if it is HFSS's."""
    described = [
        (index, found) for index, line in enumerate(head[:4]) if (found := _DESCRIPTION.fullmatch(line))
    ]
    if not described:
        return None
    index, found = described[0]
    axes, is_complex, shape, expression = found.groups()
    index += "".join(head[index + 1 : index + 2]).startswith("NumElems")
    bare = re.sub(r"^\w{3}:", "", re.sub(r"Smooth\((<.*?>|\w+)\)", r"\1", expression.replace(" ", "")))
    whole = re.fullmatch(_AMPLITUDES.get(f"{is_complex or ''}{shape}", "(?!)"), bare)
    known = whole or (None if is_complex else re.fullmatch(_INSTANTS, bare))
    symbol = next(filter(None, known.groups())) if known else ""
    values = _value_columns(expression, bare, symbol, bool(is_complex), shape == "Vector")
    first_row = next((line.split() for line in head[index + 1 :] if line.strip()), [])
    coordinates = re.findall(r"\w+", axes or "X, Y, Z") if len(first_row) != len(values) or axes else []
    unit = _length_unit(head[0], first_row)
    columns = [(name, f"{name} [{unit}]" if coordinates == ["X", "Y", "Z"] else "") for name in coordinates]
    doubt = ""
    if known and not whole:
        doubt = f"{shown(expression)} {AT_ONE_INSTANT}; export its ComplexMag or the complex vector"
    elif not known and shape == "Vector":
        doubt = f"{shown(expression)} may not be the field's phasor; export the complex vector of E or H"
    return Export("HFSS", index, columns + values, doubt=doubt)


def _value_columns(
    expression: str, bare: str, symbol: str, is_complex: bool, is_vector: bool
) -> list[tuple[str, str]]:
    """The columns of the field `symbol`. Those of an unknown expression have no unit."""
    if not is_vector and not is_complex:
        return [(expression, in_si(symbol, symbol) if symbol else "")]
    axes = "xyz"
    if not is_vector:
        component = re.fullmatch(rf"Scalar([XYZ])\({_VECTOR.replace('1', '2')}\)", bare)
        if not component:
            raise InputError(f"{shown(expression)} is not the whole of E or H; export the complex vector")
        axes, symbol = component[1].lower(), component[2]
    forms = ("Re({})", "Im({})") if is_complex else ("{}",)
    names = [form.format(symbol + axis) for axis in axes for form in forms]
    return [
        (name, in_si(name, symbol) if symbol else name if is_complex else f"abs({name})") for name in names
    ]


def _length_unit(first_line: str, first_row: list[str]) -> str:
    """Metres, unless the file names a unit and the grid's first point is written in that."""
    found = _GRID_UNIT.match(first_line)
    if not found:
        return "m"
    corner = [re.sub(r"[a-z]+$", "", number) for number in (found[1] or "").split()]
    try:
        pairs = [(float(stated), float(cell)) for stated, cell in zip(corner, first_row, strict=False)]
    except ValueError:
        return "m"
    return found[2] if all(math.isclose(*pair, rel_tol=1e-4, abs_tol=1e-12) for pair in pairs) else "m"
