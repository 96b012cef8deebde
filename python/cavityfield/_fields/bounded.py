"""A best estimate, with what it may reach under some named allowances."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from .._base.arrays import Flags, Floats, Values
from .._base.model import remembered
from .allowances import Allowance

# Some allowances in their order. The first is always `Allowance.NONE`, for the best estimate.
Lines: TypeAlias = tuple[Allowance, ...]
BEST_ONLY: Lines = (Allowance.NONE,)


class Bounded:
    """A figure and its bounds. Each bound holds for its own allowance together with all earlier ones.

    Arithmetic pairs like with like, so a method can write its formula once for the best estimate and for
    every bound.
    """

    __slots__ = ("_values", "lines")
    # NumPy must leave `array * bounded` to this class.
    __array_ufunc__ = None

    def __init__(self, lines: Lines, values: Floats) -> None:
        self.lines, self._values = lines, values

    @classmethod
    def of(cls, best: Values, bounds: Mapping[Allowance, Values] | None = None) -> "Bounded":
        """The `best` estimate, which each allowance raises to at least its bound."""
        if not bounds:
            return cls(BEST_ONLY, np.asarray(best, float)[..., None])
        figures = {Allowance.NONE: best, **bounds}
        lines = tuple(sorted(figures))
        values = np.empty((*np.broadcast(*figures.values()).shape, len(lines)))
        highest = -np.inf
        for column, allowance in enumerate(lines):
            values[..., column] = highest = np.maximum(highest, figures[allowance])
        return cls(lines, values)

    @property
    def best(self) -> Floats:
        """The best estimate."""
        return self._values[..., 0]

    @property
    def cautious(self) -> Floats:
        """The figure with every allowance."""
        return self._values[..., -1]

    def at(self, allowance: Allowance) -> Floats:
        """The figure with this allowance and all earlier ones."""
        return self._values[..., bisect_right(self.lines, allowance) - 1]

    def over(self, lines: Lines) -> Floats:
        """The figure at each of these `lines`, along a new last axis."""
        return self._values if lines == self.lines else self._values[..., _columns(self.lines, lines)]

    def mapped(self, function: Callable[[Floats], Floats]) -> "Bounded":
        """The same after a `function` of the leading axes, such as a mean over spots."""
        return Bounded(self.lines, function(self._values))

    def __getitem__(self, spots: Values) -> "Bounded":
        return Bounded(self.lines, self._values[spots])

    def at_spots(self, is_kept: Flags) -> "Bounded":
        """The same at some of its spots. A figure that holds for all stays as it is."""
        return self[is_kept] if self.best.size > 1 else self

    def replaced_from(self, allowance: Allowance, later: "Bounded | Values") -> "Bounded":
        """This figure before an allowance, and the `later` one from it on."""
        later = _as_bounded(later)
        lines = merged(self.lines, later.lines, (allowance,))
        return Bounded(lines, np.where(np.array(lines) < allowance, self.over(lines), later.over(lines)))

    def with_best(self, best: Values) -> "Bounded":
        """The same, where only a place that is not known lifts the figure above another `best` estimate."""
        return Bounded.of(best).replaced_from(Allowance.POSITION_UNKNOWN, self)

    def at_least(self, floor: "Bounded | Values") -> "Bounded":
        """The greater of two figures."""
        return paired(np.maximum, self, floor)

    def __add__(self, term: "Bounded | Values") -> "Bounded":
        return paired(np.add, self, term)

    def __sub__(self, term: "Bounded | Values") -> "Bounded":
        return paired(np.subtract, self, term)

    def __mul__(self, factor: "Bounded | Values") -> "Bounded":
        return paired(np.multiply, self, factor)

    __radd__, __rmul__ = __add__, __mul__


ZERO = Bounded.of(0.0)


def paired(function: Callable[[Floats, Floats], Floats], first: Bounded, second: Bounded | Values) -> Bounded:
    """An elementwise `function` of two figures. A plain number or array holds at every line."""
    if not isinstance(second, Bounded):
        return first.mapped(lambda values: function(values, np.asarray(second)[..., None]))
    lines = merged(first.lines, second.lines)
    return Bounded(lines, function(first.over(lines), second.over(lines)))


def factor(allowance: Allowance, ratio: Values) -> Bounded:
    """A factor that is 1 before this allowance, and `ratio` from it on."""
    return Bounded.of(1.0, {allowance: ratio})


@remembered
def merged(*groups: Lines) -> Lines:
    """The lines of all groups, in their order."""
    return tuple(sorted({Allowance.NONE}.union(*groups)))


@remembered
def _columns(present: Lines, wanted: Lines) -> Values:
    return np.array([bisect_right(present, allowance) - 1 for allowance in wanted])


def _as_bounded(figure: Bounded | Values) -> Bounded:
    return figure if isinstance(figure, Bounded) else Bounded.of(figure)
