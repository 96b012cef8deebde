"""Lists, tables and pictures as HTML. Every text is escaped here."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from .. import plot
from .._base.errors import MissingExtraError
from .._output.assessment_grids import EXCEEDED, IN_DOUBT
from .._output.blocks import Grid, sentence
from ..plot._style import image_bytes

_ROWS_KEPT_TOGETHER = 14
_STYLES = {EXCEEDED: "exceeded", IN_DOUBT: "doubtful"}


def paragraph(text: str) -> str:
    """A paragraph of plain text."""
    return f"<p>{escape(text)}</p>"


def bullets(messages: Iterable[str]) -> str:
    """Messages as a list of sentences."""
    return "\n".join(["<ul>", *(f"<li>{escape(sentence(text))}</li>" for text in messages), "</ul>"])


def section(heading: str, parts: Iterable[str]) -> str:
    """The `parts`, which are HTML already, under a heading. Without any, there is no section."""
    body = "\n".join(parts)
    return f"<h2>{escape(heading)}</h2>\n{body}" if body else ""


def table(grid: Grid) -> str:
    """A table. A short one is not split between pages."""
    body = "\n".join(_row("td", cells, grid.labels) for cells in grid.rows)
    opening = '<table class="short">' if len(grid.rows) <= _ROWS_KEPT_TOGETHER else "<table>"
    return (
        f"{opening}\n<caption>{escape(grid.caption)}</caption>\n"
        f"<thead>{_row('th', grid.headings, grid.labels)}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    )


def picture(result: Any, description: str) -> str:
    """A result's figure, held in the page itself."""
    try:
        image = image_bytes(plot.figure(result, title=""), "svg")
    except MissingExtraError as error:
        return f"<p><em>A plot is left out: {escape(str(error))}.</em></p>"
    source = f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"
    caption = escape(description)
    return f'<figure><figcaption>{caption}</figcaption><img alt="{caption}" src="{source}"></figure>'


def _row(tag: str, cells: Sequence[str], labels: int) -> str:
    parts = []
    for index, cell in enumerate(cells):
        style = "figure" if index >= labels else _STYLES.get(cell, "")
        text = escape(cell)
        if tag == "th" or style:
            text = text.replace("m2", "m²").replace("+/-", "±")
        parts.append(f'<{tag} class="{style}">{text}</{tag}>' if style else f"<{tag}>{text}</{tag}>")
    return f"<tr>{''.join(parts)}</tr>"
