"""An assessment as one printable HTML page, which loads nothing."""

from collections.abc import Iterator
from html import escape

from .._base.errors import InputError, shown
from .._base.files import DATA, FilePath, write_files
from .._cavity.cavity import layout_of
from .._core import VERSION
from .._output.assessment import (
    SCREENING,
    decisive_figures,
    every_reason,
    headline,
    next_step,
    other_warnings,
    reasons_by_kind,
)
from .._output.assessment_grids import checks_grid, detail_grids, sources_grid
from .._output.blocks import Grid, figure, percent, sentence
from .._output.field_map import emission_of
from .._output.inputs import input_grids
from .._output.terms import terms_grid, values_grid
from .._output.uncertainty import budget_grid, unknowns_grid
from .._scenario.inspection import inspect_case
from .._verdict.verdict import Assessment, case_of
from .elements import bullets, paragraph, picture, section, table
from .method import method_paragraphs

_QUOTIENTS = "From each best estimate to its cautious figure, in dB from the limit"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_report(assessment: Assessment, path: FilePath) -> None:
    """Write an assessment as one self-contained HTML page, which prints on A4.

    The first page has the verdict, its conditions and a picture of the geometry. The pictures need the
    `plot` extra, and are left out without it.

    Examples
    --------
    >>> import cavityfield as cf
    >>> room = cf.Cavity("30 m3", [cf.Aperture("windows", "4 m2")])
    >>> assessment = cf.Scenario(room, [cf.Source("router", "5 GHz", "1 W")]).assess()
    >>> cf.write_report(assessment, "router.html")
    """
    write_files({path: report_bytes(assessment)})


def report_bytes(assessment: Assessment) -> bytes:
    """The page, in UTF-8."""
    if not isinstance(assessment, Assessment):
        raise InputError(f"{shown(assessment)} is no Assessment; pass what Scenario.assess() returns")
    title = escape(assessment.title or "Untitled scenario")
    parts = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Exposure assessment: {title}</title>",
        f"<style>\n{(DATA / 'report.css').read_text('utf-8')}</style>\n</head>\n<body>",
        f'<header>\n<p class="kicker">Radio-frequency exposure assessment</p>\n<h1>{title}</h1>',
        *_first_page(assessment),
        "</header>",
        section("Quotients", [picture(assessment, _QUOTIENTS)]),
        section(
            "Values and limits", map(table, filter(None, [terms_grid(assessment), values_grid(assessment)]))
        ),
        section(
            "Uncertainty budget",
            map(table, filter(None, [budget_grid(assessment), unknowns_grid(assessment)])),
        ),
        f'<div class="maps">{section("Field maps, without people", _maps(assessment))}</div>',
        section("Rules", [table(_rules(assessment))]),
        *_doubts(assessment),
        section("Assumptions", [bullets(assessment.assumptions)]),
        section("Results in full", map(table, [checks_grid(assessment), *detail_grids(assessment)])),
        section("Where the power goes", map(table, _loss_budgets(assessment))),
        section("Inputs", map(table, input_grids(case_of(assessment)))),
        section("Method", map(paragraph, method_paragraphs(assessment))),
        f"<footer>Made with cavityfield {VERSION}.</footer>\n</body>\n</html>\n",
    ]
    return "\n".join(filter(None, parts)).encode(errors="replace")


def _first_page(assessment: Assessment) -> Iterator[str]:
    yield f'<div class="verdict {assessment.verdict}">\n<strong>{escape(headline(assessment))}</strong>'
    yield paragraph(decisive_figures(assessment))
    if assessment.reasons:
        yield bullets(f"{text} ({code})" for code, text in reasons_by_kind(assessment))
    yield f"<p><b>What to do next.</b> {next_step(assessment)}</p>\n</div>"
    if assessment.conditions:
        yield '<div class="conditions">\n<strong>A pass holds only under these conditions</strong>'
        yield f"{bullets(condition.text for condition in assessment.conditions)}\n</div>"
    case = case_of(assessment)
    if any(layout_of(cavity) for cavity in case.cavities):
        yield picture(inspect_case(case), "The geometry, with its sources and the places that were checked")
    yield table(sources_grid(assessment))
    yield f'<p class="small">{escape(SCREENING)}</p>'


def _maps(assessment: Assessment) -> Iterator[str]:
    for name, result in assessment.sources.items():
        if result.map is not None:
            yield picture(result.map, f"{name}: {emission_of(result.map.source)}")


def _rules(assessment: Assessment) -> Grid:
    rules = sorted(assessment.rules.items(), key=lambda item: item[1] is not None)
    rows = [[sentence(rule)[:-1], "tested" if why is None else f"not tested: {why}"] for rule, why in rules]
    caption = f"What was tested under {case_of(assessment).rules.title}, and what was not"
    return Grid(caption, ["Rule, with its clause", "State"], rows, labels=2)


def _doubts(assessment: Assessment) -> Iterator[str]:
    """What the first page only counts."""
    if len(reasons_by_kind(assessment)) < len(assessment.reasons):
        yield section(
            "Every reason", [bullets(f"{text} ({code})" for code, text in every_reason(assessment))]
        )
    if notes := other_warnings(assessment):
        yield section("Validity warnings", [bullets(notes)])


def _loss_budgets(assessment: Assessment) -> Iterator[Grid]:
    for name, result in assessment.sources.items():
        field = result.fields[result.cavity]
        budget, total = field.budget, sum(field.budget.values())
        # These figures are the power balance's, which a wave solution replaces.
        if not total or result.method == "wave":
            continue
        rows = [
            [
                loss,
                figure(area),
                percent(budget.absorbed[loss] / total),
                percent(budget.transmitted[loss] / total),
            ]
            for loss, area in budget.cross_section.items()
            if area
        ]
        quality = "" if field.q is None else f", Q = {figure(field.q)}"
        caption = (
            f"{name} in {field.cavity} by power balance, with any people in: "
            f"{figure(field.e_rms)} V/m{quality}"
        )
        yield Grid(caption, ["Loss", "Cross-section (m2)", "Absorbed", "Let out"], rows)
