"""A plane through a field map, with the cavity drawn in."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, unknown
from .._cavity.cavity import layout_of, up_axis
from .._fields.field_map import FieldMap
from .._units.quantities import COORDINATE, Quantity
from . import _mpl as mpl
from ._sections import Plane
from ._slice_marks import draw_contents, draw_source, draw_surfaces
from ._style import axes, expect, matplotlib

_AXES = ("x", "y", "z")
_NO_FIELD = {"fc": "#e6eef5", "ec": "#7c8b99", "hatch": "////", "lw": 0, "label": "no field: no ray arrives"}


def map_slice(
    field_map: FieldMap,
    axis: str = "z",
    at: Quantity | None = None,
    *,
    ax: mpl.Axes | None = None,
    colorbar: bool = True,
) -> mpl.Axes:
    """The field in the plane where `axis` ("x", "y" or "z") is `at` (m; by default the source's).

    Lines show where the plane cuts the shell, the openings, the panels and the bodies. Openings
    off the plane are dotted, and zones off it are left out. Air that no ray reaches is hatched, and
    what is not air is blank. For a plane wave, the default plane runs through the middle of the energy.
    A wave solution also shows the whole body, the antenna and the field around them.

    Examples
    --------
    >>> import cavityfield as cf
    >>> seats = cf.example("car-seats").map(cell="25 cm", rays=20_000)
    >>> cf.plot.map_slice(seats, "z", at="60 cm").get_xlabel()
    'x (m)'
    """
    expect("field_map", field_map, FieldMap)
    if axis not in _AXES:
        raise unknown("axis", axis, _AXES)
    normal = _AXES.index(axis)
    shown_axes, shown = _cells_shown(field_map)
    centres, bounds = shown_axes[normal], bounds_shown(field_map)
    half = float(np.ptp(bounds[:, normal])) / len(centres) / 2
    level = _usual_level(field_map, normal) if at is None else COORDINATE.scalar("at", at)
    layer = int(np.argmin(np.abs(centres - level)))
    if abs(centres[layer] - level) > half * (1 + 1e-6):
        raise InputError(
            f"at = {level:g} m is outside the map; choose from {centres[0] - half:g} to "
            f"{centres[-1] + half:g}"
        )
    ax = axes(ax)
    ax.grid(False)
    # Off the cell's centre by a hair, so that the plane runs through no vertex.
    plane = Plane(normal, float(centres[layer]) + 1e-6 * half, up_axis(field_map.cavity))
    low, high = plane.seen(bounds)
    # What rounding leaves in a shadow is no field.
    usual = field_map.uniform_e_rms if field_map.around is None else float(shown.max())
    e_rms = np.where(shown < 1e-6 * usual, 0.0, shown)
    scale = _scale(e_rms, usual)
    image, *others = _draw_field(ax, e_rms.transpose(normal, *plane.axes[::-1])[layer], low, high, scale)
    if field_map.method == "wave" and len(others) > 1:
        others[-1].set_label("no field: shut in by metal")
    margin = 0.03 * max(high - low)
    ax.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    draw_source(ax, field_map, plane)
    if layout := layout_of(field_map.cavity):
        draw_surfaces(ax, field_map, layout, plane)
        if field_map.around is None:
            air = _area_within(plane.section(layout.shell.triangles))
            for artist in (image, *others):
                artist.set_clip_path(air, ax.transData)
    draw_contents(ax, field_map, plane)
    across, up = (_AXES[index] for index in plane.axes)
    ax.set(xlabel=f"{across} (m)", ylabel=f"{up} (m)")
    # A wave's grid is moved by a trifle, which a title need not show.
    shown_level = (
        centres[layer] if field_map.around is None else round(centres[layer] * 20 / half) * half / 20
    )
    ax.set_title(f"{axis} = {shown_level + 0.0:.4g} m", fontsize="medium")
    if colorbar:
        add_colorbar(ax.figure, image, ax)
    return ax


def add_colorbar(canvas: Any, image: Any, beside: Any) -> None:
    """A logarithmic colour bar with plain numbers."""
    ticker = matplotlib("ticker")
    bar = canvas.colorbar(image, ax=beside, extend="both", shrink=0.85, label="Electric field, RMS (V/m)")
    steps = (1, 1.5, 2, 3, 4, 5, 7) if image.norm.vmax < 12 * image.norm.vmin else (1, 2, 5)
    bar.ax.yaxis.set_major_locator(ticker.LogLocator(subs=steps, numticks=30))
    bar.ax.yaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    bar.ax.yaxis.set_minor_locator(ticker.NullLocator())


def bounds_shown(field_map: FieldMap) -> Floats:
    """The low and the high corner of what the slices of a map show, m."""
    centres, _ = _cells_shown(field_map)
    sizes = field_map.cell if field_map.around is None else [axis[1] - axis[0] for axis in centres]
    bounds: Floats = np.array([[axis[0], axis[-1]] for axis in centres]).T + np.outer([-0.5, 0.5], sizes)
    return bounds


def _cells_shown(field_map: FieldMap) -> tuple[list[Floats], Floats]:
    """The centres along each axis, and the field. A wave solution's reach round the body."""
    if field_map.around is None:
        return [field_map.x, field_map.y, field_map.z], field_map.e_rms
    return [field_map.around[name] for name in _AXES], field_map.around["e_rms"]


def _scale(e_rms: Floats, uniform: float) -> Any:
    """One scale for every slice, at least 6 dB wide so that noise does not look like structure."""
    lit = e_rms[e_rms > 0]
    low, high = np.percentile(lit, [0.5, 99.8]) if len(lit) else (uniform, uniform)
    widening = max(2 * low / high, 1.0) ** 0.5
    return matplotlib("colors").LogNorm(max(low / widening, high / 100), high * widening)


def _usual_level(field_map: FieldMap, normal: int) -> float:
    # An antenna on the outside may stand where no plane would cut the cabin.
    if field_map.source.position is not None and not field_map.source.external:
        return field_map.source.position[normal]
    if field_map.source.position is not None and normal != up_axis(field_map.cavity):
        centres = getattr(field_map, _AXES[normal])
        if centres[0] <= field_map.source.position[normal] <= centres[-1]:
            return field_map.source.position[normal]
    energies = np.nansum(np.moveaxis(field_map.e_rms, normal, 0) ** 2, axis=(1, 2))
    return float(np.average(getattr(field_map, _AXES[normal]), weights=energies if energies.any() else None))


def _draw_field(ax: mpl.Axes, values: Floats, low: Floats, high: Floats, scale: Any) -> list[Any]:
    """The image of the cells, and then what else shows them."""
    # Black is left to metal.
    colours = matplotlib("colors").ListedColormap(matplotlib("cm").inferno(np.linspace(0.14, 1, 256)))
    style: dict[str, Any] = {"origin": "lower", "cmap": colours, "norm": scale, "interpolation": "nearest"}
    filled = _up_to_the_shell(values)
    artists: list[Any] = [
        ax.imshow(shown, extent=(low[0], high[0], low[1], high[1]), zorder=zorder, **style)
        for shown, zorder in ((values, 0), (filled, -1))
    ]
    if len(unlit := np.argwhere(filled.T == 0)):
        corners = unlit[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]
        cells = _path_of(low + corners * (high - low) / filled.T.shape)
        artists.append(ax.add_artist(matplotlib("patches").PathPatch(cells, **_NO_FIELD)))
    return artists


def _up_to_the_shell(values: Floats) -> Floats:
    """A cell whose centre is outside has no value. What air it holds gets the mean of the cells around."""
    around = np.lib.stride_tricks.sliding_window_view(np.pad(values, 1, constant_values=np.nan), (3, 3))
    with np.errstate(invalid="ignore"):
        means = np.nansum(around, axis=(2, 3)) / np.isfinite(around).sum(axis=(2, 3))
    return np.where(np.isnan(values), means, values)


def _area_within(segments: Floats) -> Any:
    """The path that segments enclose, in any order: the windings of a fan of triangles cancel outside it."""
    return _path_of(np.concatenate([np.broadcast_to(segments[:1, :1], (len(segments), 1, 2)), segments], 1))


def _path_of(polygons: Floats) -> Any:
    return matplotlib("path").Path.make_compound_path_from_polys(polygons)
