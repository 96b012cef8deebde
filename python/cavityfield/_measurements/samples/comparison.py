"""Simulated or measured field samples beside the estimate: Ruddle's Tables I and II as a tool."""

import dataclasses
import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.display import Displayed
from ..._base.errors import InputError, shown, unknown, warn
from ..._base.files import FilePath
from ..._base.model import public
from ..._cavity.distribution import FieldDistribution
from ..._cavity.field import Field
from ..._tables.choices import Choice, as_choices
from ..._tables.profiles import plain_numbers
from ..._tables.reading import Reading, counted
from ..._tables.scales import in_si
from ..._units.dimensions import with_prefix
from ..._units.quantities import Quantity
from .field_columns import MAIN, SAMPLE_KINDS
from .sample_files import Samples, read_samples
from .zones import ZoneFigures

PERCENTS = (5, 50, 90, 95, 99)
_FEW_SAMPLES = 100


@public
@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Displayed):
    """Samples of a field's magnitude beside the estimate, as `compare` gives them, in V/m or A/m.

    The predicted distribution is chi with six degrees of freedom (Ruddle's equations 7 to 9).

    Attributes
    ----------
    quantity : str
        "E" or "H".
    field : Field
    samples : array
        In ascending order.
    distribution : FieldDistribution
        The predicted one. Its `rms` is the estimate.
    rms : float
        Of the samples.
    percentiles : dict
        Of the samples, by percent.
    distance : from 0 to 1
        The largest gap between the samples' and the predicted cumulative distribution (Kolmogorov).
    shape_distance : from 0 to 1
        The same once the prediction is scaled to the samples' RMS.
    share_above_p99 : from 0 to 1
        The share of the samples above the predicted 99th percentile: 0.01 if the tail is right.
    warnings : tuple of str
    reading : dict, or None for an array
        What was read from the file: its `format`, `column`, `unit` and `amplitude`, `rows_used`,
        `rows_skipped` with their reasons in `skipped`, and `columns_skipped`.
    source : str or None
        The source whose map the samples were set against.
    zones : dict of dict
        For the whole cavity, and each zone or block with samples: their `count` and `rms`, the `map_rms`
        at the same places, `difference_db` and `corners_m`. It is empty without a map.

    Examples
    --------
    >>> import cavityfield as cf
    >>> field = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")]).field("2 GHz", power="1 W")
    >>> result = cf.compare(field, [30.7] * 100)
    >>> round(result.difference_db, 1)
    3.0
    """

    quantity: str
    field: Field
    samples: Floats
    distribution: FieldDistribution
    rms: float
    percentiles: dict[int, float]
    distance: float
    shape_distance: float
    share_above_p99: float
    warnings: tuple[str, ...]
    reading: Reading | None = None
    source: str | None = None
    zones: dict[str, ZoneFigures] = dataclasses.field(default_factory=dict)

    @property
    def difference_db(self) -> float:
        """How far the samples' RMS is above the estimate, dB."""
        return 20 * math.log10(self.rms / self.distribution.rms)

    def to_dict(self) -> dict[str, Any]:
        """What `cavityfield compare --format json` prints."""
        predicted = self.distribution
        return {
            "cavity": self.field.cavity,
            "frequency_hz": self.field.frequency,
            "power_w": self.field.power,
            "quantity": self.quantity,
            "unit": SAMPLE_KINDS[self.quantity].dimension.si,
            "count": len(self.samples),
            "samples": {"rms": self.rms, "mean": float(self.samples.mean())}
            | {f"p{percent}": value for percent, value in self.percentiles.items()},
            "estimate": {"rms": predicted.rms, "mean": predicted.mean()}
            | {f"p{percent}": predicted.ppf(percent / 100) for percent in self.percentiles},
            "maximum": float(self.samples[-1]),
            "difference_db": self.difference_db,
            "distance": self.distance,
            "shape_distance": self.shape_distance,
            "share_above_p99": self.share_above_p99,
            "read": self.reading and {key: value for key, value in self.reading.items() if key != "warnings"},
            "source": self.source,
            "zones": {name: dict(figures) for name, figures in self.zones.items()},
            "warnings": list(self.warnings),
        }

    def to_records(self) -> list[dict[str, Any]]:
        """A row for each statistic, and for each zone's RMS, whose estimate is the map's."""
        figures = self.to_dict()
        unit, read = figures["unit"], figures["read"] or {}
        rows = [(key, value, figures["estimate"][key], unit) for key, value in figures["samples"].items()]
        rows.append(("maximum", figures["maximum"], None, unit))
        rows += [
            (key, figures[key], None, None)
            for key in ("count", "distance", "shape_distance", "share_above_p99")
        ]
        rows += [("rows_skipped", read["rows_skipped"], None, None)] if read else []
        rows += [(f"rms in {name}", zone["rms"], zone["map_rms"], unit) for name, zone in self.zones.items()]
        origin = {key: read[key] for key in ("column", "amplitude") if read}
        return [
            dict(zip(("statistic", "samples", "estimate", "unit"), row, strict=True)) | origin for row in rows
        ]

    def __repr__(self) -> str:
        unit = SAMPLE_KINDS[self.quantity].dimension.si
        return (
            f"<Comparison: {self.difference_db:+.1f} dB, RMS {with_prefix(self.rms, unit, 3)} of "
            f"{counted(len(self.samples), 'sample')} against the estimate's "
            f"{with_prefix(self.distribution.rms, unit, 3)}>"
        )


