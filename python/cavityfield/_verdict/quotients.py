"""Each rule's quotients at a place: for each line of the budget, or for each sample of the tolerances."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats, Integers, Values
from .._fields.allowances import Allowance
from .._fields.bounded import ZERO, Bounded, Lines, merged
from .._fields.estimates import Absorption
from .._fields.interface import SourceField
from .._limits.exposure import Densities, Exposure, Reading, Rule
from .._limits.rules import RULES
from .._limits.timing import Timing
from .._sources.source import Source
from .case import Case
from .places import Place, Spots
from .tolerances import ToleranceSamples

# A burst up to this long, in s, is taken as a time slot, which no user controls.
_LONGEST_SLOT = 1.0
# Each source in turn is taken to be this much stronger again, to find the spots that are worth sampling.
_RAISED = 3.0


class Total(NamedTuple):
    """All sources under one rule. By the source's name, its `readings` and its `parts` of the quotient.

    The parts have one shape: a row for each spot, and a column for each line of the budget or each sample.
    """

    readings: Mapping[str, Sequence[Reading]]
    parts: Mapping[str, Floats]

    @classmethod
    def of(cls, read: Callable[[Exposure], Sequence[Reading]], exposures: Mapping[str, Exposure]) -> "Total":
        """What a rule's function makes of each source's exposure."""
        readings = {name: read(exposure) for name, exposure in exposures.items()}
        parts = (
            reduce(np.maximum, [reading.value / reading.limit for reading in of_source] or [np.zeros((1, 1))])
            for of_source in readings.values()
        )
        return cls(readings, dict(zip(readings, np.broadcast_arrays(*parts), strict=True)))

    def highest(self) -> Floats:
        """The quotient of all sources together at the worst spot, for each column."""
        highest: Floats = np.max(sum(self.parts.values()), axis=0)
        return highest

    def column(self, index: int) -> dict[str, Floats]:
        """Each source's part at each spot: 0 gives the best estimates, and -1 the cautious figures."""
        return {name: part[:, index] for name, part in self.parts.items()}


class Quotients:
    """The sources' quotients, with a column for each of the `lines` at a place.

    `fields` go by source and cavity.
    """

    def __init__(self, case: Case, fields: Mapping[str, Sequence[SourceField]]) -> None:
        self._case, self._fields = case, fields
        self._timings: dict[tuple[str, Lines], Timing] = {}
        self._of_the_rules: Lines = (Allowance.STANDING_WAVES,) if case.rules.levels_are_maxima else ()
        if any(source.duty < 1 for source in case.sources):
            self._of_the_rules += (Allowance.DUTY_NOT_INHERENT, Allowance.BURST_UNKNOWN)

    def lines(self, place: Place) -> Lines:
        """The allowances that may add to a quotient at a place."""
        if place.absorbed:
            return merged(self._of_the_rules, *(power.watts.lines for power in place.absorbed.values()))
        return merged(self._of_the_rules, place.mean.lines, place.hottest.lines)

    def at(self, place: Place) -> dict[Rule, Total]:
        """The totals under each rule that applies at a place."""
        exposures = self.exposures(place)
        rules = (rule for rule in RULES if rule.exposed == place.exposed)
        return {
            rule: Total.of(rule.readings, exposures)
            for rule in rules
            if any(map(rule.applies, exposures.values()))
        }

    def exposures(self, place: Place) -> dict[str, Exposure]:
        """What the rules are given of each source at a place."""
        lines = self.lines(place)
        return {source.name: self._exposure(source, place, lines) for source in self._case.sources}

    def timing(self, source: Source, lines: Lines) -> Timing:
        """How long a source is on, for each column."""
        if (source.name, lines) not in self._timings:
            self._timings[source.name, lines] = self._timing(source, np.array(lines))
        return self._timings[source.name, lines]

    def _exposure(self, source: Source, place: Place, lines: Lines) -> Exposure:
        def columns(figure: Bounded, is_direct: bool = False) -> Floats:
            return self._columns(figure, lines, source, place, is_direct)

        def densities(spots: Spots) -> Densities:
            estimate = spots.fields[source.name]
            electric = columns(estimate.reverberant) + columns(estimate.direct, True)
            magnetic = None if estimate.magnetic is ZERO else columns(estimate.magnetic)
            return Densities(electric, magnetic, spots.positions)

        def peak(chance: float) -> Floats:
            hottest, field = place.hottest.fields[source.name], self._fields[source.name][place.cavity]
            return field.peak(
                columns(hottest.reverberant), columns(hottest.direct, True), place.point, chance
            )

        mean, absorbed = densities(place.mean), None
        if place.absorbed:
            power = place.absorbed[source.name]
            absorbed = columns(power.reverberant) + columns(power.direct, True)
        return Exposure(
            self._case.rules,
            source,
            self.timing(source, lines),
            mean,
            mean if place.hottest is place.mean else densities(place.hottest),
            peak,
            absorbed,
            place.subject,
            self._case.confidence,
            lambda allowance: np.array(lines) >= allowance,
            self._value,
        )

    def _columns(
        self, figure: Bounded, lines: Lines, source: Source, place: Place, is_direct: bool
    ) -> Floats:
        return figure.over(lines).reshape(-1, len(lines))

    def _value(self, owner: Any, figure: Callable[[Any], Any]) -> Values:
        return figure(owner)

    def _timing(self, source: Source, lines: Integers) -> Timing:
        rules = self._case.rules
        duty = self._value(source, lambda variant: variant.duty)
        burst = source.burst and self._value(source, lambda variant: variant.burst)
        if rules.needs_inherent_duty:
            is_inherent = np.array(burst is not None and burst <= _LONGEST_SLOT)
            duty = np.where((lines >= Allowance.DUTY_NOT_INHERENT) & ~is_inherent, 1.0, duty)
        if burst is None:
            all_at_once = duty * max(level.averaging_time for level in rules.binding(source.frequency))
            burst = np.where(lines >= Allowance.BURST_UNKNOWN, all_at_once, Timing.even(duty).burst)
        return Timing(duty, burst)


