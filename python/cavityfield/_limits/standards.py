"""Exposure standards and their reference levels, read from the package's data."""

import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Values, plain, rows_of, shaped
from .._base.display import Displayed
from .._base.errors import InputError, listing, unknown
from .._base.files import DATA, data_rows
from .._base.model import public, remembered
from .._cavity.field import Strengths
from .._core import IMPEDANCE
from .._tables.profiles import ROUNDING
from .._units.dimensions import span_text, with_prefix
from .._units.quantities import FREQUENCY, Quantity

DEFAULT_STANDARD = "icnirp-2020"
DEFAULT_POPULATION = "public"
_POPULATIONS = {
    "public": ("general public", "general population", "uncontrolled", "unrestricted"),
    "occupational": ("worker", "workers", "controlled", "restricted"),
}
# Below this, in Hz, the standards bind E and H each.
_BOTH_BIND_BELOW = 30e6
_TO_DENSITY: dict[str, Callable[[Floats], Floats]] = {
    "E": lambda e: e**2 / IMPEDANCE,
    "H": lambda h: h**2 * IMPEDANCE,
    "S": lambda s: s,
}


class _Band(NamedTuple):
    low_mhz: float
    high_mhz: float
    coefficient: float
    exponent: float
    minutes: float
    at_mhz: float
    decline: float


@public
@dataclass(frozen=True, eq=False)
class Level(Strengths, Displayed):
    """A reference level. Each figure is a float, or an array of the frequency's shape.

    Attributes
    ----------
    standard, population, scope : str
    frequency : Hz
    quantity : str
        What the standard states at that frequency: "E", "H" or "S".
    power_density : W/m²
        The level, or its equivalent in a plane wave.
    averaging_time : s

    Examples
    --------
    ICNIRP 2020, Table 5, gives the public 10 W/m² over 30 minutes above 2 GHz.

    >>> import cavityfield as cf
    >>> level = cf.reference_level("3 GHz", "icnirp-2020", "public")
    >>> level.quantity, level.power_density, level.averaging_time
    ('S', 10.0, 1800.0)
    """

    standard: str
    population: str
    scope: str
    frequency: Values
    quantity: Values
    power_density: Values
    averaging_time: Values

    def to_dict(self) -> dict[str, Any]:
        """One column for each figure, as numbers or flat lists."""
        figures = {
            "frequency_hz": self.frequency,
            "quantity": self.quantity,
            "e_rms_v_per_m": self.e_rms,
            "power_density_w_per_m2": self.power_density,
            "averaging_time_s": self.averaging_time,
        }
        names = {"standard": self.standard, "population": self.population, "scope": self.scope}
        return names | {key: plain(value) for key, value in figures.items()}

    def to_records(self) -> list[dict[str, Any]]:
        """The same, with a row for each frequency."""
        return rows_of(self.to_dict())

    def __repr__(self) -> str:
        return (
            f"<Level: {span_text(self.e_rms, 'V/m')} ({span_text(self.power_density, 'W/m2')}) at "
            f"{span_text(self.frequency, 'Hz')}, {self.standard}, {self.population}, {self.scope}>"
        )


class Rules(NamedTuple):
    """What one standard asks for one population."""

    standard: str
    population: str
    title: str
    sar_limit: float
    sar_up_to: float
    pulse_cap: float | None
    levels_are_maxima: bool
    binds_each_quantity: bool
    brief_above: float | None
    sar_alone_within: float | None
    needs_inherent_duty: bool
    small_area_above: float | None
    no_near_field_above: float | None
    exemption: str | None

    def clause(self, rule: str) -> str | None:
        """Where the standard states a rule, by the rule's key in `standards.toml`."""
        clause: str | None = _FACTS["standards"][self.standard]["clauses"].get(rule)
        return clause

    @property
    def has_local_levels(self) -> bool:
        """Whether the package holds levels for the hottest place on the body."""
        return "local" in _BANDS[self.standard][self.population]

    def level(self, frequency: Floats, scope: str = "whole-body", quantity: str | None = None) -> Level:
        """The level at each frequency: that of `quantity`, or else E where the standard gives it, else S."""
        scope = _choose(
            f"scope of {self.standard}", scope, dict.fromkeys(_BANDS[self.standard][self.population], ())
        )
        wanted = "ES" if quantity is None else _choose("quantity", quantity, dict.fromkeys("EHS", ()))
        return self._lowest(frequency, scope, list(wanted))

    def strictest(self, frequency: Floats) -> Level:
        """The level that a steady field is judged by."""
        return self._lowest(frequency, "whole-body", ["EHS"] if self.binds_each_quantity else ["E", "S"])

    @remembered
    def binding(self, frequency: float, scope: str = "whole-body") -> tuple[Level, ...]:
        """Every level that binds a plane wave at one frequency in Hz. Each has its own averaging time."""
        at = np.array(frequency)
        level = self.strictest(at) if scope == "whole-body" else self.level(at, scope)
        binds_each = self.binds_each_quantity or frequency < _BOTH_BIND_BELOW
        others = (
            self.stated(frequency, scope, symbol)
            for symbol in "EHS"
            if binds_each and symbol != level.quantity
        )
        return (level, *filter(None, others))

    @remembered
    def stated(self, frequency: float, scope: str, quantity: str) -> Level | None:
        """The level of one quantity at one frequency in Hz, if the standard gives it."""
        with suppress(InputError):
            return self.level(np.array(frequency), scope, quantity)
        return None

    def _lowest(self, frequency: Floats, scope: str, groups: list[str]) -> Level:
        """The lowest level of the first group of quantities that covers each frequency."""
        bands = _BANDS[self.standard][self.population][scope]
        megahertz = frequency.ravel() / 1e6
        density, minutes = np.full(megahertz.shape, np.inf), np.zeros(megahertz.shape)
        stated = np.full(megahertz.shape, "")
        for symbols in groups:
            is_open = stated == ""
            for symbol, band in [(one, band) for one in symbols for band in bands.get(one, ())]:
                low, high = band.low_mhz * (1 - ROUNDING), band.high_mhz * (1 + ROUNDING)
                at = np.flatnonzero(is_open & (megahertz >= low) & (megahertz <= high))
                level = _TO_DENSITY[symbol](band.coefficient * megahertz[at] ** band.exponent)
                at, level = at[level < density[at]], level[level < density[at]]
                density[at], stated[at] = level, symbol
                minutes[at] = band.minutes * (megahertz[at] / band.at_mhz) ** -band.decline
        for missing in megahertz[stated == ""][:1]:
            wanted = "".join(groups)
            raise self._uncovered(missing, wanted, [band for s in wanted for band in bands.get(s, ())])
        columns = (frequency.flatten(), stated, density, 60 * minutes)
        return Level(self.standard, self.population, scope, *(shaped(c, frequency.shape) for c in columns))

    def _uncovered(self, megahertz: float, wanted: str, bands: list[_Band]) -> InputError:
        problem = (
            f"{self.standard} gives no level of {' or '.join(wanted)} at frequency "
            f"{with_prefix(megahertz * 1e6, 'Hz')}"
        )
        if not bands:
            return InputError(f"{problem}; ask for another quantity")
        low, high = min(band.low_mhz for band in bands), max(band.high_mhz for band in bands)
        return InputError(
            f"{problem}; keep within {with_prefix(low * 1e6, 'Hz')} to {with_prefix(high * 1e6, 'Hz')}, "
            "or choose another standard"
        )


