"""Where a table's header is, and what separates its cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .._base.errors import InputError, listing, shown
from .._units.numbers import starts_with_number
from .choices import Choices
from .header import Heading, Role, group_words, parse_heading
from .lines import SEPARATORS, SPACES, is_content, is_missing, split_cells, uncommented
from .wording import NO_FIELD_IN_A_SHARE, gives_share

_LONGEST_HEADER = 20_000
_MOST_WORDS = 400
_ONE_QUOTED_CELL = re.compile(r'"((?:[^"]|"")*+)"[\s,;]*')
_MODULUS = re.compile(r'(?<![^\s"])\|\w+\|(?![^\s"\[(])')


class Layout(NamedTuple):
    """A table's headings, the separator of its rows, its header's line, and the first line below that."""

    headings: list[Heading]
    separator: str
    header: int
    start: int


def find_layout(head: Sequence[str], roles: tuple[Role, ...], choices: Choices, example: str) -> Layout:
    """The header is the first line that names one of the `roles` and has a row of numbers below."""
    content = [index for index, line in enumerate(head) if is_content(line)]
    if not content:
        raise InputError(f"the table is empty; it needs a header, such as {example!r}, and rows of numbers")
    _check_quotes(head, content)
    layout = _Search(head, content, roles, choices).best()
    if layout is not None:
        _check_above(head, [index for index in content if index < layout.header], layout)
        return layout
    first = next((i for i, row in enumerate(content) if _has_numbers(head[row])), None)
    if first is None:
        raise InputError(f"line {content[-1] + 1}: the table ends without a row of numbers; add some")
    header = content[max(first - 1, 0)]
    problem = f"line {header + 1}: {shown(head[header])} is no header with the columns that are needed"
    if gives_share(head[header]) and any(role.is_field for role in roles):
        raise InputError(f"{problem}, since it {NO_FIELD_IN_A_SHARE}")
    cure = f"put one with units, such as {example!r}, above the rows"
    if choices.columns:
        names = listing(map(shown, choices.columns.values()))
        raise InputError(f"{problem}, and no column of numbers is headed {names}; correct column, or {cure}")
    # Without a header, there is nothing for `column` to name.
    raise InputError(f"{problem}; {cure}{', or set column and unit' if first else ''}")


def _check_quotes(head: Sequence[str], content: list[int]) -> None:
    """Refuse a table whose lines were each saved as one cell of a spreadsheet."""
    for above, below in pairwise(content):
        header, row = (_ONE_QUOTED_CELL.fullmatch(head[index]) for index in (above, below))
        if not header or not row or _has_numbers(header[1]) or not _has_numbers(row[1]):
            continue
        if any(header[1].count(mark) == row[1].count(mark) > 0 for mark in SEPARATORS):
            raise InputError(
                f"line {above + 1}: each line is in quotes as a whole, which makes it one cell; "
                "remove those quotes"
            )


class _Search:
    """The lines that could be the header."""

    def __init__(
        self, head: Sequence[str], content: list[int], roles: tuple[Role, ...], choices: Choices
    ) -> None:
        self.head, self.content, self.roles = head, content, roles
        self.names, self.unit = choices.columns.values(), choices.units.get(choices.main, "")

    def best(self) -> Layout | None:
        # A title may pass for a header too, but it seldom has a unit. And where no row fits, reading the
        # rows under a header with a unit will say which is broken, and how.
        first = None
        for layout in self._fits():
            if self._is_clear(layout.headings):
                return layout
            first = first or layout
        unfit = [
            Layout(headings, separator, header, header + 1)
            for header in (() if first else self.content)
            for headings, separator in self._readings(self.head[header], None)
            if self._is_clear(headings)
        ]
        # Any title can be split at its spaces, so a line with separators of its own comes first.
        return first or max(
            unfit, key=lambda layout: (len(layout.headings) - 1) * (layout.separator != SPACES), default=None
        )

    def _is_named(self, heading: Heading) -> bool:
        return any(map(heading.is_called, self.names))

    def _is_clear(self, headings: list[Heading]) -> bool:
        return any(heading.unit or self._is_named(heading) for heading in headings)

    def _is_known(self, heading: Heading) -> bool:
        """Whether a heading has the name of a role or the unit of one, or the user has named it."""
        roles = [role for role in self.roles if not role.is_aside]
        has_unit = heading.unit and any(
            dimension.has(heading.unit) for dimension in {role.kind.dimension for role in roles}
        )
        return bool(heading.role in roles or has_unit or self._is_named(heading))

    def _fits(self) -> Iterator[Layout]:
        for position, row in enumerate(self.content):
            for header, units in self._candidates(position) if re.search("[0-9]", self.head[row]) else ():
                names = self.head[header], None if units is None else self.head[units]
                if found := self._fit(list(self._readings(*names)), self.head[row]):
                    yield Layout(*found, header, (header if units is None else units) + 1)

    def _candidates(self, position: int) -> Iterator[tuple[int, int | None]]:
        """Lines that may head the row `content[position]`, each with its row of units if it has one."""
        row = self.content[position]
        above = self.content[position - 1] if position else -1
        if position >= 2:
            yield self.content[position - 2], above
        if position >= 1:
            yield above, None
        for comment in range(row - 1, max(above, row - 50), -1):
            yield comment, None

    def _readings(self, header: str, units: str | None) -> Iterator[tuple[list[Heading], str]]:
        """Each way to split a header that gives a known heading, with its separator."""
        if len(header) > _LONGEST_HEADER or not re.search(r"[^\W\d]", header):
            return
        header = uncommented(header)
        # A header without a separator may also be the one heading of a single column.
        for separator in [mark for mark in SEPARATORS if mark in _MODULUS.sub("", header.strip())] or [
            SPACES,
            ";",
        ]:
            cells = split_cells(header, separator)
            if _is_setting(cells) or (separator != SPACES and _has_number(cells)):
                continue
            if (
                units is not None
                and separator == SPACES
                and any(mark in units.strip() for mark in SEPARATORS[1:])
            ):
                continue
            if units is not None:
                options = [_with_units(cells, split_cells(units, separator), self.roles)]
            else:
                options = self._groupings(header, cells) if separator == SPACES else [cells]
            for names in options:
                headings = [
                    parse_heading(name, self.roles, self.unit) for name in names if not _has_number(names)
                ]
                if any(map(self._is_known, headings)):
                    yield headings, separator

    def _groupings(self, header: str, words: list[str]) -> list[list[str]]:
        """The headings that a header's words could make, where spaces are all that parts them."""
        words = [word for word in words if word]
        if len(words) > _MOST_WORDS or 2 * sum(
            starts_with_number(word) and "/" not in word for word in words
        ) >= len(words):
            return []
        # Where quotes hold a heading's words together, they have done the grouping.
        if any(" " in word for word in words):
            return [words]
        grouped = [group_words(words, self.roles, with_fillers) for with_fillers in (False, True)]
        parted = [re.split(gap, header.strip()) for gap in (r"\s\s+", r"(?<=[\])])\s+")]
        return grouped + [names for names in parted if len(names) > 1]

    def _fit(self, readings: list[tuple[list[Heading], str]], row: str) -> tuple[list[Heading], str] | None:
        """The headings and the separator under which `row` has a number for a known heading."""
        ragged = None
        for headings, own_separator in readings:
            known = [index for index, heading in enumerate(headings) if self._is_known(heading)]
            clear = [
                index for index in known if headings[index].is_exact or self._is_clear([headings[index]])
            ]
            telling = {known[0], *clear[:1]}
            for separator in _row_separators(headings, own_separator, len(known), row.strip()):
                cells = split_cells(row, separator, max(telling) + 1)
                if not any(_has_value(cells, column) for column in telling):
                    continue
                if len(cells) == len(headings):
                    return headings, separator
                if separator == own_separator and len(cells) > 1:
                    if separator != SPACES:
                        return headings, separator
                    ragged = ragged or (headings, separator)
        return ragged


