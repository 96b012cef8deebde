"""How a vehicle is described, in metres.

x runs back from the front bumper, y from the centre line to the right, and z up from the road.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._geometry.places import Point

Span: TypeAlias = tuple[float, float]
# Values against x, joined by straight lines.
Profile: TypeAlias = Mapping[float, float]


def value_at(profile: Profile, x: float) -> float:
    """A profile's value at `x`. It stays level beyond its ends."""
    return float(np.interp(x, list(profile), list(profile.values())))


class Body(NamedTuple):
    """The steel skin from the front to the back, as profiles along x."""

    top: Profile
    floor: Profile
    half_width: Profile
    # The height at which the side windows begin. Above it the sides lean in, by `lean` m for each m.
    waist: float
    lean: float
    # Where the cabin begins and ends. A steel bulkhead closes each end that is within the body.
    cabin: Span
    windscreen: Span
    side_windows: Sequence[Span]
    rear_window: Span | None = None
    # The height at which the side windows end, if that is well below the roof.
    window_top: float = math.inf
    # Where a boot begins, under a parcel shelf that reaches from there to the end of the cabin.
    boot: float | None = None


class Wheels(NamedTuple):
    """The x of each axle, and the size of a tyre."""

    axles: Sequence[float]
    radius: float
    width: float


class Seat(NamedTuple):
    """A seat that faces forwards. `trunk` is the middle of its occupant's trunk."""

    name: str
    trunk: Point
    width: float = 0.46


class Block(NamedTuple):
    """A metal box outside the cabin, such as a lorry's chassis, between two opposite corners."""

    part: str
    low: Point
    high: Point


class Vehicle(NamedTuple):
    """One kind of vehicle. The first seat is the driver's, and the first mount carries the whip."""

    # The overall length, width and height, and the range to which each may be stretched.
    size: Point
    ranges: tuple[Span, Span, Span]
    body: Body
    wheels: Wheels
    seats: Sequence[Seat]
    mounts: Mapping[str, Point]
    # The absorption cross-section of the cushions and the trim, m².
    trim: float
    blocks: Sequence[Block] = ()
