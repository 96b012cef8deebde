"""Between the shapes that users hold and the flat arrays that the core takes."""

import math
from typing import Any, TypeAlias

import numpy as np

from .errors import InputError
from .sizes import check_size

Floats: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]
Complexes: TypeAlias = np.ndarray[Any, np.dtype[np.complex128]]
Integers: TypeAlias = np.ndarray[Any, np.dtype[np.intp]]
Flags: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]
Shape: TypeAlias = tuple[int, ...]
# A float for scalar input, else an array. A union would make every caller narrow it.
Values: TypeAlias = Any


def common_shape(shapes: dict[str, Shape]) -> Shape:
    """The shape that the named arguments broadcast to."""
    distinct = set(shapes.values()) - {()}
    if len(distinct) <= 1:
        return distinct.pop() if distinct else ()
    try:
        shape = np.broadcast_shapes(*distinct)
    except ValueError:
        named = " and ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(
            f"the shapes of {named} do not broadcast; make them equal, or add an axis with [:, None]"
        ) from None
    check_size("values in an array", math.prod(shape))
    return shape


def flat(values: Any, shape: Shape) -> Floats:
    """`values` broadcast to `shape`, as a contiguous 1-D array."""
    array: Floats = np.asarray(values)
    return (array if array.shape == shape else np.broadcast_to(array, shape)).ravel()


def ranges(starts: Integers, counts: Integers) -> Integers:
    """The runs of `counts` integers from each of `starts`, end to end."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def whole_numbers(low: Floats, high: Floats) -> tuple[Integers, Integers]:
    """The whole numbers from each `low` up to but not including its `high`, and the row of each."""
    first = np.ceil(low).astype(np.intp)
    counts = np.ceil(high).astype(np.intp) - first
    return ranges(first, counts), np.repeat(np.arange(len(low)), counts)


def shaped(values: np.ndarray[Any, Any], shape: Shape) -> Values:
    """A flat array in `shape`, or its one value if that is a scalar's."""
    return values.reshape(shape) if shape else values.item()


def unboxed(values: Any) -> Values:
    """A Python scalar in place of a NumPy one."""
    return values.item() if getattr(values, "ndim", None) == 0 else values


def plain(values: Any) -> Any:
    """A number, or a flat list of them, for strict JSON: what is not finite becomes None."""
    if values is None:
        return None
    array = np.asarray(values)
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        array = np.where(np.isfinite(array), array.astype(object), np.array(None))
    return array.ravel().tolist() if array.ndim else array.item()


def rows_of(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """Columns that are lists of one length, or single values, as rows."""
    length = max((len(column) for column in columns.values() if isinstance(column, list)), default=1)
    full = [column if isinstance(column, list) else [column] * length for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*full, strict=True)]
