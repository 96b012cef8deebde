"""What a column's heading says: its role, its unit, peak or RMS, and the frequency that it holds for."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._base.model import remembered
from .._units import dimensions as units
from .._units.quantities import FREQUENCY, Kind

_RESPELLINGS = str.maketrans(
    {"′": "'", "’": "'", "″": "''", "”": "''", '"': "''", "ε": "eps", "σ": "sigma", "δ": "delta", "τ": "tau"}
    | {"μ": "mu", "é": "e", "ü": "u", "ä": "a"}
)
NO_UNIT = ("-", "1", "u", "linear", "lin")
STATED_FREQUENCY = re.compile(
    r"(?:(?:@|\bat\b|\bf(?:req)?\s*=)[\s_]*)*(?<![\d.,])(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)[\s_]*([kMGT]?Hz)(?![a-z])",
    re.IGNORECASE,
)
_AMPLITUDE = re.compile(
    r"(?:(peak|pk|spitze(?:nwert)?|scheitel(?:wert)?|crête|crest)|rms|(?<![a-df-gi-z])eff)(?![a-z])",
    re.IGNORECASE,
)
_DECIBELS_OF = re.compile(r"dB\s*(?:[(\[](\w+/m)[)\]]|re\.? ?1? ?(\w+/m))")
# An expanded uncertainty is `k` standard errors: JCGM 100:2008, the GUM, 6.2.
COVERAGE_FACTOR = re.compile(r"[\s,;]*(?<![a-z])k\s*=\s*([1-3](?:[.,]\d+)?)(?!\d)", re.IGNORECASE)
_BRACKETS = re.compile(r"[\s_,/]*[\[({]([^\[({]*)[\])}]")
_GAP = re.compile(r"^|[\s_]+in[\s_]+|[\s_/,]+")
_FILLERS = "measured measurement meas simulated calculated test value values mean average avg"
_READINGS = ("reading", "value", "values", "level", "total", "magnitude", "amplitude", "messwert")
FIELD_DIMENSIONS = (units.ELECTRIC_FIELD, units.MAGNETIC_FIELD, units.POWER_DENSITY)
_MOST_WORDS = 6


class Role(NamedTuple):
    """A column that a reader looks for, with the names that it goes by.

    `fillers` are words that change nothing beside a name. A table is not known by what `is_aside`.
    """

    name: str
    kind: Kind
    aliases: str
    fillers: str = ""
    is_aside: bool = False

    @property
    def is_field(self) -> bool:
        """Whether its values can be peak or RMS."""
        return self.kind.dimension in FIELD_DIMENSIONS


class Heading(NamedTuple):
    """A heading as written, and what it says. Its `name` is what is left without the rest.

    It `is_exact` if that name is one of its role's, with no filler.
    """

    text: str
    name: str
    role: Role | None = None
    unit: str = ""
    is_exact: bool = False
    amplitude: str = ""
    frequency: float | None = None

    def is_called(self, name: str) -> bool:
        """Whether a user means this column by `name`: its heading, with or without the unit."""
        bare = self.text.rsplit(self.unit or "\n")[0].rstrip(" [(/_")
        return name.strip().casefold() in (self.text.casefold(), self.name.casefold(), bare.casefold())


FREQUENCY_ROLE = Role(
    "frequency",
    FREQUENCY,
    "f freq frequency frequenz frequence frecuencia frequenza frequentie stimulus messfrequenz",
    "centre center carrier signal source tx band 0",
)


@remembered
def parse_heading(text: str, roles: tuple[Role, ...], unit: str = "") -> Heading:
    """Read `f [Hz]`, `Frequency / MHz`, `freq_mhz` or `E pk dB(µV/m)`. `unit` is the user's, if any."""
    plain = _DECIBELS_OF.sub(r"dB\1\2", unicodedata.normalize("NFKC", text))
    amplitudes = {"peak" if peak else "rms" for peak in _AMPLITUDE.findall(plain)}
    stated = STATED_FREQUENCY.findall(plain)
    amplitude = amplitudes.pop() if len(amplitudes) == 1 else ""
    frequency = in_hertz(*stated[0]) if len(stated) == 1 else None
    plain = _AMPLITUDE.sub("", plain, 1) if amplitude else plain
    plain = STATED_FREQUENCY.sub("", plain) if frequency else plain
    possible = [role for role in roles if role.is_field or not (amplitude or frequency)]
    if amplitude or frequency:
        plain = re.sub(r"[\[({][\s,]*[\])}]|(?<=[\[({])[\s,]+|[\s,]+(?=[\])}])", "", plain).strip(" _,")
    splits = list(_splits(plain, roles))
    for is_exact in (True, False):
        for name, own_unit, is_bracketed in splits:
            words, is_qualified = words_of(name), bool(amplitude or frequency)
            called = [role for role in possible if _is_called(role, words, is_exact, own_unit, is_qualified)]
            # One name may serve several roles, as x does in `x (m)` and in `x (V/m)`. Bare, it is a position.
            called = [role for role in called if role.is_aside and not own_unit] or called
            fitting = [role for role in called if role.kind.dimension.has(own_unit or unit)]
            for role in fitting or (called if is_bracketed or not own_unit else ()):
                return Heading(text, name, role, own_unit, is_exact, amplitude, frequency)
    name, own_unit = next(
        (
            (name, own_unit)
            for name, own_unit, is_bracketed in splits
            if is_bracketed or _is_unit(plain, name, own_unit)
        ),
        (plain, ""),
    )
    return Heading(text, name, None, own_unit, False, amplitude, frequency)


