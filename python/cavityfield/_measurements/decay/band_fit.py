"""The decay time of one band, with its error, or the reason why the band supports none."""

import math
from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Floats
from .bend import Bend, bend_of, fit_exponentials
from .delay_profile import DelayProfile, delay_profile, share_beside_paths, squared
from .line import (
    LEAST_BINS_IN_A_DECAY_TIME,
    LEAST_DECAY_TIMES_IN_A_PERIOD,
    Blocks,
    Line,
    block_means,
    fit_line,
)

# Errors are standard errors, relative to the decay time.
GOOD_ERROR = 0.01
ROUGH_ERROR = 0.025
# With more scatter than this, three standard errors would reach zero.
_MOST_SCATTER = 1 / 3
_LEAST_FALL_DB = 10.0
_LEAST_INDEPENDENT_SWEEPS = 1.25
# Late in a decay, every position has about the same energy.
_LEAST_SHARE_OF_A_SWEEP, _MOST_EMPTY_SWEEPS = 0.03, 0.2
# A cable or a circuit passes nearly all its power by one path.
_LEAST_SHARE_BESIDE_PATHS = 0.02
_TAPER = 0.25
# How far below its start a decay is followed.
_DEPTH_DB, _DEEP_DB = 30.0, 45.0


class Flaw(Enum):
    """Why a band has no figure, and the cure."""

    ALIKE = "the sweeps hardly differ; move the stirrer or an antenna between them"
    UNLIKE = (
        "many of the sweeps hold no decay, as with calibration standards; give only "
        "sweeps between two antennas in the cavity"
    )
    NOISY = (
        "no decay stands 15 dB above the noise floor; raise the power or narrow the IF bandwidth, and "
        "check that the frequency step is well under 1 / (5 decay times)"
    )
    WRAPPED = "the tail wraps round, because the frequency step is too wide; sweep with more points"
    UNRESOLVED = (
        "the decay is shorter than the band resolves beside the direct path; use a wider band, and check "
        "that the sweeps are of a cavity and not of a cable or a calibration standard"
    )
    TWO_SIDED = "the profile rises as slowly as it falls, which no cavity's does; check the phases"
    ONE_PATH = (
        "each sweep is one path, as through a cable or a calibration standard; measure between two "
        "antennas in the cavity that face away from each other"
    )
    SCATTERED = "the profile scatters too much to show a slope; take more sweeps that differ, or a wider band"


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
    # The error that chance alone gives, and the whole error, which includes a slope that changes.
    scatter: float = math.inf
    error: float = math.inf
    # If the decay is not one exponential: its decay times, in s.
    bend: Bend | None = None
    # How far to either side of `frequency` the fitted power extends, Hz.
    reach: float = 0.0


def fit_band(frequency: Floats, sweeps: Complexes) -> BandFit:
    """The most precise fit of a band, whose `sweeps` have a row for each position."""
    profile = delay_profile(frequency, sweeps, _TAPER)
    best = _fit(profile, _DEPTH_DB)
    if best.flaw or (not best.bend and best.error > 1.5 * GOOD_ERROR):
        # A deeper fit gets more from few data, and the Hann window holds back a strong direct path.
        deep, hann = _fit(profile, _DEEP_DB), _fit(delay_profile(frequency, sweeps, 1.0), _DEEP_DB)
        usable = [fit for fit in (best, deep, hann) if not fit.flaw]
        best = deep if deep.bend else min(usable, key=lambda fit: fit.error, default=best)
    if best.flaw in (None, Flaw.SCATTERED) and share_beside_paths(sweeps) < _LEAST_SHARE_BESIDE_PATHS:
        return BandFit(best.low, best.high, best.frequency, _trace(profile, None), Flaw.ONE_PATH)
    return best


