"""Values that depend on frequency: tables, and the user's own functions."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import field
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from .._base.arrays import Floats, Values, common_shape, flat, unboxed
from .._base.errors import InputError, Note, shown, unknown, warn, within
from .._base.file_path import FilePath
from .._base.model import Model, kept, public_model, stated, written
from .._units.dimensions import with_prefix
from .._units.quantities import CROSS_SECTION, DECAY_TIME, FREQUENCY, POWER_DENSITY, QUALITY, Kind, Quantity
from .choices import Choice, as_choices
from .reading import Reading, described, left_out

Function: TypeAlias = Callable[[Floats], Any]
Profile: TypeAlias = float | Function

# What converting a unit may add to a frequency.
ROUNDING = 1e-12
MEASURES = {"cross_section": CROSS_SECTION, "q": QUALITY, "decay_time": DECAY_TIME}
LIMITS = {"level": POWER_DENSITY, "immunity": POWER_DENSITY}
TABULATED = MEASURES | LIMITS
# A verdict shifts a whole table by up to this many standard errors, either way.
_COVERAGE = 2.0


@public_model
class Table(Model):
    """Values against frequency, joined by straight lines and never extrapolated.

    Parameters
    ----------
    frequency : Hz
        Distinct, in any order.
    values : SI numbers
        One for each frequency.
    name : str
        What error messages call the table.
    quantity : str, optional
        The argument that the values are meant for, such as "q". Any other refuses the table.
    reading : dict, optional
        What was read from a file: the column, its unit, and the rows that were used and skipped.
    errors : SI numbers, optional
        The standard error of each value. A verdict takes twice that as a tolerance of the whole table.

    Examples
    --------
    >>> import cavityfield as cf
    >>> q = cf.Table(["1 GHz", "3 GHz"], [200, 400], quantity="q", errors=[20, 40])
    >>> q("2 GHz")
    300.0
    """

    frequency: tuple[float, ...]
    values: tuple[complex, ...]
    name: str = "the table"
    quantity: str | None = None
    reading: Reading | None = field(default=None, repr=False, compare=False)
    errors: tuple[float, ...] | None = None
    # The input that a verdict draws. Its logarithm is the number of errors by which all rows are shifted.
    _error: float = field(default=1.0, repr=False, compare=False)

    def __init__(
        self,
        frequency: Quantity,
        values: Any,
        name: str = "the table",
        quantity: str | None = None,
        *,
        reading: Reading | None = None,
        errors: Any = None,
        _error: float = 1.0,
    ) -> None:
        points = np.atleast_1d(FREQUENCY.array("frequency", frequency))
        numbers = np.atleast_1d(plain_numbers("values", values))
        if points.ndim != 1 or numbers.shape != points.shape or not points.size:
            raise InputError(
                f"frequency {points.shape} and values {numbers.shape} must be lists of one length"
            )
        order = np.argsort(points)
        for repeated in points[order][1:][np.diff(points[order]) == 0]:
            raise InputError(f"frequency has {with_prefix(repeated, 'Hz')} twice; give each once")
        if errors is not None:
            errors = _checked_errors(errors, numbers)
            if _error != 1:
                numbers, errors = shifted(numbers, errors, math.log(_error)), None
        self._set(frequency=tuple(points[order].tolist()), values=tuple(numbers[order].tolist()))
        self._set(name=str(name), quantity=quantity, reading=reading)
        if errors is not None and errors.any():
            tolerance = math.exp(-_COVERAGE), math.exp(_COVERAGE), 0.0
            text = f"± {_COVERAGE:g} standard errors"
            self._set(errors=tuple(errors[order].tolist()), _error=written(1.0, text, tolerance))

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in super().__getstate__().items() if name != "_error"}
        # A `Note` is pickled as plain text.
        warnings = self.reading["warnings"] if self.reading else []
        return state | {"_codes": [_code_of(text) for text in warnings]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        codes = state.pop("_codes", None)
        if reading := state.get("reading"):
            codes = codes or [_former_code(text) for text in reading["warnings"]]
            state["reading"] = reading | {"warnings": list(map(Note, codes, reading["warnings"]))}
        super().__setstate__(state)

    @classmethod
    def read(
        cls,
        path: FilePath,
        quantity: str,
        column: Choice = None,
        *,
        unit: Choice = None,
        amplitude: str | None = None,
    ) -> "Table":
        """Read a measured loss, or a limit, from a file. A column such as `q_error` gives the `errors`.

        Parameters
        ----------
        quantity : str
            "cross_section" (m²), "q", "decay_time" (s), or "level" or "immunity" (W/m²).
        column, unit : str, optional
            The heading of the values, and their unit, where the file leaves a doubt. A dict may also
            give those of the "frequency".
        amplitude : "peak" or "rms", optional
            Of a level or an immunity. The default is what the heading says, or else RMS.

        Examples
        --------
        >>> import cavityfield as cf
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "cabin.csv")
        ...     _ = path.write_text("f [GHz],Q,Q error [%]\\n1,200,10\\n3,400,10", "utf-8")
        ...     q = cf.Table.read(path, "q")
        >>> q.values, q.errors
        ((200.0, 400.0), (20.0, 40.0))
        """
        from .measures import read_measure

        if not isinstance(quantity, str) or quantity not in TABULATED:
            raise unknown("quantity", quantity, TABULATED)
        choices = as_choices([quantity, "frequency"], column, unit, amplitude)
        with within(str(path)):
            frequency, values, errors, reading = read_measure(path, TABULATED, choices)
        table = cls(frequency, values, str(path), quantity, reading=reading, errors=errors)
        warn(table_notes([table]))
        return table

    def __call__(self, frequency: Quantity) -> Values:
        """The values at `frequency` (Hz)."""
        points = FREQUENCY.array("frequency", frequency)
        low, high = self.frequency[0], self.frequency[-1]
        index = FREQUENCY.outside(points, (low * (1 - ROUNDING), high * (1 + ROUNDING)))
        if index is not None:
            dropped = left_out(self.reading) if self.reading else ""
            raise InputError(
                f"{self.name} covers {self._span()}, not {with_prefix(points.flat[index], 'Hz')}"
                f"{dropped and f', after leaving out {dropped}'}; "
                "extend the table, or keep the frequencies within it"
            )
        return unboxed(np.interp(points, *_as_arrays(self)))

    def __repr__(self) -> str:
        return f"<Table {self.name!r}: {len(self.frequency)} rows, {self._span()}>"

    def _span(self) -> str:
        return f"{with_prefix(self.frequency[0], 'Hz')} to {with_prefix(self.frequency[-1], 'Hz')}"


def _checked_errors(errors: Any, values: np.ndarray[Any, Any]) -> Floats:
    numbers = np.atleast_1d(plain_numbers("errors", errors))
    if numbers.shape != values.shape or np.iscomplexobj(numbers + values) or min(*numbers, *values) < 0:
        raise InputError("errors must have one number for each value, and both must be real and not negative")
    return numbers.astype(np.float64)


def shifted(values: Floats, errors: Floats, count: float) -> Floats:
    """The values `count` errors higher. Downwards the same ratio holds, so that none reaches zero."""
    higher = values + abs(count) * errors
    return higher if count > 0 else values * values / np.maximum(higher, 1e-300)


@kept
def _as_arrays(table: Table) -> tuple[Floats, Floats]:
    return np.array(table.frequency), np.array(table.values)


def table_notes(profiles: Iterable[object], subject: str = "") -> list[str]:
    """What was left out or interpreted in reading those of the `profiles` that are tables."""
    tables = {table.name: table.reading for table in profiles if isinstance(table, Table) and table.reading}
    return [
        Note(_code_of(text), f"{name}: {text}", subject)
        for name, reading in tables.items()
        for text in reading["warnings"]
    ]


def _code_of(warning: str) -> str:
    return warning.code if isinstance(warning, Note) else "table-read"


def _former_code(warning: str) -> str:
    """The code of a warning in a pickle of version 0.2 or earlier, which holds only the text."""
    if "set column to confirm that" in warning:
        return "table-unconfirmed"
    return "table-gap" if "without a value" in warning else "table-read"


def readings_in(value: object) -> list[dict[str, Any]]:
    """What was read from each `file` that a model, or a list of them, has a table from."""
    if isinstance(value, Table):
        return [{"file": value.name, **value.reading}] if value.reading else []
    parts = stated(value).values() if isinstance(value, Model) else value if isinstance(value, tuple) else ()
    found = [reading for part in parts if isinstance(part, Model | tuple) for reading in readings_in(part)]
    return list({(reading["file"], reading["column"]): reading for reading in found}.values())


def table_origin(table: Table) -> str:
    """A table's name, with what was read if it came from a file."""
    origin = f"{table.name} ({described(table.reading)})" if table.reading else table.name
    return f"{origin}, ± {_COVERAGE:g} standard errors" if table.errors else origin


