"""A source's wave solution in one cavity, as the verdict sees it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import Note
from ..._base.model import Written
from ..._cavity.cavity import Cavity
from ..._cavity.field import spherical_wave
from ..._core import IMPEDANCE
from ..._geometry.places import point_text
from ..._losses.people import Person
from ..._sources.source import dipole_gain, is_inside, strength_of
from ..._sources.zone import Zone
from ..allowances import Allowance
from ..balance.averages import Averages
from ..bounded import Bounded, factor
from ..estimates import Absorption, Estimate, Variant
from ..field_map import FieldMap
from ..regions import BodyParts, Region
from .conditions import conditions_of
from .drawing import Entry
from .errors import errors_of
from .family import Family, Solved
from .lookup import Lookup
from .mapping import check_zones, field_map_of, notes_that_hold
from .scope import linked_with
from .spread import factors_at_ends
from .undamped import hidden_resonance, is_below_its_modes, undamped_at_own_frequency

# In dB: what another pose may add to a person's SAR. See docs/wave.md.
_POSE_DB = 6.0
# ICNIRP's levels keep a body's SAR to 0.08 W/kg. They are 2 W/m² up to 400 MHz, and rise until 2 GHz.
_MOST_SECTION_PER_KG, _RESONANCE_ENDS, _LEVEL_RISES_TO = 0.08 / 2, 400e6, 2e9
_NEAREST = 0.01
# From the squares of E and of H to power densities.
_TO_DENSITY = np.array([1 / IMPEDANCE, IMPEDANCE])[:, None, None]


class WaveField:
    """The solutions of a `family`, in the cavity of `averages` with this `index`. It is a `SourceField`.

    The scenario's `zones` go on the map.
    """

    method = "wave"
    resolves_modes = True

    def __init__(self, family: Family, averages: Averages, index: int, zones: Sequence[Zone]) -> None:
        self._family, self._averages, self._index, self._zones = family, averages, index, zones
        self.source, self.cavity = averages.source, cast(Cavity, averages.balance.cavities[index])
        plan = family.stated.plan
        self._number = cast(int, plan.drawing.number_of(self.cavity.name))
        self._stated = self._lookup(family.stated)
        check_zones(self._stated, zones)
        self._variants = [(line, list(map(self._lookup, group))) for line, group in family.variants if group]
        joined = [plan.drawing.cavities[number] for number in linked_with(plan.drawing, self._number)]
        self._is_as_drawn = all(cavity.as_drawn for cavity in joined)
        self._errors = errors_of(plan, self._is_as_drawn, averages.confidence)
        self._of_the_balance = notes_that_hold(averages.balance.without_people().notes, plan)
        self.notes: Sequence[str] = tuple(dict.fromkeys([*self._of_the_balance, *family.notes]))

    @cached_property
    def map(self) -> FieldMap:
        empty = self._averages.balance.without_people()
        return field_map_of(
            self._stated, self._family.stated.plan, self.cavity, empty, self._zones, self._of_the_balance
        )

    @property
    def conditions(self) -> Iterator[tuple[str, str]]:
        yield from conditions_of(self._family, self._averages.balance, self.cavity, self._is_as_drawn)
        if is_below_its_modes(self._family.stated.plan, self._number):
            return
        for lookup in (
            lookup for line, group in self._variants if line == Allowance.LOSS_UNPLACED for lookup in group
        ):
            stated, varied = (self._average(solved) * _TO_DENSITY for solved in (self._stated, lookup))
            if resonance := hidden_resonance(stated, varied, lookup.solution.frequencies):
                yield "damped", f"the losses without a place in cavity {self.cavity.name!r} damp {resonance}"

    @cached_property
    def ends_of_tolerances(self) -> Mapping[int, tuple[float, float]]:
        return factors_at_ends(
            self._family, lambda solved: float(self._average(self._lookup(solved))[0, 0, 0])
        )

    def average(self) -> Estimate:
        return self._estimate(self._average)

    def spatial_average(self, parts: BodyParts | None, separation: float) -> Estimate:
        assert parts is not None
        return self._estimate(lambda lookup: lookup.means(parts, separation))

    def hot_spots(self, region: Region, separation: float) -> Floats:
        lookups = [self._stated, *(lookup for _, group in self._variants for lookup in group)]
        return np.vstack([lookup.hot_spots(region, separation) for lookup in lookups])

    def local(self, region: Region | None, points: Floats, separation: float) -> Estimate:
        assert region is not None
        if self._stated.is_hidden(region):
            text = (
                f"the grid has no open air at {point_text(np.round((region.low + region.high) / 2, 2))} m, "
                "where a place is to be checked; give a smaller cell (--cell)"
            )
            self.notes = (*self.notes, Note("wave-cells-coarse", text, self.source.name))
        estimate = self._estimate(lambda lookup: lookup.at(region, points, separation))
        highest = self._stated.highest_around(region, points, separation) * _TO_DENSITY
        electric, magnetic = (
            at_centres.replaced_from(Allowance.MODEL_ERROR, self._bounded(around))
            for at_centres, around in zip((estimate.reverberant, estimate.magnetic), highest, strict=True)
        )
        near = Bounded.of(0.0, {Allowance.NEAR_FIELD: self._unresolved_field(points, separation)})
        return estimate._replace(reverberant=electric.at_least(near), magnetic=magnetic)

    def peak(self, reverberant: Floats, direct: Floats, point: Floats | None, chance: float) -> Floats:
        # The solution holds its standing waves already.
        return reverberant

    def absorbed(self, person: Person, around: Estimate) -> Absorption:
        if self._family.occupied is None or person.position is None:
            watts = self._absorbed_anywhere(person, around)
        else:
            is_posed = person.posture is not None and person.facing is not None
            pose = factor(Allowance.POSTURE_UNKNOWN, 1.0 if is_posed else 10 ** (_POSE_DB / 10))
            watts = self._bounded(self._watts(self._family.occupied, person)) * pose
        # People damp a vehicle's resonances, so the rises of the empty one's field around them are enough.
        highest = np.max(watts.cautious, keepdims=True)
        variants = [
            Variant(of_e.unknown, highest, highest * max(of_e.rise, of_h.rise))
            for of_e, of_h in zip(around.variants, around.magnetic_variants, strict=True)
        ]
        for ends in self._family.of_people if person.position else ():
            at_ends = max(np.max(self._bounded(self._watts(solved, person)).cautious) for solved in ends)
            stated = self._bounded(self._watts(cast(Solved, self._family.occupied), person)).cautious
            variants.append(Variant(Allowance.TOLERANCES, stated, np.array([at_ends])))
        return Absorption(watts, variants=variants, errors=self._errors)

    def _lookup(self, solved: Solved) -> Lookup:
        return Lookup(solved.solution, solved.plan, self._number)

    def _average(self, lookup: Lookup) -> Floats:
        # The field is far from even, so where the scenario has zones, only their air counts.
        return lookup.average([np.array(zone.corners) for zone in self._zones], self.source.separation or 0.0)

    def _watts(self, solved: Solved, person: Person) -> Floats:
        absorbed = solved.solution.budget.absorbed
        return absorbed.get(Entry(self._number, person.name), 0 * solved.solution.frequencies)[None]

    def _absorbed_anywhere(self, person: Person, around: Estimate) -> Bounded:
        """Someone who may be anywhere absorbs no more than the reference levels allow for."""
        section = self._averages.balance.sections[self._index][self.cavity.losses.index(person)].absorbed
        beyond_resonance = np.clip(self.source.frequency, _RESONANCE_ENDS, _LEVEL_RISES_TO) / _RESONANCE_ENDS
        most = max(section, person.count * person.mass * _MOST_SECTION_PER_KG / beyond_resonance)
        bound = around.electric.at_least(around.magnetic) * most
        return (around.electric * section).replaced_from(Allowance.BODY_RESONANCE, bound)

    def _unresolved_field(self, points: Floats, separation: float) -> Floats:
        """A short dipole's field in W/m², at the points that are too near to it for the grid."""
        if not is_inside(self.source):
            return np.zeros(len(points))
        distances = np.linalg.norm(points - np.array(self.source.position), axis=1)
        distances = np.maximum(distances, max(separation, _NEAREST))
        gains = np.maximum(dipole_gain(self.source, distances, 0.0), dipole_gain(self.source, distances, 1.0))
        near = gains * spherical_wave(strength_of(self.source), distances)
        return np.where(distances < self._stated.unresolved, near, 0.0)

    def _estimate(self, read: Callable[[Lookup], Floats]) -> Estimate:
        """From what `read` gives for the stated solution and for each variant."""
        densities = read(self._stated) * _TO_DENSITY
        electric, magnetic = map(self._bounded, densities)
        of_e, of_h = [], []
        for line, lookups in self._variants:
            by_variant = [
                self._counted(line, densities, read(lookup) * _TO_DENSITY, lookup) for lookup in lookups
            ]
            worst = self._cautious_strength * np.max(by_variant, axis=0)
            of_e.append(Variant(line, electric.cautious, worst[0]))
            of_h.append(Variant(line, magnetic.cautious, worst[1]))
        return Estimate(
            electric, magnetic=magnetic, variants=of_e, magnetic_variants=of_h, errors=self._errors
        )

    def _counted(self, line: Allowance, stated: Floats, varied: Floats, lookup: Lookup) -> Floats:
        """What counts of a variant's densities at each spot: as a rule, the worst frequency nearby."""
        if line != Allowance.LOSS_UNPLACED or is_below_its_modes(self._family.stated.plan, self._number):
            return np.asarray(varied.max(axis=2))
        return undamped_at_own_frequency(stated, varied, lookup.solution.frequencies)

    def _bounded(self, by_frequency: Floats) -> Bounded:
        """A figure at the source's strength, from its values for unit strength by [spot, frequency]."""
        best = strength_of(self.source) * by_frequency[:, 0]
        bounds = {
            Allowance.DIRECTION_UNKNOWN: best * self._unsolved_gain,
            Allowance.POLARISATION_UNKNOWN: self._cautious_strength * by_frequency[:, 0],
            Allowance.NEARBY_FREQUENCIES: self._cautious_strength * by_frequency.max(axis=1),
        }
        return Bounded.of(best, bounds)

    @cached_property
    def _cautious_strength(self) -> float:
        # The sum over the ways to drive the source bounds every mixture of them.
        return strength_of(self.source) * self._unsolved_gain * self._stated.solution.ways

    @cached_property
    def _unsolved_gain(self) -> float:
        """The stated gain over that of the wire that is solved. What is beyond that may point anywhere."""
        wires, gain = self._stated.solution.wires, self.source.gain
        if not (wires and gain):
            return 1.0
        highest = gain.tolerance[1] if isinstance(gain, Written) and gain.tolerance else gain
        return max(highest / wires[0].gain(self.source.frequency), 1.0)
