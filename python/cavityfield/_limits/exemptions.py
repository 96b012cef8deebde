"""The rules that free a weak source near a body from a SAR test. It still counts in every sum."""

import math

from .._sources.source import ERP_TO_EIRP, Source, gain_of
from .standards import Rules


def exemption_ratio(rules: Rules, source: Source, watts: float, distance: float) -> float:
    """The time-averaged `watts` over the most that is exempt at a `distance` (m) from a body.

    The ratios of the sources near one body add, and all are exempt if their sum is at most 1.
    """
    gigahertz = source.frequency / 1e9
    if rules.exemption == "en-62479" and gigahertz <= 6:
        return watts / 0.02
    if rules.exemption != "fcc":
        return math.inf
    # 47 CFR 1.1307(b)(3)(i)(A), and then (B).
    ratio = watts / 1e-3
    if 0.3 <= gigahertz <= 6:
        erp = watts * gain_of(source) / ERP_TO_EIRP
        ratio = min(ratio, max(watts, erp) / _fcc_threshold(gigahertz, distance))
    return ratio


def _fcc_threshold(gigahertz: float, distance: float) -> float:
    """In W. The rule starts at 5 mm, and its value there stands for a source that is nearer."""
    at_20_cm = min(2.04 * gigahertz, 3.06)
    exponent = -math.log10(0.06 / (at_20_cm * math.sqrt(gigahertz)))
    return at_20_cm * math.pow(min(max(distance, 0.005) / 0.2, 1.0), exponent)
