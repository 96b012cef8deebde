"""A field report of HFSS, saved as CSV: `"Distance [mm]","ComplexMag_E [V_per_meter] - Freq='2.45GHz'"`."""

import re
from collections.abc import Sequence

from ...._tables.lines import SEPARATORS, split_cells
from .interface import AT_ONE_INSTANT, Export

_FIELD = re.compile(r"(Complex)?Mag_([EH]) \[(\w*)\]( - .*)?")
_FREQUENCY = re.compile(r"Freq='([^']*)'")


def read(head: Sequence[str], frequency: float) -> Export | None:
    """The export, if it is such a report."""
    header = "".join(head[:1])
    separator = next((mark for mark in SEPARATORS if mark in header), ",")
    texts = split_cells(header, separator)
    fields = {text: found for text in texts if (found := _FIELD.fullmatch(text))}
    if not fields:
        return None
    amplitudes = {text: found for text, found in fields.items() if found[1]}
    plain = dict.fromkeys(fields, "")
    for text, found in (amplitudes or fields).items():
        stated = "".join(_FREQUENCY.findall(found[4] or ""))
        plain[text] = f"{found[2]} {stated} [{found[3].replace('_per_meter', '/m')}]"
    doubt = "" if amplitudes else f"Mag_E or Mag_H {AT_ONE_INSTANT}; plot ComplexMag_E or ComplexMag_H"
    return Export("HFSS", 0, [(text, plain.get(text, text)) for text in texts], separator, doubt)
