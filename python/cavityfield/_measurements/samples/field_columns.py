"""Which of a table's columns hold the field."""

from typing import NamedTuple

from ..._base.errors import shown
from ..._tables.columns import Columns
from ..._tables.header import FREQUENCY_ROLE, Heading, Role, words_of
from ..._tables.reading import UNCONFIRMED
from ..._tables.scales import split_factor
from ..._tables.wording import NO_FIELD_IN_A_SHARE, doubtful_part, gives_labels, gives_share
from ..._units import dimensions as units
from ..._units.numbers import starts_with_number
from ..._units.quantities import COORDINATE, FIELD_OR_ZERO, Kind
from .blocks import absent, is_same_frequency

SAMPLE_KINDS = {
    "E": Kind(units.ELECTRIC_FIELD, '"20 V/m"', FIELD_OR_ZERO.allowed, FIELD_OR_ZERO.plausible),
    "H": Kind(units.MAGNETIC_FIELD, '"50 mA/m"', FIELD_OR_ZERO.allowed, FIELD_OR_ZERO.plausible),
}
MAIN = "field"
_WHOLE = "# #field #abs abs# #mag mag# #magnitude #norm norm# #total #tot #feld complexmag#"
_WORDS = {
    "E": "electricfield field fieldstrength feldstarke electricfieldnorm",
    "H": "magneticfield magneticfieldnorm",
}
_FILLERS = (
    "reading probe level total resultant result isotropic field strength magnitude amplitude abs norm actual "
    "rss composite messwert part component axis"
)
_PARTS = {
    "": "# abs# #abs mag# #mag",
    "Re": "re# #re real# #real",
    "Im": "im# #im imag# #imag #imaginary imaginary#",
}
_PART_WORDS = {"re", "im", "real", "imag", "imaginary", "phase", "arg"}
_AXIS_WORDS = {"x", "y", "z", "theta", "phi", "rho", "component"}
_HEAD_PARTS = (
    "head the columns 'Ex [V/m]' and so on, or for a phasor 'Re(Ex) [V/m]', 'Im(Ex) [V/m]' and so on"
)
_SYSTEMS = (("x", "y", "z"), ("r", "theta", "phi"), ("r", "phi", "z"), ("rho", "phi", "z"))
# By symbol, axis and part. The whole field has no axis, and a magnitude no part.
_FIELD_ROLES = {
    (symbol, axis, part): Role(
        f"{part}({symbol}{axis})" if part else symbol + axis,
        kind,
        " ".join(
            forms.replace("#", name) for name in ([symbol.lower() + axis, axis] if axis else [symbol.lower()])
        )
        + (f" {symbol}{axis}{part[:1]}".lower() if axis else "")
        if axis or part
        else f"{_WHOLE.replace('#', symbol.lower())} {_WORDS[symbol]}",
        _FILLERS,
    )
    for symbol, kind in SAMPLE_KINDS.items()
    for axis in ("", "x", "y", "z", "r", "rho", "theta", "phi")
    for part, forms in _PARTS.items()
    if part or axis in ("", *"xyz")
}
_KEYS = {role: key for key, role in _FIELD_ROLES.items()}
POSITION_ROLES = tuple(
    Role(axis, COORDINATE, f"{axis} {axis}pos pos{axis}", "position coordinate coord", True) for axis in "xyz"
)
UNIT_ROLE = Role("unit", Kind(units.NUMBER, "", (0.0, 0.0)), "unit units einheit", is_aside=True)
ROLES = (FREQUENCY_ROLE, *POSITION_ROLES, UNIT_ROLE, *_FIELD_ROLES.values())


class FieldColumns(NamedTuple):
    """The columns whose squares add up to the square of "E" or "H", and the warnings of that choice."""

    symbol: str
    columns: list[int]
    is_phasor: bool
    warnings: list[str]


