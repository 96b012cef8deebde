"""People and spheres on the grid. An edge is tissue if its middle is.

Mixing tissue and air on the edges at the surface would be smoother, but a sphere then absorbs up to 1 dB
more than the Mie series says.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Flags, Floats, Integers
from ..._losses.spheres import Sphere
from .grid import Grid, lattice
from .makeup import shells_of
from .people import Capsules

# What the shell or another body takes from a person is made up for by radii up to so much larger.
_MOST_SWELLING = 1.25
# From a node to the middles of its three edges, and to the centre of its cell.
_MIDDLES = np.vstack([np.eye(3), np.ones(3)]) / 2


class Filling(NamedTuple):
    """The flat indices of some `edges`, and what each gains in relative permittivity, with its losses."""

    edges: Integers
    excess: Complexes


class Bodies:
    """Puts bodies into the `air` of a grid's cells, one by one. `filled` marks the cells that they take."""

    def __init__(self, grid: Grid, air: Flags) -> None:
        self._grid, self._air = grid, air
        self._taken = np.zeros(0, np.intp)
        self.filled = np.zeros(grid.shape, bool)

    def add_person(self, capsules: Capsules, volume: float, permittivity: complex) -> tuple[Filling, float]:
        """A body of this `volume` (m³), and the share of its capsules for which there was room."""
        nodes = self._nodes_near(capsules.ends, _MOST_SWELLING * capsules.radii.max())
        depths = capsules.depths(self._grid.in_metres(nodes + _MIDDLES[:, None]))
        is_free = self._is_free(nodes)
        # Each cell has three edges.
        wanted = round(3 * volume / self._grid.cell**3)
        deepest = np.sort(depths[:3][is_free[:3] & (depths[:3] <= _MOST_SWELLING)])[:wanted]
        is_tissue = is_free & (depths <= deepest.max(initial=0.0))
        return self._fill(nodes, np.where(is_tissue, permittivity, 1)), _share(is_free, depths <= 1)

    def add_sphere(self, sphere: Sphere, frequency: float) -> tuple[Filling, float]:
        """A plain or layered sphere, and the share of it for which there was room."""
        nodes = self._nodes_near(np.array(sphere.position), sphere.radius)
        radii, permittivities = zip(*shells_of(sphere, frequency), strict=True)
        offsets = self._grid.in_metres(nodes + _MIDDLES[:, None]) - np.array(sphere.position)
        shells, is_free = np.searchsorted(radii, np.linalg.norm(offsets, axis=-1)), self._is_free(nodes)
        table = np.array([*permittivities, 1])
        return self._fill(nodes, np.where(is_free, table[shells], 1)), _share(is_free, shells < len(radii))

    def _nodes_near(self, points: Floats, reach: float) -> Integers:
        places, margin = self._grid.in_cells(points.reshape(-1, 3)), reach / self._grid.cell + 1
        low, high = np.clip([places.min(axis=0) - margin, places.max(axis=0) + margin], *self._grid.interior)
        return lattice(low.astype(np.intp), high.astype(np.intp)).reshape(-1, 3)

    def _edges(self, nodes: Integers) -> Integers:
        return np.array([self._grid.flat(axis, nodes) for axis in range(3)])

    def _is_free(self, nodes: Integers) -> Flags:
        """Whether each node's edges and its cell are in the cavity, and in no other body."""
        cells = tuple(nodes.T)
        is_taken = np.vstack([np.isin(self._edges(nodes), self._taken), self.filled[cells]])
        is_free: Flags = self._air[cells] & ~is_taken
        return is_free

    def _fill(self, nodes: Integers, permittivities: Complexes) -> Filling:
        is_body = permittivities != 1
        self.filled[tuple(nodes[is_body[3]].T)] = True
        edges = self._edges(nodes)[is_body[:3]]
        self._taken = np.concatenate([self._taken, edges])
        return Filling(edges, permittivities[:3][is_body[:3]] - 1)


def _share(is_free: Flags, is_body: Flags) -> float:
    return float(is_free[is_body].mean()) if is_body.any() else 1.0
