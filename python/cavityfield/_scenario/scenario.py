"""A scenario: cavities, sources, zones and the standard to judge them by."""

from collections.abc import Iterable
from dataclasses import field

import numpy as np

from .._base.errors import InputError, listing, shown, unknown, warn, within
from .._base.files import FilePath
from .._base.model import (
    Model,
    check_distinct,
    checked_flag,
    checked_items,
    checked_name,
    keep,
    kept,
    public_model,
)
from .._base.progress import Progress
from .._cavity.balance import Balance
from .._cavity.cavity import Cavity, layout_of
from .._cavity.network import Network, as_network, index_of
from .._fields.effort import Effort
from .._fields.field_map import FieldMap
from .._fields.maps import map_source
from .._limits.standards import DEFAULT_POPULATION, DEFAULT_STANDARD, rules_for
from .._measurements.samples.comparison import Comparison
from .._measurements.samples.scenario_samples import compare_scenario
from .._sources.equipment import Equipment
from .._sources.source import Source
from .._sources.zone import Zone
from .._tables.choices import Choice
from .._tables.profiles import Function, Profile, as_profile
from .._units.quantities import CONFIDENCE, FREQUENCY, POWER_DENSITY, Quantity
from .._verdict.assess import assess
from .._verdict.case import Case
from .._verdict.locations import check_separation
from .._verdict.sweep import Sweep, sweep
from .._verdict.verdict import Assessment
from .inspection import Inspection, inspect_case


