"""From several sources to a verdict."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from .._base.errors import InputError, warn, within
from .._cavity.distribution import FieldDistribution
from .._cavity.field import field_of
from .._fields.effort import Effort
from .._limits.timing import Timing
from .._sources.source import near_field
from .._units.quantities import whole_number
from . import cautions, distances, doubts, explanations, uncertainty
from .assumptions import assumptions
from .checks import CHECKS
from .checks.trial import Trial
from .draws import Draws
from .emission import Emission
from .exposures import CavityExposure, SourceExposure
from .outcomes import Check, Reason
from .places import Arrival, Place, Places
from .reach import link_shafts
from .reading import Reading, Samples
from .study import Study
from .survey import Survey
from .verdict import Assessment


def assess(study: Study, effort: Effort) -> Assessment:
    """Test all the sources of a study together, against every limit and at every place."""
    if not study.sources:
        raise InputError("there is no source to assess; add a [[source]] with a frequency and a power")
    case = _Case(study, effort)
    stated = case.trials()
    checks = tuple(map(case.check, stated, case.cautious_quotients(cautions.CURES)))
    results = {emission.name: case.source_exposure(emission, stated) for emission in case.emissions}
    notes = tuple(dict.fromkeys([*case.notes(results), *study.notes()]))
    warn(notes)
    if all(check.passed for check in checks):
        because = explanations.why_undecided(checks, lambda caution: case.cautious_quotients([caution]))
    else:
        because = explanations.why_failed(checks, results)
    quotients = uncertainty.highest_quotients(case.trials((), case.samples) if case.samples else stated)
    return Assessment(
        title=study.title,
        standard=study.rules.standard,
        population=study.rules.population,
        checks=checks,
        cavities={cavity.name: _cavity_exposure(study, cavity.name, checks) for cavity in study.cavities},
        sources=results,
        sar_limit=study.rules.sar_limit,
        warnings=notes,
        reasons=tuple(dict.fromkeys([*because, *case.doubts(checks, results), *doubts.from_notes(notes)])),
        confidence=study.confidence,
        probability=float(np.mean(quotients <= uncertainty.LIMIT)),
        sensitivity=uncertainty.shares_of_spread(case.samples.draws, quotients) if case.samples else {},
        rules=case.rules(),
        assumptions=tuple(assumptions(study, results, case.samples is not None)),
        _study=study,
        readings=study.readings(),
    )


class _Case:
    """A study with its fields worked out and its rays traced, to be read in several ways."""

    def __init__(self, study: Study, effort: Effort) -> None:
        self.study, self.emissions = study, []
        for source in study.sources:
            with within(f"source {source.name!r}"):
                self.emissions.append(Emission(study, source))
        draws = Draws(study, whole_number("seed", effort.seed, 0, 2**64 - 1))
        self.samples = Samples(study, draws) if draws.inputs else None
        self._surveys = [Survey(study, self.emissions, index, effort) for index in range(len(study.cavities))]
        self.places, self._openings = Places([], [], []), Places([], [], [])
        by_source = zip(*(survey.reaches for survey in self._surveys), strict=True)
        links = np.transpose([link_shafts(study, reaches) for reaches in by_source])
        for index, survey in enumerate(self._surveys):
            areas = list(survey.areas())
            shafts = {
                "link": links[index],
                "outside": np.array([one.shaft(survey.has_zones) for one in survey.reaches]),
            }
            self.places.areas.extend(areas)
            self.places.people.extend(survey.people(areas))
            self.places.devices.extend(survey.devices((shafts["link"] + shafts["outside"]).tolist()))
            for way, densities in shafts.items():
                lit = {
                    one.name: Arrival(shaft=shaft)
                    for one, shaft in zip(self.emissions, densities, strict=True)
                }
                self._openings.areas.extend([Place("cavity", index, way, lit, lit)] * bool(densities.any()))
        self._stated = Reading(study, self.emissions)

    def trials(
        self, allowed: Collection[str] = (), samples: Samples | None = None, places: Places | None = None
    ) -> list[Trial]:
        """Every check at every place, by cavity. Their order is the same in any reading."""
        reading = (
            Reading(self.study, self.emissions, allowed, samples) if allowed or samples else self._stated
        )
        trials = (trial for check in CHECKS for trial in check.trials(reading, places or self.places))
        return sorted(trials, key=lambda trial: trial.place.cavity)

    def cautious_quotients(self, allowed: Collection[str], places: Places | None = None) -> list[float]:
        """Each trial's quotient with these cautions. A tolerance never lowers one."""
        quotients = [float(trial.sums.max()) for trial in self.trials(allowed, None, places)]
        if self.samples and cautions.TOLERANCES in allowed:
            sampled = self.trials(allowed, self.samples, places)
            quotients = list(
                map(max, quotients, (uncertainty.quantile(one, self.study.confidence) for one in sampled))
            )
        return quotients

    def check(self, trial: Trial, cautious: float) -> Check:
        """A trial at its hottest spot."""
        place, sums = trial.place, trial.sums
        parts = {
            name: float(np.broadcast_to(part, sums.shape).flat[sums.argmax()])
            for name, part in trial.parts.items()
        }
        # The maps share a seed, so their errors are added as if fully correlated.
        error = (
            sum(part * place.mean[name].error for name, part in parts.items())
            if trial.kind == "zone"
            else 0.0
        )
        cavity = self.study.cavities[place.cavity].name
        return Check(
            trial.kind, cavity, place.name, parts, error, max(cautious, math.fsum(parts.values())), place.kind
        )

    def source_exposure(self, emission: Emission, trials: Sequence[Trial]) -> SourceExposure:
        """What one source contributes, and what it is allowed."""
        source, name, index = emission.source, emission.name, emission.cavity
        average = next(trial for trial in trials if trial.kind == "field" and trial.place.cavity == index)
        keep_away, share = distances.keep_away(emission, trials), None
        if emission.is_inside and average.weights and (volume := emission.fields[index].volume):
            direct = average.weights[name] * distances.direct_at_1_m(source)
            share = distances.share_above_level(float(average.sums.max()), direct, volume)
        timing, survey = Timing(source.duty, source.burst), self._surveys[index]
        return SourceExposure(
            source=source,
            level=max(emission.levels, key=lambda one: timing.share(one.averaging_time) / one.power_density),
            cavity=self.study.cavities[index].name,
            e_rms=field_of(emission.empty[index]),
            quotient=float(average.parts[name]),
            max_power=_headroom(name, trials) * (source.power or source.outside or 0.0),
            keep_away=keep_away,
            keep_away_in_near_field=keep_away is not None and 0 < keep_away < near_field(source),
            share_above_level=share,
            fields={field.cavity: field for field in emission.fields},
            map=survey.map_of(survey.reaches[self.emissions.index(emission)]),
        )

    def notes(self, results: dict[str, SourceExposure]) -> Iterator[str]:
        """The validity warnings of every source that is on."""
        for number, emission in enumerate(self.emissions):
            if emission.source.count:
                yield from emission.balance.notes
                yield from (note for inflow in emission.inflows.values() for note in inflow.notes)
                yield from (note for survey in self._surveys for note in survey.notes(number))
                yield from doubts.source_notes(self.study, results[emission.name], self.places)

    def doubts(self, checks: Sequence[Check], results: dict[str, SourceExposure]) -> Iterator[Reason]:
        """The reasons for doubt that come of where things are, and of the model's range."""
        for emission in self.emissions:
            yield from doubts.few_modes(self.study, emission)
            yield from doubts.too_close(self.study, emission, results[emission.name], self.places)
        yield from doubts.other_cavities(self.study, self.emissions)
        yield from self._opening_doubts(checks) if self._openings.areas else ()

    def _opening_doubts(self, checks: Sequence[Check]) -> Iterator[Reason]:
        places = [trial.place for trial in self.trials(places=self._openings)]
        quotients = self.cautious_quotients(cautions.CURES, self._openings)
        for opening in self._openings.areas:
            lit = max(high for place, high in zip(places, quotients, strict=True) if place is opening)
            cavity = self.study.cavities[opening.cavity].name
            average = max(
                one.quotient_high for one in checks if (one.cavity, one.place) == (cavity, "cavity")
            )
            # An opening that adds little to a field that is in doubt already is not the cause.
            if lit > (uncertainty.LIMIT if average <= uncertainty.LIMIT else 2 * average):
                yield doubts.at_opening(self.study, opening, lit)

    def rules(self) -> dict[str, str | None]:
        """Each rule, with the reason why it was not tested, if it was not."""
        rules = {
            check.RULE: None if any(check.trials(self._stated, self.places)) else check.ABSENT
            for check in CHECKS
        }
        if self.study.rules.sar_alone_within:
            is_placed = any(place.distances for place in self.places.areas)
            unplaced = "no source has a position beside a zone or person"
            rules["the FCC's 20 cm from a body"] = None if is_placed else unplaced
        if self.study.rules.needs_inherent_duty:
            rules["the FCC's rule that only an inherent duty counts, in the cautious figure"] = None
        return rules | {"local SAR, as from a device held against the body": "a power balance cannot give it"}


def _headroom(name: str, trials: Sequence[Trial]) -> float:
    """The factor on one source's power at which the first limit is reached."""
    factors = [math.inf]
    for trial in trials:
        sums, parts = np.broadcast_arrays(trial.sums, trial.parts[name])
        factors += (1 + (1 - sums[parts > 0]) / parts[parts > 0]).tolist()
    return max(min(factors), 0.0)


def _cavity_exposure(study: Study, cavity: str, checks: Sequence[Check]) -> CavityExposure:
    checks = [check for check in checks if check.cavity == cavity]
    quotient = checks[0].quotient
    return CavityExposure(
        quotient,
        FieldDistribution(math.sqrt(quotient)).sf(1.0) if quotient > 1e-9 else 0.0,
        {check.subject: check.quotient * study.rules.sar_limit for check in checks if check.kind == "sar"},
        {check.subject: check.quotient for check in checks if check.kind == "zone"},
    )
