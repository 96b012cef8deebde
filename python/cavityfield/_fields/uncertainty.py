"""The one place where variants and errors become lines of the uncertainty budget.

The rises of the variants add in dB. Errors are independent, so they add as a root sum of squares
(JCGM 100:2008, the GUM, 5.1.2). Each line is what it adds to those before it.
"""

import math
from collections.abc import Mapping, Sequence

from .allowances import Allowance
from .bounded import ZERO, Bounded, factor
from .estimates import Absorption, Estimate, Variant


def budgeted_field(estimate: Estimate) -> Estimate:
    """The same field, with its variants and errors among its bounds."""
    errors = estimate.errors
    reverberant_errors = {line: error.reverberant for line, error in errors.items()}
    direct_errors = {line: error.direct for line, error in errors.items()}
    return Estimate(
        _raised(estimate.reverberant, estimate.variants, reverberant_errors),
        _raised(estimate.direct, (), direct_errors),
        _raised(estimate.magnetic, estimate.magnetic_variants, reverberant_errors),
    )


def budgeted_absorption(absorption: Absorption) -> Absorption:
    """The same power, with its variants and errors among its bounds."""
    errors = absorption.errors
    return Absorption(
        _raised(
            absorption.reverberant,
            absorption.variants,
            {line: error.reverberant for line, error in errors.items()},
        ),
        _raised(absorption.direct, (), {line: error.direct for line, error in errors.items()}),
    )


def _raised(figure: Bounded, variants: Sequence[Variant], errors_db: Mapping[Allowance, float]) -> Bounded:
    if figure is ZERO:
        return figure
    for variant in sorted(variants, key=lambda variant: variant.unknown):
        risen = figure * factor(variant.unknown, variant.rise)
        figure = risen.at_least(Bounded.of(0.0, {variant.unknown: variant.changed}))
    ratios, sum_of_squares = {}, 0.0
    for line in sorted(errors_db):
        sum_of_squares += errors_db[line] ** 2
        ratios[line] = 10 ** (math.sqrt(sum_of_squares) / 10)
    return figure * Bounded.of(1.0, ratios) if sum_of_squares else figure
