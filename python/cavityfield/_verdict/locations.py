"""Where people and devices can be in a cavity, and how near that is to each source."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Values
from .._base.errors import InputError
from .._cavity.cavity import Cavity, layout_of
from .._fields.regions import Region
from .._geometry.places import Point
from .._limits.exemptions import NearSource
from .._losses.people import Person
from .._losses.spheres import radius_of
from .._sources.equipment import Equipment
from .._sources.source import USUAL_SEPARATION, Source, antenna_points, distances_from_antenna, is_inside
from .._sources.zone import Zone
from .case import Case

# The side of the cube with a ball's volume, over its radius.
_CUBE_OF_A_BALL = math.cbrt(4 * math.pi / 3)
# Rays are counted in a cube of this side around a device, m.
_DEVICE_PROBE = 0.08
_OFF_THE_SHELL = 1e-3
# A source this near to a zone or a body, in m, is in it. No formula for a point source holds there.
_TOUCHING = 0.02


class Location(NamedTuple):
    """A "zone", a "person", an "equipment", or the "block" that stands for anywhere in the cavity.

    Its hottest spot is sought in `region`, and its field is averaged over `box`. Both are None for anywhere
    in a cavity without a geometry. If `is_given`, the scenario says that someone or something is there.
    `people` are those whose SAR comes of the field here.
    """

    kind: str
    cavity: int
    name: str
    region: Region | None
    box: Region | None
    is_given: bool = True
    subject: Any = None
    people: Sequence[Person] = ()


class Approach(NamedTuple):
    """How a location lies to one source.

    `distance` is the least there can be, in m. The field counts from `separation` (m) on, and `is_condition`
    says that a pass rests on that. A source that `is_touching` has nothing to keep a body away from it.
    """

    distance: float
    separation: float
    is_condition: bool = False
    is_exempt: bool = False
    is_touching: bool = False


def locations_in(case: Case, index: int) -> Iterator[Location]:
    """Those of one cavity. Without zones, or for a person without a position, people may be anywhere."""
    cavity, zones, people = case.cavities[index], case.within(index, case.zones), case.people(index)
    layout = layout_of(cavity)
    low, high = layout.shell.bounds if layout else (np.full(3, -np.inf), np.full(3, np.inf))
    low, high = low + _OFF_THE_SHELL, high - _OFF_THE_SHELL
    anywhere = Region(low, high) if layout else None

    def within_shell(corners: Values, zone: str) -> Region:
        first, second = np.clip(corners, low, high)
        return Region(first, second, zone)

    def cube(centre: Point, side: float, probe: str) -> Region:
        return within_shell(np.add(centre, [[-side / 2], [side / 2]]), probe)

    def probe_name(kind: str, name: str) -> str:
        name = f"around {kind} {name}"[-900:]
        while any(zone.name == name for zone in zones):
            name += "'"
        return name

    unplaced = [person for person in people if person.position is None]
    if cavity.occupied and (not zones or unplaced):
        yield Location("block", index, cavity.name, anywhere, anywhere, is_given=False, people=unplaced)
    for zone in zones:
        region = within_shell(zone.corners, zone.name)
        yield Location("zone", index, zone.name, region, region)
    for person in people:
        if (centre := person.position) is None:
            continue
        radius, probe = radius_of(person), probe_name("person", person.name)
        ball = cube(centre, 2 * radius, probe)._replace(zone=None, centre=centre, radius=radius)
        box = cube(centre, _CUBE_OF_A_BALL * radius, probe)
        yield Location("person", index, person.name, ball, box, people=[person])
    for device in case.within(index, case.equipment):
        if device.position is None:
            fixed_anywhere = anywhere and anywhere._replace(is_device=True)
            yield Location("equipment", index, device.name, fixed_anywhere, anywhere, False, device)
        else:
            box = cube(device.position, _DEVICE_PROBE, probe_name("device", device.name))
            yield Location(
                "equipment",
                index,
                device.name,
                box._replace(centre=device.position, is_device=True),
                box,
                True,
                device,
            )


def probe_of(location: Location) -> Zone | None:
    """The zone in which rays are counted for a person or a device with a position."""
    box = location.box
    if location.kind == "zone" or box is None or box.zone is None:
        return None
    return Zone(box.zone, [box.low, box.high])


def approaches(case: Case, location: Location) -> dict[str, Approach]:
    """For each source by name, if none claims an exemption."""
    here = {source.name for source in case.within(location.cavity, case.sources) if is_inside(source)}
    return {source.name: _approach(source, location, source.name in here) for source in case.sources}


def near_sources(
    case: Case, location: Location, approaches: Mapping[str, Approach], mean_watts: Mapping[str, float]
) -> list[NearSource]:
    """The sources that an exemption could free at a location. None frees a device."""
    return [
        NearSource(source, mean_watts[source.name], approaches[source.name].distance)
        for source in case.sources
        if approaches[source.name].distance < USUAL_SEPARATION and location.kind != "equipment"
    ]


def exempted(approaches: Mapping[str, Approach], near: Sequence[NearSource]) -> dict[str, Approach]:
    """The same where the `near` sources are exempt, so that their fields count from 20 cm on."""
    return {
        **approaches,
        **{entry.source.name: Approach(entry.distance, USUAL_SEPARATION, is_exempt=True) for entry in near},
    }


def _approach(source: Source, location: Location, is_here: bool) -> Approach:
    separation = source.separation or USUAL_SEPARATION
    if source.outside is not None or not source.count:
        return Approach(math.inf, 0.0)
    if not is_here:
        is_open = source.position is None or source.separation is not None
        return Approach(math.inf, separation if is_open else 0.0, is_condition=is_open)
    if source.position is None or location.region is None or not location.is_given:
        return Approach(separation, separation, is_condition=True)
    distance = float(distances_from_antenna(source, location.region.nearest(antenna_points(source))).min())
    if source.separation is not None:
        return Approach(max(distance, separation), separation, is_condition=True)
    if distance < _TOUCHING and location.kind != "equipment":
        return Approach(distance, USUAL_SEPARATION, is_touching=True)
    return Approach(distance, 0.0)


def farthest_from(source: Source, cavity: Cavity) -> float:
    """The most that anybody in a cavity can be from a source in it, m. Without a geometry it is infinite."""
    layout = layout_of(cavity)
    if layout is None or not is_inside(source):
        return math.inf
    bounds = layout.shell.bounds
    return float(np.linalg.norm(np.abs(bounds - (source.position or bounds[0])).max(axis=0)))


def check_separation(case: Case, source: Source, index: int) -> None:
    """Refuse a person or device that cannot keep a source's separation, in the cavity with this `index`."""
    entries: list[Person | Equipment] = [*case.people(index), *case.within(index, case.equipment)]
    for entry in entries if source.separation and source.count else ():
        if entry.position and source.position:
            distance, verb = math.dist(entry.position, source.position), "is"
        else:
            distance, verb = farthest_from(source, case.cavities[index]), "can be at most"
        if distance < (1 - 1e-9) * (source.separation or 0.0):
            raise InputError(
                f"source {source.name!r}: {entry.name!r} {verb} {distance:.3g} m from it, inside its "
                f"separation of {source.separation:.3g} m; move one of them, or lower the separation"
            )
