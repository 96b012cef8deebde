"""Which unit a column is in, where its heading, its cells and the user may each state one."""

import math
import re

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, shown
from .._units import dimensions as units
from .._units.quantities import Kind
from .header import FIELD_DIMENSIONS, NO_UNIT, Heading
from .wording import NO_FIELD_IN_A_SHARE, gives_share, is_transformed, scale_in

_FACTOR = re.compile(r"[x×*]?\s*(\d+\.?\d*(?:[eE][-+]?\d{1,2})?)(?:\s+(.*))?")
_KNOWN = (
    units.FIELD,
    units.POWER_DENSITY,
    units.POWER,
    units.FREQUENCY,
    units.AREA,
    units.TIME,
    units.FRACTION,
)


def chosen_unit(heading: Heading, in_cell: str, given: str, kind: Kind, default: str = "") -> str:
    """The unit of a cell. The one that is `given` settles a unit that is missing or not understood."""
    stated, dimension = in_cell or heading.unit, kind.dimension
    is_share = gives_share(f"{heading.text} {stated}") and not dimension.has(stated)
    if is_share and dimension in FIELD_DIMENSIONS:
        raise InputError(f"it {NO_FIELD_IN_A_SHARE}")
    if is_transformed(heading):
        raise InputError("it is no multiple of the quantity, so no unit converts it; add a column that is")
    if not given:
        if sign := scale_in(heading):
            example = f"1000 {dimension.si}".strip()
            raise InputError(
                f"{shown(sign)} may scale its values; set unit to what 1 stands for, as in {example!r}"
            )
        if stated:
            _check_unit(stated, kind)
        elif not default and not dimension.is_bare:
            raise InputError(f"it has no unit; add one, as in '{heading.text} [{dimension.si}]', or set unit")
        return stated or default
    probe = np.array([1.0, 2.0])
    meant = in_si(probe, given, kind)
    if stated and dimension.has(stated):
        agrees = np.allclose(meant, in_si(probe, stated, kind), 1e-12, 0) or bool(scale_in(heading))
    else:
        agrees = not _is_known(stated)
        agrees &= "db" not in stated.casefold() or "db" in given.casefold()
    if not agrees:
        raise InputError(
            f"the file has {shown(stated)}, but unit is {shown(given)}; leave out unit, or mend the file"
        )
    return given


def _check_unit(stated: str, kind: Kind) -> None:
    try:
        kind.dimension.scale(stated)
    except InputError as error:
        raise InputError(
            f"{error}{'' if _is_known(stated) else ', or set unit to what 1 stands for'}"
        ) from None


def _is_known(unit: str) -> bool:
    return bool(unit) and any(known.has(unit) for known in _KNOWN)


def in_si(numbers: Floats, unit: str, kind: Kind) -> Floats:
    """`numbers` in SI. The unit may start with a factor, as "1000" and "0.1 V/m" do."""
    factor, unit = split_factor(unit)
    with np.errstate(over="ignore"):
        values: Floats = units.rescale(
            numbers if factor == 1 else numbers * factor, kind.dimension.scale(unit)
        )
    return values


def split_factor(unit: str) -> tuple[float, str]:
    """A unit's factor, and the rest of it."""
    found = _FACTOR.fullmatch(unit.strip())
    if found and 0 < float(found[1]) < math.inf:
        return float(found[1]), found[2] or ""
    return 1.0, "" if unit in NO_UNIT else unit


def chosen_amplitude(stated: str, given: str, default: str, warnings: list[str]) -> str:
    """Whether values are "peak" or "rms", from what their heading has `stated` and the user has `given`."""
    if (stated, given) == ("rms", "peak"):
        raise InputError(
            "the heading says RMS, but amplitude is 'peak'; leave out amplitude, or mend the file"
        )
    # A meter's peak may be its highest RMS reading, which only the user knows.
    if (stated, given) == ("peak", "rms"):
        warnings.append("took the values as RMS, as amplitude says, although their heading says peak")
    return given or stated or default