def compare(
    field: Field,
    samples: Quantity | FilePath,
    quantity: str | None = None,
    *,
    column: Choice = None,
    unit: Choice = None,
    amplitude: str | None = None,
) -> Comparison:
    """Compare measured or simulated samples of the field's magnitude with the estimate.

    As in Ruddle's Tables I and II, the samples' RMS, ``sqrt(mean(E^2))``, is set against the estimated
    average field. Their percentiles are set against those of the predicted distribution.

    Parameters
    ----------
    field : Field
        At the one frequency and power that the samples were taken at.
    samples : V/m or A/m, or the path of a table or of a solver's export
    quantity : str, optional
        "E" or "H". The default is E, or H for a file that has only that.
    column, unit : str, optional
        The heading of the samples, and their unit, where the file leaves a doubt. A dict may give
        those of the "field", the "frequency" and the "position".
    amplitude : "peak" or "rms", optional
        The default is what the heading says; or else peak for a solver's phasors, and RMS for all else.

    Examples
    --------
    >>> import cavityfield as cf
    >>> field = cf.Cavity("3 m3", [cf.Aperture("windows", "3.2 m2")]).field("2 GHz", power="1 W")
    >>> round(cf.compare(field, [18, 24] * 50).rms, 1), round(field.e_rms, 1)
    (21.2, 21.7)
    """
    if not isinstance(field, Field) or np.ndim(field.power_density):
        raise InputError(f"field = {shown(field)} must be a Field at one frequency and one power")
    result = beside_estimate(
        field, taken_samples(samples, field.frequency, quantity, column, unit, amplitude)
    )
    warn(result.warnings[len(field.warnings) :])
    return result


def taken_samples(
    samples: Quantity | FilePath,
    frequency: float,
    quantity: str | None,
    column: Choice,
    unit: Choice,
    amplitude: str | None,
) -> Samples:
    """The arguments of `compare` as RMS magnitudes in SI."""
    if quantity is not None and (quantity := str(quantity).upper()) not in SAMPLE_KINDS:
        raise unknown("quantity", quantity, SAMPLE_KINDS)
    choices = as_choices((MAIN, "frequency", "position"), column, unit, amplitude)
    if "position" in choices.columns:
        raise InputError("column cannot name the positions; head them x, y and z")
    if isinstance(samples, str | os.PathLike):
        return read_samples(samples, frequency, quantity, choices)
    given = choices.units.get(MAIN)
    quantity = quantity or ("H" if given and SAMPLE_KINDS["H"].dimension.has(given) else "E")
    kind = SAMPLE_KINDS[quantity]
    if given not in (None, kind.dimension.si):
        samples = in_si(plain_numbers("samples", samples), str(given), kind)
    return Samples(
        quantity, kind.array("samples", samples) / (math.sqrt(2) if choices.amplitude == "peak" else 1.0)
    )


def beside_estimate(field: Field, samples: Samples) -> Comparison:
    """The statistics of the samples, beside those of the estimate."""
    quantity, reading = samples.quantity, samples.reading
    values = np.sort(samples.values, axis=None)
    if not values.any():
        raise InputError("samples has no value above zero; give the magnitudes of the field")
    predicted = FieldDistribution(field.e_rms if quantity == "E" else field.h_rms)
    rms = float(values[-1] * np.sqrt(np.mean((values / values[-1]) ** 2)))
    few = (
        (f"{len(values)} samples are too few for the upper percentiles",)
        if len(values) < _FEW_SAMPLES
        else ()
    )
    return Comparison(
        quantity=quantity,
        field=field,
        samples=values,
        distribution=predicted,
        rms=rms,
        percentiles=dict(zip(PERCENTS, np.percentile(values, PERCENTS).tolist(), strict=True)),
        distance=_kolmogorov(values, predicted),
        shape_distance=_kolmogorov(values, FieldDistribution(rms)),
        share_above_p99=float(np.mean(values > predicted.ppf(0.99))),
        warnings=(*field.warnings, *(reading["warnings"] if reading else ()), *few),
        reading=reading,
    )


def _kolmogorov(ascending: Floats, distribution: FieldDistribution) -> float:
    count = len(ascending)
    gaps = distribution.cdf(ascending) - np.arange(count) / count
    return float(max(gaps.max(), 1 / count - gaps.min()))
