"""The regions of a mesh that a ball cannot roll out of, found on a cubic lattice."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.arrays import Flags, Floats, Integers
from .choice import Shelter
from .faces import Faces, unit_normals
from .places import Point, areas, bounds_of, rounded_point
from .spaces import OUTSIDE, directions

NO_REGION = -1
# What lies behind a face of a surface: a solid or other air, a thin plate, or nothing but the same air.
SOLID, PLATE, SHEET = range(3)

# Empty steps around the mesh. They are no round numbers, so that no face passes through a row of nodes.
_MARGINS = np.array([2.4142, 2.5773, 2.4472])
_SAMPLE = 5000


class Way(NamedTuple):
    """A narrow place that air passes through, and its width, m."""

    place: Floats
    width: float

    @property
    def least_width(self) -> float:
        """The width of a ball that surely gets through, m."""
        return 0.9 * self.width


class Frame:
    """Axes along which the box around some triangles is small, with that box's `low` corner and `size`."""

    def __init__(self, triangles: Floats) -> None:
        self.triangles = triangles
        largest = triangles[np.argsort(-areas(triangles))[:_SAMPLE]]
        points = np.concatenate([largest, triangles[:: len(triangles) // _SAMPLE + 1]]).reshape(-1, 3)
        choices = [np.eye(3), *_axes_of_faces(largest), np.linalg.eigh(np.cov(points.T))[1].T]
        # A later choice must be clearly better.
        sizes = [np.ptp(points @ axes.T, axis=0).prod() * 1.2**rank for rank, axes in enumerate(choices)]
        axes = choices[int(np.argmin(sizes))]
        self.axes: Floats = axes * np.sign(np.linalg.det(axes))
        self.low, high = bounds_of(_along(self.axes, triangles))
        self.size: Floats = high - self.low

    def spacing_for(self, nodes: float) -> float:
        """The spacing (m) at which a lattice has about so many nodes."""
        spacing = float(self.size.max())
        for _ in range(20):
            spacing = float(np.cbrt(np.prod(self.size + (2 * _MARGINS + 1) * spacing) / nodes))
        return spacing


def _along(axes: Floats, points: Floats) -> Floats:
    """Coordinates along other axes. A matrix product may round a repeated corner differently."""
    turned: Floats = np.einsum("ij,kj->ik", points.reshape(-1, 3), axes)
    return turned


def _axes_of_faces(triangles: Floats) -> list[Floats]:
    """The axes of the first triangle and of the first that stands across it, if one does."""
    normals = unit_normals(triangles)
    for other in normals[(np.abs(normals @ normals[0]) < 0.5) & normals.any(axis=1)][:1]:
        second = np.cross(normals[0], other) / np.linalg.norm(np.cross(normals[0], other))
        return [np.array([normals[0], second, np.cross(normals[0], second)])]
    return []


class Lattice:
    """Nodes at a `spacing` (m) among a frame's triangles. Of faces within `contact` (m), the first shows."""

    def __init__(self, frame: Frame, spacing: float, contact: float) -> None:
        self.spacing, self._axes = spacing, frame.axes
        self._origin = frame.low - _MARGINS * spacing
        self.shape = tuple(np.ceil(frame.size / spacing + 2 * _MARGINS + 1).astype(int).tolist())
        steps = self._to_steps(frame.triangles)
        self._kernel = _core.Spaces.lattice(steps.ravel(), self.shape, contact / spacing)
        self.clearances = self._kernel.clearances()
        self._regions: dict[float, Regions] = {}

    def regions(self, gap: float) -> "Regions":
        """The regions that are left when all that is narrower than `gap` (m) is closed."""
        if gap not in self._regions:
            # A ball that fits at two nodes must fit between them too, though clearances are a little high.
            radius = float(np.hypot(gap / 2 / self.spacing, np.sqrt(0.5)))
            labels, roomiest = self._kernel.regions(radius)
            volumes = np.bincount(labels + 1)[1:].astype(float) * self.spacing**3
            volumes[OUTSIDE] = 0.0
            widths = 2 * self.spacing * self.clearances[roomiest].astype(float)
            self._regions[gap] = Regions(labels, volumes, roomiest, widths, radius)
        return self._regions[gap]

    def points(self, nodes: Integers) -> Floats:
        """Where some nodes are, m."""
        return self._to_metres(np.column_stack(np.unravel_index(nodes, self.shape)))

    def clearance_at(self, point: Point) -> float:
        """About how far a point is from the mesh, m."""
        node = np.clip(self._to_steps(np.array(point))[0].round(), 0, np.subtract(self.shape, 1)).astype(int)
        return self.spacing * float(self.clearances.reshape(self.shape)[tuple(node)])

    def point_in(self, regions: "Regions", region: int) -> Point:
        """A point well inside a region, in as few digits as will do."""
        return rounded_point(self.points(regions.roomiest[[region]])[0], regions.widths[region] / 4)

    def regions_at(self, regions: "Regions", points: Floats | Sequence[Point]) -> Integers:
        """For each point, the region of the nearest node around it that is in sight and has one."""
        starts = self._to_steps(np.array(points))[:, None]
        corners = np.clip(np.floor(starts) + list(product((0, 1), repeat=3)), 0, np.subtract(self.shape, 1))
        labels = regions.labels[np.ravel_multi_index(tuple(corners.astype(int).T), self.shape).T]
        is_usable = (labels != NO_REGION) & np.isinf(self._cast(starts, corners - starts))
        nearest = np.where(is_usable, np.linalg.norm(corners - starts, axis=2), np.inf).argmin(axis=1)
        return np.where(is_usable.any(axis=1), labels[np.arange(len(labels)), nearest], NO_REGION)

    def surface(self, is_air: Flags, parts: Integers) -> tuple[Faces, Integers]:
        """The faces around some nodes, facing out of them, and what lies behind each."""
        corners, own, behind = self._kernel.surface(is_air, parts)
        return Faces(self._to_metres(corners).reshape(-1, 3, 3), own), behind.astype(int)

    def ways(self, regions: "Regions", is_start: Flags, is_goal: Flags, walks: int = 2048) -> list[Way]:
        """Where rays pass from some regions to others, widest first. The flags are by region."""
        labels = np.where(self.clearances >= regions.radius, regions.labels, NO_REGION)
        # The first node stands for all that lies beyond the lattice.
        labels[0] = OUTSIDE
        starts, goals = (np.append(flags, False)[labels] for flags in (is_start, is_goal))
        places, widths = self._kernel.ways(starts, goals, 4 * regions.radius + 2, walks)
        ways = map(Way, self._to_metres(places), (widths * self.spacing).tolist())
        return sorted(ways, key=lambda way: -way.width)

    def shared_areas(self, regions: "Regions") -> dict[tuple[int, int], float]:
        """Roughly the area (m²) of the openings between each two regions that meet."""
        labels, count, pairs = regions.labels, len(regions.volumes), []
        for axis, stride in enumerate((self.shape[1] * self.shape[2], self.shape[2], 1)):
            low, high = labels[:-stride], labels[stride:]
            nodes = np.flatnonzero(low != high)
            nodes = nodes[self._open_steps[nodes] & (2 << 2 * axis) > 0]
            ends = np.sort([low[nodes], high[nodes]], axis=0).astype(int)
            pairs.append(([count, 1] @ ends)[ends[0] != NO_REGION])
        keys, steps = np.unique(np.concatenate(pairs), return_counts=True)
        return {
            divmod(key, count): own * self.spacing**2
            for key, own in zip(keys.tolist(), steps.tolist(), strict=True)
        }

    def cover(self, points: Floats) -> Floats:
        """The share of all directions in which each point sees the mesh."""
        starts = self._to_steps(points)[:, None]
        shares: Floats = np.isfinite(self._cast(starts, sum(self.shape) * directions(40))).mean(axis=1)
        return shares

    def shelter(self, regions: "Regions") -> Shelter | None:
        """The part of the outside that is nearly enclosed, as a room with a large hole is."""
        outside = np.flatnonzero(regions.labels == OUTSIDE)
        nodes = np.random.default_rng(0).choice(outside, 400)
        sheltered = nodes[self.cover(self.points(nodes)) >= 0.8]
        if not len(sheltered):
            return None
        roomiest = sheltered[[np.argmax(self.clearances[sheltered])]]
        point = rounded_point(
            self.points(roomiest)[0], self.spacing * float(self.clearances[roomiest[0]]) / 2
        )
        return Shelter(len(sheltered) / len(nodes) * len(outside) * self.spacing**3, point)

    @cached_property
    def _open_steps(self) -> NDArray[np.uint8]:
        return self._kernel.open_steps()

    def _cast(self, starts: Floats, steps: Floats) -> Floats:
        starts, steps = np.broadcast_arrays(starts, steps)
        return self._kernel.cast(starts.ravel(), steps.ravel()).reshape(starts.shape[:-1])

    def _to_steps(self, points: Floats) -> Floats:
        steps = _along(self._axes, points)
        steps -= self._origin
        steps /= self.spacing
        return steps

    def _to_metres(self, steps: Floats | Integers) -> Floats:
        return _along(self._axes.T, steps.reshape(-1, 3) * self.spacing + self._origin)


class Regions(NamedTuple):
    """Each node's region, and each region's volume (m³), roomiest node and width there (m).

    Region 0 is the outside, which has no volume. `radius` is that of the ball, in steps of the lattice.
    """

    labels: NDArray[np.int32]
    volumes: Floats
    roomiest: Integers
    widths: Floats
    radius: float

    def only(self, region: int) -> Flags:
        """Flags by region, of which one is set."""
        is_chosen: Flags = np.arange(len(self.volumes)) == region
        return is_chosen
