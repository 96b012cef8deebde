"""What the rays of one trace left behind, for 1 W."""

from typing import NamedTuple

from ... import _core
from ..._base.arrays import Floats


class Tally(NamedTuple):
    """The core's tally as plain values, which can be kept. The tensors have a row for each cell and zone."""

    tensors: Floats
    direct: Floats
    error: Floats
    volume: Floats
    on_surfaces: list[int]
    in_bodies: list[int]
    in_volume: int
    unfinished: int
    leaked: int
    rays: int
    legs: int


def tally_of(traced: _core.Tally) -> Tally:
    """The values of the core's own tally."""
    tally = Tally(*(getattr(traced, name) for name in Tally._fields))
    return tally._replace(tensors=tally.tensors.reshape(-1, 6), direct=tally.direct.reshape(-1, 6))
