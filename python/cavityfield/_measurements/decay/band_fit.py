"""The decay time of one band, with its error, or the reason why the band supports none."""

import math
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Floats
from .delay_profile import DelayProfile, delay_profile, squared
from .line import Blocks, Line, block_means, fit_line

# Errors are standard errors, relative to the decay time.
GOOD_ERROR = 0.01
ROUGH_ERROR = 0.025
MOST_ERROR = 0.05
# The largest relative change of the slope along the fit.
MOST_BEND = 0.2
# How far the first half of a decay time may lie above the line.
_MOST_EARLY_RATIO = 2.5
_LEAST_FALL_DB = 10.0
_LEAST_BINS_IN_A_DECAY_TIME = 1.5
_LEAST_DECAY_TIMES_IN_A_PERIOD = 5.0
_TAPER = 0.25
# How far below its start a decay is followed.
_DEPTH_DB, _DEEP_DB = 30.0, 45.0


class Flaw(Enum):
    """Why a band has no figure, and the cure."""

    ALIKE = "the sweeps hardly differ; move the stirrer or an antenna between them"
    NOISY = (
        "no decay stands 15 dB above the noise floor; raise the power or narrow the IF bandwidth, and "
        "check that the frequency step is well under 1 / (5 decay times)"
    )
    WRAPPED = "the tail wraps round, because the frequency step is too wide; sweep with more points"
    UNRESOLVED = "the decay is shorter than the band resolves beside the direct path; use a wider band"
    TWO_SIDED = "the profile rises as slowly as it falls, which no cavity's does; check the phases"
    BENT = (
        "the decay is not one exponential, as in coupled spaces or a field that is not diffuse, so no "
        "single Q describes it"
    )
    SCATTERED = "its error would be above 5 %; take more sweeps that differ, or a wider band"


class Estimate(NamedTuple):
    """A value and its standard error."""

    value: float
    error: float

    @property
    def is_significant(self) -> bool:
        """Whether chance cannot explain it."""
        return abs(self.value) > 3.5 * self.error


class BandFit(NamedTuple):
    """A band from `low` to `high` (Hz). Its `decay_time` (s) is a figure only if it has no `flaw`."""

    low: float
    high: float
    # Where the fitted power is centred.
    frequency: float
    # For a plot: a row each of delays (s), powers over the highest, and the fit within its range.
    trace: Floats
    flaw: Flaw | None
    decay_time: float = math.nan
    error: float = math.inf
    bend: Estimate = Estimate(0.0, math.inf)
    # The stirred energy that arrives before the fit and above its line, relative to the line's.
    early_excess: float = 0.0
    # The standard deviation of the fitted power's frequency, Hz.
    spread: float = 0.0


def fit_band(frequency: Floats, sweeps: Complexes) -> BandFit:
    """The most precise fit of a band, whose `sweeps` have a row for each position."""
    profile = delay_profile(frequency, sweeps, _TAPER)
    usual, others = _fit(profile, _DEPTH_DB), []
    if usual.flaw is not Flaw.BENT and (usual.flaw or usual.error > 1.5 * GOOD_ERROR):
        # A deeper fit gets more from few data, and the Hann window holds back a strong direct path.
        others = [_fit(profile, _DEEP_DB), _fit(delay_profile(frequency, sweeps, 1.0), _DEEP_DB)]
    for fit in others:
        if fit.flaw is Flaw.BENT and fit.bend.value > 0:
            return fit
    usable = [fit for fit in (usual, *others) if fit.flaw in (None, Flaw.SCATTERED)]
    return min(usable, key=lambda fit: fit.error, default=usual)


def _fit(profile: DelayProfile, depth_db: float) -> BandFit:
    line, blocks = fit_line(profile, depth_db)
    start, stop = blocks.clear_range(line) or (0, 0)
    low, high = float(profile.frequency[0]), float(profile.frequency[-1])
    flaw = _flaw_of_range(profile, line, stop - start)
    fit = BandFit(
        low, high, (low + high) / 2, _trace(profile, line, *((0, 0) if flaw else (start, stop))), flaw
    )
    if flaw:
        return fit
    bins = np.arange(start, stop, dtype=np.float64)
    # The fitted slope is a mean of the local ones, with these weights.
    weights = (bins - start + 0.5) * (stop - 0.5 - bins) / (line.power(bins) + profile.leakage[start:stop])
    gated = profile.responses[:, start:stop] * np.sqrt(weights)
    repeats = _repeats(gated)
    error, bend = _error_and_bend(profile, line, blocks, repeats, stop - start)
    early_ratio, early_excess = _early_power(profile, line, start)
    if len(gated) / repeats < 2:
        flaw = Flaw.ALIKE
    elif _is_two_sided(profile, math.ceil(line.decay_time)):
        flaw = Flaw.TWO_SIDED
    elif (bend.is_significant and abs(bend.value) > MOST_BEND) or early_ratio > _MOST_EARLY_RATIO:
        flaw = Flaw.BENT
    elif not error <= MOST_ERROR:
        flaw = Flaw.SCATTERED
    centre, spread = _centre_and_spread(gated)
    return fit._replace(
        frequency=low + (high - low) * centre,
        spread=(high - low) * spread,
        flaw=flaw,
        decay_time=line.decay_time * profile.step,
        error=error,
        bend=bend,
        early_excess=early_excess,
    )


