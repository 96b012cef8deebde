"""How uneven the field can be, where the scenario does not say where a source is or which way it comes."""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from ..._base.model import rebuilt
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity, layout_of
from ..._cavity.layout import Layout
from ..._sources.openings import openings_of
from ..._sources.source import WORST, Source
from ..effort import Effort
from .blocks import BLOCK
from .tracing import Tracer, density_of

_POSITIONS = 16
_MOST_DIRECTIONS = 12
_LEGS, _CELLS = 60_000, 500
# The reciprocal powers of this number fill a cube evenly: Roberts's sequence.
_EVEN_RATIO = 1.2207440846


def hottest_from_anywhere(balance: Balance, index: int, source: Source, seed: int) -> float:
    """The highest reverberant field in W/m² in the cavity with this `index`, over trials of a `source`.

    A transmitter radiates 1 W from positions all over the cavity. A wave of 1 W/m² falls on each opening.
    """
    cavity = cast(Cavity, balance.cavities[index])
    layout = cast(Layout, layout_of(cavity))
    cell = max(BLOCK, math.cbrt(layout.shell.volume / _CELLS))
    highest = 0.0
    for trial in _waves(balance, index, source) if source.outside else _transmitters(layout, source):
        tracer = Tracer(cavity, balance, trial)
        traced = tracer.trace([], Effort(f"{cell} m", tracer.rays_for(_LEGS), seed), direct_apart=True)
        # The highest of many noisy cells would be mostly noise.
        densities = density_of(traced.reverberant) - traced.error
        highest = max(highest, float(densities[traced.air >= traced.air.max() / 4].max()))
    return highest


def _transmitters(layout: Layout, source: Source) -> Iterator[Source]:
    low, high = layout.shell.bounds
    steps = np.arange(8 * _POSITIONS)[:, None] * _EVEN_RATIO ** -np.arange(1.0, 4.0)
    points = low + (high - low) * (0.02 + 0.96 * ((0.5 + steps) % 1))
    points = points[layout.contains(points)]
    # The ends of a long cavity are its hottest places, so the first and the last along it are tried too.
    points = points[np.argsort(points[:, np.argmax(high - low)])]
    for point in points[np.linspace(0, len(points) - 1, min(_POSITIONS, len(points))).round().astype(int)]:
        yield Source(source.name, source.frequency, 1.0, position=point)


def _waves(balance: Balance, index: int, source: Source) -> Iterator[Source]:
    wave = Source(source.name, source.frequency, outside=1.0, direction=WORST)
    placed = [opening for opening in openings_of(balance, index) if opening.normals is not None]
    ways = {
        tuple(np.round(-opening.normals[opening.facets.argmax()], 2).tolist())
        for opening in sorted(placed, key=lambda opening: -opening.transmitted)[:_MOST_DIRECTIONS]
        if opening.normals is not None
    }
    if ways:
        yield wave
    for way in sorted(ways):
        yield rebuilt(wave, direction=way)
