"""A material's constants from the user's own table."""

import re
from itertools import combinations
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, shown, warn, within
from .._base.files import FilePath
from .._core import IMPEDANCE, SPEED_OF_LIGHT
from .._tables.choices import Choice, as_choices
from .._tables.columns import Columns, read_columns
from .._tables.header import FREQUENCY_ROLE, Role
from .._tables.measures import frequency_column
from .._tables.profiles import Table, table_notes
from .._tables.reading import counted
from .._tables.rows import Rows
from .._tables.wording import gives_errors, gives_labels
from .._units import dimensions as units
from .._units.quantities import CONDUCTIVITY, LOSS_FACTOR, RELATIVE_CONSTANT, Kind

_PERMITTIVITY = "permittivity eps epsr epsilon epsilonr er e"
_PERMEABILITY = "permeability mu mur"
_MAGNETIC = ("permeability", "mu''")
_FILLERS = "relative rel complex effective equivalent part of"
_ELECTRIC = "electrical electric elec dielectric"


def _spellings(names: str, forms: str) -> str:
    return " ".join(forms.replace("#", name) for name in names.split())


_REAL, _IMAGINARY = "#' #'r #real #re re# real#", "#'' #''r #i #imag #im im# imag# imaginary# #imaginary"
_ROLES = tuple(
    Role(name, kind, aliases, f"{_FILLERS} {'magnetic' if name in _MAGNETIC else _ELECTRIC}")
    for name, kind, aliases in (
        (
            "permittivity",
            RELATIVE_CONSTANT,
            f"{_spellings(_PERMITTIVITY, _REAL)} permittivity relativepermittivity relpermittivity "
            "permittivitat permittivite dielectricconstant dk eps epsr epsilon epsilonr er",
        ),
        ("eps''", LOSS_FACTOR, f"{_spellings(_PERMITTIVITY, _IMAGINARY)} lossfactor"),
        (
            "loss_tangent",
            Kind(units.FRACTION, LOSS_FACTOR.example, LOSS_FACTOR.allowed),
            "losstangent losstan tand tangd epstangd tandelta tgd tgdelta df dissipationfactor "
            "verlustfaktor e''e' eps''eps'",
        ),
        ("conductivity", CONDUCTIVITY, "conductivity sigma cond leitfahigkeit conductivite"),
        ("permeability", RELATIVE_CONSTANT, _spellings(_PERMEABILITY, f"# relative# {_REAL}") + " u' ur'"),
        ("mu''", LOSS_FACTOR, _spellings(_PERMEABILITY, _IMAGINARY) + " u'' ur''"),
    )
)
_NAMES = [role.name for role in _ROLES]
_EXAMPLE = "frequency [GHz], permittivity, loss_tangent"
_LOSS_WORD = re.compile(r"loss|tan\b|cond|sigma|resist|imag|atten|damp|verlust|[σδε]|''", re.IGNORECASE)
# What instruments work out from the constants, or the constants from.
_DERIVED = re.compile(r"wavelength|depth|refl|\bS\d\d", re.IGNORECASE)
_CONSTANT = re.compile(
    r"[<>~≈]?\s*[-+−]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*(%|±.*|\+/?-.*|.*[ij]|\w?S/c?m|dB.*)?"
)
# A coaxial probe is good to about 5 % of the real part, so a loss may dip twice that far below zero.
_ACCURACY = 0.05
# Columns that differ by less agree. Those that differ by more than `_DISTINCT` give two losses.
_SAME, _DISTINCT = 0.05, 0.3


def read_constants(path: FilePath, column: Choice = None, unit: Choice = None) -> dict[str, Any]:
    """The keyword arguments of the `Material` that a file tabulates."""
    choices = as_choices([*_NAMES, "frequency"], column, unit)
    if choices.units.get("permittivity") == "%":
        choices.units["loss_tangent"] = choices.units.pop("permittivity")
    with within(str(path)):
        table = read_columns(path, (FREQUENCY_ROLE, *_ROLES), choices, _EXAMPLE)
        key, found = frequency_column(table), _find_columns(table)
        warnings = _account_for_others(table, key, found)
        rows = Rows(table, list(found.values()), [key])
        rows.warnings += warnings
        frequency = rows.frequencies(key)
        columns = {role.name: rows.values(index, role.kind, role.name) for role, index in found.items()}
        factors = _to_imaginary(frequency, columns)
        for role, index in found.items():
            if role.name in factors:
                real = columns.get("permeability" if role.name == "mu''" else "permittivity", 1.0)
                accuracy = _ACCURACY * np.abs(real / factors[role.name])
                columns[role.name] = _as_loss(
                    rows, index, table.headings[index].text, columns[role.name], accuracy
                )
            # A metal's permittivity has a negative real part, which is allowed beside an imaginary one.
            is_metal = columns.get("eps''", 0) != 0 if role.name == "permittivity" else False
            rows.check(index, role.kind, np.where(is_metal, np.abs(columns[role.name]), columns[role.name]))
        repeated = _repeated_losses(
            table, rows, {role.name: index for role, index in found.items()}, columns, factors
        )
        names = [name for name in columns if name not in repeated]
        frequency, *values = rows.by_frequency(frequency, [columns[name] for name in names])
    constants: dict[str, Any] = dict(zip(names, values, strict=True))
    for real_name, imaginary in (("permittivity", "eps''"), ("permeability", "mu''")):
        if imaginary in constants:
            constants[real_name] = constants.get(real_name, 1.0) - 1j * constants.pop(imaginary)
    reading = rows.reading(unused=[index for role, index in found.items() if role.name in repeated])
    tables = {
        name: Table(frequency, values, str(path), name, reading=reading) for name, values in constants.items()
    }
    warn(table_notes(tables.values()))
    return tables


