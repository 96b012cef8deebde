"""The `cavityfield` command: its streams and its exit status."""

import io
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import TextIO

from .._base.errors import InputError, MissingExtraError, ValidityWarning

BAD_INPUT = 2
# Python's own status for a crash is 1, which here means that a limit is exceeded.
FAULT = 70
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        # Imported here, so that an interrupt during the import is handled too.
        from .arguments import parse
        from .commands import COMMANDS

        try:
            with redirect_stdout(io.StringIO()) as help_text:
                arguments = parse(sys.argv[1:] if argv is None else argv)
        except SystemExit:
            _write(sys.stdout, help_text.getvalue())
            return 0
        # Each result carries its warnings, and the output shows them.
        with warnings.catch_warnings(action="ignore", category=ValidityWarning):
            outcome = COMMANDS[arguments.command].run(arguments)
        _write(sys.stdout, outcome.output)
        _write(sys.stderr, outcome.remarks)
        if outcome.refusal:
            raise outcome.refusal
        return int(outcome.status)
    except (InputError, MissingExtraError) as error:
        _write(sys.stderr, f"cavityfield: error: {_printable(str(error))}\n")
    except MemoryError as error:
        cause = f" ({_printable(str(error))})" if str(error) else ""
        _write(
            sys.stderr, f"cavityfield: error: out of memory{cause}; use fewer frequencies, cells or samples\n"
        )
    except KeyboardInterrupt:
        _write(sys.stderr, "cavityfield: interrupted\n")
        return INTERRUPTED
    except Exception:
        _write(
            sys.stderr,
            f"{traceback.format_exc()}cavityfield: this is a fault in cavityfield; please report it\n",
        )
        return FAULT
    return BAD_INPUT


def _printable(message: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in message)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None or not text:
        return
    try:
        if isinstance(stream, io.TextIOWrapper):
            # A file or a pipe gets UTF-8 whatever the locale.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Python flushes again on exit, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write the output ({error.strerror}); send it elsewhere") from None
