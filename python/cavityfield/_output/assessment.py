"""What an assessment says to a reader: the verdict first, then why."""

from collections.abc import Iterator

from .._base.arrays import plain
from .._limits.standards import rules_for
from .._verdict.exposures import SourceExposure
from .._verdict.outcomes import LIMIT, Check, check_name, rounded
from .._verdict.verdict import Assessment
from .blocks import NONE, Block, Grid, decibels, figure, measure, percent, reading_lines, warning_lines
from .records import Record

SCREENING = (
    "This is a screening estimate by power balance, not a measurement or a proof of compliance. "
    "It says nothing about local SAR from a device held against the body."
)
_OUTCOMES = {
    "pass": "PASS: within the limits",
    "fail": "FAIL: a limit is exceeded",
    "undecided": "UNDECIDED: the best estimate is within the limits, but is in doubt",
}
_SOURCE_COLUMNS = ("frequency_hz", "power_w", "duty", "e_rms_v_per_m", "max_power_w", "keep_away_m")


def headline(assessment: Assessment) -> str:
    """The verdict in a few words, which never leave the warnings out."""
    count = len(assessment.warnings)
    return _OUTCOMES[assessment.verdict] + (
        f", with {count} validity warning{'s' * (count > 1)}" if count else ""
    )


def decisive_figures(assessment: Assessment) -> str:
    """The checks that decide the verdict."""
    worst, rules = assessment.worst, rules_for(assessment.standard, assessment.population)
    under = f"Under {rules.title} ({rules.population})"
    if not worst.quotient:
        return f"{under}, no source reaches any cavity."
    cautious = max(assessment.checks, key=lambda check: check.quotient_high)
    text = (
        f"{under}, the highest quotient is {quotient_text(worst.quotient)}, for the {check_name(worst)}: "
        f"{abs(worst.margin_db):.1f} dB {'below' if worst.passed else 'above'} the limit. The highest "
        f"cautious figure, at {100 * assessment.confidence:g} % confidence, is "
        f"{quotient_text(cautious.quotient_high)}"
    )
    text += "." if cautious is worst else f", for the {check_name(cautious)}."
    if assessment.sensitivity:
        chance = _chance(assessment.probability)
        text += f" Over the tolerances alone, the chance that every limit is kept is {chance}."
    return text


def next_step(assessment: Assessment) -> str:
    """What the reader should do with the verdict."""
    if assessment.verdict == "fail":
        return "Do not run the sources as described. Change them as the reasons say, and assess again."
    if assessment.verdict == "undecided":
        return "Do not rely on this as a pass. Settle the reasons and assess again, or measure the field."
    return "Check that the inputs and assumptions hold, and keep people at the keep-away distances."


def quotient_text(quotient: float) -> str:
    """A quotient, with enough digits to show on which side of 1 it is."""
    return figure(quotient, 7 if abs(quotient - 1) < 0.006 else 3)


def limits_grid(assessment: Assessment) -> Grid:
    """Every check."""
    return Grid(
        "Limits (a quotient above 1 exceeds the limit)",
        ["Check", "Cavity", "Result", "Quotient", "Cautious", "Margin (dB)"],
        [_check_row(check) for check in assessment.checks],
        labels=3,
    )


