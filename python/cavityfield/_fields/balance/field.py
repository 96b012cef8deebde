"""The field of a source that is not traced."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from ..._base.arrays import Floats, Values
from ..._cavity.cavity import Cavity, layout_of
from ..._cavity.field import spherical_wave
from ..._losses.people import Person
from ..._sources.openings import IncomingWave
from ..._sources.source import (
    USUAL_SEPARATION,
    dipole_gain,
    gain_of,
    is_inside,
    near_field_radius,
    strength_of,
)
from ..allowances import Allowance, error_at
from ..bounded import ZERO, Bounded, factor, paired
from ..estimates import Absorption, Estimate
from ..field_map import FieldMap
from ..peaks import peak_density
from ..regions import SEATED_BODY, BodyParts, Region, cell_centres, graded_edges
from .averages import Averages, ratio
from .losses import warning_codes

# A wall behind a body sends a beam back through it.
MIRRORED = 2.0
# A source in a corner radiates into an eighth of the sphere. A cavity without a geometry is taken to be well
# mixed, so it has only a floor and a wall to add.
_CORNER_GAIN, _EDGE_GAIN = 8.0, 4.0
# Assumed: what the body's resonance may add to SAR.
_BODY_RESONANCE = 4.0
# The wave is held at its value this near to a source, m.
NEAREST = 0.01


class OnLink(NamedTuple):
    """Bounds in W/m²: for the direct wave's `peak` and `body_average`, and for the `reverberant` field."""

    peak: float
    body_average: float
    reverberant: float


