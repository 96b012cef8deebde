"""What an assessment says to a reader and in CSV: the verdict first, then why."""

from collections.abc import Iterable, Iterator

from .._base.arrays import plain
from .._verdict.outcomes import Check, check_name, clauses_of
from .._verdict.verdict import Assessment, case_of
from .assessment_grids import checks_grid, detail_grids, highest_checks_grid, quotient_text, sources_grid
from .blocks import Block, as_text, percent, reading_lines, warning_lines
from .records import Record
from .terms import deciding_value, terms_grid, values_grid
from .uncertainty import budget_grid, unknowns_grid

SCREENING = (
    "This is a screening estimate, not a measurement or a proof of compliance. "
    "It says nothing about local SAR from a device held against the body."
)
_THE_REST = "--all adds every check and warning, the uncertainty budget, the fields and the assumptions."
_OUTCOMES = {
    "pass": "PASS: within the limits",
    "fail": "FAIL: a limit is exceeded",
    "undecided": "UNDECIDED: the best estimate is within the limits, but is in doubt",
}
_SCREEN_LINES = 45
# Scripts may count columns, so a new one goes at the end.
_COLUMNS = (
    "kind", "name", "cavity", "passed", "quotient", "margin_db", "sar_w_per_kg", "frequency_hz", "power_w",
    "duty", "e_rms_v_per_m", "max_power_w", "keep_away_m", "verdict", "quotient_high", "code", "place",
    "method", "check", "allowance_db", "compliance_distance_m", "passing_power_w", "source", "quantity",
    "value", "limit", "unit", "averaging_time_s", "clause", "x_m", "y_m", "z_m",
)  # fmt: skip


def assessment_summary(assessment: Assessment) -> list[Block]:
    """One screen: the verdict, what it rests on, the highest checks and the sources."""
    reasons = [f"Reason ({code}): {text}." for code, text in reasons_by_kind(assessment)]
    notes = _one_of_each_kind((getattr(note, "code", note), note) for note in other_warnings(assessment))

    def screen(checks: int) -> list[Block]:
        return [
            *_opening(assessment, reasons),
            highest_checks_grid(assessment, checks),
            sources_grid(assessment),
            "\n".join(warning_lines(text for _, text in notes)),
            reading_lines(assessment.readings),
            f"{SCREENING}\n{_THE_REST}",
        ]

    # Only checks give way: a reason, condition or source is never cut to fit.
    roomy = screen(5)
    return roomy if as_text(roomy).count("\n") <= _SCREEN_LINES else screen(2)


def whole_assessment(assessment: Assessment) -> list[Block]:
    """All that `--all` shows."""
    return [
        *_opening(assessment, [f"Reason ({code}): {text}." for code, text in every_reason(assessment)]),
        checks_grid(assessment),
        values_grid(assessment) or "",
        terms_grid(assessment) or "",
        budget_grid(assessment) or "",
        unknowns_grid(assessment) or "",
        sources_grid(assessment),
        *detail_grids(assessment),
        "\n".join(warning_lines(other_warnings(assessment))),
        reading_lines(assessment.readings),
        "\n".join(f"Assumed: {text}." for text in assessment.assumptions),
        SCREENING,
    ]


def assessment_records(assessment: Assessment) -> Iterator[Record]:
    """The verdict, and then each reason, warning, check, source, condition, allowance, assumption, term."""
    worst = assessment.worst
    yield dict.fromkeys(_COLUMNS) | {
        "kind": "verdict",
        "name": assessment.title,
        "cavity": worst.cavity,
        "passed": worst.passed,
        "quotient": worst.quotient,
        "margin_db": plain(worst.margin_db),
        "verdict": assessment.verdict,
        "quotient_high": max(check.quotient_high for check in assessment.checks),
    }
    for reason in assessment.reasons:
        yield {"kind": "reason", "name": reason.text, "code": reason.code}
    for note in assessment.warnings:
        yield {"kind": "warning", "name": note, "code": getattr(note, "code", None)}
    for check in assessment.checks:
        sar = assessment.cavities[check.cavity].sar[check.subject] if check.kind == "sar" else None
        position = dict(zip(("x_m", "y_m", "z_m"), check.position or (), strict=False))
        yield (
            {"kind": check.kind, **_where(check), "sar_w_per_kg": sar, "clause": check.clause}
            | position
            | check.to_dict()
        )
    for name, source in assessment.sources.items():
        yield {"kind": "source", "name": name} | source.to_dict()
    for condition in assessment.conditions:
        yield {"kind": "condition", "name": condition.text, "code": condition.code}
    for check in assessment.checks:
        for code, decibels in check.allowances_db.items():
            allowance = {"check": check.kind, "code": code, "allowance_db": plain(decibels)}
            yield {"kind": "allowance"} | _where(check) | allowance
    for text in assessment.assumptions:
        yield {"kind": "assumption", "name": text}
    for check in assessment.checks:
        yield from (
            {"kind": "term", "check": check.kind} | _where(check) | term.to_dict() for term in check.terms
        )


