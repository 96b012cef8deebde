"""The radios in a scenario."""

import math
from collections.abc import Hashable

import numpy as np

from .._base.arrays import Floats, Values
from .._base.errors import InputError, shown
from .._base.model import Derived, Model, changed, checked_flag, checked_name, given, only_one, public_model
from .._core import SPEED_OF_LIGHT
from .._geometry.places import Point, as_direction, as_point, unit
from .._units.dimensions import RATIO
from .._units.quantities import (
    ANGLE,
    BURST,
    COUPLING,
    DUTY,
    FREQUENCY,
    GAIN,
    LENGTH,
    POWER,
    POWER_DENSITY,
    Kind,
    Quantity,
    as_count,
)

WORST = "worst"
# How near a person or device is taken to come to a source that has no separation, m.
USUAL_SEPARATION = 0.2
DIPOLE_GAIN = 1.5
# A quarter-wave whip with its image in the body: 5.15 dBi.
WHIP_GAIN = 3.28
ERP_TO_EIRP = 10**0.215
# The most that a gain and its two beamwidths in degrees multiply to: the limit for a lossless round aperture.
_MOST_GAIN_TIMES_WIDTHS = 52_500
_POINTS_ON_A_DIPOLE = 41
_SEPARATION = Kind(LENGTH.dimension, '"20 cm"', LENGTH.allowed, usual=LENGTH.usual, is_exact=True)
SIDE_LOBES = Kind(RATIO, '"13 dB"', (1e-9, 1e9), is_exact=True)
_BEAMWIDTH = Kind(ANGLE.dimension, '"65 deg", or ["90 deg", "14 deg"]', (0.01, 360.0), is_exact=True)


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
        Of a whip from its foot, or of a dipole from tip to tip.
    separation : m, optional
        No person or device can come nearer than this.
    beamwidth : deg, optional
        Between the half-power points: one angle, or the horizontal and the vertical one. Without it,
        the cautious figure takes the full `gain` anywhere in front.
    side_lobes : a ratio of powers, or dB with its unit, optional
        How far they are below the main beam, such as "13 dB". It needs a `beamwidth`. The default is 5 dB.

    Examples
    --------
    The radiated power is ``eirp / gain``.

    >>> import cavityfield as cf
    >>> cf.Source("link", "5.8 GHz", eirp="10 W", gain="10 dBi", separation="50 cm").power
    1.0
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
    separation: float | None = None
    beamwidth: tuple[float, float] | None = None
    side_lobes: float | None = None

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
        separation: Quantity | None = None,
        beamwidth: Quantity | None = None,
        side_lobes: Quantity | None = None,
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
            separation=None if separation is None else _SEPARATION.scalar("separation", separation),
            beamwidth=None if beamwidth is None else _beamwidths(beamwidth),
            side_lobes=None if side_lobes is None else _side_lobes(side_lobes),
        )
        self._check_together()
        self._set(power=_radiated_power(self))

    def _check_together(self) -> None:
        if self.outside is not None:
            for key in (
                "gain",
                "position",
                "dipole",
                "external",
                "coupling",
                "length",
                "separation",
                "beamwidth",
                "side_lobes",
            ):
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
        if self.beamwidth is None:
            if self.side_lobes is not None:
                raise InputError(
                    "side_lobes needs a beamwidth, which says where the main beam ends; add it, as in "
                    'beamwidth = "65 deg"'
                )
            return
        if self.gain is None:
            raise InputError('beamwidth needs the antenna\'s gain; add it, as in gain = "14 dBi"')
        if self.gain > (most := max(_MOST_GAIN_TIMES_WIDTHS / math.prod(self.beamwidth), 1.0)):
            raise InputError(
                f"a beamwidth of {self.beamwidth[0]:g} by {self.beamwidth[1]:g} deg allows a gain of "
                f"{10 * math.log10(most):.1f} dBi at most, not {10 * math.log10(self.gain):.1f} dBi; check "
                "both, "
                'and give a fan its horizontal and its vertical width, as in ["90 deg", "14 deg"]'
            )


