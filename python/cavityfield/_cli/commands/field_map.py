"""`cavityfield map`."""

from argparse import ArgumentParser, Namespace

from ..._fields.field_map import FieldMap
from ..._fields.map_files import MAP_SUFFIXES, map_bytes
from ..._output.field_map import map_summary
from .. import flags
from ..delivery import Outcome, check_outputs, deliver

SUMMARY = "field by zone and cell, for one source at its full power"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    parser.add_argument("--source", metavar="NAME", help="default: the first")
    parser.add_argument("--output", metavar="FILE", action="append", help="save the cells, as .npz or .vtk")
    flags.add_effort(parser)


def run(arguments: Namespace) -> Outcome:
    paths = arguments.output or ()
    check_outputs(arguments, [arguments.file], *(("--output", path, MAP_SUFFIXES) for path in paths))
    with flags.opened_scenario(arguments) as scenario:
        field_map = scenario.map(arguments.source, **flags.effort(arguments))
    files = {path: map_bytes(field_map, path) for path in paths}
    return deliver(arguments, field_map, map_summary, FieldMap.to_records, files)
