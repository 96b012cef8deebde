"""A measured loss or a limit against frequency, from the user's table."""

from collections.abc import Mapping

from .._base.arrays import Floats
from .._base.errors import InputError, Note, shown
from .._base.files import FilePath
from .._units.numbers import starts_with_number
from .._units.quantities import Kind
from .choices import Choices
from .columns import Columns, read_columns
from .error_column import error_column, read_errors
from .header import FREQUENCY_ROLE, Role
from .reading import UNCONFIRMED, Reading
from .rows import Rows
from .scales import chosen_amplitude
from .wording import LIMIT_WORDS, doubtful_part, gives_errors, gives_labels, unknown_words

_ALIASES = {
    "cross_section": "crosssection acs absorptioncrosssection sigma sigmaa s area querschnitt",
    "q": "q qfactor qualityfactor quality measuredq qmeasured gute guete",
    "decay_time": "decaytime decay tau timeconstant decayconstant abklingzeit zeitkonstante",
    "level": "level limit referencelevel grenzwert",
    "immunity": "immunity immunitylevel testlevel",
}


def read_measure(
    path: FilePath, kinds: Mapping[str, Kind], choices: Choices
) -> tuple[Floats, Floats, Floats | None, Reading]:
    """The frequencies, the values and any errors of the quantity `choices.main`, one of the `kinds`."""
    quantity, kind = choices.main, kinds[choices.main]
    role = Role(quantity, kind, _ALIASES[quantity])
    # One limit may serve as another, but a decay time is no Q.
    others = [Role(name, other, _ALIASES[name]) for name, other in kinds.items() if name != quantity]
    others = [other for other in others if not other.is_field and not role.is_field]
    if choices.amplitude and not role.is_field:
        raise InputError(f"{quantity} is neither peak nor RMS; leave out amplitude")
    example = f"{quantity} [{kind.dimension.si}]".removesuffix(" []")
    table = read_columns(path, (FREQUENCY_ROLE, role, *others), choices, f"frequency [GHz], {example}")
    key, column = frequency_column(table), table.find(role)
    if column is None:
        column = _lone_column(table, key, role, example)
    # A limit is exact, and a loss may have an error.
    errors_in = None if role.is_field else error_column(table, column, role)
    rows = Rows(table, [column], [key], [] if errors_in is None else [errors_in])
    heading = table.headings[column]
    is_settled = heading.role or heading.unit or quantity in choices.columns
    for word in () if is_settled else unknown_words(heading, role.aliases + " factor")[:1]:
        text = f"took {shown(heading.text)} as {quantity} without understanding {shown(word)}; {UNCONFIRMED}"
        rows.warnings.append(Note("table-unconfirmed", text))
    frequency = rows.frequencies(key)
    values, amplitude = rows.check(column, kind, rows.values(column, kind, quantity)), None
    if role.is_field:
        amplitude = chosen_amplitude(heading.amplitude, choices.amplitude, "rms", rows.warnings)
    errors = None if role.is_field else read_errors(table, rows, column, errors_in, role, values)
    frequency, values, *rest = rows.by_frequency(
        frequency, [values / 2 if amplitude == "peak" else values], errors
    )
    return frequency, values, rest[0] if rest else None, rows.reading(amplitude)


def frequency_column(table: Columns) -> int:
    """The column of frequencies, which a table against frequency must have."""
    column = table.find(FREQUENCY_ROLE)
    if column is None:
        raise table.problem(
            f"none of {table.listed()} gives the frequency; "
            "head its column 'frequency [GHz]', with its own unit"
        )
    return column


def _lone_column(table: Columns, key: int, role: Role, example: str) -> int:
    """A column under another name will do, if no other could be meant and no word of it raises a doubt."""
    free = [
        index
        for index, heading in enumerate(table.headings)
        if index != key and not heading.role and not gives_errors(heading)
        if any(starts_with_number(cell) for _, cell in table.cells(index, 1000))
    ]
    with_unit = [
        index for index in free if (unit := table.headings[index].unit) and role.kind.dimension.has(unit)
    ]
    if len(free) > 1:
        free = with_unit or [index for index in free if not gives_labels(table.headings[index])]
    problem = f"none of {table.listed()} gives {role.name}"
    # Beside a decay time, an unknown column is unlikely to be a Q.
    if len(free) == 1 and (with_unit or sum(bool(heading.role) for heading in table.headings) < 2):
        heading = table.headings[free[0]]
        doubt = doubtful_part(heading, f"{LIMIT_WORDS} power" if role.is_field else "y")
        doubt = doubt or ("dB" if not role.is_field and "db" in heading.unit.casefold() else "")
        if not doubt:
            return free[0]
        raise table.problem(
            f"{problem}, since {shown(doubt)} makes {shown(heading.text)} something else; add a column "
            f"{example!r}, or set column if this one is the {role.name} or a multiple of it"
        )
    for other in (heading.role for heading in table.headings if heading.role not in (None, FREQUENCY_ROLE)):
        if other and not free:
            raise table.problem(f"{problem}; give the table as {other.name}, which it has")
    raise table.problem(f"{problem}; head its column {example!r}, with its own unit, or set column")
