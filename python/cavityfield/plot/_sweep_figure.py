"""The whole figure of a sweep."""

from __future__ import annotations

import numpy as np

from .._limits.standards import rules_for
from .._output.blocks import measure
from .._verdict.sweep import Sweep
from . import _curves as curves
from . import _mpl as mpl
from ._shares import budget
from ._style import COLOURS, LIMIT, literal


def draw_sweep(drawn: mpl.Figure, sweep: Sweep) -> str:
    """Fill the figure, and return its title."""
    drawn.set_size_inches(10, 6.6)
    # Two subfigures, so that the budget's legend does not narrow the upper plots.
    rows = drawn.add_gridspec(2, 1)
    upper, lower = drawn.add_subfigure(rows[0]), drawn.add_subfigure(rows[1])
    field_ax, power_ax = upper.subplots(1, 2)
    q_ax, budget_ax = lower.subplots(1, 2)
    names = sorted(sweep.fields, key=lambda name: -np.max(sweep.fields[name].power_density))[: len(COLOURS)]
    for name, colour in zip(names, COLOURS, strict=False):
        own = sweep.fields[name]
        curves.field(own, ax=field_ax, label=name, color=colour)
        if own.q is not None:
            curves.q(own, ax=q_ax, label=name if len(names) > 1 else None, color=colour)
    driven = sweep.fields[sweep.cavity]
    if not q_ax.lines:
        curves.curve(q_ax, sweep.frequency, driven.cross_section, "Total cross-section (m²)", None)
    level = {
        "color": LIMIT,
        "linestyle": "--",
        "linewidth": 1.2,
        "marker": "_" if np.size(sweep.frequency) == 1 else "",
    }
    curves.curve(
        field_ax, sweep.frequency, sweep.level.e_rms, field_ax.get_ylabel(), "reference level", **level
    )
    curves.curve(
        power_ax,
        sweep.frequency,
        sweep.max_power[sweep.cavity],
        curves.MAX_POWER_TITLE,
        None,
        color=COLOURS[0],
    )
    budget(driven, ax=budget_ax)
    rules = rules_for(sweep.level.standard, sweep.level.population)
    titles = {
        field_ax: f"Average field for {measure(sweep.power, 'W', 4)} in {sweep.cavity}",
        power_ax: f"Largest power: {rules.title} ({rules.population})",
        q_ax: "Quality factor" if driven.q is not None else "Losses",
        budget_ax: f"Where the power in {sweep.cavity} goes",
    }
    for ax, text in titles.items():
        ax.set_title(literal(text, 60), fontsize="medium", loc="left")
    return sweep.title or "Power balance"
