"""PLY, as text or binary of either byte order. It has no names."""

import re
import struct
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Integers, ranges
from ..._base.errors import InputError, shown
from .faces import split_faces
from .pieces import Piece, damaged
from .text import Lines, as_name, as_utf8, numbers

_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}
# Each type's code for `struct` and NumPy.
_CODES = {
    name: code
    for code, names in {
        "b": "char int8", "B": "uchar uint8", "h": "short int16", "H": "ushort uint16",
        "i": "int int32", "I": "uint uint32", "q": "int64", "Q": "uint64",
        "e": "float16", "f": "float float32", "d": "double float64",
    }.items()
    for name in names.split()
}  # fmt: skip


class _Property(NamedTuple):
    """A value, or a list of them if it has the type of a `length`."""

    name: str
    value: struct.Struct
    length: struct.Struct | None


class _Element(NamedTuple):
    name: str
    rows: int
    properties: list[_Property]


class _Column(NamedTuple):
    """Where a property's values start in each row, and how many there are."""

    value: struct.Struct
    starts: Integers
    counts: Integers

    def values(self, body: bytes) -> np.ndarray[Any, Any]:
        """All rows' values, end to end."""
        steps = ranges(np.zeros_like(self.starts), self.counts)
        return _at(body, self.value, np.repeat(self.starts, self.counts) + self.value.size * steps)


def read(content: bytes, file: Path) -> list[Piece]:
    """The faces, as one piece."""
    is_text = not re.search(rb"(?i)[\r\n][ \t]*format\s+binary", content.partition(b"end_header")[0])
    parts = re.split(
        rb"[\r\n][ \t]*end_header[ \t]*(?:\r?\n|\r)", as_utf8(content) if is_text else content, maxsplit=1
    )
    if len(parts) < 2 or not parts[0].lstrip().lower().startswith(b"ply"):
        raise damaged("PLY", "it has no header from `ply` to `end_header`")
    body, columns = _body(parts[1], _elements(parts[0]), is_text)
    if "tristrips" in columns:
        raise InputError("triangle strips (`tristrips`) are not read; export the mesh with faces")
    vertex, face = columns.get("vertex", {}), columns.get("face", {})
    corners = face.get("vertex_indices") or face.get("vertex_index")
    if corners is None:
        return []
    if not all(axis in vertex and np.all(vertex[axis].counts == 1) for axis in "xyz"):
        raise damaged("PLY", "its vertices have no x, y and z")
    points = np.column_stack([vertex[axis].values(body) for axis in "xyz"]).astype(float)
    indices = corners.values(body)
    for index in indices[(indices < 0) | (indices >= len(points)) | (indices % 1 != 0)][:1]:
        raise damaged("PLY", f"a face has vertex {index:g}, and there are {len(points):,}, counted from 0")
    triangles, _ = split_faces(points, indices.astype(np.intp), corners.counts)
    return [Piece(set(), triangles)] if len(triangles) else []


def _body(
    data: bytes, elements: list[_Element], is_text: bool
) -> tuple[bytes, dict[str, dict[str, _Column]]]:
    """The data as bytes, and each element's columns in them. Text becomes a binary file of doubles."""
    body, lines = data, None
    if is_text:
        body, counts = numbers(data, float, "PLY").tobytes(), Lines(data).word_counts
        # With a line for each row, values that the header does not state do no harm.
        if np.count_nonzero(counts) == sum(element.rows for element in elements):
            lines = np.append(0, 8 * np.cumsum(counts[counts > 0]))
    columns: dict[str, dict[str, _Column]] = {}
    end = 0
    for element in elements:
        if end == len(body) and columns.get("vertex") and columns.get("face"):
            break
        try:
            rows = _row_starts(body, end, element) if lines is None else lines[: element.rows + 1]
            columns[element.name], end = _columns(body, rows, element.properties), int(rows[-1])
        except (ValueError, OverflowError, struct.error):
            raise damaged(
                "PLY", f"it does not hold its {element.rows:,} of {shown(element.name)} in full"
            ) from None
        lines = None if lines is None else lines[element.rows :]
    if is_text and any(body[end:]):
        raise damaged("PLY", "it holds more numbers than its header states")
    return body, columns


def _elements(header: bytes) -> list[_Element]:
    elements: list[_Element] = []
    types: dict[str, struct.Struct] = {}
    for line in header.splitlines():
        match as_name(line).lower().split():
            case ["format", form, *_] if form in _ORDERS:
                types = {
                    name: struct.Struct(_ORDERS[form] + ("d" if form == "ascii" else code))
                    for name, code in _CODES.items()
                }
            case ["element", name, rows] if re.fullmatch("[0-9]{1,15}", rows):
                elements.append(_Element(name, int(rows), []))
            case ["property", "list", length, value, name] if elements and {length, value} <= types.keys():
                elements[-1].properties.append(_Property(name, types[value], types[length]))
            case ["property", value, name] if elements and value in types:
                elements[-1].properties.append(_Property(name, types[value], None))
            case ["format" | "element" | "property", *_]:
                raise damaged("PLY", f"its header has the line {shown(as_name(line))}")
    return elements


def _columns(body: bytes, rows: Integers, properties: list[_Property]) -> dict[str, _Column]:
    """An element's properties by name, given where each of its `rows` starts and the last one ends."""
    columns, starts, ends = {}, rows[:-1], rows[1:]
    for name, value, length in properties if len(starts) else []:
        if np.any(starts >= ends):
            raise ValueError
        counts = _at(body, length, starts) if length else np.broadcast_to(1, len(starts))
        starts = starts + length.size if length else starts
        if not np.all((counts >= 0) & (counts <= (ends - starts) // value.size)):
            raise ValueError
        columns[name] = _Column(value, starts, counts.astype(np.intp))
        starts = starts + value.size * columns[name].counts
    return columns


def _row_starts(body: bytes, start: int, element: _Element) -> Integers:
    """Where each row starts, and the last one ends. Only rows of unequal lengths are walked one by one."""
    if not element.rows or not element.properties:
        return np.array([start])
    if start + element.rows * sum((field.length or field.value).size for field in element.properties) > len(
        body
    ):
        raise ValueError
    size = _walk(body, start, element.properties, 1)[1] - start
    if start + size * element.rows <= len(body):
        rows, offset = start + size * np.arange(element.rows + 1), 0
        for _, value, length in element.properties:
            counts = _at(body, length, rows[:-1] + offset) if length else np.ones(1)
            if np.any(counts != counts[0]):
                break
            offset += (length.size if length else 0) + value.size * int(counts[0])
        else:
            return rows
    return np.array(_walk(body, start, element.properties, element.rows))


def _walk(body: bytes, position: int, properties: list[_Property], rows: int) -> list[int]:
    starts = [position]
    for _ in range(rows):
        for _, value, length in properties:
            count = length.unpack_from(body, position)[0] if length else 1
            if count < 0 or count % 1:
                raise ValueError
            position += (length.size if length else 0) + value.size * int(count)
        starts.append(position)
    if position > len(body):
        raise ValueError
    return starts


def _at(body: bytes, value: struct.Struct, offsets: Integers) -> np.ndarray[Any, Any]:
    """The values that start at these bytes."""
    from_each_byte = np.ndarray(max(len(body) - value.size + 1, 0), value.format, body, strides=(1,))
    return from_each_byte[offsets]
