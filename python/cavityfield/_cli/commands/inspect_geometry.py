"""`cavityfield inspect`."""

from argparse import ArgumentParser, Namespace

from ..._base.errors import InputError
from ..._base.files import FilePath, as_path
from ..._geometry.formats import SUFFIXES
from ..._geometry.places import GAP, as_point
from ..._output.inspection import inspection_summary
from ..._scenario.inspection import Inspection, faulty_outline
from ..._scenario.lone_mesh import Keys, LoneMesh
from ..._units.quantities import COORDINATE
from .. import flags
from ..delivery import Outcome, check_outputs, deliver

SUMMARY = "volume, areas, repairs and holes of a scenario's geometry, or of a lone mesh"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a scenario, or the files of one mesh")
    parser.add_argument("--example", metavar="NAME", help="a bundled scenario, in place of FILE")
    flags.add_plot(parser)
    parser.add_argument("--mesh-unit", metavar="UNIT", help="of a lone mesh's coordinates, such as mm")
    parser.add_argument("--inside", metavar="X,Y,Z", help="a point in a lone mesh's air, in metres")
    parser.add_argument("--gap", metavar="WIDTH", help="close a lone mesh's slits below this, such as 5cm")
    parser.add_argument("--up", choices=("z", "y"), help="the axis of a lone mesh that points up")
    parser.add_argument("--output", metavar="FILE", help="for a lone mesh, write a scenario to start from")


def run(arguments: Namespace) -> Outcome:
    check_outputs(arguments, arguments.files, ("--output", arguments.output, [".toml"]))
    suffixes = {as_path(file).suffix.lower() for file in arguments.files}
    is_mesh = suffixes & set(SUFFIXES) or (arguments.mesh_unit and suffixes - {".toml"})
    return _mesh(arguments) if is_mesh and arguments.example is None else _scenario(arguments)


def _scenario(arguments: Namespace) -> Outcome:
    for key in ("mesh_unit", "inside", "gap", "up", "output"):
        if getattr(arguments, key) is not None:
            instead = "" if key == "output" else f", and give its cavity the key {key}"
            raise InputError(
                f"--{key.replace('_', '-')} is for a lone mesh; leave it out for a scenario{instead}"
            )
    if len(arguments.files) > 1:
        raise InputError("give one scenario, or the files of one mesh")
    arguments.file = next(iter(arguments.files), None)
    try:
        with flags.opened_scenario(arguments) as scenario:
            return deliver(arguments, scenario.inspect(), inspection_summary, Inspection.to_records)
    except InputError as error:
        found = Inspection("", {"mesh": faulty_outline(error)})
        return _delivered(arguments, found, error, {})


def _mesh(arguments: Namespace) -> Outcome:
    if arguments.output and as_path(arguments.output).exists():
        raise InputError(f"--output {arguments.output}: it exists already; choose another name")
    inside = None
    if arguments.inside is not None:
        words = arguments.inside.strip("[]() ").split(",")
        inside = as_point("--inside", [_coordinate(word) for word in words])
    gap = None if arguments.gap is None else GAP.typed("--gap", arguments.gap)
    try:
        mesh = LoneMesh(arguments.files, Keys(arguments.mesh_unit, inside, gap, arguments.up))
    except InputError as error:
        raise _with_flags(error) from None
    files: dict[FilePath, bytes] = {}
    refusal = mesh.error and _with_flags(mesh.error)
    if arguments.output and (text := mesh.scenario(as_path(arguments.output).parent)):
        files[arguments.output] = text.encode(errors="replace")
    elif arguments.output and refusal is None:
        refusal = InputError(
            f"--output {arguments.output}: no scenario with these parts loads; name the parts by hand"
        )
    found = Inspection("", {mesh.name: mesh.outline}, tuple(mesh.outline.findings.notes))
    return _delivered(arguments, found, refusal, files)


def _delivered(
    arguments: Namespace, found: Inspection, error: InputError | None, files: dict[FilePath, bytes]
) -> Outcome:
    """The outcome for one mesh. A faulty one is listed and drawn too, and then refused."""
    data = found.to_dict()
    (own,) = data["cavities"].values()
    data = own | {"fault": error and str(error), "warnings": data["warnings"]}
    outcome = deliver(arguments, found, inspection_summary, Inspection.to_records, files, data)
    return outcome._replace(refusal=error)


def _coordinate(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return COORDINATE.typed("--inside", word)


def _with_flags(error: InputError) -> InputError:
    """An error whose cure names a scenario's keys, with the flags that stand for them."""
    keys = {"mesh_unit": "--mesh-unit", "inside =": "--inside", "gap =": "--gap"}
    named = [flag for key, flag in keys.items() if key in str(error)]
    return InputError(f"{error} (here: {' or '.join(named)})") if named else error
