"""CST Studio's text exports: a field monitor's `x [mm] y [mm] z [mm] ExRe [V/m] ...`, and a probe's curve."""

import re
from collections.abc import Sequence

from ...._tables.lines import SEPARATORS, SPACES, split_cells
from .interface import AT_ONE_INSTANT, Export

_HEADING = re.compile(r"\b(\w+)\s*\[[^\[\]]*\]")
# CST sets its headings to the right in wide columns, as nobody types them.
_INDENT = " " * 8


def read(head: Sequence[str], frequency: float) -> Export | None:
    """The export, if it is CST's."""
    for index, line in enumerate(head[:3]):
        below = "".join(head[index + 1 : index + 3])
        if line.startswith('#"') and below.startswith("#---"):
            return Export("CST", index, [(text, text) for text in split_cells(line[1:], "\t")], "\t")
        found = list(_HEADING.finditer(line))
        names, gaps = [heading[1] for heading in found], _HEADING.sub("", line)
        has_parts = any(re.fullmatch(r"[EH][xyz](Re|Im)", name) for name in names)
        is_laid_out = line.startswith(_INDENT) and below.startswith("---")
        if names[:3] == ["x", "y", "z"] and not re.search(r"\w", gaps) and (has_parts or is_laid_out):
            separator = next((mark for mark in SEPARATORS[1:] if mark in gaps and mark in below), SPACES)
            is_real_vector = not has_parts and any(re.fullmatch(r"[EH]?x", name) for name in names[3:])
            doubt = f"a vector without imaginary parts {AT_ONE_INSTANT}; export a monitor of one frequency"
            columns = [(heading[0], heading[0]) for heading in found]
            return Export("CST", index, columns, separator, doubt if is_real_vector else "")
    return None
