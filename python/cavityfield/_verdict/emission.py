"""One source's average field in every cavity, at the stated values."""

from collections.abc import Callable

from .._base.arrays import Values
from .._cavity.balance import Balance
from .._cavity.network import index_of
from .._sources.entry import entering
from .._sources.openings import Inflow
from .._sources.source import Source, strength_of
from .study import Study
from .sweep import unperturbed


class Emission:
    """A source while it transmits.

    `cavity` is the index of the one that it is in or on, or else of the one that it fills most. `empty`
    holds the power densities without the people, in W/m², and `fields` the fields with them in.
    """

    def __init__(self, study: Study, source: Source) -> None:
        self.source, self.name = source, source.name
        self.is_inside = source.power is not None and not source.external
        self.balance = Balance(study.cavities, source.frequency)
        self.levels = study.rules.binding(source.frequency)
        self.cavity = index_of(study.network, source.cavity)
        self.inflows: dict[int, Inflow] = {} if self.is_inside else entering(self.balance, source)
        powers, outside = self.feed(1.0, lambda index, name: 1.0)
        self.fields = self.balance.fields(powers, outside or None)
        self.empty: list[float] = unperturbed(self.balance, powers, outside)
        if source.power is None:
            self.cavity = self.empty.index(max(self.empty))

    def feed(
        self, scale: Values, opening_scale: Callable[[int, str], Values]
    ) -> tuple[dict[int, Values], Values]:
        """The watts into each cavity and the diffuse density outside, for the balance.

        The source is `scale` times as strong, and each opening lets in `opening_scale(cavity, name)`
        times as much.
        """
        if self.is_inside:
            return {self.cavity: scale * strength_of(self.source)}, None
        if self.source.outside is not None and self.source.direction is None:
            return {}, scale * strength_of(self.source)
        return {
            index: scale * sum(watts * opening_scale(index, name) for name, watts in inflow.watts.items())
            for index, inflow in self.inflows.items()
        }, None
