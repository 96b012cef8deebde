"""What a pass by a wave solution rests on, as the code and the text of each condition."""

from collections.abc import Iterator

from ..._base.errors import listing
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity
from ..._sources.source import is_inside
from ..allowances import Allowance
from .family import Family


def conditions_of(
    family: Family, balance: Balance, cavity: Cavity, is_as_drawn: bool
) -> Iterator[tuple[str, str]]:
    """Those for the field in one `cavity` of a `balance`."""
    source, drawing = family.stated.plan.source, family.stated.plan.drawing
    if is_as_drawn:
        yield "as-drawn", f"cavity {cavity.name!r} holds no metal that matters but what is drawn"
    if source.outside is None and source.length is None:
        variants = [
            solved for line, group in family.variants if line == Allowance.WHIP_LENGTH for solved in group
        ]
        lengths = [solved.solution.wires[0].length for solved in (family.stated, *variants)]
        span = (
            f"from {min(lengths):.2g} to {max(lengths):.3g} m" if variants else f"at most {lengths[0]:.2g} m"
        )
        yield "length", f"the antenna of {source.name!r} is {span} long"
    apart = [repr(other.name) for other in balance.cavities if drawing.number_of(other.name) is None]
    if apart and not is_inside(source):
        yield (
            "stands-alone",
            f"the metal of cavity {listing(apart)} is far from cavity {drawing.cavities[0].name!r}; if it is "
            "not, draw them in one frame, as meshes",
        )