def _flaw_of_range(profile: DelayProfile, line: Line, clear_bins: int) -> Flaw | None:
    """What keeps the decay from being seen over a long enough range, if anything does."""
    points = len(profile.power)
    falls = clear_bins / line.decay_time * 10 / math.log(10) >= _LEAST_FALL_DB
    is_resolved = line.decay_time >= _LEAST_BINS_IN_A_DECAY_TIME
    is_wrapped = points < _LEAST_DECAY_TIMES_IN_A_PERIOD * line.decay_time
    if falls and is_resolved and not is_wrapped:
        return None
    # The power that is there at every delay: noise, or a tail that has wrapped round.
    edges = np.linspace(0, points, 9).astype(int)
    lowest = block_means(profile.stirred, edges).min()
    if profile.stirred.mean() < 3 * lowest and profile.power.mean() > 100 * lowest:
        return Flaw.ALIKE
    if np.mean(profile.power > 10 * profile.stirred) > 0.5 or not lowest:
        return Flaw.ALIKE
    if profile.stirred.mean() > 100 * lowest and line.level < 30 * line.floor:
        # Nearly all the power is in the peak, and the line has found only the floor.
        return Flaw.UNRESOLVED
    if is_wrapped and line.level > 0.3 * line.floor:
        return Flaw.WRAPPED
    is_noisy = profile.stirred[0] < 50 * lowest or (is_resolved and line.level < 30 * line.floor)
    return Flaw.NOISY if is_noisy else Flaw.UNRESOLVED


def _is_two_sided(profile: DelayProfile, span: int) -> bool:
    """Whether the power in the second and third `span` before the peak is much like that after it."""
    edges = span * np.arange(1, 4)
    return bool(np.all(block_means(profile.stirred[::-1], edges) > 0.5 * block_means(profile.stirred, edges)))


def _repeats(gated: Complexes) -> float:
    """How many of the sweeps are worth one independent sweep.

    It sums the squared correlations between sweeps. Each is the product of two estimates, from the
    early and the late half, so that chance adds nothing on average.
    """
    halves = np.array_split(gated[:, :: 1 + gated.shape[1] // 500], 2, axis=1)
    early, late = (half / (np.linalg.norm(half, axis=1, keepdims=True) + 1e-100) for half in halves)
    return max(float(squared(early.conj().T @ late).sum()) / len(gated), 1.0)


def _centre_and_spread(gated: Complexes) -> tuple[float, float]:
    """The mean and the standard deviation of the gated power's place in the band, from 0 to 1."""
    spectrum = squared(np.fft.fft(gated, max(gated.shape[1], 128))).sum(axis=0)
    # The transform is periodic, so its first point stands for both ends.
    place, weights = np.linspace(0, 1, len(spectrum) + 1)[1:-1], spectrum[1:]
    centre = float(np.average(place, weights=weights))
    return centre, math.sqrt(np.average((place - centre) ** 2, weights=weights))


def _error_and_bend(
    profile: DelayProfile, line: Line, blocks: Blocks, repeats: float, clear_bins: int
) -> tuple[float, Estimate]:
    """The decay time's relative error, and by what share it grows along the fit."""
    by_sweep = block_means(squared(profile.responses), blocks.edges)
    count = len(by_sweep)
    expected = line.power(blocks.delay) ** 2 / (blocks.widths * profile.efficiency)

    def error(influence: Floats, residuals: Floats) -> float:
        """The largest of what a diffuse field, the sweeps' scatter and the residuals give."""
        one_sweep = max(float(influence**2 @ expected), float(np.var(by_sweep @ influence, ddof=1)))
        return math.sqrt(max(one_sweep * repeats / count, float(influence**2 @ residuals**2)))

    curve = line.decay(blocks.delay) * blocks.delay**2 / (2 * line.decay_time * clear_bins)
    influence, residuals = blocks.influence(line, curve)
    misfit = blocks.power - line.decay(blocks.delay) - line.floor
    bend = Estimate(float(influence[3] @ misfit), error(influence[3], residuals))
    # A slope that changes is uncertain by the part of its change that chance does not explain.
    drift = math.sqrt(max(bend.value**2 - (2 * bend.error) ** 2, 0)) / 4
    return math.hypot(error(blocks.influence(line)[0][1], residuals), drift), bend


def _early_power(profile: DelayProfile, line: Line, start: int) -> tuple[float, float]:
    """The stirred power before the fit: its median over the line, and its excess over the line's energy."""
    (bins,) = np.nonzero(profile.stirred[:start] > 3 * profile.leakage[:start])
    fitted = line.power(bins.astype(np.float64))
    excess = float(np.sum(profile.stirred[bins] - fitted) / (line.level * line.decay_time))
    first = bins < line.decay_time / 2
    if np.count_nonzero(first) < 3:
        return 1.0, excess
    # Medians pass over single echoes, and a direct path that moves with the antennas.
    responses = profile.responses[:, bins[first]]
    typical = np.median(squared(responses - responses.mean(axis=0)), axis=0) / math.log(2)
    return float(np.median(typical / fitted[first])), excess


def _trace(profile: DelayProfile, line: Line, start: int, stop: int) -> Floats:
    """The profile around its fit, or all of it, in some hundreds of points."""
    points = len(profile.power)
    length = min(2 * stop, points) or points
    lead = length // 12
    edges = np.arange(0, length + 1, 1 + length // 600)
    bins = (edges[:-1] + edges[1:] - 1) / 2 - lead
    power = block_means(np.roll(profile.power, lead), edges)
    fit = np.where((bins >= start) & (bins < stop), line.power(np.maximum(bins, 0)), np.nan)
    highest = power.max() or 1.0
    # A peak just before the end of the period is one at a delay just under zero.
    peak = (profile.peak + lead) % points - lead
    return np.array([(bins + peak) * profile.step, power / highest, fit / highest])