class BalanceField:
    """The field of `averages` in the cavity with this `index`. It is a `SourceField`.

    Wherever the source may be, its reverberant field is nowhere above `uneven` (W/m²). `through_links` is the
    wave that comes in from other cavities.
    """

    method = "balance"
    resolves_modes = False
    ends_of_tolerances = None
    # The direct wave is a bound here, and needs no error of its own.
    _direct_error_db = 0.0

    def __init__(self, averages: Averages, index: int, uneven: float = 0.0) -> None:
        self.averages, self.index, self.source = averages, index, averages.source
        self.cavity = cast(Cavity, averages.balance.cavities[index])
        self.through_links = IncomingWave()
        self._is_here = is_inside(self.source) and index == averages.home
        self._mean, self._errors = averages.empty[index], averages.errors(index, self._direct_error_db)
        self._uneven = ZERO
        if uneven:
            self._uneven = ZERO.replaced_from(Allowance.UNEVEN_FIELD, uneven * averages.from_losses[index])
        inflow = averages.inflows[max(averages.inflows)].get(index)
        self._from_outside = inflow.wave if inflow else IncomingWave()
        self.notes: Sequence[str] = (*averages.balance.notes, *self._inflow_notes())

    @property
    def map(self) -> FieldMap | None:
        return None

    @property
    def conditions(self) -> Sequence[tuple[str, str]]:
        longest = self.averages.longest_whip
        if longest is None or self.source.length or self.averages.may_be_collinear:
            return ()
        return [("length", f"the antenna of {self.source.name!r} is at most {longest:.2g} m long")]

    def average(self) -> Estimate:
        return Estimate(self._mean, errors=self._errors)

    def spatial_average(self, parts: BodyParts | None, separation: float) -> Estimate:
        reverberant, direct = self._over(parts, separation)
        return self._with_incoming(reverberant, direct, self._incoming_over(parts, separation))

    def hot_spots(self, region: Region, separation: float) -> Floats:
        return region.nearest(np.reshape(self.source.position or (), (-1, 3)))

    def local(self, region: Region | None, points: Floats, separation: float) -> Estimate:
        reverberant, direct = self._at(region, points, separation)
        distances = self._distances(points if region else None, separation)
        from_outside = np.minimum(self._antennas_wave(distances), self._from_outside.peak)
        return self._with_incoming(reverberant, direct, (from_outside, self.through_links.peak))

    def peak(self, reverberant: Floats, direct: Floats, point: Floats | None, chance: float) -> Floats:
        return peak_density(reverberant, direct, chance)

    def absorbed(self, person: Person, around: Estimate) -> Absorption:
        balance, number = self.averages.balance, self.cavity.losses.index(person)
        section = Bounded.of(balance.sections[self.index][number].absorbed)
        if "body-resonance" in warning_codes(balance, balance.physics[self.index][number]):
            section = section * factor(Allowance.BODY_RESONANCE, _BODY_RESONANCE)
        # The people lower the average, but not what a place has beyond that.
        share_taken = Bounded.of(1.0) - paired(ratio, self.averages.occupied[self.index], self._mean)
        field = around.reverberant - paired(np.minimum, around.reverberant, self._mean) * share_taken
        errors = self.averages.errors(self.index, self._direct_error_db, with_people=True)
        return Absorption(section * field, section * around.direct, errors=errors)

    def falling_on(self, triangles: Floats | None) -> OnLink:
        """What meets a link out of this cavity, whose `triangles` are given if it has a place here."""
        source, layout = self.source, layout_of(self.cavity)
        if not self._is_here:
            inflow = self.averages.inflows[max(self.averages.inflows)].get(self.index)
            beam = inflow.brightest if inflow else 0.0
            return OnLink(beam, beam, float(self._mean.cautious))
        distance = source.separation or USUAL_SEPARATION
        if layout and source.position:
            # The link may be in the nearest wall.
            distance = max(np.abs(layout.shell.bounds - source.position).min(), source.separation or NEAREST)
        peak = self._free_space(np.array([distance]), is_located=False).at(Allowance.POLARISATION_UNKNOWN)[0]
        return OnLink(peak, peak * self._over_a_body(distance), float(self._mean.cautious))

    def _over_a_body(self, distance: float) -> float:
        """The mean of a spherical wave over a body, as a share of its value where the body begins (m)."""
        mean = self._body_mean(None, distance, lambda distances: Bounded.of((distance / distances) ** 2))
        return float(mean.best[0])

    def _over(self, parts: BodyParts | None, separation: float) -> tuple[Bounded, Bounded]:
        """The reverberant field and the direct wave over each part."""
        is_located = bool(parts and self.source.position)
        return self._mean, self._body_mean(parts, separation, lambda far: self._free_space(far, is_located))

    def _at(self, region: Region | None, points: Floats, separation: float) -> tuple[Bounded, Bounded]:
        """The same at points."""
        distances = self._distances(points if region else None, separation)
        return self._mean, self._free_space(distances, bool(region and self.source.position))

    def _with_incoming(
        self, reverberant: Bounded, direct: Bounded, incoming: tuple[Values, Values]
    ) -> Estimate:
        """The whole field, with the waves that come in from outside and through links (W/m²)."""
        from_outside, through_links = incoming
        if self.source.outside is not None:
            from_outside = MIRRORED * from_outside
        if np.any(both := from_outside + through_links):
            # Their error may be larger than that of the source's own direct wave.
            excess_db = error_at(
                self.averages.incoming_error_db - self._direct_error_db, self.averages.confidence
            )
            bounds = {
                Allowance.AT_OPENING: from_outside,
                Allowance.THROUGH_LINK: both,
                Allowance.MODEL_ERROR: both * 10 ** (excess_db / 10),
            }
            direct = direct.at_least(Bounded.of(0.0, bounds) * self.averages.for_length)
        return Estimate(reverberant.at_least(self._uneven), direct, errors=self._errors)

    def _incoming_over(self, parts: BodyParts | None, separation: float) -> tuple[Values, Values]:
        if parts and self.source.position:
            # As for a compliance distance, an antenna's wave counts at the nearest point of the body.
            antennas = self._antennas_wave(
                self._distances(parts.region.nearest([self.source.position]), separation)
            )
        else:
            antennas = self._body_mean(
                None, separation, lambda far: Bounded.of(self._antennas_wave(far))
            ).best
        return np.minimum(antennas, self._from_outside.body_average), self.through_links.body_average

    def _antennas_wave(self, distances: Floats) -> Floats:
        wave: Floats = spherical_wave(
            self._from_outside.eirp, np.maximum(distances, near_field_radius(self.source))
        )
        return wave

    def _free_space(self, distances: Floats, is_located: bool) -> Bounded:
        """The direct wave, with bounds that hold whatever surrounds the source."""
        source = self.source
        if not self._is_here:
            return Bounded.of(np.zeros(1))
        isotropic = spherical_wave(strength_of(source), distances)
        gains = {
            Allowance.POSITION_UNKNOWN: 1.0,
            Allowance.DIRECTION_UNKNOWN: gain_of(source),
            Allowance.NEAR_FIELD: dipole_gain(source, distances, 1.0),
            Allowance.POLARISATION_UNKNOWN: dipole_gain(source, distances, 0.0),
        }
        corner = _CORNER_GAIN if layout_of(self.cavity) else _EDGE_GAIN
        gains[Allowance.MIRROR_IMAGES] = np.maximum(MIRRORED * Bounded.of(0.0, gains).cautious, corner)
        best = np.minimum(distances / near_field_radius(source), 1.0) ** 2 if is_located else 0.0
        wave: Bounded = Bounded.of(best, gains) * isotropic
        return wave

    def _distances(self, points: Floats | None, separation: float) -> Floats:
        """From the source to each point, or as near as can be if either place is unknown."""
        if points is None or self.source.position is None:
            return np.array([max(separation, NEAREST)])
        distances: Floats = np.linalg.norm(points - self.source.position, axis=1)
        return np.maximum(distances, max(separation, NEAREST))

    def _body_mean(
        self, parts: BodyParts | None, separation: float, wave: Callable[[Floats], Bounded]
    ) -> Bounded:
        """The mean of a `wave` by distance over each part, or over a body that is as near as can be."""
        position = self.source.position
        if parts is None or position is None:
            _, width, height = SEATED_BODY
            corner = np.array([separation, -width / 2, -height / 2])
            parts, position = BodyParts.whole(Region(corner, corner + SEATED_BODY)), (0.0, 0.0, 0.0)
        edges = graded_edges(parts.region, position)
        distances = np.linalg.norm(cell_centres(edges) - position, axis=1)
        by_cell = wave(np.maximum(distances, max(separation, NEAREST)))
        return by_cell if len(by_cell.best) == 1 else by_cell.mapped(partial(parts.means, edges, air=1.0))

    def _inflow_notes(self) -> Sequence[str]:
        inflow = self.averages.inflows[Allowance.NONE].get(self.index)
        return inflow.notes if inflow else ()
