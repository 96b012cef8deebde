"""The whole `compare` command on two million rows, beside release 0.1 on a plain table."""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from released import released_python
from timing import Row, best_times
from workloads import CAR_OPEN, costs

ROWS, REPEATS = 20_000, 100
CST_HEADER = "x [m] y [m] z [m] " + " ".join(
    f"E{axis}{part} [V/m]" for axis in "xyz" for part in ("Re", "Im")
)


def samples() -> Iterator[Row]:
    """Release 0.1 traces no map for samples with positions, which these runs do."""
    random = np.random.default_rng(0)
    places, parts = random.random((ROWS, 3)) * [2, 1.5, 1], random.normal(0, 12, (ROWS, 6))
    magnitudes = np.linalg.norm(parts, axis=1) / 2**0.5
    plain = _text("x (m),y (m),z (m),E (V/m)", np.c_[places, magnitudes], "%.4f", ",")
    wide = _text(
        "x (m),y (m),z (m),a,b,c,d,g,E (V/m)", np.c_[places, parts[:, 1:], magnitudes], "%16.7e", ","
    )
    texts = {
        "plain": plain,
        "commas": plain.replace(",", ";").replace(".", ","),
        "wide": wide,
        "export": _text(CST_HEADER, np.c_[places, parts], "%16.7e", " "),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in texts.items():
            Path(folder, name).write_text(text, "utf-8")

        def run(name: str, environment: dict[str, str] | None = None) -> partial[bytes]:
            command = [sys.executable, "-m", "cavityfield", "compare", CAR_OPEN, Path(folder, name)]
            return partial(subprocess.check_output, command, env=environment)

        runs = [run(name) for name in ("plain", "commas", "export")]
        runs += [run(name, released_python()) for name in ("plain", "commas", "wide")]
        plain_time, commas, export, old_plain, old_commas, old_wide = best_times(*runs, rounds=3)
    yield costs("`compare` on two million rows of x, y, z and E", plain_time, "0.1", old_plain, 1)
    yield costs("The same with semicolons and decimal commas", commas, "0.1", old_commas, 1)
    yield costs("Two million rows of CST's export", export, "0.1 on as many plain bytes", old_wide, 1)
    yield costs("That export again", export, "0.1 on x, y, z and E alone", old_plain, 1)


def _text(header: str, table: np.ndarray, form: str, separator: str) -> str:
    rows = io.StringIO()
    np.savetxt(rows, table, form, separator)
    return f"{header}\n{rows.getvalue() * REPEATS}"
