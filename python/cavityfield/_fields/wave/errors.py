"""The wave solution's measured errors, in dB at 95 %. docs/wave.md says how each was measured."""

import bisect

from ..allowances import Allowance, error_at
from ..estimates import Error
from .family import NEARBY
from .plan import Plan

# With the usual cells, and as much again with coarser ones: `benchmarks/wave_errors.py cells`.
CELLS_DB = 2.0
# The metal inside that is not drawn, by frequency in Hz: `benchmarks/wave_errors.py interiors`. Each is the
# 95th percentile of the mount that does worst, rounded up, and is assumed to be at least 3 dB.
INTERIOR_DB = {27e6: 3.0, 45e6: 13.0, 70e6: 7.5, 100e6: 10.5, 150e6: 5.0, 450e6: 3.0}


def errors_of(plan: Plan, is_as_drawn: bool, confidence: float) -> dict[Allowance, Error]:
    """The errors of a plan's solution. A `confidence` below that of their measurement does not lower them."""
    sizes = {Allowance.MODEL_ERROR: CELLS_DB * (2 if plan.cell > 1.01 * plan.usual_cell else 1)}
    if not is_as_drawn:
        sizes[Allowance.INTERIOR_UNKNOWN] = interior_db(plan.source.frequency)
    return {line: Error(error_at(decibels, max(confidence, 0.95))) for line, decibels in sizes.items()}


def interior_db(frequency: float) -> float:
    """The error for the metal inside. Between two frequencies that were measured, the larger one holds."""
    measured, sizes = list(INTERIOR_DB), list(INTERIOR_DB.values())
    # A figure holds as far from its frequency as a verdict's own frequencies reach.
    below = bisect.bisect_right(measured, frequency * (1 + NEARBY)) - 1
    above = bisect.bisect_left(measured, frequency * (1 - NEARBY))
    return max(sizes[max(below, 0)], sizes[min(above, len(sizes) - 1)])
