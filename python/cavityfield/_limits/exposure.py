"""What a rule is, and what it is given to judge."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Values
from .._fields.allowances import Allowance
from .._fields.interface import Estimate
from .._sources.source import Source
from .._tables.profiles import Profile, evaluate
from .._units.quantities import POWER_DENSITY
from .standards import Rules
from .timing import Timing


class Exposure(NamedTuple):
    """One source at one place. Its arrays have a row for each spot, and a column for each stage or sample."""

    rules: Rules
    source: Source
    timing: Timing
    # The averages over a body, and the field at the hottest spots. At a person, `mean` is the watts absorbed.
    mean: Estimate
    hottest: Estimate
    # What standing waves exceed at the hottest spots with a given chance, W/m².
    peak: Callable[[float], Floats]
    # The person or device that is there, or else the user's own level, if any.
    subject: Any
    confidence: float
    # Whether each column has an allowance.
    allows: Callable[[Allowance], Values]
    # A figure of an input, for each column: ``value(person, lambda person: person.mass)``.
    value: Callable[[Any, Callable[[Any], Any]], Values]

    def over_level(self, field: Estimate, scope: str = "whole-body") -> Values:
        """A field's quotient under the strictest reference level, with E and H each averaged over time."""
        levels = self.rules.binding(self.source.frequency, scope)
        weights = [self.timing.share(level.averaging_time) / level.power_density for level in levels]
        weight = reduce(np.maximum, weights)
        if not field.magnetic.any():
            return field.electric * weight
        magnetic = self.rules.stated(self.source.frequency, scope, "H")
        h_weight = self.timing.share(magnetic.averaging_time) / magnetic.power_density if magnetic else weight
        return np.maximum(field.electric * weight, field.magnetic * h_weight)

    def own_limit(self, name: str, limit: Profile) -> Values:
        """One of the user's own limits at the source's frequency, in W/m²."""
        frequency = np.array([self.source.frequency])
        return self.value(limit, lambda one: float(evaluate(name, one, frequency, POWER_DENSITY)[0]))


class Rule(NamedTuple):
    """One limit. It is tested wherever it `applies` to any source."""

    # Its code in results, and its key among the standards' clauses.
    kind: str
    # What a check of it is called, and the rule in full.
    name: str
    title: str
    # Why it may go untested.
    absent: str
    applies: Callable[[Exposure], bool]
    # One source's exposure over the limit, in terms of power. The sources' quotients add.
    quotient: Callable[[Exposure], Values]
    # What it limits: the field in an "area" where people may be, what a "person" absorbs, or a "device".
    exposed: str = "area"
