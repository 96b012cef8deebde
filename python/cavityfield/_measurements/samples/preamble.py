"""What the lines above a probe's table say about its values."""

import re
from collections.abc import Sequence

from ..._base.errors import shown
from ..._tables.header import parse_heading, words_of
from ..._tables.layout import Layout
from ..._units import dimensions as units
from .field_columns import ROLES

_UNIT = re.compile(r"""(?i)\W*(?:\w+ )?(?:units?|einheit)[\s:=,;"]+([^,;"\t]+)[\s,;"]*""")
_PEAKS = re.compile(r"(?i)\b(peak|pk|spitzenwerte?|phasors?)\b")


def with_stated_unit(layout: Layout, head: Sequence[str]) -> Layout:
    """The layout, with the unit that a line such as `Unit: mV/m` gives to the fields that have none."""
    stated = {found[1].strip() for line in head[: layout.header] if (found := _UNIT.fullmatch(line[:200]))}
    stated = {
        unit for unit in stated if units.FIELD.has(parse_heading(f"E [{unit}]", ROLES).unit) or "%" in unit
    }
    if len(stated) != 1:
        return layout
    unit = stated.pop()
    headings = [
        parse_heading(f"{heading.text} [{unit}]", ROLES)._replace(text=heading.text)
        if heading.role and heading.role.is_field and not heading.unit
        else heading
        for heading in layout.headings
    ]
    return layout._replace(headings=headings)


def signs_of_peaks(layout: Layout, head: Sequence[str], columns: Sequence[int]) -> list[str]:
    """The warning for values that are taken as RMS by default, where the file hints at peak values."""
    signs = [
        f"line {index + 1} says {shown(found[0])}"
        for index, line in enumerate(head[: layout.header])
        if (found := _PEAKS.search(line)) and "rms" not in line.casefold()
    ]
    signs += [
        f"a column is headed {shown(heading.text)}"
        for index, heading in enumerate(layout.headings)
        if ({"amplitude", "complex"} & set(words := words_of(heading.text)) and index in columns)
        or {"phase", "arg"} & set(words)
    ]
    return [f"took the values as RMS, although {sign}; set amplitude" for sign in signs[:1]]
