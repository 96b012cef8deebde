"""Whole verdicts."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from released import released_python
from timing import Row, best_times, costs, duration

import cavityfield as cf
from cavityfield._base.store import KEPT_FIELDS

PATROL_CAR = Path(__file__).parents[1] / "tests/data/scenarios/patrol-car.toml"
TOLERANCED = ("1.12 m2", "0.8 m", "0.64 m2", "0.76 mm", "4 ohm", "75 kg", "3 W", "100 mW")
# Each turn has a process of its own, so that no field is kept from the last.
FIRST_VERDICT = """
import sys, time, cavityfield as cf
start = time.perf_counter()
cf.example(sys.argv[1]).assess()
print(time.perf_counter() - start)
"""
WAVE_COMMAND = """
import sys, time, timing
from cavityfield._cli import main
start = time.perf_counter()
main([sys.argv[1], "--example", "saloon", "--wave"])
print(time.perf_counter() - start, timing.resident_bytes(peak=True))
"""


def verdicts() -> Iterator[Row]:
    """Verdicts beside release 0.3, what tolerances cost, and what a wave solution's variants cost."""
    environments = (os.environ, released_python("0.3"))
    for name in ("police-car", "saloon", "hatchback", "train-carriage"):
        turns = [[printed_by(FIRST_VERDICT, name, one)[0] for one in environments] for _ in range(7)]
        own, released = np.min(turns, axis=0)
        yield costs(f"The verdict of {name}", own, "release 0.3", released, 1)
    yield from tolerances()
    if sys.platform == "linux":
        yield from variants()


def printed_by(program: str, argument: str, environment: Mapping[str, str] = os.environ) -> list[float]:
    """The numbers on the last line that a program prints."""
    command = [sys.executable, "-W", "ignore", "-c", program, argument]
    output = subprocess.check_output(command, env=environment, cwd=Path(__file__).parent, encoding="utf-8")
    return [float(word) for word in output.splitlines()[-1].split()]


def variants() -> Iterator[Row]:
    """The saloon's verdict by a wave solution, beside its map."""
    turns = [[printed_by(WAVE_COMMAND, command) for command in ("assess", "map")] for _ in range(3)]
    (seconds, size), (map_seconds, _) = np.min(turns, axis=0)
    yield costs("The saloon's assess --wave", seconds, "its map --wave", map_seconds, 10)
    yield Row("Its memory", f"{size / 1e6:.0f} MB", "", "", "under 1000 MB", size < 1e9)


def afresh(scenario: cf.Scenario) -> None:
    """Assess without the fields of an earlier turn."""
    KEPT_FIELDS.clear()
    scenario.assess()


def tolerances() -> Iterator[Row]:
    """The patrol car with eight tolerances, beside the same without any."""
    text = PATROL_CAR.read_text("utf-8")
    for value in TOLERANCED:
        text = text.replace(f'"{value}"', f'"{value} ± 20 %"', 1)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "car.toml")).write_text(text, "utf-8")
        car, exact = cf.load(path), cf.load(PATROL_CAR)
        work = f"The patrol car's verdict with {len(car.assess().sensitivity)} tolerances"
        seconds, without = best_times(lambda: afresh(car), lambda: afresh(exact), rounds=3)
    ratio = f"{seconds / without:.2g} of that"
    yield Row(work, duration(seconds), f"without any {duration(without)}", ratio, "under 1 s", seconds < 1)
