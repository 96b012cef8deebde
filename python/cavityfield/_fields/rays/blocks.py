"""A trace's field averaged over boxes, which hold enough rays where single cells do not."""

import math

import numpy as np

from ..._base.arrays import Floats
from ..._cavity.distribution import FieldDistribution, polarised_mixture
from ..balance.averages import ratio
from ..cells import Cells
from ..regions import BodyParts, Region, sliding_spans
from .tracing import Traced, Tracer, density_of

# The side of the cube whose mean stands for the reverberant field at a point, m.
BLOCK = 0.5
_MOST_BLOCKS_ALONG = 60


class Blocks:
    """The reverberant field and the direct wave of a trace that kept them apart, in W/m²."""

    def __init__(self, traced: Traced) -> None:
        cells = traced.cells
        self._traced, self._air = traced, traced.air[: cells.total] / cells.size.prod()
        self._edges = cells.edges
        reverberant = density_of(traced.reverberant)
        self._densities = np.column_stack(
            [reverberant, np.maximum(density_of(traced.tensors) - reverberant, 0.0)]
        )
        by_cell = np.column_stack([self._densities[: cells.total], np.ones(cells.total)]) * self._air[:, None]
        self._by_cell = by_cell.reshape(*cells.shape, 3)
        self._rows = {zone.name: row for row, zone in enumerate(traced.zones, cells.total)}
        self._sliding: dict[bytes, tuple[BodyParts, Floats]] = {}

    def means(self, parts: BodyParts) -> Floats:
        """The reverberant field over each part, then the direct wave, and then the part's air in m³."""
        means = self._means(parts)
        if (row := self._rows.get(parts.region.zone or "")) is not None:
            # A zone's own tally is exact where the cells only overlap it.
            means[:2] = (
                ratio(means, self._means(BodyParts.whole(parts.region)))[:2] * self._densities[row, :, None]
            )
        return means

    def _means(self, parts: BodyParts) -> Floats:
        sums = parts.integrals(self._edges, self._by_cell).T
        sums[:2] /= np.maximum(sums[2], 1e-300)
        return sums

    def around(self, region: Region, points: Floats) -> Floats:
        """The reverberant field over the region's block that is nearest to each point."""
        blocks, means = self._blocks(region)
        nearest = [
            np.abs(spans.mean(axis=1) - points[:, [axis]]).argmin(axis=1)
            for axis, spans in enumerate(blocks.spans)
        ]
        return np.asarray(means.reshape([len(spans) for spans in blocks.spans])[tuple(nearest)])

    def hottest(self, region: Region) -> Floats:
        """The centre of the region's block with the highest reverberant field."""
        blocks, means = self._blocks(region)
        return region.nearest(blocks.centres[means.argmax()])

    def surrounding(self, region: Region) -> float:
        """The reverberant field over a region and half a block beyond it."""
        return float(
            self.means(BodyParts.whole(Region(region.low - BLOCK / 2, region.high + BLOCK / 2)))[0, 0]
        )

    def relative_error(self, region: Region) -> float:
        """The relative standard error of a zone's field. It is infinite for a small one that no ray met."""
        if (row := self._rows.get(region.zone or "")) is None:
            return 0.0
        if not self._densities[row, 0] and np.all(region.high - region.low < BLOCK):
            return math.inf
        return float(self._traced.error[row] / (self._densities[row].sum() or 1.0))

    def peak_ratio(self, tracer: Tracer, point: Floats, chance: float) -> float:
        """The reverberant |E|² that is exceeded with this `chance` near a point, over its local mean.

        It follows from the polarisation in the 27 cells around the point, and from any metal near them.
        """
        cells = self._traced.cells
        index = np.clip((point - cells.bounds[0]) // cells.size, 0, np.subtract(cells.shape, 1)).astype(int)
        low, high = np.maximum(index - 1, 0), np.minimum(index + 2, cells.shape)
        near, tensors = tuple(map(slice, low, high)), self._traced.reverberant[: cells.total]
        tensor = np.tensordot(self._air.reshape(cells.shape)[near], tensors.reshape(*cells.shape, 6)[near], 3)
        if not density_of(tensor):
            return float(FieldDistribution(1.0).isf(chance) ** 2)
        block = Cells(cells.bounds[0] + cells.size * [low, high], (1, 1, 1))
        powers = tracer.principal_powers(block, np.zeros(1, np.uintp), tensor / density_of(tensor))
        rms = math.sqrt(powers.sum(axis=1).mean())
        return float(polarised_mixture(rms, powers, np.ones(len(powers))).isf(chance) ** 2)

    def _blocks(self, region: Region) -> tuple[BodyParts, Floats]:
        """The blocks in a region, and their reverberant fields. One with little air is too noisy."""
        if (key := np.array([region.low, region.high]).tobytes()) not in self._sliding:
            spans = [
                sliding_spans(low, high, BLOCK, max(BLOCK / 5, (high - low) / _MOST_BLOCKS_ALONG))
                for low, high in zip(region.low, region.high, strict=True)
            ]
            means, _, air = self.means(blocks := BodyParts(region, spans))
            self._sliding[key] = blocks, np.where(air >= air.max() / 8, means, 0.0)
        return self._sliding[key]