def _row_separators(headings: list[Heading], own_separator: str, known: int, row: str) -> tuple[str, ...]:
    """What may separate the cells of `row`, under a header with its own separator.

    Under `Probe reading (V/m)`, the row `3,5` may be one number or two, so it gets neither reading.
    """
    if len(headings) == 1:
        is_clear = headings[0].is_exact or not re.search(r"[\s,]", row)
        return (";",) if is_clear or len(headings[0].name.split()) < 2 else ()
    is_unclear = known < 2 and re.fullmatch(r"\d+,\d+([eE][-+]?\d+)?", row)
    return (own_separator, "\t", ";", SPACES) + (() if is_unclear else (",",))


def _has_value(cells: list[str], column: int) -> bool:
    """Whether a cell has a number, or says beside other numbers that it has none."""
    cell = cells[column] if column < len(cells) else ""
    return starts_with_number(cell) or (bool(cell) and is_missing(cell) and starts_with_number(cells[0]))


def _is_setting(cells: list[str]) -> bool:
    """Whether a line is one of a preamble, such as `Unit:,E (V/m)`."""
    return len(cells) == 2 and cells[0].endswith((":", "=")) and not cells[1].endswith(":")


def _has_number(names: list[str]) -> bool:
    return any(re.fullmatch(r"[-+0-9.,eE]*[0-9]", name) and starts_with_number(name) for name in names)


def _has_numbers(line: str) -> bool:
    return starts_with_number(line.lstrip('"')) or re.search(r'[\t;,|]\s*"?[-+]?\.?\d', line) is not None


def _with_units(names: list[str], units: list[str], roles: tuple[Role, ...]) -> list[str]:
    """The names joined to a row of units, or nothing if that row is not one."""
    if (
        _has_number(units)
        or len(units) > len(names)
        or any(parse_heading(unit, roles).is_exact for unit in units if len(unit) > 1 or unit.isupper())
    ):
        return []
    units = [re.sub(r"^[\[(](.*)[\])]$", r"\1", unit) for unit in units] + [""] * (len(names) - len(units))
    # A name such as `frequency_hz` has its unit already.
    joined = [
        name if unit.casefold() in ("", parse_heading(name, roles).unit.casefold()) else f"{name} [{unit}]"
        for name, unit in zip(names, units, strict=True)
    ]
    headings = [parse_heading(text, roles) for text, unit in zip(joined, units, strict=True) if unit]
    shows_unit = any(
        heading.role
        and not heading.role.is_aside
        and heading.unit
        and heading.role.kind.dimension.has(heading.unit)
        for heading in headings
    )
    return joined if shows_unit else []


def _check_above(head: Sequence[str], above: list[int], layout: Layout) -> None:
    """Refuse a row of numbers above the header, which would otherwise be lost as a title."""
    width = len(layout.headings)
    for index in above:
        cells = split_cells(head[index], layout.separator)
        # A logger lists its bands, such as 900 MHz, above the header.
        numbers = [
            cell for cell in cells if starts_with_number(cell) and not (width > 9 and cell.endswith("Hz"))
        ]
        if len(cells) == width and 2 * len(numbers) > width:
            raise InputError(
                f"line {index + 1}: this row is above the header in line {layout.header + 1}; "
                "move the header up"
            )
