"""What is drawn over a slice of a map. Each line is both light and dark, and so shows on any colour."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import import_extra
from .._cavity.cavity import up_axis
from .._cavity.layout import Layout
from .._fields.field_map import FieldMap
from .._fields.wave.people import Capsules
from .._losses.apertures import Aperture
from .._losses.spheres import Body, radius_of
from .._losses.walls import Panel
from .._output.blocks import figure
from .._output.field_map import towards
from ._sections import Plane, rim
from ._style import literal, matplotlib

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METAL, _OPENING, _WALL, _PANEL = "metal shell", "opening", "wall", "panel"
_OFF_PLANE, _BODY, _ZONE = "opening off the plane", "person or sphere", "zone, with its RMS field"
_ANTENNA, _ROAD = "antenna", "road"
# Each kind of line's colour, and its width and dashes in points.
_LINES = {
    _METAL: ("black", 2.6, ()),
    _OPENING: ("#22d3ee", 2.2, ()),
    _OFF_PLANE: ("#22d3ee", 1.3, (0.1, 3.6)),
    _WALL: ("#b4bcc4", 1.8, ()),
    _PANEL: ("#9be564", 1.8, ()),
    _ROAD: ("#8a6d4b", 3.0, ()),
    _ANTENNA: ("#3b82f6", 2.0, ()),
    _BODY: ("white", 1.0, ()),
    _ZONE: ("white", 0.8, (3.5, 3.5)),
}
_LABEL: dict[str, Any] = {
    "ha": "center", "va": "top", "color": "white", "fontsize": 7.5, "zorder": 6,
    "bbox": {"boxstyle": "round,pad=0.2", "facecolor": "black", "edgecolor": "none", "alpha": 0.7},
}  # fmt: skip
_STAR: dict[str, Any] = {"ms": 14, "mfc": "white", "mec": "black", "mew": 0.8, "zorder": 8}
_ARROW: dict[str, Any] = {
    "units": "inches", "scale_units": "inches", "scale": 1.6, "width": 0.045,
    "fc": "white", "ec": "black", "lw": 0.8, "zorder": 7,
}  # fmt: skip


def draw_surfaces(ax: Axes, field_map: FieldMap, layout: Layout, plane: Plane) -> None:
    """The shell, the openings, the walls and the panels."""
    metal = layout.shell if field_map.around is None else layout.body
    _draw_lines(ax, plane.section(metal.triangles), _METAL, 3)
    up, ground = up_axis(field_map.cavity), field_map.cavity.ground
    if field_map.around is not None and ground is not None and up != plane.normal:
        ends = np.array([field_map.around[name][[0, -1]] for name in "xyz"]).T
        ends[:, up] = ground
        _draw_lines(ax, plane.seen(ends)[None], _ROAD, 3)
    for index, loss in enumerate(field_map.cavity.losses):
        triangles = layout.triangles_of(index)
        kind = _OPENING if isinstance(loss, Aperture) else _PANEL if isinstance(loss, Panel) else _WALL
        segments = plane.section(triangles)
        _draw_lines(ax, segments, kind, 4)
        if kind == _OPENING and len(triangles) and not len(segments):
            _draw_lines(ax, plane.seen(rim(triangles, layout.shell.gap)), _OFF_PLANE, 2)


def draw_contents(ax: Axes, field_map: FieldMap, plane: Plane) -> None:
    """The bodies and the zones that the plane cuts."""
    turns = np.linspace(0, 2 * np.pi, 73)
    for loss in field_map.cavity.losses:
        if field_map.people and loss.name in field_map.people:
            _draw_person(ax, field_map.people[loss.name], plane)
        elif isinstance(loss, Body) and loss.position and loss.name in field_map.budget:
            squared = radius_of(loss) ** 2 - (loss.position[plane.normal] - plane.level) ** 2
            if squared > 0:
                circle = squared**0.5 * np.column_stack([np.cos(turns), np.sin(turns)])
                _draw_lines(ax, (plane.seen(loss.position) + circle)[None], _BODY, 5)
    for name, local in field_map.zones.items():
        low, high = local.zone.corners
        if low[plane.normal] <= plane.level <= high[plane.normal]:
            (left, bottom), (right, top) = plane.seen([low, high])
            outline = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
            _draw_lines(ax, np.array([outline]), _ZONE, 5)
            # A zone may reach beyond the map, and its label must not.
            (left, right), top = np.clip([left, right], *ax.get_xlim()), min(top, ax.get_ylim()[1])
            label = f"{literal(name, 16)}\n{figure(local.e_rms)} V/m"
            ax.annotate(label, ((left + right) / 2, top), (0, -4), textcoords="offset points", **_LABEL)


def draw_source(ax: Axes, field_map: FieldMap, plane: Plane) -> None:
    """An antenna with its beam, or the way of a plane wave. An arrow is shorter as it leaves the plane."""
    source = field_map.source
    if field_map.antenna is not None:
        _draw_lines(ax, plane.seen(field_map.antenna)[None], _ANTENNA, 7)
    if source.position is not None:
        star = _STAR if field_map.antenna is None else _STAR | {"ms": 9}
        ax.plot(*plane.seen(source.position), "*", label="source", **star)
    # A map gives an antenna a beam only if it has a gain, and only by rays.
    has_beam = source.position is None or (source.gain is not None and field_map.method == "rays")
    if not isinstance(source.direction, tuple) or not has_beam:
        return
    way = plane.seen(source.direction) / np.linalg.norm(source.direction)
    share = float(np.linalg.norm(way))
    if share < 0.2:
        return
    if source.position is None:
        low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
        # It starts at the edge from which the wave comes.
        start, kind = (low + high) / 2 - way / np.max(2 * np.abs(way) / (high - low)), "plane wave"
    else:
        start, kind = plane.seen(source.position), "main beam"
    ax.quiver(*start, *way, label=f"{kind}, {towards(source.direction)}", **_ARROW)


def keys_of(views: Iterable[Axes]) -> dict[str, Any]:
    """A legend's handles by their labels, for all that these slices show."""
    line, quiver = matplotlib("lines").Line2D, matplotlib("quiver").Quiver
    drawn = {str(one.get_label()): one for ax in views for one in (*ax.lines, *ax.collections, *ax.patches)}
    arrow = line([], [], marker=r"$\rightarrow$", ms=14, color="black", ls="")
    keys: dict[str, Any] = {
        label: arrow if isinstance(one, quiver) else one
        for label, one in drawn.items()
        if label and not label.startswith("_") and label not in _LINES
    }
    for kind in _LINES:
        if kind in drawn:
            keys[kind] = tuple(line([], [], dash_capstyle="round", **style) for style in _strokes(kind))
    if _BODY in keys:
        keys[_BODY] = line([], [], marker="o", ms=10, mfc="none", mec="black", ls="")
    return keys


