"""The ways in which a location may be shown to keep the limits.

Sources near a body may be exempt from a SAR test, or they may be judged by the levels at their distance. An
exemption is a choice, so a location passes if either route does.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._limits.exemptions import Exemption, exemptions
from . import doubts
from .case_fields import CaseFields
from .checks import Trial, check_of
from .headroom import Headroom, Parts, headroom_of_samples, headroom_within, least
from .locations import Location, approaches, exempted, near_sources
from .outcomes import Check
from .places import Place, places_at

# A source that is set to its own threshold must be exempt, however that was rounded.
_WITHIN = 1 + 1e-9


class Route(NamedTuple):
    """A location's `places` with their `trials` and `checks`, and the `headroom` within which it passes.

    `other` works out a second route for the same location, if that has not been tried.
    """

    places: Sequence[Place]
    trials: Sequence[Trial]
    checks: Sequence[Check]
    headroom: Headroom
    other: "Callable[[], Route] | None" = None

    @property
    def passes(self) -> bool:
        """Whether the stated powers are within its headroom."""
        return min(self.headroom.values()) * _WITHIN >= 1


def route_of(fields: CaseFields, places: Sequence[Place], offered: Sequence[Exemption] = ()) -> Route:
    """Try every rule at some places. The sources that are exempt there may use any exemption `offered`."""
    case, names = fields.case, list(fields.fields)
    trials = [trial for place in places for trial in _trials_at(fields, place)]
    headrooms = [headroom_within(parts, names) for parts in _sums(fields, places, trials)]
    headrooms += [
        headroom_of_samples(trial.sampled.parts, case.confidence) for trial in trials if trial.sampled
    ]
    if any(reason for source in case.sources for reason in doubts.too_near(case, source, places)):
        headrooms.append(dict.fromkeys(names, 0.0))
    # An exemption stands in for a test of local SAR, and so joins the most local sum that the standard has.
    joined_kind = "local" if case.rules.has_local_levels else "whole-body"
    checks = []
    for trial in trials:
        lowest = None
        if offered and trial.rule.kind == joined_kind:
            sums = [trial.with_exemption(exemption, case.confidence) for exemption in offered]
            headrooms.append(_most([headroom_within(parts, names) for parts in sums]))
            lowest = min(sums, key=_highest)
        checks.append(check_of(case, trial, lowest))
    return Route(places, trials, checks, least(headrooms, names))


def first_route(fields: CaseFields, location: Location) -> Route:
    """The route that a result shows for a location. Any other that could give more headroom is left open."""
    case, here = fields.case, fields.fields_in(location.cavity)
    distances = approaches(case, location)
    near = near_sources(case, location, distances, fields.mean_watts)
    offered = list(exemptions(case.rules, near)) if near else []

    def by_levels() -> Route:
        return route_of(fields, places_at(case, here, location, distances))

    def by_exemption() -> Route:
        return route_of(fields, places_at(case, here, location, exempted(distances, near)), offered)

    if not offered:
        return by_levels()
    if min(map(_highest, offered)) > _WITHIN:
        return by_levels()._replace(other=by_exemption)
    exempt = by_exemption()
    if exempt.passes:
        return exempt._replace(other=by_levels)
    levels = by_levels()
    return (levels if levels.passes else exempt)._replace(headroom=_most([levels.headroom, exempt.headroom]))


def headroom_over(routes: Sequence[Route], names: Sequence[str]) -> Headroom:
    """What passes at every location. A location's other route is tried only if the first sets that."""
    left = list(routes)
    while True:
        lowest = least((route.headroom for route in left), names)
        for number, route in enumerate(left):
            if route.other and any(route.headroom[name] <= lowest[name] < np.inf for name in names):
                either = _most([route.headroom, route.other().headroom])
                left[number] = route._replace(headroom=either, other=None)
                break
        else:
            return lowest


def _trials_at(fields: CaseFields, place: Place) -> Iterator[Trial]:
    sampled = fields.cautious_samples.at(place) if fields.cautious_samples else {}
    for rule, total in fields.quotients.at(place).items():
        yield Trial(rule, place, fields.quotients.lines(place), total, sampled.get(rule))


def _sums(fields: CaseFields, places: Sequence[Place], trials: Sequence[Trial]) -> Iterator[Parts]:
    """All that must stay within 1 for a pass: the cautious figures, and what else a lower power settles."""
    yield from (trial.total.column(-1) for trial in trials)
    for place in places:
        if pulses := doubts.pulses_without_a_rule(fields.case, place, fields.quotients):
            yield pulses.column(-1)
        if waves := doubts.at_a_point(place, fields.point_limits, fields.mean_densities(place.cavity)):
            yield waves


def _highest(parts: Parts) -> float:
    return float(np.max(sum(parts.values())))


def _most(headrooms: Sequence[Headroom]) -> Headroom:
    return {name: max(headroom[name] for headroom in headrooms) for name in headrooms[0]}
