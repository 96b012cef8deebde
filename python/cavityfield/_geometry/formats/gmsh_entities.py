"""The physical groups of each entity in a Gmsh file of version 4.

meshio reads only an entity's first group, keeps the sign that marks a reversed one, and knows no partitions.
"""

import re
import struct
from typing import NamedTuple

from .pieces import damaged

SECTIONS = re.compile(rb"(?s)\$((?:Partitioned)?Entities)[ \r]*\n(.*?)\$End\1\s*")


class Entity(NamedTuple):
    """A point, curve, surface or volume. It `is_cut` if it only marks where two partitions meet."""

    groups: set[int]
    partitions: set[int]
    is_cut: bool


class Entities(NamedTuple):
    """Each entity by its dimension and tag, and into how many partitions the mesh is cut, or else 0."""

    by_key: dict[tuple[int, int], Entity]
    partition_count: int


class _Numbers:
    """The numbers of a section, one after the other. `size` is the bytes of a count in a binary file."""

    def __init__(self, section: bytes, size: int | None) -> None:
        self._section, self._offset, self._size = section, 0, size
        self._words = iter(section.split() if size is None else ())

    def count(self) -> int:
        return int(self._next("Q" if self._size == 8 else "I"))

    def tag(self) -> int:
        return int(self._next("i"))

    def tags(self) -> list[int]:
        return [self.tag() for _ in range(self.count())]

    def skip_coordinates(self, count: int) -> None:
        for _ in range(count):
            self._next("d")

    def _next(self, code: str) -> float:
        if self._size is None:
            return float(next(self._words))
        (value,) = struct.unpack_from(code, self._section, self._offset)
        self._offset += struct.calcsize(code)
        return float(value)


def read_entities(content: bytes, version: float, size: int | None) -> Entities:
    """The entities of a text file, or of a binary one whose counts have `size` bytes."""
    by_key, partition_count = {}, 0
    try:
        for name, section in SECTIONS.findall(content):
            numbers, is_partitioned = _Numbers(section, size), name.startswith(b"Partitioned")
            if is_partitioned:
                partition_count = numbers.count()
                # Each ghost entity has a tag and a partition.
                for _ in range(2 * numbers.count()):
                    numbers.tag()
            for dimension, count in enumerate([numbers.count() for _ in range(4)]):
                for _ in range(count):
                    tag = numbers.tag()
                    by_key[dimension, tag] = _entity(numbers, dimension, version, is_partitioned)
    except (OverflowError, StopIteration, ValueError, struct.error):
        raise damaged("Gmsh", "its list of entities is broken") from None
    return Entities(by_key, partition_count)


def _entity(numbers: _Numbers, dimension: int, version: float, is_partitioned: bool) -> Entity:
    parent_dimension, partitions = dimension, []
    if is_partitioned:
        parent_dimension, _, partitions = numbers.tag(), numbers.tag(), numbers.tags()
    numbers.skip_coordinates(3 if dimension == 0 and version >= 4.1 else 6)
    groups = {abs(tag) for tag in numbers.tags()}
    if dimension:
        numbers.tags()  # the entities on its boundary
    return Entity(groups, set(partitions), parent_dimension > dimension)
