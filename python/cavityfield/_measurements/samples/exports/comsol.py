"""COMSOL's spreadsheet export, as text or CSV: `% x y z emw.normE (V/m) @ freq=2.45`."""

import math
import re
from collections.abc import Sequence
from itertools import takewhile

from ...._base.errors import InputError
from ...._tables.header import in_hertz
from ...._tables.lines import SEPARATORS, SPACES, split_cells
from ...._units.numbers import starts_with_number
from ..blocks import BARE_UNITS
from .interface import AT_ONE_INSTANT, Export

_SETTING = re.compile(r"%\s*(Length unit\b|Version\W+COMSOL)")
_VARIABLE = re.compile(r"\b(emw|ewfd)\d*\.(norm|[EH])")
_LENGTH_UNIT = re.compile(r'%\s*Length unit[\s:,;"]+([^\s,;"]+)')
_INTERFACE = re.compile(r"\b(?:[a-z]+\d*\.)+(?=[A-Za-z])")
_FREQUENCY = re.compile(r"\bfreq(?:\(\d+\))?=(\d+\.?\d*(?:[eE][-+]?\d+)?)\s*(\w?Hz)?")
# An expression, its unit, and the parameters of its solution.
_HEADING = re.compile(
    r"(?:\w+ field,? (?:norm|[xyz][- ]component)|\S+)(?: \([^\s()]*\))?(?:, Point: (?:\d+|\([^()]*\)))?"
    r"(?: @(?: (?:\S+=\S*|[-+\d]\S*|\w?Hz\S*))+)?"
)
_DOUBTS = {
    r"@.*\bt=|\b(temw|ewt|es)\d*\.": AT_ONE_INSTANT,
    r"@.*\blambda=": "is that of an eigenmode, whose scale is arbitrary",
}
# A larger number is a frequency in hertz.
_MOST_PREFIXED = 1e6


def read(head: Sequence[str], frequency: float) -> Export | None:
    """The export, if it is COMSOL's."""
    above = list(takewhile(lambda line: not starts_with_number(line.lstrip('"')), head))
    index = max((index for index, line in enumerate(above) if line.strip()), default=None)
    if index is None:
        return None
    # A spreadsheet may have kept the header alone, without its mark.
    if not (_VARIABLE.search(above[index]) or (above[index][0] == "%" and any(map(_SETTING.match, above)))):
        return None
    header, row = re.sub(r'^("?)%\s*', r"\1", above[index]), "".join(head[len(above) : len(above) + 1])
    if re.fullmatch(r"(Grid|Coordinates)\W*", header) or _LENGTH_UNIT.match(above[index]):
        raise InputError(
            f"line {index + 1}: no line names the columns; export with the data format Spreadsheet"
        )
    separator = next((mark for mark in SEPARATORS if mark in row.strip() and mark in header), SPACES)
    texts = _headings(header, separator, len(split_cells(row, separator)))
    unit = next((found[1] for line in above if (found := _LENGTH_UNIT.match(line))), "")
    study_unit = _frequency_unit(header, frequency)
    columns = [(text, _in_plain_words(text, unit, study_unit)) for text in texts]
    causes = (cause for sign, cause in _DOUBTS.items() if re.search(sign, header))
    doubt = next((f"this field {cause}; export a solution in the frequency domain" for cause in causes), "")
    return Export("COMSOL", index, columns, separator, doubt)


def _frequency_unit(header: str, frequency: float) -> str:
    """The study's unit, which the header leaves out: that in which it comes nearest the wanted frequency."""
    gaps = [
        (round(abs(math.log(hertz / frequency)), 3), rank, unit)
        for digits in {found[1] for found in _FREQUENCY.finditer(header)}
        for rank, unit in enumerate(BARE_UNITS)
        if (hertz := in_hertz(digits, unit)) and (unit == "Hz" or float(digits) < _MOST_PREFIXED)
    ]
    return min(gaps)[2] if gaps else "Hz"


def _headings(header: str, separator: str, count: int) -> list[str]:
    if separator == SPACES:
        apart = re.split(r"\s\s+|\t", header.strip())
        return apart if len(apart) == count else _HEADING.findall(header)
    cells = split_cells(header, separator)
    # The parameters of a solution are apart by unquoted commas too.
    return cells if len(cells) <= count else re.split(rf"{re.escape(separator)}(?! )", header.strip())


def _in_plain_words(text: str, length_unit: str, frequency_unit: str) -> str:
    expression, _, parameters = (part.strip() for part in text.partition("@"))
    if expression.casefold() in ("x", "y", "z") and length_unit:
        return f"{expression} [{length_unit}]"
    expression = _INTERFACE.sub("", expression.partition(", Point:")[0])
    expression = re.sub(
        r"(?i)^(?:(e)lectric|magnetic) field,? ([xyz])[- ]component",
        lambda found: ("E" if found[1] else "H") + found[2],
        expression,
    )
    found = _FREQUENCY.search(parameters)
    if not found:
        return expression
    hertz = in_hertz(found[1], found[2] or frequency_unit)
    return f"{expression} @ {hertz!r} Hz" if hertz else ""
