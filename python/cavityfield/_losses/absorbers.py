"""Losses that were measured: a cross-section, a Q or a decay time."""

import copy
import math

from .._base.arrays import Floats
from .._base.errors import InputError
from .._base.model import checked_flag, only_one, public_model
from .._core import SPEED_OF_LIGHT
from .._tables.profiles import MEASURES, Function, Profile, as_measure, evaluate, table_notes
from .._units.quantities import Quantity
from .interface import BuiltInLoss, Diffuse, Physics, Sections


@public_model
class Absorber(BuiltInLoss):
    """A loss that was measured, as a cross-section, a Q or a decay time.

    In a cavity of volume V, these are tied by ``cross_section = 2 pi V / (lambda q) = V / (c decay_time)``,
    which is Ruddle's equation 15. Give one of the three. It may also be a `Table`, or a function of
    frequency in Hz. A verdict allows for the errors of a `Table`.

    Parameters
    ----------
    name : str
    cross_section : m²
    q : float
        The quality factor. The cavity then needs a volume.
    decay_time : s
        The time in which the power falls to 1/e. The cavity then needs a volume.
    total : bool, optional
        True if it was measured in the whole empty cavity, so that the listed losses are part of it.
        False if it adds to them. By default it adds, but a verdict's cautious figure assumes True.
    count : int

    Examples
    --------
    >>> import cavityfield as cf
    >>> cabin = cf.Cavity("3 m3", [cf.Absorber("trim", decay_time="20 ns", total=True)])
    >>> round(cabin.field("2.45 GHz").q)
    308
    """

    name: str
    # The method has the plain name.
    _cross_section: Profile | None = None
    q: Profile | None = None
    decay_time: Profile | None = None
    total: bool | None = None
    count: int = 1

    def __init__(
        self,
        name: str,
        cross_section: Quantity | Function | None = None,
        *,
        q: Quantity | Function | None = None,
        decay_time: Quantity | Function | None = None,
        total: bool | None = None,
        count: int = 1,
        _cross_section: Profile | None = None,
    ) -> None:
        self._identify(name, count)
        cross_section = _cross_section if cross_section is None else cross_section
        measure = only_one(cross_section=cross_section, q=q, decay_time=decay_time)
        self._set(
            _cross_section=as_measure("cross_section", cross_section),
            q=as_measure("q", q),
            decay_time=as_measure("decay_time", decay_time),
            total=None if total is None else checked_flag("total", total),
        )
        if self.total and self.count > 1:
            raise InputError(f"a cavity has one total, not count = {self.count}; remove the count")
        values = {"cross_section": self._cross_section, "q": self.q, "decay_time": self.decay_time}
        self._act_as(MeasuredPhysics(measure, values[measure] or 0.0, self.count, self.total))


class MeasuredPhysics(Physics):
    """`count` times the `value` of one of the `MEASURES`, in a cavity of this `volume` (m³)."""

    def __init__(self, measure: str, value: Profile, count: int, is_total: bool | None) -> None:
        self.measure, self.value, self.count = measure, value, count
        self.is_total = is_total if count else False
        self.volume: float | None = None

    def in_cavity(self, volume: float | None, part_area: float | None) -> Physics:
        if self.measure == "cross_section":
            return self
        placed = copy.copy(self)
        placed.volume = _needed(volume)
        return placed

    def notes(self, frequency: Floats) -> list[str]:
        return table_notes([self.value])

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        if self.measure == "cross_section" and not callable(self.value):
            return Sections(float(self.count * self.value))
        values = evaluate(self.measure, self.value, frequency, MEASURES[self.measure])
        if self.measure == "cross_section":
            return Sections(self.count * values)
        decay_time = values / (2 * math.pi * frequency) if self.measure == "q" else values
        return Sections(self.count * _needed(self.volume) / SPEED_OF_LIGHT / decay_time)


def _needed(volume: float | None) -> float:
    if volume is None:
        raise InputError("a q or decay_time is a loss only in a cavity of known volume; give the volume")
    return volume


def may_be_total(physics: Physics) -> bool:
    """Whether a loss is a Q or decay time of which the user has not said what it holds."""
    return (
        isinstance(physics, MeasuredPhysics)
        and physics.is_total is None
        and physics.measure != "cross_section"
    )
