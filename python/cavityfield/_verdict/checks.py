"""From the quotients at a place to its checks, each with its terms and its uncertainty budget."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats, Values
from .._core import IMPEDANCE
from .._fields.allowances import Allowance
from .._fields.bounded import Lines
from .._geometry.places import Point
from .._limits.exemptions import Exemption
from .._limits.exposure import Reading, Rule
from .._sources.source import Source
from .case import Case
from .headroom import Parts
from .outcomes import WHOLE_BODY_KINDS, Check, Term
from .places import Place
from .quotients import Total

# A rise below this is rounding.
_NO_RISE = 1 + 1e-9


class Trial(NamedTuple):
    """One `rule` at one `place`: its `total` at each of the `lines`, and for each sample of tolerances."""

    rule: Rule
    place: Place
    lines: Lines
    total: Total
    sampled: Total | None

    def steps(self, confidence: float) -> dict[Allowance, float]:
        """The highest quotient after each line of the budget, from the best estimate on."""
        highest = np.maximum.accumulate(self.total.highest()).tolist()
        steps = dict(zip(self.lines, highest, strict=True))
        if self.sampled:
            quantile = float(np.quantile(self.sampled.highest(), confidence))
            steps[Allowance.TOLERANCES] = max(highest[-1], quantile)
        return steps

    def with_exemption(self, exemption: Exemption, confidence: float) -> Parts:
        """The sum of 47 CFR 1.1307(b)(3)(ii)(B): the exempt sources' ratios, and the others' quotients."""
        without_tolerances = self.total.highest()[-1]
        rise = max(self.steps(confidence).values()) / without_tolerances if without_tolerances else 1.0
        cautious = {name: rise * part.max() for name, part in self.total.column(-1).items()}
        return {name: np.maximum(exemption.get(name, np.zeros(1)), part) for name, part in cautious.items()}


def check_of(case: Case, trial: Trial, with_exemption: Parts | None = None) -> Check:
    """A trial as the user sees it. `with_exemption` is the sum that exempt sources make of it, if any."""
    rule, place, total = trial.rule, trial.place, trial.total
    steps = trial.steps(case.confidence)
    if with_exemption:
        steps[Allowance.EXEMPT_SOURCES] = max(*steps.values(), float(np.max(sum(with_exemption.values()))))
    budget, best = _rises_db(steps), steps[Allowance.NONE]
    spot = _deciding_spot(total)
    by_source = {name: float(part[spot]) for name, part in total.column(0).items()}
    readings = {
        name: _deciding_reading(total.readings[name], spot) for name in by_source if total.readings[name]
    }
    kind = WHOLE_BODY_KINDS[place.kind] if rule.kind == "whole-body" else rule.kind
    # The allowance for the rays' noise is two standard errors.
    noise = 10 ** (budget.get(Allowance.MONTE_CARLO.code, 0.0) / 10) - 1
    clause = case.rules.clause(rule.kind)
    return Check(
        kind,
        case.cavities[place.cavity].name,
        place.name,
        by_source,
        error=best * noise / 2 if kind == "zone" and best else 0.0,
        quotient_high=max(*steps.values(), math.fsum(by_source.values())),
        place=place.kind,
        allowances_db=budget,
        position=_position(readings[max(readings, key=by_source.__getitem__)], spot) if readings else None,
        clause=f"{case.rules.title}: {clause}" if clause else f"the scenario: {rule.title}",
        terms=tuple(_terms(case.sources, readings, spot)),
    )


def _rises_db(steps: dict[Allowance, float]) -> dict[str, float]:
    lines, quotients = list(steps), list(steps.values())
    return {
        line.code: 10 * math.log10(after / before) if before else math.inf
        for line, before, after in zip(lines[1:], quotients[:-1], quotients[1:], strict=True)
        if after > _NO_RISE * before
    }


def _deciding_spot(total: Total) -> int:
    """The spot with the highest best estimate. Of several, it is that with the highest cautious figure."""
    best: Values = sum(total.column(0).values())
    (highest,) = np.nonzero(best == best.max())
    return int(highest[np.argmax(sum(part[highest, -1] for part in total.parts.values()))])


def _best_at(figure: Values, spot: int) -> float:
    """The best estimate at a spot, from a figure that may hold for all spots or all lines."""
    rows: Floats = np.atleast_2d(figure)
    return float(rows[min(spot, len(rows) - 1), 0])


def _deciding_reading(readings: Sequence[Reading], spot: int) -> Reading:
    return max(readings, key=lambda reading: _best_at(reading.value, spot) / _best_at(reading.limit, spot))


def _position(reading: Reading, spot: int) -> Point | None:
    if reading.positions is None:
        return None
    x, y, z = reading.positions[min(spot, len(reading.positions) - 1)].tolist()
    return x, y, z


def _terms(sources: Sequence[Source], readings: dict[str, Reading], spot: int) -> Iterator[Term]:
    for source in sources:
        if reading := readings.get(source.name):
            value, limit = (
                _in_its_unit(reading.quantity, _best_at(figure, spot))
                for figure in (reading.value, reading.limit)
            )
            time = _best_at(reading.averaging_time, spot)
            yield Term(source.name, source.frequency, reading.quantity, value, limit, time)


def _in_its_unit(quantity: str, in_terms_of_power: float) -> float:
    if quantity == "E":
        return math.sqrt(in_terms_of_power * IMPEDANCE)
    return math.sqrt(in_terms_of_power / IMPEDANCE) if quantity == "H" else in_terms_of_power
