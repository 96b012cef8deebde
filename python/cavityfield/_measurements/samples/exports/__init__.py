"""The exports of field solvers. Each reader knows its own by the first lines, and names the columns."""

from collections.abc import Sequence

from . import comsol, cst, feko, hfss, hfss_report
from .interface import Export

READERS = (cst.read, hfss.read, hfss_report.read, feko.read, comsol.read)


def recognised(head: Sequence[str], frequency: float) -> Export | None:
    """What the first lines of a file say, if a solver wrote it. `frequency` (Hz) is the wanted one."""
    return next((export for read in READERS if (export := read(head, frequency))), None)
