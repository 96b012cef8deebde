"""The numbers of some of a table's columns, in SI units, and the account of how they were read."""

import re
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .._base.errors import InputError, Note, listing, shown, within
from .._units.quantities import Kind
from .columns import Columns
from .header import FREQUENCY_ROLE
from .lines import SPACES, is_content, lines_of, split_cells
from .reading import COMMENTED, NO_VALUE, OUT_OF_RANGE, SUMMARY, Reading, counted
from .scales import chosen_unit, in_si
from .sorting import Sorter
from .wording import SUMMARY_WORDS

# A separator that cannot be grouping thousands.
_DECIMAL = r"{0}(?:(?<=\b0{0})\d|(?<=\d{{4}}{0})\d|\d{{1,2}}(?![\d.,])|\d{{4}}|\d{{3}}[eE])"
# In any other unit, a frequency above this would be past 100 GHz.
_ONLY_HERTZ = 1e8


class Rows:
    """The rows of a table that have a number in each of the columns of `values`: see `Sorter`.

    With `moduli`, a complex number stands for its modulus. `lines` has each row's index in the file.
    """

    def __init__(
        self,
        table: Columns,
        values: Sequence[int],
        keys: Sequence[int] = (),
        asides: Sequence[int] = (),
        moduli: bool = False,
    ) -> None:
        self._table, self._values = table, values
        decimal_comma = _has_decimal_comma(table)
        self._sorter = sorter = Sorter(table, values, keys, asides, decimal_comma)
        sorter.takes_moduli = moduli
        self._scan(decimal_comma)
        self.skipped = {reason: np.array(lines) for reason, lines in sorter.skipped.items()}
        self.remarks, self.warnings = sorter.remarks, list[str]()
        self._units: dict[int, list[str]] = {}
        is_full = np.ones(len(self.lines), bool)
        for column in values:
            is_full &= ~np.isnan(self.numbers(column))
        self.keep(is_full, NO_VALUE)
        if not len(self.lines):
            raise table.problem(
                f"no row is left after leaving out {self.left_out()}; each row needs a value for "
                f"{table.listed(values)}, so add those, or choose a column"
                if self.skipped
                else "the table ends without a row of numbers; add some"
            )

    def left_out(self) -> str:
        """The rows that have been left out so far, for a message."""
        return " and ".join(_account(reason, lines) for reason, lines in self.skipped.items())

    def _scan(self, decimal_comma: bool) -> None:
        table, sorter = self._table, self._sorter
        dialect = SimpleNamespace(
            separator=table.layout.separator,
            decimal_comma=decimal_comma,
            moduli=sorter.takes_moduli,
            wanted=[column in sorter.columns for column in range(len(table.headings))],
            labels=sorter.labels,
            marks=[*SUMMARY_WORDS, "freq"],
        )
        numbers, lines, others = _core.scan_table(table.text, table.layout.start, dialect)
        self._numbers, self.lines = numbers.reshape(len(sorter.columns), -1), lines.view(np.intp)
        self._sort(others)
        # A word that labels every row, such as a detector's RMS, marks no summary.
        if not len(lines) and not sorter.numbers and len(set(sorter.summaries.values())) == 1:
            sorter.takes_summaries, summaries = True, set(sorter.skipped.pop(SUMMARY))
            self._sort([(index, line) for index, line in others if index in summaries])
        if sorter.numbers:
            merged = np.append(self.lines, list(sorter.numbers))
            order = np.argsort(merged, kind="stable")
            self.lines = merged[order]
            self._numbers = np.hstack([self._numbers, np.transpose(list(sorter.numbers.values()))])[:, order]

    def _sort(self, lines: list[tuple[int, str]]) -> None:
        for index, line in lines:
            try:
                self._sorter.sort(index, line)
            except InputError as error:
                raise InputError(f"line {index + 1}: {error}") from None

    def keep(self, is_kept: Any, reason: str) -> None:
        """Leave out the other rows, and count them under a `reason`."""
        if not is_kept.all():
            self.skipped[reason] = np.sort(
                np.append(self.lines[~is_kept], self.skipped.get(reason, self.lines[:0]))
            )
            self._numbers, self.lines = self._numbers.compress(is_kept, axis=1), self.lines[is_kept]

    def numbers(self, column: int) -> Floats:
        """A column's numbers, as they are written."""
        numbers: Floats = self._numbers[self._sorter.columns.index(column)]
        return numbers

    def take_units(self, columns: Sequence[int], source: int) -> None:
        """Give `columns` the units that the cells of the column `source` hold."""
        for index, unit in self._table.cells(source):
            for column in columns:
                self._sorter.units[column][unit].append(index)

    def values(self, column: int, kind: Kind, quantity: str, default_unit: str = "") -> Floats:
        """A column in SI units. The user may have given a unit for its `quantity`."""
        table, numbers = self._table, self.numbers(column)
        if column in self._values and self._sorter.faults:
            for line in self.lines[np.isin(self.lines, list(self._sorter.faults))][:1]:
                raise InputError(f"line {line + 1}: {self._sorter.faults[line]}")
        heading, given = table.headings[column], table.choices.units.get(quantity, "")
        groups: dict[str, Any] = {
            unit: rows
            for unit, lines in self._sorter.units[column].items()
            if (rows := np.isin(self.lines, lines)).any()
        }
        if not groups or (rest := ~np.any(list(groups.values()), axis=0)).any():
            groups[""] = rest if groups else slice(None)
        values, self._units[column] = np.empty(len(numbers)), []
        for in_cell, rows in groups.items():
            line = self.lines[rows][0] if in_cell else table.layout.header
            with within(f"line {line + 1}: column {shown(heading.text)}"):
                unit = chosen_unit(
                    heading, in_cell, given if len(groups) == 1 or not in_cell else "", kind, default_unit
                )
                if len(groups) == 1:
                    values = in_si(numbers, unit, kind)
                else:
                    values[rows] = in_si(numbers[rows], unit, kind)
            self._units[column].append(unit)
        return values

    def unit_of(self, column: int) -> str:
        """The unit in which `values` has read a column, or nothing if its cells have several."""
        return self._units[column][0] if len(self._units[column]) == 1 else ""

    def check(self, column: int, kind: Kind, values: Floats) -> Floats:
        """A column's `values`, each within the plausible range of its `kind`."""
        row = kind.outside(values, kind.plausible)
        if row is not None:
            problem = kind.problem(float(values[row]), kind.plausible)
            raise InputError(
                f"{self.quoted(row, column)} {problem}; correct it or its unit, or remove the row"
            )
        return values

    def quoted(self, row: int, column: int) -> str:
        """A cell as the file has it, with its line and heading, for a message."""
        line, heading = self.lines[row], self._table.headings[column].text
        cells = (cell for index, cell in self._table.cells(column) if index == line)
        number = float(self.numbers(column)[row])
        # A label with spaces in it shifts the cells of its line.
        cell = next(cells, "") if self._table.layout.separator != SPACES else ""
        return f"line {line + 1}: {cell or f'{number:.12g}'} under {shown(heading)}"

    def frequencies(self, column: int) -> Floats:
        """A column of frequencies in Hz. It needs no unit where no other is plausible.

        Rows beyond the radio spectrum are left out, so call this before `values`.
        """
        kind, default = FREQUENCY_ROLE.kind, "Hz" if self.numbers(column).max() >= _ONLY_HERTZ else ""
        hertz = self.values(column, kind, FREQUENCY_ROLE.name, default)
        low, high = kind.plausible
        # What is no frequency at all stays, to be refused.
        is_kept = ~(((hertz >= 0) & (hertz < low)) | ((hertz > high) & np.isfinite(hertz)))
        if is_kept.any():
            self.keep(is_kept, OUT_OF_RANGE)
            hertz = hertz[is_kept]
        return self.check(column, kind, hertz)

    def by_frequency(
        self, frequencies: Floats, columns: Sequence[Floats], aside: Floats | None = None
    ) -> list[Floats]:
        """The frequencies, `columns` and any `aside` in ascending order. Repeated rows are left out."""
        order = np.argsort(frequencies, kind="stable")
        table = np.array([frequencies, *columns])[:, order]
        repeats = np.diff(table[0]) == 0
        for row in np.flatnonzero(repeats & np.diff(table).any(axis=0))[:1]:
            first, second = self.lines[order[row : row + 2]] + 1
            raise InputError(f"line {second}: line {first} has other values at this frequency; remove one")
        is_first = np.append(True, ~repeats)
        self.keep(is_first[np.argsort(order)], "repeating another")
        return [*table[:, is_first], *([] if aside is None else [aside[order][is_first]])]

    def reading(
        self, amplitude: str | None = None, form: str = "table", unused: Sequence[int] = ()
    ) -> Reading:
        """What was read. The `unused` columns were read only to be checked."""
        headings, used = self._table.headings, [column for column in self._values if column not in unused]
        # Where the first column has no role, the mark of a comment could be part of a label.
        notable = (NO_VALUE, SUMMARY) if headings[0].role else (NO_VALUE, SUMMARY, COMMENTED)
        warnings: list[str] = [
            Note("table-gap" if reason == NO_VALUE else "table-read", f"left out {_account(reason, lines)}")
            for reason, lines in self.skipped.items()
            if reason in notable
        ]
        if doubtful := self._sorter.doubtful:
            labels = listing(map(shown, dict.fromkeys(doubtful.values())))
            warnings.append(f"took {_lines(list(doubtful))} as data, despite the label {labels}")
        return {
            "format": form,
            "column": ", ".join(headings[column].text for column in used),
            "unit": ", ".join(dict.fromkeys(unit for column in used for unit in self._units[column] if unit)),
            "amplitude": amplitude,
            "rows_used": len(self.lines),
            "rows_skipped": sum(map(len, self.skipped.values())),
            "skipped": {reason: len(lines) for reason, lines in self.skipped.items()},
            "columns_skipped": [
                heading.text
                for column, heading in enumerate(headings)
                if heading.text and (column not in self._units or column in unused)
            ],
            "warnings": warnings + self.warnings,
        }


def _account(reason: str, lines: Any) -> str:
    return f"{counted(len(lines))} {reason}, in {_lines(lines)}"


def _lines(indices: Any) -> str:
    numbers = ", ".join(str(index + 1) for index in indices[:5])
    return f"{'line' if len(indices) == 1 else 'lines'} {numbers}{' and more' if len(indices) > 5 else ''}"


def _has_decimal_comma(table: Columns) -> bool:
    """Whether some number's comma must be a decimal one, and no number's point must be."""
    offset = 0
    for _ in range(table.layout.start):
        offset = table.text.find("\n", offset) + 1 or len(table.text)
    if table.text.find('"' if table.layout.separator == "," else ",", offset) < 0:
        return False
    body = table.text[offset:]
    lines = lines_of(body)
    if table.layout.separator == ",":
        body = "\n".join(
            cell for row in lines if '"' in row and is_content(row) for cell in split_cells(row, ",")
        )
    elif any(mark in body for mark in ("#", "!", "%", "//", "END")):
        body = "\n".join(filter(is_content, lines))
    if not re.search(_DECIMAL.format(","), body):
        return False
    # A date has two points, and shows nothing.
    return "." not in body or not re.search(r"(?<![\d.])\d+" + _DECIMAL.format(r"\."), body)