def _draw_person(ax: Axes, capsules: Floats, plane: Plane) -> None:
    """The outline of a person as seen along the plane's normal, since a plane cuts little of one."""
    flat = Capsules(plane.seen(capsules[:, :6].reshape(-1, 2, 3)), capsules[:, 6])
    points, margin = flat.ends.reshape(-1, 2), 1.2 * flat.radii.max()
    across, up = np.linspace(points.min(axis=0) - margin, points.max(axis=0) + margin, 90).T
    depths = flat.depths(np.stack(np.meshgrid(across, up), axis=-1))
    for outline in import_extra("contourpy", "plot").contour_generator(across, up, depths).lines(1.0):
        _draw_lines(ax, outline[None], _BODY, 5)


def _strokes(kind: str) -> list[dict[str, Any]]:
    """The styles of a line's casing and of its core."""
    colour, width, dashes = _LINES[kind]
    return [
        # matplotlib measures dashes in widths of the line.
        {"color": shade, "lw": points, "ls": (0, tuple(np.divide(dashes, points))) if dashes else "-"}
        for shade, points in (("white" if kind == _METAL else "black", width + 0.9), (colour, width))
    ]


def _draw_lines(ax: Axes, lines: Floats, kind: str, zorder: int) -> None:
    collection = matplotlib("collections").LineCollection
    for rise, style in enumerate(_strokes(kind) if len(lines) else []):
        ax.add_collection(collection(lines, capstyle="round", zorder=zorder + rise / 2, label=kind, **style))
