"""An assessment as one printable HTML page, which loads nothing."""

import base64
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

from .. import plot
from .._base.errors import InputError, MissingExtraError, shown
from .._base.files import DATA, FilePath, write_files
from .._core import VERSION
from .._output.assessment import (
    SCREENING,
    decisive_figures,
    detail_grids,
    headline,
    limits_grid,
    next_step,
    other_warnings,
)
from .._output.blocks import Grid, figure, percent, sentence
from .._output.field_map import emission_of
from .._output.inputs import input_grids
from .._verdict.verdict import Assessment, study_of
from ..plot._style import image_bytes

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_ROWS_KEPT_TOGETHER = 14
_STYLES = {"EXCEEDED": "exceeded", "in doubt": "doubtful"}
_METHOD = (
    "The power that a source radiates equals the power that the openings, walls and contents take. Each of "
    "them has a cross-section, and their sum gives the power density averaged over the cavity (A. R. Ruddle, "
    "“Simple Estimation of Average Field Strengths in Resonant Environments for Assessing Human Exposure to "
    "Electromagnetic Fields”).",
    "A quotient is the exposure over its limit, in terms of power, and the sources’ quotients add. Where a "
    "source has a position in a cavity with a geometry, its field is traced with rays. Within the keep-away "
    "distance, the direct wave and the cavity’s field together exceed a limit.",
    "The cautious figure adds the model’s error, which is a fit to full-wave simulations of box-shaped metal "
    "cabins, the inputs’ tolerances, and the worse reading of what the inputs leave unsaid. The verdict is a "
    "pass only if every cautious figure is at most 1 and there is no other reason for doubt. The reference "
    "levels come from public restatements of the standard, so check the text that binds you.",
)


def write_report(assessment: Assessment, path: FilePath) -> None:
    """Write an assessment as one self-contained HTML page. Its plots need the `plot` extra."""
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
        f'<p class="kicker">Radio-frequency exposure assessment</p>\n<h1>{title}</h1>',
        *_outcome(assessment),
        *_warnings(assessment),
        f"<p>{SCREENING}</p>\n<h2>Results</h2>",
        _picture(assessment, "Each limit’s quotient by source, with a line to its cautious figure"),
        *map(_table, [limits_grid(assessment), *detail_grids(assessment)]),
        "<h2>Rules</h2>",
        _table(_rules(assessment)),
        "<h2>Assumptions</h2>",
        _list(assessment.assumptions),
        *_maps(assessment),
        "<h2>Loss budget</h2>",
        *map(_table, _budgets(assessment)),
        "<h2>Inputs</h2>",
        *map(_table, input_grids(study_of(assessment))),
        "<h2>Method</h2>",
        *(f"<p>{paragraph}</p>" for paragraph in _METHOD),
        f"<footer>Made with cavityfield {VERSION}.</footer>\n</body>\n</html>\n",
    ]
    return "\n".join(parts).encode(errors="replace")


def _outcome(assessment: Assessment) -> Iterator[str]:
    yield f'<div class="verdict {assessment.verdict}">\n<strong>{escape(headline(assessment))}</strong>'
    yield f"<p>{escape(decisive_figures(assessment))}</p>"
    if assessment.reasons:
        yield _list(f"{reason.text} ({reason.code})" for reason in assessment.reasons)
    yield f"<p><b>What to do next.</b> {next_step(assessment)}</p>\n</div>"


def _warnings(assessment: Assessment) -> Iterator[str]:
    if notes := other_warnings(assessment):
        yield f'<div class="warnings">\n<strong>Validity warnings</strong>\n{_list(notes)}\n</div>'


def _list(texts: Iterable[str]) -> str:
    return "\n".join(["<ul>", *(f"<li>{escape(sentence(text))}</li>" for text in texts), "</ul>"])


def _rules(assessment: Assessment) -> Grid:
    rules = sorted(assessment.rules.items(), key=lambda item: item[1] is not None)
    rows = [[sentence(rule)[:-1], "tested" if why is None else f"not tested: {why}"] for rule, why in rules]
    return Grid("What was tested, and what was not", ["Rule", "State"], rows, labels=2)


def _maps(assessment: Assessment) -> Iterator[str]:
    maps = [result.map for result in assessment.sources.values() if result.map is not None]
    if maps:
        yield "<h2>Field maps, without people</h2>"
    yield from (
        _picture(
            field_map,
            f"{field_map.source.name}: {emission_of(field_map.source)}",
        )
        for field_map in maps
    )


def _budgets(assessment: Assessment) -> Iterator[Grid]:
    for name, result in assessment.sources.items():
        field = result.fields[result.cavity]
        budget, total = field.budget, sum(field.budget.values())
        if not total:
            continue
        rows = [
            [
                loss,
                figure(section),
                percent(budget.absorbed[loss] / total),
                percent(budget.transmitted[loss] / total),
            ]
            for loss, section in budget.cross_section.items()
            if section
        ]
        quality = "" if field.q is None else f", Q = {figure(field.q)}"
        caption = f"{name} in {field.cavity}, with any people in: {figure(field.e_rms)} V/m{quality}"
        yield Grid(caption, ["Loss", "Cross-section (m2)", "Absorbed", "Let out"], rows)


def _table(grid: Grid) -> str:
    def row(tag: str, cells: Any) -> str:
        parts = []
        for index, cell in enumerate(cells):
            style = "figure" if index >= grid.labels else _STYLES.get(cell, "")
            text = escape(cell)
            if tag == "th" or style:
                text = text.replace("m2", "m²").replace("+/-", "±")
            parts.append(f'<{tag} class="{style}">{text}</{tag}>' if style else f"<{tag}>{text}</{tag}>")
        return f"<tr>{''.join(parts)}</tr>"

    body = "\n".join(row("td", cells) for cells in grid.rows)
    opening = '<table class="short">' if len(grid.rows) <= _ROWS_KEPT_TOGETHER else "<table>"
    return (
        f"{opening}\n<caption>{escape(grid.caption)}</caption>\n<thead>{row('th', grid.headings)}</thead>\n"
        f"<tbody>\n{body}\n</tbody>\n</table>"
    )


def _picture(result: Any, description: str) -> str:
    try:
        image = image_bytes(plot.figure(result, title=""), "svg")
    except MissingExtraError as error:
        return f"<p><em>A plot is left out: {escape(str(error))}.</em></p>"
    source = f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"
    caption = escape(description)
    return f'<figure><figcaption>{caption}</figcaption><img alt="{caption}" src="{source}"></figure>'
