"""From several sources to a verdict.

A pass holds for every way of filling in what the scenario leaves out, within the conditions that it prints.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np

from .._base.errors import InputError, warn
from .._fields.allowances import Allowance
from .._fields.effort import Effort
from .._fields.methods import better_method
from .._losses.people import crowding_notes
from . import doubts
from .case import Case
from .case_fields import CaseFields
from .conditions import assumptions, conditions, rules_tested
from .draws import SAMPLES
from .exposures import SourceExposure
from .headroom import headroom_of_own_sums, least
from .outcomes import LIMIT, Check, Reason
from .places import Place
from .reasons import why_failed, why_undecided, with_advice
from .routes import Route, first_route, headroom_over, route_of
from .summaries import cavity_exposure, source_exposure
from .verdict import Assessment


def assess(case: Case, effort: Effort) -> Assessment:
    """Test all the sources of a case together, against every limit and at every place."""
    if not case.sources:
        raise InputError("there is no source to assess; add a [[source]] with a frequency and a power")
    if not case.equipment and not any(cavity.occupied for cavity in case.cavities):
        raise InputError("no cavity is occupied and there is no equipment, so nothing is exposed; add either")
    fields = CaseFields(case, effort)
    routes = list(_routes(fields))
    places = [place for route in routes for place in route.places]
    checks = _in_order(case, [check for route in routes for check in route.checks])
    results = _source_results(fields, routes, places)
    notes = tuple(dict.fromkeys(_notes(fields, results, places)))
    warn(notes)
    probability, sensitivity = _over_tolerances(fields, places, checks)
    return Assessment(
        title=case.title,
        standard=case.rules.standard,
        population=case.rules.population,
        checks=checks,
        cavities={
            cavity.name: cavity_exposure(fields, index, checks) for index, cavity in enumerate(case.cavities)
        },
        sources=results,
        sar_limit=case.rules.sar_limit,
        warnings=notes,
        reasons=_reasons(fields, places, checks, results, notes),
        confidence=case.confidence,
        probability=probability,
        sensitivity=sensitivity,
        rules=rules_tested(case, checks, places),
        assumptions=tuple(assumptions(case, results, fields.samples is not None)),
        _case=case,
        readings=case.readings(),
        conditions=tuple(conditions(case, places, results, fields.fields)),
    )


def _routes(fields: CaseFields) -> Iterator[Route]:
    for cavity, average, locations in zip(
        fields.case.cavities, fields.cavity_averages, fields.locations, strict=True
    ):
        if cavity.occupied:
            yield route_of(fields, [average])
        yield from (first_route(fields, location) for location in locations)


def _in_order(case: Case, checks: Sequence[Check]) -> tuple[Check, ...]:
    """Cavity by cavity: the areas, then each person's SAR, and then the devices."""
    cavities = [cavity.name for cavity in case.cavities]

    def rank(check: Check) -> tuple[int, bool, int]:
        index = cavities.index(check.cavity)
        person = (
            [loss.name for loss in case.people(index)].index(check.subject) if check.kind == "sar" else -1
        )
        return index, check.place == "equipment", person

    return tuple(sorted(checks, key=rank))


def _source_results(
    fields: CaseFields, routes: Sequence[Route], places: Sequence[Place]
) -> dict[str, SourceExposure]:
    names, trials = list(fields.fields), [trial for route in routes for trial in route.trials]
    to_limit = least((headroom_of_own_sums(trial.total.column(0)) for trial in trials), names)
    to_pass = headroom_over(routes, names)
    if _is_in_doubt_at_any_power(fields, places):
        to_pass = dict.fromkeys(names, 0.0)
    return {
        source.name: source_exposure(fields, source, to_limit[source.name], to_pass[source.name])
        for source in fields.case.sources
    }


def _is_in_doubt_at_any_power(fields: CaseFields, places: Sequence[Place]) -> bool:
    warned = doubts.from_warnings([*_field_notes(fields), *fields.case.notes()], _bounded_warnings(fields))
    return any(warned) or any(
        any(doubts.few_modes(averages, fields.fields[name], places))
        for name, averages in fields.averages.items()
    )


def _bounded_warnings(fields: CaseFields) -> list[str]:
    """The warnings about meshes that the cautious figure allows for."""
    return list(next(iter(fields.averages.values())).mesh_doubts)


def _field_notes(fields: CaseFields) -> Iterator[str]:
    for source in fields.case.sources:
        yield from (note for field in fields.fields[source.name] for note in field.notes if source.count)


def _notes(
    fields: CaseFields, results: Mapping[str, SourceExposure], places: Sequence[Place]
) -> Iterator[str]:
    """The validity warnings of every source that is on, and of the case itself."""
    yield from _field_notes(fields)
    for result in results.values():
        yield from doubts.source_notes(fields.case, result, places) if result.source.count else ()
    yield from doubts.untested_pulses(fields.case, places, fields.quotients)
    yield from fields.case.notes()
    yield from (note for cavity in fields.case.cavities for note in crowding_notes(cavity.losses))


def _reasons(
    fields: CaseFields,
    places: Sequence[Place],
    checks: Sequence[Check],
    results: Mapping[str, SourceExposure],
    notes: Sequence[str],
) -> tuple[Reason, ...]:
    found = list(_reasons_in_the_figures(fields, places, checks, results))
    # A mesh's warning counts only if its bound does, and then it says best what to do.
    reasons = [reason for reason in found if reason.code != Allowance.LOSS_OUT_OF_REACH.code]
    reasons += doubts.from_warnings(notes, _bounded_warnings(fields) if reasons == found else ())
    return tuple(dict.fromkeys(reasons))


def _reasons_in_the_figures(
    fields: CaseFields,
    places: Sequence[Place],
    checks: Sequence[Check],
    results: Mapping[str, SourceExposure],
) -> Iterator[Reason]:
    def advice(name: str) -> str | None:
        return better_method(fields.averages[name], fields.effort)

    worst = max(checks, key=lambda check: check.quotient_high)
    passed = all(check.passed for check in checks)
    if reasons := list(why_undecided(checks) if passed else why_failed(checks, results)):
        of_strongest = advice(max(worst.by_source, key=worst.by_source.__getitem__))
        yield from (with_advice(reason, of_strongest) for reason in reasons)
    for name, averages in fields.averages.items():
        for reason in doubts.few_modes(averages, fields.fields[name], places):
            yield with_advice(reason, advice(name))
        yield from doubts.too_near(fields.case, averages.source, places)
    for index, cavity in enumerate(fields.case.cavities):
        here = [place for place in places if place.cavity == index]
        yield from doubts.inside_compliance_distance(
            cavity, here, fields.point_limits, fields.mean_densities(index), results
        )


def _over_tolerances(
    fields: CaseFields, places: Sequence[Place], checks: Sequence[Check]
) -> tuple[float, dict[str, float]]:
    """The chance that the best estimate keeps every limit, and each input's share of its spread."""
    sampled = fields.sampled(Allowance.NONE)
    if fields.samples is None or sampled is None:
        return float(all(check.passed for check in checks)), {}
    totals = (total.highest() for place in places for total in sampled.at(place).values())
    highest = reduce(np.maximum, totals, np.zeros(SAMPLES))
    return float(np.mean(highest <= LIMIT)), fields.samples.shares_of_spread(highest)
