"""Touchstone files, versions 1 and 2, read by scikit-rf as text and never as a pickle."""

import io
import re
import warnings
from pathlib import Path

from ..._base.arrays import Complexes, Floats
from ..._base.errors import InputError, import_extra, shown
from ..._base.files import decode, read_bytes

SUFFIX = re.compile(r"\.(?:[syzgh](\d{1,4})p|ts)", re.IGNORECASE)
# What each word of the option line may be, with its default first.
_OPTIONS = (("ghz", "hz", "khz", "mhz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
_NOISE_COLUMNS = 5


def read_touchstone(path: Path) -> tuple[Floats, Complexes]:
    """A file's frequencies in Hz, and its matrix of S-parameters at each."""
    reader = import_extra("skrf.io.touchstone", "touchstone").Touchstone
    # Comments may be in any code page, and scikit-rf would look for data in some of them.
    content = read_bytes(path, "bytes in a table")
    text = decode(content if b"\0" in content else re.sub(rb"![^\r\n]*", b"", content))
    text = _standard(re.sub(r"!.*", "", text).lower())
    stream = io.StringIO(text)
    stream.name = f"sweep.s{_ports(path, text)}p"
    try:
        with warnings.catch_warnings(action="ignore"):
            file = reader(stream)
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise InputError(_damage(text)) from None
    if file.noise is not None and file.noise.shape[1] != _NOISE_COLUMNS:
        raise InputError("the frequencies do not ascend; save one sweep in each file, from low to high")
    if len(file.f) and file.s_flat.shape[1] not in (file.rank**2, file.rank * (file.rank + 1) // 2):
        raise InputError(_damage(text))
    if file.frequency_nb not in (None, len(file.f)):
        raise InputError(
            f"the file has {len(file.f):,} frequencies but announces {file.frequency_nb:,}; save it again"
        )
    return file.f, file.s


def _ports(path: Path, text: str) -> int:
    stated = re.search(r"\[number of ports\][ \t]*(\d{1,9})", text)
    named = SUFFIX.fullmatch(path.suffix)
    ports = int((stated and stated[1]) or (named and named[1]) or 0)
    if not ports:
        raise InputError("the number of ports is not stated; end the file's name with .s2p for two ports")
    if ports**2 > len(text):
        raise InputError(f"the file is too short for {ports:,} ports; save it again")
    return ports


def _standard(text: str) -> str:
    """The text in the one form that scikit-rf reads rightly, with its lines where they were."""
    option_line = re.search(r"^[ \t]*#(.*)", text, re.MULTILINE)
    if option_line is None:
        raise InputError(
            "this is not a Touchstone file, which has a line such as '# Hz S RI R 50'; "
            "export the sweep as .s2p"
        )
    if "," in text and not re.search(r"^[^#\[\n]*\.", text, re.MULTILINE):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    text = re.sub(r"(?m)^[ \t]*#(.*)", lambda line: _options(line[1]), text, count=1)
    text = re.sub(
        r"(?s)\[begin information\].*?(\[end information\]|\Z)", lambda part: "\n" * part[0].count("\n"), text
    )
    if re.search(r"\[matrix format\][ \t]*(lower|upper)", text):
        # Half a matrix has no order, and scikit-rf would fill it from the wrong half.
        text = re.sub(r"\[two-port data order\].*", "", text) + "\n[two-port data order] 12_21\n"
    return text


def _options(line: str) -> str:
    """The option line with all its words, in the usual order. The format allows any order."""
    words = line.split()
    chosen = []
    for choices in _OPTIONS:
        chosen.append(next((word for word in words if word in choices), choices[0]))
        if chosen[-1] in words:
            words.remove(chosen[-1])
    resistance = " ".join(words) or "r 50"
    if not re.fullmatch(r"r( \+?[\d.]+(e[-+]?\d+)?)+", resistance):
        raise InputError(
            f"{shown(resistance)} in the option line is not understood; write it as in '# Hz S RI R 50'"
        )
    return f"# {' '.join(chosen)} {resistance}"


def _damage(text: str) -> str:
    """Why scikit-rf could not read the text."""
    for number, line in enumerate(text.split("\n"), 1):
        for word in [] if line.lstrip().startswith(("#", "[")) else line.split():
            try:
                float(word)
            except ValueError:
                return f"line {number}: {shown(word)} is not a number; correct it, or save the sweep again"
    return (
        "the numbers do not fill the rows that its ports need, or a [keyword] is wrong; save the sweep again"
    )
