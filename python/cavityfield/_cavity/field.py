"""The field in one cavity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Shape, Values, common_shape, plain, rows_of, unboxed
from .._base.display import Displayed
from .._base.errors import InputError
from .._base.model import public
from .._core import IMPEDANCE, SPEED_OF_LIGHT
from .._units.dimensions import span_text
from .._units.quantities import GAIN, LENGTH, Quantity
from .budget import Budget
from .distribution import FieldDistribution


class Entry(NamedTuple):
    """One loss as one cavity sees it. `neighbour` is the cavity behind it, or None for the outside."""

    name: str
    absorbed: Floats | float
    transmitted: Floats | float
    neighbour: int | None = None
    is_person: bool = False
    is_total: bool | None = None


def field_of(power_density: Values) -> Values:
    """The RMS electric field in V/m of a power density in W/m²."""
    return (IMPEDANCE * power_density) ** 0.5


def spherical_wave(eirp: Values, distance: Values) -> Values:
    """The power density in W/m² at a `distance` (m) in free space: ``G P / (4 pi r²)``, with `eirp` in W."""
    return eirp / (4 * math.pi * distance**2)


class Strengths:
    """The field strengths that go with a `power_density` in W/m², as in a plane wave."""

    power_density: Values

    @property
    def e_rms(self) -> Values:
        """The RMS electric field, V/m."""
        return field_of(self.power_density)

    @property
    def h_rms(self) -> Values:
        """The RMS magnetic field, A/m."""
        return self.e_rms / IMPEDANCE


@public
@dataclass(frozen=True, eq=False, repr=False)
class Field(Strengths, Displayed):
    """The reverberant field in a cavity, averaged over its volume.

    Each figure is a float, or an array of the shape that frequency and power broadcast to. Those
    that need the cavity's volume are None without one.

    Attributes
    ----------
    cavity : str
    frequency : Hz
    power : W
        Radiated in this cavity.
    power_density : W/m²
    volume : m³
    warnings : tuple of str
        Where the model does not hold.

    Examples
    --------
    Large openings of area ``A`` give ``S = 4 P / A`` and ``E = sqrt(Z0 S)``: Ruddle (6).

    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> field = car.field("2 GHz", "1 W")
    >>> round(field.power_density, 2), round(field.e_rms, 1)
    (1.25, 21.7)
    """

    cavity: str
    frequency: Values
    power: Values
    power_density: Values
    volume: float | None
    warnings: tuple[str, ...]
    _entries: Sequence[Entry] = field(repr=False)
    # The power density behind the entries, by their `neighbour`.
    _behind: Mapping[int | None, Values] = field(repr=False)

    @property
    def cross_section(self) -> Values:
        """The sum of the losses' cross-sections, m²."""
        return self._full(sum(entry.absorbed + entry.transmitted for entry in self._entries))

    @property
    def decay_time(self) -> Values:
        """The time in s over which the stored energy falls to 1/e."""
        return None if self.volume is None else self.volume / SPEED_OF_LIGHT / self.cross_section

    @property
    def q(self) -> Values:
        """The quality factor, Ruddle (15)."""
        return None if self.volume is None else 2 * math.pi * self.frequency * self.decay_time

    @property
    def modes(self) -> Values:
        """The number of resonant modes below the frequency."""
        if self.volume is None:
            return None
        return self._full(8 * math.pi / 3 * self.volume * (self.frequency / SPEED_OF_LIGHT) ** 3)

    @property
    def modal_overlap(self) -> Values:
        """The number of modes within the bandwidth of one."""
        return None if self.volume is None else 3 * self.modes / self.q

    @property
    def distribution(self) -> FieldDistribution:
        """The distribution of the electric field's magnitude over the cavity, in V/m."""
        return FieldDistribution(self.e_rms)

    @cached_property
    def budget(self) -> Budget:
        """Where the power goes."""
        entries, density, total = self._entries, self.power_density, self.cross_section
        sections = {entry.name: self._full(entry.absorbed + entry.transmitted) for entry in entries}
        return Budget(
            absorbed={entry.name: self._full(entry.absorbed * density) for entry in entries},
            transmitted={entry.name: self._full(entry.transmitted * density) for entry in entries},
            received={
                entry.name: self._full(entry.transmitted * self._behind[entry.neighbour]) for entry in entries
            },
            cross_section=sections,
            share={name: section / total for name, section in sections.items()},
        )

    def near(self, distance: Quantity, gain: Quantity = 1.0) -> FieldDistribution:
        """The distribution of E in V/m at `distance` (m) from the source, its direct wave included."""
        distances, gains = LENGTH.array("distance", distance), GAIN.array("gain", gain)
        common_shape({"the field": self._shape, "distance": distances.shape, "gain": gains.shape})
        if not np.all(self.power):
            raise InputError(f"cavity {self.cavity!r} has no source to be near; use its distribution")
        return replace(self.distribution, direct=field_of(spherical_wave(gains * self.power, distances)))

    def to_dict(self) -> dict[str, Any]:
        """One column for each figure, as numbers or flat lists, and the warnings as one text."""
        inputs = {"frequency_hz": self.frequency, "power_w": self.power}
        columns = {key: plain(self._full(values)) for key, values in inputs.items()}
        return columns | field_columns(self) | {"warnings": "; ".join(self.warnings)}

    def to_records(self) -> list[dict[str, Any]]:
        """The same, with a row for each frequency and power."""
        return rows_of({"cavity": self.cavity} | self.to_dict())

    def __repr__(self) -> str:
        return (
            f"<Field: e_rms {span_text(self.e_rms, 'V/m')} in {self.cavity!r} for "
            f"{span_text(self.power, 'W')} at {span_text(self.frequency, 'Hz')}, {len(self.warnings)} "
            "warnings>"
        )

    @property
    def _shape(self) -> Shape:
        return np.shape(self.power_density)

    def _full(self, values: Values) -> Values:
        return unboxed(values + np.zeros(self._shape))


def field_columns(field: Field) -> dict[str, Any]:
    """A field's figures as numbers or flat lists, by their keys in JSON."""
    figures = {
        "e_rms_v_per_m": field.e_rms,
        "h_rms_a_per_m": field.h_rms,
        "power_density_w_per_m2": field.power_density,
        "cross_section_m2": field.cross_section,
        "q": field.q,
        "decay_time_s": field.decay_time,
    }
    absent = np.full(np.shape(field.power_density), math.nan)
    return {key: plain(absent if value is None else value) for key, value in figures.items()}
