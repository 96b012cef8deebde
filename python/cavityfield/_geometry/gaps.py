"""How a mesh's air depends on the `gap` below which slits count as closed."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats, Integers
from .faces import Faces
from .lattice import NO_REGION, Frame, Lattice, Regions, Way
from .places import Point, point_text
from .spaces import OUTSIDE
from .splits import GAPS, NOTABLE_SHARE, narrow_split

_STEPS_IN_A_GAP = 5
# The nodes of a lattice: for a first look, and the fewest and the most for a result.
_FEW_NODES, _USUAL_NODES, _MOST_NODES = 100_000, 1_000_000, 6_000_000


class Step(NamedTuple):
    """The volume (m³) at one gap (m), which is None if the air leaks out. If it has jumped since the last
    gap, `places` say where the air was cut off.
    """

    gap: float
    volume: float | None
    is_jump: bool = False
    places: Sequence[Floats] = ()


class Leak(NamedTuple):
    """The `ways` out of the air around a `point`, and the `gap` (m) that leaves it a `volume` (m³)."""

    point: Point
    ways: list[Way]
    gap: float | None
    volume: float


class Gaps:
    """Some triangles, and the lattices on which gaps are tried. Faces within `contact` (m) touch."""

    def __init__(self, triangles: Floats, contact: float) -> None:
        self._frame, self._contact = Frame(triangles), contact
        self._finest = self._frame.spacing_for(np.clip(12 * len(triangles), _USUAL_NODES, _MOST_NODES))
        self._coarsest = self._frame.spacing_for(_FEW_NODES)
        self._lattices: dict[float, Lattice] = {}
        # A gap below the spacing would close more than it says.
        self.tried = [gap for gap in GAPS if self._finest <= gap <= self._frame.size.min() / 3]

    def lattice(self, gap: float) -> Lattice:
        """The lattice on which a `gap` is closed."""
        return self._with_spacing(float(np.clip(gap / _STEPS_IN_A_GAP, self._finest, self._coarsest)))

    @property
    def coarse(self) -> Lattice:
        """A lattice that is quick, and shows only the larger bodies of air."""
        return self._with_spacing(self._coarsest)

    def likely_point(self) -> Point | None:
        """A point in the largest body of air that some gap encloses, or in a far larger one that is open."""
        regions = self.coarse.regions(max(self.tried, default=0.0))
        largest, shelter = int(np.argmax(regions.volumes)), self.coarse.shelter(regions)
        if shelter and shelter.volume > 3 * regions.volumes[largest]:
            return shelter.point
        return None if largest == OUTSIDE else self.coarse.point_in(regions, largest)

    def ways_out(self, point: Point, walks: int = 2048) -> list[Way]:
        """Where rays get out of the air around a `point`."""
        # A hole that no gap closes needs a larger ball, and a cramped cabin a smaller one.
        room = 2 * self.coarse.clearance_at(point)
        for gap in (max(self.tried, default=0.0), 0.5 * room, 0.9 * room):
            regions, air = _air_at(self.coarse, gap, point)
            if air not in (OUTSIDE, NO_REGION):
                return self.coarse.ways(regions, regions.only(air), regions.only(OUTSIDE), walks)
        return []

    def leak(self, point: Point, above: float = 0.0) -> Leak:
        """How the air around a `point` leaks out, and the gap `above` this one that is the cure."""
        ways = self.ways_out(point)
        gap = self.settling_gap(point, above, ways)
        return Leak(point, ways, gap, 0.0 if gap is None else self.volume(gap, point))

    def volume(self, gap: float, point: Point) -> float:
        """Roughly the volume (m³) around a `point` that a `gap` encloses."""
        regions, air = _air_at(self.lattice(gap), gap, point)
        return float(regions.volumes[air])

    def shell(self, gap: float, point: Point, parts: Integers) -> Faces:
        """The faces around the air at a `point` that a `gap` encloses. `parts` are by triangle."""
        regions, air = _air_at(self.lattice(gap), gap, point)
        return self.lattice(gap).surface(regions.labels == air, parts)[0]

    def settling_gap(self, point: Point, above: float, ways: Sequence[Way]) -> float | None:
        """The least gap `above` this one that closes some `ways`, and leaves the air around a `point` with no
        leak and no narrow way.
        """
        above = max([above, *(way.least_width for way in ways)])
        for gap in (gap for gap in self.tried if gap > above):
            lattice = self.lattice(gap)
            regions, air = _air_at(lattice, gap, point)
            if air == NO_REGION:
                return None
            if air != OUTSIDE and not (
                unseen_ways(lattice, gap, air)
                or narrow_split(lattice, gap, point, _holder(lattice, regions, air))
            ):
                return gap
        return None

    def steps(self, point: Point, known: Sequence[Step] = ()) -> list[Step]:
        """The volume around a `point` at each gap, after what is `known` of it without a gap."""
        lattice, steps = self._with_spacing(self._finest), list(known)
        for gap in self.tried:
            regions, air = _air_at(lattice, gap, point)
            if air == NO_REGION:
                break
            is_open = air == OUTSIDE or (not (steps and steps[-1].volume) and unseen_ways(lattice, gap, air))
            volume = None if is_open else float(regions.volumes[air])
            before, ways = steps[-1].volume if steps else volume, []
            is_jump = volume is not None and (before is None or volume < (1 - NOTABLE_SHARE) * before)
            if is_jump:
                goals = regions.only(OUTSIDE) if before is None else ~regions.only(air)
                ways = lattice.ways(regions, regions.only(air), goals)
            steps.append(Step(gap, volume, is_jump, main_places(ways)))
        return steps

    def _with_spacing(self, spacing: float) -> Lattice:
        if spacing not in self._lattices:
            # Only the coarse one is small enough to keep beside another.
            self._lattices = {key: own for key, own in self._lattices.items() if key == self._coarsest}
            self._lattices[spacing] = Lattice(self._frame, spacing, self._contact)
        return self._lattices[spacing]


def _air_at(lattice: Lattice, gap: float, point: Point) -> tuple[Regions, int]:
    regions = lattice.regions(gap)
    return regions, int(lattice.regions_at(regions, [point])[0])


def _holder(lattice: Lattice, regions: Regions, air: int) -> Callable[[Floats], Flags]:
    """A function that tells whether points are in one region."""
    return lambda points: np.asarray(lattice.regions_at(regions, points) == air)


def unseen_ways(lattice: Lattice, gap: float, air: int) -> list[Way]:
    """The ways to the outside that are wider than `gap`, but too narrow for the lattice to follow."""
    if lattice.spacing < gap / 3:
        return []
    regions = lattice.regions(gap)
    ways = lattice.ways(regions, regions.only(air), regions.only(OUTSIDE), 512)
    return [way for way in ways if way.least_width > gap]


def main_places(ways: Sequence[Way]) -> list[Floats]:
    """The places of up to three ways that lie well apart, the widest first."""
    places: list[Floats] = []
    for way in ways:
        if all(np.linalg.norm(way.place - place) > max(0.5, 5 * way.width) for place in places):
            places.append(way.place.round(3) + 0.0)
    return places[:3]


def places_text(places: Iterable[Floats]) -> str:
    """Some places for a message."""
    return f"{', '.join(map(point_text, places))} m"


def width_text(width: float) -> str:
    """A small length as a user would type it."""
    millimetres = float(f"{width * 1e3:.2g}")
    return f"{millimetres:g} mm" if millimetres < 10 or millimetres % 10 else f"{millimetres / 10:g} cm"
