"""Every source's field in every cavity, and the places at which it is judged."""

from collections.abc import Iterator

import numpy as np

from .._base.errors import within
from .._fields.allowances import Allowance
from .._fields.balance.averages import Averages
from .._fields.effort import Effort
from .._fields.interface import SourceField
from .._fields.methods import Zones, source_fields
from .._limits.rules import whole_body
from .._sources.source import Source, strength_of
from .._units.quantities import whole_number
from .case import Case
from .draws import Draws
from .locations import approaches, locations_in, probe_of
from .places import Place, cavity_average, places_at
from .quotients import Quotients, SampledQuotients, Total
from .tolerances import ToleranceSamples

# Exemptions are for the power over 6 minutes.
_EXEMPTION_WINDOW = 360.0


class CaseFields:
    """A case with its fields worked out. `averages` go by source, and `fields` by source and then by cavity.

    `staged` gives the quotients at the `places`. There are `samples` if any input has a tolerance.
    """

    def __init__(self, case: Case, effort: Effort) -> None:
        self.case, self.effort = case, effort
        draws = Draws(case, whole_number("seed", effort.seed, 0, 2**64 - 1))
        self._locations = [list(locations_in(case, index)) for index in range(len(case.cavities))]
        zones = [
            Zones(case.within(index, case.zones), [probe for probe in map(probe_of, own) if probe])
            for index, own in enumerate(self._locations)
        ]
        self.averages: dict[str, Averages] = {}
        self.fields: dict[str, list[SourceField]] = {}
        for source in case.sources:
            with within(f"source {source.name!r}"):
                case.rules.binding(source.frequency)
                self.averages[source.name] = Averages(case.network, source, case.sources, case.confidence)
        for name, averages in self.averages.items():
            self.fields[name] = source_fields(averages, zones, effort)
        self.samples = ToleranceSamples(case, draws, self.averages) if draws.inputs else None
        self.staged = Quotients(case, self.fields)
        self.cavity_averages = [
            cavity_average(case, index, self.fields_in(index)) for index in range(len(case.cavities))
        ]
        self.places = list(self._places())

    def sampled(self, line: Allowance) -> Quotients | None:
        """The quotients for each sample of the tolerances, with the allowances up to one line."""
        return SampledQuotients(self.case, self.fields, self.samples, line) if self.samples else None

    def mean_densities(self, index: int) -> dict[str, float]:
        """The best estimate of each source's average in one cavity, W/m², with the people taken out."""
        fields = self.cavity_averages[index].mean.fields
        return {name: field.electric.best.item() for name, field in fields.items()}

    def average_quotients(self, index: int) -> dict[str, float]:
        """The same under the whole-body level, whether or not anybody can be there."""
        total = Total.of(whole_body.RULE.readings, self.staged.exposures(self.cavity_averages[index]))
        return {name: part.item() for name, part in total.column(0).items()}

    def fields_in(self, index: int) -> dict[str, SourceField]:
        """Each source's field in one cavity."""
        return {name: fields[index] for name, fields in self.fields.items()}

    def _places(self) -> Iterator[Place]:
        case = self.case
        mean_watts = {source.name: self._most_mean_watts(source) for source in case.sources}
        for index, locations in enumerate(self._locations):
            places = [self.cavity_averages[index]] if case.cavities[index].occupied else []
            for location in locations:
                places += places_at(
                    case, self.fields_in(index), location, approaches(case, location, mean_watts)
                )
            people = case.people(index)
            yield from (place for place in places if place.exposed == "area")
            yield from sorted(
                (place for place in places if place.absorbed), key=lambda place: people.index(place.subject)
            )
            yield from (place for place in places if place.exposed == "device")

    def _most_mean_watts(self, source: Source) -> float:
        strength = self.samples.value(source, strength_of) if self.samples else strength_of(source)
        timing = (self.sampled(max(Allowance)) or self.staged).timing(source, (max(Allowance),))
        return float(np.max(strength * timing.share(_EXEMPTION_WINDOW)))