def _radiated_power(source: Source) -> float | None:
    eirp = source.eirp or (source.erp or 0.0) * ERP_TO_EIRP
    return Derived(eirp / source.gain) if eirp and source.gain else source.power


def with_amounts(source: Source, **amounts: object) -> Source:
    """The same source with other amounts in SI, which are not checked."""
    source = changed(source, **amounts)
    return changed(source, power=_radiated_power(source))


def _beamwidths(value: Quantity) -> tuple[float, float]:
    widths = _BEAMWIDTH.array("beamwidth", value).ravel().tolist()
    if len(widths) not in (1, 2) or (len(widths) == 2 and widths[1] > 180):
        raise InputError(
            f"beamwidth = {shown(value)} must be one angle, or the horizontal one and a vertical one of up "
            "to "
            '180 deg, as in ["90 deg", "14 deg"]'
        )
    return widths[0], min(widths[-1], 180.0)


def _side_lobes(value: Quantity) -> float:
    """The main beam over the side lobes. Data sheets write this both as 13 dB and as -13 dB."""
    ratio = SIDE_LOBES.scalar("side_lobes", value)
    return max(ratio, 1 / ratio)


def is_inside(source: Source) -> bool:
    """Whether a source is a transmitter within its cavity."""
    return source.power is not None and not source.external


def gain_of(source: Source) -> float:
    """A source's gain in its strongest direction, stated or not."""
    return source.gain or (1.0 if source.dipole is None else DIPOLE_GAIN)


def pattern_gain(source: Source) -> float:
    """The gain of the pattern that a map gives a source."""
    if source.direction is not None and source.gain is not None:
        return max(source.gain, 1.0)
    return 1.0 if source.dipole is None else DIPOLE_GAIN


def shape_of(source: Source) -> Hashable:
    """All of a source that its field for 1 W, or for 1 W/m², depends on."""
    beam = source.direction, source.gain, source.beamwidth
    return source.frequency, source.external, source.position, source.dipole, source.length, beam


def strength_of(source: Source) -> float:
    """What all `count` of a source radiate together, in W, or their power density outside, in W/m²."""
    return source.count * (source.power or source.outside or 0.0)


def near_field_radius(source: Source) -> float:
    """How far a source's reactive near field reaches, ``lambda / (2 pi)``, in m."""
    return SPEED_OF_LIGHT / source.frequency / (2 * math.pi)


def dipole_gain(source: Source, distance: Values, cosine: Values) -> Values:
    """The gain of a short dipole with its near field, at a `distance` (m) and this `cosine` from its axis.

    It is the greater of ``E² / eta`` and ``eta H²``, over the far field of an isotropic source. These
    are the exact fields of a Hertzian dipole, which docs/model.md gives.
    """
    x2, sine2 = (near_field_radius(source) / distance) ** 2, 1 - cosine**2
    electric = (1 - x2 + x2**2) * sine2 + 4 * (x2 + x2**2) * cosine**2
    return DIPOLE_GAIN * np.maximum(electric, (1 + x2) * sine2)


def reach_of(source: Source) -> float:
    """How far an antenna of stated length reaches from its position, m. A whip stands on it."""
    return (source.length or 0.0) * (1.0 if source.external else 0.5)


def antenna_points(source: Source) -> Floats:
    """Points along a placed dipole of stated length and axis, or else its position alone, m."""
    points = np.reshape(source.position or (), (-1, 3))
    if source.dipole is None or source.length is None or source.external:
        return points
    along: Floats = points + np.outer(
        np.linspace(-1, 1, _POINTS_ON_A_DIPOLE), reach_of(source) * unit(source.dipole)
    )
    return along


def distances_from_antenna(source: Source, points: Floats) -> Floats:
    """From the nearest part of a placed antenna inside to each point, m. Without an axis it may have any."""
    offsets, reach = points - np.array(source.position), reach_of(source)
    if source.dipole is None:
        return np.asarray(np.maximum(np.linalg.norm(offsets, axis=-1) - reach, 0.0))
    axis = unit(source.dipole)
    return np.asarray(
        np.linalg.norm(offsets - np.clip(offsets @ axis, -reach, reach)[..., None] * axis, axis=-1)
    )
