"""FEKO's near fields, `.efe` and `.hfe`: a block for each request and frequency, each in its own frame."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ...._base.arrays import Floats
from ...._base.errors import InputError, shown
from ...._tables.rows import Rows
from .interface import Export, phasor_headings

_SYMBOLS = {"electric near field": "E", "magnetic near field": "H"}
_SETTING = re.compile(r"#([^#:]+):(.*)")


def read(head: Sequence[str], frequency: float) -> Export | None:
    """The export, if it is FEKO's."""
    kind = next(
        (line.partition(":")[2].strip() for line in head[:5] if line.startswith("##File Type:")), None
    )
    if kind is None:
        return None
    if kind.casefold() not in _SYMBOLS:
        raise InputError(f"this is FEKO's {shown(kind)}, not a near field; export an .efe or an .hfe file")
    index = next((index for index, line in enumerate(head) if re.match(r'#\s*"', line)), 0)
    names = re.findall(r'"([^"]*)"', head[index])
    if [name[:3] for name in names[3:]] != ["Re(", "Im("] * 3:
        raise InputError(
            f"line {index + 1}: these are not a point and a complex vector; export the field's values"
        )
    # The magnitude is the same in any of FEKO's systems of coordinates.
    plain = ["x [m]", "y [m]", "z [m]", *phasor_headings(_SYMBOLS[kind.casefold()])]
    above = dict(enumerate(head[: index + 1]))
    return Export(
        "FEKO",
        index,
        list(zip(names, plain, strict=True)),
        locate=partial(_locate, above),
        review=partial(_review, above),
        frequency_unit="Hz",
    )


def _blocks(remarks: Mapping[int, str], lines: Any) -> list[tuple[int, dict[str, str], slice]]:
    """Each block that has some of the rows in `lines`: its header's line, its settings, and those rows."""
    headers: dict[int, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for index, line in sorted(remarks.items()):
        if found := _SETTING.match(line):
            settings[found[1].strip().casefold()] = found[2].strip()
        elif re.match(r'#\s*"', line) and settings:
            headers[index], settings = settings, {}
    spans = pairwise([*np.searchsorted(lines, list(headers)).tolist(), len(lines)])
    return [
        (index, settings, slice(start, end))
        for (index, settings), (start, end) in zip(headers.items(), spans, strict=True)
        if start < end
    ]


def _review(above: dict[int, str], rows: Rows) -> None:
    for index, settings, _ in _blocks(above | rows.remarks, rows.lines):
        result = settings.get("result type", "field values")
        if not result.casefold().endswith("field values"):
            raise InputError(
                f"line {index + 1}: this block holds {shown(result)}; export the field's values alone"
            )


def _locate(above: dict[int, str], coordinates: Floats, lines: Any, remarks: Mapping[int, str]) -> Floats:
    for _, settings, block in _blocks({**above, **remarks}, lines):
        local = _cartesian(coordinates[block], settings.get("coordinate system", "Cartesian").casefold())
        coordinates[block] = _in_frame(local, settings)
    return coordinates


def _cartesian(coordinates: Floats, system: str) -> Floats:
    if system.startswith("cartesian"):
        return coordinates
    radius, angle, last = coordinates[:, 0], np.radians(coordinates[:, 1]), coordinates[:, 2]
    if system == "cylindrical":
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), last])
    if system == "spherical":
        across, phi = radius * np.sin(angle), np.radians(last)
        return np.column_stack([across * np.cos(phi), across * np.sin(phi), radius * np.cos(angle)])
    return np.full_like(coordinates, np.nan)


def _in_frame(points: Floats, settings: Mapping[str, str]) -> Floats:
    frame = {"origin": "0 0 0", "u-vector": "1 0 0", "v-vector": "0 1 0"}
    if not frame.keys() & settings.keys():
        return points
    try:
        texts = [settings.get(key, default) for key, default in frame.items()]
        origin, u, v = np.array([re.findall(r"[^\s(),]+", text) for text in texts], float).reshape(3, 3)
    except ValueError:
        return np.full_like(points, np.nan)
    axes = np.array([u, np.cross(np.cross(u, v), u), np.cross(u, v)])
    placed: Floats = origin + points @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))
    return placed
