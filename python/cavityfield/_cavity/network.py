"""Cavities that are coupled through their openings and walls."""

from collections.abc import Iterable, Mapping

from .._base.arrays import Values
from .._base.errors import InputError, shown, unknown, warn, within
from .._base.model import (
    Model,
    check_distinct,
    checked_items,
    kept,
    public_model,
)
from .._losses.interface import physics_of
from .._units.quantities import Quantity
from .balance import Balance, link_name
from .cavity import Cavity, powers_in_watts
from .field import Field


@public_model
class Network(Model):
    """Cavities with distinct names, coupled by the apertures and walls whose `to` names another.

    List each link once, in either of its two cavities.

    Examples
    --------
    A link of cross-section ``sigma`` passes the power ``sigma (S1 - S2)``. Here all of 1 W ends in the boot.

    >>> import cavityfield as cf
    >>> cabin = cf.Cavity("3 m3", [cf.Aperture("hatch", "1 m2", to="boot")], name="cabin")
    >>> boot = cf.Cavity("1 m3", [cf.Absorber("luggage", "0.5 m2")], name="boot")
    >>> fields = cf.Network([cabin, boot]).field("5 GHz", {"cabin": "1 W"})
    >>> round(fields["boot"].power_density, 2), round(fields["cabin"].power_density, 2)
    (2.0, 6.0)
    """

    cavities: tuple[Cavity, ...]

    def __init__(self, cavities: Iterable[Cavity]) -> None:
        members: tuple[Cavity, ...] = checked_items("cavities", cavities, Cavity, "Cavity")
        if not members:
            raise InputError("there is no cavity; add one")
        check_distinct("cavities", (cavity.name for cavity in members))
        self._set(cavities=members)
        budgets = [[loss.name for loss in cavity.losses] for cavity in members]
        for cavity in members:
            for loss in cavity.losses:
                if (to := physics_of(loss).to) is not None:
                    with within(f"{loss.name!r}: to"):
                        budgets[index_of(self, to)].append(link_name(loss, cavity))
        for names in budgets:
            check_distinct("losses", names)

    def field(
        self,
        frequency: Quantity,
        power: Quantity | Mapping[str, Quantity] | None = None,
        *,
        cavity: str | None = None,
        outside: Quantity | None = None,
    ) -> dict[str, Field]:
        """The field in every cavity, by name.

        Parameters
        ----------
        frequency : Hz
        power : W, or a dict of them by cavity
            The default is 1 W, or none if `outside` is given.
        cavity : str
            Where a single `power` is radiated. The default is the first.
        outside : W/m², or V/m with its unit
        """
        if not isinstance(power, Mapping):
            powers = powers_in_watts({index_of(self, cavity): power}, outside)
        elif cavity is None and power:
            powers = powers_in_watts({index_of(self, name): watts for name, watts in power.items()}, outside)
        else:
            raise InputError(
                f"power = {shown(power)} must name the cavities itself; fill it, and omit cavity"
            )
        balance = Balance(self.cavities, frequency)
        fields = balance.fields(powers, outside)
        warn(balance.notes)
        return {result.cavity: result for result in fields}

    def shielding_db(self, frequency: Quantity) -> dict[str, Values]:
        """How far each cavity's field is below a diffuse field outside, in dB, at `frequency` (Hz)."""
        balance = Balance(self.cavities, frequency)
        shielding = balance.shielding_db()
        warn(balance.notes)
        return {cavity.name: decibels for cavity, decibels in zip(self.cavities, shielding, strict=True)}


@kept
def _indices(network: Network) -> dict[str, int]:
    return {cavity.name: index for index, cavity in enumerate(network.cavities)}


def index_of(network: Network, name: str | None) -> int:
    """The index of a cavity, or of the first."""
    indices = _indices(network)
    if name is not None and (not isinstance(name, str) or name not in indices):
        raise unknown("cavity", name, indices)
    return 0 if name is None else indices[name]


def as_network(name: str, model: object) -> Network:
    """A network, or the one that a cavity or a list of them makes."""
    if isinstance(model, Network):
        return model
    return Network(checked_items(name, model, Cavity, "Cavity"))
