"""`cavityfield example`."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..._base.errors import InputError, listing, within
from ..._base.files import write_files
from ..._geometry.places import Point
from ..._output.blocks import Grid
from ..._scenario.file import example_path, example_paths, title_of
from ..._scenario.vehicles import VEHICLES, vehicle_files
from ..._units.quantities import COORDINATE
from ..delivery import Outcome, deliver_list

SUMMARY = "list the bundled scenarios, or print one to start from and write its mesh"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument(
        "--size",
        metavar="L,W,H",
        help=f"a vehicle's overall length, width and height in metres; for {listing(VEHICLES)}",
    )


def run(arguments: Namespace) -> Outcome:
    if arguments.name is None and arguments.size is None:
        titles = {name: title_of(path) for name, path in example_paths().items()}
        grid = Grid("", ["Example", "Title"], list(titles.items()), labels=2)
        rows = [{"name": name, "title": title} for name, title in titles.items()]
        return deliver_list(arguments, rows, [grid])
    if arguments.format != "table":
        raise InputError("an example is printed as TOML; leave out --format")
    if arguments.size is not None:
        return _stretched(arguments.name, arguments.size)
    path = example_path(arguments.name)
    mesh = path.with_suffix(".obj")
    return Outcome(
        path.read_text("utf-8"), _write_mesh(mesh.name, mesh.read_bytes()) if mesh.exists() else ""
    )


def _stretched(name: str | None, size: str) -> Outcome:
    if name is None or (name := example_path(name).stem) not in VEHICLES:
        raise InputError(f"--size is for a vehicle; name one of {listing(VEHICLES)}")
    with within(f"--size {size}"):
        files = vehicle_files(name, _size(size))
    return Outcome(files.scenario, _write_mesh(files.mesh_name, files.mesh.encode()))


def _size(text: str) -> Point:
    """Three lengths, which are metres unless they have a unit."""
    words = re.split("[,x×]", text.strip("[]() "))
    if len(words) != 3:
        raise InputError(
            "give the length, width and height in metres with decimal points, as in 4.7,1.8,1.45"
        )
    length, width, height = (
        COORDINATE.typed("a side", word if re.search(r"[^\d.\s+-]", word) else f"{word} m") for word in words
    )
    return length, width, height


def _write_mesh(name: str, content: bytes) -> str:
    """Put an example's mesh into the working folder, and say so."""
    copy = Path(name)
    if not copy.exists():
        write_files({copy: content})
    elif not copy.is_file() or copy.read_bytes() != content:
        raise InputError(
            f"another {copy} is in this folder, where the example's mesh belongs; move or rename it"
        )
    return f"The mesh is in {copy}. Keep it in the same folder as the scenario.\n"