def headline(assessment: Assessment) -> str:
    """The verdict in a few words, which never leave the warnings out."""
    outcome, count = _OUTCOMES[assessment.verdict], len(assessment.warnings)
    if not count:
        return outcome
    return f"{outcome}, with {count} validity {'warning' if count == 1 else 'warnings'}"


def decisive_figures(assessment: Assessment) -> str:
    """The checks that decide the verdict."""
    worst, rules = assessment.worst, case_of(assessment).rules
    cautious = max(assessment.checks, key=lambda check: check.quotient_high)
    text = f"Under {rules.title} ({rules.population}), "
    if not cautious.quotient_high:
        return f"{text}no source reaches any place that is checked."
    if worst.quotient:
        text += (
            f"the highest quotient is {quotient_text(worst.quotient)}, for the {check_name(worst)}: "
            f"{abs(worst.margin_db):.1f} dB {'below' if worst.passed else 'above'} the limit."
            f"{deciding_value(worst)}"
        )
    else:
        text += "the best estimate is that no source reaches any place that is checked."
    text += (
        f" The highest cautious figure, at {100 * assessment.confidence:g} % confidence, is "
        f"{quotient_text(cautious.quotient_high)}"
    )
    text += "." if cautious is worst and worst.quotient else f", for the {check_name(cautious)}."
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
    return "Check the inputs and any conditions, and keep people beyond the compliance distances."


def other_warnings(assessment: Assessment) -> list[str]:
    """The warnings that are not among the reasons already."""
    return [note for note in assessment.warnings if all(note != reason.text for reason in assessment.reasons)]


def reasons_by_kind(assessment: Assessment) -> list[tuple[str, str]]:
    """The code and the text of the first reason of each kind."""
    return _one_of_each_kind(every_reason(assessment))


def every_reason(assessment: Assessment) -> list[tuple[str, str]]:
    """The code and the text of each reason, without what an earlier one has said."""
    said: set[str] = set()
    reasons = []
    for reason in assessment.reasons:
        reasons.append((reason.code, "".join(clause for clause in clauses_of(reason) if clause not in said)))
        said.update(clauses_of(reason))
    return reasons


def _one_of_each_kind(messages: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Of messages that are a code and a text, the first with each code, which says how many more have it."""
    kinds: dict[str, list[str]] = {}
    for code, text in messages:
        kinds.setdefault(code, []).append(text)
    return [
        (code, f"{first} (and {len(others)} more like it)" if others else first)
        for code, (first, *others) in kinds.items()
    ]


def _opening(assessment: Assessment, reasons: list[str]) -> list[Block]:
    verdict = [headline(assessment), assessment.title, decisive_figures(assessment), next_step(assessment)]
    conditions = [f"Condition ({one.code}): {one.text}." for one in assessment.conditions]
    return ["\n".join(filter(None, verdict)), "\n".join([*reasons, *conditions])]


def _where(check: Check) -> Record:
    return {"name": check.subject, "cavity": check.cavity, "place": check.place}


def _chance(probability: float) -> str:
    """Never rounded to a certainty, which samples cannot show."""
    if probability > 0.999:
        return "above 99.9 %"
    return "below 0.1 %" if probability < 0.001 else percent(probability)
