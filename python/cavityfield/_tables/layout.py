"""Where a table's header and rows are, and what separates their cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._errors import InputError, shown
from .._numbers import starts_with_number
from .header import Heading, Role, group_words, parse_heading

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
# A spreadsheet's #N/A or #DIV/0! is a broken value, not a comment.
_COMMENT = re.compile(r"""\s*"?(?:#(?!N/?[AV]\b|[A-Z/0]+[!?])|[!%]|//)+""")
_TRAILING_COMMENT = re.compile(r"\s[#!](?!N/?[AV]\b|[A-Z/0]+[!?]).*")
_NO_DATA = re.compile(r"""[-=_\s,;|"]*$|\s*"?(?:BEGIN|END)\b|"?sep=."?$|```""", re.IGNORECASE)
_DIGITS = frozenset("0123456789")
_MOST_LINES_ABOVE = 500
_LONGEST_HEADER = 2000


class Layout(NamedTuple):
    """A table's headings, the separator of its rows, and the indices of its header and its rows."""

    headings: list[Heading]
    separator: str
    header: int
    rows: list[int]


def split_cells(line: str, separator: str) -> list[str]:
    """A line's cells, without quotes, padding, a trailing comment or trailing empty cells."""
    if "#" in line or "!" in line:
        line = _TRAILING_COMMENT.sub("", line)
    cells = line.split(None if separator == SPACES else separator)
    if '"' in line:
        try:
            quoted = line.strip().replace("\t", " ") if separator == SPACES else line
            cells = next(csv.reader([quoted], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_layout(lines: Sequence[str], roles: Sequence[Role], example: str) -> Layout:
    """The header is the first line that names one of the `roles` and has a row of numbers below."""
    content = [
        index
        for index, line in enumerate(lines)
        if line.lstrip(" -")[:1] in _DIGITS or not (_NO_DATA.match(line) or _COMMENT.match(line))
    ]
    if not content:
        raise InputError(f"the table is empty; it needs a header, such as {example!r}, and rows of numbers")
    for position, row in enumerate(content[:_MOST_LINES_ABOVE]):
        if not re.search("[0-9]", lines[row]):
            continue
        for header, unit_row in _header_candidates(content, position):
            unit_line = None if unit_row is None else lines[unit_row]
            found = _fit(lines[header], unit_line, lines[row], roles)
            if found:
                _check_above(lines, content[:position], header, found[1], len(found[0]))
                return Layout(*found, header, content[position:])
    # No row fits. Under a sure header, reading the rows will say which is broken, and how.
    for position, header in enumerate(content[:-1][:_MOST_LINES_ABOVE]):
        for headings, separator in _readings(lines[header], None, roles):
            if any(role and unit for _, role, unit in headings):
                _check_above(lines, content[:position], header, separator, len(headings))
                return Layout(headings, separator, header, content[position + 1 :])
    first = next((i for i, row in enumerate(content) if starts_with_number(lines[row].lstrip('"'))), None)
    if first is None:
        raise InputError(f"line {content[-1] + 1}: the table ends without a row of numbers; add some")
    header = content[max(first - 1, 0)]
    raise InputError(
        f"line {header + 1}: {shown(lines[header])} is no header with the columns that are needed; "
        f"put one with units, such as {example!r}, above the rows"
    )


def _header_candidates(content: list[int], position: int) -> Iterator[tuple[int, int | None]]:
    """Lines that may head the row `content[position]`, each with its row of units if it has one."""
    row = content[position]
    above = content[position - 1] if position else -1
    if position >= 2:
        yield content[position - 2], above
    if position >= 1:
        yield above, None
    for comment in range(row - 1, max(above, row - 50), -1):
        yield comment, None


def _readings(header: str, units: str | None, roles: Sequence[Role]) -> Iterator[tuple[list[Heading], str]]:
    """Each way to split a header that gives a known heading, with its separator."""
    if len(header) > _LONGEST_HEADER:
        return
    comment = _COMMENT.match(header)
    header = header[comment.end() :] if comment else header
    separators = [separator for separator in _SEPARATORS[:-1] if separator in header.strip()]
    for separator in separators or [SPACES]:
        names = split_cells(header, separator)
        if units is not None:
            names = _with_units(names, split_cells(units, separator), roles)
        elif separator == SPACES:
            names = group_words([name for name in names if name], roles)
        headings = [parse_heading(name, roles) for name in names]
        has_number = any(re.fullmatch(r"[-+0-9.,eE]*[0-9]", name) for name in names)
        if not has_number and any(_is_known(heading, roles) for heading in headings):
            yield headings, separator


def _fit(header: str, units: str | None, row: str, roles: Sequence[Role]) -> tuple[list[Heading], str] | None:
    """The headings and the separator under which `row` has a number for a known heading."""
    for headings, own in _readings(header, units, roles):
        known = next(index for index, heading in enumerate(headings) if _is_known(heading, roles))
        # In a single column, a comma is a decimal one.
        for separator in (own, "\t", ";", SPACES, ",") if len(headings) > 1 else (";",):
            cells = split_cells(row, separator)
            fits = len(cells) == len(headings) or (separator == own and len(cells) > max(known, 1))
            if fits and starts_with_number(cells[known]):
                return headings, separator
    return None


def _is_known(heading: Heading, roles: Sequence[Role]) -> bool:
    """Whether a heading has the name of a role, or the unit of one."""
    return bool(
        heading.role or (heading.unit and any(role.kind.dimension.has(heading.unit) for role in roles))
    )


def _with_units(names: list[str], units: list[str], roles: Sequence[Role]) -> list[str]:
    """The names joined to a row of units, or nothing if that row is not one."""
    units = [unit.strip("[]()") for unit in units] + [""] * (len(names) - len(units))
    joined = [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=False)]
    headings = [parse_heading(text, roles) for text in joined]
    shows_unit = any(
        role and unit and role.kind.dimension.has(unit)
        for (_, role, _), unit in zip(headings, units, strict=False)
    )
    return joined if shows_unit and len(units) == len(names) else []


def _check_above(lines: Sequence[str], above: list[int], header: int, separator: str, width: int) -> None:
    """Refuse a row of numbers above the header, which would otherwise be lost as a title."""
    for index in above:
        cells = split_cells(lines[index], separator)
        if len(cells) == width and all(re.fullmatch(r"[-+0-9.,eE]+", cell) for cell in cells):
            raise InputError(
                f"line {index + 1}: this row is above the header in line {header + 1}; move the header up"
            )
