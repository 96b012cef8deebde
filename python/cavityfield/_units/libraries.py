"""Quantities of other libraries, such as pint and astropy."""

import math
from typing import Any

import numpy as np

from .._base.errors import InputError, shown
from . import dimensions as units

_FIELD_UNITS = ("V/m", "A/m")


def magnitude_of(name: str, quantity: Any, dimension: units.Dimension) -> tuple[Any, str] | None:
    """The numbers of a quantity and their unit, if it has a unit of this dimension."""
    targets = [] if dimension is not units.ANGLE and _is_angular(quantity) else [dimension.si]
    targets += {units.POWER_DENSITY: ["V/m"], units.FIELD: ["A/m"]}.get(dimension, [])
    for target in targets:
        if (numbers := _converted(quantity, target.replace("2", "**2").replace("3", "**3"))) is not None:
            if target in _FIELD_UNITS:
                _check_decibels(name, quantity, target, numbers)
            return numbers, target
        # A level of the field's square, as pycraf writes it, is 10 log of that square and so is clear.
        if target in _FIELD_UNITS and (squares := _converted(quantity, f"{target[0]}**2/m**2")) is not None:
            return np.sign(squares) * np.sqrt(np.abs(squares)), target
    return None


def _is_angular(quantity: Any) -> bool:
    """pint takes the radian for 1, and would turn rad/s into Hz without the 2 pi."""
    try:
        return "rad" in str(quantity.to_root_units().units)
    except (AttributeError, TypeError):
        return False


def _converted(quantity: Any, unit: str) -> Any:
    try:
        converted = quantity.to(unit)
    except Exception:  # Each library has errors of its own.
        return None
    return converted.magnitude if hasattr(converted, "magnitude") else converted.value


def _check_decibels(name: str, quantity: Any, target: str, numbers: Any) -> None:
    """Refuse a logarithmic unit that the library reads as 10 log of a field, where engineers mean 20 log."""
    levels = np.array([0.0, 1.0])
    # pint does not multiply a number by a logarithmic unit.
    if hasattr(quantity, "to_root_units"):
        probe = type(quantity)(levels, quantity.units)
    else:
        probe = levels * (quantity.unit if hasattr(quantity, "unit") else quantity.units)
    reference, one_up = _converted(probe, target)
    if not reference:
        return
    # Beside 20 log, only the plain logarithm of the field is clear.
    per_decade = 1 / math.log10(one_up / reference)
    if not any(math.isclose(per_decade, clear) for clear in (20, 1)):
        first = float(np.ravel(numbers)[0]) if np.size(numbers) else reference
        level = per_decade * math.log10(max(first / reference, 1e-300)) + 20 * math.log10(reference / 1e-6)
        raise InputError(
            f"{name} = {shown(quantity)} is ambiguous, since its library does not take a field's level "
            f'as 20 log; write it as text, such as "{round(level, 6):g} dBu{target}"'
        )
