"""The look that all plots share, and their way into a file."""

from __future__ import annotations

import io
import textwrap
import warnings
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, import_extra, shown
from . import _mpl as mpl

# Told apart by readers with any common colour blindness.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a68a6", "#8c8c8c")
LIMIT = "#b3261e"
DOUBT = "#8a5a00"
IMAGE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")
_LONGEST_LABEL = 48


def matplotlib(module: str) -> Any:
    """One of matplotlib's modules."""
    return import_extra(f"matplotlib.{module}", "plot")


def axes(ax: mpl.Axes | None) -> mpl.Axes:
    """The given axes, or those of a new figure, with a light grid."""
    chosen: mpl.Axes = matplotlib("pyplot").subplots(layout="constrained")[1] if ax is None else ax
    chosen.grid(color="#dde1e5", linewidth=0.6)
    chosen.set_axisbelow(True)
    chosen.spines[["top", "right"]].set_visible(False)
    return chosen


def literal(text: str, width: int | None = None) -> str:
    """A user's text, safe from being read as mathematics: wrapped at `width`, or else cut short."""
    if width:
        text = textwrap.fill(text, width, max_lines=3, placeholder="…")
    elif len(text) > _LONGEST_LABEL:
        text = text[: _LONGEST_LABEL - 1] + "…"
    # A legend leaves out a label that starts with an underscore.
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def legend(ax: mpl.Axes, **placement: Any) -> None:
    """A legend, if anything has a label."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**{"fontsize": "small", "framealpha": 0.85, "edgecolor": "none", **placement})


def frequency_axis(ax: mpl.Axes, frequency: Any) -> tuple[Floats, Any]:
    """Label the x axis. Returns the frequencies in GHz in ascending order, and that order."""
    if np.ndim(frequency) > 1 or not np.size(frequency):
        raise InputError(f"a plot needs one list of frequencies, not shape {np.shape(frequency)}")
    order = np.argsort(np.atleast_1d(frequency))
    gigahertz = np.atleast_1d(frequency)[order] / 1e9
    ax.set_xlabel("Frequency (GHz)")
    if gigahertz[-1] > 12 * gigahertz[0]:
        ticker = matplotlib("ticker")
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(
            ticker.LogLocator(subs=(1, 2, 5) if gigahertz[-1] < 500 * gigahertz[0] else (1,))
        )
        ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    return gigahertz, order


def fit_y_axis(ax: mpl.Axes) -> None:
    """From zero, or logarithmic where the lines span decades."""
    values = np.concatenate([np.asarray(line.get_ydata(), float) for line in ax.get_lines()])
    values = values[np.isfinite(values) & (values > 0)]
    if len(values) and values.max() > 30 * values.min():
        ax.set_yscale("log")
        ax.autoscale(axis="y")
    elif len(values):
        ax.set_ylim(0, 1.1 * values.max())


def expect(name: str, value: object, kind: type) -> None:
    """Refuse a `value` that is not a `kind`."""
    if not isinstance(value, kind):
        raise InputError(f"{name} = {shown(value)} must be a {kind.__name__}")


def image_bytes(figure: mpl.Figure, kind: str) -> bytes:
    """A figure as the content of a file. In SVG, its text stays text."""
    file = io.BytesIO()
    settings = {"svg.fonttype": "none", "svg.hashsalt": "cavityfield"}
    # A glyph that the font lacks, or a crowded layout, is no reason to alarm the user.
    with import_extra("matplotlib", "plot").rc_context(settings), warnings.catch_warnings(action="ignore"):
        figure.savefig(file, format=kind, dpi=150, **({"metadata": _NO_METADATA} if kind == "svg" else {}))
    return file.getvalue()


_NO_METADATA: Any = dict.fromkeys(("Creator", "Date", "Format", "Type"))
