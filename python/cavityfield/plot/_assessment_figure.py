"""The whole figure of an assessment."""

from __future__ import annotations

from .._output.assessment import headline
from .._verdict.verdict import Assessment
from . import _mpl as mpl
from ._shares import MOST_CHECKS, MOST_INPUTS, quotients, sensitivity
from ._style import COLOURS


def draw_assessment(drawn: mpl.Figure, assessment: Assessment) -> str:
    """Fill the figure, and return its title."""
    rows = min(len(assessment.checks), MOST_CHECKS)
    legend_rows = 1 + min(len(assessment.sources), len(COLOURS)) // 3
    inputs = min(len(assessment.sensitivity), MOST_INPUTS)
    heights = [0.9 + 0.2 * legend_rows + 0.22 * rows]
    if inputs:
        heights.append(0.6 + 0.22 * inputs)
    drawn.set_size_inches(9, sum(heights))
    upper, *lower = drawn.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    quotients(assessment, ax=upper)
    for ax in lower:
        sensitivity(assessment, ax=ax)
    return f"{assessment.title}\n{headline(assessment)} ({assessment.standard}, {assessment.population})"
