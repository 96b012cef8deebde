"""A measured decay, for a reader."""

from .._measurements.decay.result import Decay, band_name
from .blocks import Block, Grid, figure, measure, percent, warning_lines


def decay_summary(decay: Decay) -> list[Block]:
    """The figures by band, and how to use them."""
    bands = zip(decay.low, decay.high, decay.frequency, decay.decay_time, decay.q, decay.q_error, strict=True)
    rows = [
        [
            band_name(low, high),
            measure(frequency, "Hz", 4),
            measure(time, "s"),
            figure(q),
            percent(None if reason else error / q),
        ]
        for (low, high, frequency, time, q, error), reason in zip(bands, decay.reasons, strict=True)
    ]
    advice = decay.ends and (
        f"The table of --output or --format csv covers {band_name(decay.ends[0][0], decay.ends[-1][0])}. An "
        "[[absorber]] reads it as its q or decay_time, and a verdict allows for its error. If the whole "
        "empty cavity was measured, give that absorber total = true."
    )
    return [
        Grid(decay_title(decay), ["Band", "Centre", "Decay time", "Q", "Standard error"], rows),
        advice or "",
        "\n".join(warning_lines(decay.warnings)),
    ]


def decay_title(decay: Decay) -> str:
    """What was measured."""
    return f"Decay time and Q from {decay.count} sweeps{f' of {decay.parameter}' if decay.parameter else ''}"
