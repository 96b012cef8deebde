"""What a check yields: the sources' parts of one limit at one place."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Values
from ..places import Arrival, Place, densities_at
from ..reading import Radio, Reading


class Trial(NamedTuple):
    """`parts` are quotients by source, with a row for each spot and a column for each sample.

    A limit on the field around people also has the `weights`: each source's quotient per W/m².
    """

    kind: str
    place: Place
    parts: dict[str, Values]
    weights: dict[str, Values] | None = None

    @property
    def sums(self) -> Floats:
        """The quotient, by spot and sample."""
        return np.atleast_2d(sum(self.parts.values()))


def weighted(
    kind: str,
    place: Place,
    arrivals: Mapping[str, Arrival],
    reading: Reading,
    weight: Callable[[Radio], Values],
) -> Trial:
    """The trial of a limit that is `weight(radio)` times the power density without people."""
    weights = {radio.name: weight(radio) for radio in reading.radios}
    parts = {
        radio.name: weights[radio.name] * sum(densities_at(radio, place.cavity, arrivals[radio.name]))
        for radio in reading.radios
    }
    return Trial(kind, place, parts, weights)
