"""Whole verdicts."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from released import released_python
from timing import Row, best_times, costs, duration

import cavityfield as cf

PATROL_CAR = Path(__file__).parents[1] / "tests/data/scenarios/patrol-car.toml"
TOLERANCED = ("1.12 m2", "0.8 m", "0.64 m2", "0.76 mm", "4 ohm", "75 kg", "3 W", "100 mW")
POLICE_CAR = """
import timeit, cavityfield as cf
print(min(timeit.repeat(cf.example("police-car").assess, number=1, repeat=4)))
"""


def verdicts() -> Iterator[Row]:
    """The police car beside release 0.2, and what tolerances cost."""
    command = [sys.executable, "-W", "ignore", "-c", POLICE_CAR]
    environments = (os.environ, released_python("0.2"))
    turns = [[float(subprocess.check_output(command, env=one)) for one in environments] for _ in range(3)]
    own, released = np.min(turns, axis=0)
    yield costs("The police car's verdict", own, "release 0.2", released, 1)
    yield from tolerances()


def tolerances() -> Iterator[Row]:
    """The patrol car with eight tolerances, beside the same without any."""
    text = PATROL_CAR.read_text("utf-8")
    for value in TOLERANCED:
        text = text.replace(f'"{value}"', f'"{value} ± 20 %"', 1)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "car.toml")).write_text(text, "utf-8")
        car, exact = cf.load(path), cf.load(PATROL_CAR)
        work = f"The patrol car's verdict with {len(car.assess().sensitivity)} tolerances"
        seconds, without = best_times(car.assess, exact.assess, rounds=3)
    ratio = f"{seconds / without:.2g} of that"
    yield Row(work, duration(seconds), f"without any {duration(without)}", ratio, "under 1 s", seconds < 1)
