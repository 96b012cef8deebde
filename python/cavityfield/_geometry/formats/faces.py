"""Faces with any number of corners as triangles, which keep the face's winding."""

import numpy as np

from ..._base.arrays import Floats, Integers, ranges
from ..._base.errors import import_extra
from ..._base.sizes import check_size
from ..faces import sums_by
from ..places import area_normals


def split_faces(points: Floats, corners: Integers, counts: Integers) -> tuple[Floats, Integers]:
    """The triangles, and the face of each. The faces take `counts` of the `corners` in turn.

    A face is a fan around its first corner, flat or not, unless that fan folds over itself.
    """
    fan_sizes = np.maximum(counts - 2, 0)
    check_size("triangles", int(fan_sizes.sum()))
    starts = np.cumsum(counts) - counts
    faces = np.repeat(np.arange(len(counts)), fan_sizes)
    seconds = ranges(starts + 1, fan_sizes)
    triangles = points[corners[np.column_stack([starts[faces], seconds, seconds + 1])]]
    if counts.max(initial=0) <= 3:
        return triangles, faces
    normals = area_normals(triangles)
    face_normals = sums_by(faces, normals, len(counts))
    is_folded = np.sum((normals + 1e-9 * face_normals[faces]) * face_normals[faces], axis=1) < 0
    is_kept = np.ones(len(faces), bool)
    for face in np.unique(faces[is_folded]):
        ears = _ears(points[corners[starts[face] : starts[face] + counts[face]]], face_normals[face])
        if ears is not None:
            first = np.searchsorted(faces, face)
            triangles[first : first + len(ears)] = ears
            is_kept[first + len(ears) : first + fan_sizes[face]] = False
    return triangles[is_kept], faces[is_kept]


def _ears(ring: Floats, normal: Floats) -> Floats | None:
    """The triangles of a concave face, or None if it crosses itself. Its `normal` is as long as its area."""
    axis = int(np.argmax(np.abs(normal)))
    plane = [(axis + 1) % 3, (axis + 2) % 3]
    # Seen along its normal, since along an axis a warped face may seem to cross itself.
    flat = np.ascontiguousarray((ring - np.outer(ring @ normal / (normal @ normal), normal))[:, plane])
    if not np.isfinite(flat).all():
        return None
    earcut = import_extra("mapbox_earcut", "mesh")
    ears: Floats = ring[earcut.triangulate_float64(flat, np.array([len(ring)], np.uint32)).reshape(-1, 3)]
    shares = area_normals(ears) @ normal / (normal @ normal)
    if not abs(np.abs(shares).sum() - 1) < 1e-6:
        return None
    return ears if shares.sum() > 0 else ears[:, ::-1]
