"""Whole tasks: the import and memory."""

import compileall
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from timing import Row, costs, duration

import cavityfield as cf

CAR_OPEN = Path(__file__).parents[1] / "tests/data/fullwave/car-open.toml"
FIRST_USE = """
from time import perf_counter as now
start = now(); import numpy; middle = now()
import cavityfield as cf
windows = cf.Aperture("windows", "3.2 m2", layers=[cf.Layer(cf.Material(6.5), "3 mm")])
cf.Cavity("3 m3", [windows]).field("2 GHz")
print(middle - start, now() - middle)
"""
PEAK_MEMORY = """
import numpy, cavityfield as cf
from timing import resident_bytes
stack = cf.Stack([cf.Layer(name, "2 mm") for name in ("glass", "wood", "glass")])
band = numpy.linspace(4e8, 1e10, 10**7)
before = resident_bytes(peak=False); stack.diffuse(band); print(resident_bytes(peak=True) - before)
"""


def in_new_python(code: str) -> list[float]:
    """The numbers that `code` prints. It may import the modules of this folder."""
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent)
    return [float(word) for word in printed.split()]


def within(work: str, seconds: float, limit: float) -> Row:
    """A row for a time with a limit."""
    return Row(work, duration(seconds), "", "", f"under {limit:g} s", seconds < limit)


def first_use() -> Iterator[Row]:
    """The median of 21 new interpreters, with the bytecode that an installation has."""
    compileall.compile_dir(Path(cf.__file__).parent, quiet=1)
    numpy, own = map(statistics.median, zip(*(in_new_python(FIRST_USE) for _ in range(21)), strict=True))
    yield costs("Import and first `Cavity.field`", own, "importing NumPy", numpy, 0.25)


def memory() -> Iterator[Row]:
    """The rise in resident memory, on Linux."""
    if sys.platform == "linux":
        (peak,) = in_new_python(PEAK_MEMORY)
        work = "Memory, dispersive laminate at ten million frequencies"
        yield Row(
            work,
            f"{peak / 1e6:.0f} MB",
            "its output 240 MB",
            f"{peak / 24e7:.2g} of that",
            "at most 2",
            peak < 48e7,
        )
