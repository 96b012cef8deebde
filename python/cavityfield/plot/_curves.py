"""The kinds of figure in Ruddle's paper. Further keywords go to matplotlib's `plot`."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.errors import InputError, unknown
from .._cavity.cavity import Cavity
from .._cavity.distribution import FieldDistribution
from .._cavity.field import Field
from .._cavity.network import Network
from .._limits.standards import DEFAULT_POPULATION, DEFAULT_STANDARD
from .._losses.apertures import rectangle_transmission
from .._materials.stacks import Stack
from .._measurements.samples.field_columns import SAMPLE_KINDS
from .._units.quantities import FREQUENCY, Quantity
from .._verdict import sweep
from . import _mpl as mpl
from ._style import axes, expect, fit_y_axis, frequency_axis, legend, literal

_AXIS_TITLES = {"E": ("Electric field", "V/m", 1.0), "H": ("Magnetic field", "mA/m", 1e3)}
_MOST_MARKERS = 15
_MOST_STEPS = 2000
MAX_POWER_TITLE = "Largest power (W)"


def curve(
    ax: mpl.Axes | None, frequency: Any, values: Any, title: str, label: str | None, **style: Any
) -> mpl.Axes:
    """One quantity against frequency."""
    if np.shape(values) != np.shape(frequency):
        raise InputError("a plot needs one value for each frequency; compute it for a single power and size")
    ax = axes(ax)
    gigahertz, order = frequency_axis(ax, frequency)
    if len(order) <= _MOST_MARKERS:
        style.setdefault("marker", "o")
    ax.plot(gigahertz, np.atleast_1d(values)[order], label=label and literal(label), **style)
    ax.set_ylabel(title)
    fit_y_axis(ax)
    legend(ax)
    return ax


def aperture_transmission(
    frequency: Quantity,
    width: Quantity,
    height: Quantity,
    *,
    ax: mpl.Axes | None = None,
    label: str | None = None,
    **style: Any,
) -> mpl.Axes:
    """A rectangle's transmission coefficient against `frequency` (Hz); sides in m. Ruddle, Figure 1.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.plot.aperture_transmission([1e8, 3e8, 1e9], "1 m", "50 cm").get_ylabel()
    'Transmission coefficient'
    """
    values = rectangle_transmission(frequency, width, height)
    return curve(
        ax, FREQUENCY.array("frequency", frequency), values, "Transmission coefficient", label, **style
    )


def transmittance(
    stack: Stack, frequency: Quantity, *, ax: mpl.Axes | None = None, label: str | None = None, **style: Any
) -> mpl.Axes:
    """A stack's diffuse transmittance, the paper's weight, against `frequency` (Hz). Ruddle, Figure 6.

    Examples
    --------
    >>> import cavityfield as cf
    >>> pane = cf.Stack([cf.Layer("glass", "4 mm")])
    >>> cf.plot.transmittance(pane, [1e9, 3e9, 6e9]).get_ylabel()
    'Diffuse transmittance'
    """
    expect("stack", stack, Stack)
    values = stack.diffuse(frequency).transmitted
    return curve(ax, FREQUENCY.array("frequency", frequency), values, "Diffuse transmittance", label, **style)


def q(field: Field, *, ax: mpl.Axes | None = None, label: str | None = None, **style: Any) -> mpl.Axes:
    """The quality factor against frequency. Ruddle, Figure 7.

    Examples
    --------
    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> cf.plot.q(car.field([1e9, 2e9])).get_ylabel()
    'Quality factor Q'
    """
    expect("field", field, Field)
    if field.q is None:
        raise InputError(f"cavity {field.cavity!r} has no Q to plot; give it a volume")
    return curve(ax, field.frequency, field.q, "Quality factor Q", label, **style)


def field(
    field: Field, quantity: str = "E", *, ax: mpl.Axes | None = None, label: str | None = None, **style: Any
) -> mpl.Axes:
    """The RMS field, "E" or "H", against frequency. Ruddle, Figure 8.

    Examples
    --------
    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> cf.plot.field(car.field([1e9, 2e9])).lines[0].get_ydata().round(1).tolist()
    [21.7, 21.7]
    """
    expect("field", field, Field)
    name, unit, scale = _axis_title(quantity)
    values = field.e_rms if quantity == "E" else field.h_rms
    return curve(ax, field.frequency, scale * values, f"{name}, RMS ({unit})", label, **style)


def max_power(
    model: Cavity | Network,
    frequency: Quantity,
    standard: str = DEFAULT_STANDARD,
    population: str = DEFAULT_POPULATION,
    *,
    cavity: str | None = None,
    ax: mpl.Axes | None = None,
    label: str | None = None,
    **style: Any,
) -> mpl.Axes:
    """`cavityfield.max_power` against `frequency` (Hz). Ruddle, Figure 10.

    Examples
    --------
    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> cf.plot.max_power(car, [3e9, 6e9]).lines[0].get_ydata().round(1).tolist()
    [8.0, 8.0]
    """
    values = sweep.max_power(model, frequency, standard, population, cavity=cavity)
    return curve(ax, FREQUENCY.array("frequency", frequency), values, MAX_POWER_TITLE, label, **style)


def distribution(
    distribution: FieldDistribution,
    samples: Quantity | None = None,
    *,
    function: str = "pdf",
    quantity: str = "E",
    ax: mpl.Axes | None = None,
    label: str | None = None,
    **style: Any,
) -> mpl.Axes:
    """A distribution of "E" or "H", over any `samples` (V/m or A/m). Ruddle, Figures 2 to 5 and 9.

    `function` is "pdf", "cdf", or "sf", which shows the upper tail on a logarithmic axis.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.plot.distribution(cf.FieldDistribution("20 V/m"), function="cdf").get_ylabel()
    'Share below'
    """
    expect("distribution", distribution, FieldDistribution)
    name, unit, scale = _axis_title(quantity)
    titles = {"pdf": f"Probability density (per {unit})", "cdf": "Share below", "sf": "Share above"}
    if function not in titles:
        raise unknown("function", function, titles)
    if np.ndim(distribution.mean()):
        raise InputError("a plot needs one distribution; compute it for a single frequency and power")
    values = np.sort(SAMPLE_KINDS[quantity].array("samples", () if samples is None else samples), axis=None)
    top = max(
        distribution.isf(1e-4),
        np.quantile(values, 0.9999 if function == "sf" else 0.995) if len(values) else 0,
    )
    ax = axes(ax)
    if len(values):
        _overlay(ax, scale * values, function, scale * top)
    x = np.linspace(0, top, 300)
    y = getattr(distribution, function)(x) / (scale if function == "pdf" else 1.0)
    label = label or ("estimate" if len(values) else None)
    ax.plot(scale * x, y, label=label and literal(label), **style)
    ax.set(xlabel=f"{name} ({unit})", ylabel=titles[function])
    ax.margins(x=0)
    if function == "sf":
        ax.set(yscale="log", ylim=(1e-4, 1.2))
    legend(ax)
    return ax


def _overlay(ax: mpl.Axes, ascending: Any, function: str, top: float) -> None:
    count = len(ascending)
    if function == "pdf":
        heights, edges = np.histogram(ascending, int(np.clip(np.sqrt(count), 5, 80)), (0, top))
        ax.stairs(heights / count / np.diff(edges), edges, fill=True, color="#f0c572", label="samples")
        return
    # Evenly spaced ranks, and more of them in the upper tail.
    from_top = np.concatenate([np.linspace(1, count, _MOST_STEPS), np.geomspace(1, count, _MOST_STEPS)])
    ranks = np.unique(count - from_top.round().astype(int))
    ranks = ranks[ascending[ranks] <= top]
    below = (ranks + 1) / count
    ax.step(
        ascending[ranks],
        below if function == "cdf" else 1 - below,
        where="post",
        color="#d98e04",
        label="samples",
    )


def _axis_title(quantity: str) -> tuple[str, str, float]:
    if quantity not in _AXIS_TITLES:
        raise unknown("quantity", quantity, _AXIS_TITLES)
    return _AXIS_TITLES[quantity]
