"""What is drawn over the picture of a geometry: its axes, holes, sources and names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._geometry.places import bounds_of, diagonal_of
from .._scenario.inspection import Mark, Outline
from ._geometry_colours import PERSON, ZONE
from ._geometry_view import View
from ._style import LIMIT, literal, matplotlib

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INK, _GREY = "#1f2933", "#56616d"
_MARKERS: dict[str, dict[str, Any]] = {
    "source": {"marker": "*", "ms": 13, "mfc": "#ffd23f", "mec": "black", "mew": 0.8},
    "equipment": {"marker": "s", "ms": 7, "mfc": "white", "mec": "black"},
    "fault": {"marker": "X", "ms": 12, "mfc": LIMIT, "mec": "white"},
}
# The names above a picture stand in so many rows at most, each with room for so many letters.
_ROWS, _ROW_WIDTH = 3, 62


def mark_keys(outline: Outline) -> list[Any]:
    """The legend's entries for what is marked."""
    kinds = {mark.kind for mark in outline.marks}
    line, patch = matplotlib("lines").Line2D, matplotlib("patches").Patch
    keys = [line([], [], ls="", label=kind, **style) for kind, style in _MARKERS.items() if kind in kinds]
    if "zone" in kinds:
        keys.append(patch(color=ZONE, alpha=0.4, label="zone"))
    if bodies := sorted(kinds & {"person", "sphere"}):
        keys.append(patch(color=PERSON, label=" or ".join(bodies)))
    if any(hole.closed_by is None for hole in outline.findings.holes):
        keys.append(line([], [], color=LIMIT, lw=2, label="hole"))
    return keys


def draw_axes(ax: Axes, view: View) -> None:
    """A scale along three edges of the bounding box that lie on the picture's rim."""
    low, high = bounds_of(view.bounds @ view.frame.T)
    step = 0.012 * diagonal_of(view.bounds)
    edges = ((low, [0, -1, 0]), (low, [-1, 0, 0]), ([high[0], low[1], low[2]], [0.8, -0.5, 0]))
    style: Any = {"color": _GREY, "va": "center", "fontsize": 7.5}
    for direction, (start, outward) in zip(view.frame, edges, strict=True):
        axis = int(np.abs(direction).argmax())
        least, most = view.bounds[:, axis]
        ticks = matplotlib("ticker").MaxNLocator(
            2 + int(5 * (most - least) / max(high - low)), steps=[1, 2, 5]
        )
        values = [one for one in ticks.tick_values(least, most) if least <= one <= most]
        away = step * np.array(outward) @ view.frame
        points = np.tile(start @ view.frame + away, (len(values) + 2, 1))
        points[:, axis] = [*values, least, most]
        ax.plot(*view.flat(points[-2:]).T, color=_GREY, lw=0.6)
        for point, value in zip(points, values, strict=False):
            ax.plot(*view.flat([point, point + away]).T, color=_GREY, lw=0.6)
            _text(ax, view.flat(point + 4 * away), f"{value + 0.0:g}", **style)
        _text(ax, view.flat(points[-2:].mean(axis=0) + 11 * away), f"{'xyz'[axis]} (m)", **style)


def draw_holes(ax: Axes, view: View, outline: Outline) -> None:
    """The open holes, numbered as in their list."""
    for number, hole in enumerate(outline.findings.holes, 1):
        if hole.closed_by is None:
            for colour, width in (("white", 3.4), (LIMIT, 2)):
                ax.plot(*view.flat([*hole.corners, hole.corners[0]]).T, color=colour, lw=width)
            _text(ax, view.flat(hole.centre), str(number), color=LIMIT, va="center", fontweight="bold")


def draw_marks(ax: Axes, view: View, outline: Outline, from_outside: bool) -> None:
    """The marks of one view, which nothing hides. An external antenna is seen from outside."""
    marks = [one for one in outline.marks if one.kind == "fault" or one.is_external == from_outside]
    for mark in (mark for mark in marks if mark.kind in _MARKERS):
        place = np.array(mark.points[0])
        if mark.length:
            ax.plot(*view.flat([place, _top_of(mark, view)]).T, color="black", lw=1.6, solid_capstyle="round")
        elif mark.kind != "fault" and not mark.is_external and outline.faces is not None:
            floor = np.where(view.frame[2], bounds_of(outline.faces.triangles)[0], place)
            ax.plot(*view.flat([place, floor]).T, color=_INK, lw=0.7, ls=":", marker=".", ms=3)
        ax.plot(*view.flat(place), ls="", zorder=5, **_MARKERS[mark.kind])
    named = [mark for mark in marks if mark.name]
    # Where the names do not fit, those of the zones go first, and then those of the people.
    for kinds in ({"zone"}, {"person", "sphere"}):
        if _letters(named) > _ROWS * _ROW_WIDTH:
            named = [mark for mark in named if mark.kind not in kinds]
    while _letters(named) > _ROWS * _ROW_WIDTH:
        named.pop()
    if named:
        _draw_names(ax, view, named)


def _draw_names(ax: Axes, view: View, marks: Sequence[Mark]) -> None:
    """The names in rows above the picture, each with a line to its mark."""
    spots = view.flat([_top_of(mark, view) for mark in marks])
    # A tall, narrow geometry leaves room on either side.
    width = max(view.size[0], 1.2 * view.size[1])
    letter, line = width / _ROW_WIDTH, 0.045 * width
    top = max(spots[:, 1].max(), view.extent[3]) + 0.4 * line
    order, rows = np.argsort(spots[:, 0]), -(-_letters(marks) // _ROW_WIDTH)
    for row in range(min(rows, len(marks))):
        members = order[row::rows]
        sizes = letter * np.array([_letters([marks[index]]) for index in members])
        # The row is centred over its marks, but kept within the picture.
        middle, slack = view.extent[:2].mean(), max(width - sizes.sum(), 0) / 2
        start = np.clip(spots[members, 0].mean(), middle - slack, middle + slack) - sizes.sum() / 2
        for index, centre in zip(members, start + np.cumsum(sizes) - sizes / 2, strict=True):
            end = np.array([centre, top + row * line])
            colour = "#00694a" if marks[index].kind == "zone" else _INK
            ax.plot(*np.array([spots[index], end]).T, color=colour, lw=0.5, marker="o", ms=2, markevery=[0])
            _text(ax, end, marks[index].name, va="bottom", color=colour, fontsize=8.5)
    ax.update_datalim([(view.extent[0], top + rows * line)])


def _letters(marks: Sequence[Mark]) -> int:
    """The room that their names take, in letters."""
    return sum(len(literal(mark.name)) + 2 for mark in marks)


def _top_of(mark: Mark, view: View) -> Floats:
    """Where a mark's name points to, m."""
    points, upwards = np.array(mark.points), view.frame[2]
    if mark.capsules is not None:
        points = mark.capsules.ends.reshape(-1, 3)
        return np.asarray(points[np.argmax(points @ upwards)])
    return np.asarray(np.where(upwards, points.max(axis=0) + mark.length, points.mean(axis=0)))


def _text(ax: Axes, place: Floats, text: str, **style: Any) -> None:
    backing = {"fc": "#ffffffd0", "ec": "none", "boxstyle": "round,pad=0.1"}
    ax.text(place[0], place[1], literal(text), ha="center", zorder=6, bbox=backing, **style)
    ax.update_datalim([(place[0], place[1])])
