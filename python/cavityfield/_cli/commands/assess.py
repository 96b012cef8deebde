"""`cavityfield assess`."""

from argparse import ArgumentParser, Namespace

from ..._output.assessment import assessment_records, assessment_summary, whole_assessment
from ..._report.page import report_bytes
from .. import flags
from ..delivery import Outcome, check_outputs, deliver

EXCEEDED = 1
UNDECIDED = 3
SUMMARY = "the file's sources against the exposure limits"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_scenario(parser)
    parser.add_argument("--all", action="store_true", help="show every check and the uncertainty budget")
    parser.add_argument("--report", metavar="FILE", help="save a self-contained HTML report")
    parser.add_argument("--strict", action="store_true", help="exit with 3 if the verdict is undecided")
    flags.add_standard(parser)
    flags.add_effort(parser)


def run(arguments: Namespace) -> Outcome:
    check_outputs(arguments, [arguments.file], ("--report", arguments.report, (".html", ".htm")))
    with flags.opened_scenario(arguments) as scenario:
        assessment = scenario.assess(**flags.effort(arguments))
    files = {arguments.report: report_bytes(assessment)} if arguments.report else {}
    summary = whole_assessment if arguments.all else assessment_summary
    outcome = deliver(arguments, assessment, summary, assessment_records, files)
    statuses = {"pass": 0, "fail": EXCEEDED, "undecided": UNDECIDED if arguments.strict else 0}
    return outcome._replace(status=statuses[assessment.verdict])
