"""The strongest image sources of a direct wave. A mirrored beam is still a beam, and cells blur it."""

import numpy as np

from ..._base.arrays import Flags, Floats, Integers
from ..._sources.directions import spread_directions
from ..balance.field import NEAREST
from .direct import SHORT_OF, DirectWave, ways_and_lengths

_DIRECTIONS_TRIED = 200
_MOST_REFLECTIONS = 4
_MOST_IMAGES = 32
_POINTS_ON_A_LEG = 40


class Images:
    """The images that rays meet on their way from some `starts`, or else from the antenna.

    `positions` are the images', and `beam` holds points along the main beam and its reflections, in m.
    """

    def __init__(self, wave: DirectWave, starts: Floats | None = None) -> None:
        self._wave = wave
        if starts is None:
            main = [] if wave.axis is None else [wave.axis]
            ways = np.vstack([*main, spread_directions(_DIRECTIONS_TRIED)])
            starts, in_beam = np.tile(wave.origin, (len(ways), 1)), len(main)
        else:
            ways, in_beam = ways_and_lengths(starts - wave.origin)[0], len(starts)
        images, shares = np.tile(wave.origin, (len(ways), 1)), wave.highest_gain(ways) + wave.pattern(ways)
        found, strengths, beam = [], [], []
        for _ in range(_MOST_REFLECTIONS):
            lengths, normals, reflectances = wave.first_reflections(starts, ways)
            legs = SHORT_OF * lengths[:, None] * ways
            beam.append(
                starts[:in_beam] + np.linspace(0, 1, _POINTS_ON_A_LEG)[:, None, None] * legs[:in_beam]
            )
            starts, shares = starts + legs, shares * reflectances
            images, ways = starts + _mirrored(images - starts, normals), _mirrored(ways, normals)
            found.append(images)
            strengths.append(
                shares * wave.isotropic(np.maximum(ways_and_lengths(starts - images)[1], NEAREST))
            )
        ranks = np.argsort(-np.concatenate(strengths))[: np.count_nonzero(strengths)]
        ranked = np.concatenate(found)[ranks]
        self._tolerance = 1e-3 + 1e-4 * float(np.linalg.norm(wave.origin - starts[0]))
        # The first of each run of like images is its strongest.
        is_alike = self._are_alike(ranked[:400, None], ranked[:400])
        kept = np.flatnonzero(~np.tril(is_alike, -1).any(axis=1))[:_MOST_IMAGES]
        self.positions, self._orders = ranked[kept], ranks[kept] // len(ways) + 1
        self.beam = np.concatenate(beam).reshape(-1, 3)

    def densities(self, points: Floats, separation: float) -> Floats:
        """What all images send to each point, in W/m². The gain that is left open goes to one of them."""
        wave, shape = self._wave, (len(self.positions), len(points))
        ends, images = np.tile(points, (shape[0], 1)), np.repeat(self.positions, shape[1], axis=0)
        distances = ways_and_lengths(images - ends)[1]
        true, ends, shares = self._true_paths(ends, images, np.repeat(self._orders, shape[1]))
        launched = ways_and_lengths(ends - wave.origin)[0]
        isotropic = wave.isotropic(np.maximum(distances[true], max(separation, NEAREST)))
        isotropic *= shares * wave.line_of_sight(ends)
        traced, highest = np.zeros((2, *shape))
        traced.flat[true], highest.flat[true] = (
            isotropic * wave.pattern(launched),
            isotropic * wave.highest_gain(launched),
        )
        densities: Floats = traced.sum(axis=0) + (highest - traced).max(axis=0, initial=0.0)
        return densities

    def _true_paths(self, ends: Floats, images: Floats, orders: Integers) -> tuple[Integers, Floats, Floats]:
        """The numbers of the paths that exist, their first points of reflection, and what they reflect.

        Each path is followed backwards. It is a true one if that unfolds its image into the source.
        """
        numbers, shares, found = np.arange(len(ends)), np.ones(len(ends)), []
        for order in range(1, _MOST_REFLECTIONS + 1):
            ways = ways_and_lengths(images - ends)[0]
            lengths, normals, reflectances = self._wave.first_reflections(ends, ways)
            ends = ends + SHORT_OF * lengths[:, None] * ways
            images, shares = ends + _mirrored(images - ends, normals), shares * reflectances
            is_true = (orders == order) & (shares > 0) & self._are_alike(images, self._wave.origin)
            found.append((numbers[is_true], ends[is_true], shares[is_true]))
            (going,) = np.nonzero((orders > order) & (shares > 0))
            numbers, shares, orders = numbers[going], shares[going], orders[going]
            ends, images = ends.take(going, axis=0), images.take(going, axis=0)
        numbers, ends, shares = map(np.concatenate, zip(*found, strict=True))
        return numbers, ends, shares

    def _are_alike(self, points: Floats, others: Floats) -> Flags:
        # NumPy is slow to reduce over a short last axis.
        x, y, z = (np.abs(points[..., axis] - others[..., axis]) < self._tolerance for axis in range(3))
        are_alike: Flags = x & y & z
        return are_alike


def _mirrored(vectors: Floats, normals: Floats) -> Floats:
    mirrored: Floats = vectors - 2 * normals * np.einsum("ij,ij->i", vectors, normals)[:, None]
    return mirrored
