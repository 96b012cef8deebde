"""Limits on the size of an input, all far above real use, and on the memory that it may take."""

import numpy as np

from .errors import InputError

MOST = {
    "values in an array": 100_000_000,
    "frequencies in a scenario file": 1_000_000,
    "losses times frequencies": 200_000_000,
    "layers": 1_000,
    "corners": 500,
    "characters in a name": 1_000,
    "cells": 20_000_000,
    "cells in a wave solution": 50_000_000,
    "rays": 10_000_000_000,
    "triangles": 2_000_000,
    "bytes in a scenario file": 10_000_000,
    "bytes in a table": 500_000_000,
    "bytes in a mesh file": 300_000_000,
    "bytes of fields that are kept": 500_000_000,
}
# About the most memory that the work takes for one of each, in bytes.
_BYTES_FOR_EACH = {
    "values in an array": 48,
    "losses times frequencies": 32,
    "cells": 400,
    "triangles": 1500,
    "bytes in a table": 4,
    "bytes in a mesh file": 4,
}
_NOT_WORTH_ASKING = 10_000_000


def check_size(what: str, count: float) -> None:
    """Refuse a `count` above the limit for `what`, or one for which there is too little memory."""
    if count > MOST[what]:
        raise InputError(f"too many {what}: {count:,.0f}, where the limit is {MOST[what]:,}; use fewer")
    if (needed := count * _BYTES_FOR_EACH.get(what, 0)) > _NOT_WORTH_ASKING:
        check_memory(f"{count:,.0f} {what}", needed)


def check_memory(work: str, needed: float) -> None:
    """Ask the system for so many bytes before the `work` starts. In the core, a refusal would be an abort."""
    try:
        np.empty(int(needed), np.uint8)
    except MemoryError:
        raise MemoryError(f"{work} would take about {needed / 1e6:,.0f} MB") from None
