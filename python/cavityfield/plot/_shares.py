"""Plots of shares: where the power goes, and how much of each limit is used."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from .._cavity.field import Field
from .._output.assessment_grids import EXCEEDED, IN_DOUBT, PASS, outcome_of, quotient_text, ranked_checks
from .._verdict.outcomes import check_name
from .._verdict.verdict import Assessment
from . import _mpl as mpl
from ._style import COLOURS, DOUBT, LIMIT, axes, expect, frequency_axis, legend, literal, matplotlib

MOST_CHECKS = 24
MOST_INPUTS = 12
_HATCH = "////"
_LOWEST_DB = -60.0
_OUTCOME_COLOURS = {PASS: "black", IN_DOUBT: DOUBT, EXCEEDED: LIMIT}


def budget(field: Field, *, ax: mpl.Axes | None = None) -> mpl.Axes:
    """Each loss's share of the power against frequency. What leaves the cavity is hatched.

    Examples
    --------
    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> cf.plot.budget(car.field([1e9, 2e9])).get_ylabel()
    'Share of the power (%)'
    """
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
    """A bar for each check, to its best estimate and on to its cautious figure: 10 log10(quotient) dB.

    The deciding check is at the top, and of very many the highest are shown. With several sources, a dot
    marks the quotient of each one alone.

    Examples
    --------
    >>> import cavityfield as cf
    >>> room = cf.Cavity("30 m3", [cf.Aperture("windows", "4 m2")])
    >>> assessment = cf.Scenario(room, [cf.Source("router", "5 GHz", "1 W")]).assess()
    >>> cf.plot.quotients(assessment).get_xlabel()
    'Quotient (dB from the limit)'
    """
    expect("assessment", assessment, Assessment)
    ax = axes(ax)
    checks = ranked_checks(assessment)[:MOST_CHECKS]
    rows = np.arange(len(checks))
    best = _in_decibels([check.quotient for check in checks])
    cautious = _in_decibels([check.quotient_high for check in checks])
    finite = [value for value in (*best, *cautious) if np.isfinite(value)]
    left = max(10 * np.floor(min([*finite, -10]) / 10 - 0.3), _LOWEST_DB)
    right = max([*finite, 0]) + 4
    best, cautious = np.clip(best, left, right), np.clip(cautious, left, right)
    ax.barh(rows, best - left, 0.64, left, color="#8f9aa6", label="best estimate")
    ax.barh(rows, cautious - best, 0.64, best, color="#f3d08a", label="uncertainty budget")
    if len(assessment.sources) > 1:
        parts = {name: np.array([check.by_source[name] for check in checks]) for name in assessment.sources}
        for (name, own), colour in zip(_largest(parts).items(), COLOURS, strict=False):
            ax.plot(_in_decibels(own), rows, "o", color=colour, mec="white", mew=0.7, label=literal(name))
    ax.axvline(0, color=LIMIT, linestyle="--", linewidth=1.2, label="limit")
    ax.set_yticks(rows, [literal(check_name(check)) for check in checks])
    ax.set(xlabel="Quotient (dB from the limit)", xlim=(left, right), ylim=(len(checks) - 0.4, -0.6))
    if len(checks) < len(assessment.checks):
        ax.set_ylabel(f"The highest {len(checks)} of {len(assessment.checks)} checks")
    ax.grid(False, axis="y")
    for row, check in enumerate(checks):
        ax.text(
            1.01,
            row,
            f"{quotient_text(check.quotient)} to {quotient_text(check.quotient_high)}",
            transform=ax.get_yaxis_transform(),
            va="center",
            fontsize="small",
            color=_OUTCOME_COLOURS[outcome_of(check)],
        )
    legend(ax, loc="lower right", bbox_to_anchor=(1, 1), ncols=3)
    return ax


def _in_decibels(quotients: Any) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(quotients))


def sensitivity(assessment: Assessment, *, ax: mpl.Axes | None = None) -> mpl.Axes:
    """Each toleranced input's share of the spread of the highest quotient, the largest first.

    Examples
    --------
    >>> import cavityfield as cf
    >>> room = cf.Cavity("30 m3", [cf.Aperture("windows", "4 m2 ± 20 %")])
    >>> assessment = cf.Scenario(room, [cf.Source("router", "5 GHz", "1 W")]).assess()
    >>> cf.plot.sensitivity(assessment).get_yticklabels()[0].get_text()
    'windows.area'
    """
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
