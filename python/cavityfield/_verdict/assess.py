"""From several sources to a verdict.

A pass holds for every way of filling in what the scenario leaves out, within the conditions that it prints.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .._base.errors import InputError, warn
from .._cavity.distribution import FieldDistribution
from .._cavity.field import field_of, spherical_wave
from .._fields.allowances import Allowance
from .._fields.bounded import BEST_ONLY
from .._fields.effort import Effort
from .._fields.methods import better_method
from .._sources.source import Source, gain_of, is_inside, near_field_radius, strength_of
from . import doubts
from .case import Case
from .case_fields import CaseFields
from .checks import checks_at, headrooms, highest_by_sample
from .conditions import assumptions, conditions, rules_tested
from .distances import PointLimits, share_above_level
from .exposures import CavityExposure, SourceExposure
from .outcomes import LIMIT, Check, Reason
from .reasons import why_failed, why_undecided, with_advice
from .verdict import Assessment


def assess(case: Case, effort: Effort) -> Assessment:
    """Test all the sources of a case together, against every limit and at every place."""
    if not case.sources:
        raise InputError("there is no source to assess; add a [[source]] with a frequency and a power")
    if not case.equipment and not any(cavity.occupied for cavity in case.cavities):
        raise InputError("no cavity is occupied and there is no equipment, so nothing is exposed; add either")
    solution = CaseFields(case, effort)
    places, staged, cautious = solution.places, solution.staged, solution.sampled(max(Allowance))
    checks = tuple(check for place in places for check in checks_at(case, place, staged, cautious))
    limits, headroom = PointLimits(case, staged), headrooms(places, staged)
    results = {one.name: _source_exposure(solution, one, limits, headroom[one.name]) for one in case.sources}
    notes = tuple(dict.fromkeys(_notes(solution, results)))
    warn(notes)
    reasons = list(_reasons(solution, checks, limits, results))
    # A mesh's warning counts only if its bound does, and then it says best what to do.
    others = [reason for reason in reasons if reason.code != Allowance.LOSS_OUT_OF_REACH.code]
    bounded = next(iter(solution.averages.values())).mesh_doubts if others == reasons else {}
    reasons = [*others, *doubts.from_warnings(notes, bounded)]
    probability, sensitivity = float(all(check.passed for check in checks)), {}
    if solution.samples and (sampled := solution.sampled(Allowance.NONE)):
        highest = highest_by_sample(places, sampled)
        probability, sensitivity = (
            float(np.mean(highest <= LIMIT)),
            solution.samples.shares_of_spread(highest),
        )
    return Assessment(
        title=case.title,
        standard=case.rules.standard,
        population=case.rules.population,
        checks=checks,
        cavities={
            one.name: _cavity_exposure(solution, index, checks) for index, one in enumerate(case.cavities)
        },
        sources=results,
        sar_limit=case.rules.sar_limit,
        warnings=notes,
        reasons=tuple(dict.fromkeys(reasons)),
        confidence=case.confidence,
        probability=probability,
        sensitivity=sensitivity,
        rules=rules_tested(case, checks, places),
        assumptions=tuple(assumptions(case, results, solution.samples is not None)),
        _case=case,
        readings=case.readings(),
        conditions=tuple(conditions(case, places, results)),
    )


def _notes(solution: CaseFields, results: Mapping[str, SourceExposure]) -> Iterator[str]:
    """The validity warnings of every source that is on, and of the user's own limits."""
    for name, result in results.items():
        if result.source.count:
            yield from (note for field in solution.fields[name] for note in field.notes)
            yield from doubts.source_notes(solution.case, result, solution.places)
    yield from doubts.untested_pulses(solution.case, solution.places, solution.staged)
    yield from solution.case.notes()


def _reasons(
    solution: CaseFields, checks: Sequence[Check], limits: PointLimits, results: Mapping[str, SourceExposure]
) -> Iterator[Reason]:
    def advice(name: str) -> str | None:
        return better_method(solution.averages[name], solution.effort)

    worst = max(checks, key=lambda check: check.quotient_high)
    strongest = max(worst.by_source, key=worst.by_source.__getitem__)
    passed = all(check.passed for check in checks)
    for reason in why_undecided(checks) if passed else why_failed(checks, results):
        yield with_advice(reason, advice(strongest))
    for name, averages in solution.averages.items():
        for reason in doubts.few_modes(averages, solution.fields[name], solution.places):
            yield with_advice(reason, advice(name))
        yield from doubts.too_near(solution.case, averages.source, solution.places)
    for index, cavity in enumerate(solution.case.cavities):
        places = [place for place in solution.places if place.cavity == index]
        yield from doubts.inside_compliance_distance(
            cavity, places, limits, solution.mean_densities(index), results
        )


def _source_exposure(
    solution: CaseFields, source: Source, limits: PointLimits, headroom: float
) -> SourceExposure:
    case, name = solution.case, source.name
    averages, timing = solution.averages[name], solution.staged.timing(source, BEST_ONLY)
    cavity, field = case.cavities[averages.home], solution.fields[name][averages.home]
    densities, share = solution.mean_densities(averages.home), None
    keep_away, compliance_distance = _distances(case, source, averages.home, limits, densities)
    if is_inside(source) and cavity.volume:
        direct = limits.whole_body({name: spherical_wave(gain_of(source) * strength_of(source), 1.0)})
        share = share_above_level(limits.whole_body(densities), direct, cavity.volume)
    levels = case.rules.binding(source.frequency)
    return SourceExposure(
        source=source,
        level=max(levels, key=lambda one: np.ravel(timing.share(one.averaging_time))[0] / one.power_density),
        cavity=cavity.name,
        e_rms=field_of(densities[name]),
        quotient=solution.average_quotients(averages.home)[name],
        max_power=headroom * (source.power or source.outside or 0.0),
        keep_away=keep_away,
        keep_away_in_near_field=keep_away is not None and 0 < keep_away < near_field_radius(source),
        share_above_level=share,
        fields={one.cavity: one for one in averages.fields},
        _solved=[field, *(other for other in solution.fields[name] if other is not field)],
        method=field.method,
        compliance_distance=compliance_distance,
    )


def _distances(
    case: Case, source: Source, index: int, limits: PointLimits, averages: Mapping[str, float]
) -> tuple[float | None, float | None]:
    """The distance to keep from a source for its own direct wave, and for those of all sources together."""
    if source.external:
        # Bystanders are not in the cavity's field.
        neighbours, averages = [one for one in case.sources if one.external], {source.name: 0.0}
    elif is_inside(source) and case.cavities[index].occupied:
        neighbours = [one for one in case.within(index, case.sources) if is_inside(one)]
    else:
        return None, None
    # Entries at one place and frequency are one source, however it was split.
    own = [one for one in neighbours if (one.position, one.frequency) == (source.position, source.frequency)]
    return limits.distance(source, own, averages), limits.distance(source, neighbours, averages)


def _cavity_exposure(solution: CaseFields, index: int, checks: Sequence[Check]) -> CavityExposure:
    own = [check for check in checks if check.cavity == solution.case.cavities[index].name]
    quotient = math.fsum(solution.average_quotients(index).values())
    return CavityExposure(
        quotient,
        FieldDistribution(math.sqrt(quotient)).sf(1.0) if quotient > 1e-9 else 0.0,
        {
            check.subject: check.quotient * solution.case.rules.sar_limit
            for check in own
            if check.kind == "sar"
        },
        {check.subject: check.quotient for check in own if check.kind == "zone"},
    )
