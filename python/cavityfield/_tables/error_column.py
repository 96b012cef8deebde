"""The column that gives the standard errors of a measured loss."""

import math

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from .._units import dimensions as units
from .._units.quantities import Kind
from .columns import Columns
from .header import Role, words_of
from .rows import Rows
from .wording import gives_errors

_ERROR_WORDS = {"error", "err", "uncertainty", "unc"}
_FILLERS = {"standard", "std", "of", "in"}


def error_column(table: Columns, column: int, role: Role) -> int | None:
    """The one column that is headed as the error of `column`, such as `q_error`, or as `error` alone."""
    names = {"".join(words_of(table.headings[column].name)), *role.aliases.split()}
    subjects = {
        index: "".join(word for word in words if word not in _ERROR_WORDS | _FILLERS)
        for index, heading in enumerate(table.headings)
        if index != column and _ERROR_WORDS & set(words := words_of(heading.name))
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
    if unread := [i for i, heading in enumerate(table.headings) if i != column and gives_errors(heading)]:
        rows.warnings.append(
            f"left out {table.listed(unread)}; for a verdict to allow for the table's error, give it as "
            f"numbers in one column headed '{role.name} error [%]'"
        )
    return None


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
    return np.abs(errors)
