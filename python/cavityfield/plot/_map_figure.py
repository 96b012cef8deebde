"""The whole figure of a field map."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._cavity.cavity import up_axis
from .._fields.field_map import FieldMap
from .._output.field_map import emission_of
from ._slice_marks import keys_of
from ._slices import add_colorbar, bounds_shown, map_slice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_map(drawn: Figure, field_map: FieldMap) -> str:
    """Fill the figure, and return its title."""
    up = up_axis(field_map.cavity)
    from_above, from_the_side = "xyz"[up], "xyz"[3 - up]
    length, width, height = np.ptp(bounds_shown(field_map), axis=0)[[0, 3 - up, up]]
    if length > 3 * width:
        scale = min(8 / length, 6.5 / (width + height))
        drawn.set_size_inches(10, max(scale * (width + height), 1) + 2.6)
        top, side, key = drawn.subplots(3, 1, height_ratios=[width, height, 0.4 / scale])
        views = {from_above: top, from_the_side: side}
    else:
        scale = min(7.6 / (length + width), 6.5 / (width + height))
        drawn.set_size_inches(max(scale * (length + width) + 2.4, 7), scale * (width + height) + 1.5)
        (side, end), (top, key) = drawn.subplots(
            2, 2, width_ratios=[length, width], height_ratios=[height, width]
        )
        views = {from_above: top, from_the_side: side, "x": end}
    for axis, ax in views.items():
        map_slice(field_map, axis, ax=ax, colorbar=False)
    add_colorbar(drawn, top.images[0], drawn.axes)
    keys = keys_of(views.values())
    key.axis("off")
    key.legend(
        keys.values(), keys, loc="center", frameon=False, fontsize="small", ncols=1 if "x" in views else 4
    )
    source = field_map.source
    return f"Field of {source.name} in {field_map.cavity.name}: {emission_of(source)}"
