"""A field map, for a reader."""

import math

import numpy as np

from .._fields.field_map import FieldMap
from .._geometry.places import Point, point_text
from .._losses.people import Person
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
    opening = f"{source.name}: {emission_of(source)}{way} in {field_map.cavity.name}."
    if field_map.method == "wave":
        return _wave_summary(field_map, opening)
    setting = (
        f"{opening} {cells} cells of {measure(max(field_map.cell), 'm')}, "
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
    tail = f"The uniform estimate is {figure(uniform)} V/m. {_percentiles(field_map)}"
    grid = Grid("", ["Zone", "E (V/m)", "Error (V/m)", "Over uniform (dB)"], rows)
    return [setting, grid, tail, "\n".join(warning_lines(field_map.warnings))]


def _wave_summary(field_map: FieldMap, opening: str) -> list[Block]:
    """The same for a wave solution, with H and with what each person absorbs."""
    setting = (
        f"{opening} A wave solution on {' x '.join(map(str, field_map.grid or ()))} cells of "
        f"{measure(field_map.grid_cell or 0.0, 'm')}, in {field_map.steps:,} steps.\n{_drive(field_map)}"
    )
    zones = sorted(field_map.zones.items(), key=lambda item: -item[1].e_rms)
    rows = [[name, figure(zone.e_rms), figure(zone.h_rms)] for name, zone in zones]
    rows.append(["(whole cavity)", figure(field_map.distribution.rms), figure(None)])
    blocks: list[Block] = [setting, Grid("", ["Zone", "E (V/m)", "H (A/m)"], rows)]
    people = [
        [loss.name, figure(field_map.budget[loss.name]), figure(field_map.budget[loss.name] / loss.mass)]
        for loss in field_map.cavity.losses
        if isinstance(loss, Person) and loss.name in (field_map.people or {})
    ]
    if people:
        blocks.append(Grid("", ["Person", "Absorbs (W)", "Whole-body SAR (W/kg)"], people))
    tail = f"{_percentiles(field_map)} That is at this one frequency; a verdict takes the worst within 5 %."
    return [*blocks, tail, "\n".join(warning_lines(field_map.warnings))]


def _drive(field_map: FieldMap) -> str:
    """What stood for the source on the grid."""
    if field_map.source.outside is not None:
        return "The wave is polarised in the vertical plane."
    if field_map.antenna is None:
        return (
            "The source has no dipole axis, so the map is the mean over three short dipoles at right angles."
        )
    start, end = np.round(field_map.antenna, 2)
    return f"The antenna runs from {point_text(start)} to {point_text(end)} m."


def _percentiles(field_map: FieldMap) -> str:
    distribution = field_map.distribution
    return (
        f"In the map, 5 % of the volume is above {figure(distribution.ppf(0.95))} V/m, "
        f"and 1 % above {figure(distribution.ppf(0.99))} V/m."
    )
