"""Openings in the shell, bare or glazed."""

import math
from collections.abc import Iterator

import numpy as np

from .. import _core
from .._base.arrays import Floats, Values, common_shape, flat, shaped
from .._base.errors import InputError, Note, unknown
from .._base.model import Derived, checked_name, public_model
from .._core import SPEED_OF_LIGHT
from .._geometry.places import Point, outline, rectangle_sides
from .._materials.stacks import Plies, Ply, Stack
from .._units.dimensions import with_prefix
from .._units.quantities import FREQUENCY, LENGTH, Quantity
from .surfaces import Surface, SurfacePhysics

# So many openings, none wider than this in m, look like a perforated plate and not like windows.
_MANY_HOLES = 40
_WIDEST_HOLE = 0.05


@public_model
class Aperture(Surface):
    """An opening in the shell, bare or glazed.

    Give its size in one way: `area`, `width` and `height`, `diameter`, `corners` or `part`.

    An electrically large opening has the cross-section ``area / 4`` (Ruddle's equation 5). If its shape
    is known, it has the lesser of that and Bethe's value for a small hole, which falls as the fourth
    power of frequency. Layers multiply either by ``1 - <R>``, where ``<R>`` is their diffuse reflectance.

    Parameters
    ----------
    name : str
    area : m²
        Of one opening, which is then taken to be electrically large.
    width, height : m
        Of a rectangle, or of an ellipse with ``shape="ellipse"``.
    diameter : m
    corners : m
        Two opposite corners of a rectangle along the axes, or all those of a flat polygon.
    part : str
        A named part of the cavity's mesh.
    layers : list of Layer, Sheet, Perforated and WireMesh
        From this cavity outwards.
    to : str, optional
        The cavity behind it. The default is the outside.
    count : int

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.Aperture("open window", area="0.4 m2").cross_section("2.45 GHz")
    0.1
    >>> glazed = cf.Aperture("window", width="0.8 m", height="0.5 m", layers=[cf.Layer("glass", "4 mm")])
    >>> round(glazed.cross_section("2.45 GHz"), 3)
    0.074
    """

    name: str
    area: float | None = None
    width: float | None = None
    height: float | None = None
    shape: str | None = None
    diameter: float | None = None
    corners: tuple[Point, ...] | None = None
    part: str | None = None
    layers: tuple[Ply, ...] = ()
    to: str | None = None
    count: int = 1

    def __init__(
        self,
        name: str,
        area: Quantity | None = None,
        *,
        width: Quantity | None = None,
        height: Quantity | None = None,
        shape: str | None = None,
        diameter: Quantity | None = None,
        corners: Quantity | None = None,
        part: str | None = None,
        layers: Plies | Stack = (),
        to: str | None = None,
        count: int = 1,
    ) -> None:
        self._identify(name, count)
        if (width is None) != (height is None):
            raise InputError(
                f"{'width' if width is None else 'height'} is missing; give width and height together"
            )
        self._cover(area, corners, part, **{"width with height": width, "diameter": diameter})
        needs = {"rectangle": width, "ellipse": width, "circle": diameter}
        if shape is not None and needs.get(str(shape)) is None:
            if str(shape) not in needs:
                raise unknown("shape", shape, needs)
            raise InputError(
                f"shape = {shape!r} needs {'diameter' if shape == 'circle' else 'width and height'}"
            )
        sides = None if self.corners is None else rectangle_sides(outline(self.corners))
        if width is not None:
            sides = width, height = LENGTH.scalar("width", width), LENGTH.scalar("height", height)
        if diameter is not None:
            diameter = LENGTH.scalar("diameter", diameter)
            sides = diameter, diameter
        self._set(width=width, height=height, shape=shape, diameter=diameter)
        self._set(to=None if to is None else checked_name(to, "to"))
        is_round = diameter is not None or shape == "ellipse"
        if sides is not None:
            self._set(area=Derived(sides[0] * sides[1] * (math.pi / 4 if is_round else 1.0)))
        self._act_as(AperturePhysics(self, self._stack(layers, None, may_be_backed=False), sides, is_round))


