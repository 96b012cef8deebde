"""A cavity's decay time and Q, from a network analyser's sweeps."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from ..._base.arrays import Floats, plain
from ..._base.display import Displayed
from ..._base.errors import InputError, listing, warn
from ..._base.files import FilePath
from ..._base.model import public
from ..._tables.profiles import Table
from ..._tables.reading import counted
from ..._units.dimensions import with_prefix
from ..._units.quantities import FREQUENCY, Quantity
from .band_fit import ROUGH_ERROR, BandFit
from .bands import chosen_bands, end_of_table, even_bands
from .sweeps import Sweeps, gather

# Early and late decay times further apart than this are worth a word on their cause.
_STRONG_BEND = 2.0


@public
@dataclass(frozen=True, eq=False, repr=False)
class Decay(Displayed):
    """The decay time and ``Q = 2 pi frequency decay_time`` that `decay` has measured.

    Each array has a value for each band, or NaN if that band holds no decay.

    Attributes
    ----------
    frequency : Hz
        Where the fitted power is centred. The band's figures hold there.
    low, high : Hz
        The band's ends.
    decay_time, decay_time_error : s
        The time in which the power falls to 1/e, and its standard error, which includes any bend.
    reasons : tuple of str or None
        For each band without a figure, why.
    count : int
        Of the sweeps.
    parameter : str or None
        The one that was read from files or networks, such as "S21".
    ends : tuple
        The table's first and last row: frequency (Hz), decay time and its error (s).
    profiles : tuple of arrays
        For each band, three rows: delay (s), power over the highest, and the fit (NaN outside its range).
    warnings : tuple of str

    Examples
    --------
    >>> import cavityfield as cf
    >>> import numpy as np
    >>> noise = np.random.default_rng(0).normal(size=(40, 401, 2)) @ [1, 1j]
    >>> sweeps = np.fft.fft(noise * np.exp(-np.arange(401) / 40))  # 1 ns for each point
    >>> measured = cf.decay(sweeps, np.linspace(2e9, 3e9, 401))
    >>> cabin = cf.Cavity("3 m3", [cf.Absorber("cabin", decay_time=measured.table, total=True)])
    >>> round(cabin.field("2.4 GHz").q, -1)
    300.0
    """

    frequency: Floats
    low: Floats
    high: Floats
    decay_time: Floats
    decay_time_error: Floats
    reasons: tuple[str | None, ...]
    count: int
    parameter: str | None
    ends: tuple[tuple[float, float, float], ...]
    profiles: tuple[Floats, ...]
    warnings: tuple[str, ...]

    @property
    def q(self) -> Floats:
        """The quality factor, `2 pi frequency decay_time`."""
        return _q(self.frequency, self.decay_time)

    @property
    def q_error(self) -> Floats:
        """Its standard error."""
        return _q(self.frequency, self.decay_time_error)

    @property
    def table(self) -> Table:
        """The decay time and its error against frequency, for an `Absorber`: the rows of `to_records`."""
        check_has_figure(self)
        rows = _rows(self)
        frequency, decay_time, errors = rows[:, np.isfinite(rows[1])]
        return Table(frequency, decay_time, "the measured decay time", "decay_time", errors=errors)

    def to_dict(self) -> dict[str, Any]:
        """What `cavityfield decay --format json` prints."""
        return {
            **_columns(self.frequency, self.decay_time, self.decay_time_error),
            "low_hz": plain(self.low),
            "high_hz": plain(self.high),
            "reasons": list(self.reasons),
            "count": self.count,
            "parameter": self.parameter,
            "warnings": list(self.warnings),
        }

    def to_records(self) -> list[dict[str, Any]]:
        """A row for each band and for each of the `ends`: what `--format csv` prints."""
        columns = _columns(*_rows(self))
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def __repr__(self) -> str:
        known = np.isfinite(self.decay_time)
        answer = "no figure"
        if known.any():
            times = dict.fromkeys(
                with_prefix(time, "s", 3) for time in np.sort(self.decay_time[known])[[0, -1]]
            )
            answer = f"{' to '.join(times)} in {known.sum()} of {counted(len(known), 'band')}"
        return f"<Decay: {answer}, {band_name(self.low[0], self.high[-1])}, {self.count} sweeps>"


def decay(
    sweeps: FilePath | Iterable[Any],
    frequency: Quantity | None = None,
    *,
    bandwidth: Quantity | None = None,
    parameter: str | None = None,
) -> Decay:
    """Measure a cavity's decay time and Q from the transmission between two antennas in it.

    The power delay profile, ``mean(|IFFT(S21)|^2)``, falls as ``exp(-t / decay_time)``. Where it bends,
    the figure is near the early slope, which the steady field follows, and its error reaches the late one.

    Parameters
    ----------
    sweeps : paths, scikit-rf networks, or complex numbers
        One sweep for each position of a stirrer or an antenna. A path names a Touchstone file, a folder
        of them or a wildcard, and needs the `touchstone` extra. An array has a row for each sweep.
    frequency : Hz, for an array only
        Ascending in even steps.
    bandwidth : Hz, optional
        Of each band. By default the bands are as narrow as an error of about 1 % allows.
    parameter : str, optional
        Which transmission to read from files or networks. The default is "S21".

    Examples
    --------
    >>> import cavityfield as cf
    >>> import numpy as np
    >>> noise = np.random.default_rng(0).normal(size=(40, 401, 2)) @ [1, 1j]
    >>> sweeps = np.fft.fft(noise * np.exp(-np.arange(401) / 40))  # 1 ns for each point
    >>> measured = cf.decay(sweeps, np.linspace(2e9, 3e9, 401))
    >>> round(float(measured.decay_time[0]) * 1e9)
    20
    """
    width = FREQUENCY.optional("bandwidth", bandwidth)
    measured, notes = gather(sweeps, frequency, parameter), []
    bands = _bands(measured, width)
    if all(band.flaw for band in bands):
        # No cavity's field grows with delay, so phases in the other sign convention cannot be mistaken.
        mirrored = measured._replace(values=measured.values.conj())
        if not all(band.flaw for band in _bands(mirrored, None)):
            measured, bands = mirrored, _bands(mirrored, width)
            notes.append("the phases advance with delay, as for exp(-jwt), so they were reversed")
    times = np.array([math.nan if band.flaw else band.decay_time for band in bands])
    result = Decay(
        frequency=np.array([band.frequency for band in bands]),
        low=np.array([band.low for band in bands]),
        high=np.array([band.high for band in bands]),
        decay_time=times,
        decay_time_error=times * [band.error for band in bands],
        reasons=tuple(band.flaw.value if band.flaw else None for band in bands),
        count=len(measured.values),
        parameter=measured.parameter,
        ends=_ends(measured, bands),
        profiles=tuple(band.trace for band in bands),
        warnings=(*notes, *_warnings(bands)),
    )
    warn(result.warnings)
    return result


def check_has_figure(result: Decay) -> None:
    """Refuse a result in which no band has a figure, with the reasons."""
    if all(result.reasons):
        raise InputError(listing(result.warnings, "; "))


def band_name(low: float, high: float) -> str:
    """A band's ends (Hz), with enough digits to tell them apart."""
    digits = 3 + round(math.log10(high / (high - low)))
    return f"{with_prefix(low, 'Hz', digits)} to {with_prefix(high, 'Hz', digits)}"


