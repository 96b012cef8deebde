"""The flags that several commands share, and their values."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from .._base.errors import InputError, within
from .._scenario.file import example, load
from .._scenario.scenario import Scenario
from .._units.quantities import LENGTH, Kind


def add_scenario(parser: ArgumentParser, what: str = "a scenario file") -> None:
    """FILE or `--example`, and `--plot`."""
    parser.add_argument("file", nargs="?", metavar="FILE", help=what)
    parser.add_argument("--example", metavar="NAME", help="a bundled scenario, in place of FILE")
    add_plot(parser)


def add_plot(parser: ArgumentParser) -> None:
    """`--plot`."""
    parser.add_argument("--plot", metavar="FILE", help="save a picture, as .png, .svg or .pdf")


def add_standard(parser: ArgumentParser) -> None:
    """`--standard` and `--population`."""
    parser.add_argument(
        "--standard", metavar="NAME", help="in place of the file's, such as icnirp-1998 or fcc"
    )
    parser.add_argument("--population", metavar="NAME", help="in place of the file's: public or occupational")


def add_effort(parser: ArgumentParser) -> None:
    """How a field is worked out."""
    parser.add_argument("--wave", action="store_true", help="solve the wave equation, for low frequencies")
    parser.add_argument("--cell", metavar="SIZE", help="largest side of a map's cell, such as 5cm")
    parser.add_argument("--rays", type=float, metavar="N", help="rays in a map (default: a fixed effort)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="of the random numbers (default: 0)")


@contextmanager
def opened_scenario(arguments: Namespace) -> Iterator[Scenario]:
    """The scenario that the arguments name. Its file is put in front of any error's message."""
    if arguments.file is None and arguments.example is None:
        raise InputError("give a scenario FILE or --example NAME; 'cavityfield example' lists the names")
    if arguments.file is not None and arguments.example is not None:
        raise InputError(
            f"give the FILE {arguments.file!r} or --example, not both; put a value with a space in quotes"
        )
    scenario = example(arguments.example) if arguments.file is None else load(arguments.file)
    overrides = {key: value for key in ("standard", "population") if (value := getattr(arguments, key, None))}
    scenario = replace(scenario, **overrides) if overrides else scenario
    with within(arguments.file or f"example {arguments.example}"):
        yield scenario


def typed(kind: Kind, flag: str, value: str | None) -> float | None:
    """A flag's value in SI, if it is given."""
    return None if value is None else kind.typed(flag, value)


def effort(arguments: Namespace) -> dict[str, Any]:
    """The values of `add_effort`, as the keywords of `map` and `assess`."""
    return {
        "cell": typed(LENGTH, "--cell", arguments.cell),
        "rays": arguments.rays,
        "seed": arguments.seed,
        "wave": arguments.wave,
        "progress": sys.stderr is not None and sys.stderr.isatty(),
    }
