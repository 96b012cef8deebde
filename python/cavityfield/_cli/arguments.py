"""The parser of the command line."""

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from .._base.errors import InputError
from .._core import VERSION
from .commands import COMMANDS

_EPILOG = (
    "Exit status: 0; 1 when assess finds a limit exceeded; 2 for bad input; 3 for an undecided assess "
    "--strict."
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, with every value still as text."""
    words: list[str] = []
    for word in argv:
        # argparse would take the value of `--power -10dBm` for a flag.
        if words and re.fullmatch(r"--\w+", words[-1]) and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    parser = build_parser()
    arguments, rest = parser.parse_known_args(words)
    # argparse fills optional positionals too early when flags stand between them.
    if arguments.command == "compare" and arguments.file is None and rest and not rest[0].startswith("-"):
        arguments.file, arguments.samples = arguments.samples, rest.pop(0)
    while arguments.command in ("decay", "inspect") and rest and not rest[0].startswith("-"):
        arguments.files.append(rest.pop(0))
    if rest:
        hint = "; put a value with a space in quotes" if not rest[0].startswith("-") else ""
        raise InputError(
            f"unrecognised arguments: {' '.join(rest)}{hint}; see 'cavityfield {arguments.command} --help'"
        )
    return arguments


def build_parser() -> argparse.ArgumentParser:
    """The parser of the whole command line."""
    parser = _Parser(
        prog="cavityfield",
        description="Radio fields and human exposure in cars, trains, aircraft and rooms.",
        epilog=f"Start with: cavityfield assess --example police-car. {_EPILOG}",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cavityfield {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        summary = command.SUMMARY
        own = commands.add_parser(name, help=summary, description=summary, epilog=_EPILOG, allow_abbrev=False)
        command.add_arguments(own)
        own.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: table")
    return parser
