"""A geometry in three dimensions, coloured by part: from outside, and cut open."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from .._geometry.faces import Faces, faces_of, joined
from .._geometry.places import bounds_of
from .._output.inspection import size_line
from .._scenario.inspection import Inspection, Outline, outlines_of
from ._geometry_colours import OMITTED, PERSON, ZONE, colour_keys, part_colours, rgba
from ._geometry_marks import draw_axes, draw_holes, draw_marks, mark_keys
from ._geometry_solids import body_faces, zone_faces
from ._geometry_view import Layer, View
from ._style import literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CAVITIES = 4
_WIDTH = 10.0
# The letters that fit across the legend.
_LEGEND_WIDTH = 145
# The near side, with its pillars and trim, is this thick, as a share of the cavity's least extent.
_SIDE_THICKNESS = 0.09
# Where no air was found, the picture is cut at these shares of the width and the height.
_CUT_WIDTH, _CUT_HEIGHT = 0.3, 0.88


def draw_inspection(drawn: Figure, inspection: Inspection) -> str:
    """Fill the figure, and return its title."""
    shown = [(name, one, one.faces) for name, one in outlines_of(inspection).items() if one.faces is not None]
    if not shown:
        raise InputError("no cavity has a geometry to draw; give one a box or a mesh")
    pictures = [_Picture(*row) for row in shown[:_MOST_CAVITIES]]
    heights = [picture.height for picture in pictures]
    drawn.set_size_inches(_WIDTH, sum(heights))
    panels = drawn.subfigures(len(pictures), 1, height_ratios=heights, squeeze=False)[:, 0]
    for panel, picture in zip(panels, pictures, strict=True):
        picture.draw(panel)
    more = f"The first {len(pictures)} of {len(shown)} geometries" if len(pictures) < len(shown) else ""
    return f"{inspection.title}\n{more}"


class _Picture:
    """One cavity. `faces` are those around its air, or the whole mesh if no air was found."""

    def __init__(self, name: str, outline: Outline, faces: Faces) -> None:
        self._outline, self._faces = outline, faces
        self._heading = literal(
            f"{name}: {outline.fault}" if outline.fault else size_line(name, outline), 120
        )
        self._body = faces if outline.body is None else outline.body
        self._omitted = _omitted_nearby(outline, self._body)
        self._view = View(joined([faces, self._body, self._omitted]).triangles, outline.up)
        self._colours, names = part_colours(outline, joined([faces, self._body]))
        if len(self._omitted.parts):
            names[OMITTED] = "omitted"
        self._keys = colour_keys(names) + mark_keys(outline)
        longest = max((len(key.get_label()) for key in self._keys), default=0)
        self._columns = _LEGEND_WIDTH // (longest + 7)

    @property
    def height(self) -> float:
        """In inches, with the heading and the legend."""
        width, height = self._view.size
        lines = len(self._heading.splitlines()) + np.ceil(len(self._keys) / self._columns)
        return float(np.clip(0.42 * _WIDTH * height / max(width, 1e-300), 1.5, 4.2) + 1.3 + 0.2 * lines)

    def draw(self, panel: Any) -> None:
        panel.suptitle(self._heading, fontsize="medium")
        outside = self._outside()
        views = {"From outside": outside, "Cut open": self._cut_open(outside)}
        axes = panel.subplots(1, 2, sharex=True, sharey=True)
        for ax, (title, layer) in zip(axes, views.items(), strict=True):
            ax.imshow(layer.image, origin="lower", extent=self._view.extent)
            ax.set_title(title, fontsize="small", color="#56616d")
            draw_axes(ax, self._view)
            draw_holes(ax, self._view, self._outline)
            draw_marks(ax, self._view, self._outline, from_outside=layer is outside)
            ax.use_sticky_edges = False
            ax.margins(0.03)
            ax.autoscale()
            ax.axis("off")
        panel.legend(
            handles=self._keys,
            loc="outside lower center",
            ncols=self._columns,
            frameon=False,
            fontsize="small",
        )

    def _outside(self) -> Layer:
        # The cavity's own faces come last, to show the windows that lie on the body.
        omitted = faces_of(self._omitted.triangles, len(self._colours) - 1)
        colours = np.insert(self._colours, -1, rgba(OMITTED), axis=0)
        own = [] if self._body is self._faces else [self._faces]
        return self._view.layer(joined([omitted, self._body, *own]), colours)

    def _cut_open(self, outside: Layer) -> Layer:
        """The far side of the air and all that is in it, within a pale picture of the body."""
        view, marks = self._view, self._outline.marks
        if self._outline.volume is None:
            return view.layer(self._faces, self._colours, _cutting_planes(view))
        thickness = _SIDE_THICKNESS * np.ptp(bounds_of(self._faces.triangles), axis=0).min()
        inside = view.without_near_side(self._faces, self._colours, thickness)
        if bodies := [mark for mark in marks if mark.radius]:
            people = view.layer(body_faces(bodies), rgba(PERSON))
            inside = people.where(people.depths < inside.depths, inside)
        if zones := [mark for mark in marks if mark.kind == "zone"]:
            inside = inside.tinted(view.layer(zone_faces(zones), rgba(ZONE)), 0.3)
        return inside.where(inside.is_drawn, Layer(outside.image * [1, 1, 1, 0.3], outside.depths))


def _omitted_nearby(outline: Outline, body: Faces) -> Faces:
    """What `omit` left out, such as the wheels, but not a backdrop that would dwarf the body."""
    triangles = body.triangles[:0] if outline.omitted is None else outline.omitted
    low, high = bounds_of(body.triangles)
    is_near = np.all(np.abs(triangles - (low + high) / 2) <= high - low, axis=(1, 2))
    return faces_of(triangles[is_near], 0)


def _cutting_planes(view: View) -> Floats:
    """The depths that take off the near side and the roof."""
    low, high = bounds_of(view.bounds @ view.frame.T)
    corner = (low + [0, _CUT_WIDTH, _CUT_HEIGHT] * (high - low)) @ view.frame
    depths: Floats = np.maximum(*(view.depths_of_plane(normal, corner) for normal in view.frame[1:]))
    return depths
