"""The wave solver beside openEMS on the same grid, and its memory. It takes about a minute.

Both step a box-shaped car with a whip, on a conducting road, within eight absorbing layers, on all cores.
Our time is that of the whole call, with the cabin's fields kept. That of openEMS is its stepping alone,
with no fields kept. openEMS runs in the Python that `OPENEMS_PYTHON` names, or else in /usr/bin/python3,
for which Debian has `python3-openems`.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import Row, resident_bytes

LAYERS, FREQUENCY = 8, 150e6
AIR, METAL, CABIN_AIR = range(3)
CABIN_CONDUCTIVITY = 8e-5
SPACE = np.array([[-0.3, -0.3, 0], [4.8, 2.1, 2.25]])
CABIN = np.array([[1.4, 0, 0.25], [3.8, 1.8, 1.45]])
# Later boxes overwrite earlier ones. Metal includes its surface, and the others do not.
BOXES = [
    (METAL, [[0, 0, 0.25], [4.5, 1.8, 0.9]]),
    (METAL, CABIN),
    (CABIN_AIR, CABIN),
    (CABIN_AIR, [[1.5, -0.1, 0.95], [2.5, 1.9, 1.4]]),
    (CABIN_AIR, [[2.6, -0.1, 0.95], [3.6, 1.9, 1.4]]),
    (CABIN_AIR, [[1.3, 0.1, 0.95], [3.9, 1.7, 1.4]]),
]
WHIP = np.array([[3.1, 0.7, 1.45], [3.1, 0.7, 1.95]])
# For each size of cell: our periods after the pulse, the steps of openEMS, and the turns that each gets.
RUNS = {0.05: (20, 400, 2), 0.025: (0, 100, 1)}


def nodes(points: np.ndarray, cell: float) -> np.ndarray:
    """The grid's indices of points in metres."""
    return np.rint((points - SPACE[0]) / cell).astype(int) + np.array([LAYERS, LAYERS, 0])


def shape_of(cell: float) -> tuple[int, ...]:
    """The cells along each axis, absorbing layers included."""
    return tuple(int(count) + LAYERS for count in nodes(SPACE[1], cell))


def own_speed(cell: float, periods: float, *, keep_cabin: bool) -> float:
    """Cells times steps in a second."""
    from cavityfield import _core

    shape = shape_of(cell)
    media = np.full((3, *shape), AIR, np.uint16)
    for medium, corners in BOXES:
        low, high = nodes(np.array(corners), cell)
        for axis, is_across in enumerate(1 - np.eye(3, dtype=int)):
            ends = (low, high + is_across) if medium == METAL else (low + is_across, high)
            media[(axis, *map(slice, *ends))] = medium

    def fields(components: range, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        places = np.ix_(components, *map(range, low, high))
        return np.ravel_multi_index(places, (6, *shape)).ravel().astype(np.uintp)

    foot, tip = nodes(WHIP, cell)
    whip = fields(range(2, 3), foot, tip + np.array([1, 1, 0]))
    keep = [whip, fields(range(6), *nodes(CABIN, cell))] if keep_cabin else [whip]
    start = time.perf_counter()
    solution = _core.solve_wave(
        shape,
        cell,
        [(LAYERS, LAYERS), (LAYERS, LAYERS), (0, LAYERS)],
        media=media.ravel(),
        permittivity=np.ones(3),
        conductivity=np.array([0, np.inf, CABIN_CONDUCTIVITY]),
        currents=whip,
        amplitudes=np.cos(np.linspace(0, np.pi / 2, len(whip), endpoint=False)),
        delays=np.zeros(len(whip)),
        frequencies=FREQUENCY * np.linspace(0.95, 1.05, 101),
        keep=keep,
        tolerance=0,
        longest=periods / FREQUENCY,
        progress=None,
    )
    return np.prod(shape) * solution.steps / (time.perf_counter() - start)


def run_openems(cell: float, steps: int) -> None:
    """Step the same grid in openEMS, which prints its speed."""
    np.float, np.int = float, int  # noqa: NPY001 - openEMS 0.0.35 uses these names
    from CSXCAD import ContinuousStructure
    from openEMS import openEMS

    structure, solver = ContinuousStructure(), openEMS(NrTS=steps, EndCriteria=0)
    solver.SetCSX(structure)
    solver.SetGaussExcite(FREQUENCY, FREQUENCY / 2)
    solver.SetBoundaryCond([f"PML_{LAYERS}"] * 4 + ["PEC", f"PML_{LAYERS}"])
    structure.GetGrid().SetDeltaUnit(cell)
    for name, count in zip("xyz", shape_of(cell), strict=True):
        structure.GetGrid().AddLine(name, np.arange(count + 1.0))
    metal, air = structure.AddMetal("metal"), structure.AddMaterial("air", kappa=CABIN_CONDUCTIVITY)
    for priority, (medium, corners) in enumerate(BOXES):
        low, high = nodes(np.array(corners), cell)
        owner, inset = (metal, 0.0) if medium == METAL else (air, 0.01)
        owner.AddBox(low + inset, high - inset, priority=priority)
    structure.AddExcitation("whip", exc_type=0, exc_val=[0, 0, 1]).AddBox(*nodes(WHIP, cell), priority=9)
    with tempfile.TemporaryDirectory() as folder:
        solver.Run(folder)


def print_memory() -> None:
    """Print the bytes for a cell by which a short run on a fine grid raises the peak, its input included."""
    import cavityfield  # noqa: F401 - so that its import is not counted

    before = resident_bytes(peak=False)
    own_speed(min(RUNS), 0, keep_cabin=False)
    print((resident_bytes(peak=True) - before) / np.prod(shape_of(min(RUNS))))


def output_of(python: str, call: str) -> str:
    """What one of this module's functions prints in a process of its own."""
    command = [python, "-c", f"import wave_speed; wave_speed.{call}"]
    done = subprocess.run(
        command, cwd=Path(__file__).parent, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode:
        sys.exit(f"{python} could not run {call}:\n{done.stderr}")
    return done.stdout


def peer_speed(cell: float, steps: int) -> float:
    """Cells times steps in a second."""
    log = output_of(os.environ.get("OPENEMS_PYTHON", "/usr/bin/python3"), f"run_openems({cell}, {steps})")
    ((taken, seconds),) = re.findall(r"Time for (\d+) iterations with \S+ cells : (\S+) sec", log)
    return np.prod(shape_of(cell)) * int(taken) / float(seconds)


def wave() -> Iterator[Row]:
    """The rows of the table."""
    if sys.platform == "linux":
        size = float(output_of(sys.executable, "print_memory()"))
        yield Row("Wave solver's memory", f"{size:.0f} bytes a cell", "", "", "under 60", size < 60)
    for cell, (periods, steps, turns) in RUNS.items():
        rounds = [(own_speed(cell, periods, keep_cabin=True), peer_speed(cell, steps)) for _ in range(turns)]
        own, peer = np.max(rounds, axis=0) / 1e6
        work = f"Wave solver, a car in {' by '.join(map(str, shape_of(cell)))} cells"
        speeds = f"{own:.0f} million cells a second", f"openEMS {peer:.0f} million"
        yield Row(work, *speeds, f"{own / peer:.3g} times", "5 times", own >= 5 * peer)
