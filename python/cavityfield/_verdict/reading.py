"""The sources' figures under one reading of the inputs: as stated, or with some cautions and samples."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from .._base.arrays import Floats, Values
from .._cavity.balance import Balance
from .._cavity.totals import could_be_total
from .._limits.timing import Timing
from .._losses.absorbers import MeasuredPhysics, may_be_total
from .._losses.interface import Loss, Sections, physics_of
from .._materials.kernel import diffuse_at
from .._sources.source import Source, gain_of, strength_of
from .._tables.profiles import Profile, evaluate
from .._units.quantities import POWER_DENSITY
from . import cautions
from .draws import SAMPLES, Draws
from .emission import Emission
from .study import Study

# A burst up to this long, in s, is taken as a time slot, which no user controls.
_LONGEST_SLOT = 1.0


class Samples:
    """The figures that change from one sample of the inputs to the next."""

    def __init__(self, study: Study, draws: Draws) -> None:
        self.draws = draws
        self._frequencies = np.unique([source.frequency for source in study.sources])
        self._diffuse = diffuse_at(self._frequencies)
        self._sections = [[self._of_loss(loss) for loss in cavity.losses] for cavity in study.cavities]

    def sections(self, balance: Balance) -> list[list[Sections]]:
        """The cross-sections at the frequency of `balance`, for each sample."""
        column = int(np.searchsorted(self._frequencies, balance.frequency))
        sections = [list(stated) for stated in balance.sections]
        for index, cavity in enumerate(balance.cavities):
            volume = self.draws.of(cavity.volume)
            for number, physics in enumerate(balance.physics[index]):
                if (sampled := self._sections[index][number]) is not None:
                    sections[index][number] = Sections(*sampled[:, column])
                if volume is not None and isinstance(physics, MeasuredPhysics) and physics.volume:
                    sections[index][number] = Sections(
                        sections[index][number].absorbed * volume / physics.volume
                    )
        return sections

    def _of_loss(self, loss: Loss) -> Floats | None:
        def sections(variant: Loss) -> Any:
            parts = physics_of(variant).sections(self._frequencies, self._diffuse)
            return [part + 0 * self._frequencies for part in parts]

        return self.draws.of(loss, sections)


class Reading:
    """A study with the `allowed` cautions. With `samples`, each figure is an array with a value for each."""

    def __init__(
        self,
        study: Study,
        emissions: Sequence[Emission],
        allowed: Collection[str] = (),
        samples: Samples | None = None,
    ) -> None:
        self.study, self.allowed, self.samples = study, allowed, samples
        self.radios = [Radio(self, emission) for emission in emissions]

    def value(self, owner: Any, figure: Callable[[Any], Any] = float) -> Values:
        """A figure of a model, or a number itself."""
        sampled = self.samples and self.samples.draws.of(owner, figure)
        return figure(owner) if sampled is None else sampled


class Radio:
    """One source in a reading.

    `scale` and `beam_scale` are its strength, and that times its gain, over the stated ones. `empty` and
    `occupied` are the cavities' power densities in W/m², without and with the people.
    """

    def __init__(self, reading: Reading, emission: Emission) -> None:
        self.emission, self.name, self.frequency = emission, emission.name, emission.source.frequency
        self._reading = reading
        source, balance = emission.source, emission.balance
        self.scale = reading.value(source, strength_of) / (strength_of(source) or 1.0)
        self._gain_scale = reading.value(source, gain_of) / gain_of(source)
        self.beam_scale = self.scale * self._gain_scale
        self.timing = self._timing(source)
        self.sections = reading.samples.sections(balance) if reading.samples else balance.sections
        solved = list(self._solutions())
        self.empty: list[Values] = [
            _highest(densities) for densities in zip(*(one[0] for one in solved), strict=True)
        ]
        self.occupied: list[Values] = [
            _highest(densities) for densities in zip(*(one[1] for one in solved), strict=True)
        ]

    def allows(self, caution: str) -> bool:
        """Whether the reading has this caution."""
        return caution in self._reading.allowed

    def limit(self, name: str, profile: Profile) -> float:
        """One of the user's own limits at this frequency, in W/m²."""
        return float(evaluate(name, profile, np.array([self.frequency]), POWER_DENSITY)[0])

    def allowance(self, index: int, with_people: bool) -> float:
        """The factor for the model's error in one cavity."""
        if not self.allows(cautions.MODEL_ERROR):
            return 1.0
        emission = self.emission
        balance = emission.balance if with_people else emission.balance.without_people()
        decibels = max(
            cautions.EXTERNAL_FIT_DB
            if on_way in emission.inflows and emission.inflows[on_way].is_fitted
            else cautions.model_error_db(balance, on_way)
            for on_way in (index, emission.cavity)
        )
        confidence = cautions.deviations(self._reading.study.confidence) / cautions.deviations(0.95)
        return float(10 ** (confidence * decibels / 10))

    def _timing(self, source: Source) -> Timing:
        duty = self._reading.value(source, lambda variant: variant.duty)
        burst = source.burst and self._reading.value(source, lambda variant: variant.burst)
        if self.allows(cautions.DUTY) and self._reading.study.rules.needs_inherent_duty:
            duty = 1.0 if burst is None else np.where(burst > _LONGEST_SLOT, 1.0, duty)
        if burst is None and self.allows(cautions.BURST):
            burst = duty * max(level.averaging_time for level in self.emission.levels)
        return Timing(duty, burst)

    def _solutions(self) -> Iterator[tuple[list[Values], list[Values]]]:
        """The densities without and with the people, for each way in which the losses may be read."""
        balance = self.emission.balance
        totals = [[physics.is_total for physics in of_cavity] for of_cavity in balance.physics]
        ways = [(self.sections, totals)]
        if self.allows(cautions.TOTAL) and any(may_be_total(one) for row in balance.physics for one in row):
            ways.append(_as_totals(balance, self.sections, totals))
        if self.allows(cautions.LOSSES) and balance.notes:
            ways += [
                (_each(extreme, balance, sections), flags)
                for sections, flags in ways
                for extreme in (cautions.weakest, cautions.leakiest)
            ]
        for sections, flags in ways:
            varied = balance.varied((SAMPLES,) if self._reading.samples else (), sections, flags)
            feed = self.emission.feed(self.scale, partial(self._opening_scale, sections))
            yield varied.without_people().densities(*feed), varied.densities(*feed)

    def _opening_scale(self, sections: list[list[Sections]], index: int, name: str) -> Values:
        """What an opening lets in, over what it does at the stated values."""
        source, balance = self.emission.source, self.emission.balance
        if source.coupling is not None:
            return self._reading.value(source, lambda variant: variant.coupling) / source.coupling
        number = [loss.name for loss in balance.cavities[index].losses].index(name)
        gain = 1 + self.emission.inflows[index].in_sight * (self._gain_scale - 1)
        return gain * sections[index][number].transmitted / balance.sections[index][number].transmitted


