"""One source's field in one cavity, as the verdict sees it, whatever method works it out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from .._base.arrays import Floats
from .._losses.people import Person
from .estimates import Absorption, Estimate
from .field_map import FieldMap
from .regions import BodyParts, Region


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

    @property
    def conditions(self) -> Iterable[tuple[str, str]]:
        """The code and the text of each condition that a pass by this method has."""

    @property
    def ends_of_tolerances(self) -> Mapping[int, tuple[float, float]] | None:
        """By the `id` of each input, the factors on the best estimate at the two ends of its tolerance.

        The method's variants then hold those ends. It is None if the field scales as the power balance's.
        """

    def average(self) -> Estimate:
        """The mean over the cavity, as one spot."""

    def spatial_average(self, parts: BodyParts | None, separation: float) -> Estimate:
        """The mean over the air in each of the `parts`, or one value that holds for all."""

    def hot_spots(self, region: Region, separation: float) -> Floats:
        """Some (n, 3) points of a region, among which its hottest is."""

    def local(self, region: Region | None, points: Floats, separation: float) -> Estimate:
        """The field at each of these points of a region, or one value that holds for all."""

    def peak(self, reverberant: Floats, direct: Floats, point: Floats | None, chance: float) -> Floats:
        """What standing waves exceed with this `chance`, from the `local` field (W/m²) by a point."""

    def absorbed(self, person: Person, around: Estimate) -> Absorption:
        """What all `count` of a person absorb, given the spatial averages where they may be."""
