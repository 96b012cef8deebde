"""What the inputs' tolerances do to each source's field, and which of them matter most."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats, Values
from .._cavity.balance import Balance
from .._fields.allowances import Allowance
from .._fields.balance.averages import Averages, Variation, ratio
from .._fields.interface import SourceField
from .._losses.absorbers import MeasuredPhysics
from .._losses.interface import Loss, Sections, physics_of
from .._materials.kernel import diffuse_at
from .._sources.source import gain_of, is_inside, strength_of
from .case import Case
from .draws import SAMPLES, Draws
from .places import Place

_BINS = 32


class ToleranceSamples:
    """A case's Monte Carlo samples. A field that is not solved again follows its cavity's average."""

    def __init__(
        self,
        case: Case,
        draws: Draws,
        averages: Mapping[str, Averages],
        fields: Mapping[str, Sequence[SourceField]],
    ) -> None:
        self.draws, self._averages, self._fields = draws, averages, fields
        self._frequencies = np.unique([source.frequency for source in case.sources])
        self._diffuse = diffuse_at(self._frequencies)
        self._sections = [[self._of_loss(loss) for loss in cavity.losses] for cavity in case.cavities]
        self.variations = {name: self._variation(one) for name, one in averages.items()}
        self._scales: dict[tuple[str, Allowance], Floats] = {}

    def value(self, owner: Any, figure: Callable[[Any], Any]) -> Values:
        """A figure of a model or a number, for each sample if it has a tolerance."""
        sampled = self.draws.of(owner, figure)
        return figure(owner) if sampled is None else sampled

    def factors(self, name: str, place: Place, stage: Allowance) -> tuple[Floats, Floats]:
        """For each sample, the factors on a source's reverberant field and on its direct wave at a place."""
        averages, inputs, is_person = self._averages[name], self.variations[name], place.exposed == "person"
        if (ends := self._fields[name][place.cavity].ends_of_tolerances) is not None:
            # With any allowance, the method has taken the worse end already.
            of_field = inputs.strength * (1.0 if stage else self._between(ends))
            return of_field, of_field
        if (name, stage) not in self._scales:
            stated = averages.densities(stage, Variation(averages.balance.sections))
            self._scales[name, stage] = ratio(averages.densities(stage, inputs), stated[..., None])
        scale = self._scales[name, stage][int(is_person), place.cavity]
        # An antenna's gain changes its beam. Only a bound has a beam where the source has no direction.
        direct = inputs.strength * (inputs.gain if stage or averages.source.direction else 1.0)
        if not (is_inside(averages.source) and place.cavity == averages.home):
            # What comes through an opening changes with that opening too.
            direct = np.maximum(direct, scale) if stage else direct
        if is_person:
            number = averages.balance.cavities[place.cavity].losses.index(place.subject)
            section = ratio(
                *(one[place.cavity][number].absorbed for one in (inputs.sections, averages.balance.sections))
            )
            scale, direct = scale * section, direct * section
        return scale, direct

    def shares_of_spread(self, quotients: Floats) -> dict[str, float]:
        """Each input's share of the variance of the sampled `quotients` in dB, the largest first.

        It is the variance of the mean at given values of that input, and the shares are scaled to add to 1.
        """
        levels = np.log(np.maximum(quotients, 1e-300))
        variances = {}
        for drawn in self.draws.inputs.values():
            bins = (drawn.shares[drawn.picks] * _BINS).astype(int)
            means = np.bincount(bins, levels) / np.bincount(bins)
            # That much is noise, from all the other inputs.
            noise = (levels - means[bins]).var() * _BINS / SAMPLES
            variances[drawn.name] = max(float(means.var() - noise), 0.0) if np.ptp(levels) > 1e-9 else 0.0
        total = sum(variances.values()) or 1.0
        return {
            name: variance / total for name, variance in sorted(variances.items(), key=lambda item: -item[1])
        }

    def _between(self, ends: Mapping[int, tuple[float, float]]) -> Values:
        """For each sample, a factor that is linear in dB from each input's stated value to either end."""
        factors = 1.0
        for key, (low, high) in ends.items():
            drawn = self.draws.inputs[key]
            levels = np.log(np.maximum([low, 1.0, high], 1e-300))
            factors = factors * np.exp(np.interp(drawn.shares, [0, 0.5, 1], levels))[drawn.picks]
        return factors

    def _variation(self, averages: Averages) -> Variation:
        source = averages.source
        figures = (strength_of, gain_of, lambda variant: variant.coupling or 1.0)
        strength, gain, coupling = (
            self.value(source, figure) / (figure(source) or 1.0) for figure in figures
        )
        return Variation(
            self._sections_at(averages.balance), np.broadcast_to(strength, SAMPLES), gain, coupling
        )

    def _sections_at(self, balance: Balance) -> list[list[Sections]]:
        column = int(np.searchsorted(self._frequencies, balance.frequency))
        sections = [list(stated) for stated in balance.sections]
        for index, cavity in enumerate(balance.cavities):
            volume, row = self.draws.of(cavity.volume), sections[index]
            for number, physics in enumerate(balance.physics[index]):
                if (sampled := self._sections[index][number]) is not None:
                    row[number] = Sections(*sampled[:, column])
                if volume is not None and isinstance(physics, MeasuredPhysics) and physics.volume:
                    row[number] = Sections(row[number].absorbed * volume / physics.volume)
        return sections

    def _of_loss(self, loss: Loss) -> Floats | None:
        def sections(variant: Loss) -> Any:
            parts = physics_of(variant).sections(self._frequencies, self._diffuse)
            return [part + 0 * self._frequencies for part in parts]

        return self.draws.of(loss, sections)
