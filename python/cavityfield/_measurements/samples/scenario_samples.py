"""Samples beside a scenario: which source they are of, its estimate, and its map."""

import math
from dataclasses import replace
from typing import Protocol

from ..._base.errors import InputError, warn
from ..._base.files import FilePath
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity, layout_of
from ..._cavity.network import Network, index_of
from ..._fields.effort import Effort
from ..._fields.maps import map_source
from ..._sources.source import Source, strength_of
from ..._sources.zone import Zone
from ..._tables.choices import Choice
from ..._units.quantities import FREQUENCY, POWER, Quantity
from .comparison import Comparison, beside_estimate, taken_samples
from .sample_files import Samples
from .zones import by_zone, within_box


class _Scenario(Protocol):
    @property
    def network(self) -> Network: ...
    @property
    def sources(self) -> tuple[Source, ...]: ...
    @property
    def zones(self) -> tuple[Zone, ...]: ...
    @property
    def frequencies(self) -> tuple[float, ...]: ...


def compare_scenario(
    scenario: _Scenario,
    samples: Quantity | FilePath,
    frequency: Quantity | None,
    power: Quantity | None,
    cavity: str | None,
    quantity: str | None,
    column: Choice,
    unit: Choice,
    amplitude: str | None,
) -> Comparison:
    """`Scenario.compare`."""
    network = scenario.network
    radios = [source for source in scenario.sources if source.outside is None and not source.external]
    if frequency is None:
        candidates = {source.frequency for source in radios} or set(scenario.frequencies)
        if len(candidates) != 1:
            raise InputError('the samples\' frequency is not known; give it, as in frequency "1.5 GHz"')
        (frequency,) = candidates
    hertz = FREQUENCY.scalar("frequency", frequency)
    tuned = [source for source in radios if math.isclose(source.frequency, hertz)]
    if len(tuned) == 1:
        power, cavity = strength_of(tuned[0]) if power is None else power, cavity or tuned[0].cavity
    index, balance = index_of(network, cavity), Balance(network.cavities, hertz)
    field = balance.fields({index: 1.0 if power is None else POWER.scalar("power", power)})[index]
    taken = taken_samples(samples, hertz, quantity, column, unit, amplitude)
    result = beside_estimate(field, taken)
    # A lone antenna stays where it is at any frequency.
    antennas = [source for source in tuned or radios if index_of(network, source.cavity) == index]
    placed = replace(antennas[0], frequency=hertz) if len(antennas) == 1 and antennas[0].position else None
    zones = [zone for zone in scenario.zones if index_of(network, zone.cavity) == index]
    result = _beside_map(result, taken, balance, network.cavities[index], placed, zones)
    warn(result.warnings)
    return result


def _beside_map(
    result: Comparison,
    samples: Samples,
    balance: Balance,
    cavity: Cavity,
    source: Source | None,
    zones: list[Zone],
) -> Comparison:
    positions = samples.positions
    if (layout := layout_of(cavity)) is None or (isinstance(positions, str) and not positions):
        return result
    try:
        if isinstance(positions, str):
            raise InputError(positions)
        if source is None:
            raise InputError(f"that needs just one source in cavity {cavity.name!r}, with a position")
        if not within_box(positions, layout.shell.bounds).any():
            raise InputError(f"none is in cavity {cavity.name!r}; check their origin and their unit")
        field_map = map_source(cavity, balance, source, [], Effort())
    except InputError as error:
        return replace(
            result, warnings=(*result.warnings, f"the samples are not set against the map: {error}")
        )
    figures = by_zone(
        field_map, result.distribution.rms / field_map.uniform_e_rms, zones, positions, samples.values
    )
    # A zone takes many cells together, so the noise of one does not matter.
    notes = [note for note in field_map.warnings if getattr(note, "code", "") != "cells-noisy"]
    if outside := len(positions) - max((zone["count"] for zone in figures.values()), default=0):
        notes.append(
            f"{outside:,} of the samples are outside cavity {cavity.name!r}; they count beside the estimate, "
            "but not beside the map"
        )
    warnings = tuple(dict.fromkeys((*result.warnings, *notes)))
    return replace(result, source=source.name, zones=figures, warnings=warnings)
