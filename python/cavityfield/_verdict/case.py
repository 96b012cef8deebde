"""What an assessment is asked."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from .._cavity.cavity import Cavity
from .._cavity.network import Network, index_of
from .._limits.standards import Rules
from .._losses.people import Person
from .._sources.equipment import Equipment
from .._sources.source import Source
from .._sources.zone import Zone
from .._tables.profiles import Profile, readings_in, table_notes

_Entry = TypeVar("_Entry", Source, Zone, Equipment)


class Case(NamedTuple):
    """The inputs of an assessment. `level` is the user's own limit in W/m²."""

    title: str
    network: Network
    rules: Rules
    sources: Sequence[Source]
    zones: Sequence[Zone]
    equipment: Sequence[Equipment]
    level: Profile | None
    confidence: float

    @property
    def cavities(self) -> Sequence[Cavity]:
        """The cavities, in the order of their indices."""
        return self.network.cavities

    def notes(self) -> list[str]:
        """What was left out of the tables of the user's own limits."""
        return table_notes([self.level, *(device.immunity for device in self.equipment)])

    def readings(self) -> tuple[dict[str, Any], ...]:
        """What was read from each table."""
        return tuple(readings_in((*self.cavities, *self.equipment, self.level)))

    def within(self, index: int, entries: Sequence[_Entry]) -> list[_Entry]:
        """The sources, zones or devices of one cavity."""
        return [entry for entry in entries if index_of(self.network, entry.cavity) == index]

    def people(self, index: int) -> list[Person]:
        """The people who are in one cavity."""
        return [loss for loss in self.cavities[index].losses if isinstance(loss, Person) and loss.count]
