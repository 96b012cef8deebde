"""Lines of sight past a heap of triangles."""

import numpy as np

from .. import _core
from .._base.arrays import Flags, Floats


class Screens:
    """Triangles that stop a line of sight from either side. They need not be closed."""

    def __init__(self, triangles: Floats) -> None:
        self._scene = None
        if len(triangles):
            # The core takes no fewer than four.
            enough = triangles[np.arange(max(len(triangles), 4)) % len(triangles)]
            self._scene = _core.Scene(enough.ravel(), np.zeros(len(enough), np.uintp), 0, [])

    def distances(self, origins: Floats, directions: Floats) -> Floats:
        """How far each ray gets along its unit direction, m. It is infinite if nothing stops it."""
        rays = np.stack(np.broadcast_arrays(origins, directions), axis=-2)
        if self._scene is None or not rays.size:
            return np.full(rays.shape[:-2], np.inf)
        return self._scene.distances(rays.ravel()).reshape(rays.shape[:-2])

    def are_clear(self, starts: Floats, ends: Floats) -> Flags:
        """Whether nothing lies between each pair of points."""
        lines = ends - starts
        lengths = np.linalg.norm(lines, axis=-1, keepdims=True)
        directions = np.where(lengths > 0, lines / np.maximum(lengths, 1e-300), [1.0, 0.0, 0.0])
        is_clear: Flags = self.distances(starts, directions) >= lengths[..., 0]
        return is_clear