def _highest(values: Sequence[Values]) -> Values:
    return reduce(np.maximum, values)


def _each(
    change: Callable[..., Sections], balance: Balance, sections: list[list[Sections]]
) -> list[list[Sections]]:
    return [
        [change(physics, one, balance.frequency) for physics, one in zip(*row, strict=True)]
        for row in zip(balance.physics, sections, strict=True)
    ]


def _as_totals(
    balance: Balance, sections: list[list[Sections]], totals: list[list[bool | None]]
) -> tuple[list[list[Sections]], list[list[bool | None]]]:
    """Each Q of unsaid meaning counted once, and a cavity's lowest taken as its total if it can be."""
    sections, totals = [list(row) for row in sections], [list(row) for row in totals]
    for index, row in enumerate(balance.physics):
        counts = {
            n: one.count
            for n, one in enumerate(row)
            if isinstance(one, MeasuredPhysics) and may_be_total(one)
        }
        for number, count in counts.items():
            sections[index][number] = Sections(sections[index][number].absorbed / count)
        stated = {
            number: float(balance.sections[index][number].absorbed) / count
            for number, count in counts.items()
        }
        if stated and not any(totals[index]):
            lowest = max(stated, key=stated.__getitem__)
            name = balance.cavities[index].losses[lowest].name
            totals[index][lowest] = could_be_total(balance.entries[index], name, stated[lowest]) or None
    return sections, totals
