"""A source's field from place to place, as a verdict needs it. Nothing here depends on a map's cells."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity
from ..._cavity.distribution import FieldDistribution, polarised_mixture
from ..._geometry.places import Point
from ..._sources.source import Source, gain_of, least_distance, strength_of
from ..._sources.zone import Zone
from ..cells import Cells
from ..effort import Effort
from ..field_map import FieldMap
from .tracing import Traced, Tracer, density_of


class LocalField:
    """The direct wave and the reverberant field, in W/m² at the source's full strength.

    The direct wave runs from the source to its first reflection, through any panels that pass it.

    Attributes
    ----------
    map : FieldMap
        On the user's cells.
    bounds : m
        The low and the high corner of the default grid.
    reverberant, air : W/m² and m³
        In each cell of that grid, indexed [x, y, z]. Both are 0 where there is no air.
    zone_reverberant : dict of W/m²
    """

    def __init__(self, tracer: Tracer, traced: Traced, field_map: FieldMap) -> None:
        cells, densities = traced.cells, density_of(traced.reverberant)
        self._tracer, self._cells = tracer, cells
        self._tensors = traced.reverberant[: cells.total].reshape(*cells.shape, 6)
        self.map, self.bounds = field_map, cells.bounds
        self.reverberant = densities[: cells.total].reshape(cells.shape)
        self.air = traced.air[: cells.total].reshape(cells.shape)
        names = (zone.name for zone in traced.zones)
        self.zone_reverberant: dict[str, float] = dict(
            zip(names, densities[cells.total :].tolist(), strict=True)
        )

    def direct(self, points: Floats, *, aimed: bool = False) -> Floats:
        """The direct wave at (n, 3) points, without noise. If `aimed`, an antenna's gain holds all round.

        It is 0 outside the air and behind metal. Bodies cast no shadow, since a wave bends round them.
        """
        source = self._tracer.source
        flat, gain = np.ascontiguousarray(points, float).ravel(), gain_of(source) if aimed else None
        return strength_of(source) * self._tracer.job.direct(flat, least_distance(source), gain)

    def peak_ratio(self, point: Point | Floats, chance: float) -> float:
        """The reverberant |E|² that is exceeded with this `chance` near a point, over its local mean.

        It follows from the polarisation in the 27 cells around the point, and from any metal near them.
        """
        cells = self._cells
        index = np.clip((point - cells.bounds[0]) // cells.size, 0, np.subtract(cells.shape, 1)).astype(int)
        low, high = np.maximum(index - 1, 0), np.minimum(index + 2, cells.shape)
        near = tuple(map(slice, low, high))
        tensor = np.tensordot(self.air[near], self._tensors[near], 3)
        if not density_of(tensor):
            return float(FieldDistribution(1.0).isf(chance) ** 2)
        block = Cells(cells.bounds[0] + cells.size * [low, high], (1, 1, 1))
        powers = self._tracer.principal_powers(block, np.zeros(1, np.uintp), tensor / density_of(tensor))
        rms = math.sqrt(powers.sum(axis=1).mean())
        return float(polarised_mixture(rms, powers, np.ones(len(powers))).isf(chance) ** 2)


def local_field(
    cavity: Cavity, balance: Balance, source: Source, zones: Sequence[Zone], effort: Effort
) -> LocalField:
    """The field of a `source` in `cavity`, with the losses that `balance` holds."""
    tracer = Tracer(cavity, balance, source)
    chosen = Cells.fitted(tracer.layout.shell.bounds, effort.cell)
    traced = tracer.trace(zones, effort._replace(cell=None), direct_apart=True)
    field_map = tracer.field_map(traced)
    if chosen.shape != traced.cells.shape:
        # The rays are the same, but their sums may differ in the last digits.
        field_map = replace(tracer.field_map(tracer.trace(zones, effort)), zones=field_map.zones)
    return LocalField(tracer, traced, field_map)
