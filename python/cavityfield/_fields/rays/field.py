"""The field of a traced source. No figure here depends on the cells that a user chooses for the map."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from ..._base.arrays import Floats, Values
from ..._geometry.faces import unit_normals
from ..._geometry.places import unit
from ..._losses.people import Person
from ..._sources.openings import openings_of
from ..._sources.source import antenna_points, gain_of
from ..._sources.zone import Zone
from ..allowances import Allowance
from ..balance.averages import LEAST_ERROR_DB, Averages
from ..balance.field import NEAREST, BalanceField, OnLink
from ..bounded import ZERO, Bounded, factor
from ..cells import Cells
from ..effort import Effort
from ..estimates import Absorption, Estimate
from ..field_map import FieldMap
from ..peaks import peak_density
from ..regions import BodyParts, Region, cell_centres, graded_edges
from ..uncertainty import budgeted_absorption
from .blocks import Blocks
from .direct import DirectWave, ways_and_lengths
from .images import Images
from .tracing import Tracer, trace_map

# Averages over a body need fewer straight legs than a map does.
_LEGS = 300_000
# A bare shell scatters next to nothing. Its trace has this share of the rays, on about so many cells.
_BARE_SCATTERING, _BARE_SHARE, _BARE_CELLS = 0.02, 1 / 3, 4000
# With a relative error above this, a zone's own rays say too little.
_NOISY = 0.2
_NEAR_MISSES = 16
# Up to this gain, the traces hold enough of the images for an average over a body.
_LEAST_BEAM = 2.0


class RayField(BalanceField):
    """The traced field of `averages` in the cavity with this `index`. It is a `SourceField`.

    The scenario's `zones` go on the map. The `probes` are further ones, around its people and devices.
    """

    method = "rays"
    # No resonance of the cavity changes a direct wave.
    _direct_error_db = LEAST_ERROR_DB

    def __init__(
        self,
        averages: Averages,
        index: int,
        zones: Sequence[Zone],
        probes: Sequence[Zone],
        effort: Effort,
        uneven: float = 0.0,
    ) -> None:
        super().__init__(averages, index, uneven)
        self._zones, self._effort = zones, effort
        self._tracer = tracer = Tracer(self.cavity, averages.balance.without_people(), self.source)
        bounds = tracer.layout.shell.bounds
        # The map is made only on demand, but a cell that it could not have is refused now.
        Cells.fitted(bounds, effort.cell)
        self._for_means = effort._replace(
            cell=None, rays=tracer.rays_for(_LEGS) if effort.rays is None else effort.rays
        )
        traced = tracer.trace([*zones, *probes], self._for_means, direct_apart=True)
        self._blocks = self._bare = Blocks(traced)
        if self.cavity.scattering > _BARE_SCATTERING:
            cell = math.cbrt(np.ptp(bounds, axis=0).prod() / _BARE_CELLS)
            few = Effort(f"{cell} m", math.ceil(_BARE_SHARE * traced.tally.rays) or 1, effort.seed)
            self._bare = Blocks(tracer.trace([], few, direct_apart=True, scattering=_BARE_SCATTERING))
        self.notes = (*self.notes, *tracer.notes(traced))
        self._wave, self._images = self._direct_wave()
        self._polarisation: dict[tuple[float, ...], float] = {}

    @cached_property
    def map(self) -> FieldMap:
        return self._tracer.field_map(self._tracer.trace(self._zones, self._effort._replace(progress=False)))

    def hot_spots(self, region: Region, separation: float) -> Floats:
        wave, images = self._wave, self._images

        def in_sight(points: Floats) -> Values:
            directions, distances = ways_and_lengths(points - wave.origin)
            return (
                wave.line_of_sight(points)
                * wave.pattern(directions)
                / np.maximum(distances, separation or 1e-3) ** 2
            )

        beam = region.nearest(images.beam)
        misses = ways_and_lengths(beam - images.beam)[1]
        # The beam's points in the region, and those that pass nearest to it.
        nearest = beam[misses <= np.sort(misses)[:_NEAR_MISSES].max(initial=0.0)]
        sources = region.nearest(np.vstack([wave.origin, images.positions, antenna_points(self.source)]))
        spots = [region.hottest(in_sight, np.vstack([sources[:1], nearest])), sources, nearest]
        return np.vstack([*spots, self._blocks.hottest(region), self._bare.hottest(region)])

    def peak(self, reverberant: Floats, direct: Floats, point: Floats | None, chance: float) -> Floats:
        if point is None:
            return super().peak(reverberant, direct, point, chance)
        if (key := (*point.tolist(), chance)) not in self._polarisation:
            # A field that is not shared equally by three components has higher peaks.
            ratio = self._blocks.peak_ratio(self._tracer, point, chance) / peak_density(1.0, 0.0, chance)
            self._polarisation[key] = max(float(ratio), 1.0)
        return peak_density(self._polarisation[key] * reverberant, direct, chance)

    def absorbed(self, person: Person, around: Estimate) -> Absorption:
        untraced = super().absorbed(person, around)
        if person.position is None:
            return untraced
        watts = self._watts_absorbed[person.name] * self.averages.from_losses[self.index]
        traced = budgeted_absorption(Absorption(watts, errors=untraced.errors))
        # A wall may hide the person's sphere from the rays, so the field around it is a floor.
        floor = budgeted_absorption(untraced).watts.with_best(0.0)
        return Absorption(traced.watts.at_least(floor))

    def falling_on(self, triangles: Floats | None) -> OnLink:
        if triangles is None or self.source.position is None:
            return super().falling_on(None)
        points, separation = _just_inside(triangles), self.source.separation or NEAREST
        reverberant, direct = self._at(
            Region(points.min(axis=0) - NEAREST, points.max(axis=0) + NEAREST), points, separation
        )
        peak, distance = (
            direct.at(Allowance.POLARISATION_UNKNOWN).max(),
            ways_and_lengths(points - self._wave.origin)[1].min(),
        )
        return OnLink(peak, peak * self._over_a_body(max(distance, separation)), reverberant.cautious.max())

    def _over(self, parts: BodyParts | None, separation: float) -> tuple[Bounded, Bounded]:
        assert parts is not None
        region, position = parts.region, self.source.position
        reverberant, traced, _ = self._blocks.means(parts)
        edges = graded_edges(region, position)
        centres = cell_centres(edges)
        in_air = partial(parts.means, edges, air=self._tracer.layout.contains(centres))
        waves = self._wave.densities(centres, separation).mapped(in_air)
        # Rays give a narrow beam its due, but they also count what is within the separation.
        if not (position and region.distance(position) < separation):
            excess = traced - waves.best
            # They also have the shadows of spheres, and of losses without a place, which the bounds must not.
            waves += Bounded.of(excess, {Allowance.DIFFRACTION: 0.0})
        images: Values = 0.0
        if gain_of(self.source) > _LEAST_BEAM:
            edges = graded_edges(region, position, fineness=0.6)
            images = parts.means(edges, self._images.densities(cell_centres(edges), separation), 1.0)
        return self._with_bounds(region, reverberant, self._bare.means(parts)[0], images, waves)

    def _at(self, region: Region | None, points: Floats, separation: float) -> tuple[Bounded, Bounded]:
        assert region is not None
        images, waves = self._images.densities(points, separation), self._wave.densities(points, separation)
        return self._with_bounds(
            region, self._blocks.around(region, points), self._bare.around(region, points), images, waves
        )

    def _with_bounds(
        self, region: Region, traced: Floats, bare: Floats, images: Values, direct: Bounded
    ) -> tuple[Bounded, Bounded]:
        """The reverberant field and the direct wave, from what the traces and the images give."""
        # The traced field holds the images already, blurred over a block. A sum would count them twice,
        # and the greater of the two would drop the later reflections. This is within 1.5 dB of the sum.
        # A device's probe is small enough to resolve them.
        with_images = (np.maximum if region.is_point else np.hypot)(np.maximum(traced, bare), images)
        bounds: dict[Allowance, Values] = {Allowance.BARE_SHELL: bare, Allowance.MIRROR_IMAGES: with_images}
        error = self._blocks.relative_error(region)
        if error > _NOISY:
            bounds[Allowance.MONTE_CARLO], error = self._blocks.surrounding(region), _NOISY
        from_losses, noise = (
            self.averages.from_losses[self.index],
            factor(Allowance.MONTE_CARLO, 1 + 2 * error),
        )
        # What an allowance lets in beyond the traced power is taken as well mixed.
        mixed = (self._mean - from_losses * self._mean.best).at_least(0.0)
        reverberant = Bounded.of(traced, bounds) * (noise * from_losses) + mixed
        if passing := self._tracer.solids.clearest:
            # The reflections cross such a solid too, and fill the shadow that the rays give it.
            reverberant += ZERO.replaced_from(Allowance.LOSS_OUT_OF_RANGE, passing * self._mean)
        return reverberant, direct * noise

    def _direct_wave(self) -> tuple[DirectWave, Images]:
        if self.source.position:
            wave = DirectWave(self._tracer)
            return wave, Images(wave)
        way, starts, polarised = unit(self._tracer.source.direction), [], 1.0
        for opening in openings_of(self.averages.balance, self.index):
            if opening.triangles is not None and opening.normals is not None:
                cosines = np.maximum(-opening.normals @ way, 0.0)
                mean, best = opening.share_at(cosines), opening.share_at(cosines, any_polarisation=True)
                polarised = max([polarised, *(best / np.maximum(mean, 1e-300))[cosines > 0]])
                points = _just_inside(opening.triangles)
                starts.append(points[:: len(points) // 24 + 1])
        wave, points = DirectWave(self._tracer, polarised), np.concatenate(starts)
        is_lit = wave.line_of_sight(points) > 0
        return wave, Images(wave, points[is_lit] if is_lit.any() else points)

    @cached_property
    def _watts_absorbed(self) -> dict[str, float]:
        """What each loss takes with the people in. One cell will do for that."""
        effort = self._for_means._replace(cell=f"{np.ptp(self._tracer.layout.shell.bounds, axis=0).max()} m")
        field_map = trace_map(self.cavity, self.averages.balance, self.source, (), effort, is_kept=True)
        self.notes = (*self.notes, *field_map.warnings)
        return field_map.budget


def _just_inside(triangles: Floats) -> Floats:
    """Points all over some outward triangles, 2 mm into the air."""
    normals = unit_normals(triangles)
    steps = 24 if len(triangles) <= 8 else 1
    weights = np.array([(a, b, steps - 1 - a - b) for a in range(steps) for b in range(steps - a)]) + 1 / 3
    return np.reshape(weights / steps @ triangles - 2e-3 * normals[:, None], (-1, 3))
