"""The field and the largest permitted power against frequency."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Values, plain, rows_of, unboxed
from .._base.display import Displayed
from .._base.errors import Note, warn
from .._base.model import public
from .._cavity.balance import Balance, NoLossError, unperturbed
from .._cavity.cavity import Cavity, layout_of
from .._cavity.field import Field, field_columns, field_of
from .._cavity.network import Network, as_network, index_of
from .._limits.standards import DEFAULT_POPULATION, DEFAULT_STANDARD, Level, rules_for
from .._losses.absorbers import may_be_total
from .._tables.profiles import evaluate
from .._units.dimensions import span_text
from .._units.quantities import POWER, POWER_DENSITY, Quantity
from .advice import SAY_IF_TOTAL
from .case import Case


@public
@dataclass(frozen=True, eq=False)
class Sweep(Displayed):
    """One source against frequency. The dicts have an entry for each cavity.

    Attributes
    ----------
    title : str
    frequency : Hz
    power : W
    cavity : str
        Where the source is.
    level : Level
    fields : dict of Field
    max_power : dict of W
        The source's power at which that cavity, without its people, reaches the level, or the user's own.
    shielding_db : dict of dB
        Against a diffuse field outside.
    warnings : tuple of str
    empty_e_rms : dict of V/m
        The field with the people taken out, which `max_power` is for. `fields` has them in.
    bare_area : dict of m², or None without a geometry
        The shell that no loss with a place covers.
    readings : tuple of dict
        What was read from each table: its `file`, column and unit, and the rows used and skipped.

    Examples
    --------
    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> sweep = cf.Scenario(car).sweep(["3 GHz", "6 GHz"], power="2 W")
    >>> sweep.fields["cavity"].e_rms.round(1).tolist(), sweep.max_power["cavity"].round(1).tolist()
    ([30.7, 30.7], [8.0, 8.0])
    """

    title: str
    frequency: Values
    power: float
    cavity: str
    level: Level
    fields: dict[str, Field]
    max_power: dict[str, Values]
    shielding_db: dict[str, Values]
    warnings: tuple[str, ...]
    empty_e_rms: dict[str, Values]
    bare_area: dict[str, float | None]
    readings: tuple[dict[str, Any], ...] = ()

    def __repr__(self) -> str:
        return (
            f"<Sweep: {span_text(self.fields[self.cavity].e_rms, 'V/m')} for {span_text(self.power, 'W')} in "
            f"{self.cavity!r} at {span_text(self.frequency, 'Hz')}, largest power "
            f"{span_text(self.max_power[self.cavity], 'W')}, {len(self.warnings)} warnings>"
        )

    def to_records(self) -> list[dict[str, Any]]:
        """A row for each cavity and frequency, as `cavityfield sweep --format csv` prints them."""
        keys = {"frequency_hz": plain(self.frequency)}
        return [
            row
            for name in self.fields
            for row in rows_of(keys | {"cavity": name} | sweep_columns(self, name))
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `cavityfield sweep --format json` prints."""
        return {
            "title": self.title,
            "frequency_hz": plain(self.frequency),
            "power_w": self.power,
            "cavity": self.cavity,
            "level": self.level.to_dict(),
            "cavities": {
                name: sweep_columns(self, name)
                | {
                    "volume_m3": field.volume,
                    "bare_area_m2": self.bare_area[name],
                    "budget": field.budget.to_dict(),
                }
                for name, field in self.fields.items()
            },
            "read": list(self.readings),
            "warnings": list(self.warnings),
        }


def sweep_columns(sweep: Sweep, cavity: str) -> dict[str, Any]:
    """One cavity's figures by frequency, under their keys in JSON."""
    limits = {
        "max_power_w": plain(sweep.max_power[cavity]),
        "shielding_db": plain(sweep.shielding_db[cavity]),
    }
    return (
        field_columns(sweep.fields[cavity])
        | limits
        | {"empty_e_rms_v_per_m": plain(sweep.empty_e_rms[cavity])}
    )


def max_power(
    model: Cavity | Network,
    frequency: Quantity,
    standard: str = DEFAULT_STANDARD,
    population: str = DEFAULT_POPULATION,
    *,
    cavity: str | None = None,
) -> Values:
    """The continuous power in W at which the average field reaches the reference level: Ruddle (17).

    Reference levels apply to the unperturbed field, so any people are taken out first.

    Parameters
    ----------
    model : Cavity or Network
    frequency : Hz
    standard, population : str
        See `reference_level`.
    cavity : str, optional
        Where in a network the source is. The default is the first.

    Examples
    --------
    It is the level's power density times the cavity's cross-section: here 10 W/m² times 0.8 m².

    >>> import cavityfield as cf
    >>> car = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")])
    >>> round(cf.max_power(car, "3 GHz"), 2)
    8.0
    """
    network, rules = as_network("model", model), rules_for(standard, population)
    index = index_of(network, cavity)
    balance = Balance(network.cavities, frequency)
    level = rules.strictest(balance.frequency)
    # No cavity has a stronger field than the one with the source.
    power = level.power_density / unperturbed(balance, {index: 1.0})[index]
    warn(balance.notes)
    return power


def sweep(case: Case, frequency: Quantity, power: Quantity, cavity: str | None) -> Sweep:
    """Sweep one source in `cavity`."""
    index, watts = index_of(case.network, cavity), POWER.scalar("power", power)
    balance = Balance(case.cavities, frequency)
    level = case.rules.strictest(balance.frequency)
    limit = level.power_density
    if case.level is not None:
        users = evaluate("level", case.level, balance.frequency.ravel(), POWER_DENSITY)
        limit = np.minimum(limit, users.reshape(balance.frequency.shape))
    fields = {field.cavity: field for field in balance.fields({index: watts})}
    notes = (*balance.notes, *_total_notes(balance), *case.notes())
    try:
        per_watt = unperturbed(balance, {index: 1.0})
    except NoLossError as error:
        per_watt = [np.inf + limit for _ in fields]
        notes += (f"the largest power is given as 0: {error}",)
    warn(notes)
    with np.errstate(divide="ignore", over="ignore"):
        limits = [unboxed(np.divide(limit, density)) for density in per_watt]
    return Sweep(
        case.title,
        unboxed(balance.frequency),
        watts,
        case.cavities[index].name,
        level,
        fields,
        dict(zip(fields, limits, strict=True)),
        dict(zip(fields, balance.shielding_db(), strict=True)),
        notes,
        {name: unboxed(field_of(watts * density)) for name, density in zip(fields, per_watt, strict=True)},
        {
            name: layout.bare_area if (layout := layout_of(one)) else None
            for name, one in zip(fields, case.cavities, strict=True)
        },
        case.readings(),
    )


def _total_notes(balance: Balance) -> Iterator[str]:
    for cavity, of_cavity in zip(balance.cavities, balance.physics, strict=True):
        others = sum(not physics.is_person and physics.is_total is not False for physics in of_cavity) - 1
        for loss, physics in zip(cavity.losses, of_cavity, strict=True):
            if may_be_total(physics) and (others or getattr(loss, "count", 1) > 1):
                yield Note(
                    "total-unknown", f"{loss.name!r} is added to the other losses; {SAY_IF_TOTAL}", loss.name
                )
