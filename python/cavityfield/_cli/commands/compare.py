"""`cavityfield compare`."""

from argparse import ArgumentParser, Namespace

from ..._measurements.samples.comparison import Comparison
from ..._output.comparison import comparison_summary
from ..._units.quantities import FREQUENCY, POWER
from .. import flags
from ..delivery import Outcome, check_outputs, deliver

SUMMARY = "simulated or measured field samples against the estimate"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    parser.add_argument("samples", metavar="SAMPLES", help="a table of E or H, or a solver's export")
    parser.add_argument("--frequency", help="of the samples (default: that of the file's only source)")
    parser.add_argument("--power", help="that was radiated (default: that of the source there, or 1 W)")
    parser.add_argument("--cavity", metavar="NAME", help="where the source and the samples are")
    parser.add_argument("--quantity", metavar="E|H", help="which field, if the table has both")
    parser.add_argument(
        "--column",
        action="append",
        metavar="HEADING",
        help="the samples' column, if it is not clear; or frequency=HEADING",
    )
    parser.add_argument(
        "--unit",
        action="append",
        help="of the samples, positions or frequencies, if a heading has none (repeatable)",
    )
    parser.add_argument(
        "--amplitude", metavar="peak|rms", help="of the samples (default: what the file says, or else RMS)"
    )


def run(arguments: Namespace) -> Outcome:
    check_outputs(arguments, [arguments.file, arguments.samples])
    with flags.opened_scenario(arguments) as scenario:
        comparison = scenario.compare(
            arguments.samples,
            flags.typed(FREQUENCY, "--frequency", arguments.frequency),
            flags.typed(POWER, "--power", arguments.power),
            **{key: getattr(arguments, key) for key in ("cavity", "quantity", "column", "unit", "amplitude")},
        )
    return deliver(arguments, comparison, comparison_summary, Comparison.to_records)