def detail_grids(assessment: Assessment) -> list[Grid]:
    """The sources, their levels, the people, and the inputs with a tolerance."""
    sources = assessment.sources.values()
    people = [
        [person, name, figure(sar), f"{assessment.sar_limit:g}"]
        for name, cavity in assessment.cavities.items()
        for person, sar in cavity.sar.items()
    ]
    grids = [
        Grid(
            "Sources (at its largest power, the best estimate just keeps every limit while the others stay "
            "on)",
            ["Source", "Frequency", "Power", "Duty", "Quotient", "Largest power", "Keep away"],
            [_source_row(result) for result in sources],
        ),
        Grid(
            "Average fields while transmitting (the level is for the empty cavity)",
            ["Source", "Cavity", "Empty (V/m)", "Occupied (V/m)", "Level", "Averaged over"],
            [_level_row(result) for result in sources],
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


def assessment_summary(assessment: Assessment) -> list[Block]:
    """All that a terminal shows."""
    opening = "\n".join([headline(assessment), decisive_figures(assessment)])
    reasons = "\n".join(f"Reason ({reason.code}): {reason.text}." for reason in assessment.reasons)
    notes = "\n".join(warning_lines(other_warnings(assessment)))
    grids = [limits_grid(assessment), *detail_grids(assessment)]
    read = reading_lines(assessment.readings)
    assumed = "\n".join(f"Assumed: {text}." for text in assessment.assumptions)
    closing = [read, assumed, SCREENING]
    return [opening, reasons, next_step(assessment), notes, assessment.title, *grids, *closing]


def other_warnings(assessment: Assessment) -> list[str]:
    """The warnings that are not among the reasons already."""
    return [note for note in assessment.warnings if all(note != reason.text for reason in assessment.reasons)]


def assessment_records(assessment: Assessment) -> Iterator[Record]:
    """The CSV's rows: the verdict, then each reason, warning, check and source."""
    worst = assessment.worst
    outcome = {"passed": worst.passed, "quotient": worst.quotient, "margin_db": plain(worst.margin_db)}
    blank = dict.fromkeys(("sar_w_per_kg", *_SOURCE_COLUMNS))
    cautious = {
        "verdict": assessment.verdict,
        "quotient_high": max(c.quotient_high for c in assessment.checks),
    }
    yield (
        {"kind": "verdict", "name": assessment.title, "cavity": worst.cavity}
        | outcome
        | blank
        | cautious
        | {"code": None, "place": None}
    )
    yield from ({"kind": "reason", "name": reason.text, "code": reason.code} for reason in assessment.reasons)
    yield from ({"kind": "warning", "name": note} for note in assessment.warnings)
    for check in assessment.checks:
        sar = assessment.cavities[check.cavity].sar[check.subject] if check.kind == "sar" else None
        names = {"kind": check.kind, "name": check.subject, "cavity": check.cavity, "place": check.place}
        yield names | {"sar_w_per_kg": sar} | check.to_dict()
    for name, source in assessment.sources.items():
        yield {"kind": "source", "name": name} | source.to_dict()


def _chance(probability: float) -> str:
    """Never rounded to a certainty, which samples cannot show."""
    return (
        "above 99.9 %"
        if probability > 0.999
        else "below 0.1 %"
        if probability < 0.001
        else percent(probability)
    )


def _check_row(check: Check) -> list[str]:
    outcome = "EXCEEDED" if not check.passed else "in doubt" if check.quotient_high > LIMIT else "pass"
    figures = [quotient_text(check.quotient), quotient_text(check.quotient_high), decibels(check.margin_db)]
    return [check_name(check), check.cavity, outcome, *figures]


def _source_row(result: SourceExposure) -> list[str]:
    source = result.source
    unit = "W/m2" if source.power is None else "W"
    keep_away = NONE if source.power is None else "whole cavity"
    if result.keep_away is not None:
        keep_away = (
            f"{figure(rounded(result.keep_away, 1))} m" + " (near field)" * result.keep_away_in_near_field
        )
    return [
        source.name,
        measure(source.frequency, "Hz", 7),
        f"{source.count} x " * (source.count != 1) + measure(source.power or source.outside, unit, 4),
        f"{100 * source.duty:.4g} %",
        quotient_text(result.quotient),
        measure(rounded(result.max_power, -1), unit),
        keep_away,
    ]


def _level_row(result: SourceExposure) -> list[str]:
    level = result.level
    stated = f"{figure(level.e_rms)} V/m"
    if level.quantity != "E":
        value, unit = (level.power_density, "W/m2") if level.quantity == "S" else (level.h_rms, "A/m")
        stated = f"{figure(value)} {unit} ({stated})"
    averaging = f"{level.averaging_time / 60:.3g} min"
    return [
        result.source.name,
        result.cavity,
        figure(result.e_rms),
        figure(result.fields[result.cavity].e_rms),
        stated,
        averaging,
    ]
