"""The package's error and warning, and the wording that their messages share."""

import sys
import warnings
from collections.abc import Iterable, Sequence
from types import FrameType, ModuleType

from cavityfield import InputError as InputError
from cavityfield import ValidityWarning as ValidityWarning

_MOST_LISTED = 12


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


class Note(str):
    """A validity warning. By its `code`, the verdict decides what it means for the named `subject`."""

    code: str
    subject: str

    def __new__(cls, code: str, text: str, subject: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.code, note.subject = code, subject
        return note

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def warn(notes: Sequence[str]) -> None:
    """Raise one warning for all of a result's notes, at the line that called into the package."""
    if not notes:
        return
    frame: FrameType | None = sys._getframe()  # noqa: SLF001 (inspect is slow to import)
    level = 1
    while frame and str(frame.f_globals.get("__package__")).startswith("cavityfield._"):
        frame, level = frame.f_back, level + 1
    warnings.warn(listing(notes, "\n"), ValidityWarning, stacklevel=level)


class within:
    """Put `place` in front of the message of any `InputError`."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self._place}: {error}") from None


def shown(value: object) -> str:
    """A value as a message quotes it: on one line, and short."""
    try:
        text = " ".join(repr(value).splitlines())
    except (ValueError, RecursionError):
        text = f"an enormous {type(value).__name__}"
    return text if len(text) <= 80 else text[:76] + " ..."


def listing(items: Iterable[str], separator: str = ", ") -> str:
    """The first items, and how many more there are."""
    items = list(items)
    rest = [f"and {len(items) - _MOST_LISTED} more"] if len(items) > _MOST_LISTED else []
    return separator.join(items[:_MOST_LISTED] + rest)


def unknown(what: str, word: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the `known` ones, with the nearest of them."""
    from difflib import get_close_matches

    names = {name.casefold(): name for name in known}
    nearest = get_close_matches(str(word)[:200].casefold(), names, n=1)
    if nearest:
        cure = f"did you mean {names[nearest[0]]!r}?"
    else:
        cure = f"choose from {listing(names.values())}" if names else "there is none to choose from"
    return InputError(f"unknown {what} {shown(word)}; {cure}")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    from importlib import import_module

    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}; install the {extra!r} extra, cavityfield[{extra}]"
        ) from error
