"""The interface that every loss has, and how a cavity evaluates it."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar, runtime_checkable

import numpy as np

from .._base.arrays import Floats, Values, shaped
from .._base.errors import InputError, shown, warn
from .._base.model import Derived, Model, changed, checked_name, keep, kept
from .._materials.kernel import StackKernel, diffuse_at
from .._tables.profiles import evaluate
from .._units.quantities import CROSS_SECTION, FREQUENCY, Quantity, as_count, frequency_notes

# The transmitted and absorbed shares of a stack, at the frequencies in hand.
Diffuse: TypeAlias = Callable[[StackKernel], list[Floats]]
_Loss = TypeVar("_Loss", bound="BuiltInLoss")


@runtime_checkable
class Loss(Protocol):
    """Anything that takes power from a cavity's field. Any class with these two members is a loss.

    In a diffuse field of power density ``S = E^2 / eta``, it takes ``cross_section * S`` watts. If it also
    has a method `transmitted(frequency)`, that gives the part of the cross-section that passes to the
    outside. Without that method, all the power is absorbed.

    Examples
    --------
    >>> import cavityfield as cf
    >>> class Curtain:
    ...     name = "curtain"
    ...
    ...     def cross_section(self, frequency):
    ...         return 0.1 * frequency / 1e9
    >>> round(cf.Cavity("30 m3", [Curtain()]).field("2 GHz", power="1 W").power_density, 3)
    5.0
    """

    @property
    def name(self) -> str:
        """The loss's name in the budget."""

    def cross_section(self, frequency: Floats, /) -> Values:
        """The watts taken per W/m² of field, in m², at a 1-D array of frequencies in Hz."""


class Sections(NamedTuple):
    """A loss's cross-sections in m². `absorbed_behind` is for the field of the cavity behind it."""

    absorbed: Floats | float
    transmitted: Floats | float = 0.0
    absorbed_behind: Floats | float = 0.0


class Physics:
    """How one loss acts on a field. The rest of the package knows a loss by this alone.

    `to` names the cavity behind it. Reference levels apply without those that are `is_person`. One
    that `is_total` holds the cavity's other losses; False keeps a loss out of that, and None is unsaid.
    """

    to: str | None = None
    is_person = False
    is_bare_metal = False
    is_total: bool | None = None

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        """The cross-sections at flat frequencies."""
        raise NotImplementedError

    def notes(self, frequency: Floats) -> list[str]:
        """The validity warnings at flat frequencies."""
        return []

    def in_cavity(self, volume: float | None, part_area: float | None) -> "Physics":
        """The same, with what it needs to know of its cavity."""
        return self


class BuiltInLoss(Model):
    """Base of the package's own losses. Each `__init__` ends with `_act_as`."""

    name: str
    count: int

    def cross_section(self, frequency: Quantity, /) -> Values:
        """The cross-section in m² at `frequency` (Hz), for all `count` of this loss together."""
        return self._evaluate(frequency, lambda sections: sections.absorbed + sections.transmitted)

    def transmitted(self, frequency: Quantity, /) -> Values:
        """The part of the cross-section, in m², that leaves the cavity and is not absorbed."""
        return self._evaluate(frequency, lambda sections: sections.transmitted)

    def __getstate__(self) -> dict[str, Any]:
        volume, part_area = _surroundings(self)
        return super().__getstate__() | {"_volume": volume} | ({"area": part_area} if part_area else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        volume, part_area = state.pop("_volume", None), state.pop("area") if state.get("part") else None
        super().__setstate__(state)
        if volume or part_area:
            self._set(**vars(in_cavity(self, volume, part_area)))

    def _evaluate(self, frequency: Quantity, pick: Callable[[Sections], Floats | float]) -> Values:
        points, physics = FREQUENCY.array("frequency", frequency), built_in_physics(self)
        values = pick(physics.sections(points.ravel(), diffuse_at(points.ravel())))
        warn(frequency_notes(points) + physics.notes(points.ravel()))
        return shaped(values + np.zeros(points.size), points.shape)

    def _identify(self, name: str, count: int) -> None:
        self._set(name=checked_name(name), count=as_count(count))

    def _act_as(self, physics: Physics) -> None:
        keep(self, built_in_physics, physics)


class _UsersPhysics(Physics):
    """A user's own class, or a built-in one whose cross-sections the user has overridden."""

    def __init__(self, loss: Loss) -> None:
        self._loss = loss
        if isinstance(loss, BuiltInLoss):
            base = built_in_physics(loss)
            self.to, self.is_person, self.is_total = base.to, base.is_person, base.is_total

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        loss = self._loss
        total = evaluate("cross_section", loss.cross_section, frequency, CROSS_SECTION)
        transmitted = evaluate("transmitted", getattr(loss, "transmitted", 0.0), frequency, CROSS_SECTION)
        if np.any(transmitted > total * (1 + 1e-12)):
            raise InputError(f"transmitted exceeds cross_section in {shown(loss)}; it must be a part of it")
        absorbed = np.maximum(total - transmitted, 0.0)
        return Sections(absorbed, transmitted, absorbed)


@kept
def built_in_physics(loss: BuiltInLoss) -> Physics:
    """The physics that a loss was built with, whatever a subclass overrides."""
    raise TypeError(f"{type(loss).__name__} must call the __init__ of the loss that it is based on")


@kept
def _surroundings(loss: BuiltInLoss) -> tuple[float | None, float | None]:
    return None, None


def physics_of(loss: Loss) -> Physics:
    """The physics of any loss."""
    kind = type(loss)
    if (
        isinstance(loss, BuiltInLoss)
        and kind.cross_section is BuiltInLoss.cross_section
        and getattr(kind, "transmitted", None) is BuiltInLoss.transmitted
    ):
        return built_in_physics(loss)
    return _UsersPhysics(loss)


def in_cavity(loss: _Loss, volume: float | None, part_area: float | None) -> _Loss:
    """The loss in a cavity of this volume (m³), whose mesh gives its part that area (m²)."""
    physics = built_in_physics(loss).in_cavity(volume, part_area)
    if physics is built_in_physics(loss):
        return loss
    placed = changed(loss) if part_area is None else changed(loss, area=Derived(part_area))
    keep(placed, built_in_physics, physics)
    keep(placed, _surroundings, (volume and float(volume), part_area and float(part_area)))
    return placed
