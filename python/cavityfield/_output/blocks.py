"""The pieces of a summary, which both a terminal and the report can show."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from .._tables.reading import described
from .._units.dimensions import with_prefix

_WIDTH = 100
NONE = "-"


class Grid(NamedTuple):
    """A table with a caption. Its first `labels` columns are text, and the others figures."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


Block: TypeAlias = str | Grid


def figure(value: float | None, digits: int = 3) -> str:
    """A number with `digits` significant digits, or a dash if there is none."""
    if value is None or not math.isfinite(value):
        return NONE
    if not value or not 1e-3 <= abs(value) < 1e7:
        return f"{value:.{digits}g}"
    rounded = float(f"{value:.{digits}g}")
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


def measure(value: float | None, unit: str, digits: int = 3) -> str:
    """A number with a prefixed unit, or a dash if there is none."""
    return NONE if value is None or not math.isfinite(value) else with_prefix(value, unit, digits)


def emission(power: float | None, frequency: float) -> str:
    """A power in W and its frequency in Hz."""
    return f"{measure(power, 'W', 4)} at {measure(frequency, 'Hz', 7)}"


def percent(share: float | None) -> str:
    """A share as a percentage."""
    if share is None:
        return NONE
    return "<0.01 %" if 0 < share < 1e-4 else f"{100 * share:.{1 if share >= 0.01 else 2}f} %"


def decibels(value: float) -> str:
    """A signed level in dB, without its unit."""
    return f"{value:+.1f}" if math.isfinite(value) else NONE


def sentence(text: str) -> str:
    """A message as a sentence."""
    return f"{text[:1].upper()}{text[1:]}."


def reading_lines(readings: Iterable[Any]) -> str:
    """One line for each table that was read."""
    return "\n".join(f"Read from {reading['file']}: {described(reading)}." for reading in readings)


def warning_lines(notes: Iterable[str]) -> list[str]:
    """One paragraph for each validity warning."""
    return [f"Warning: {note}." for note in notes]


def as_text(blocks: Iterable[Block]) -> str:
    """The blocks for a terminal."""
    parts = (_grid_text(block) if isinstance(block, Grid) else _wrapped(block) for block in blocks if block)
    return "\n\n".join(parts) + "\n"


def _wrapped(paragraph: str) -> str:
    return "\n".join(
        textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        for line in paragraph.split("\n")
    )


def _columns(text: str) -> int:
    """How many columns of a terminal `text` takes."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") - bool(unicodedata.combining(c)) for c in text)


def _grid_text(grid: Grid) -> str:
    widths = [max(map(_columns, column)) for column in zip(grid.headings, *grid.rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        gaps = (" " * (width - _columns(cell)) for cell, width in zip(cells, widths, strict=True))
        pairs = enumerate(zip(cells, gaps, strict=True))
        return "  ".join(cell + gap if i < grid.labels else gap + cell for i, (cell, gap) in pairs).rstrip()

    rows = [grid.headings, ["-" * width for width in widths], *grid.rows]
    return "\n".join([*([_wrapped(grid.caption)] if grid.caption else []), *map(line, rows)])