def reference_level(
    frequency: Quantity,
    standard: str = DEFAULT_STANDARD,
    population: str = DEFAULT_POPULATION,
    *,
    scope: str = "whole-body",
    quantity: str | None = None,
) -> Level:
    """A standard's reference level and its averaging time.

    At an edge that two bands share, the lower level holds. The figures come from public
    restatements of the standards: check the text that binds you.

    Parameters
    ----------
    frequency : Hz
    standard : str
        "icnirp-1998", "icnirp-2020", "fcc", "ieee-2019", "sc6-2015", "eu-1999" or "eu-2013".
    population : str
        "public" or "occupational".
    scope : str
        "whole-body", or "local" under ICNIRP 2020 and IEEE C95.1.
    quantity : str, optional
        "E", "H" or "S". The default is E where it is given, else S.

    Examples
    --------
    ICNIRP 2020, Table 5, gives the public ``1.375 sqrt(f)`` V/m from 400 to 2000 MHz.

    >>> import cavityfield as cf
    >>> round(cf.reference_level("900 MHz").e_rms, 2)
    41.25
    """
    return rules_for(standard, population).level(FREQUENCY.array("frequency", frequency), scope, quantity)


def rules_for(standard: str, population: str) -> Rules:
    """The rules for a standard and a population, however their names are spelt."""
    spellings = {name: (*entry["aliases"], entry["title"]) for name, entry in _FACTS["standards"].items()}
    standard = _choose("standard", standard, spellings)
    population = _choose("population", population, _POPULATIONS)
    if population not in _BANDS[standard]:
        raise InputError(
            f"{standard} does not cover population {population!r}; use "
            f"{listing(map(repr, _BANDS[standard]))}, "
            "or another standard"
        )
    entry = _FACTS["standards"][standard]
    return Rules(
        standard,
        population,
        entry["title"],
        _FACTS["whole_body_sar_w_per_kg"][population],
        entry["sar_up_to_ghz"] * 1e9,
        entry.get("pulse_cap"),
        entry.get("levels_are_maxima", False),
        entry.get("binds_each_quantity", False),
        entry.get("brief_above_hz"),
        entry.get("sar_alone_within_m"),
        population in entry.get("needs_inherent_duty", ()),
        entry.get("small_area_above_hz"),
        entry.get("no_near_field_above_hz"),
        entry.get("exemption"),
    )


def _choose(what: str, word: object, choices: Mapping[str, tuple[str, ...]]) -> str:
    def letters(text: object) -> str:
        return re.sub(r"[\W_]", "", str(text).casefold())

    for name, aliases in choices.items():
        if word == name or letters(word) in map(letters, (name, *aliases)):
            return name
    # A bare "icnirp" must not be steered to one edition.
    if editions := [name for name in choices if letters(word) and name.startswith(f"{letters(word)}-")]:
        raise InputError(f"{what} {word!r} needs its year; write {' or '.join(map(repr, editions))}")
    raise unknown(what, word, choices)


def _read_bands() -> dict[str, dict[str, dict[str, dict[str, list[_Band]]]]]:
    """The bands by standard, population, scope and quantity."""
    tree: dict[str, Any] = {}
    for row in data_rows("levels.csv"):
        branch = tree
        for key in ("standard", "population", "scope"):
            branch = branch.setdefault(row[key], {})
        branch.setdefault(row["quantity"], []).append(_Band(*(float(row[key]) for key in _Band._fields)))
    return tree


_BANDS = _read_bands()
_FACTS = tomllib.loads((DATA / "standards.toml").read_text("utf-8"))