def _fit(profile: DelayProfile, depth_db: float) -> BandFit:
    line, blocks = fit_line(profile, depth_db)
    start, stop = blocks.clear_range(line) or (0, 0)
    low, high = float(profile.frequency[0]), float(profile.frequency[-1])
    if flaw := _flaw_of_range(profile, line, stop - start):
        return BandFit(low, high, (low + high) / 2, _trace(profile, None), flaw)
    bins = np.arange(start, stop, dtype=np.float64)
    # The fitted slope is a mean of the local ones, with these weights.
    weights = (bins - start + 0.5) * (stop - 0.5 - bins) / (line.power(bins) + profile.leakage[start:stop])
    gated = profile.responses[:, start:stop] * np.sqrt(weights)
    repeats, energies = _repeats(gated), squared(gated).sum(axis=1)
    scatter, drift = _scatter_and_drift(profile, line, blocks, repeats, stop - start)
    if len(gated) / repeats < _LEAST_INDEPENDENT_SWEEPS:
        flaw = Flaw.ALIKE
    elif np.mean(energies < _LEAST_SHARE_OF_A_SWEEP * energies.mean()) >= _MOST_EMPTY_SWEEPS:
        flaw = Flaw.UNLIKE
    elif _is_two_sided(profile, math.ceil(line.decay_time)):
        flaw = Flaw.TWO_SIDED
    elif not scatter <= _MOST_SCATTER:
        flaw = Flaw.SCATTERED
    centre, reach = _centre_and_reach(profile, gated)
    # The slope at either end differs from the line's by half the drift that chance does not explain.
    drift_error = math.sqrt(max(drift.value**2 - (2 * drift.error) ** 2, 0)) / 2
    fit = BandFit(
        low,
        high,
        frequency=centre,
        trace=_trace(profile, line.power, start, stop),
        flaw=flaw,
        decay_time=line.decay_time * profile.step,
        scatter=scatter,
        error=math.hypot(scatter, drift_error),
        reach=reach,
    )
    curve = fit_exponentials(profile, line, blocks.end)
    if flaw or not (curve.is_needed or (drift.is_significant and drift.value > 0)):
        return fit
    bend = bend_of(curve, line)
    # A profile that falls ever faster is no sum of exponentials, so its drift still counts.
    bend_error = max(bend.error, drift_error if drift.value < 0 else 0.0)
    first = math.ceil(curve.start)
    centre, reach = _centre_and_reach(
        profile, profile.responses[:, first : first + math.ceil(3 * bend.figure)]
    )
    return fit._replace(
        frequency=centre,
        reach=reach,
        trace=_trace(profile, curve.power, first, stop),
        decay_time=bend.figure * profile.step,
        error=math.hypot(scatter, bend_error),
        bend=Bend(*(time * profile.step for time in bend)),
    )


def _flaw_of_range(profile: DelayProfile, line: Line, clear_bins: int) -> Flaw | None:
    """What keeps the decay from being seen over a long enough range, if anything does."""
    points = len(profile.power)
    falls = clear_bins / line.decay_time * 10 / math.log(10) >= _LEAST_FALL_DB
    is_resolved = line.decay_time >= LEAST_BINS_IN_A_DECAY_TIME
    is_wrapped = points < LEAST_DECAY_TIMES_IN_A_PERIOD * line.decay_time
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


def _centre_and_reach(profile: DelayProfile, gated: Complexes) -> tuple[float, float]:
    """The mean frequency of the gated power, and how far to either side it extends (Hz)."""
    spectrum = squared(np.fft.fft(gated, max(gated.shape[1], 128))).sum(axis=0)
    # The transform is periodic, so its first point stands for both ends.
    place, weights = np.linspace(0, 1, len(spectrum) + 1)[1:-1], spectrum[1:]
    centre = float(np.average(place, weights=weights))
    spread = math.sqrt(np.average((place - centre) ** 2, weights=weights)) / profile.window_spread
    low, span = float(profile.frequency[0]), float(np.ptp(profile.frequency))
    # Power that fills the band evenly reaches a little beyond its ends.
    return low + span * centre, 0.6 * span * spread


def _scatter_and_drift(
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
    misfit = blocks.power - line.decay(blocks.delay) - line.floor
    influence, residuals = blocks.influence(line, curve)
    drift = Estimate(float(influence[3] @ misfit), error(influence[3], residuals))
    # Cutting the echoes down is a choice, so what was cut counts as scatter.
    echoes = by_sweep.mean(axis=0) - blocks.power
    return error(blocks.influence(line)[0][1], residuals + echoes), drift


def _trace(
    profile: DelayProfile, fitted: Callable[[Floats], Floats] | None, start: int = 0, stop: int = 0
) -> Floats:
    """The profile around what was `fitted` to it, or all of it, in some hundreds of points."""
    points = len(profile.power)
    length = min(2 * stop, points) or points
    lead = length // 12
    edges = np.arange(0, length + 1, 1 + length // 600)
    bins = (edges[:-1] + edges[1:] - 1) / 2 - lead
    power = block_means(np.roll(profile.power, lead), edges)
    fit = np.full(len(bins), np.nan)
    if fitted:
        is_fitted = (bins >= start) & (bins < stop)
        fit[is_fitted] = fitted(bins[is_fitted])
    highest = power.max() or 1.0
    # A peak just before the end of the period is one at a delay just under zero.
    peak = (profile.peak + lead) % points - lead
    return np.array([(bins + peak) * profile.step, power / highest, fit / highest])
