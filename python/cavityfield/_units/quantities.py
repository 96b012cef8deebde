"""Each argument's unit and range, and the conversion of whatever users pass into SI."""

import math
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, Note, shown, warn, within
from .._base.model import WrittenFloat, WrittenInt, written
from .._base.sizes import check_size
from . import dimensions as units
from .numbers import split_number

Range: TypeAlias = tuple[float, float]


class _HasUnit(Protocol):
    def to(self, unit: Any, /) -> Any: ...


Quantity: TypeAlias = float | str | Sequence[Any] | np.ndarray[Any, Any] | np.number[Any] | _HasUnit


class _NoUnitError(InputError):
    pass


class Kind:
    """A kind of argument. `allowed` binds every caller, and `plausible` binds what people type.

    A bare number outside `usual` is probably in another unit, and gets a warning. What `is_exact`
    takes no tolerance.
    """

    def __init__(
        self,
        dimension: units.Dimension,
        example: str,
        allowed: Range,
        plausible: Range | None = None,
        *,
        usual: Range | None = None,
        is_exact: bool = False,
    ) -> None:
        self.dimension = dimension
        self.example = example
        self.allowed = allowed
        self.plausible = plausible or allowed
        self.usual = usual or allowed
        self.is_exact = is_exact

    def scalar(self, name: str, value: object) -> float:
        """One value in SI, which remembers its tolerance."""
        if (type(value) is float or type(value) is int) and self.usual[0] <= value <= self.usual[1]:
            return float(value)
        if isinstance(value, str) and not self.is_exact and (sides := _sides_of_sign(value)):
            value = self._with_tolerance(name, value, *sides)
        values = self.array(name, value)
        if values.ndim:
            raise InputError(f"{name} must be one value, such as {self.example}, not {shown(value)}")
        if isinstance(value, WrittenFloat):
            return value
        number = float(values)
        if self.usual[0] <= number <= self.usual[1]:
            return number
        text = f"{number!r} {self.dimension.si}"
        if isinstance(value, int | float | np.number):
            cure = f"if you mean another unit, write it, as in {self.example}"
            warn([f"{name} = {number:g} is taken as {number:g} {self.dimension.si}; {cure}"])
        return written(number, text)

    def optional(self, name: str, value: object) -> float | None:
        """One value in SI, if it is given."""
        return None if value is None else self.scalar(name, value)

    def array(self, name: str, value: object) -> Floats:
        """Any number of values in SI. The result may share memory with `value`."""
        if type(value) is float and self.allowed[0] <= value <= self.allowed[1]:
            return np.array(value)
        values = self._to_si(name, value)
        self._check(name, value, values, self.allowed)
        return values

    def typed(self, name: str, value: object) -> float:
        """One value from a file or a command line, where it needs its unit and must be plausible."""
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise InputError(f"{name} must be one value, such as {self.example}, not {shown(value)}")
        if not isinstance(value, str) and not self.dimension.is_bare:
            raise self._missing_unit(name, value)
        return self.plausible_scalar(name, value)

    def plausible_scalar(self, name: str, value: object) -> float:
        """One value in SI, which must be plausible too."""
        if not isinstance(value, str):
            # An implausible number gets its error without a warning first.
            self._check(name, value, self.array(name, value), self.plausible)
        number = self.scalar(name, value)
        self._check(name, value, np.array(number), self.plausible)
        return number

    def outside(self, values: Floats, limits: Range) -> int | None:
        """The flat index of the first value that is not within `limits`."""
        low, high = limits
        if values.size == 1:
            return None if low <= values.item() <= high else 0
        # These find a NaN as min and max do, in a quarter of the time on a short array.
        if not values.size or low <= values.item(values.argmin()) <= values.item(values.argmax()) <= high:
            return None
        return int(np.argmin((values >= low) & (values <= high)))

    def _check(self, name: str, given: object, values: Floats, limits: Range) -> None:
        index = self.outside(values, limits)
        if index is None:
            return
        bad, unit = float(values.flat[index]), f" {self.dimension.si}".rstrip()
        what = shown(given) if isinstance(given, str) else f"{bad:g}{unit}"
        where = f"[{index}]" if values.ndim == 1 else ""
        problem = self.problem(bad, limits)
        raise InputError(f"{name}{where} = {what} {problem}; give a value such as {self.example}")

    def problem(self, bad: float, limits: Range) -> str:
        """What is wrong with a value that is outside the `limits`."""
        span = f"from {limits[0]:g} to {limits[1]:g} {self.dimension.si}".rstrip()
        if math.isnan(bad):
            return "is not a number"
        if bad <= 0 < limits[0]:
            return "must be positive"
        return f"must be {span}" if limits is self.allowed else f"is implausible (expected {span})"

    def _with_tolerance(self, name: str, text: str, stated: str, spread: str) -> float:
        from .tolerances import read_tolerance

        with within(f"{name} = {shown(text)}"):
            value, tolerance = read_tolerance(stated, spread, self.dimension, self._in_si)
            low, high, _ = tolerance
            if low <= 0 < high and value > 0:
                raise InputError("the tolerance reaches zero or below; narrow it, or give it in dB")
            if low != high and (low <= 0 or self.outside(np.array([low, high]), self.allowed) is not None):
                raise InputError(
                    f"the tolerance runs from {low:g} to {high:g}, but must stay within "
                    f"{self.allowed[0]:g} to {self.allowed[1]:g} and above zero; narrow it"
                )
        return written(value, text, tolerance if low < high else None)

    def _missing_unit(self, name: str, value: object) -> InputError:
        return InputError(f"{name} = {shown(value)} has no unit; write it with one, such as {self.example}")

    def _to_si(self, name: str, value: Any) -> Floats:
        if isinstance(value, str):
            return np.array(self._parse(name, value))
        if hasattr(value, "units") or hasattr(value, "unit"):
            value = self._strip_unit(name, value)
        try:
            if isinstance(value, list | tuple) and not set(map(type, value)) <= {float, int, np.float64}:
                return np.array([self._to_si(name, item) for item in value])
            array = np.asarray(value)
            check_size("values in an array", array.size)
            if array.dtype.kind in "fiu" and not (hasattr(value, "mask") and np.ma.is_masked(value)):
                return np.require(array, np.float64, "A") if array.ndim else array.astype(np.float64)
            if array.dtype.kind in "OUT" and array.ndim:
                return self._to_si(name, array.ravel().tolist()).reshape(array.shape)
            if array.dtype.kind == "O":
                return np.array(float(value))
        except InputError:
            raise
        except (TypeError, ValueError, OverflowError, RecursionError):
            pass
        raise InputError(
            f"{name} = {shown(value)} is not a real number or a full array of them; "
            f"give a value such as {self.example}"
        )

    def _parse(self, name: str, text: str) -> float:
        if _sides_of_sign(text):
            raise InputError(
                f"{name} = {shown(text)} takes no tolerance, which is for a single size or amount of a "
                "model; give the value alone, and try its ends in turn"
            )
        try:
            return self._in_si(text)
        except _NoUnitError:
            raise self._missing_unit(name, text) from None
        except InputError as error:
            raise InputError(f"{name} = {shown(text)}: {error}") from None

    def _in_si(self, text: str) -> float:
        parts = split_number(text)
        if parts is None:
            raise InputError(f"this is not a number; write it as in {self.example}")
        digits, power, unit = parts
        if not unit and not self.dimension.is_bare:
            raise _NoUnitError(f"it has no unit; write it with one, such as {self.example}")
        scale = self.dimension.scale(unit)
        if isinstance(scale, int):
            return float(f"{digits}e{power + scale}")
        return float(units.rescale(float(f"{digits}e{power}"), scale))

    def _strip_unit(self, name: str, quantity: Any) -> Any:
        """The SI magnitude of a pint or astropy quantity."""
        from .libraries import magnitude_of

        if found := magnitude_of(name, quantity, self.dimension):
            return units.rescale(self._to_si(name, found[0]), self.dimension.scale(found[1]))
        raise InputError(
            f"{name} = {shown(quantity)} has no unit of {self.dimension.name}; "
            f"give a value such as {self.example}"
        )


