"""Measure the errors that the uncertainty budget takes for a wave solution, and for the fit that stands in.

`interiors`, `cells` and `fit` each print one table of docs/wave.md or docs/validation.md.
"""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from random_vehicles import bare_vehicle, random_cab, with_interior

import cavityfield as cf
from cavityfield._fields.wave import errors, family

MOUNTS = [("saloon", [2.7, 0, 1.45]), ("saloon", [4.35, 0, 1.02]), ("cab", [0.8, 0.15, 1.2])]
# By band in MHz, how many interiors each mount gets to set the error. As many again then test it.
INTERIORS = {27: 20, 45: 14, 70: 20, 100: 14, 150: 20, 450: 10}
FIT_MOUNTS = [
    *MOUNTS,
    ("saloon", [1.1, 0.7, 0.935]),
    ("saloon", [3.15, 0, 1.45]),
    ("estate", [4.0, 0, 1.5]),
    ("estate", [1.1, 0.7, 0.935]),
    ("cab", [0.8, 0.7, 1.2]),
    ("cab", [0.1, 0.7, 1.2]),
]


def decibels(ratio: float) -> float:
    """A ratio of powers."""
    return float(10 * np.log10(ratio))


def without_variants(scenario: cf.Scenario, band: float, cell: float | None = None) -> cf.Assessment:
    """A wave verdict from the stated problem alone, at the frequencies within a share of the source's."""
    with patch.object(family, "unknowns_of", lambda *_, **__: []), patch.object(family, "NEARBY", band):
        return scenario.assess(wave=True, cell=cell)


def with_lines(check: object, *codes: str) -> float:
    """A check's best estimate with only these lines of its budget."""
    return check.quotient * 10 ** (sum(check.allowances_db.get(code, 0) for code in codes) / 10)


def without_errors(scenario: cf.Scenario) -> cf.Assessment:
    """A wave verdict with all its variants, and with neither of its measured errors."""
    with patch.object(errors, "CELLS_DB", 0.0):
        return replace(scenario, cavities=replace(scenario.cavities[0], as_drawn=True)).assess(wave=True)


def cautious(result: cf.Assessment) -> float:
    """The highest cautious figure."""
    return max(check.quotient_high for check in result.checks)


def interior_excesses(name: str, position: list[float], megahertz: float, seeds: range) -> Iterator[float]:
    """In dB, the best estimate with each random interior over the bare vehicle's figure before its errors."""
    bare = bare_vehicle(name, position, 1e6 * megahertz)
    reference = cautious(without_errors(bare))
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            try:
                furnished = with_interior(bare, seed, Path(folder))
            except cf.InputError:
                # Now and then two bars lie so close that the mesh is refused.
                furnished = with_interior(bare, seed + 10**6, Path(folder))
            yield decibels(without_variants(furnished, 0.0).worst.quotient / reference)


def show_interiors(*bands: str) -> None:
    """What the metal inside adds, by band, and how often the budget covers interiors that did not set it."""
    print(
        "MHz | Interiors | 95th percentile of the worst mount (dB) | Highest | Error taken | Others covered"
    )
    for megahertz in map(int, bands or INTERIORS):
        count, setting, testing = INTERIORS[megahertz], [], []
        for number, (name, position) in enumerate(MOUNTS):
            first = 1000 * megahertz + 100 * number
            excesses = list(interior_excesses(name, position, megahertz, range(first, first + 2 * count)))
            print("#", megahertz, name, position, np.round(excesses, 1).tolist(), file=sys.stderr, flush=True)
            setting, testing = [*setting, excesses[:count]], testing + excesses[count:]
        taken = errors.interior_db(1e6 * megahertz)
        covered = np.less_equal(testing, np.hypot(taken, errors.CELLS_DB))
        figures = f"{np.percentile(setting, 95, axis=1).max():+.1f}", f"{np.max(setting):+.1f}", taken
        print(
            megahertz, np.size(setting), *figures, f"{covered.sum()} of {len(covered)}", sep=" | ", flush=True
        )


def show_cells(count: str = "40") -> None:
    """The worst frequency nearby with half the cell, over the usual cells' figure with the grid's offset."""
    excesses = []
    for seed in range(int(count)):
        scenario = random_cab(seed)
        usual = without_errors(scenario)
        cell = usual.sources[scenario.sources[0].name].map.grid_cell
        fine = without_variants(scenario, family.NEARBY, cell / 2)
        lines = "polarisation-unknown", "nearby-frequencies"
        reference = max(with_lines(check, *lines, "grid-offset", "model-error") for check in usual.checks)
        excesses.append(decibels(max(with_lines(check, *lines) for check in fine.checks) / reference))
        print("#", seed, f"{excesses[-1]:+.1f}", fine.worst.kind, file=sys.stderr, flush=True)
    print("Cabs | Median (dB) | 95th percentile | Highest | Error taken")
    figures = (f"{value:+.1f}" for value in np.percentile(excesses, [50, 95, 100]))
    print(count, *figures, errors.CELLS_DB, sep=" | ")


def show_fit() -> None:
    """A wave solution at its worst frequency nearby, over the cautious figure without one."""
    print("Whip | Cases | Median (dB) | Highest | Above the cautious figure")
    for share in (0.25, 0.625):
        excesses = []
        for name, position in FIT_MOUNTS:
            for megahertz in (137, 152, 168, 186, 225, *[380] * (name == "cab" or position[0] > 4.2)):
                scenario = bare_vehicle(name, position, 1e6 * megahertz)
                if name != "cab":
                    scenario = replace(cf.example(name), sources=scenario.sources)
                whip = replace(scenario.sources[0], length=share * 299.79 / megahertz, gain="2.15 dBi")
                scenario = replace(scenario, sources=[whip])
                solved, fitted = without_variants(scenario, family.NEARBY), scenario.assess()
                highest = max(with_lines(check, "nearby-frequencies") for check in solved.checks)
                excesses.append(decibels(highest / cautious(fitted)))
                print(
                    "#", share, name, position, megahertz, f"{excesses[-1]:+.1f}", file=sys.stderr, flush=True
                )
        figures = (f"{value:+.1f}" for value in np.percentile(excesses, [50, 100]))
        print(f"{share} wave", len(excesses), *figures, sum(excess > 0 for excess in excesses), sep=" | ")


if __name__ == "__main__":
    warnings.simplefilter("ignore", cf.ValidityWarning)
    tables = {"interiors": show_interiors, "cells": show_cells, "fit": show_fit}
    for table in sys.argv[1:2] or tables:
        tables[table](*sys.argv[2:])