def _find_columns(table: Columns) -> dict[Role, int]:
    found = {role: index for role in _ROLES if (index := table.find(role)) is not None}
    if not {role.name for role in found} & {"permittivity", "conductivity"}:
        raise table.problem(
            f"no column gives the permittivity; use a header such as {_EXAMPLE!r}, or set column"
        )
    for name in table.choices.units.keys() - {"frequency", *(role.name for role in found)}:
        raise table.problem(
            f"no column gives the {name}, for the unit {shown(table.choices.units[name])}; leave it out"
        )
    return found


def _account_for_others(table: Columns, key: int, found: dict[Role, int]) -> list[str]:
    """Refuse a column that could be a loss. Once the user has named the columns, a warning may do."""
    has_loss = any(role.name in ("eps''", "loss_tangent", "conductivity") for role in found)
    others = [
        index
        for index, heading in enumerate(table.headings)
        if index not in (key, *found.values()) and not (has_loss and _DERIVED.search(heading.text))
        if _could_be_constant(table, index)
    ]
    is_named = bool(table.choices.columns.keys() - {"frequency"})
    for index in others:
        if not is_named or (not has_loss and _names_loss(table.headings[index].text)):
            raise table.problem(
                f"unknown column {table.listed([index])}, which could be a loss; remove it, head it with "
                f"one of {', '.join(_NAMES)}, or set column, as in loss_tangent=HEADING"
            )
    return [f"left out {table.listed(others)}, which could be a loss too"] if others else []


def _names_loss(heading: str) -> bool:
    return _LOSS_WORD.search(heading.replace("ondition", "").replace("econd", "")) is not None


def _could_be_constant(table: Columns, index: int) -> bool:
    heading, cells = table.headings[index], [cell for _, cell in table.cells(index)]
    if gives_errors(heading):
        return False
    if heading.role or _names_loss(heading.text):
        return any(re.search(r"\d", cell) for cell in cells)
    is_index = not heading.text and cells[:2] in (["0", "1"], ["1", "2"])
    numbers = sum(_CONSTANT.fullmatch(cell) is not None and cell.count(".") < 2 for cell in cells)
    return 2 * numbers >= len(cells) > 0 and not (gives_labels(heading) or is_index)


def _to_imaginary(frequency: Floats, columns: dict[str, Floats]) -> dict[str, Any]:
    """For each column of losses, what turns it into an imaginary part."""
    factors = {
        "eps''": 1.0,
        "loss_tangent": np.maximum(columns.get("permittivity", 1.0), RELATIVE_CONSTANT.allowed[0]),
        "conductivity": IMPEDANCE * SPEED_OF_LIGHT / (2 * np.pi * frequency),
        "mu''": 1.0,
    }
    return {name: factor for name, factor in factors.items() if name in columns}


def _as_loss(rows: Rows, column: int, heading: str, values: Floats, accuracy: Floats) -> Floats:
    """A loss that is positive, in either sign convention, without an instrument's noise below zero."""
    if -values[values < 0].sum() > 4 * values[values > 0].sum() and (values <= accuracy).all():
        rows.warnings.append(f"took {shown(heading)} with the other sign, since a loss is positive here")
        values = 0.0 - values
    for row in np.flatnonzero(values < -2 * accuracy)[:1]:
        raise InputError(
            f"{rows.quoted(row, column)} is a gain, since the loss in line {rows.lines[values.argmax()] + 1} "
            "is positive, and it is too large for an instrument's noise; calibrate and measure again, or "
            "write 0 where the loss is too small to measure"
        )
    if below := int(np.count_nonzero(values < 0)):
        rows.warnings.append(f"took {counted(below, 'value')} of {shown(heading)} just below zero as zero")
    return np.maximum(values, 0.0)


def _repeated_losses(
    table: Columns, rows: Rows, indices: dict[str, int], columns: dict[str, Floats], factors: dict[str, Any]
) -> set[str]:
    """The columns that state another's loss again. Losses add, so it would count twice."""
    names = [name for name in factors if name != "mu''"]
    losses = {name: columns[name] * factors[name] for name in names}
    rounding = {name: _rounding(rows.numbers(indices[name])) * losses[name] for name in names}
    # Of two that agree, the one that the user named is kept, or else the one with more digits.
    names.sort(
        key=lambda name: (
            name not in table.choices.columns,
            rounding[name].sum() / (losses[name].sum() or 1) > _SAME,
        )
    )
    repeated: set[str] = set()
    for first, second in combinations(names, 2):
        larger, gap = np.maximum(losses[first], losses[second]), np.abs(losses[first] - losses[second])
        is_lossy = larger > 0
        if (
            {first, second} & repeated
            or not is_lossy.any()
            or np.mean((gap < _DISTINCT * larger)[is_lossy]) <= 0.75
        ):
            continue
        both = table.listed([indices[first], indices[second]])
        agree = np.mean(gap <= _SAME * larger + rounding[first] + rounding[second]) > 0.9
        if not agree and first not in table.choices.columns:
            raise InputError(
                f"{both} seem to state the same loss, which would count twice, but they differ; "
                "keep one, or set column"
            )
        repeated.add(second)
        rows.warnings.append(f"counted the loss in {both} once, since they state the same")
    return repeated


def _rounding(numbers: Floats) -> Floats:
    """The share of each number by which it may have been rounded, going by the last digit that any has."""
    steps = (10.0**-digits for digits in range(12))
    step = next(
        (step for step in steps if np.allclose(numbers / step, np.round(numbers / step), 0, 1e-6)), 0.0
    )
    return step / 2 / np.maximum(np.abs(numbers), step or 1.0)