def choose_field(table: Columns, quantity: str | None, frequency: float, is_export: bool) -> FieldColumns:
    """The field at `frequency` (Hz). Only a table that no solver wrote may give it a name of its own."""
    # `h (m)` is a height.
    offered = [
        index for index in _at_frequency(table, frequency) if not units.LENGTH.has(table.headings[index].unit)
    ]
    symbols = [quantity] if quantity else list(SAMPLE_KINDS)
    if MAIN in table.choices.columns:
        return _named(table, symbols, offered)
    given = split_factor(table.choices.units.get(MAIN, ""))[1]
    stated = [given] if given else [heading.unit for heading in table.headings]
    symbols.sort(key=lambda symbol: not any(map(SAMPLE_KINDS[symbol].dimension.has, stated)))
    for symbol in symbols:
        if found := _by_role(table, symbol, offered) or _by_unit(table, symbol, offered, is_export):
            return found
    raise table.problem(
        f"none of {table.listed()} is clearly the magnitude of {quantity or 'E or H'}{_cause(table, offered)}"
    )


def _at_frequency(table: Columns, frequency: float) -> list[int]:
    """The columns, but for those whose heading states another frequency, and for a total of all bands."""
    stated = {index: heading.frequency for index, heading in enumerate(table.headings) if heading.frequency}
    wanted = [index for index, hertz in stated.items() if is_same_frequency(hertz, frequency)]
    if any(table.headings[index].role for index in wanted):
        return wanted
    totals = [] if MAIN in table.choices.columns else _totals(table)
    unstated = [index for index in range(len(table.headings)) if index not in (*stated, *totals)]
    if len(set(stated.values())) < 2:
        return sorted([*stated, *unstated])
    has_field = any(table.headings[index].role in _KEYS for index in unstated)
    if not (wanted or has_field or MAIN in table.choices.columns):
        raise table.problem(str(absent("column", frequency, sorted(set(stated.values())))))
    return sorted(wanted + unstated)


def _totals(table: Columns) -> list[int]:
    """The fields without a frequency that stand beside those of single bands, and so hold all the bands."""
    fields = {
        index: heading
        for index, heading in enumerate(table.headings)
        if not doubtful_part(heading)
        if units.FIELD.has(heading.unit)
        or (not heading.unit and (heading.frequency or heading.role in _KEYS))
    }
    bands = {heading.frequency for heading in fields.values() if heading.frequency}
    return [
        index
        for index, heading in fields.items()
        if bands and not heading.frequency and (len(bands) > 1 or "total" in words_of(heading.text))
    ]


def _with_role(table: Columns, key: tuple[str, str, str], offered: list[int]) -> int | None:
    role = _FIELD_ROLES[key]
    found = [
        index
        for index in offered
        if table.headings[index].role == role and (table.headings[index].is_exact or any(key[1:]))
    ]
    return table.only(_without_peaks(table, found), role.name)


def _without_peaks(table: Columns, found: list[int]) -> list[int]:
    """Of a meter's RMS and peak readings, those that the user's amplitude asks for, or else the RMS."""
    is_peak = table.choices.amplitude == "peak"
    return [index for index in found if (table.headings[index].amplitude == "peak") == is_peak] or found


def _by_role(table: Columns, symbol: str, offered: list[int]) -> FieldColumns | None:
    def group(axes: tuple[str, ...], parts: tuple[str, ...]) -> list[int]:
        found = [_with_role(table, (symbol, axis, part), offered) for axis in axes for part in parts]
        return [] if None in found else [index for index in found if index is not None]

    whole, parts = ("",), ("Re", "Im")
    shapes = [(whole, whole), *((axes, parts) for axes in _SYSTEMS), (_SYSTEMS[0], whole), (whole, parts)]
    has_parts = any(_key(table.headings[index])[2] for index in offered)
    for columns in (group(*shape) for shape in shapes):
        if columns:
            rivals = [
                index for index in _unexplained(table, symbol, offered) if not table.headings[index].role
            ]
            warnings = [f"left out {table.listed(rivals)}, which could be samples too"] if rivals else []
            return FieldColumns(symbol, columns, has_parts, warnings)
    return None


def _unexplained(table: Columns, symbol: str, offered: list[int]) -> list[int]:
    """The columns that have the field's unit, and no word that makes them something else."""
    dimension, whole = SAMPLE_KINDS[symbol].dimension, _FIELD_ROLES[symbol, "", ""]
    return [
        index
        for index in offered
        if (heading := table.headings[index]).role == whole
        or (not heading.role and dimension.has(heading.unit) and not doubtful_part(heading))
    ]


