"""The lines and numbers of a large text file, found by NumPy and not one by one."""

import warnings
from typing import Any

import numpy as np

from ..._base.arrays import Integers
from ..._base.errors import InputError, shown
from ..._base.files import decode
from .pieces import damaged

_BLANK = ord(" ")


def as_utf8(content: bytes) -> bytes:
    """Text in UTF-8, with each line ended by a line feed. Bytes of an unknown code page stay as they are."""
    if not content.isascii() or any(byte in content for byte in b"\0\r\x1a"):
        try:
            content = decode(content).encode()
        except InputError:
            content = content.rstrip(b"\0\x1a").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content + b"\n"


def as_name(text: bytes) -> str:
    """A name. Bytes that are not UTF-8 are spelt out, so that names which differ stay apart."""
    return text.decode(errors="backslashreplace").strip()


def numbers(text: bytes, dtype: type, kind: str) -> np.ndarray[Any, Any]:
    """Each word of the text as a number, or the refusal of this `kind` of file."""
    values = _parsed(text, dtype)
    if values is not None:
        return values
    words = text.split()
    while len(words) > 1:
        half = len(words) // 2
        words = words[:half] if _parsed(b" ".join(words[:half]), dtype) is None else words[half:]
    raise damaged(kind, f"{shown(as_name(words[0]))} stands where a number belongs")


def _parsed(text: bytes, dtype: type) -> np.ndarray[Any, Any] | None:
    if not text or text.isspace():
        return np.zeros(0, dtype)
    try:
        # Older versions of NumPy only warn of a word that they cannot read.
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            return np.fromstring(text, dtype, sep=" ")
    except (ValueError, DeprecationWarning):
        return None


class Lines:
    """The lines of a text that ends in a line feed, with the `word_counts` of each."""

    def __init__(self, text: bytes) -> None:
        self._bytes = np.frombuffer(text, np.uint8)
        self._ends = np.flatnonzero(self._bytes == ord("\n"))
        is_blank = np.concatenate([[True], self._bytes <= _BLANK])
        words = np.flatnonzero(is_blank[:-1] > is_blank[1:])
        words_before = np.concatenate([[0], np.searchsorted(words, self._ends)])
        self.word_counts: Integers = np.diff(words_before)
        self._starts = np.minimum(np.append(words, len(text))[words_before[:-1]], self._ends)

    def starting_with(self, word: bytes) -> Integers:
        """The indices of the lines whose first word is this one."""
        lines = np.flatnonzero(self._ends - self._starts >= len(word))
        for offset, letter in enumerate(word):
            lines = lines[self._bytes[self._starts[lines] + offset] == letter]
        found: Integers = lines[self._bytes[self._starts[lines] + len(word)] <= _BLANK]
        return found

    def after(self, word: bytes, lines: Integers) -> bytes:
        """The rest of those `lines`, which start with `word`."""
        edges = np.column_stack([self._starts[lines] + len(word), self._ends[lines] + 1]).ravel()
        is_kept = np.repeat(np.arange(len(edges)) % 2 == 1, np.diff(edges, prepend=0))
        return bytes(self._bytes[: len(is_kept)][is_kept].data)
