"""A delay profile that bends, fitted as a sum of exponentials. Delays and decay times are in bins.

A source that stays on adds up the whole decay. The energy that it stores for each watt is therefore the area
under the profile over the profile's starting level: `sum(a tau) / sum(a)` for `sum(a exp(-t / tau))`.
So the steady field follows the early slope, and a weak, slow tail adds only its share of the area.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from .delay_profile import DelayProfile
from .line import CLEARANCE, LEAST_BINS_IN_A_DECAY_TIME, LEAST_DECAY_TIMES_IN_A_PERIOD, Line, block_means

_BLOCKS, _DECAY_TIMES, _ITERATIONS = 50, 40, 300
# The direct path and the antennas' ringing are left out: this share of the line's decay time, or these bins.
_SKIPPED_SHARE, _SKIPPED_BINS = 1 / 8, 4.0
# The late slope is read where the profile has fallen by 25 dB.
_LATE_LEVEL = 10**-2.5
# The first echoes make the early decay time too short. The figure may be 1 dB longer for that.
_MOST_LIFT = 10**0.1
# How much better than one exponential the sum must fit, in units of the variance that it leaves.
_LEAST_GAIN = 25.0


class Exponentials(NamedTuple):
    """`sum(levels exp(-delay / decay_times)) + floor`, fitted from the delay `start` on."""

    levels: Floats
    decay_times: Floats
    floor: float
    start: float
    # Whether it fits better than one exponential by more than chance.
    is_needed: bool

    def power(self, delay: Floats) -> Floats:
        """The power with the floor."""
        power: Floats = np.exp(-delay[:, None] / self.decay_times) @ self.levels + self.floor
        return power

    def parts(self, delay: float) -> Floats:
        """The power of each exponential."""
        parts: Floats = self.levels * np.exp(-delay / self.decay_times) + 1e-300
        return parts

    def steady(self, delay: float) -> float:
        """The area from `delay` on, over the level there."""
        return float(np.average(self.decay_times, weights=self.parts(delay)))

    def local(self, delay: float) -> float:
        """The decay time of the slope at `delay`."""
        return 1 / float(np.average(1 / self.decay_times, weights=self.parts(delay)))


class Bend(NamedTuple):
    """The `figure` of a bent profile, between its `early` and its `late` decay time."""

    early: float
    figure: float
    late: float

    @property
    def error(self) -> float:
        """The relative standard error. Two of them reach both ends, and one does for a mild bend."""
        rise = self.late / self.figure
        return max(1 - self.early / self.figure, math.log(rise), (rise - 1) / 2)


def bend_of(curve: Exponentials, line: Line) -> Bend:
    """The decay times of a `curve`. The `line` is the one exponential that fits its later part."""
    early = curve.steady(curve.start)
    delay, late_level = curve.start, _LATE_LEVEL * curve.parts(curve.start).sum()
    while curve.parts(delay).sum() > max(late_level, curve.floor):
        delay += curve.local(delay) / 10
    late = max(curve.local(delay), line.decay_time, early)
    # The field is diffuse one decay time after the peak. A fall that is over by then may be echoes.
    diffuse = early
    for _ in range(30):
        diffuse = curve.steady(max(diffuse, curve.start))
    if diffuse > 2 * early and _MOST_LIFT * diffuse > late:
        return Bend(early, line.decay_time, late)
    return Bend(early, min(math.sqrt(early * late), _MOST_LIFT * early), late)


def fit_exponentials(profile: DelayProfile, line: Line, stop: int) -> Exponentials:
    """The sum of exponentials that fits the profile up to the bin `stop`."""
    start = min(max(_SKIPPED_SHARE * line.decay_time, _SKIPPED_BINS), stop / 2)
    edges = np.unique(np.geomspace(start, stop, _BLOCKS).round().astype(int))
    widths, power = np.diff(edges), block_means(profile.diffuse, edges)
    blur = CLEARANCE * block_means(profile.leakage, edges) + line.lowest
    # A far slower exponential could not be told from the noise floor.
    longest = min(len(profile.power) / LEAST_DECAY_TIMES_IN_A_PERIOD, 10 * line.decay_time)
    shortest = max(LEAST_BINS_IN_A_DECAY_TIME, start / 2)
    times = np.append(np.geomspace(shortest, longest, _DECAY_TIMES), line.decay_time)
    # The mean of each exponential over each block. The last two rows are the line and the floor.
    shapes = -np.diff(np.exp(-(edges - 0.5) / times[:, None])) * times[:, None] / widths
    shapes = np.vstack([shapes, np.ones(len(power))])
    levels, misfit = _levels(shapes, power, widths, blur)
    _, misfit_of_one = _levels(shapes[-2:], power, widths, blur)
    variance = max(misfit / len(power), 1 / (len(profile.responses) * profile.efficiency))
    is_needed = misfit_of_one - misfit > _LEAST_GAIN * variance
    return Exponentials(levels[:-1], times, float(levels[-1]), start, is_needed)


def _levels(shapes: Floats, power: Floats, widths: Floats, blur: Floats) -> tuple[Floats, float]:
    """The levels of the `shapes` that add up to `power`, and the deviance that they leave.

    Powers scatter in proportion to their mean. Multiplicative updates keep every level positive.
    """
    levels = ((power + blur) / (shapes + 1e-30)).min(axis=1) / len(shapes)
    for _ in range(_ITERATIONS):
        model = levels @ shapes
        weights = widths / (model + blur) ** 2
        levels = levels * (shapes @ (weights * power)) / (shapes @ (weights * model) + 1e-300)
    ratio = (power + blur) / (levels @ shapes + blur)
    return levels, 2 * float(widths @ (ratio - np.log(ratio) - 1))
