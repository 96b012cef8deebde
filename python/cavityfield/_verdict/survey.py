"""From the zones, people and devices of a cavity to the places at which limits are tested."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._base.arrays import Flags, Floats
from .._cavity.cavity import layout_of
from .._fields.effort import Effort
from .._fields.field_map import FieldMap
from .._fields.rays.tracing import trace_map
from .._geometry.places import Point
from .._losses.people import Person
from .._losses.spheres import radius_of
from .._sources.equipment import Equipment
from .._sources.source import gain_of, strength_of
from .._sources.zone import Zone
from .emission import Emission
from .peaks import MAXIMA_CHANCE, peak_density
from .places import Arrival, Place
from .reach import Reach
from .regions import Region, block_means, extremes
from .study import Study

# The side of the cube with a ball's volume, over its radius.
_CUBE_OF_A_BALL = math.cbrt(4 * math.pi / 3)
_DEVICE_RADIUS = 0.05
_OFF_THE_SHELL = 1e-3
_NOISY = 0.2


class Survey:
    """One cavity, with the `reaches` of all sources into it."""

    def __init__(self, study: Study, emissions: Sequence[Emission], index: int, effort: Effort) -> None:
        self._study, self._index, self._effort = study, index, effort
        self._cavity = study.cavities[index]
        self._zones, self._people = study.within(index, study.zones), study.people(index)
        self._devices = study.within(index, study.equipment)
        layout = layout_of(self._cavity)
        inset = np.outer([1, -1], [_OFF_THE_SHELL] * 3)
        self._bounds = layout.shell.bounds + inset if layout else np.outer([-np.inf, np.inf], np.ones(3))
        self._whole = Region(self._bounds[0], self._bounds[1], np.zeros(3))
        members: list[Person | Equipment] = [*self._people, *self._devices]
        placed = [member for member in members if member.position]
        self._cubes = {id(one): self._cube(number, one) for number, one in enumerate(placed)}
        self.has_zones = bool(self._zones)
        traced = [*self._zones, *self._cubes.values()]
        self.reaches = [Reach(study, emission, index, traced, effort) for emission in emissions]
        self._blocks = self._hottest_blocks()
        is_occupied = any(person.position for person in self._people)
        self._occupied = {r.name: self._occupied_map(r) for r in self.reaches if r.local and is_occupied}

    def areas(self) -> Iterator[Place]:
        """Where reference levels apply: the cavity's average first."""
        uniform = {reach.name: Arrival() for reach in self.reaches}
        yield Place("cavity", self._index, self._cavity.name, uniform, uniform)
        if self._blocks and (not self._zones or any(person.position is None for person in self._people)):
            yield Place("block", self._index, self._cavity.name, self._blocks, self._blocks)
        for zone in self._zones:
            low, high = np.clip(zone.corners, *self._bounds)
            yield self._area("zone", zone.name, zone, Region(low, high, (low + high) / 2))
        for person in self._people:
            if person.position:
                region = self._ball(person.position, radius_of(person))
                yield self._area("person", person.name, self._cubes[id(person)], region)

    def people(self, areas: Sequence[Place]) -> Iterator[Place]:
        """What each person absorbs, as the density that their cross-section multiplies."""
        bodies = {place.name: place for place in areas if place.kind == "person"}
        for person in self._people:
            arrivals = {reach.name: Arrival(spread=self._most(reach)) for reach in self.reaches}
            if person.name in bodies:
                arrivals = dict(bodies[person.name].mean)
                for reach in (reach for reach in self.reaches if reach.name in self._occupied):
                    arrivals[reach.name] = self._absorbed(person, reach, arrivals[reach.name])
            yield Place("person", self._index, person.name, arrivals, arrivals)

    def devices(self, shafts: Sequence[float]) -> Iterator[Place]:
        """What reaches each device. `shafts` are each source's untraced waves at the openings, W/m²."""
        for device in self._devices:
            arrivals = self._blocks or {reach.name: Arrival() for reach in self.reaches}
            distances = {}
            if device.position:
                point = np.array([device.position])
                arrivals = {
                    reach.name: self._mean(reach, self._cubes[id(device)], point)._replace(
                        direct=float(reach.direct(point)[0]),
                        aimed=float(reach.aimed(point)[0]),
                        tail=_tail(reach, point[0], 1 - self._study.confidence),
                    )
                    for reach in self.reaches
                }
                distances = {
                    r.name: math.dist(r.position, device.position) for r in self.reaches if r.position
                }
            lit = {
                name: one._replace(shaft=shaft)
                for (name, one), shaft in zip(arrivals.items(), shafts, strict=True)
            }
            yield Place("equipment", self._index, device.name, lit, lit, distances)

    def notes(self, number: int) -> Iterator[str]:
        """The warnings of the maps of the source with this number."""
        reach = self.reaches[number]
        for field_map in (reach.local and reach.local.map, self._occupied.get(reach.name)):
            yield from field_map.warnings if field_map else ()

    def map_of(self, reach: Reach) -> FieldMap | None:
        """A source's map, with the user's own zones alone."""
        if reach.local is None:
            return None
        field_map = reach.local.map
        return replace(field_map, zones={zone.name: field_map.zones[zone.name] for zone in self._zones})

    def _ball(self, centre: Point, radius: float) -> Region:
        low, high = np.clip(np.add(centre, [[-radius], [radius]]), *self._bounds)
        return Region(low, high, np.array(centre), radius)

    def _cube(self, number: int, entry: Person | Equipment) -> Zone:
        """The zone over which rays are averaged for a person or device, under a name of its own."""
        half = _CUBE_OF_A_BALL / 2 * (radius_of(entry) if isinstance(entry, Person) else _DEVICE_RADIUS)
        name = f"{number + 1}, around {entry.name[:900]}"
        while any(zone.name == name for zone in self._zones):
            name += "'"
        return Zone(name, np.add(entry.position or (), [[-half], [half]]))

    def _hottest_blocks(self) -> dict[str, Arrival]:
        traced = {reach.name: reach for reach in self.reaches if reach.local}
        if not traced:
            return {}
        means, is_roomy = self._block_means(self._whole)
        spots = extremes([mean[is_roomy] for mean in means.values()])
        hottest = {
            name: Arrival(traced[name].relative(mean[is_roomy][spots, None])) for name, mean in means.items()
        }
        return {reach.name: hottest.get(reach.name, Arrival()) for reach in self.reaches}

    def _block_means(self, region: Region) -> tuple[dict[str, Floats], Flags]:
        """The traced reverberant fields by block, counting only the cells whose centres are in `region`."""
        traced = {reach.name: reach.local for reach in self.reaches if reach.local}
        first = next(iter(traced.values()))
        air, cell = first.air, np.ptp(first.bounds, axis=0) / first.air.shape
        for axis in range(3):
            centres = first.bounds[0, axis] + cell[axis] * (np.arange(air.shape[axis]) + 0.5)
            is_within = (centres >= region.low[axis]) & (centres <= region.high[axis])
            air = air * np.expand_dims(is_within, [other for other in range(3) if other != axis])
        means, is_roomy = block_means([local.reverberant for local in traced.values()], air, cell)
        return dict(zip(traced, means, strict=True)), is_roomy

    def _area(self, kind: str, name: str, zone: Zone, region: Region) -> Place:
        mean = {reach.name: self._mean(reach, zone, region.filling()) for reach in self.reaches}
        distances = {reach.name: region.distance(reach.position) for reach in self.reaches if reach.position}
        hottest = self._hottest(region, mean) if distances or self._blocks else mean
        clearances = {
            reach.name: _clearance(reach, distances[reach.name], hottest[reach.name])
            for reach in self.reaches
            if reach.position
        }
        return Place(kind, self._index, name, mean, hottest, distances, clearances)

    def _mean(self, reach: Reach, zone: Zone, points: Floats) -> Arrival:
        direct, aimed = float(reach.direct(points).mean()), float(reach.aimed(points).mean())
        if reach.local is None:
            return Arrival(1.0, direct, aimed, reach.spread)
        total, reverberant = reach.local.map.zones[zone.name], reach.local.zone_reverberant[zone.name]
        traced = max(total.power_density - reverberant, 0.0)
        error = 2 * total.error / (total.e_rms or 1.0)
        floor = 0.0
        if not reverberant or error > _NOISY:
            floor = reach.relative(self._blocks_at(points.mean(axis=0)[None], self._whole)[reach.name][0])
        return Arrival(reach.relative(reverberant), traced, traced + aimed - direct, error=error, floor=floor)

    def _hottest(self, region: Region, mean: dict[str, Arrival]) -> dict[str, Arrival]:
        """The arrivals at those spots of a region that can be its hottest."""
        varying = [reach for reach in self.reaches if reach.local or reach.position]
        span = max(math.dist(reach.position or region.centre, region.centre) for reach in varying)
        span += math.dist(region.low, region.high)
        peaks = [
            region.peak(wave, reach.seeds(span)) for reach in varying for wave in (reach.direct, reach.aimed)
        ]
        points = np.vstack([*peaks, region.covering()])
        blocks = self._blocks_at(points, region) if self._blocks else {}
        columns = {
            reach.name: (
                np.maximum(
                    reach.relative(blocks.get(reach.name, 0 * points[:, 0])), mean[reach.name].reverberant
                ),
                reach.direct(points),
                reach.aimed(points),
            )
            for reach in varying
        }
        averages = [reach.emission.empty[self._index] for reach in varying]
        totals = [average * one[0] + one[1] for average, one in zip(averages, columns.values(), strict=True)]
        spots = np.union1d(np.arange(len(peaks)), extremes(totals))
        hottest = dict(mean)
        for reach, total in zip(varying, totals, strict=True):
            tail = _tail(reach, points[np.argmax(total)], MAXIMA_CHANCE)
            reverberant, direct, aimed = (column[spots, None] for column in columns[reach.name])
            hottest[reach.name] = Arrival(reverberant, direct, aimed, floor=mean[reach.name].floor, tail=tail)
        return hottest

    def _blocks_at(self, points: Floats, region: Region) -> dict[str, Floats]:
        """The reverberant field of the block around each point, within the region."""
        means, is_roomy = self._block_means(region)
        low, high = next(reach.local.bounds for reach in self.reaches if reach.local)
        cells = np.clip(
            ((points - low) / (high - low) * is_roomy.shape).astype(int), 0, np.array(is_roomy.shape) - 1
        )
        return {
            name: (mean * (is_roomy | (region is self._whole)))[tuple(cells.T)]
            for name, mean in means.items()
        }

    def _most(self, reach: Reach) -> float:
        """The highest block of a source's reverberant field, as a multiple of the average."""
        return max(float(np.max(self._blocks[reach.name].reverberant)), 1.0) if self._blocks else 1.0

    def _occupied_map(self, reach: Reach) -> FieldMap:
        emission = reach.emission
        effort = self._effort._replace(cell=f"{np.ptp(self._bounds, axis=0).max()} m")
        return trace_map(self._cavity, emission.balance, emission.source, (), effort)

    def _absorbed(self, person: Person, reach: Reach, around: Arrival) -> Arrival:
        """A traced person's arrival, from the watts that they absorb and the field `around` them."""
        field = reach.emission.fields[self._index]
        section = field.budget.cross_section[person.name]
        if not section or not field.power_density:
            return Arrival()
        scale = float(reach.emission.balance.scales.get(self._index, 1.0))
        ratio = self._occupied[reach.name].budget[person.name] / (section * field.power_density * scale)
        return Arrival(
            ratio, 0.0, min(around.aimed - around.direct, strength_of(reach.emission.source) / section)
        )


def _tail(reach: Reach, point: Floats, chance: float) -> float:
    """How far polarisation lifts the peaks near a point above those of a field with three equal parts."""
    if reach.local is None:
        return 1.0
    return max(float(reach.local.peak_ratio(point, chance) / peak_density(1.0, 0.0, chance)), 1.0)


def _clearance(reach: Reach, distance: float, hottest: Arrival) -> float:
    """How far along the beam the direct wave is as strong as it may be at a place that far away, m."""
    source = reach.emission.source
    if source.direction is None or reach.local is None:
        return distance
    beam = gain_of(source) * strength_of(source) / (4 * math.pi)
    off_the_beam = distance * math.sqrt(max(gain_of(source), 1.0))
    return min(math.sqrt(beam / (float(np.max(hottest.aimed)) or 1e-300)), off_the_beam)
