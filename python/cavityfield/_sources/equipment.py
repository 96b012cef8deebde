"""Devices that the field may disturb."""

from .._base.model import Model, checked_name, public_model
from .._geometry.places import Point, as_point
from .._tables.profiles import Function, Profile, as_profile
from .._units.quantities import POWER_DENSITY, Quantity


@public_model
class Equipment(Model):
    """A device or implant, which is judged on the field's peaks. It takes no power from the field.

    Parameters
    ----------
    name : str
    immunity : W/m², or V/m with its unit
        The RMS field that it stands. It may be a `Table`, or a function of frequency in Hz.
    position : m, optional
        Without it, the device may be anywhere beyond the sources' separations.
    cavity : str, optional
        Where it is, if there are several.

    Examples
    --------
    A field ``E`` is held as the power density ``E² / eta``.

    >>> import cavityfield as cf
    >>> round(cf.Equipment("ECU", "100 V/m").immunity, 1)
    26.5
    """

    name: str
    immunity: Profile
    position: Point | None = None
    cavity: str | None = None

    def __init__(
        self,
        name: str,
        immunity: Quantity | Function,
        *,
        position: Quantity | None = None,
        cavity: str | None = None,
    ) -> None:
        self._set(
            name=checked_name(name),
            immunity=as_profile("immunity", immunity, POWER_DENSITY),
            position=None if position is None else as_point("position", position),
            cavity=None if cavity is None else checked_name(cavity, "cavity"),
        )
