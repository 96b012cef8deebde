"""Small scenes that the wave solver gets through quickly."""

import runpy
import sys
from unittest.mock import patch

import numpy as np

import cavityfield as cf
from conftest import DATA

BENCHMARKS = DATA.parents[1] / "benchmarks"
ACCURACY = runpy.run_path(BENCHMARKS / "wave_accuracy.py")
with patch.object(sys, "path", [str(BENCHMARKS), *sys.path]):
    ERRORS, PROPERTIES = (runpy.run_path(BENCHMARKS / f"wave_{name}.py") for name in ("errors", "properties"))
WINDOW = cf.Aperture("window", corners=[[0, 0.1, 0.3], [0, 0.7, 0.7]])
TRIM = cf.Absorber("trim", "0.1 m2")


def open_faces(side):
    """Openings that cover the whole of a cube."""
    return [
        cf.Aperture(
            f"face {axis}{end}", corners=[np.eye(3)[axis] * end, np.where(np.arange(3) == axis, end, side)]
        )
        for axis in range(3)
        for end in (0, side)
    ]


def free_space(side, *losses, **keys):
    return cf.Cavity(box=[side] * 3, losses=[*open_faces(side), *losses], **keys)


def cab(*losses, **keys):
    """A cube of 0.8 m with a window and trim, unless other losses are given."""
    return cf.Cavity(box=[0.8] * 3, losses=losses or [WINDOW, TRIM], name="cab", **keys)


def whip(frequency=150e6, position=(0.4, 0.4, 0.8), power=1, **keys):
    return cf.Source("whip", frequency, power, external=True, position=position, **keys)


def beam(frequency=150e6, direction=(1, 0, 0), **keys):
    return cf.Source("beam", frequency, **{"outside": 1, "direction": direction} | keys)


def wave_map(cavity, source, *zones, **effort):
    return cf.Scenario(cavity, [source], zones).map(wave=True, **effort)


def best_estimates(scenario, cell=None):
    """A wave verdict without its variants, which is enough where only a best estimate is wanted."""
    return ERRORS["without_variants"](scenario, 0.0, cell)


def decibels(power, reference):
    return 10 * np.log10(np.divide(power, reference))
