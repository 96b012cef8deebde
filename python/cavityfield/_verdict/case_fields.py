"""Every source's field in every cavity, and the locations at which it is wanted."""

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
from .distances import PointLimits
from .draws import Draws
from .locations import locations_in, probe_of
from .places import cavity_average
from .quotients import Quotients, SampledQuotients, Total
from .tolerances import ToleranceSamples

# Exemptions are for the power over 6 minutes.
_EXEMPTION_WINDOW = 360.0


class CaseFields:
    """A case with its fields worked out.

    Attributes
    ----------
    averages, fields : dict, by the source's name
        Its power balance, and its field in each cavity.
    locations, cavity_averages : list, by cavity
    samples : ToleranceSamples, or None if no input has a tolerance
    quotients, cautious_samples : Quotients
        By line of the budget, and by sample with every allowance.
    mean_watts : dict of W
        The most that each source radiates, averaged over time as for an exemption.
    """

    def __init__(self, case: Case, effort: Effort) -> None:
        self.case, self.effort = case, effort
        draws = Draws(case, whole_number("seed", effort.seed, 0, 2**64 - 1))
        indices = range(len(case.cavities))
        self.locations = [list(locations_in(case, index)) for index in indices]
        zones = [
            Zones(case.within(index, case.zones), [probe for probe in map(probe_of, locations) if probe])
            for index, locations in enumerate(self.locations)
        ]
        self.averages: dict[str, Averages] = {}
        for source in case.sources:
            with within(f"source {source.name!r}"):
                case.rules.binding(source.frequency)
                self.averages[source.name] = Averages(case.network, source, case.sources, case.confidence)
        self.fields = {
            name: source_fields(averages, zones, effort) for name, averages in self.averages.items()
        }
        self.samples = ToleranceSamples(case, draws, self.averages, self.fields) if draws.inputs else None
        self.quotients = Quotients(case, self.fields)
        self.cautious_samples = self.sampled(max(Allowance))
        self.point_limits = PointLimits(case, self.quotients)
        self.cavity_averages = [cavity_average(case, index, self.fields_in(index)) for index in indices]
        self.mean_watts = {source.name: self._most_mean_watts(source) for source in case.sources}

    def sampled(self, line: Allowance) -> Quotients | None:
        """The quotients for each sample of the tolerances, with the allowances up to one line."""
        return SampledQuotients(self.case, self.fields, self.samples, line) if self.samples else None

    def fields_in(self, index: int) -> dict[str, SourceField]:
        """Each source's field in one cavity."""
        return {name: fields[index] for name, fields in self.fields.items()}

    def mean_densities(self, index: int) -> dict[str, float]:
        """The best estimate of each source's average in one cavity, W/m², with the people taken out."""
        fields = self.cavity_averages[index].mean.fields
        return {name: field.reverberant.best.item() for name, field in fields.items()}

    def average_quotients(self, index: int) -> dict[str, float]:
        """The same under the whole-body level, whether or not anybody can be there."""
        total = Total.of(whole_body.RULE.readings, self.quotients.exposures(self.cavity_averages[index]))
        return {name: part.item() for name, part in total.column(0).items()}

    def _most_mean_watts(self, source: Source) -> float:
        strength = self.samples.value(source, strength_of) if self.samples else strength_of(source)
        timing = (self.cautious_samples or self.quotients).timing(source, (max(Allowance),))
        return float(np.max(strength * timing.share(_EXEMPTION_WINDOW)))