@public_model
class Scenario(Model):
    """What a scenario file describes. `dataclasses.replace` makes a variant.

    Parameters
    ----------
    cavities : Cavity, list of them, or Network
    sources : list of Source
    zones : list of Zone
    equipment : list of Equipment
    frequencies : Hz
        Of a sweep.
    title : str
    standard, population : str
        See `reference_level`.
    level : W/m², or V/m with its unit, optional
        The user's own limit, which binds beside the standard's. It may be a `Table`, or a function of
        frequency in Hz.
    confidence : from 0.5 to 1
        Of a verdict's cautious figures, and of the peaks that equipment is judged on.

    Examples
    --------
    >>> import cavityfield as cf
    >>> room = cf.Cavity("30 m3", [cf.Aperture("windows", "4 m2")])
    >>> scenario = cf.Scenario(room, [cf.Source("router", "5 GHz", "1 W")], standard="fcc")
    >>> scenario.assess().verdict
    'pass'
    """

    cavities: tuple[Cavity, ...]
    sources: tuple[Source, ...] = ()
    zones: tuple[Zone, ...] = ()
    equipment: tuple[Equipment, ...] = ()
    frequencies: tuple[float, ...] = field(default=(), repr=False)
    title: str = ""
    standard: str = DEFAULT_STANDARD
    population: str = DEFAULT_POPULATION
    level: Profile | None = None
    confidence: float = 0.95

    def __init__(
        self,
        cavities: Cavity | Iterable[Cavity] | Network,
        sources: Iterable[Source] = (),
        zones: Iterable[Zone] = (),
        *,
        equipment: Iterable[Equipment] = (),
        frequencies: Quantity = (),
        title: str = "",
        standard: str = DEFAULT_STANDARD,
        population: str = DEFAULT_POPULATION,
        level: Quantity | Function | None = None,
        confidence: Quantity = 0.95,
    ) -> None:
        network, rules = as_network("cavities", cavities), rules_for(standard, population)
        title = " ".join(title.split()) if isinstance(title, str) else title
        self._set(
            cavities=network.cavities,
            sources=checked_items("sources", sources, Source, "Source"),
            zones=checked_items("zones", zones, Zone, "Zone"),
            frequencies=tuple(FREQUENCY.array("frequencies", frequencies).ravel().tolist()),
            title="" if title == "" else checked_name(title, "title"),
            standard=rules.standard,
            population=rules.population,
            equipment=checked_items("equipment", equipment, Equipment, "Equipment"),
            level=None if level is None else as_profile("level", level, POWER_DENSITY),
            confidence=CONFIDENCE.scalar("confidence", confidence),
        )
        keep(self, _network_of, network)
        check_distinct("sources", (source.name for source in self.sources))
        check_distinct("zones", (zone.name for zone in self.zones))
        check_distinct("devices", (device.name for device in self.equipment))
        self._check_positions()
        self._check_zones()
        for source in self.sources:
            check_separation(self._case(), source, index_of(network, source.cavity))

    @property
    def network(self) -> Network:
        """The cavities, for their fields at any frequency and power."""
        return _network_of(self)

    def sweep(
        self, frequency: Quantity | None = None, power: Quantity = 1.0, *, cavity: str | None = None
    ) -> Sweep:
        """The field, Q and largest power against frequency.

        Parameters
        ----------
        frequency : Hz
            The default is the scenario's `frequencies`, or else those of its sources.
        power : W
        cavity : str
            Where the power is radiated. The default is the first.
        """
        if frequency is None:
            frequency = self.frequencies or sorted({source.frequency for source in self.sources})
            if not frequency:
                raise InputError('there are no frequencies to sweep; add some, as in frequencies = ["1 GHz"]')
        return sweep(self._case(), frequency, power, cavity)

    def assess(
        self,
        *,
        cell: Quantity | None = None,
        rays: int | None = None,
        seed: int = 0,
        progress: Progress = False,
        wave: bool = False,
    ) -> Assessment:
        """Test all the sources together against the standard. For the arguments, see `map`."""
        return assess(self._case(), Effort(cell, rays, seed, progress, checked_flag("wave", wave)))

    def map(
        self,
        source: str | None = None,
        *,
        cell: Quantity | None = None,
        rays: int | None = None,
        seed: int = 0,
        progress: Progress = False,
        wave: bool = False,
    ) -> FieldMap:
        """Map the field of one source at its full power, with the people in.

        Parameters
        ----------
        source : str
            Its name. The default is the first.
        cell : m
            The largest side of a cell. The default is a round size that gives up to 100,000 cells.
        rays : int
            The default is as many as make about 1.2 million straight legs.
        seed : int
            The same seed gives the same map, on any number of threads.
        progress : bool, or a function of the share done
            True draws a bar on standard error once a run has taken a second.
        wave : bool
            Solve the wave equation by FDTD, in place of tracing rays.
        """
        if not self.sources:
            raise InputError(
                "there is no source to map; add a [[source]] with a frequency, power and position"
            )
        sources = {candidate.name: candidate for candidate in self.sources}
        if source is not None and str(source) not in sources:
            raise unknown("source", source, sources)
        chosen = self.sources[0] if source is None else sources[str(source)]
        cavity = self._cavity_of(chosen)
        zones = [zone for zone in self.zones if self._cavity_of(zone) is cavity]
        balance = Balance(self.cavities, chosen.frequency)
        result = map_source(
            cavity, balance, chosen, zones, Effort(cell, rays, seed, progress, checked_flag("wave", wave))
        )
        warn(result.warnings)
        return result

    def compare(
        self,
        samples: Quantity | FilePath,
        frequency: Quantity | None = None,
        power: Quantity | None = None,
        *,
        cavity: str | None = None,
        quantity: str | None = None,
        column: Choice = None,
        unit: Choice = None,
        amplitude: str | None = None,
    ) -> Comparison:
        """Set samples of the field beside the estimate: see `cavityfield.compare`.

        Samples with positions are also set against the map, if the source has a place.

        Parameters
        ----------
        frequency : Hz
            Of the samples. The default is that of the only source, or the only one of `frequencies`.
        power : W
            That was radiated. The default is that of the only source at that frequency, or else 1 W.
        cavity : str
            Where it was radiated, and the samples taken. The default is that source's, or the first.
        """
        return compare_scenario(self, samples, frequency, power, cavity, quantity, column, unit, amplitude)

    def inspect(self) -> Inspection:
        """What each geometry was found to be: its volume, its parts' areas, its holes and its repairs."""
        return inspect_case(self._case())

    def _case(self) -> Case:
        rules = rules_for(self.standard, self.population)
        return Case(
            self.title,
            self.network,
            rules,
            self.sources,
            self.zones,
            self.equipment,
            self.level,
            self.confidence,
        )

    def _cavity_of(self, entry: Source | Zone | Equipment) -> Cavity:
        is_everywhere = isinstance(entry, Source) and entry.outside is not None
        if entry.cavity is None and len(self.cavities) > 1 and not is_everywhere:
            names = listing(repr(cavity.name) for cavity in self.cavities)
            raise InputError(f"cavity is missing; there are several, so name one of {names}")
        return self.cavities[index_of(self.network, entry.cavity)]

    def _check_positions(self) -> None:
        entries: list[Source | Equipment] = [*self.sources, *self.equipment]
        for entry in entries:
            kind = "source" if isinstance(entry, Source) else "equipment"
            with within(f"{kind} {entry.name!r}"):
                layout = layout_of(self._cavity_of(entry))
            if layout is None or entry.position is None:
                continue
            if not (isinstance(entry, Source) and entry.external):
                try:
                    layout.check_inside({entry.name: entry.position}, f"{kind} ")
                except InputError as error:
                    hint = (
                        ", or set external = true for an antenna on the outside" if kind == "source" else ""
                    )
                    units = [f"; {note}" for note in layout.notes if note.code == "mesh-unit"]
                    raise InputError(f"{error}{next(iter(units), hint)}") from None
            elif layout.surrounds([entry.position], layout.shell.gap)[0]:
                raise InputError(
                    f"source {entry.name!r} is external, but its position is inside the cavity; put it on or "
                    "outside the shell, or remove external"
                )

    def _check_zones(self) -> None:
        for zone in self.zones:
            with within(f"zone {zone.name!r}"):
                cavity = self._cavity_of(zone)
                if (layout := layout_of(cavity)) is None:
                    raise InputError(f"cavity {cavity.name!r} has no geometry; give it a box or a mesh")
                if not cavity.occupied:
                    raise InputError(
                        f"cavity {cavity.name!r} has occupied = false; remove the zone, or that key"
                    )
                low, high = layout.shell.bounds
                if np.any(np.maximum(zone.corners[0], low) >= np.minimum(zone.corners[1], high)):
                    raise InputError(
                        f"corners = {shown(zone.corners)} are outside the cavity; move them inside"
                    )


@kept
def _network_of(scenario: Scenario) -> Network:
    return Network(scenario.cavities)
