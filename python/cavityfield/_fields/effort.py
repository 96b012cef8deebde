"""How a field is to be worked out."""

from typing import NamedTuple

from .._base.progress import Progress
from .._units.quantities import Quantity


class Effort(NamedTuple):
    """The arguments of `map` and `assess`, as the user gave them."""

    cell: Quantity | None = None
    rays: int | None = None
    seed: int = 0
    progress: Progress = False
    wave: bool = False
