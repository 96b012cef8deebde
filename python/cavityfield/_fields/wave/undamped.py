"""How the variant counts in which the losses without a place damp nothing.

Densities here are indexed [E or H, spot, frequency], and the source's own frequency is the first.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..._base.arrays import Floats
from ..._core import SPEED_OF_LIGHT
from ..._sources.source import is_inside
from ..._units.dimensions import with_prefix
from .plan import Plan
from .solution import Solution

# A loss that is put in its place also detunes a resonance, by up to about this share.
_DETUNING = 0.01
# A resonance that would add more than this ratio to the budget is named in a condition.
_NOTABLE = 2.0
# Single precision cannot show a smaller share of the power.
_LEAST_SHARE = 1e-9
# A shell's Q means something only where the cavity resonates. Assumed: the most power that it then takes.
_MOST_IN_THE_SHELL = 0.5


def without_assumed_loss(plan: Plan, solution: Solution, assumed: Sequence[float]) -> Solution:
    """The solution in which the `assumed` share of each cavity's spread losses takes little or no power.

    All that a source inside radiates must go somewhere. The real losses may lie beyond a bulkhead, and the
    field then rises until they and the openings take it all.
    """
    if not (is_inside(plan.source) and any(assumed)):
        return solution
    absorbed, _, away = solution.budget
    real = np.maximum(away, 0.0)
    for entry, watts in absorbed.items():
        is_spread = entry.name in plan.drawing.makeups[entry.cavity].spread
        real = real + watts * (1 - assumed[entry.cavity] if is_spread else 1.0)
    resonates = not any(is_below_its_modes(plan, number) for number in range(len(assumed)))
    due = 1 - _MOST_IN_THE_SHELL if resonates else 1.0
    rise = (due / np.clip(real, _LEAST_SHARE, due)).astype(np.float32)[:, None, None, None]
    return solution._replace(electric=solution.electric * rise, magnetic=solution.magnetic * rise)


def is_below_its_modes(plan: Plan, number: int) -> bool:
    """Whether the frequency is below the first resonance of the box around a cavity's air.

    Only wires and slots resonate there. Lossy air damps them so much that the stated solution cannot show
    them, so the undamped one counts at every frequency nearby.
    """
    _, middle, longest = np.sort(np.ptp(plan.drawing.layouts[number].shell.bounds, axis=0))
    return plan.source.frequency < SPEED_OF_LIGHT / 2 * math.hypot(1 / middle, 1 / longest)


def undamped_at_own_frequency(stated: Floats, undamped: Floats, frequencies: Floats) -> Floats:
    """One thing at a time: the rise at the source's own frequency, on top of the worst one nearby."""
    before, after = (densities[:, :, 0].max(axis=1, keepdims=True) for densities in (stated, undamped))
    rise = np.divide(after, before, out=np.ones(before.shape), where=before > 0)
    is_close = np.abs(frequencies / frequencies[0] - 1) <= _DETUNING + 1e-9
    return np.asarray(np.maximum(rise * stated.max(axis=2), undamped[:, :, is_close].max(axis=2)))


def hidden_resonance(stated: Floats, undamped: Floats, frequencies: Floats) -> str | None:
    """In words, a resonance that only the two together would show: no damping, and another frequency."""
    counted = np.maximum(undamped_at_own_frequency(stated, undamped, frequencies), stated.max(axis=2)).max()
    by_frequency = undamped.max(axis=(0, 1))
    if not by_frequency.max() > _NOTABLE * counted > 0:
        return None
    frequency = with_prefix(frequencies[by_frequency.argmax()], "Hz", 3)
    decibels = 10 * math.log10(by_frequency.max() / counted)
    return f"its resonance near {frequency}, which could else add {decibels:.0f} dB"
