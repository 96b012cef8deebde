"""Which of a file's samples are at the frequency that is wanted."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._base.errors import InputError, listing, shown
from ..._tables.header import FREQUENCY_ROLE, STATED_FREQUENCY, in_hertz, words_of
from ..._tables.rows import Rows
from ..._units.dimensions import with_prefix

_SAME_FREQUENCY = 1e-4
# A title may name a band, such as 2.4 GHz, for the channel within it.
_SAME_BAND = 0.1
_TAG_WORDS = (
    f"{FREQUENCY_ROLE.aliases} {FREQUENCY_ROLE.fillers} test run block at cw results for samples data"
)
_UNIT_FIRST = re.compile(
    r"\W*([^\W\d][\w ]*?)\s*(?:[\[(](\w+)[\])])?\s*[:=,;\t]\W*(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)\W*"
)
BARE_UNITS = ("Hz", "GHz", "MHz", "kHz")
_ONLY_HERTZ = 1e7
_OTHER = "at other frequencies"


def is_same_frequency(first: Any, second: float) -> Any:
    """Whether frequencies differ by no more than their rounding."""
    return abs(first / second - 1) < _SAME_FREQUENCY


def keep_frequency(rows: Rows, frequencies: Any, frequency: float) -> None:
    """Keep the rows whose `frequencies` are the wanted one."""
    is_wanted = is_same_frequency(frequencies, frequency)
    if not is_wanted.any():
        raise absent("row", frequency, np.unique(frequencies), rows.left_out())
    rows.keep(is_wanted, _OTHER)


def keep_blocks(rows: Rows, above: Sequence[str], frequency: float, unit: str, is_settled: bool) -> None:
    """Keep the rows below the remarks that state the wanted frequency, as `# Frequency: 900 MHz` does.

    `unit` is that of a bare number, if it is known. See `check_nominal` for `is_settled`.
    """
    remarks = dict(enumerate(above)) | rows.remarks
    tags = {index: stated for index in sorted(remarks) if (stated := _stated(remarks[index], unit))}
    starts = [index for index in tags if index < rows.lines[-1]]
    _check_mentions(rows, remarks, tags, frequency)
    if not starts:
        return
    blocks = np.searchsorted(starts, rows.lines) - 1
    used = [starts[block] for block in np.flatnonzero(np.bincount(blocks + 1)[1:])]
    if blocks[0] == blocks[-1]:
        nearest = min(tags[used[0]], key=lambda hertz: abs(math.log(hertz / frequency)))
        check_nominal(nearest, frequency, f"line {used[0] + 1}", rows.warnings, is_settled)
        return
    if blocks[0] < 0:
        raise InputError(
            f"line {rows.lines[0] + 1}: this row has no frequency, unlike those below line {starts[0] + 1}; "
            "state one above it"
        )
    for index in (index for index in used if len(tags[index]) > 1):
        raise InputError(f"line {index + 1}: {shown(remarks[index])} has no unit; add one, or set unit")
    keep_frequency(rows, np.array([tags[index][0] for index in starts])[blocks], frequency)


def check_nominal(stated: float, frequency: float, place: str, warnings: list[str], is_settled: bool) -> None:
    """Refuse samples whose one `stated` frequency is not the wanted one or its band, unless `is_settled`."""
    if abs(stated / frequency - 1) > _SAME_BAND and not is_settled:
        raise InputError(f"{place}: {absent('sample', frequency, [stated])}")
    if not is_same_frequency(stated, frequency):
        warnings.append(
            f"took the samples as at {with_prefix(frequency, 'Hz')}, although {place} "
            f"says {with_prefix(stated, 'Hz')}"
        )


def absent(what: str, frequency: float, held: Iterable[float], left_out: str = "") -> InputError:
    """The error for a file that has other frequencies only, apart from any rows that were `left_out`."""
    choices = listing(with_prefix(value, "Hz") for value in held)
    problem = f"no {what} is at {with_prefix(frequency, 'Hz')}"
    if left_out:
        problem += f", after leaving out {left_out}"
    return InputError(f"{problem}; set the frequency to one of {choices}")


def _stated(line: str, unit: str) -> list[float]:
    """The frequency of a line that says nothing else, or each that it could be without a unit."""
    if len(line) > 200:
        return []
    if len(found := STATED_FREQUENCY.findall(line)) == 1:
        words = [word for word in words_of(STATED_FREQUENCY.sub(" ", line)) if word.isalpha()]
        (digits, unit), is_tag = found[0], True
    elif setting := _UNIT_FIRST.fullmatch(line):
        words, digits, unit = words_of(setting[1]), setting[3], setting[2] or unit
        is_tag = any(word.startswith("freq") or word == "f" for word in words)
    else:
        return []
    if not is_tag or not set(words) <= set(_TAG_WORDS.split()):
        return []
    options = [hertz for option in ([unit] if unit else BARE_UNITS) if (hertz := in_hertz(digits, option))]
    return options[:1] if float(digits.replace(",", ".")) >= _ONLY_HERTZ else options


def _check_mentions(rows: Rows, remarks: Mapping[int, str], tags: Collection[int], frequency: float) -> None:
    """Account for the remarks that name a frequency among other words."""
    named = {
        index: hertz
        for index in sorted(remarks)
        if index < rows.lines[-1] and len(found := STATED_FREQUENCY.findall(remarks[index][:1000])) == 1
        if (hertz := in_hertz(*found[0]))
    }
    first = [hertz for index, hertz in named.items() if index < rows.lines[0]][-1:]
    if len(named) == len(first) == 1 and not tags and abs(first[0] / frequency - 1) > _SAME_BAND:
        check_nominal(first[0], frequency, f"line {min(named) + 1}", rows.warnings, True)
    for index in (index for index in named if index > rows.lines[0] and index not in tags):
        if first and is_same_frequency(first[0], frequency) != is_same_frequency(named[index], frequency):
            raise InputError(
                f"line {index + 1}: this names another frequency than the lines above; remove it, or "
                "head each block with its frequency alone, as in '# Frequency: 900 MHz'"
            )
        if not is_same_frequency(named[index], frequency):
            rows.warnings.append(
                f"took the rows below line {index + 1} too, although it names another frequency"
            )
            return
