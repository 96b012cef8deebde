"""Words that make a column something else than it seems, and a row something else than a sample."""

import re

from .._units import dimensions as units
from .header import Heading, words_of

LIMIT_WORDS = (
    "limit limits max maximum grenzwert threshold reference ref icnirp fcc allowed permitted immunity"
)
_ERROR_WORDS = (
    "error errors err uncertainty unc deviation dev std stdev stddev sd sem ci tolerance tol variance "
    "var fehler unsicherheit"
)
_OTHER_QUANTITIES = (
    "min minimum lim pp ptp hold quasi qp noise floor ambient background margin offset factor correction "
    "corr calibration range threshold alarm sensitivity resolution step target setpoint delta diff "
    "difference ratio quotient relative rel normalised normalized norm'd scaled per percent log ln lg db "
    "sqrt squared square inverse inv reciprocal percentile thousand thousands kilo k hundreds million "
    "millions inc scattered far re im real imag imaginary phase arg angle component axis x y z "
    "theta phi rho radial tangential normal horizontal vertical hor ver vert pol instantaneous "
    "temperature temp humidity gain vswr swr se shielding power voltage count index wavelength bandwidth "
    "spec specification tsd tausend mio"
)
# Words that only say where, or in what state, a quantity was measured.
_PLACE_WORDS = (
    "front rear back left right middle centre center top bottom upper lower seat seats driver passenger door "
    "window cabin cavity chamber room car vehicle inside interior empty full loaded unloaded open closed "
    "with without and in of the run probe sensor measured simulated mean average avg value total data"
)
_ALTERED = re.compile(
    r"[eh](?:[xyzrtnvh]|theta|phi|rho|tan|max|min|lim|pp|inc|far)(?:abs|mag|re?|im?)?"
    r"|(?:log|lg|ln|k|d|delta|sigma|inv|sqrt)(?:[ehq]|tau)|[√⊥∥∆]"
)
_SCALE = re.compile(
    r"[/*×^²³·∙⋅÷%‰]|−\d|\bQ-1\b|\se\d|(?<![\d.])10{2,}(?!\d|\s*[a-zA-Z])|(?<![a-z])x\s*1|\de[-+]?\d|\b10\s?[-−]\d",
    re.IGNORECASE,
)
_TRANSFORMED = re.compile(
    r"(?i)(?<![\w.])1\s*/\s*\(?(q|tau|τ)|(?<![a-z])(q|e|h|tau)\|?\s*(\^|\*\*|[²⁻])"
    r"|\b(log|lg|ln)(10)?\s*\(?(q|e|h|tau)\b|sqrt|√"
)
_PEAK_TO_PEAK = re.compile(r"\b(p|pk|peak)[\W_]+(to[\W_]+)?\1\b", re.IGNORECASE)
_LABEL_WORDS = (
    "note notes comment comments remark remarks date time timestamp temperature temp humidity sample "
    "specimen id no nr number index run batch position point thickness operator datum bemerkung temperatur"
)
_ROW_NAMES = "position point location place label name statistic statistics seat ort messpunkt"
_FREQUENCY_WORDS = "freq frequency frequenz frequence ftx"
_CONDITION_WORDS = f"{_FREQUENCY_WORDS} band axis component detector run case configuration"

_SHARE = re.compile(r"(?i)[%‰]|percent(?!ile)|prozent|(?<![a-z])(pct|quotient|fraction)|of[\W_].*limit")
NO_FIELD_IN_A_SHARE = (
    "is a share of a limit, which may be one of the field or of its power; export the field itself, in V/m"
)

_SUMMARIES = (
    "average avg mean median max maximum min minimum peak limit threshold total sum rms std stdev stddev sd "
    "deviation variance percentile uncertainty count summary mittelwert grenzwert summe moyenne mittel "
    "durchschnitt maximalwert minimalwert standardabweichung promedio icnirp"
)
# Those that were added may just as well name a place.
SUMMARY_WORDS = f"{_SUMMARIES} reference overall range ambient background noise error".split()
_SUMMARY_FILLERS = (
    "of all the overall spatial grand value values field e h reading readings point points sample samples "
    "level levels standard dev exposure public general occupational fcc ieee v a m th st nd rd "
    "arithmetic quadratic reference error"
)