def in_hertz(digits: str, unit: str) -> float | None:
    """A frequency that a heading or a remark states, if it could be that of a radio field."""
    if not units.FREQUENCY.has(unit):
        return None
    hertz = float(units.rescale(float(digits.replace(",", ".")), units.FREQUENCY.scale(unit)))
    return hertz if FREQUENCY.plausible[0] <= hertz <= FREQUENCY.plausible[1] else None


def words_of(text: str) -> list[str]:
    """The words and numbers of a text, in lower case."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"(?:[^\W\d_]|')+|\d+|[%‰^√⊥∥∆]", text.casefold().translate(_RESPELLINGS))


@remembered
def _has_unit(dimension: units.Dimension, unit: str) -> bool:
    return dimension.has(unit)


def _is_called(role: Role, words: list[str], is_exact: bool, unit: str, is_qualified: bool) -> bool:
    if not is_exact:
        is_reading = role.is_field and (is_qualified or any(word in _READINGS for word in words))
        words = [word for word in words if f" {word} " not in f" {_FILLERS} {role.fillers} "]
        # `Probe (V/m)` says what it is by its unit alone, and `Total (RMS)` without one.
        if not words:
            return bool(role.fillers) and (_has_unit(role.kind.dimension, unit) if unit else is_reading)
    return bool(words) and f" {''.join(words)} " in f" {role.aliases} "


def _splits(text: str, roles: Sequence[Role]) -> Iterator[tuple[str, str, bool]]:
    """Each way to part a text into a name and a unit, and whether that unit is in brackets."""

    dimensions = {role.kind.dimension for role in roles}

    def is_known(unit: str) -> bool:
        return bool(unit) and any(_has_unit(dimension, unit) for dimension in dimensions)

    yield text, "", False
    brackets = [
        (found, COVERAGE_FACTOR.sub("", found[1]).strip().removeprefix("in "))
        for found in _BRACKETS.finditer(text)
    ]
    for found, unit in sorted(brackets, key=lambda pair: (is_known(pair[1]), pair[0].end()), reverse=True):
        if found.end() == len(text) or is_known(unit):
            name = (text[: found.start()] + text[found.end() :]).strip()
            yield name, "" if unit.casefold() in NO_UNIT else unit, True
    for gap in _GAP.finditer(text):
        if is_known(text[gap.end() :]):
            yield text[: gap.start()], text[gap.end() :], False


def _is_unit(text: str, name: str, suffix: str) -> bool:
    """Whether the end of an unknown name is meant as a unit: the `m` of `at 3 m` is not."""
    gap = text[len(name) : len(text) - len(suffix)]
    is_marked = gap.strip() in ("_", "/", "in", "_in_") or re.search(r"/|Hz$|%$", suffix)
    return bool(suffix and is_marked and not re.search(r"(\s\d+|_per)$", name))


def group_words(words: Sequence[str], roles: tuple[Role, ...], with_fillers: bool) -> list[str]:
    """The headings of a header whose columns, and the words within them, are apart by spaces."""

    def is_heading(run: Sequence[str]) -> bool:
        heading = parse_heading(" ".join(run), roles)
        # Signs have no part in a name, so a run must not end in one that leads to a unit.
        is_whole = run[-1] != "/" and not any(word.endswith((")", "]")) for word in run[1:-1])
        return is_whole and bool(heading.role and (heading.is_exact or with_fillers))

    headings: list[str] = []
    start = 0
    while start < len(words):
        ends = range(start + 1, min(start + _MOST_WORDS, len(words)) + 1)
        end = max((end for end in ends if is_heading(words[start:end])), default=start + 1)
        while end < len(words) and (words[end][0] in "[(/" or words[end - 1] == "/"):
            end += 1
        headings.append(" ".join(words[start:end]))
        start = end
    return headings
