"""Maps and verdicts against full-wave simulation."""

import runpy

import numpy as np
import pytest

from conftest import DATA

FULL_WAVE = runpy.run_path(DATA.parents[1] / "benchmarks/fullwave.py")


@pytest.mark.parametrize(("name", "mean", "worst"), [("car-open", 0.33, 1.1), ("car-glass", 0.6, 1.4)])
def test_a_car_against_cells_of_10_mm(name, mean, worst):
    figures = FULL_WAVE["errors"](name)
    assert figures["map, mean dB"] < mean and figures["map, worst dB"] < worst
    assert abs(figures["map, p99 %"]) < 8 and abs(figures["map with all cells, p99 %"]) < 8


@pytest.mark.parametrize("name", ["front", "side"])
def test_the_blocks_under_a_beam(name, quiet):
    assert FULL_WAVE["beam_errors"](name)["map, mean dB"] < 1.3


@pytest.mark.parametrize(
    ("name", "blocks"),
    [("car-glass", 0.47), ("car-across", 1), ("car-spheres", 0.47), ("cab", 0.47), ("booth", 0.47)],
)
def test_a_furnished_cabin_at_the_default_scattering(name, blocks):
    figures = FULL_WAVE["cabin_errors"](name)
    assert figures["map, mean dB"] < blocks
    assert abs(figures["map, p99 %"]) < 8 and abs(figures["map with all cells, p99 %"]) < 8


@pytest.mark.parametrize("name", ["shelter", "van"])
def test_a_bare_shell_needs_less_scattering(name):
    assert 20 * np.log10(1 + FULL_WAVE["cabin_errors"](name)["map, p99 %"] / 100) > -2
    figures = FULL_WAVE["cabin_errors"](name, scattering=0.05)
    assert figures["map, mean dB"] < 0.47 and abs(figures["map with all cells, p99 %"]) < 8


def test_the_cautious_figure_keeps_its_confidence_over_all_cabins():
    figures = [FULL_WAVE["excesses"](name) for name in FULL_WAVE["CABINS"]]
    assert np.mean([one["zones above, %"] for one in figures]) < 5
    assert max(one["devices above, %"] for one in figures) < 5
