"""The worst spots of each location, and every source's field there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats, Integers
from .._cavity.cavity import layout_of, up_axis
from .._fields.allowances import STAGES, Allowance
from .._fields.cells import Cells
from .._fields.interface import Estimate, SourceField
from .._fields.regions import (
    SEATED_BODY,
    STANDING_BODY,
    BodyParts,
    Region,
    cell_centres,
    lattice,
    sliding_spans,
)
from .._sources.source import USUAL_SEPARATION, is_inside
from .case import Case
from .locations import Approach, Location

# A zone up to this wide, in m, is one person's.
_ONE_PERSON = 0.7
_LEAST_STEP, _MOST_PARTS_ON_A_FLOOR = 0.1, 2500
_AIR_SAMPLES = 24
_MIXTURES = 64


class Place(NamedTuple):
    """Where limits are tested. What is `exposed` is as in a `Rule`, and `kind` is the `place` of a `Check`.

    The mappings go by the source's name. The estimates of `mean` share their spots, as do those of `hottest`.
    `point` is one that stands for the place.
    """

    exposed: str
    kind: str
    cavity: int
    name: str
    mean: Mapping[str, Estimate]
    hottest: Mapping[str, Estimate]
    approaches: Mapping[str, Approach]
    subject: Any = None
    point: Floats | None = None


def places_in(
    case: Case,
    index: int,
    fields: Mapping[str, SourceField],
    locations: Sequence[tuple[Location, Mapping[str, Approach]]],
) -> Iterator[Place]:
    """The places of one cavity: its average, the areas, the people and the devices."""
    cavity, average = case.cavities[index], {name: field.average() for name, field in fields.items()}
    if cavity.occupied:
        yield Place("area", "cavity", index, cavity.name, average, average, {}, case.level)
    places = {(one.kind, one.name): _place(case, fields, one, approaches) for one, approaches in locations}
    yield from (place for place in places.values() if place.exposed == "area")
    for person in case.people(index):
        around = places[("person", person.name) if person.position else ("block", cavity.name)].mean
        if person.position is None:
            around = {name: _with_best(around[name], average[name]) for name in fields}
        watts = {name: field.absorbed(person, around[name]) for name, field in fields.items()}
        yield Place("person", "person", index, person.name, watts, watts, {}, person)
    yield from (place for place in places.values() if place.exposed == "device")


def _place(
    case: Case, fields: Mapping[str, SourceField], location: Location, approaches: Mapping[str, Approach]
) -> Place:
    separations = {name: approach.separation for name, approach in approaches.items()}
    points = _points(case, fields, location, separations)
    hottest = {
        name: field.local(location.region, points, separations[name]) for name, field in fields.items()
    }
    if location.kind == "person":
        # The sphere is wider than the body that it stands for, so only the cautious figure comes this near.
        hottest = {
            name: _with_best(
                hottest[name], field.local(location.region, points, max(separations[name], USUAL_SEPARATION))
            )
            for name, field in fields.items()
        }
    strongest = np.argmax(sum(one.electric[:, -1] for one in hottest.values()))
    point = None if location.region is None else points[strongest]
    mean = hottest = _worst(hottest)
    is_device = location.kind == "equipment"
    if not (is_device and location.is_given):
        mean = _worst(_spatial_averages(case, fields, location, separations))
    if not location.is_given:
        # Nobody need be in the direct wave or at a hot spot, so those count only in the cautious figure.
        mean = {
            name: one._replace(direct=one.direct * (STAGES > Allowance.NONE)) for name, one in mean.items()
        }
        hottest = _joined(mean, {name: _with_best(one, Estimate.of(0.0)) for name, one in hottest.items()})
    exposed, subject = ("device", location.subject) if is_device else ("area", case.level)
    return Place(
        exposed, location.kind, location.cavity, location.name, mean, hottest, approaches, subject, point
    )


def _points(
    case: Case, fields: Mapping[str, SourceField], location: Location, separations: Mapping[str, float]
) -> Floats:
    """The points of a location that may be its hottest."""
    region = location.region
    if region is None:
        return np.zeros((1, 3))
    if region.is_point:
        return np.array([region.centre])
    spots = [field.hot_spots(region, separations[name]) for name, field in fields.items()]
    points = np.unique(np.vstack([*spots, region.covering()]), axis=0)
    if layout := layout_of(case.cavities[location.cavity]):
        points = points[_if_any(layout.contains(points))]
    kept: Floats = points[_if_any(_beyond_separations(case, location, points))]
    return kept


def _spatial_averages(
    case: Case, fields: Mapping[str, SourceField], location: Location, separations: Mapping[str, float]
) -> dict[str, Estimate]:
    """The means over each part of a location that a body can fill."""
    parts, is_likely, is_possible = None, np.ones(1, bool), np.ones(1, bool)
    if location.box is not None:
        parts, is_likely = _body_parts(case, location, location.box)
        is_possible = _if_any(_beyond_separations(case, location, parts.centres), among=is_likely)
        is_possible &= _if_any(_mostly_air(case, location, parts), among=is_likely & is_possible)
    counts = is_possible[:, None] & (is_likely[:, None] | (STAGES > Allowance.NONE))
    means = {name: field.spatial_average(parts, separations[name]) for name, field in fields.items()}
    return {
        name: Estimate.of(*(part * counts for part in one)) if len(one.direct) > 1 else one
        for name, one in means.items()
    }


def _body_parts(case: Case, location: Location, box: Region) -> tuple[BodyParts, Flags]:
    """The parts of a box, and which of them the best estimate takes.

    That is the whole of a zone for one person, or else a standing body anywhere in it. The cautious figure
    also tries a seated body, so that a larger zone never averages a place away.
    """
    if location.kind == "person":
        return BodyParts.whole(box), np.ones(1, bool)
    up, sides = up_axis(case.cavities[location.cavity]), box.high - box.low
    step = max(math.sqrt(np.delete(sides, up).prod() / _MOST_PARTS_ON_A_FLOOR), _LEAST_STEP)
    spans, flags = [], []
    for axis, (low, high) in enumerate(zip(box.low, box.high, strict=True)):
        if axis == up:
            likely, others = (
                sliding_spans(low, high, body[2], max(2 * step, sides[up] / 12))
                for body in (STANDING_BODY, SEATED_BODY)
            )
        else:
            likely, others = sliding_spans(low, high, SEATED_BODY[0], step), np.zeros((0, 2))
            if sides[axis] <= _ONE_PERSON:
                likely, others = np.array([[low, high]]), likely
        spans.append(np.vstack([likely, others]))
        flags.append(np.repeat([1.0, 0.0], [len(likely), len(others)]))
    return BodyParts(box, spans), lattice(flags).min(axis=1) > 0


def _mostly_air(case: Case, location: Location, parts: BodyParts) -> Flags:
    cavity = case.cavities[location.cavity]
    layout = layout_of(cavity)
    if layout is None or cavity.mesh is None:
        return np.ones(1, bool)
    edges = Cells(np.array([parts.region.low, parts.region.high]), (_AIR_SAMPLES,) * 3).edges
    shares = parts.means(edges, layout.contains(cell_centres(edges)), 1.0)
    return np.asarray(shares >= shares.max() / 2)


def _beyond_separations(case: Case, location: Location, points: Floats) -> Flags:
    is_beyond = np.ones(len(points), bool)
    for source in case.within(location.cavity, case.sources):
        if source.position and source.separation and source.count and is_inside(source):
            # The points just inside stand for those on the boundary, where the wave is held.
            is_beyond &= (
                np.linalg.norm(points - source.position, axis=1) >= source.separation - SEATED_BODY[0]
            )
    return is_beyond


def _if_any(flags: Flags, among: Flags | bool = True) -> Flags:
    """The `flags`, or all if they would leave none of those that count."""
    return flags if np.any(flags & among) else np.ones(len(flags), bool)


def _worst(estimates: Mapping[str, Estimate]) -> dict[str, Estimate]:
    """The same at only those spots that are the worst for some mixture of the sources."""
    varying = [one for one in estimates.values() if len(one.direct) > 1]
    if not varying:
        return dict(estimates)
    stages = [Allowance.NONE, -1]
    figures = [
        (one.electric[:, stages], one.magnetic[:, stages], one.direct[:, [Allowance.NEAR_FIELD]])
        for one in varying
    ]
    return at_spots(estimates, _extremes(np.stack([np.hstack(own) for own in figures], axis=-1)))


def at_spots(estimates: Mapping[str, Estimate], spots: Integers) -> dict[str, Estimate]:
    """Each source's estimate at some of the spots. One that holds for all stays as it is."""
    return {name: one.rows(spots) if len(one.direct) > 1 else one for name, one in estimates.items()}


