"""What each line below the header is: a row, a row that is left out, or a remark."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import takewhile

from .._base.errors import InputError, shown
from .._units import dimensions as units
from .._units.numbers import split_number, starts_with_number
from .columns import Columns
from .lines import SEPARATORS, SPACES, is_comment, is_content, is_missing, is_rule, split_cells, uncommented
from .reading import COMMENTED, NO_VALUE, SUMMARY
from .wording import has_summary_word, is_summary, names_rows

_COMPLEX = re.compile(r"\(?([-+]?[\d.]+(?:[eE][-+]?\d+)?(?:\s*[-+]\s*[\d.]+(?:[eE][-+]?\d+)?)?)[ij]\)?")
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*+([eE][-+]?\d++)?\s*(\w*/m)?")
_STARTS_REMARK = re.compile(r"\s+[^\d\s]")
_BRACKETS = re.compile(r"[\[(][^\[(]*[\])]")
_NAMES_FREQUENCY = re.compile(r"\W*(f\s*[:=]|(test )?freq\w*\s*([\[(]\w+[\])])?\s*[:=,;\t])", re.IGNORECASE)


class Sorter:
    """Sorts the lines that are not plain rows.

    A row must have a number in each of its `values`, or is left out; it must have one in each of its
    `keys`; and its `asides` are read as far as they can be.
    """

    def __init__(
        self,
        table: Columns,
        values: Sequence[int],
        keys: Sequence[int],
        asides: Sequence[int],
        decimal_comma: bool,
    ) -> None:
        self._table, self._values, self._needed = table, values, [*keys, *values]
        self._decimal_comma, self._has_ended = decimal_comma, False
        self._separator, self._width = table.layout.separator, len(table.headings)
        self.columns = sorted({*values, *keys, *asides})
        self.labels = [column for column, heading in enumerate(table.headings) if names_rows(heading)]
        self.takes_moduli, self.takes_summaries = False, False
        self.numbers: dict[int, list[float]] = {}
        # The lines whose cell has a unit of its own, by column and unit.
        self.units: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self.skipped: dict[str, list[int]] = defaultdict(list)
        # Values that cannot be read, by line. They matter only if their row is used.
        self.faults: dict[int, InputError] = {}
        self.summaries: dict[int, str] = {}
        self.doubtful: dict[int, str] = {}
        self.remarks: dict[int, str] = {}

    def sort(self, index: int, line: str) -> None:
        """Account for one line."""
        if is_rule(line):
            return
        cells = split_cells(line, self._separator, max(self._needed) + 1)
        if self._separator == SPACES and len(cells) > self._width and not is_comment(line):
            cells = self._with_whole_label(line, cells)
        if is_content(line) or self._is_row_despite_start(line, cells):
            self._sort_row(index, line, cells)
            return
        if self._is_other_header(uncommented(line)):
            raise InputError("this header differs from the first; give each table a file of its own")
        self._has_ended |= line.startswith("END")
        self.remarks[index] = line
        if is_comment(line) and self._is_shaped(split_cells(uncommented(line), self._separator)):
            self.skipped[COMMENTED].append(index)

    def _with_whole_label(self, line: str, cells: list[str]) -> list[str]:
        """The cells of a row whose label has spaces in it, where it is clear which words those are."""
        count = len(cells) - self._width + 1
        is_set_apart = re.split(r"\s\s|\t", line.strip())[0].split() == cells[:count]
        is_label = is_set_apart or not any(map(starts_with_number, cells[:count]))
        return [" ".join(cells[:count]), *cells[count:]] if is_label and self._has_labels else cells

    def _is_other_header(self, remark: str) -> bool:
        """Whether a remark starts as the header does and has as many units, but says something else."""
        words, header = (re.findall(r"\w+", _BRACKETS.sub(" ", text)) for text in (remark, self._header))
        return (
            words[:1] == header[:1]
            and abs(len(words) - len(header)) <= 1
            and len(_BRACKETS.findall(remark)) == len(_BRACKETS.findall(self._header)) > 0
            and _letters(remark) != _letters(self._header)
        )

    def _is_row_despite_start(self, line: str, cells: list[str]) -> bool:
        """Whether what starts as a comment or with `END` is a row with such a label, as `#2,80` is."""
        if not is_comment(line):
            is_setting = re.search(r"(?i)time|date|:(?!\d)", line) is not None
            has_cells = len(cells) > 1 and (
                self._separator != SPACES or bool(re.search(r'\S\s\s|\t|"|\s[-+<>]?\.?\d', line.strip()))
            )
            return self._is_shaped(cells) or (has_cells and self._has_labels and not is_setting)
        label = uncommented(cells[0])
        is_shaped = self._is_shaped(cells, may_lack=not _STARTS_REMARK.match(label))
        if not is_shaped or _NAMES_FREQUENCY.match(line) or not self._has_labels:
            return False
        # Between spaces, the words of a comment pass for cells.
        if self._separator == SPACES and not all(map(_could_be_number, cells[1:])):
            return False
        if _STARTS_REMARK.match(label):
            raise InputError(
                f"{shown(line)} could be a row or a comment; remove the line, or the mark in front of it"
            )
        return True

    @cached_property
    def _has_labels(self) -> bool:
        """Whether the first column holds words. Among numbers, `#2` is a row that was commented out."""
        first = [cell for _, cell in self._table.cells(0, 1000)]
        is_numeric = first and all(
            re.fullmatch(r"[-+\d.,:/\seET]+", cell) for cell in first if not is_summary(cell)
        )
        return not (self._table.headings[0].role or 0 in self._needed or is_numeric)

    def _is_shaped(self, cells: list[str], may_lack: bool = False) -> bool:
        """Whether `cells` are as many as a row's, with a number wherever it needs one, or `may_lack` it."""
        least = self._width if self._separator == SPACES else 2 if may_lack else max(self._needed) + 1
        is_number = _could_be_number if may_lack else _NUMBER.fullmatch
        return least <= len(cells) <= self._width and all(
            is_number(cells[column]) for column in self._needed if column < len(cells)
        )

    def _sort_row(self, index: int, line: str, cells: list[str]) -> None:
        label = self._label(cells)
        if is_summary(label) and not self.takes_summaries:
            self.summaries[index] = label
            self.skipped[SUMMARY].append(index)
        elif self._is_remark(line, cells):
            self.remarks[index] = line
        elif self._lacks_value(line, cells):
            self.remarks[index] = line
            self.skipped[NO_VALUE].append(index)
        else:
            self._has_ended = False
            self.numbers[index] = [self._number(index, cells, column) for column in self.columns]
            is_detector = self.takes_summaries and re.search(r"(?i)rms|av|mean", label)
            if is_comment(line) or (has_summary_word(label) and not is_detector):
                self.doubtful[index] = label

    def _label(self, cells: list[str]) -> str:
        if self._separator == SPACES and len(cells) != self._width:
            return " ".join(takewhile(lambda cell: not starts_with_number(cell), cells))
        unread = [cell for column, cell in enumerate(cells) if cell and column not in self._values]
        names = [
            cell for column, cell in enumerate(cells) if column in self.labels and has_summary_word(cell)
        ]
        # A summary's label may stand where its frequency would, or in a column of notes beside empty cells.
        return next(iter(names or ([cells[0]] if cells and cells[0] else unread)), "")

    def _is_remark(self, line: str, cells: list[str]) -> bool:
        """Whether a line is the header again, follows the `END`, or names a frequency or bands."""
        if self._has_ended and not starts_with_number(line.lstrip('"')) and not self._is_shaped(cells):
            return True
        if _letters(line) == _letters(self._header):
            return True
        if len(self._needed) > len(self._values):
            return False
        parts = [re.fullmatch(r"\D*[\d.,]+\s*(\w+)", cell) for cell in cells if re.search(r"\d", cell)]
        if self._separator == SPACES:
            parts = [re.fullmatch(r"\D*[\d.,]+\s*(\w+)\W*", line)]
        names_bands = bool(parts) and all(part and units.FREQUENCY.has(part[1]) for part in parts)
        return names_bands or _NAMES_FREQUENCY.match(line) is not None

    @cached_property
    def _header(self) -> str:
        return " ".join(heading.text for heading in self._table.headings)

    def _lacks_value(self, line: str, cells: list[str]) -> bool:
        count, filled = len(cells), [column for column, cell in enumerate(cells) if not is_missing(cell)]
        # Between spaces an empty cell cannot be seen, so a short row could have shifted.
        may_have_shifted = (
            self._separator == SPACES
            and count < self._width
            and any(
                not (role := self._table.headings[column].role) or column in self._values or role.is_field
                for column in filled
                if starts_with_number(cells[column])
            )
        )
        is_cut_wrongly = (
            count == 1 < self._width
            and self._separator not in line.strip(" ")
            and any(self._is_shaped(split_cells(line, other)) for other in (*SEPARATORS, SPACES))
        )
        if count > self._width or may_have_shifted or is_cut_wrongly:
            raise InputError(
                f"the row has {count} cells and the header {self._width}; "
                "check its separators and decimal commas"
            )
        return not set(self._values) <= set(filled)

    def _number(self, index: int, cells: list[str], column: int) -> float:
        cell = cells[column] if column < len(cells) else ""
        if self.takes_moduli and (found := _COMPLEX.fullmatch(cell)):
            with suppress(ValueError, OverflowError):
                return abs(complex("".join(found[1].split()) + "j"))
        try:
            return self._parsed(index, cell, column)
        except InputError as error:
            if column in self._values:
                self.faults.setdefault(index, error)
                return math.inf
            if column in self._needed:
                raise
            return math.nan

    def _parsed(self, index: int, cell: str, column: int) -> float:
        where = f"{shown(cell)} under {shown(self._table.headings[column].text)}"
        parts = split_number(cell, self._decimal_comma)
        if parts is None:
            raise InputError(f"{where} is not a number; correct or remove the row")
        digits, power, unit = parts
        if re.search(r"±|\+/?-", unit):
            raise InputError(f"{where} has an uncertainty; move that to a column of its own")
        if _COMPLEX.fullmatch(cell):
            raise InputError(f"{where} is complex; give its real and imaginary parts a column each")
        if unit:
            self.units[column][unit].append(index)
        return float(f"{digits}e{power}")


def _could_be_number(cell: str) -> bool:
    return is_missing(cell) or _NUMBER.fullmatch(cell) is not None


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text)
