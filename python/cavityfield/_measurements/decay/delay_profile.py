"""The power delay profile of a band: its sweeps windowed, transformed and averaged."""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Floats

# An echo that is the same in every sweep stands this far above the part that varies.
_ECHO_RATIO = 5.0
_ECHO_BY_CHANCE = 1e-6
_PATH_RATIO = 50.0
# A single echo is cut down to this many times the median of the bins within reach.
_ECHO_CAP, _ECHO_REACH = 2.0, 12


class DelayProfile(NamedTuple):
    """A band against delay, in bins of `step` seconds. It is periodic, and begins at its `peak` bin."""

    frequency: Floats
    step: float
    peak: int
    # One row for each sweep.
    responses: Complexes
    power: Floats
    # The power with single echoes cut down, since they are not the diffuse field.
    diffuse: Floats
    # The part of the power that differs from sweep to sweep.
    stirred: Floats
    # A bound on the power that the window spreads from the peak, the direct path and fixed echoes.
    leakage: Floats
    # The window ties neighbouring bins together, so each is worth this share of an independent one.
    efficiency: float
    # The standard deviation of the place in the band, from 0 to 1, under the window alone.
    window_spread: float


def delay_profile(frequency: Floats, sweeps: Complexes, taper: float) -> DelayProfile:
    """The profile under a Tukey window, whose cosine flanks take the share `taper` of the band."""
    count, points = sweeps.shape
    responses, window = _responses(sweeps, taper)
    by_sweep = squared(responses)
    power = by_sweep.mean(axis=0)
    fixed = squared(responses.mean(axis=0))
    stirred = np.maximum(power - fixed, 0)
    peak = int(stirred.argmax())
    sources = np.maximum(_echoes(fixed, stirred, count), _moving_paths(by_sweep))
    sources[peak] += max(power.sum() - sources.sum(), 0)
    leakage = np.abs(np.fft.irfft(np.fft.rfft(sources) * np.fft.rfft(_sidelobes(points, taper)), points))
    return DelayProfile(
        frequency=frequency,
        step=(points - 1) / points / (frequency[-1] - frequency[0]),
        peak=peak,
        responses=np.roll(responses, -peak, axis=1),
        power=np.roll(power, -peak),
        diffuse=_without_echoes(np.roll(power, -peak)),
        stirred=np.roll(stirred, -peak) * count / (count - 1),
        leakage=np.roll(leakage, -peak),
        efficiency=float(np.mean(window**2) ** 2 / np.mean(window**4)),
        window_spread=float(np.average(np.linspace(-0.5, 0.5, points) ** 2, weights=window**2) ** 0.5),
    )


def share_beside_paths(sweeps: Complexes) -> float:
    """The power that arrives apart from each sweep's strongest path, over the power that is stirred."""
    responses, _ = _responses(sweeps, 1.0)
    by_sweep = squared(responses)
    peaks = (by_sweep.argmax(axis=1)[:, None] + np.arange(-3, 4)) % by_sweep.shape[1]
    beside = by_sweep.sum() - np.take_along_axis(by_sweep, peaks, axis=1).sum()
    return float(beside / (squared(responses - responses.mean(axis=0)).sum() + 1e-300))


def _responses(sweeps: Complexes, taper: float) -> tuple[Complexes, Floats]:
    """The impulse responses, and the window that they were taken with."""
    place = (np.arange(sweeps.shape[1]) + 0.5) / sweeps.shape[1]
    window = np.sin(np.pi * np.minimum(np.minimum(place, 1 - place) / taper, 0.5)) ** 2
    return np.fft.ifft(sweeps * (window * _levelling(place, sweeps))), window


def squared(values: Complexes) -> Floats:
    """The squared magnitudes."""
    return values.real**2 + values.imag**2


def _without_echoes(power: Floats) -> Floats:
    """A profile that begins at its peak, capped by its running median, which follows any steady fall."""
    padded = np.concatenate([np.full(_ECHO_REACH, np.inf), power, power[: -_ECHO_REACH - 1 : -1]])
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * _ECHO_REACH + 1)
    capped: Floats = np.minimum(power, _ECHO_CAP * np.sort(windows)[:, _ECHO_REACH])
    return capped


def _echoes(fixed: Floats, stirred: Floats, count: int) -> Floats:
    """The `fixed` power in the bins where it stands out, as the direct path and a cable's echo do."""
    (bins,) = np.nonzero(fixed > stirred * max(_ECHO_RATIO, _ECHO_BY_CHANCE ** (-1 / (count - 1))))
    around = np.median(fixed.take(bins[:, None] + np.arange(-12, 13), mode="wrap"), axis=1)
    bins = bins[fixed[bins] > 2 * _ECHO_RATIO * around]
    echoes = np.zeros_like(fixed)
    echoes[bins] = fixed[bins]
    return echoes


def _moving_paths(by_sweep: Floats) -> Floats:
    """The mean power of the peaks that few sweeps share: direct paths between antennas that were moved."""
    bins, peaks = by_sweep.argmax(axis=1), by_sweep.max(axis=1)
    distinct, index = np.unique(bins, return_inverse=True)
    stands_out = peaks > _PATH_RATIO * np.median(by_sweep[:, distinct], axis=0)[index]
    total = np.bincount(bins, peaks * stands_out, by_sweep.shape[1])
    return total.astype(np.float64) / len(by_sweep)


def _levelling(place: Floats, sweeps: Complexes) -> Floats:
    """The gain that takes out the band's tilt, so that its weaker end counts too."""
    power = np.mean(squared(sweeps), axis=0)
    slope, level = np.polyfit(place, np.log(power + 1e-6 * power.mean() + 1e-200), 1)
    gain: Floats = np.exp(-(slope * place + level) / 2)
    return gain


def _sidelobes(points: int, taper: float) -> Floats:
    """The envelope of the window's power against delay, for a path anywhere within bin 0."""
    bins = np.arange(points)
    distance = np.maximum(np.minimum(bins, points - bins) - 0.5, 0)
    flat_part = np.maximum(np.pi * (1 - taper / 2) * distance, 1)
    flanks = np.maximum((taper * distance) ** 2 - 1, 1)
    envelope: Floats = (flat_part * flanks) ** -2.0
    return envelope
