"""One source's field in one cavity, as the verdict sees it, whatever method works it out."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from .._base.arrays import Floats, Integers, Values
from .._losses.people import Person
from .field_map import FieldMap
from .regions import BodyParts, Region


class Estimate(NamedTuple):
    """A field at some spots, in W/m², while the source transmits and with the people taken out.

    Each array has a row for each spot and a column for each `Allowance`: see `allowances.staged`.
    `reverberant` and `direct` add up to ``E² / eta``. A method that cannot tell them apart gives all as
    `reverberant`. `magnetic` is ``eta H²``, or 0 where H needs no test of its own.
    """

    reverberant: Floats
    direct: Floats
    magnetic: Floats

    @classmethod
    def of(cls, reverberant: Values, direct: Values = 0.0, magnetic: Values = 0.0) -> "Estimate":
        """An estimate from staged arrays that broadcast to one shape."""
        return cls(*np.broadcast_arrays(np.atleast_2d(reverberant), direct, magnetic))

    @property
    def electric(self) -> Floats:
        """``E² / eta``."""
        return self.reverberant + self.direct

    def rows(self, spots: Integers) -> "Estimate":
        """The same at some of its spots."""
        return Estimate(*(part[spots] for part in self))


class SourceField(Protocol):
    """What the power balance, the rays and the wave solution each provide.

    A `separation` (m) is how near to the source a body or device can come, and may be 0. Nothing from
    nearer than that may count. `None` for a place means anywhere in a cavity without a geometry.
    """

    @property
    def method(self) -> str:
        """One of "balance", "rays" and "wave"."""

    @property
    def resolves_modes(self) -> bool:
        """Whether it holds in a cavity with single resonances."""

    @property
    def notes(self) -> Sequence[str]:
        """All validity warnings that bear on this field."""

    @property
    def map(self) -> FieldMap | None:
        """The field by cell and by the scenario's zones, with the people taken out. It may take time."""

    def average(self) -> Estimate:
        """The mean over the cavity, as one spot."""

    def spatial_average(self, parts: BodyParts | None, separation: float) -> Estimate:
        """The mean over the air in each of the `parts`, or one row that holds for all."""

    def hot_spots(self, region: Region, separation: float) -> Floats:
        """Some (n, 3) points of a region, among which its hottest is."""

    def local(self, region: Region | None, points: Floats, separation: float) -> Estimate:
        """The field at each of these points of a region, or one row that holds for all."""

    def peak(self, estimate: Estimate, point: Floats | None, chance: float) -> Floats:
        """The ``E² / eta`` that standing waves exceed with this `chance`, from `local` by a point."""

    def absorbed(self, person: Person, around: Estimate) -> Estimate:
        """The watts that all `count` of a person absorb, given the spatial averages where they may be."""