def plain_numbers(name: str, values: Any) -> np.ndarray[Any, Any]:
    """`values` as an array of finite real or complex numbers."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        array = np.array(None)
    has_unit = hasattr(values, "unit") or hasattr(values, "units")
    if has_unit or array.dtype.kind not in "fiuc" or not np.isfinite(array).all():
        raise InputError(f"{name} = {shown(values)} must be finite numbers in SI, without a unit")
    return array


def as_function(name: str, function: Function) -> Function:
    """`function`, fit to be part of a hashable model."""
    if isinstance(function, Table) and function.quantity not in (None, name):
        raise InputError(f"{name} cannot be {function.name}, which gives {function.quantity}")
    return function if isinstance(function, Hashable) else partial(function)


def as_profile(name: str, value: Quantity | Function, kind: Kind) -> Profile:
    """One value in SI, or a function of frequency."""
    return as_function(name, value) if callable(value) else kind.scalar(name, value)


def as_measure(name: str, value: Quantity | Function | None) -> Profile | None:
    """One of the `TABULATED` quantities, if it is given."""
    return None if value is None else as_profile(name, value, TABULATED[name])


def call_at(name: str, function: Function, frequency: Floats, convert: Callable[[str, Any], Any]) -> Any:
    """A function's values at flat frequencies, checked by `convert` and one for each."""
    # A function that works in place must not change the frequencies of the rest of the model.
    values = convert(name, function(frequency.copy()))
    if common_shape({name: values.shape, "frequency": frequency.shape}) != frequency.shape:
        raise InputError(f"{name} gave shape {values.shape}; it must give one value for each frequency")
    return flat(values, frequency.shape)


def evaluate(name: str, profile: Profile, frequency: Floats, kind: Kind) -> Floats:
    """A profile at flat frequencies."""
    if callable(profile):
        values: Floats = call_at(name, profile, frequency, kind.array)
        return values
    return np.full(frequency.shape, profile)
