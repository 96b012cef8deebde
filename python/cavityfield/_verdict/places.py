"""The places at which limits are tested, and every source's field there."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._fields.bounded import ZERO, Bounded, Lines, merged
from .._fields.estimates import Absorption, Estimate
from .._fields.interface import SourceField
from .._fields.uncertainty import budgeted_absorption, budgeted_field
from .._losses.people import Person
from .._sources.source import USUAL_SEPARATION
from .case import Case
from .locations import Approach, Location
from .spots import body_parts, candidate_points

# Each source's field, by its name.
Fields = Mapping[str, SourceField]


class Spots(NamedTuple):
    """Each source's field at the same spots, with its whole budget. Any `positions` are in m."""

    fields: Mapping[str, Estimate]
    positions: Floats | None = None

    @classmethod
    def of(cls, estimates: Mapping[str, Estimate], positions: Floats | None = None) -> "Spots":
        """The spots at which the methods gave these estimates."""
        return cls({name: budgeted_field(estimate) for name, estimate in estimates.items()}, positions)

    @property
    def lines(self) -> Lines:
        """The allowances that any source has here."""
        parts = ((field.reverberant, field.direct, field.magnetic) for field in self.fields.values())
        return merged(*(part.lines for of_source in parts for part in of_source))


class Place(NamedTuple):
    """Where limits are tested. What is `exposed` is as in a `Rule`, and `kind` is the `place` of a `Check`.

    `mean` has the averages over a body. The mappings go by the source's name, and only a person has any
    power `absorbed`. `point` is one that stands for the place.
    """

    exposed: str
    kind: str
    cavity: int
    name: str
    mean: Spots
    hottest: Spots
    approaches: Mapping[str, Approach]
    subject: Any = None
    point: Floats | None = None
    absorbed: Mapping[str, Absorption] | None = None


def cavity_average(case: Case, index: int, fields: Fields) -> Place:
    """The mean over one cavity."""
    average = Spots.of({name: field.average() for name, field in fields.items()})
    return Place("area", "cavity", index, case.cavities[index].name, average, average, {}, case.level)


def places_at(
    case: Case, fields: Fields, location: Location, approaches: Mapping[str, Approach]
) -> list[Place]:
    """The place of a location, and then those of the people whom it stands for."""
    separations = {name: approach.separation for name, approach in approaches.items()}
    mean = hottest = _hottest_spots(case, fields, location, separations)
    point = None
    if hottest.positions is not None:
        point = hottest.positions[
            np.argmax(sum(field.electric.cautious for field in hottest.fields.values()))
        ]
    is_device = location.kind == "equipment"
    averages: dict[str, Estimate] = {}
    if not (is_device and location.is_given):
        averages, centres = _spatial_averages(case, fields, location, separations)
        mean = Spots.of(averages, centres)
    if not location.is_given:
        # Nobody need be at a hot spot, so those count only in the cautious figure.
        only_cautious = {name: _with_best(field, Estimate(ZERO)) for name, field in hottest.fields.items()}
        hottest = _joined(mean, hottest._replace(fields=only_cautious))
    exposed, subject = ("device", location.subject) if is_device else ("area", case.level)
    place = Place(
        exposed, location.kind, location.cavity, location.name, mean, hottest, approaches, subject, point
    )
    return [place, *(_absorbing(person, fields, place, averages) for person in location.people)]


def _absorbing(person: Person, fields: Fields, area: Place, averages: Mapping[str, Estimate]) -> Place:
    """A person in an `area`, whose spatial `averages` are as the methods gave them."""
    absorbed = {}
    for name, field in fields.items():
        around = averages[name] if person.position else _with_best(averages[name], field.average())
        absorbed[name] = budgeted_absorption(field.absorbed(person, around))
    # No reference level applies to a body itself.
    where = Spots(
        dict.fromkeys(fields, Estimate(ZERO)), np.array([person.position]) if person.position else None
    )
    return Place("person", "person", area.cavity, person.name, where, where, {}, person, absorbed=absorbed)


def _hottest_spots(case: Case, fields: Fields, location: Location, separations: Mapping[str, float]) -> Spots:
    region, points = location.region, candidate_points(case, fields, location, separations)
    estimates = {}
    for name, field in fields.items():
        estimates[name] = field.local(region, points, separations[name])
        if location.kind == "person" and separations[name] < USUAL_SEPARATION:
            # The sphere is wider than the body that it stands for. Only the cautious figure comes so near.
            estimates[name] = _with_best(estimates[name], field.local(region, points, USUAL_SEPARATION))
    return Spots.of(estimates, None if region is None else points)


def _spatial_averages(
    case: Case, fields: Fields, location: Location, separations: Mapping[str, float]
) -> tuple[dict[str, Estimate], Floats | None]:
    """The means over each part of a location that a body can fill, and the centres of those parts."""
    parts = None if location.box is None else body_parts(case, location, location.box)
    averages = {}
    for name, field in fields.items():
        average = field.spatial_average(parts and parts.boxes, separations[name])
        if parts:
            average = average.at_spots(parts.is_possible)
            is_likely = parts.is_likely[parts.is_possible]
            if not is_likely.all() and max(np.size(part.best) for part in _parts_of(average)) > 1:
                reverberant, direct, magnetic = (part * is_likely for part in _parts_of(average))
                average = _with_best(average, Estimate(reverberant, direct, magnetic))
        if not location.is_given:
            # Nobody need be in the direct wave.
            average = average._replace(direct=average.direct.with_best(0.0))
        averages[name] = average
    return averages, None if parts is None else parts.boxes.centres[parts.is_possible]


def _parts_of(estimate: Estimate) -> tuple[Bounded, Bounded, Bounded]:
    return estimate.reverberant, estimate.direct, estimate.magnetic


def _with_best(estimate: Estimate, best: Estimate) -> Estimate:
    """An estimate whose best estimate is that of another."""
    reverberant, direct, magnetic = (
        part if part is ZERO else part.with_best(of_best.best)
        for part, of_best in zip(_parts_of(estimate), _parts_of(best), strict=True)
    )
    return estimate._replace(reverberant=reverberant, direct=direct, magnetic=magnetic)


def _joined(first: Spots, second: Spots) -> Spots:
    """The spots of two groups, as one."""
    groups = first, second
    counts = [1 if group.positions is None else len(group.positions) for group in groups]

    def join(figures: tuple[Bounded, ...]) -> Bounded:
        if all(figure is ZERO for figure in figures):
            return ZERO
        lines = merged(*(figure.lines for figure in figures))
        rows = [
            np.broadcast_to(figure.over(lines), (count, len(lines)))
            for figure, count in zip(figures, counts, strict=True)
        ]
        return Bounded(lines, np.concatenate(rows))

    fields = {}
    for name in first.fields:
        pairs = zip(*(_parts_of(group.fields[name]) for group in groups), strict=True)
        reverberant, direct, magnetic = map(join, pairs)
        fields[name] = Estimate(reverberant, direct, magnetic)
    if first.positions is None or second.positions is None:
        return Spots(fields)
    return Spots(fields, np.concatenate([first.positions, second.positions]))
