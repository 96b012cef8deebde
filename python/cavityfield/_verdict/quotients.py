"""Each rule's quotient at each place: by stage of the uncertainty budget, or by sample of the tolerances."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats, Values
from .._fields.allowances import STAGES, Allowance
from .._fields.interface import Estimate, SourceField
from .._limits.exposure import Exposure
from .._limits.rules import RULES
from .._limits.timing import Timing
from .._sources.source import Source
from .case import Case
from .places import Place, at_spots
from .tolerances import ToleranceSamples

# A burst up to this long, in s, is taken as a time slot, which no user controls.
_LONGEST_SLOT = 1.0
# Each source in turn is taken to be this much stronger again, to find the spots that are worth sampling.
_RAISED = 3.0


class Quotients:
    """The sources' quotients, with a column for each stage of the budget. `fields` go by source and cavity.

    With `samples` they have a column for each sample instead, all at one `stage`.
    """

    def __init__(
        self,
        case: Case,
        fields: Mapping[str, Sequence[SourceField]],
        samples: ToleranceSamples | None = None,
        stage: Allowance = Allowance.NONE,
    ) -> None:
        self._case, self._fields, self._samples, self._stage = case, fields, samples, stage
        self.timings = {source.name: self._timing(source) for source in case.sources}

    def at(self, place: Place) -> dict[str, dict[str, Floats]]:
        """For each rule that applies at a place, by its kind, each source's part with a row for each spot."""
        exposures = self.exposures(place)
        rules = (
            rule
            for rule in RULES
            if rule.exposed == place.exposed and any(map(rule.applies, exposures.values()))
        )
        return {rule.kind: parts_of(rule.quotient, exposures) for rule in rules}

    def exposures(self, place: Place) -> dict[str, Exposure]:
        """What the rules are given of each source at a place."""
        if self._samples:
            place = place._replace(
                mean=self._hottest_few(place.mean), hottest=self._hottest_few(place.hottest)
            )
        return {source.name: self._exposure(source, place) for source in self._case.sources}

    def _hottest_few(self, estimates: Mapping[str, Estimate]) -> Mapping[str, Estimate]:
        """The same at only the spots that a tolerance could make the worst, since samples are many."""
        sources = self._case.sources
        weights = [one.duty / self._case.rules.binding(one.frequency)[0].power_density for one in sources]
        fields = (
            np.maximum(own.electric, own.magnetic)[:, self._stage]
            for own in (estimates[one.name] for one in sources)
        )
        mixtures = 1 + _RAISED * np.eye(len(sources) + 1, len(sources))
        sums = np.column_stack(np.broadcast_arrays(*fields)) @ np.vstack([mixtures, mixtures * weights]).T
        return at_spots(estimates, np.unique(sums.argmax(axis=0)))

    def _exposure(self, source: Source, place: Place) -> Exposure:
        case, field = self._case, self._fields[source.name][place.cavity]
        mean, hottest = (
            self._columns(source, place, one[source.name]) for one in (place.mean, place.hottest)
        )
        return Exposure(
            case.rules,
            source,
            self.timings[source.name],
            mean,
            hottest,
            lambda chance: field.peak(hottest, place.point, chance),
            place.subject,
            case.confidence,
            self._allows,
            self._value,
        )

    def _columns(self, source: Source, place: Place, estimate: Estimate) -> Estimate:
        return self._samples.scaled(source.name, place, estimate, self._stage) if self._samples else estimate

    def _allows(self, allowance: Allowance) -> Values:
        return (self._stage if self._samples else STAGES) >= allowance

    def _value(self, owner: Any, figure: Callable[[Any], Any]) -> Values:
        return self._samples.value(owner, figure) if self._samples else figure(owner)

    def _timing(self, source: Source) -> Timing:
        rules = self._case.rules
        duty = self._value(source, lambda variant: variant.duty)
        burst = source.burst and self._value(source, lambda variant: variant.burst)
        if rules.needs_inherent_duty:
            is_inherent = burst is not None and burst <= _LONGEST_SLOT
            duty = np.where(self._allows(Allowance.DUTY_NOT_INHERENT) & ~np.array(is_inherent), 1.0, duty)
        if burst is None:
            all_at_once = duty * max(level.averaging_time for level in rules.binding(source.frequency))
            burst = np.where(self._allows(Allowance.BURST_UNKNOWN), all_at_once, Timing.even(duty).burst)
        return Timing(duty, burst)


def parts_of(quotient: Callable[[Exposure], Values], exposures: Mapping[str, Exposure]) -> dict[str, Floats]:
    """Each source's `quotient`, in one shape: a row for each spot, and a column for each stage or sample."""
    parts = np.broadcast_arrays(*(np.atleast_2d(quotient(exposure)) for exposure in exposures.values()))
    return dict(zip(exposures, parts, strict=True))


def total(parts: Mapping[str, Floats]) -> Floats:
    """The quotient of all sources together at the worst spot, for each column."""
    highest: Floats = np.max(sum(parts.values()), axis=0)
    return highest
