"""How a sweep is cut into bands, and how far a table reaches beyond their centres."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..._base.errors import InputError
from ..._units.dimensions import with_prefix
from .band_fit import GOOD_ERROR, ROUGH_ERROR, BandFit, Estimate, Flaw, fit_band
from .sweeps import FEWEST_POINTS, Sweeps

# A band is not halved once its ends are within this ratio.
_NARROW = 1.1
_MOST_BANDS = 1000
# What carrying a figure to an end of the table may add to its error, unless that is larger already.
_MOST_ERROR_OF_A_TREND = 0.2


def chosen_bands(sweeps: Sweeps) -> list[BandFit]:
    """The sweep, halved for as long as the halves are precise, or differ."""
    return _divided(sweeps, fit_band(sweeps.frequency, sweeps.values))


def even_bands(sweeps: Sweeps, bandwidth: float) -> list[BandFit]:
    """Equal bands that fill the sweep, each as near to `bandwidth` (Hz) as that allows."""
    points, span = len(sweeps.frequency), sweeps.frequency[-1] - sweeps.frequency[0]
    count, most = max(round(span / bandwidth), 1), min(points // FEWEST_POINTS, _MOST_BANDS)
    if count > most:
        raise InputError(
            f"a bandwidth of {with_prefix(bandwidth, 'Hz')} is too narrow for these sweeps; "
            f"give at least {with_prefix(span / most, 'Hz', 3)}"
        )
    return [fit_band(part.frequency, part.values) for part in _parts(sweeps, count)]


def end_of_table(sweeps: Sweeps, bands: Sequence[BandFit], edge: float) -> tuple[float, float, float]:
    """A frequency towards the `edge` of the first of the `bands`, with its decay time and error (s).

    The band's figure is carried there along its trend, if it has one, and only as far as the error allows.
    """
    band, pair = bands[0], list(bands[:2])
    if len(pair) < 2 or pair[1].flaw:
        inside = (sweeps.frequency >= band.low) & (sweeps.frequency <= band.high)
        pair = [fit_band(half.frequency, half.values) for half in _halves(sweeps.at(inside))]
    # The exponent of frequency. If it is not measured, a constant Q is as likely as a constant decay time.
    trend = Estimate(0.0, 1.0)
    if (change := _change(pair)) is not None:
        distance = math.log(pair[1].frequency / pair[0].frequency)
        measured = Estimate(change.value / distance, change.error / abs(distance))
        trend = min(trend, measured, key=lambda estimate: estimate.error)
    # A trend that chance could explain is mostly left out, and counts towards the error.
    followed = trend.value**3 / (trend.value**2 + (2 * trend.error) ** 2)
    trend = Estimate(followed, math.hypot(trend.error, trend.value - followed))
    # The antennas may work in only a part of the band.
    edge = min(max(edge, band.frequency - band.reach), band.frequency + band.reach)
    furthest = math.exp(min(max(_MOST_ERROR_OF_A_TREND, band.error) / trend.error, math.log(2)))
    frequency = min(max(edge, band.frequency / furthest), band.frequency * furthest)
    reach = math.log(frequency / band.frequency)
    decay_time = band.decay_time * math.exp(trend.value * reach)
    return frequency, decay_time, decay_time * math.hypot(band.error, reach * trend.error)


def _parts(sweeps: Sweeps, count: int) -> list[Sweeps]:
    """Equal parts, of which neighbours share a point."""
    edges = np.linspace(0, len(sweeps.frequency) - 1, count + 1).round().astype(int)
    return [sweeps.at(slice(first, last + 1)) for first, last in pairwise(edges)]


def _halves(sweeps: Sweeps) -> list[Sweeps]:
    return _parts(sweeps, 2) if len(sweeps.frequency) >= 2 * FEWEST_POINTS else []


def _divided(sweeps: Sweeps, whole: BandFit) -> list[BandFit]:
    halves = _halves(sweeps) if whole.high > _NARROW * whole.low else []
    fits = [fit_band(half.frequency, half.values) for half in halves]
    if not halves or not _say_more(fits, whole):
        return [whole]
    bands = [band for half, fit in zip(halves, fits, strict=True) for band in _divided(half, fit)]
    good = [band for band in bands if not band.flaw]
    return bands if good and not _pass_by_luck(good, whole, _differ(fits, 0.1)) else [whole]


def _say_more(halves: Sequence[BandFit], whole: BandFit) -> bool:
    """Whether two halves may say more than the band that they make up."""
    if whole.flaw:
        return _differ(halves, 0.1) or any(half.flaw is not whole.flaw for half in halves)
    # The figure of the whole would be taken for a half that supports none.
    if any(half.flaw in (Flaw.NOISY, Flaw.WRAPPED) for half in halves):
        return True
    error = (halves[0].scatter + halves[1].scatter) / 2
    if any(half.flaw for half in halves):
        return _differ(halves, 0.25)
    return error <= GOOD_ERROR or _differ(halves, 0.1 if error < 1.5 * GOOD_ERROR else 0.25)


def _change(pair: Sequence[BandFit]) -> Estimate | None:
    """The logarithm of the second band's decay time over the first's, if both have a slope, however poor."""
    if not pair or any(math.isnan(band.decay_time) for band in pair):
        return None
    first, second = pair
    # A bend that both have moves both figures alike, so it counts for less in their ratio.
    share = 1 / 3 if first.bend and second.bend else 1.0
    errors = (max(band.scatter, share * band.error) for band in pair)
    return Estimate(math.log(second.decay_time / first.decay_time), math.hypot(*errors))


def _differ(pair: Sequence[BandFit], share: float) -> bool:
    """Whether two bands' decay times differ by more than chance, and by more than this share."""
    change = _change(pair)
    return change is not None and abs(change.value) > max(share, 2.5 * change.error)


def _pass_by_luck(bands: Sequence[BandFit], whole: BandFit, halves_differ: bool) -> bool:
    """Whether narrow `bands` look better only for want of the data to show what is wrong with the `whole`."""
    # Decay times that differ with frequency bend a wide band, though each part is straight.
    if halves_differ:
        return False
    if whole.flaw:
        return min(band.error for band in bands) > ROUGH_ERROR
    return bool(whole.bend) and not all(band.bend for band in bands)