def doubtful_part(heading: Heading, harmless: str = "") -> str:
    """The word or sign by which an unknown heading is not the quantity itself, if it has one."""
    words = words_of(heading.name)
    doubtful = set(f"{LIMIT_WORDS} {_ERROR_WORDS} {_OTHER_QUANTITIES}".split()) - set(harmless.split())
    # A quality factor is no correction, and the floor of a cabin is not that of its noise.
    doubtful -= {"floor", "far"} | ({"factor"} if {"q", "quality"} & set(words) else set())
    found = [word for word in words if word in doubtful or _ALTERED.fullmatch(word)]
    found += re.findall(r"(?i:\bS\d\d\b)|dB|±", heading.name)
    found += [match[0] for match in _PEAK_TO_PEAK.finditer(heading.text)]
    return scale_in(heading) or "".join(found[:1])


def unknown_words(heading: Heading, known: str) -> list[str]:
    """The words of a heading that are neither `known`, nor a count, nor say where it was measured."""
    understood = f"{known} {_PLACE_WORDS}".split()
    return [word for word in words_of(heading.name) if word not in understood and not word.isdigit()]


def scale_in(heading: Heading) -> str:
    """The sign by which a heading scales or transforms its values, as `Q/1000` does."""
    squared = "²" if "²" in heading.text and "2" not in heading.unit else ""
    found = None if heading.role else _SCALE.search(heading.name)
    return found[0] if found else squared


def is_transformed(heading: Heading) -> bool:
    """Whether a heading is an inverse, a power or a logarithm of a quantity, which no unit undoes."""
    return (
        not heading.role and _TRANSFORMED.search(heading.text.replace(heading.unit or "\n", "")) is not None
    )


def gives_share(text: str) -> bool:
    """Whether a heading speaks of per cent, or of a fraction of a limit."""
    return _SHARE.search(text) is not None


def gives_errors(heading: Heading) -> bool:
    """Whether a column holds the errors or uncertainties of another."""
    return _has_word(heading, _ERROR_WORDS) or re.search(r"±|\+/-|^[uU]\(|^Δ", heading.text) is not None


def gives_labels(heading: Heading) -> bool:
    """Whether a column says where, when or on what a row was measured."""
    return _has_word(heading, _LABEL_WORDS)


def names_rows(heading: Heading) -> bool:
    """Whether a column holds the names of the rows."""
    return not heading.role and not heading.unit and _has_word(heading, _ROW_NAMES)


def gives_frequencies(heading: Heading) -> bool:
    """Whether a column speaks of a frequency, whichever that is."""
    return _has_word(heading, _FREQUENCY_WORDS)


def gives_conditions(heading: Heading) -> bool:
    """Whether samples that differ in this column must not be pooled."""
    return _has_word(heading, _CONDITION_WORDS) or units.FREQUENCY.has(heading.unit or heading.text)


def may_give_conditions(heading: Heading) -> bool:
    """Whether a column could hold a setting of the transmitter, or just as well one of the receiver."""
    return units.POWER.has(heading.unit) or _has_word(heading, "channel kanal polarisation polarization pol")


def has_summary_word(label: str) -> bool:
    """Whether a row's label might be that of a summary."""
    return not re.fullmatch(r"[\d.,\s]+min", label) and not set(words_of(label)).isdisjoint(SUMMARY_WORDS)


def is_summary(label: str) -> bool:
    """Whether a row's label says nothing but that it sums up others, as `Mean of all points` does."""
    words = words_of(re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[:=]\s*[\d.].*", "", label))
    # `Max 2` is a place and `5 min` a time.
    if {"percentile", "icnirp", "average", "avg"} & set(words):
        words = [word for word in words if not word.isdigit()]
    if words in (["reference", "level"], ["standard", "error"]):
        return True
    rest = set(words) - set(_SUMMARIES.split())
    return len(rest) < len(set(words)) and rest <= set(_SUMMARY_FILLERS.split())


def _has_word(heading: Heading, words: str) -> bool:
    return not set(words_of(heading.text)).isdisjoint(words.split())
