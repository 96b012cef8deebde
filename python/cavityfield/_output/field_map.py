"""A field map, for a reader."""

import math

from .._fields.field_map import FieldMap
from .._geometry.places import Point
from .._sources.source import Source, strength_of
from .blocks import Block, Grid, decibels, emission, figure, measure, warning_lines


def emission_of(source: Source) -> str:
    """What a map's source sends: all of its power, or its power density outside, and its frequency."""
    if source.outside is None:
        return emission(strength_of(source), source.frequency)
    return f"a plane wave of {figure(strength_of(source))} W/m2 at {measure(source.frequency, 'Hz', 7)}"


def towards(direction: Point) -> str:
    """The way of a beam, to three decimals of its length."""
    digits = 3 - math.floor(math.log10(math.hypot(*direction)) + 0.01)
    return f"towards ({', '.join(f'{round(part, digits) + 0.0:g}' for part in direction)})"


def map_summary(field_map: FieldMap) -> list[Block]:
    """The field in each zone, and over the whole cavity."""
    source, distribution, uniform = field_map.source, field_map.distribution, field_map.uniform_e_rms
    cells = " x ".join(map(str, field_map.e_rms.shape))
    way = f" {towards(source.direction)}" if source.outside and isinstance(source.direction, tuple) else ""
    setting = (
        f"{source.name}: {emission_of(source)}{way} in "
        f"{field_map.cavity.name}. {cells} cells of {measure(max(field_map.cell), 'm')}, "
        f"{field_map.rays:,} rays, seed {field_map.seed}."
    )

    def row(name: str, e_rms: float, error: float | None = None) -> list[str]:
        return [
            name,
            figure(e_rms),
            figure(error, 2),
            decibels(20 * math.log10(e_rms / uniform) if e_rms else -math.inf),
        ]

    zones = sorted(field_map.zones.items(), key=lambda item: -item[1].e_rms)
    rows = [row(name, zone.e_rms, zone.error) for name, zone in zones] + [
        row("(whole cavity)", distribution.rms)
    ]
    tail = (
        f"The uniform estimate is {figure(uniform)} V/m. In the map, 5 % of the volume is above "
        f"{figure(distribution.ppf(0.95))} V/m, and 1 % above {figure(distribution.ppf(0.99))} V/m."
    )
    grid = Grid("", ["Zone", "E (V/m)", "Error (V/m)", "Over uniform (dB)"], rows)
    return [setting, grid, tail, "\n".join(warning_lines(field_map.warnings))]
