"""A source's wave solution, as the verdict sees it."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from ..._base.arrays import Floats, Integers, Values
from ..._base.progress import reporting
from ..._cavity.cavity import Cavity
from ..._cavity.field import spherical_wave
from ..._core import IMPEDANCE
from ..._losses.people import Person
from ..._sources.source import dipole_gain, is_inside, strength_of
from ..._sources.zone import Zone
from ..allowances import Allowance, error_at
from ..balance.averages import Averages
from ..balance.losses import loss_changes, stated_losses
from ..bounded import Bounded, factor
from ..effort import Effort
from ..estimates import Absorption, Error, Estimate
from ..regions import BodyParts, Region, lattice
from .lookup import interpolation, weights_in
from .makeup import Makeup, makeup_of
from .mapping import field_map_of, notes_that_hold
from .probes import weighted_sums
from .scope import plan_of
from .solution import Solution, solve

# No drawing puts a resonance in quite the right place, so the worst frequency within this share counts.
NEARBY = 0.05
# In dB. Assumed to cover the cells and what a drawing leaves out, and as much again for coarser cells.
_ERROR_DB = 2.0
# In dB: what a road may add below this frequency in Hz, and another pose to a person's SAR. See docs/wave.md.
_GROUND_DB, _GROUND_MATTERS_BELOW, _POSE_DB = 5.0, 50e6, 6.0
# ICNIRP's levels keep a body's SAR to 0.08 W/kg. They are 2 W/m² up to 400 MHz, and rise until 2 GHz.
_MOST_SECTION_PER_KG, _RESONANCE_ENDS, _LEVEL_RISES_TO = 0.08 / 2, 400e6, 2e9
# Within so many cells of a dipole, the grid cannot show its field.
_NEAR_CELLS, _NEAREST = 4, 0.01
_HOT_SPOTS = 20
# Another reading of the losses gets a run of its own if they are below this share of the stated ones.
_WORTH_A_RUN = 0.95


class WaveField:
    """The wave solution for the source of `averages`, in the cavity with this `index`. It is a `SourceField`.

    The scenario's `zones` go on the map.
    """

    method = "wave"
    resolves_modes = True

    def __init__(self, averages: Averages, index: int, zones: Sequence[Zone], effort: Effort) -> None:
        self._averages, self._index, self._zones, self._effort = averages, index, zones, effort
        self.source, self.cavity = averages.source, cast(Cavity, averages.balance.cavities[index])
        self._plan, empty = plan_of(self.cavity, self.source, effort.cell), averages.balance.without_people()
        self._makeups = self._readings()
        self.notes: Sequence[str] = notes_that_hold(empty.notes, self._plan, self._makeups[Allowance.NONE])
        self._empty = {stage: self._solve(makeup) for stage, makeup in self._makeups.items()}
        self._stated = stated = self._empty[Allowance.NONE]
        self.map = field_map_of(
            stated, self._plan, empty, zones, [one for one in self.notes if one not in stated.notes]
        )
        cells = stated.cells
        self._centres = lattice(cells.axes)
        self._edges = cells.edges
        self._is_free = stated.free.ravel()

    def average(self) -> Estimate:
        # The field is far from even, so where the scenario has zones, only their air counts.
        boxes = [weights_in(self._stated, np.array(zone.corners)) for zone in self._zones]
        counted = np.max([one / one.max() for one in boxes], axis=0).ravel() if boxes else self._is_free
        shares = (counted / counted.sum()).astype(np.float32)
        return self._estimate(
            lambda squares: weighted_sums(squares, shares)[None], self.source.separation or self._unresolved
        )

    def spatial_average(self, parts: BodyParts | None, separation: float) -> Estimate:
        assert parts is not None
        return self._estimate(lambda squares: parts.means(self._edges, squares.T, self._is_free), separation)

    def hot_spots(self, region: Region, separation: float) -> Floats:
        offsets = np.abs(region.nearest(self._centres) - self._centres)
        is_within = np.all(offsets <= self._stated.cells.size / 2, axis=1) & (self._distances >= separation)
        cells, spots = np.flatnonzero(is_within & self._stated.clear.ravel()), []
        for solution in self._empty.values():
            for squares in (solution.electric, solution.magnetic):
                values = squares.reshape(len(squares), -1)[:, cells]
                spots += [cells[np.argsort(-one)[:_HOT_SPOTS]] for one in (values[0], values.max(axis=0))]
        return region.nearest(self._centres[np.unique(np.concatenate(spots))])

    def local(self, region: Region | None, points: Floats, separation: float) -> Estimate:
        # The field at a sharp edge of metal has no bound, so a hottest spot is not sought next to metal.
        is_device = region is not None and region.is_point
        cells, weights = interpolation(self._stated.cells, points, self._stated.clear)
        if is_device or not weights.any():
            cells, weights = interpolation(self._stated.cells, points, self._stated.free, or_nearest=True)
        estimate = self._estimate(lambda squares: weighted_sums(squares[:, cells], weights).T, separation)
        if is_device:
            # A device may be a cell away from where the grid has it.
            highest = self._estimate(lambda squares: squares[:, cells].max(axis=2).T, separation)
        else:
            highest = self._on_hottest_faces(cells, weights, separation)
        estimate = estimate._replace(
            reverberant=estimate.reverberant.replaced_from(Allowance.MODEL_ERROR, highest.reverberant),
            magnetic=estimate.magnetic.replaced_from(Allowance.MODEL_ERROR, highest.magnetic),
        )
        if not is_inside(self.source):
            return estimate
        distances = np.maximum(
            np.linalg.norm(points - np.array(self.source.position), axis=1), max(separation, _NEAREST)
        )
        gains = np.maximum(dipole_gain(self.source, distances, 0.0), dipole_gain(self.source, distances, 1.0))
        near = np.where(
            distances < self._unresolved, gains * spherical_wave(strength_of(self.source), distances), 0.0
        )
        bound = Bounded.of(0.0, {Allowance.NEAR_FIELD: near}) * self._road
        return estimate._replace(reverberant=estimate.reverberant.at_least(bound))

    def peak(self, reverberant: Floats, direct: Floats, point: Floats | None, chance: float) -> Floats:
        # The solution holds its standing waves already.
        return reverberant

    def absorbed(self, person: Person, around: Estimate) -> Absorption:
        if person.position is not None and person.count:
            watts = {stage: one.budget.absorbed[person.name][None] for stage, one in self._occupied.items()}
            is_posed = person.posture is not None and person.facing is not None
            pose = factor(Allowance.POSTURE_UNKNOWN, 1.0 if is_posed else 10 ** (_POSE_DB / 10))
            return Absorption(self._bounded(watts) * pose, errors=self._errors)
        # Someone who may be anywhere absorbs no more than the reference levels allow for.
        section = self._averages.balance.sections[self._index][self.cavity.losses.index(person)].absorbed
        beyond_resonance = np.clip(self.source.frequency, _RESONANCE_ENDS, _LEVEL_RISES_TO) / _RESONANCE_ENDS
        most = max(section, person.count * person.mass * _MOST_SECTION_PER_KG / beyond_resonance)
        bound = most * around.electric.at_least(around.magnetic)
        return Absorption(
            (section * around.electric).replaced_from(Allowance.BODY_RESONANCE, bound), errors=self._errors
        )

    def _readings(self) -> dict[Allowance, Makeup]:
        """The empty cavity as it is stated, and each other reading of its losses that damps it less."""
        balance = self._averages.balance
        makeups = {Allowance.NONE: makeup_of(self.cavity, balance.without_people())}
        losses, least = stated_losses(balance, balance.sections), sum(makeups[Allowance.NONE].spread.values())
        for allowance, change in loss_changes(balance, self._averages.mesh_doubts):
            other = change(losses)
            makeup = makeup_of(self.cavity, balance.varied((), other.sections, other.totals).without_people())
            if sum(makeup.spread.values()) < _WORTH_A_RUN * least:
                makeups[allowance], losses, least = makeup, other, sum(makeup.spread.values())
        return makeups

    def _solve(self, makeup: Makeup) -> Solution:
        with reporting(self._effort.progress, "solving the wave") as report:
            solution = solve(self._plan, makeup, band=NEARBY, both_polarisations=True, report=report)
        self.notes = tuple(dict.fromkeys([*self.notes, *solution.notes]))
        return solution

    @cached_property
    def _occupied(self) -> dict[Allowance, Solution]:
        """The solutions with the people in who have a position. The others might shield nobody."""
        bodies = makeup_of(self.cavity, self._averages.balance).bodies
        return {stage: self._solve(makeup._replace(bodies=bodies)) for stage, makeup in self._makeups.items()}

    @cached_property
    def _errors(self) -> dict[Allowance, Error]:
        decibels = _ERROR_DB * (2 if self._plan.cell > 1.01 * self._plan.usual_cell else 1)
        return {Allowance.MODEL_ERROR: Error(error_at(decibels, max(self._averages.confidence, 0.95)))}

    @cached_property
    def _road(self) -> Bounded:
        matters = self.cavity.ground is None and self.source.frequency < _GROUND_MATTERS_BELOW
        return factor(Allowance.GROUND_UNKNOWN, 10 ** (_GROUND_DB / 10) if matters else 1.0)

    @cached_property
    def _distances(self) -> Floats:
        """From each cell's centre to the source, or to where the grid put it if that is nearer."""
        if not is_inside(self.source):
            return np.full(len(self._centres), np.inf)
        places = np.array([self.source.position, np.mean(self._stated.wires[0][:2], axis=0)])
        distances: Floats = np.linalg.norm(self._centres - places[:, None], axis=2).min(axis=0)
        return distances

    @cached_property
    def _unresolved(self) -> float:
        """How far from a source inside the grid does not show its field, m."""
        if not is_inside(self.source):
            return 0.0
        moved = math.dist(self.source.position or (), np.mean(self._stated.wires[0][:2], axis=0))
        return _NEAR_CELLS * self._stated.grid.cell + 2 * moved

    def _estimate(self, reduce: Callable[[Values], Values], separation: float) -> Estimate:
        """What `reduce` makes of the squares, from [frequency, cell] to [spot, frequency]."""
        electric = {stage: reduce(self._held(one.electric, separation)) for stage, one in self._empty.items()}
        magnetic = {stage: reduce(self._held(one.magnetic, separation)) for stage, one in self._empty.items()}
        return Estimate(
            self._bounded(electric) * (1 / IMPEDANCE),
            magnetic=self._bounded(magnetic) * IMPEDANCE,
            errors=self._errors,
        )

    def _on_hottest_faces(self, cells: Integers, weights: Floats, separation: float) -> Estimate:
        """Interpolated from each cell's hottest face, which may be half a cell nearer to the metal."""
        around = self._stated.cells.with_neighbours(cells)
        around = np.where(self._is_free[around], around, cells[..., None])
        return self._estimate(
            lambda squares: (
                weighted_sums((squares[:, cells] + squares[:, around].max(axis=3)) / 2, weights).T
            ),
            separation,
        )

    def _held(self, squares: Values, separation: float) -> Values:
        """The squares by [frequency, cell]. Within the separation, none is above the highest at its edge."""
        squares, spacing = squares.reshape(len(squares), -1), self._stated.cells.size.max()
        is_near = self._distances < separation - spacing / 2
        is_edge = self._is_free & ~is_near & (self._distances < separation + spacing)
        if not (is_near.any() and is_edge.any()):
            return squares
        held = squares.copy()
        held[:, is_near] = np.minimum(squares[:, is_near], squares[:, is_edge].max(axis=1, keepdims=True))
        return held

    def _bounded(self, values: dict[Allowance, Values]) -> Bounded:
        """A figure at the source's strength, from its values by [spot, frequency] for each reading."""
        best, ways = values[Allowance.NONE][:, 0], self._stated.ways
        # The sum over the ways to drive the source bounds every mixture of them.
        bounds = {stage: ways * own[:, 0] for stage, own in values.items()}
        del bounds[Allowance.NONE]
        bounds[Allowance.POLARISATION_UNKNOWN] = ways * best
        bounds[Allowance.NEARBY_FREQUENCIES] = ways * np.max(
            [own.max(axis=1) for own in values.values()], axis=0
        )
        return strength_of(self.source) * Bounded.of(best, bounds) * self._road
