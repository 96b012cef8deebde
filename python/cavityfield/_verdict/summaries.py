"""The figures that an assessment gives for each source and for each cavity, beside its checks."""

import math
from collections.abc import Sequence

import numpy as np

from .._cavity.distribution import FieldDistribution
from .._cavity.field import field_of, spherical_wave
from .._fields.bounded import BEST_ONLY
from .._sources.source import Source, gain_of, is_inside, near_field_radius, strength_of
from .case_fields import CaseFields
from .distances import distances_to_keep, share_above_level
from .exposures import CavityExposure, SourceExposure
from .outcomes import Check, rounded


def source_exposure(fields: CaseFields, source: Source, to_limit: float, to_pass: float) -> SourceExposure:
    """One source's figures. The factors on its power take a best estimate `to_limit`, and leave a pass."""
    case, name, limits = fields.case, source.name, fields.point_limits
    averages, timing = fields.averages[name], fields.quotients.timing(source, BEST_ONLY)
    cavity, field = case.cavities[averages.home], fields.fields[name][averages.home]
    densities, share = fields.mean_densities(averages.home), None
    distances = distances_to_keep(case, source, averages.home, limits, densities)
    if is_inside(source) and cavity.volume:
        direct = limits.whole_body({name: spherical_wave(gain_of(source) * strength_of(source), 1.0)})
        share = share_above_level(limits.whole_body(densities), direct, cavity.volume)
    levels, stated = case.rules.binding(source.frequency), source.power or source.outside or 0.0
    return SourceExposure(
        source=source,
        level=max(
            levels, key=lambda level: np.ravel(timing.share(level.averaging_time))[0] / level.power_density
        ),
        cavity=cavity.name,
        e_rms=field_of(densities[name]),
        quotient=fields.average_quotients(averages.home)[name],
        max_power=to_limit * stated,
        keep_away=distances.alone,
        keep_away_in_near_field=0 < (distances.alone or 0.0) < near_field_radius(source),
        share_above_level=share,
        fields={field.cavity: field for field in averages.fields},
        _solved=[field, *(other for other in fields.fields[name] if other is not field)],
        method=field.method,
        compliance_distance=distances.together,
        passing_power=float(f"{rounded(to_pass * stated, -1, 4):.4g}"),
    )


def cavity_exposure(fields: CaseFields, index: int, checks: Sequence[Check]) -> CavityExposure:
    """The figures of the cavity with this `index`."""
    here = [check for check in checks if check.cavity == fields.case.cavities[index].name]
    quotient, sar_limit = math.fsum(fields.average_quotients(index).values()), fields.case.rules.sar_limit
    return CavityExposure(
        quotient,
        FieldDistribution(math.sqrt(quotient)).sf(1.0) if quotient > 1e-9 else 0.0,
        {check.subject: check.quotient * sar_limit for check in here if check.kind == "sar"},
        {check.subject: check.quotient for check in here if check.kind == "zone"},
    )
