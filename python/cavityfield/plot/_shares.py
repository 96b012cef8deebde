"""Stacked plots: where the power goes, and who uses up each limit."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.errors import InputError
from .._cavity.field import Field
from .._output.assessment import quotient_text
from .._verdict.outcomes import check_name
from .._verdict.verdict import Assessment
from . import _mpl as mpl
from ._style import COLOURS, DOUBT, LIMIT, axes, expect, frequency_axis, legend, literal, matplotlib

MOST_CHECKS = 24
MOST_INPUTS = 12
_HATCH = "////"


def budget(field: Field, *, ax: mpl.Axes | None = None) -> mpl.Axes:
    """Each loss's share of the power against frequency. What leaves the cavity is hatched."""
    expect("field", field, Field)
    if np.shape(field.power_density) != np.shape(field.frequency):
        raise InputError("a plot needs one value for each frequency; compute it for a single power")
    ax = axes(ax)
    gigahertz, order = frequency_axis(ax, field.frequency)
    parts = {name: np.reshape(shares, (2, -1))[:, order] for name, shares in _percentages(field).items()}
    if gigahertz[0] == gigahertz[-1]:
        ax.set_xticks(gigahertz[:1])
        gigahertz, parts = gigahertz[0] * np.array([0.99, 1.01]), {n: p[:, [0, 0]] for n, p in parts.items()}
    handles, floor = [], np.zeros(len(gigahertz))
    patch = matplotlib("patches").Patch
    for (name, shares), colour in zip(_largest(parts).items(), COLOURS, strict=False):
        for share, hatch in zip(shares, (None, _HATCH), strict=True):
            ax.fill_between(gigahertz, floor, floor + share, fc=colour, ec="#ffffff99", hatch=hatch, lw=0)
            floor = floor + share
        handles.append(patch(color=colour, label=literal(name)))
    key = [
        patch(fc="#56616d", label="absorbed"),
        patch(fc="#56616d", ec="white", lw=0, hatch=_HATCH, label="let out"),
    ]
    ax.set(ylabel="Share of the power (%)", ylim=(0, 100), xlim=(gigahertz[0], gigahertz[-1]))
    ax.legend(
        handles=[*handles[::-1], *key],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        fontsize="small",
        frameon=False,
    )
    return ax


def _percentages(field: Field) -> dict[str, Any]:
    """What each loss absorbs and lets out, of all that the cavity loses."""
    budget = field.budget
    taken = sum(budget.values())
    # A cavity that no power reaches has no shares.
    scale = 100 / np.where(taken > 0, taken, np.inf)
    return {name: [scale * budget.absorbed[name], scale * budget.transmitted[name]] for name in budget}


def quotients(assessment: Assessment, *, ax: mpl.Axes | None = None) -> mpl.Axes:
    """A bar for each limit, stacked by source, with a line to its cautious figure.

    Of very many limits, the nearest are shown.
    """
    expect("assessment", assessment, Assessment)
    ax = axes(ax)
    checks = sorted(assessment.checks, key=lambda check: (check.passed, -check.quotient_high))[:MOST_CHECKS]
    parts = {name: np.array([check.by_source[name] for check in checks]) for name in assessment.sources}
    rows, left = np.arange(len(checks)), np.zeros(len(checks))
    for (name, widths), colour in zip(_largest(parts).items(), COLOURS, strict=False):
        ax.barh(rows, widths, 0.62, left, color=colour, label=literal(name))
        left = left + widths
    # A cautious figure far beyond the others would squeeze every bar, so its line runs off the edge.
    right = 1.25 * max(
        1.0, left.max(), min(max(check.quotient_high for check in checks), 4 * max(left.max(), 1))
    )
    ends = np.minimum([check.quotient_high for check in checks], right)
    ax.errorbar(
        left,
        rows,
        xerr=[0 * left, np.maximum(ends - left, 0)],
        fmt="none",
        ecolor="#1c2530",
        elinewidth=1,
        capsize=3,
        label="cautious figure",
    )
    for row, (check, end) in enumerate(zip(checks, ends, strict=True)):
        is_cut = end > right / 1.25
        ax.annotate(
            f"{quotient_text(check.quotient)} to {quotient_text(check.quotient_high)}",
            (right if is_cut else end, row),
            (-8 if is_cut else 6, 0),
            textcoords="offset points",
            ha="right" if is_cut else "left",
            va="center",
            fontsize="small",
            color=LIMIT if not check.passed else DOUBT if check.quotient_high > 1 else "black",
            bbox={"fc": "white", "ec": "none", "pad": 0.5},
        )
    ax.axvline(1, color=LIMIT, linestyle="--", linewidth=1.2, label="limit")
    ax.set_yticks(rows, [literal(check_name(check)) for check in checks])
    ax.set(xlabel="Exposure quotient", xlim=(0, right), ylim=(len(checks) - 0.4, -0.6))
    ax.grid(False, axis="y")
    legend(ax, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def sensitivity(assessment: Assessment, *, ax: mpl.Axes | None = None) -> mpl.Axes:
    """Each toleranced input's share of the spread of the highest quotient, the largest first."""
    expect("assessment", assessment, Assessment)
    if not assessment.sensitivity:
        raise InputError('no input has a tolerance; give one, as in area = "3.2 m2 ± 30 %"')
    ax = axes(ax)
    names, shares = zip(*list(assessment.sensitivity.items())[:MOST_INPUTS], strict=True)
    bars = ax.barh(range(len(names)), 100 * np.array(shares), 0.62, color="#56616d")
    ax.bar_label(bars, [f"{share:.0%}".replace("%", " %") for share in shares], padding=4, fontsize="small")
    ax.set_yticks(range(len(names)), [literal(name) for name in names])
    ax.set(xlabel="Share of the spread (%)", xlim=(0, 110), ylim=(len(names) - 0.4, -0.6))
    ax.grid(False, axis="y")
    return ax


def _largest(parts: dict[str, Any]) -> dict[str, Any]:
    """The parts that are not zero, with the smallest lumped so that each has a colour."""
    parts = {name: values for name, values in parts.items() if values.any()}
    if len(parts) <= len(COLOURS):
        return parts
    kept = set(sorted(parts, key=lambda name: -parts[name].max())[: len(COLOURS) - 1])
    rest = sum(values for name, values in parts.items() if name not in kept)
    return {name: values for name, values in parts.items() if name in kept} | {
        f"{len(parts) - len(kept)} others": rest
    }
