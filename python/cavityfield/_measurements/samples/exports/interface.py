"""What the reader of a solver's export finds."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ...._base.arrays import Floats
from ...._tables.lines import SPACES
from ...._tables.rows import Rows

AT_ONE_INSTANT = "is static or the field at one instant, not its amplitude"


class Export(NamedTuple):
    """A solver's header, in the terms of a plain table. Its values are peak values.

    Attributes
    ----------
    format : str
    header : int
        The index of the header's last line.
    columns : list of (str, str)
        Each heading as the file has it, and as a plain table would, such as `Re(Ex) [V/m]`.
    separator : str
    doubt : str
        Why the values are not peak values, if they are not. Only the user's `amplitude` settles it.
    locate : function, optional
        Turns the rows' coordinates into x, y and z, given the rows' lines and the remarks by line.
    review : function, optional
        Refuses the rows that were kept, by the remarks between them.
    frequency_unit : str
        Of the frequencies that remarks state without one.
    """

    format: str
    header: int
    columns: list[tuple[str, str]]
    separator: str = SPACES
    doubt: str = ""
    locate: Callable[[Floats, Any, Mapping[int, str]], Floats] | None = None
    review: Callable[[Rows], None] | None = None
    frequency_unit: str = ""


def phasor_headings(symbol: str) -> list[str]:
    """The plain headings of a complex vector of "E" or "H" in SI."""
    return [in_si(f"{part}({symbol}{axis})", symbol) for axis in "xyz" for part in ("Re", "Im")]


def in_si(name: str, symbol: str) -> str:
    """A heading with the SI unit of "E" or "H"."""
    return f"{name} [{'V/m' if symbol == 'E' else 'A/m'}]"
