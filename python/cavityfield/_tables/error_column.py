"""The column that gives the standard errors of a measured loss."""

import math
import re

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, Note
from .._units import dimensions as units
from .._units.numbers import starts_with_number
from .._units.quantities import Kind
from .columns import Columns
from .header import COVERAGE_FACTOR, Heading, Role, words_of
from .rows import Rows
from .wording import gives_conditions, gives_errors, gives_labels, unknown_words

_ERROR_WORDS = {"error", "err", "uncertainty", "unc"}
_FILLERS = {"standard", "std", "of", "in", "expanded"}
# An expanded uncertainty for 95 % is two standard errors.
_AT_95 = re.compile(r"(?<![a-z])u[ _]?95(?!\d|\s*%)", re.IGNORECASE)


def error_column(table: Columns, column: int, role: Role) -> int | None:
    """The one column that is headed as the error of `column`, such as `q_error`, or as `error` alone."""
    names = {"".join(words_of(table.headings[column].name)), *role.aliases.split()}
    subjects = {
        index: "".join(word for word in words if word not in _ERROR_WORDS | _FILLERS)
        for index, heading in enumerate(table.headings)
        if index != column and _ERROR_WORDS & set(words := _without_coverage(heading))
    }
    found = [index for index, subject in subjects.items() if subject and subject in names]
    # Beside both a Q and a decay time, a bare `error` could belong to either.
    if not found and sum(bool(heading.role) for heading in table.headings) <= 2:
        found = [index for index, subject in subjects.items() if not subject]
    return found[0] if len(found) == 1 else None


def read_errors(
    table: Columns, rows: Rows, column: int, errors_in: int | None, role: Role, values: Floats
) -> Floats | None:
    """The errors of the `values` of `column` in SI, if the column `errors_in` has any. Else it warns."""
    errors = None if errors_in is None else _in_si(table, rows, column, errors_in, role.kind, values)
    if errors is not None and np.isfinite(errors).any():
        # A row without an error gets the largest share that any other has.
        is_known = np.isfinite(errors)
        share = np.max(errors / np.maximum(values, 1e-300), where=is_known & (values > 0), initial=0.0)
        return np.where(is_known, errors, share * values)
    if unread := [
        index
        for index in range(len(table.headings))
        if index != column and _may_be_errors(table, index, role)
    ]:
        text = (
            f"left out {table.listed(unread)}, which may be the table's error; if it is, give it as numbers "
            f"in one column headed '{role.name} error [%]', and else take it out"
        )
        rows.warnings.append(Note("table-unconfirmed", text))
    return None


def _may_be_errors(table: Columns, index: int, role: Role) -> bool:
    """Whether a column is headed as errors, or holds numbers that nothing shows to be something else."""
    heading = table.headings[index]
    if gives_errors(heading):
        return True
    if heading.role or gives_labels(heading) or gives_conditions(heading):
        return False
    if heading.unit and not (role.kind.dimension.has(heading.unit) or units.COUPLING.has(heading.unit)):
        return False
    is_numbers = any(starts_with_number(cell) for _, cell in table.cells(index, 1000))
    return is_numbers and bool(
        unknown_words(heading, role.aliases) or re.search(r"\d\d|[^\w\s()\[\]]", heading.name)
    )


def _without_coverage(heading: Heading) -> list[str]:
    return words_of(_AT_95.sub("uncertainty", COVERAGE_FACTOR.sub("", heading.name)))


def _coverage_factor(heading: Heading) -> float:
    if stated := COVERAGE_FACTOR.search(heading.text):
        return float(stated[1].replace(",", "."))
    return 2.0 if _AT_95.search(heading.text) or "expanded" in words_of(heading.name) else 1.0


def _in_si(
    table: Columns, rows: Rows, column: int, errors_in: int, kind: Kind, values: Floats
) -> Floats | None:
    """An error is in %, in dB, or in a unit of its value's kind. Without a unit, it has its value's."""
    unit = table.headings[errors_in].unit or rows.unit_of(column)
    in_decibels = unit.casefold().startswith("db")
    dimension = units.COUPLING if in_decibels or unit == "%" else kind.dimension
    try:
        errors = rows.values(
            errors_in, Kind(dimension, "", (0.0, math.inf)), "", "dB" if in_decibels else unit
        )
    except InputError:
        return None
    if dimension is units.COUPLING:
        errors = values * (errors - 1 if in_decibels else errors)
    return np.abs(errors) / _coverage_factor(table.headings[errors_in])
