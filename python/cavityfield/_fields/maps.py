"""A source's field map, by the method that was asked for."""

from collections.abc import Sequence

from .._cavity.balance import Balance
from .._cavity.cavity import Cavity
from .._sources.source import Source
from .._sources.zone import Zone
from .effort import Effort
from .field_map import FieldMap
from .rays.tracing import trace_map


def map_source(
    cavity: Cavity, balance: Balance, source: Source, zones: Sequence[Zone], effort: Effort
) -> FieldMap:
    """The map of a `source` in `cavity`, with the losses that `balance` holds."""
    if effort.wave:
        from .wave.mapping import wave_map

        return wave_map(cavity, balance, source, zones, effort)
    return trace_map(cavity, balance, source, zones, effort)
