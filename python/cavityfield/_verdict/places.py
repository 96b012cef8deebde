"""The places at which limits are tested, and what arrives there from each source."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from .._base.arrays import Values
from . import cautions
from .reading import Radio


class Arrival(NamedTuple):
    """One source's field at a place. A place with several candidate spots has a column for each figure.

    `reverberant` is a multiple of the cavity's average, and `direct` is in W/m². The rest is for the
    cautious figure. The direct wave may be `aimed`. An unknown position may multiply the reverberant
    field by `spread`, and add a `shaft` in W/m². `error` is the rays' relative standard error, and where
    few of them pass, the field around the place is a `floor`. `tail` is what polarisation adds to peaks.
    """

    reverberant: Values = 1.0
    direct: Values = 0.0
    aimed: Values = 0.0
    spread: float = 1.0
    shaft: float = 0.0
    error: float = 0.0
    floor: float = 0.0
    tail: float = 1.0


class Place(NamedTuple):
    """A "cavity", "block", "zone", "person" or "equipment", with what arrives by source.

    `mean` is over the place, and `hottest` its highest local mean. `distances` in m are from the sources
    that have a position in this cavity, and `clearances` are those that their beams make of them.
    """

    kind: str
    cavity: int
    name: str
    mean: Mapping[str, Arrival]
    hottest: Mapping[str, Arrival]
    distances: Mapping[str, float] = MappingProxyType({})
    clearances: Mapping[str, float] = MappingProxyType({})


class Places(NamedTuple):
    """`areas` are where reference levels apply. For `people`, the field is that which they absorb."""

    areas: list[Place]
    people: list[Place]
    devices: list[Place]


def densities_at(
    radio: Radio, cavity: int, arrival: Arrival, with_people: bool = False
) -> tuple[Values, Values]:
    """The reverberant and the direct power density in W/m², with the cautions of the radio's reading."""
    ratio = np.maximum(arrival.reverberant, arrival.floor * radio.allows(cautions.MODEL_ERROR))
    reverberant = ratio * (radio.occupied if with_people else radio.empty)[cavity]
    is_beamed = radio.emission.source.direction is not None
    direct = arrival.direct * (radio.beam_scale if is_beamed else radio.scale)
    if radio.allows(cautions.DIRECTION):
        direct = np.maximum(direct, arrival.aimed * radio.beam_scale)
    if radio.allows(cautions.POSITION):
        reverberant, direct = reverberant * arrival.spread, direct + arrival.shaft * radio.scale
    allowance = radio.allowance(cavity, with_people) * (
        1 + 2 * arrival.error * radio.allows(cautions.MODEL_ERROR)
    )
    return allowance * reverberant, allowance * direct
