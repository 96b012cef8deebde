"""The whole figure of a measured decay."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._measurements.decay.result import Decay, band_name
from .._output.blocks import measure
from .._output.decay import decay_title
from .._tables.profiles import shifted
from ._style import COLOURS, axes, frequency_axis, legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_decay(drawn: Figure, decay: Decay) -> str:
    """Fill the figure, and return its title."""
    drawn.set_size_inches(11, 4.6)
    if not decay.ends:
        ax = axes(drawn.subplots())
        _profiles(ax, decay)
        ax.set_title(f"No figure: {decay.reasons[0]}", fontsize="small", wrap=True)
        return decay_title(decay)
    panels = drawn.subplot_mosaic("pt;pq", width_ratios=(3, 2))
    _profiles(axes(panels["p"]), decay)
    _by_band(axes(panels["t"]), decay, "decay_time_s", "decay_time_error_s", 1e9).set_ylabel(
        "Decay time (ns)"
    )
    _by_band(axes(panels["q"]), decay, "q", "q_error", 1).set_ylabel("Q")
    return decay_title(decay)


def _profiles(ax: Axes, decay: Decay) -> None:
    """Those of the first, the middle and the last band with a figure, and of one band without."""
    known = np.isfinite(decay.decay_time)
    chosen = {*_spread(np.flatnonzero(known).tolist()), *np.flatnonzero(~known)[:1].tolist()}
    for colour, band in zip(COLOURS, sorted(chosen), strict=False):
        delay, power, fit = decay.profiles[band]
        answer = measure(decay.decay_time[band], "s") if known[band] else "no figure"
        label = f"{band_name(decay.low[band], decay.high[band])}: {answer}"
        ax.plot(1e9 * delay, 10 * np.log10(power + 1e-12), color=colour, linewidth=0.9, label=label)
        ax.plot(1e9 * delay, 10 * np.log10(fit), color="black", linewidth=1.1, linestyle="--", zorder=3)
    if any(np.isfinite(decay.profiles[band][2]).any() for band in chosen):
        ax.lines[-1].set_label("Fit, with the noise floor")
    ax.set(xlabel="Delay (ns)", ylabel="Mean power (dB against the peak)")
    legend(ax, loc="upper right" if known.all() else "best")


def _spread(bands: list[int]) -> list[int]:
    return [bands[0], bands[len(bands) // 2], bands[-1]] if bands else []


def _by_band(ax: Axes, decay: Decay, key: str, error_key: str, scale: float) -> Axes:
    """The table's rows, with two standard errors to either side."""
    rows = [(row["frequency_hz"], row[key], row[error_key]) for row in decay.to_records()]
    frequency, values, errors = np.array(rows, float).T
    gigahertz, _ = frequency_axis(ax, frequency)
    ax.plot(gigahertz, scale * values, ".-", color=COLOURS[0])
    low, high = (scale * shifted(values, errors, count) for count in (-2, 2))
    ax.fill_between(gigahertz, low, high, color=COLOURS[0], alpha=0.2, linewidth=0, label="2 standard errors")
    ax.set_ylim(0, 1.1 * np.nanmax(high))
    legend(ax, loc="lower right")
    return ax