class SampledQuotients(Quotients):
    """The same with a column for each of the `samples`, all with the allowances up to one `line`."""

    def __init__(
        self,
        case: Case,
        fields: Mapping[str, Sequence[SourceField]],
        samples: ToleranceSamples,
        line: Allowance,
    ) -> None:
        super().__init__(case, fields)
        self._samples, self._line = samples, line

    def lines(self, place: Place) -> Lines:
        return (self._line,)

    def exposures(self, place: Place) -> dict[str, Exposure]:
        mean, hottest = self._hottest_few(place.mean), self._hottest_few(place.hottest)
        absorbed = place.absorbed
        if absorbed:
            is_kept = self._may_be_worst([power.watts.at(self._line) for power in absorbed.values()])
            absorbed = {
                name: Absorption(power.reverberant.at_spots(is_kept), power.direct.at_spots(is_kept))
                for name, power in absorbed.items()
            }
        return super().exposures(place._replace(mean=mean, hottest=hottest, absorbed=absorbed))

    def _columns(
        self, figure: Bounded, lines: Lines, source: Source, place: Place, is_direct: bool
    ) -> Floats:
        of_field, of_wave = self._samples.factors(source.name, place, self._line)
        return np.reshape(figure.at(self._line), (-1, 1)) * (of_wave if is_direct else of_field)

    def _value(self, owner: Any, figure: Callable[[Any], Any]) -> Values:
        return self._samples.value(owner, figure)

    def _hottest_few(self, spots: Spots) -> Spots:
        fields, line = spots.fields.values(), self._line
        is_kept = self._may_be_worst(
            [np.maximum(field.electric.at(line), field.magnetic.at(line)) for field in fields]
        )
        return Spots({name: field.at_spots(is_kept) for name, field in spots.fields.items()})

    def _may_be_worst(self, by_source: Sequence[Floats]) -> Flags:
        """The spots that a tolerance could make the worst. Samples are many, so only those are sampled."""
        sources, rules = self._case.sources, self._case.rules
        weights = [source.duty / rules.binding(source.frequency)[0].power_density for source in sources]
        mixtures = 1 + _RAISED * np.eye(len(sources) + 1, len(sources))
        sums = np.column_stack(np.broadcast_arrays(*by_source)) @ np.vstack([mixtures, mixtures * weights]).T
        is_kept = np.zeros(len(sums), bool)
        is_kept[sums.argmax(axis=0)] = True
        return is_kept
