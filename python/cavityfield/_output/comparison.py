"""A comparison, for a reader."""

import math

from .._measurements.samples.comparison import Comparison
from .._tables.reading import described
from .blocks import NONE, Block, Grid, decibels, emission, figure, percent, warning_lines


def comparison_summary(comparison: Comparison) -> list[Block]:
    """The samples' figures beside the estimate's."""
    figures, field = comparison.to_dict(), comparison.field
    unit, scale = ("V/m", 1.0) if comparison.quantity == "E" else ("mA/m", 1e3)
    setting = (
        f"{figures['count']:,} samples of {comparison.quantity} in {field.cavity}, against the estimate for "
        f"{emission(field.power, field.frequency)}."
    )
    if reading := comparison.reading:
        origin = "" if reading["format"] == "table" else f" from {reading['format']}'s export"
        setting += f"\nRead{origin}: {described(reading)}."
    rows = []
    for key, sampled in figures["samples"].items():
        estimate = figures["estimate"][key]
        label = {"rms": "RMS", "mean": "Mean"}.get(key, f"{key[1:]}th percentile")
        difference = decibels(20 * math.log10(sampled / estimate)) if sampled else NONE
        rows.append([label, figure(scale * sampled), figure(scale * estimate), difference])
    rows.append(["Maximum", figure(scale * figures["maximum"]), NONE, NONE])
    expected = 0.01 * figures["count"]
    excess = (comparison.share_above_p99 * figures["count"] - expected) / math.sqrt(expected)
    tail = "heavier than" if excess > 3 else "lighter than" if excess < -3 else "consistent with"
    verdict = (
        f"{percent(comparison.share_above_p99)} of the samples are above the predicted 99th percentile: "
        f"their tail is {tail} the prediction.\nThe Kolmogorov distance from the predicted distribution is "
        f"{comparison.distance:.3f}, or {comparison.shape_distance:.3f} at equal RMS."
    )
    grid = Grid("", ["", f"Samples ({unit})", f"Estimate ({unit})", "Difference (dB)"], rows)
    zones = [_zone_grid(comparison, unit, scale)] if comparison.zones else []
    return [setting, grid, verdict, *zones, "\n".join(warning_lines(comparison.warnings))]


def _zone_grid(comparison: Comparison, unit: str, scale: float) -> Grid:
    return Grid(
        f"RMS beside the map of {comparison.source}, at the samples' own places:",
        ["", "Count", f"Samples ({unit})", f"Map ({unit})", "Difference (dB)"],
        [
            [
                name,
                f"{zone['count']:,}",
                figure(scale * zone["rms"]),
                figure(scale * zone["map_rms"]),
                NONE if zone["difference_db"] is None else decibels(zone["difference_db"]),
            ]
            for name, zone in comparison.zones.items()
        ],
    )
