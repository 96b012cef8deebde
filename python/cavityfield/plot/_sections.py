"""Where a plane cuts a surface, and where a surface ends."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .._geometry.places import areas


class Plane(NamedTuple):
    """Where the coordinate with the index `normal` is at `level` (m). The axis `up` is drawn upwards."""

    normal: int
    level: float
    up: int = 2

    @property
    def axes(self) -> list[int]:
        """The indices of the two other coordinates, the picture's horizontal one first."""
        return sorted({0, 1, 2} - {self.normal}, key=lambda axis: (axis == self.up, axis))

    def seen(self, points: Any) -> Floats:
        """The two other coordinates of each point."""
        return np.asarray(points, float)[..., self.axes]

    def section(self, triangles: Floats) -> Floats:
        """The segments in which it cuts the triangles. Those of a closed surface run head to tail."""
        starts, ends = triangles, np.roll(triangles, -1, axis=1)
        starts_above, ends_above = starts[..., self.normal] > self.level, ends[..., self.normal] > self.level
        points = []
        for crosses in (starts_above & ~ends_above, ends_above & ~starts_above):
            a, b = starts[crosses], ends[crosses]
            share = (self.level - a[:, self.normal]) / (b - a)[:, self.normal]
            points.append(a + (b - a) * share[:, None])
        return self.seen(np.stack(points, axis=1))


def rim(triangles: Floats, gap: float) -> Floats:
    """The edges beyond which no other of the triangles lies, within `gap` (m)."""
    turned = np.concatenate([np.roll(triangles, step, axis=1) for step in range(3)])
    edges = [tuple(sorted(map(tuple, side))) for side in turned[:, :2].tolist()]
    counts = Counter(edges)
    lone = turned[[counts[edge] == 1 for edge in edges]]
    # An edge that meets several shorter ones is not shared, so a sliver beyond it feels for them.
    slivers, middles = lone.copy(), lone[:, :2].mean(axis=1)
    slivers[:, 2] = middles + 0.01 * (middles - lone[:, 2])
    covered = np.zeros(len(lone))
    for sliver, _, area in _core.overlaps(slivers.ravel(), triangles.ravel(), gap):
        covered[sliver] += area
    return lone[covered < areas(slivers) / 2, :2]
