"""`cavityfield decay`."""

from argparse import ArgumentParser, Namespace

from ..._measurements.decay.result import Decay, check_has_figure, decay
from ..._measurements.decay.sweeps import sweep_files
from ..._output.decay import decay_summary
from ..._output.records import as_csv
from ..._units.quantities import FREQUENCY
from .. import flags
from ..delivery import Outcome, check_outputs, deliver

SUMMARY = "decay time and Q from a network analyser's sweeps"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a Touchstone file for each position, or a folder of them"
    )
    parser.add_argument("--bandwidth", help="of each band, such as 200MHz (default: chosen from the data)")
    parser.add_argument("--parameter", metavar="Sij", help="the transmission to use (default: S21)")
    parser.add_argument("--output", metavar="FILE", help="save the table for an [[absorber]], as .csv")
    flags.add_plot(parser)


def run(arguments: Namespace) -> Outcome:
    files = [str(file) for name in arguments.files for file in sweep_files(name)]
    check_outputs(arguments, files, ("--output", arguments.output, [".csv"]))
    bandwidth = flags.typed(FREQUENCY, "--bandwidth", arguments.bandwidth)
    result = decay(files, bandwidth=bandwidth, parameter=arguments.parameter)
    has_table = arguments.output and result.ends
    table = {arguments.output: as_csv(result.to_records()).encode()} if has_table else {}
    # The plot is saved even without a figure, because it shows what went wrong.
    outcome = deliver(arguments, result, decay_summary, Decay.to_records, table)
    check_has_figure(result)
    return outcome
