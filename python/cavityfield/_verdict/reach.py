"""How one source's field varies over one cavity, as far as the user's places allow it to be known."""

import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from .._base.arrays import Floats
from .._cavity.cavity import Cavity, layout_of
from .._fields.effort import Effort
from .._fields.rays.local import LocalField, local_field
from .._geometry.places import area_normals
from .._sources.openings import Opening, openings_of
from .._sources.source import WORST, gain_of, least_distance, pattern_gain, strength_of
from .._sources.zone import Zone
from . import cautions
from .emission import Emission
from .regions import BLOCK
from .study import Study

# A shaft through an opening smaller than this, in m², is averaged with its surroundings over a body.
_BODY_FACE = 0.25


class Reach:
    """An `emission` in the cavity with this `index`. It has a `local` field if it could be traced.

    `position` is the source's, if it stands in this cavity. `spread` is how far above the average the
    field may be at a given place, for want of that.
    """

    def __init__(
        self, study: Study, emission: Emission, index: int, zones: Sequence[Zone], effort: Effort
    ) -> None:
        self.emission, self.index, self.name = emission, index, emission.name
        source, self._cavity = emission.source, study.cavities[index]
        is_here = emission.is_inside and emission.cavity == index and source.count > 0
        self.position = source.position if is_here else None
        self.spread = cautions.UNKNOWN_PLACE if is_here and self.position is None else 1.0
        self.local: LocalField | None = None
        if layout_of(self._cavity) and (self.position or self._has_placed_beam()):
            self.local = local_field(self._cavity, emission.balance.without_people(), source, zones, effort)
        # Rays meet the listed losses at their full size, where a measured total has scaled them down.
        self._per_average = 1 / (
            float(emission.balance.scales.get(index, 1.0)) * (emission.empty[index] or 1.0)
        )

    def relative(self, density: Any) -> Any:
        """A traced reverberant density as a multiple of the cavity's average."""
        return density * self._per_average

    def direct(self, points: Floats) -> Floats:
        """The best estimate of the direct wave, W/m²."""
        return self.local.direct(points) if self.local else self._in_free_space(points, 1.0)

    def aimed(self, points: Floats) -> Floats:
        """The direct wave if the gain pointed at each point. A known beam has side lobes of 0 dBi."""
        source = self.emission.source
        gain = gain_of(source)
        if self.local is None:
            return self._in_free_space(points, max(gain, 1.0))
        if self.position is None or (gain == pattern_gain(source) and source.direction is None):
            return self.local.direct(points)
        is_beamed = source.direction is not None and source.gain is not None
        wave: Floats = self.local.direct(points, aimed=True) * (1.0 if is_beamed else max(gain, 1.0)) / gain
        return np.maximum(wave, self.local.direct(points))

    def seeds(self, span: float) -> Floats:
        """Points along the beam up to `span` (m), from which to look for its hottest spot."""
        direction = self.emission.source.direction
        if self.position is None or direction is None:
            return np.reshape(self.position or (), (-1, 3))
        axis = np.array(direction) / np.linalg.norm(np.array(direction))
        points: Floats = self.position + np.linspace(0, span, 500)[:, None] * axis
        return points

    def shaft(self, has_zones: bool) -> float:
        """The strongest untraced wave in W/m² just inside an opening to the outside."""
        inflow, source = self.emission.inflows.get(self.index), self.emission.source
        if inflow is None:
            return 0.0
        is_traced = self.local is not None and has_zones and source.direction != WORST
        return max(
            (
                inflow.shafts.get(opening.name, 0.0) * min(opening.area / _BODY_FACE, 1.0)
                for opening in openings_of(self.emission.balance, self.index)
                if opening.triangles is None or not is_traced
            ),
            default=0.0,
        )

    def _has_placed_beam(self) -> bool:
        inflow = self.emission.inflows.get(self.index)
        if inflow is None or inflow.direction is None:
            return False
        openings = openings_of(self.emission.balance, self.index)
        return any(inflow.watts[opening.name] for opening in openings if opening.triangles is not None)

    def _in_free_space(self, points: Floats, gain: float) -> Floats:
        if self.position is None:
            return np.zeros(len(points))
        source = self.emission.source
        distances = np.maximum(np.linalg.norm(points - self.position, axis=1), least_distance(source))
        wave: Floats = gain * strength_of(source) / (4 * math.pi * distances**2)
        return wave


def link_shafts(study: Study, reaches: Sequence[Reach]) -> list[float]:
    """For each cavity, the strongest wave in W/m² that one source sends in through a link."""
    emission = reaches[0].emission
    shafts = [0.0] * len(reaches)
    names = [cavity.name for cavity in study.cavities]
    for owner, of_cavity in enumerate(emission.balance.physics):
        for to in {physics.to for physics in of_cavity if physics.to}:
            other = names.index(to)
            for link in openings_of(emission.balance, owner, to):
                for lit, behind in ((owner, other), (other, owner)):
                    wave = _through(link, reaches[lit], is_placed=lit == owner) * min(
                        link.area / _BODY_FACE, 1.0
                    )
                    shafts[behind] = max(shafts[behind], wave)
    return shafts


def _through(link: Opening, reach: Reach, is_placed: bool) -> float:
    """What passes a link from the cavity of `reach`: half of the diffuse field, and any direct wave."""
    emission, direct = reach.emission, 0.0
    if reach.local and is_placed and link.triangles is not None:
        direct = float(reach.aimed(_just_inside(link.triangles)).max())
    elif reach.position:
        layout = layout_of(cast(Cavity, emission.balance.cavities[reach.index]))
        # The link has no place on this side, so it may be at the nearest wall.
        room = np.abs(layout.shell.bounds - reach.position).min() if layout else BLOCK
        direct = (
            gain_of(emission.source) * strength_of(emission.source) / (4 * math.pi * max(room, 0.01) ** 2)
        )
    passing = max(link.diffuse_share, float(link.share_at(np.ones(1))[0]))
    return cautions.UNKNOWN_PLACE * passing * direct + link.diffuse_share * emission.empty[reach.index] / 2


def _just_inside(triangles: Floats) -> Floats:
    """Points all over some outward triangles, 2 mm into the air."""
    weights = np.array([(a, b, 24 - a - b) for a in range(25) for b in range(25 - a)]) / 24
    weights = weights if len(triangles) <= 200 else np.full((1, 3), 1 / 3)
    normals = area_normals(triangles)
    inwards = -2e-3 * normals / np.linalg.norm(normals, axis=1, keepdims=True)
    return np.reshape((0.998 * weights + 0.002 / 3) @ triangles + inwards[:, None], (-1, 3))
