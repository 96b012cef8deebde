"""The tables of an assessment, which the terminal and the report share."""

import math
from collections.abc import Iterable

from .._verdict.exposures import SourceExposure
from .._verdict.outcomes import LIMIT, Check, check_name, distance_text, rounded
from .._verdict.verdict import Assessment, case_of
from .blocks import NONE, Grid, decibels, figure, measure, percent

PASS, IN_DOUBT, EXCEEDED = "pass", "in doubt", "EXCEEDED"
_ABOVE_ONE = "a quotient above 1 exceeds the limit"


def quotient_text(quotient: float) -> str:
    """A quotient, with enough digits to show on which side of 1 it is."""
    return figure(quotient, 7 if abs(quotient - 1) < 0.006 else 3)


def outcome_of(check: Check) -> str:
    """`EXCEEDED` by the best estimate, `IN_DOUBT` by the cautious figure, or else `PASS`."""
    if not check.passed:
        return EXCEEDED
    return IN_DOUBT if check.quotient_high > LIMIT else PASS


def ranked_checks(assessment: Assessment) -> list[Check]:
    """The check that decides comes first: exceeded ones by their quotient, others by their cautious one."""
    return sorted(
        assessment.checks,
        key=lambda check: (check.passed, -(check.quotient_high if check.passed else check.quotient)),
    )


def checks_grid(assessment: Assessment) -> Grid:
    """Every check, place by place."""
    return _checks(f"Every check ({_ABOVE_ONE})", assessment.checks)


def highest_checks_grid(assessment: Assessment, count: int) -> Grid:
    """The `count` checks that are furthest above their limits, or nearest to them."""
    ranked = ranked_checks(assessment)
    shown, rest = ranked[:count], ranked[count:]
    if not rest:
        return _checks(f"Every check ({_ABOVE_ONE})", shown)
    caption = f"The highest {len(shown)} of {len(ranked)} checks ({_ABOVE_ONE})"
    if failing := sum(outcome_of(check) != PASS for check in rest):
        caption += f"; {failing} more did not pass"
    return _checks(caption, shown)


def sources_grid(assessment: Assessment) -> Grid:
    """Each source, how its field was worked out, and what it is allowed."""
    occupied = {cavity.name: cavity.occupied for cavity in case_of(assessment).cavities}
    return Grid(
        "Sources (with the others on, each passes at this power or less, and fails above its largest)",
        [
            "Source",
            "Method",
            "Frequency",
            "Power",
            "Duty",
            "Passes at",
            "Largest power",
            "Compliance distance",
        ],
        [_source_row(result, occupied[result.cavity]) for result in assessment.sources.values()],
        labels=2,
    )


def detail_grids(assessment: Assessment) -> list[Grid]:
    """The sources' fields and levels, the people, and the inputs with a tolerance."""
    people = [
        [person, name, figure(sar), f"{assessment.sar_limit:g}"]
        for name, cavity in assessment.cavities.items()
        for person, sar in cavity.sar.items()
    ]
    grids = [
        Grid(
            "Average fields while transmitting (the level and the quotient are for the empty cavity)",
            ["Source", "Cavity", "Empty (V/m)", "Occupied (V/m)", "Level", "Averaged over", "Quotient"],
            [_level_row(result) for result in assessment.sources.values()],
            labels=2,
        ),
        Grid(
            "Whole-body SAR", ["Person", "Cavity", "SAR (W/kg)", "Basic restriction (W/kg)"], people, labels=2
        ),
        Grid(
            "Tolerances",
            ["Input", "Share of the spread"],
            [[name, percent(share)] for name, share in assessment.sensitivity.items()],
        ),
    ]
    return [grid for grid in grids if grid.rows]


def _checks(caption: str, checks: Iterable[Check]) -> Grid:
    rows = [
        [
            check_name(check),
            check.cavity,
            outcome_of(check),
            quotient_text(check.quotient),
            quotient_text(check.quotient_high),
            decibels(check.margin_db),
        ]
        for check in checks
    ]
    return Grid(caption, ["Check", "Cavity", "Result", "Quotient", "Cautious", "Margin (dB)"], rows, labels=3)


def _source_row(result: SourceExposure, is_occupied: bool) -> list[str]:
    source = result.source
    unit = "W/m2" if source.power is None else "W"
    power = measure(source.power or source.outside, unit, 4)
    return [
        source.name,
        result.method,
        measure(source.frequency, "Hz", 7),
        power if source.count == 1 else f"{source.count} x {power}",
        f"{100 * source.duty:.4g} %",
        "none" if result.passing_power == 0 else measure(rounded(result.passing_power or math.inf, -1), unit),
        measure(rounded(result.max_power, -1), unit),
        _compliance_distance(result, is_occupied),
    ]


def _compliance_distance(result: SourceExposure, is_occupied: bool) -> str:
    if result.compliance_distance is not None:
        distance = distance_text(result.compliance_distance)
        return f"{distance} (near field)" if result.keep_away_in_near_field else distance
    if result.source.power is None:
        return NONE
    return "whole cavity" if is_occupied else "nobody is there"


def _level_row(result: SourceExposure) -> list[str]:
    level = result.level
    stated = f"{figure(level.e_rms)} V/m"
    if level.quantity != "E":
        value, unit = (level.power_density, "W/m2") if level.quantity == "S" else (level.h_rms, "A/m")
        stated = f"{figure(value)} {unit} ({stated})"
    return [
        result.source.name,
        result.cavity,
        figure(result.e_rms),
        # That figure is the power balance's, which would not compare with a wave solution's.
        NONE if result.method == "wave" else figure(result.fields[result.cavity].e_rms),
        stated,
        f"{level.averaging_time / 60:.3g} min",
        quotient_text(result.quotient),
    ]
