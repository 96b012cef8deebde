"""Matplotlib's classes for annotations, such as `mpl.Axes`.

Each is imported when it is first looked up, so `typing.get_type_hints` finds it, and the command line still
runs without Matplotlib.
"""

from typing import TYPE_CHECKING

from .._base.errors import import_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
else:

    def __getattr__(name: str) -> type:
        if name not in ("Axes", "Figure"):
            raise AttributeError(name)
        return getattr(import_extra(f"matplotlib.{name.lower()}", "plot"), name)
