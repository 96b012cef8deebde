"""The radios in a scenario."""

import math

from .._base.errors import InputError
from .._base.model import Derived, Model, checked_flag, checked_name, given, only_one, public_model
from .._core import SPEED_OF_LIGHT
from .._geometry.places import Point, as_direction, as_point
from .._units.quantities import (
    BURST,
    COUPLING,
    DUTY,
    FREQUENCY,
    GAIN,
    LENGTH,
    POWER,
    POWER_DENSITY,
    Quantity,
    as_count,
)

WORST = "worst"
_DIPOLE_GAIN = 1.5
_ERP_TO_EIRP = 10**0.215


@public_model
class Source(Model):
    """A transmitter in a cavity or on its outside, or a field that falls on it from afar.

    Parameters
    ----------
    name : str
    frequency : Hz
    power : W
        The total radiated power of one transmitter, while it is on.
    eirp, erp : W
        In place of `power`. Either needs the `gain`.
    outside : W/m², or V/m with its unit
        In place of `power`: a diffuse field, or a plane wave if it has a `direction`.
    count : int
        So many alike.
    duty : from 0 to 1
        The share of the time during which it transmits.
    burst : s, optional
        How long it stays on, in every period of ``burst / duty``.
    gain : linear, or dBi or dBd with its unit
        In its strongest direction. The default is 1, or 1.5 for a `dipole`.
    position : m, optional
    direction : optional
        Of the main beam, such as [1, 0, 0]. With `outside` it is the way that the wave travels, or
        "worst" for the direction from which the most enters.
    dipole : optional
        The axis of a short dipole, such as [0, 0, 1]. Without it or a `direction`, a map takes the
        source as isotropic.
    external : bool
        Whether it is an antenna on or near the outside. It then needs a `position` or a `coupling`.
    coupling : from 0 to 1, or dB with its unit
        The measured power that enters the cavity, over the power radiated.
    cavity : str, optional
        Where it is, if there are several.
    length : m, optional
        Of the whip or dipole, for a wave solution.
    """

    name: str
    frequency: float
    power: float | None = None
    eirp: float | None = None
    erp: float | None = None
    outside: float | None = None
    count: int = 1
    duty: float = 1.0
    burst: float | None = None
    gain: float | None = None
    position: Point | None = None
    direction: Point | str | None = None
    dipole: Point | None = None
    external: bool = False
    coupling: float | None = None
    cavity: str | None = None
    length: float | None = None

    def __init__(
        self,
        name: str,
        frequency: Quantity,
        power: Quantity | None = None,
        *,
        eirp: Quantity | None = None,
        erp: Quantity | None = None,
        outside: Quantity | None = None,
        count: int = 1,
        duty: Quantity = 1.0,
        burst: Quantity | None = None,
        gain: Quantity | None = None,
        position: Quantity | None = None,
        direction: Quantity | None = None,
        dipole: Quantity | None = None,
        external: bool = False,
        coupling: Quantity | None = None,
        cavity: str | None = None,
        length: Quantity | None = None,
    ) -> None:
        power = power if eirp is None and erp is None and outside is None else given(power)
        only_one(power=power, eirp=eirp, erp=erp, outside=outside)
        is_worst = isinstance(direction, str) and direction.strip().casefold() == WORST
        self._set(
            name=checked_name(name),
            frequency=FREQUENCY.scalar("frequency", frequency),
            power=POWER.optional("power", power),
            eirp=POWER.optional("eirp", eirp),
            erp=POWER.optional("erp", erp),
            outside=POWER_DENSITY.optional("outside", outside),
            count=as_count(count),
            duty=DUTY.scalar("duty", duty),
            burst=BURST.optional("burst", burst),
            gain=GAIN.optional("gain", gain),
            position=None if position is None else as_point("position", position),
            direction=WORST if is_worst else as_direction("direction", direction),
            dipole=as_direction("dipole", dipole),
            external=checked_flag("external", external),
            coupling=COUPLING.optional("coupling", coupling),
            cavity=None if cavity is None else checked_name(cavity, "cavity"),
            length=LENGTH.optional("length", length),
        )
        self._check_together()
        if self.gain and (beam := self.eirp or (self.erp or 0.0) * _ERP_TO_EIRP):
            self._set(power=Derived(beam / self.gain))

    def _check_together(self) -> None:
        if self.outside is not None:
            for key in ("gain", "position", "dipole", "external", "coupling", "length"):
                if getattr(self, key):
                    raise InputError(f"a field outside has no {key}; remove it, or give the antenna's power")
        elif self.direction == WORST:
            raise InputError('direction = "worst" is for a field outside; leave it out, which is cautious')
        if (self.eirp or self.erp) and self.gain is None:
            raise InputError(
                f"{'eirp' if self.eirp else 'erp'} needs the antenna's gain, since the total radiated power "
                'fills the cavity; add it, as in gain = "6 dBi", or the cautious "0 dBi"'
            )
        if self.coupling is not None and not self.external:
            raise InputError("coupling is for an antenna on the outside; add external = true")
        if self.external and self.position is None and self.coupling is None:
            raise InputError("an external source needs its position, or a measured coupling; give one")


def gain_of(source: Source) -> float:
    """A source's gain in its strongest direction, stated or not."""
    return source.gain or (1.0 if source.dipole is None else _DIPOLE_GAIN)


def pattern_gain(source: Source) -> float:
    """The gain of the pattern that a map gives a source."""
    if source.direction is not None and source.gain is not None:
        return max(source.gain, 1.0)
    return 1.0 if source.dipole is None else _DIPOLE_GAIN


def strength_of(source: Source) -> float:
    """What all `count` of a source radiate together, in W, or their power density outside, in W/m²."""
    return source.count * (source.power or source.outside or 0.0)


def near_field(source: Source) -> float:
    """How far a source's reactive near field reaches, m."""
    return SPEED_OF_LIGHT / source.frequency / (2 * math.pi)


def least_distance(source: Source) -> float:
    """The distance in m within which a direct wave is held at its value there."""
    return max(near_field(source), 0.01)