def _extremes(figures: Floats) -> Integers:
    """The spots with the highest weighted sums of `figures`, which are indexed [spot, figure, source]."""
    count, highest = figures.shape[-1], np.maximum(figures.max(axis=0), 1e-300)
    mixtures = np.random.default_rng(0).dirichlet(np.full(count, 0.5), _MIXTURES if count > 1 else 0)
    scaled = figures / highest @ np.vstack([np.eye(count), mixtures]).T
    return np.union1d(scaled.argmax(axis=0), figures.sum(axis=-1).argmax(axis=0))


def _with_best(estimate: Estimate, best: Estimate) -> Estimate:
    """An estimate whose best estimate is that of another."""
    return Estimate.of(
        *(np.where(STAGES > Allowance.NONE, own, other) for own, other in zip(estimate, best, strict=True))
    )


def _joined(*groups: Mapping[str, Estimate]) -> dict[str, Estimate]:
    """Each source's estimates at the spots of all groups."""
    counts = [max(len(one.direct) for one in group.values()) for group in groups]

    def of(name: str) -> Estimate:
        own = (
            np.broadcast_to(group[name], (3, count, len(STAGES)))
            for group, count in zip(groups, counts, strict=True)
        )
        return Estimate(*np.concatenate(list(own), axis=1))

    return {name: of(name) for name in groups[0]}