def _bands(sweeps: Sweeps, bandwidth: float | None) -> list[BandFit]:
    return chosen_bands(sweeps) if bandwidth is None else even_bands(sweeps, bandwidth)


def _ends(sweeps: Sweeps, bands: list[BandFit]) -> tuple[tuple[float, float, float], ...]:
    good = [index for index, band in enumerate(bands) if not band.flaw]
    if not good:
        return ()
    inner = bands[good[0] : good[-1] + 1]
    return end_of_table(sweeps, inner, inner[0].low), end_of_table(sweeps, inner[::-1], inner[-1].high)


def _warnings(bands: Sequence[BandFit]) -> Iterator[str]:
    for text, group in groupby(bands, _warning):
        run = list(group)
        if text:
            yield f"from {band_name(run[0].low, run[-1].high)} {text}"
    good = [index for index, band in enumerate(bands) if not band.flaw]
    if good and any(band.flaw for band in bands[good[0] : good[-1]]):
        yield "a table joins its rows by straight lines, so it bridges the bands without a figure"


def _warning(band: BandFit) -> str | None:
    if band.flaw:
        return f"there is no figure: {band.flaw.value}"
    if band.bend and band.error > ROUGH_ERROR:
        early, _, late = (with_prefix(time, "s", 2) for time in band.bend)
        text = f"the decay bends from {early} to {late}, and the error includes that"
        if band.decay_time > _STRONG_BEND * band.bend.early:
            text += ". Much of the energy decays faster than the figure, so Q may be too high"
        if band.bend.late > _STRONG_BEND * band.bend.early:
            text += (
                "; unless the cavity is two coupled spaces, set the antennas further apart and facing away"
            )
        return text
    if band.error > ROUGH_ERROR:
        return (
            "the figure may be off by more than 5 %, as its error shows; more sweeps or a wider span may help"
        )
    return None


def _q(frequency: Floats, decay_time: Floats) -> Floats:
    return 2 * math.pi * frequency * decay_time


def _rows(result: Decay) -> Floats:
    """The frequencies, decay times and errors of the bands and the ends, in order."""
    rows = np.array(
        [*zip(result.frequency, result.decay_time, result.decay_time_error, strict=True), *result.ends]
    )
    ordered: Floats = rows[np.argsort(rows[:, 0])].T
    return ordered


def _columns(frequency: Floats, decay_time: Floats, error: Floats) -> dict[str, Any]:
    return {
        "frequency_hz": plain(frequency),
        "decay_time_s": plain(decay_time),
        "decay_time_error_s": plain(error),
        "q": plain(_q(frequency, decay_time)),
        "q_error": plain(_q(frequency, error)),
    }
