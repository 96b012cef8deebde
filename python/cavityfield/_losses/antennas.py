"""Receiving antennas."""

import math

from .._base.arrays import Floats
from .._base.model import public_model
from .._core import SPEED_OF_LIGHT
from .._tables.profiles import Function, Profile, as_profile, evaluate
from .._units.quantities import FRACTION, Quantity
from .interface import BuiltInLoss, Diffuse, Physics, Sections


@public_model
class Antenna(BuiltInLoss):
    """A receiving antenna, with the cross-section ``efficiency lambda^2 / (8 pi)`` in m².

    That is the effective area of any matched antenna, averaged over all directions and polarisations.
    `efficiency` runs from 0 to 1 and includes the mismatch. It may be a function of frequency in Hz.

    Examples
    --------
    >>> import cavityfield as cf
    >>> round(cf.Antenna("receiver", efficiency=0.5).cross_section("1 GHz"), 5)
    0.00179
    """

    name: str
    efficiency: Profile = 1.0
    count: int = 1

    def __init__(self, name: str, efficiency: Quantity | Function = 1.0, *, count: int = 1) -> None:
        self._identify(name, count)
        self._set(efficiency=as_profile("efficiency", efficiency, FRACTION))
        self._act_as(_AntennaPhysics(self.efficiency, self.count))


class _AntennaPhysics(Physics):
    def __init__(self, efficiency: Profile, count: int) -> None:
        self._efficiency, self._count = efficiency, count

    def sections(self, frequency: Floats, diffuse: Diffuse) -> Sections:
        efficiency = evaluate("efficiency", self._efficiency, frequency, FRACTION)
        return Sections(self._count * efficiency * (SPEED_OF_LIGHT / frequency) ** 2 / (8 * math.pi))
