"""What a rule is, what it is given to judge, and what it answers."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Values
from .._fields.allowances import Allowance
from .._sources.source import Source
from .._tables.profiles import Profile, evaluate
from .._units.quantities import POWER_DENSITY
from .standards import Rules
from .timing import Timing


class Densities(NamedTuple):
    """A field at some spots in W/m², as ``E² / eta`` and, if H needs a test of its own, as ``eta H²``.

    Each has a row for each spot or one for all, and a column for each line of the budget or each sample.
    `positions` are those of the spots in m, if they have any.
    """

    electric: Floats
    magnetic: Floats | None = None
    positions: Floats | None = None


class Reading(NamedTuple):
    """One quantity beside its limit, in terms of power: W/m² for "E", "H" and "S", and W/kg for "SAR".

    The `value` has the shape of a field, and is averaged over the limit's `averaging_time` (s, or 0).
    """

    quantity: str
    value: Floats
    limit: Values
    averaging_time: Values = 0.0
    positions: Floats | None = None

    def highest(self) -> "Reading":
        """The same at its highest spot, for a sum with a source that is judged at other spots."""
        positions = None if self.positions is None else self.positions[[self.value[:, 0].argmax()]]
        return self._replace(value=self.value.max(axis=0, keepdims=True), positions=positions)


class Exposure(NamedTuple):
    """One source at one place."""

    rules: Rules
    source: Source
    timing: Timing
    # The averages over a body, and the field at the hottest spots.
    mean: Densities
    hottest: Densities
    # What standing waves exceed at the hottest spots with a given chance, W/m².
    peak: Callable[[float], Floats]
    # At a person, the watts that they absorb, in the shape of `mean`.
    absorbed: Floats | None
    # The person or device that is there, or else the user's own level, if any.
    subject: Any
    confidence: float
    # Whether each column has an allowance.
    allows: Callable[[Allowance], Values]
    # A figure of an input, for each column: ``value(person, lambda person: person.mass)``.
    value: Callable[[Any, Callable[[Any], Any]], Values]

    def against_levels(self, field: Densities, scope: str = "whole-body") -> list[Reading]:
        """A field beside each reference level that binds it, averaged over that level's time."""
        frequency, levels = self.source.frequency, self.rules.binding(self.source.frequency, scope)
        judged = [(level.quantity, field.electric, level) for level in levels]
        if field.magnetic is not None:
            # Where the standard gives no H, it is held to the plane wave's.
            of_h = self.rules.stated(frequency, scope, "H")
            judged += [("H", field.magnetic, level) for level in ([of_h] if of_h else levels)]
        return [
            Reading(
                quantity,
                density * self.timing.share(level.averaging_time),
                level.power_density,
                level.averaging_time,
                field.positions,
            )
            for quantity, density, level in judged
        ]

    def own_limit(self, name: str, limit: Profile) -> Values:
        """One of the user's own limits at the source's frequency, in W/m²."""
        frequency = np.array([self.source.frequency])
        return self.value(limit, lambda profile: float(evaluate(name, profile, frequency, POWER_DENSITY)[0]))


def against_one_limit(
    field: Densities, quantity: str, limit: Values, share: Values = 1.0, averaging_time: Values = 0.0
) -> list[Reading]:
    """E and H beside one `limit` (W/m²) on a `quantity`. The source is on for a `share` of the time."""
    judged = [(quantity, field.electric)] + ([] if field.magnetic is None else [("H", field.magnetic)])
    return [
        Reading(name, density * share, limit, averaging_time, field.positions) for name, density in judged
    ]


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
    # One source's quotient is the highest of its readings over their limits. The sources' quotients add.
    readings: Callable[[Exposure], Sequence[Reading]]
    # What it limits: the field in an "area" where people may be, what a "person" absorbs, or a "device".
    exposed: str = "area"
