"""Rows that must not be pooled: those of different runs, and positions in a frame of their own."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError, listing, shown
from ..._tables.rows import Rows

# A remark that heads a run, such as CST's `#Parameters = {P=1}` or FEKO's `#Configuration Name: roof`.
_RUN = re.compile(
    r"(?i)\W*(parameters?|run|case|configuration|variation|excitation|(?:input |tx |transmit )?power)\b(.*)"
)
_SETTING = re.compile(r"\W*([^\W\d][\w ]*?)\s*=(.*)")
_FRAME = re.compile(r'(?:\bCS|(?i:coordinate system|reference frame))\s*[:=]\s*"?([^",;\t]*\w)')
_GLOBAL_FRAMES = ("global", "world", "cartesian", "cabin", "vehicle")
_CURE = "give each run a file of its own"


def check_one_run(rows: Rows, remarks: Mapping[int, str], may_pool: bool) -> None:
    """Refuse rows below remarks that name different runs, unless the user `may_pool` them and has chosen to.

    Any other setting that changes between blocks, such as `# z = 0.5`, brings a warning.
    """
    settings: dict[tuple[str, bool], dict[int, str]] = {}
    for index, line in sorted(remarks.items()):
        run = _RUN.match(line[:1000])
        if found := run or _SETTING.match(line[:1000]):
            settings.setdefault((found[1].casefold(), bool(run)), {})[index] = " ".join(found[2].split())
    for (_, is_run), values in settings.items():
        starts = list(values)
        counts = np.diff(np.searchsorted(rows.lines, starts), append=len(rows.lines))
        used = {values[start]: start for start, count in zip(starts, counts, strict=True) if count}
        if len(used) > 1:
            heads = listing(f"{shown(remarks[start].strip())} in line {start + 1}" for start in used.values())
            if is_run and not may_pool:
                raise InputError(f"the rows are from different runs, headed {heads}; {_CURE}")
            rows.warnings.append(f"pooled the blocks headed {heads}")


def check_points_once(rows: Rows, points: Any, values: Floats, is_export: bool) -> None:
    """A solver gives one value at each of its `points`, so it has repeated them for another run."""
    again = np.flatnonzero((points == points[:1]).all(axis=1))
    runs = len(again)
    if not 1 < runs < len(points) or len(points) % runs:
        return
    # Either each single point is repeated, or the whole list of them.
    order = np.arange(len(points))
    rows_by_run = order.reshape(-1, runs).T if again[1] == 1 else order.reshape(runs, -1)
    is_repeated = (points[rows_by_run] == points[rows_by_run[:1]]).all()
    if is_repeated and not np.allclose(values[rows_by_run], values[rows_by_run[:1]], rtol=1e-3, atol=0):
        problem = f"each point is there {runs} times with different values"
        if is_export:
            raise InputError(f"line {rows.lines[again[1]] + 1}: {problem}, as in a parameter sweep; {_CURE}")
        rows.warnings.append(f"pooled the samples, although {problem}")


def own_frame(remarks: Mapping[int, str]) -> str:
    """Why the positions are not in the scenario's frame, if a remark says that they are in another."""
    for index, line in remarks.items():
        if (found := _FRAME.search(line[:1000])) and found[1].split()[0].casefold() not in _GLOBAL_FRAMES:
            return (
                f"line {index + 1} puts them in a coordinate system of their own, {shown(found[1])}; "
                "export them in the global one"
            )
    return ""
