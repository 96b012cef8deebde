"""Where a body or a device can be, and the parts of that over which a field is averaged."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.arrays import Floats, Values
from .._geometry.places import Point

# The cells' boundaries along x, y and z, in m.
Edges: TypeAlias = Sequence[Floats]

# The depth, width and height of the box over which a whole-body level is averaged, m.
STANDING_BODY, SEATED_BODY = (0.5, 0.5, 1.8), (0.5, 0.5, 0.8)

_STEPS = 5
_REFINEMENTS = 5


def lattice(axes: Sequence[Floats]) -> Floats:
    """Every combination of these x, y and z, as (n, 3) points with z running fastest."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)


def cell_centres(edges: Edges) -> Floats:
    """The middles of the cells, as (n, 3) points."""
    return lattice([(own[1:] + own[:-1]) / 2 for own in edges])


_UNIT_LATTICE = lattice([np.linspace(0, 1, _STEPS)] * 3)


class Region(NamedTuple):
    """A box along the axes from `low` to `high` (m), cut to a ball if it has a `centre` and a `radius`.

    `zone` names the zone or probe that covers it. Where it `is_device`, that may be fixed to metal.
    """

    low: Floats
    high: Floats
    zone: str | None = None
    centre: Point | None = None
    radius: float = 0.0
    is_device: bool = False

    @property
    def is_point(self) -> bool:
        """Whether it is the position of a device, with a small box around that."""
        return self.centre is not None and not self.radius

    def nearest(self, points: Values) -> Floats:
        """The region's nearest point to each of these."""
        if self.centre is not None:
            offsets = np.subtract(points, self.centre)
            lengths = np.linalg.norm(offsets, axis=-1, keepdims=True)
            points = self.centre + offsets * np.minimum(self.radius / np.maximum(lengths, 1e-300), 1.0)
        nearest: Floats = np.clip(points, self.low, self.high)
        return nearest

    def distance(self, point: Point) -> float:
        """How far a point is from the region, m."""
        return float(np.linalg.norm(self.nearest(point) - point))

    def covering(self) -> Floats:
        """Points all over the region, its faces included."""
        return self.nearest(self.low + (self.high - self.low) * _UNIT_LATTICE)

    def hottest(self, density: Callable[[Floats], Floats], seeds: Floats) -> Floats:
        """The point where `density` is highest, sought from a lattice and from the `seeds`."""
        points, step = (
            np.vstack([self.nearest(seeds), self.covering()]),
            (self.high - self.low) / (_STEPS - 1),
        )
        for _ in range(_REFINEMENTS):
            best: Floats = points[np.argmax(density(points))]
            points = np.vstack([best, self.nearest(best + step * (2 * _UNIT_LATTICE - 1))])
            step = 2 * step / (_STEPS - 1)
        return best


class BodyParts(NamedTuple):
    """Boxes in a region: every combination of some `spans` along x, y and z, with z running fastest.

    A span is a row with a low and a high end, in m.
    """

    region: Region
    spans: Sequence[Floats]

    @classmethod
    def whole(cls, region: Region) -> "BodyParts":
        """The region's box as one part."""
        return cls(region, [np.array([ends]) for ends in zip(region.low, region.high, strict=True)])

    @property
    def centres(self) -> Floats:
        """The middle of each part."""
        return lattice([spans.mean(axis=1) for spans in self.spans])

    def integrals(self, edges: Edges, values: Values) -> Floats:
        """The integral over each part of values by cell, indexed [x, y, z]. Any further axes are kept."""
        overlaps, used = [], []
        for own, spans in zip(edges, self.spans, strict=True):
            first, last = np.searchsorted(own[1:-1], [spans.min(), spans.max()])
            used.append(slice(first, last + 1))
            overlaps.append(np.diff(np.clip(own[first : last + 2], spans[:, :1], spans[:, 1:])))
        values = values[tuple(used)]
        for lengths in overlaps:
            values = np.moveaxis(np.tensordot(lengths, values, 1), 0, 2)
        return np.reshape(values, (-1, *values.shape[3:]))

    def means(self, edges: Edges, values: Values, air: Values) -> Floats:
        """The mean over each part's air of `values` with a row for each cell, z running fastest.

        `air` is the share of each cell that counts. Any further axes are kept. Without air, the mean is 0.
        """
        shape = tuple(len(own) - 1 for own in edges)
        weights = np.broadcast_to(air, len(values)).reshape(shape + (1,) * (values.ndim - 1)) * 1.0
        values = values.reshape(*shape, *values.shape[1:])
        sums, volumes = self.integrals(edges, values * weights), self.integrals(edges, weights)
        means: Floats = np.divide(sums, volumes, out=np.zeros(sums.shape), where=volumes > 0)
        return means


def sliding_spans(low: float, high: float, size: float, step: float) -> Floats:
    """Spans of up to this `size` from `low` to `high`, at most `step` apart, all in m."""
    slack = max(high - low - size, 0.0)
    starts = low + np.linspace(0, slack, int(np.ceil(slack / step - 1e-9)) + 1)
    return np.column_stack([starts, np.minimum(starts + size, high)])


def graded_edges(region: Region, source: Point | None, fineness: float = 0.3) -> Edges:
    """Cells that fill a region's box, and are about `fineness` times their distance from a source across."""
    edges = []
    for low, high, at in zip(region.low, region.high, source or (region.low + region.high) / 2, strict=True):
        scale = max(region.distance(source), 0.1) if source else max(high - low, 0.1)
        ends = np.arcsinh((np.array([low, high]) - at) / scale)
        count = max(int(np.ceil((ends[1] - ends[0]) / fineness)), round(1.8 / fineness))
        edges.append(at + scale * np.sinh(np.linspace(ends[0], ends[1], count + 1)))
    return edges
