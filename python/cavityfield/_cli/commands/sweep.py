"""`cavityfield sweep`."""

from argparse import ArgumentParser, Namespace

from ..._output.sweep import sweep_summary
from ..._units.quantities import FREQUENCY, POWER
from ..._verdict.sweep import Sweep
from .. import flags
from ..delivery import Outcome, check_outputs, deliver

SUMMARY = "field, Q and largest power against frequency"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    parser.add_argument(
        "--frequency", action="append", help="in place of the file's, such as 1.5GHz; repeatable"
    )
    parser.add_argument("--power", help="total radiated, such as 2W or 33dBm (default: 1 W)")
    parser.add_argument("--cavity", metavar="NAME", help="where the source is (default: the first)")
    flags.add_standard(parser)


def run(arguments: Namespace) -> Outcome:
    check_outputs(arguments, [arguments.file])
    with flags.opened_scenario(arguments) as scenario:
        frequency = arguments.frequency and [
            FREQUENCY.typed("--frequency", own) for own in arguments.frequency
        ]
        power = flags.typed(POWER, "--power", arguments.power) or 1.0
        sweep = scenario.sweep(frequency, power, cavity=arguments.cavity)
    return deliver(arguments, sweep, sweep_summary, Sweep.to_records)
