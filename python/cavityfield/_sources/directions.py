"""Directions that cover the sphere evenly."""

import math

import numpy as np

from .._base.arrays import Floats


def spread_directions(count: int) -> Floats:
    """So many unit vectors, on a Fibonacci spiral."""
    steps = np.arange(count)
    heights, turns = 1 - (2 * steps + 1) / count, math.pi * (3 - math.sqrt(5)) * steps
    ring = np.sqrt(1 - heights**2)
    return np.column_stack([ring * np.cos(turns), ring * np.sin(turns), heights])
