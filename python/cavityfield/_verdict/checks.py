"""From the quotients at each place to the checks, each with its uncertainty budget."""

import math
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from .._base.arrays import Floats
from .._fields.allowances import Allowance
from .advice import TOLERANCES
from .case import Case
from .draws import SAMPLES
from .outcomes import WHOLE_BODY_KINDS, Check
from .places import Place
from .quotients import Quotients

# A rise below this is rounding.
_NO_RISE = 1 + 1e-9


def checks_at(case: Case, place: Place, staged: Quotients, sampled: Quotients | None) -> list[Check]:
    """Every rule's check at one place. `sampled` has the tolerances, with all other allowances."""
    samples = sampled.at(place) if sampled else {}
    checks = []
    for rule, total in staged.at(place).items():
        steps = np.maximum.accumulate(total.highest()).tolist()
        spot = np.argmax(sum(total.column(0).values()))
        by_source = {name: float(part[spot]) for name, part in total.column(0).items()}
        kind, codes = rule.kind, [allowance.code for allowance in staged.lines(place)[1:]]
        if samples:
            codes.append(TOLERANCES)
            steps.append(max(steps[-1], float(np.quantile(samples[rule].highest(), case.confidence))))
        budget = {
            code: 10 * math.log10(after / before) if before else math.inf
            for code, before, after in zip(codes, steps[:-1], steps[1:], strict=True)
            if after > _NO_RISE * before
        }
        kind = WHOLE_BODY_KINDS[place.kind] if kind == "whole-body" else kind
        # The allowance for the rays' noise is two standard errors.
        noise = 10 ** (budget.get(Allowance.MONTE_CARLO.code, 0.0) / 10) - 1
        error = steps[0] * noise / 2 if kind == "zone" and steps[0] else 0.0
        cautious = max(steps[-1], math.fsum(by_source.values()))
        cavity = case.cavities[place.cavity].name
        checks.append(Check(kind, cavity, place.name, by_source, error, cautious, place.kind, budget))
    return checks


def highest_by_sample(places: Sequence[Place], sampled: Quotients) -> Floats:
    """The highest quotient of all checks, for each sample of the tolerances."""
    totals = (total.highest() for place in places for total in sampled.at(place).values())
    return reduce(np.maximum, totals, np.zeros(SAMPLES))


def headrooms(places: Sequence[Place], staged: Quotients) -> Mapping[str, float]:
    """For each source, the factor on its power at which the first best estimate reaches its limit."""
    factors = dict.fromkeys(places[0].mean.fields, math.inf)
    for total in (total for place in places for total in staged.at(place).values()):
        best = total.column(0)
        left = 1 - np.sum(list(best.values()), axis=0)
        for name, part in best.items():
            factors[name] = float(np.min(1 + left[part > 0] / part[part > 0], initial=factors[name]))
    return {name: max(factor, 0.0) for name, factor in factors.items()}