def _sides_of_sign(text: str) -> tuple[str, str] | None:
    """The value and the tolerance of a text that has one."""
    for sign in ("±", "+/-", "+-"):
        if sign in text:
            stated, _, spread = text.partition(sign)
            return stated, spread
    return None


def as_count(value: object) -> int:
    """How many there are of something: a whole number, which may have a tolerance."""
    if isinstance(value, WrittenInt):
        return value
    if isinstance(value, str) and _sides_of_sign(value):
        number: Any = _COUNT.scalar("count", value)
        return written(whole_number("count", float(number), 0, 10**9), value, number.tolerance)
    return whole_number("count", value, 0, 10**9)


def frequency_notes(frequency: Floats) -> list[str]:
    """The warning for frequencies that are probably not in hertz."""
    if FREQUENCY.outside(frequency, FREQUENCY.usual) is None:
        return []
    return [Note("frequency-unit", "a frequency is below 100 kHz; a bare number is taken to be in hertz")]


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """An integer from `low` to `high`."""
    if (isinstance(value, float) and value.is_integer()) or (
        isinstance(value, str) and value.isdecimal() and len(value) < 30
    ):
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not low <= value <= high:
        raise InputError(f"{name} = {shown(value)} must be a whole number from {low} to {high:,}")
    return int(value)