class AperturePhysics(SurfacePhysics):
    """An opening, which is cut off at low frequencies if its `sides` (m) are known."""

    def __init__(
        self, aperture: Aperture, stack: Stack, sides: tuple[float, float] | None, is_round: bool
    ) -> None:
        super().__init__(aperture, stack, aperture.to)
        self.sides = sides
        self._crossover = sides and self.area and crossover(*sides, self.area, is_round)

    def openness(self, frequency: Floats) -> Floats | float:
        return np.minimum(frequency / self._crossover, 1.0) ** 4 if self._crossover else 1.0

    def notes(self, frequency: Floats) -> list[str]:
        doubts = (
            self._doubts_of_shape(frequency, *self.sides) if self.sides else self._doubts_of_area(frequency)
        )
        notes = [Note(code, f"opening {self.name!r} {text}", self.name) for code, text in doubts]
        return [*super().notes(frequency), *notes]

    def _doubts_of_area(self, frequency: Floats) -> Iterator[tuple[str, str]]:
        large_from = SPEED_OF_LIGHT / 2 / math.sqrt(self.area or math.inf)
        if FREQUENCY.outside(frequency, (large_from, math.inf)) is not None:
            yield (
                "opening-not-large",
                "is taken to be electrically large, which it is not below "
                f"{with_prefix(large_from, 'Hz', 3)}; give its width and height, or its diameter",
            )

    def _doubts_of_shape(self, frequency: Floats, *sides: float) -> Iterator[tuple[str, str]]:
        low, high = SPEED_OF_LIGHT / 4 / max(sides), SPEED_OF_LIGHT / min(max(sides), 2 * min(sides))
        if np.any((frequency > low) & (frequency < high)):
            yield (
                "opening-near-cut-off",
                f"is near cut-off from {with_prefix(low, 'Hz', 3)} to {with_prefix(high, 'Hz', 3)}, "
                "where its resonance is not modelled",
            )
        if self.count >= _MANY_HOLES and max(sides) <= _WIDEST_HOLE and np.any(frequency <= low):
            yield (
                "openings-like-a-plate",
                f"is taken as {self.count:,} separate holes, but holes less than half a wavelength apart "
                "leak far more together; if they are that close, give the plate's area and a perforated "
                "layer (holes, pitch, thickness)",
            )


def crossover(width: float, height: float, area: float, is_round: bool) -> float:
    """The frequency in Hz at which Bethe's small hole takes as much as a large one of this area."""
    # A rectangle is the ellipse of equal area and aspect.
    to_semi_axis = 0.5 if is_round else 1 / math.sqrt(math.pi)
    strength = _core.small_ellipse_strength(width * to_semi_axis, height * to_semi_axis)
    return SPEED_OF_LIGHT / (2 * math.pi) * math.pow(area / 4 / strength, 0.25)


def rectangle_transmission(frequency: Quantity, width: Quantity, height: Quantity) -> Values:
    """The transmission coefficient of a rectangular opening at normal incidence.

    It is the power that passes over the power that falls on the opening's area, by Ruddle's equations
    2 to 4. It tends to 1 as the opening becomes electrically large. `frequency` (Hz), `width` (m) and
    `height` (m) may be arrays, which broadcast.

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.rectangle_transmission("3 GHz", "0.8 m", "0.5 m"), 2)
    1.0
    """
    arguments = {
        "frequency": FREQUENCY.array("frequency", frequency),
        "width": LENGTH.array("width", width),
        "height": LENGTH.array("height", height),
    }
    shape = common_shape({name: values.shape for name, values in arguments.items()})
    return shaped(
        _core.rectangle_transmission(*(flat(values, shape) for values in arguments.values())), shape
    )