def _by_unit(table: Columns, symbol: str, offered: list[int], is_export: bool) -> FieldColumns | None:
    found = [
        index for index in _unexplained(table, symbol, offered) if table.headings[index].role or not is_export
    ]
    headings = table.headings
    if MAIN not in table.choices.units:
        found = [index for index in found if headings[index].unit] or found
    elif found and not any(headings[index].role for index in found):
        # Whoever gives a unit may well mean a column without one.
        found = sorted(found + [index for index in offered if _could_lack_unit(table, index)])
    index = table.only(_without_peaks(table, found), symbol)
    if index is None:
        return None
    guess = f"took {table.listed([index])} as the whole field by its unit alone; {UNCONFIRMED}"
    return FieldColumns(symbol, [index], False, [] if headings[index].role else [guess])


def _could_lack_unit(table: Columns, index: int) -> bool:
    heading = table.headings[index]
    is_free = index > 0 and not (
        heading.role or heading.unit or gives_labels(heading) or doubtful_part(heading)
    )
    return is_free and any(starts_with_number(cell) for _, cell in table.cells(index, 100))


def _named(table: Columns, symbols: list[str], offered: list[int]) -> FieldColumns:
    name = table.choices.columns[MAIN].casefold()
    # One component of a phasor has two columns, and neither has its name.
    parts = [
        index
        for index in offered
        if (key := _key(table.headings[index]))[2] and "".join(key[:2]).casefold() == name
    ]
    is_heading = any(heading.is_called(name) for heading in table.headings)
    index = parts[0] if parts and not is_heading else table.named(MAIN, offered)
    heading, given = table.headings[index], split_factor(table.choices.units.get(MAIN, ""))[1]
    own_symbol, axis, part = _key(heading)
    by_unit = [
        symbol
        for unit in (heading.unit, given)
        for symbol in symbols
        if SAMPLE_KINDS[symbol].dimension.has(unit)
    ]
    symbol = [*by_unit, *([own_symbol] if own_symbol in symbols else []), symbols[0]][0]
    pair = (
        [_with_role(table, (own_symbol, axis, other), offered) for other in ("Re", "Im")] if part else [index]
    )
    if None in pair:
        raise table.problem(f"{shown(heading.text)} is one part of a complex number; add the other")
    words = set() if heading.role else set(words_of(heading.name))
    if words & _PART_WORDS:
        raise table.problem(f"{shown(heading.text)} is one part of a complex number; {_HEAD_PARTS}")
    warnings = []
    if axis or words & _AXIS_WORDS:
        component = own_symbol + axis or shown(heading.text)
        warnings.append(f"took {component}, which is one component, as the whole field")
    if index in _totals(table):
        warnings.append(f"took {table.listed([index])}, which may hold all the bands")
    return FieldColumns(symbol, [column for column in pair if column is not None], bool(part), warnings)


def _key(heading: Heading) -> tuple[str, str, str]:
    return _KEYS.get(heading.role or UNIT_ROLE, ("", "", ""))


def _cause(table: Columns, offered: list[int]) -> str:
    """Why the columns that come nearest are not the field, and the cure."""
    keys = [key for index in offered if any((key := _key(table.headings[index]))[1:])]
    if keys:
        symbol, parts = keys[0][0], ("Re", "Im") if any(key[2] for key in keys) else ("",)
        axes = next((axes for axes in (("",), *_SYSTEMS) if all(key[1] in axes for key in keys)), ())
        needed = [(symbol, axis, part) for axis in axes for part in parts]
        if lacking := ", ".join(
            _FIELD_ROLES[key].name for key in needed if key in _FIELD_ROLES.keys() - keys
        ):
            return f", since its components lack {lacking}; add them"
    for heading in table.headings:
        if units.FIELD.has(heading.unit) and (doubt := doubtful_part(heading)):
            is_part = set(words_of(heading.name)) & (_PART_WORDS | _AXIS_WORDS)
            cure = _HEAD_PARTS if is_part else "if it is the field itself, set column to it"
            return f", since {shown(doubt)} makes {shown(heading.text)} something else; {cure}"
    for heading in table.headings:
        if gives_share(f"{heading.text} {heading.unit}"):
            return f", since {shown(heading.text)} {NO_FIELD_IN_A_SHARE}"
    return "; head the field's column 'E [V/m]' or 'H [A/m]', with its own unit, or set column and unit"
