"""Whole figures, as the command line saves them."""

from __future__ import annotations

from typing import Any

from .._base.errors import InputError, shown
from .._fields.field_map import FieldMap
from .._measurements.decay.result import Decay
from .._measurements.samples.comparison import Comparison
from .._scenario.inspection import Inspection
from .._verdict.sweep import Sweep
from .._verdict.verdict import Assessment
from . import _mpl as mpl
from ._assessment_figure import draw_assessment
from ._comparison_figure import draw_comparison
from ._decay_figure import draw_decay
from ._geometry_figure import draw_inspection
from ._map_figure import draw_map
from ._style import DOUBT, literal, matplotlib
from ._sweep_figure import draw_sweep

_MOST_NOTES = 4
_DRAWERS = {
    Sweep: draw_sweep,
    Assessment: draw_assessment,
    FieldMap: draw_map,
    Comparison: draw_comparison,
    Decay: draw_decay,
    Inspection: draw_inspection,
}


def figure(
    result: Sweep | Assessment | FieldMap | Comparison | Decay | Inspection, *, title: str | None = None
) -> mpl.Figure:
    """The figure that `--plot` saves for a result, with its warnings at the foot.

    An empty `title` leaves out both the title and the warnings, for a page that has its own.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.plot.figure(cf.example("paper-open").sweep([1e9, 2e9])).savefig("sweep.png")
    """
    if type(result) not in _DRAWERS:
        kinds = ", ".join(kind.__name__ for kind in _DRAWERS)
        raise InputError(f"result = {shown(result)} must be one of {kinds}")
    drawn: mpl.Figure = matplotlib("figure").Figure()
    drawn.set_layout_engine("constrained", h_pad=0.07, w_pad=0.09)
    draw: Any = _DRAWERS[type(result)]
    own_title = draw(drawn, result)
    if title == "":
        return drawn
    width, height = drawn.get_size_inches()
    heading = "\n".join(literal(line, int(10 * width)) for line in (title or own_title).split("\n") if line)
    notes = [literal(f"Warning: {note}.", int(16 * width)) for note in result.warnings[:_MOST_NOTES]]
    notes += [f"There are {len(result.warnings)} warnings in all."] * (len(result.warnings) > _MOST_NOTES)
    footer = "\n".join(notes)
    if heading:
        drawn.suptitle(heading, fontsize="large")
    if footer:
        drawn.supxlabel(footer, x=0.01, ha="left", fontsize=7.5, color=DOUBT)
    drawn.set_size_inches(width, height + 0.25 * len(heading.splitlines()) + 0.13 * len(footer.splitlines()))
    return drawn
