"""One source's average field in every cavity, with its bounds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Values
from ..._cavity.balance import Balance, unperturbed
from ..._cavity.network import Network, index_of
from ..._core import SPEED_OF_LIGHT
from ..._losses.interface import Sections
from ..._sources.external import external_inflow
from ..._sources.incident import Incidence, incident_inflows
from ..._sources.openings import Inflow, openings_of
from ..._sources.source import WHIP_GAIN, Source, gain_of, is_inside, strength_of, with_amounts
from ..allowances import Allowance, error_at
from ..bounded import Bounded, factor
from ..estimates import Error
from .losses import Losses, loss_changes, mesh_doubts, stated_losses

# The errors at 95 %, in dB. The first three are fits to full-wave runs: see docs/validation.md.
LEAST_ERROR_DB = 1.5
_SINGLE_MODES_DB = 12.0
_EXTERNAL_FIT_DB = 4.0
# A whip on a boot lid or a wing looks into a window, and drives the cabin's resonances harder than one on the
# roof: `benchmarks/wave_errors.py fit`. It is such a whip if this share of what enters is in its sight.
_BELOW_THE_ROOF_DB, _IN_SIGHT = 7.0, 0.02
# The most by which the estimate for a beam was below York's measured box.
_MEASURED_BOX_DB = 4.5
# The fit covers whips up to a 5/8 wave. Assumed: what a collinear adds, since it sends more along the roof.
_FITTED_WAVELENGTHS, _LONG_WHIP_DB = 0.7, 2.5
# A gain within this ratio of a quarter wave's is that gain.
_ROUNDING = 1.02


class Variation(NamedTuple):
    """Samples of the inputs: the losses' `sections`, and the source's figures over the stated ones."""

    sections: list[list[Sections]]
    strength: Values = 1.0
    gain: Values = 1.0
    coupling: Values = 1.0


class Averages:
    """The power balance of a `source` while it transmits. `others` are all the scenario's sources.

    `home` is the index of the cavity that it is in or on, or else of the one that it fills most. `fields`
    are the stated ones, with the people in. `empty` and `occupied` are power densities in W/m², with
    a row for each cavity. `from_losses` is the factor on `empty` that the losses alone account for.
    `for_length` is the factor on all that enters for a whip that may be longer than those of the fit.
    The cautious figure bounds the warnings in `mesh_doubts`.
    """

    def __init__(self, network: Network, source: Source, others: Sequence[Source], confidence: float) -> None:
        self.source, self.confidence = source, confidence
        self.balance = Balance(network.cavities, source.frequency)
        self.home = index_of(network, source.cavity)
        served = [one.cavity for one in others if one.external and one.frequency == source.frequency]
        self.inflows = self._inflows({index_of(network, name) for name in served})
        self.mesh_doubts = mesh_doubts(network, others)
        self._changes = list(loss_changes(self.balance, self.mesh_doubts))
        stated = Variation(self.balance.sections)
        powers, outside = self._feed(Allowance.NONE, stated, self.balance.sections)
        self.fields = self.balance.fields(powers, outside or None)
        best = np.array(
            [unperturbed(self.balance, powers, outside), [one.power_density for one in self.fields]]
        )
        if source.outside is not None:
            self.home = int(best[0].argmax())
        loss_stages = [allowance for allowance, _ in self._changes]
        stages = {*loss_stages, *self.inflows} - {Allowance.NONE}
        both = Bounded.of(best, {stage: self.densities(stage, stated) for stage in stages})
        self.for_length = Bounded.of(1.0)
        if self.may_be_collinear:
            self.for_length = factor(Allowance.WHIP_LENGTH, 10 ** (_LONG_WHIP_DB / 10))
        self.empty, self.occupied = both[0] * self.for_length, both[1] * self.for_length
        bounds = {stage: self.densities(stage, stated, Allowance.NONE)[0] for stage in loss_stages}
        self.from_losses = Bounded.of(
            1.0 + 0 * best[0], {key: ratio(one, best[0]) for key, one in bounds.items()}
        )

    def densities(self, stage: Allowance, inputs: Variation, inflow_stage: Allowance | None = None) -> Floats:
        """The highest power densities at a stage, indexed [without or with the people, cavity, sample]."""
        readings = [stated_losses(self.balance, inputs.sections)]
        for allowance, change in self._changes:
            readings += [change(losses) for losses in readings if allowance <= stage]
        solved = [
            self._solve(losses, stage if inflow_stage is None else inflow_stage, inputs)
            for losses in readings
        ]
        highest: Floats = np.max(solved, axis=0)
        return highest

    def modal_overlap(self, index: int, with_people: bool = False) -> float:
        """``3 N / Q`` of one cavity, in which the volume cancels."""
        entries = (self.balance if with_people else self.balance.without_people()).entries[index]
        section = sum(entry.absorbed + entry.transmitted for entry in entries)
        return float(4 * section * (self.source.frequency / SPEED_OF_LIGHT) ** 2)

    def errors(self, index: int, direct_db: float, with_people: bool = False) -> dict[Allowance, Error]:
        """How far one cavity's true average may be above the balance's. `direct_db` is at 95 %."""
        decibels = max(self._error_db(on_the_way, with_people) for on_the_way in (index, self.home))
        model = Error(error_at(decibels, self.confidence), error_at(direct_db, self.confidence))
        errors = {Allowance.MODEL_ERROR: model}
        if self.source.outside is not None and decibels < _MEASURED_BOX_DB:
            # The measured excess holds the model's error too.
            unexplained = math.sqrt(_MEASURED_BOX_DB**2 - decibels**2)
            errors[Allowance.MEASURED_BOX] = Error(error_at(unexplained, self.confidence))
        return errors

    @property
    def incoming_error_db(self) -> float:
        """That of the wave behind an opening, at 95 %. An external antenna's is a part of its fit."""
        if not self.source.external:
            return LEAST_ERROR_DB
        inflows = [by_cavity[self.home] for by_cavity in self.inflows.values()]
        is_below = any(inflow.is_fitted and inflow.in_sight > _IN_SIGHT for inflow in inflows)
        return _BELOW_THE_ROOF_DB if is_below else _EXTERNAL_FIT_DB

    def _error_db(self, index: int, with_people: bool) -> float:
        overlap = self.modal_overlap(index, with_people)
        inside = _SINGLE_MODES_DB if overlap < 1 else LEAST_ERROR_DB + 2 / math.sqrt(overlap)
        inflow = self.inflows[Allowance.NONE].get(index)
        if inflow is None or Allowance.OUTSIDE_THE_FIT in self.inflows:
            return inside
        if inflow.is_fitted:
            return self.incoming_error_db
        # A measured coupling is no less sure than the fit that it replaces.
        return inside if self.source.coupling is None else min(inside, _EXTERNAL_FIT_DB)

    @property
    def longest_whip(self) -> float | None:
        """The length in m up to which the fit holds, if the source rests on the fit."""
        source = self.source
        if not source.external or source.coupling is not None or Allowance.OUTSIDE_THE_FIT in self.inflows:
            return None
        return _FITTED_WAVELENGTHS * SPEED_OF_LIGHT / source.frequency

    @property
    def may_be_collinear(self) -> bool:
        """Whether its length or its gain is beyond a plain whip's, or neither is stated."""
        length, gain = self.source.length, self.source.gain
        if self.longest_whip is None:
            return False
        if length is None and gain is None:
            return True
        return (length or 0.0) > self.longest_whip or (gain or 0.0) > WHIP_GAIN * _ROUNDING

    def _inflows(self, served: set[int]) -> dict[Allowance, dict[int, Inflow]]:
        """What enters each cavity from outside, for each allowance that changes it."""
        source, balance = self.source, self.balance
        if is_inside(source):
            return {Allowance.NONE: {}}
        if source.outside is not None:
            incidences = {
                Allowance.NONE: Incidence(),
                Allowance.DIRECTION_UNKNOWN: Incidence(True),
                Allowance.DIFFRACTION: Incidence(True, True),
                Allowance.POLARISATION_UNKNOWN: Incidence(True, True, True),
            }
            return {stage: incident_inflows(balance, source, one) for stage, one in incidences.items()}
        inflow = external_inflow(balance, self.home, source)
        inflows = {Allowance.NONE: {self.home: inflow}}
        everything = Inflow({}, other_watts=strength_of(source))
        if gain_of(source) < WHIP_GAIN / _ROUNDING:
            inflow = external_inflow(balance, self.home, with_amounts(source, gain=WHIP_GAIN))
            inflows[Allowance.MIRROR_IMAGES] = {self.home: inflow}
        if inflow.notes:
            inflow = everything._replace(wave=inflow.wave)
            inflows[Allowance.OUTSIDE_THE_FIT] = {self.home: inflow}
        exposed = [index for index in range(len(balance.cavities)) if openings_of(balance, index)]
        if unserved := set(exposed) - served:
            inflows[Allowance.CAVITY_NOT_REACHED] = {self.home: inflow} | dict.fromkeys(unserved, everything)
        return inflows

    def _solve(self, losses: Losses, stage: Allowance, inputs: Variation) -> list[list[Values]]:
        balance = self.balance.varied(np.shape(inputs.strength), losses.sections, losses.totals)
        feed = self._feed(stage, inputs, losses.inlets)
        return [balance.without_people().densities(*feed), balance.densities(*feed)]

    def _feed(
        self, stage: Allowance, inputs: Variation, sections: list[list[Sections]]
    ) -> tuple[dict[int, Values], Values]:
        """The watts into each cavity, and the diffuse power density outside."""
        source, stage = self.source, max(allowance for allowance in self.inflows if allowance <= stage)
        if is_inside(source):
            return {self.home: inputs.strength * strength_of(source)}, None
        if source.outside is not None and source.direction is None and stage is Allowance.NONE:
            return {}, inputs.strength * strength_of(source)
        powers = {}
        for index, inflow in self.inflows[stage].items():
            rows = zip(
                self.balance.cavities[index].losses,
                sections[index],
                self.balance.sections[index],
                strict=True,
            )
            watts = sum(
                inflow.watts[loss.name] * varied.transmitted / stated.transmitted
                for loss, varied, stated in rows
                if loss.name in inflow.watts
            )
            gain = 1 + inflow.in_sight * (inputs.gain - 1)
            powers[index] = inputs.strength * (gain * watts + inputs.coupling * inflow.other_watts)
        return powers, None


def ratio(values: Values, reference: Values) -> Floats:
    """`values` over a `reference`, or 1 where that is 0."""
    ratios: Floats = np.where(reference > 0, values / np.where(reference > 0, reference, 1.0), 1.0)
    return ratios
