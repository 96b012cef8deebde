"""Redraw the calculated curves of Ruddle's Figures 1 to 10: `python paper_figures.py [figures.png]`.

The paper does not print its windows' sides or its cabin's volume, so those are assumed.
"""

import sys
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import cavityfield as cf
from cavityfield import plot

BAND = np.linspace(1e9, 10e9, 181)
WINDOWS = {
    "front, 1.4 x 0.8 m": (1.4, 0.8),
    "rear, 1.2 x 0.55 m": (1.2, 0.55),
    "side, 0.8 x 0.45 m": (0.8, 0.45),
}


def car(permittivity: float = 6.5, windscreen_mm: float = 0, others_mm: float = 0) -> cf.Cavity:
    """The paper's car. A thickness of zero is an open window."""
    glass = cf.Material(permittivity)
    panes = {"windscreen": (1.12, windscreen_mm), "other windows": (2.08, others_mm)}
    windows = [
        cf.Aperture(name, area, layers=[cf.Layer(glass, f"{mm} mm")] if mm else [])
        for name, (area, mm) in panes.items()
    ]
    return cf.Cavity("3 m3", windows)


def draw(axes: Sequence[Axes]) -> None:
    """Figure `n` goes on `axes[n - 1]`."""
    for label, sides in WINDOWS.items():
        plot.aperture_transmission(np.linspace(1e8, 1e9, 200), *sides, ax=axes[0], label=label)
    open_car = car().field("1.5 GHz")
    for ax, function in zip(axes[1:5:2], ("pdf", "cdf"), strict=True):
        plot.distribution(open_car.distribution, function=function, ax=ax)
    for ax, function in zip(axes[2:5:2], ("pdf", "cdf"), strict=True):
        plot.distribution(cf.FieldDistribution(open_car.h_rms), function=function, quantity="H", ax=ax)
    for mm in (3, 4, 5, 6):
        plot.transmittance(
            cf.Stack([cf.Layer(cf.Material(6), f"{mm} mm")]), BAND, ax=axes[5], label=f"{mm} mm"
        )
        plot.q(car(6, mm, mm).field(BAND), ax=axes[6], label=f"{mm} mm")
    plot.q(car().field(BAND), ax=axes[6], label="no glass", color="black")
    cars = {
        "no glass": car(),
        "5 mm and 3 mm": car(6.5, 5, 3),
        "all 5 mm": car(6.5, 5, 5),
        "all 1 cm": car(6.5, 10, 10),
    }
    for label, cavity in cars.items():
        plot.field(cavity.field(BAND), ax=axes[7], label=label)
    plot.distribution(cars["all 1 cm"].field("2 GHz").distribution, ax=axes[8], label="1 cm glass, 2 GHz")
    for label in ("no glass", "5 mm and 3 mm"):
        plot.max_power(cars[label], BAND, "icnirp-1998", ax=axes[9], label=label)


if __name__ == "__main__":
    figure = Figure((11, 16), layout="constrained")
    draw(figure.subplots(5, 2).ravel())
    for number, ax in enumerate(figure.axes, 1):
        ax.set_title(f"Figure {number}", loc="left")
    figure.savefig(sys.argv[1] if sys.argv[1:] else "paper-figures.png", dpi=110)
