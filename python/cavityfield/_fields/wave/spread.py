"""How the best estimate of a wave solution changes between the ends of each tolerance."""

from collections.abc import Callable

from ..allowances import Allowance
from .family import Family, Solved
from .variants import needs_runs, spread_of


def factors_at_ends(family: Family, mean_square: Callable[[Solved], float]) -> dict[int, tuple[float, float]]:
    """By the `id` of each input, the factors on a cavity's `mean_square` field at its two ends."""
    plan, stated = family.stated.plan, mean_square(family.stated)
    solved = {variant.plan.key: variant for _, group in family.variants for variant in group}
    undamped = [
        variant for line, group in family.variants if line == Allowance.LOSS_UNPLACED for variant in group
    ]

    def with_spread(section: float) -> float:
        """One over a resonance's amplitude is linear in its damping, and two solutions fix that line."""
        if not (undamped and (least := mean_square(undamped[0]))):
            return 1.0
        share = (section - spread_of(plan)) / (spread_of(undamped[0].plan) - spread_of(plan))
        return max(1 + share * ((stated / least) ** 0.5 - 1), 1e-3) ** -2

    factors = {}
    for ends in family.ends if stated else ():
        if needs_runs(plan, ends):
            low, high = (
                mean_square(solved[end.key]) / stated if end.key in solved else 1.0 for end in ends.empty
            )
        else:
            low, high = (with_spread(spread_of(end)) for end in ends.empty)
        factors[id(ends.value)] = low, high
    return factors
