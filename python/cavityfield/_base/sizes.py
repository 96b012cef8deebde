"""Limits on the size of an input, all far above real use."""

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
}


def check_size(what: str, count: float) -> None:
    """Refuse a `count` above the limit for `what`."""
    if count > MOST[what]:
        raise InputError(f"too many {what}: {count:,.0f}, where the limit is {MOST[what]:,}; use fewer")