FREQUENCY = Kind(units.FREQUENCY, '"1.5 GHz"', (1e-3, 1e16), (1e5, 3e12), usual=(1e5, 1e16), is_exact=True)
THICKNESS = Kind(units.LENGTH, '"5 mm"', (1e-15, 1e6), (1e-10, 20.0), usual=(1e-15, 1.0))
LENGTH = Kind(units.LENGTH, '"0.8 m"', (1e-15, 1e6), (1e-6, 1e4), usual=(1e-15, 20.0))
COORDINATE = Kind(units.LENGTH, "0.8", (-1e7, 1e7), is_exact=True)
AREA = Kind(units.AREA, '"1.2 m2"', (1e-30, 1e14), (1e-12, 1e6), usual=(1e-30, 1e5))
CROSS_SECTION = Kind(units.AREA, '"0.3 m2"', (0.0, 1e30), (0.0, 1e6))
VOLUME = Kind(units.VOLUME, '"3 m3"', (1e-30, 1e21), (1e-9, 1e8))
DECAY_TIME = Kind(units.TIME, '"20 ns"', (1e-18, 1e6), (1e-12, 1.0), usual=(1e-18, 1e-3))
BURST = Kind(units.TIME, '"6 min"', (1e-15, 1e9), (1e-12, 1e7))
POWER = Kind(units.POWER, '"2 W" or "33 dBm"', (1e-60, 1e30), (1e-18, 1e8))
POWER_DENSITY = Kind(units.POWER_DENSITY, '"1 W/m2" or "20 V/m"', (1e-60, 1e30), (1e-24, 1e10))
FIELD = Kind(units.FIELD, '"20 V/m"', (1e-160, 1e160))
FIELD_OR_ZERO = Kind(units.FIELD, '"20 V/m"', (0.0, 1e160), (0.0, 1e9))
AMPLITUDE = Kind(units.FIELD, '"20 V/m"', (-math.inf, math.inf))
CONDUCTIVITY = Kind(units.CONDUCTIVITY, '"0.1 S/m"', (0.0, 1e15), (0.0, 1e10))
SHEET_RESISTANCE = Kind(units.SHEET_RESISTANCE, '"4 ohm"', (1e-12, 1e30), (1e-6, 1e18))
BODY_MASS = Kind(units.MASS, '"75 kg"', (0.3, 650.0))
BODY_HEIGHT = Kind(units.LENGTH, '"175 cm"', (0.2, 2.8))
ANGLE = Kind(units.ANGLE, "60", (0.0, 90.0))
RELATIVE_CONSTANT = Kind(units.NUMBER, "6.5", (1e-6, 1e12))
LOSS_FACTOR = Kind(units.NUMBER, "0.02", (0.0, 1e18))
QUALITY = Kind(units.RATIO, "500", (1e-6, 1e18), (0.1, 1e12))
FRACTION = Kind(units.FRACTION, '0.25 or "25 %"', (0.0, 1.0))
DUTY = Kind(units.FRACTION, '0.25 or "25 %"', (1e-15, 1.0))
CONFIDENCE = Kind(units.FRACTION, '0.95 or "95 %"', (0.5, 1 - 1e-6), is_exact=True)
COUPLING = Kind(units.COUPLING, '0.01 or "-20 dB"', (1e-30, 1.0))
GAIN = Kind(units.GAIN, '1.64 or "2.15 dBi"', (1e-6, 1e9))
_COUNT = Kind(units.NUMBER, "60", (0.0, 1e9))
