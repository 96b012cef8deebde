"""The whole figure of a comparison."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._measurements.samples.comparison import Comparison
from .._measurements.samples.field_columns import SAMPLE_KINDS
from .._output.blocks import emission, measure
from . import _curves as curves
from ._style import COLOURS, axes, legend, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ZONES = 40


def draw_comparison(drawn: Figure, comparison: Comparison) -> str:
    """Fill the figure, and return its title."""
    heights = [3.6]
    if comparison.zones:
        heights.append(1.0 + 0.2 * min(len(comparison.zones), _MOST_ZONES))
    drawn.set_size_inches(11, sum(heights))
    upper, *lower = drawn.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    for ax, function in zip(upper.subplots(1, 3), ("pdf", "cdf", "sf"), strict=True):
        curves.distribution(
            comparison.distribution,
            comparison.samples,
            function=function,
            quantity=comparison.quantity,
            ax=ax,
            color=COLOURS[0],
        )
    unit = SAMPLE_KINDS[comparison.quantity].dimension.si
    for part in lower:
        _draw_zones(axes(part.subplots()), comparison, unit)
    field = comparison.field
    return (
        f"{len(comparison.samples):,} samples for {emission(field.power, field.frequency)}: RMS "
        f"{measure(comparison.rms, unit)}, against the estimate's "
        f"{measure(comparison.distribution.rms, unit)}"
    )


def _draw_zones(ax: Axes, comparison: Comparison, unit: str) -> None:
    zones = dict(list(comparison.zones.items())[:_MOST_ZONES])
    rows = range(len(zones))
    sampled, mapped = [zone["rms"] for zone in zones.values()], [zone["map_rms"] for zone in zones.values()]
    ax.hlines(rows, sampled, mapped, color=COLOURS[7], linewidth=1)
    ax.plot(sampled, rows, "o", color=COLOURS[1], label="samples")
    ax.plot(mapped, rows, "D", color=COLOURS[2], markersize=5, label="map, at the same places")
    ax.axvline(comparison.distribution.rms, color=COLOURS[0], linestyle="--", label="estimate")
    ax.set_yticks(rows, [literal(name, 50) for name in zones], fontsize="small")
    ax.set(xlim=(0, None), ylim=(len(zones) - 0.5, -0.5), xlabel=f"RMS of {comparison.quantity} ({unit})")
    legend(ax, loc="upper left", bbox_to_anchor=(1, 1))
