"""Triangles seen from afar, pixel by pixel. Matplotlib's 3D sorts whole faces, and hides the wrong ones."""

import numpy as np

from .._base.arrays import Floats, Integers, whole_numbers

NOTHING = -1
_PIXELS_AT_ONCE = 2_000_000


def nearest_faces(corners: Floats, beyond: Floats, tie: float) -> tuple[Integers, Floats]:
    """For each pixel, the nearest triangle that is deeper than `beyond` there, and its depth.

    A corner is its column, its row and its depth. Of triangles within `tie` of each other, the last shows.
    """
    height, width = beyond.shape
    depths, faces = np.full(beyond.size, np.inf), np.full(beyond.size, NOTHING)
    work = np.cumsum(np.prod(np.ptp(corners[..., :2], axis=1) + 1, axis=1)) // _PIXELS_AT_ONCE
    for batch in np.split(np.arange(len(corners)), np.flatnonzero(np.diff(work)) + 1):
        own, rows, columns, depth = _fragments(corners[batch])
        pixels = np.clip(rows, 0, height - 1) * width + np.clip(columns, 0, width - 1)
        depth[depth <= beyond.ravel()[pixels]] = np.inf
        np.minimum.at(depths, pixels, depth)
        shows = np.isfinite(depth) & (depth <= depths[pixels] + tie)
        np.maximum.at(faces, pixels[shows], batch[own[shows]])
    return faces.reshape(beyond.shape), depths.reshape(beyond.shape)


def _fragments(corners: Floats) -> tuple[Integers, Integers, Integers, Floats]:
    """The triangle, row, column and depth of each pixel's centre that a triangle covers."""
    rows, faces = whole_numbers(corners[..., 1].min(axis=1), corners[..., 1].max(axis=1))
    starts = corners[faces]
    sides = np.roll(starts, 1, axis=1) - starts
    shares = (rows[:, None] - starts[..., 1]) / np.where(sides[..., 1], sides[..., 1], np.nan)
    crossings = starts + np.where(np.abs(shares - 0.5) <= 0.5 + 1e-9, shares, np.nan)[..., None] * sides
    each = np.arange(len(rows))
    left = crossings[each, np.nan_to_num(crossings[..., 0], nan=np.inf).argmin(axis=1)]
    right = crossings[each, np.nan_to_num(crossings[..., 0], nan=-np.inf).argmax(axis=1)]
    columns, spans = whole_numbers(np.nan_to_num(left[:, 0]), np.nan_to_num(right[:, 0]))
    slopes = (right[:, 2] - left[:, 2]) / np.maximum(right[:, 0] - left[:, 0], 1e-12)
    return faces[spans], rows[spans], columns, left[spans, 2] + (columns - left[spans, 0]) * slopes[spans]
