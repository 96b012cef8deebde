"""Perforated plates and wire meshes: layers whose openings radiate together."""

from .._base.errors import InputError
from .._base.model import keep, public_model
from .._units.dimensions import with_prefix
from .._units.quantities import THICKNESS, Quantity
from .kernel import Element
from .stacks import Screen, element_of


@public_model
class Perforated(Screen):
    """A metal plate with round holes on a square lattice, as a layer. It absorbs nothing.

    It is a shunt impedance ``j k eta a`` with ``a = d^3 / (6 s^2) exp(-t sqrt((3.682 / d)^2 - k^2))``, for
    holes of diameter d and pitch s in a plate of thickness t. The first factor is that of Bethe's small
    holes, and the second is the decay along a hole. Above a pitch of half a wavelength there is a warning.

    Parameters
    ----------
    holes : m
        Their diameter.
    pitch : m
        From the centre of one hole to that of the next.
    thickness : m
        Of the plate.

    Examples
    --------
    >>> import cavityfield as cf
    >>> plate = cf.Perforated(holes="3 mm", pitch="10 mm", thickness="0.3 mm")
    >>> f"{cf.Stack([plate]).plane_wave('3 GHz').te.transmitted:.1e}"
    '1.5e-05'
    """

    holes: float
    pitch: float
    thickness: float

    def __init__(self, holes: Quantity, pitch: Quantity, thickness: Quantity) -> None:
        self._set(**_lattice("holes", holes, pitch), thickness=THICKNESS.scalar("thickness", thickness))
        keep(
            self,
            element_of,
            Element("perforated plate", self.holes, self.pitch, self.thickness, pitch=self.pitch),
        )


@public_model
class WireMesh(Screen):
    """A square mesh of wires that are bonded where they cross, as a layer. It absorbs nothing.

    It is a shunt impedance ``j k eta a`` with ``a = -s / (2 pi) ln(1 - exp(-pi d / s))``, for thin wires of
    diameter d and pitch s. Above a pitch of half a wavelength there is a warning.

    Parameters
    ----------
    wire : m
        The wires' diameter.
    pitch : m
        From the centre of one wire to that of the next.

    Examples
    --------
    >>> import cavityfield as cf
    >>> mesh = cf.WireMesh(wire="0.5 mm", pitch="5 mm")
    >>> round(cf.Stack([mesh]).plane_wave("1 GHz").te.transmitted, 4)
    0.0019
    """

    wire: float
    pitch: float

    def __init__(self, wire: Quantity, pitch: Quantity) -> None:
        self._set(**_lattice("wire", wire, pitch))
        keep(self, element_of, Element("wire mesh", self.wire, self.pitch, pitch=self.pitch))


def _lattice(name: str, diameter: Quantity, pitch: Quantity) -> dict[str, float]:
    across, apart = THICKNESS.scalar(name, diameter), THICKNESS.scalar("pitch", pitch)
    if across >= apart:
        raise InputError(
            f"{name} = {with_prefix(across, 'm')} must be less than pitch = {with_prefix(apart, 'm')}; "
            "give the diameter, and the pitch from centre to centre"
        )
    return {name: across, "pitch": apart}
