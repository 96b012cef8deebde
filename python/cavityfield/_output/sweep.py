"""A sweep, for a reader and as rows."""

import math

import numpy as np

from .._base.arrays import Floats
from .._cavity.field import Field
from .._limits.standards import rules_for
from .._verdict.sweep import Sweep
from .blocks import Block, Grid, figure, measure, percent, reading_lines, warning_lines

_MOST_BUDGET_COLUMNS = 5


def sweep_summary(sweep: Sweep) -> list[Block]:
    """A table of each cavity's field, and one of its loss budget."""
    rules = rules_for(sweep.level.standard, sweep.level.population)
    setting = (
        f"{measure(sweep.power, 'W', 4)} radiated in {sweep.cavity}. Max power is what takes the average "
        f"field, without people, to the level of {rules.title} ({rules.population})"
    )
    at_limit = np.nan_to_num(sweep.empty_e_rms[sweep.cavity], posinf=0.0) * np.sqrt(
        sweep.max_power[sweep.cavity] / sweep.power
    )
    setting += (
        ", or to your own where that is lower."
        if np.any((at_limit > 0) & (at_limit < 0.999 * sweep.level.e_rms))
        else "."
    )
    blocks: list[Block] = [f"{sweep.title}\n{setting}".strip()]
    labels = _frequency_labels(sweep.frequency)
    for name, field in sweep.fields.items():
        is_occupied = not np.allclose(field.e_rms, sweep.empty_e_rms[name], 1e-9, 0.0)
        columns = {
            "E (V/m)": field.e_rms,
            "E, empty (V/m)": sweep.empty_e_rms[name] if is_occupied else None,
            "H (mA/m)": 1e3 * field.h_rms,
            "S (W/m2)": field.power_density,
            "Q": field.q,
            "Decay (ns)": None if field.volume is None else 1e9 * field.decay_time,
            "Level (V/m)": sweep.level.e_rms,
            "Max power (W)": sweep.max_power[name],
            "Shielding (dB)": np.round(sweep.shielding_db[name], 3),
        }
        shown = {heading: values.tolist() for heading, values in columns.items() if values is not None}
        rows = [[label, *map(figure, values)] for label, *values in zip(labels, *shown.values(), strict=True)]
        caption = f"Field in {name}{_sizes(field.volume, sweep.bare_area[name])}"
        caption += ". The people are in, except for the empty field and the max power" * is_occupied
        blocks += [Grid(caption, ["Frequency", *shown], rows, labels=0), _budget_grid(field)]
    return [*blocks, reading_lines(sweep.readings), "\n".join(warning_lines(sweep.warnings))]


def _sizes(volume: float | None, bare_area: float | None) -> str:
    bare = "" if bare_area is None else f", with {figure(bare_area)} m2 of bare metal"
    return "" if volume is None else f" ({figure(volume)} m3{bare})"


def _frequency_labels(frequency: Floats) -> list[str]:
    """With enough digits to tell the closest two apart."""
    distinct = np.unique(frequency)
    closest = np.min(np.diff(distinct) / distinct[1:], initial=1.0)
    digits = max(5, 2 - math.floor(math.log10(closest)))
    return [measure(hertz, "Hz", digits) for hertz in frequency.tolist()]


def _budget_grid(field: Field) -> Grid:
    count = len(field.frequency)
    picks = np.unique(np.linspace(0, count - 1, min(count, _MOST_BUDGET_COLUMNS)).round().astype(int))
    budget = field.budget
    rows = [
        [
            name,
            fate,
            *(percent(watts[i] / budget[name][i] * share[i] if budget[name][i] else 0.0) for i in picks),
        ]
        for name, share in budget.share.items()
        for fate, watts in (("absorbs", budget.absorbed[name]), ("lets out", budget.transmitted[name]))
        if np.any(watts)
    ]
    headings = ["Loss", "", *(measure(field.frequency[i], "Hz", 4) for i in picks)]
    return Grid(f"Where the power in {field.cavity} goes", headings, rows, labels=2)
