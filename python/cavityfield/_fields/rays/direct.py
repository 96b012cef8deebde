"""A traced source's direct wave at given points, with bounds for what rays get wrong about it."""

import math

import numpy as np

from ..._base.arrays import Floats, Values
from ..._cavity.field import spherical_wave
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import unit
from ..._sources.source import (
    DIPOLE_GAIN,
    dipole_gain,
    distances_from_antenna,
    gain_of,
    near_field_radius,
    strength_of,
)
from ..allowances import Allowance
from ..balance.field import NEAREST
from ..bounded import Bounded
from .tracing import Tracer

# A plane wave is taken to come from a point this far away, m.
_AFAR = 1e6
# The main beam over side lobes that are not stated: 5 dB. A real panel antenna of 17 dBi had 5.3 dB.
_SIDE_LOBES = 10**0.5
# Detours round an obstacle, as complex offsets across the path in units of the first Fresnel radius.
_DETOURS = np.exp(1j * math.pi / 6 * np.arange(12)) * np.tile([1.0, 0.5], 6)
# A path stops this share of its length short of a surface.
SHORT_OF = 1 - 1e-6


def ways_and_lengths(vectors: Floats) -> tuple[Floats, Floats]:
    """The directions and the lengths of some vectors. One without a length points along x."""
    lengths = np.sqrt(np.einsum("...i,...i", vectors, vectors))
    return np.where(
        lengths[..., None] > 0, vectors / np.maximum(lengths, 1e-300)[..., None], [1.0, 0, 0]
    ), lengths


class DirectWave:
    """The wave of a tracer's source, which sets out from `origin`, before any reflection.

    A plane wave's worst polarisation passes the openings `polarised` times as well as the mean one.
    """

    def __init__(self, tracer: Tracer, polarised: float = 1.0) -> None:
        self.source, self._job, self._polarised = tracer.source, tracer.job, polarised
        self._solids = tracer.solids
        self.axis = None if self.source.direction is None else unit(self.source.direction)
        centre = tracer.layout.shell.bounds.mean(axis=0)
        self.origin = np.array(self.source.position or centre - _AFAR * np.array(self.axis))

    def line_of_sight(self, points: Floats) -> Floats:
        """The share of the wave that reaches each point. People cast no shadow."""
        return self._job.line_of_sight(np.ascontiguousarray(points).ravel())

    def first_reflections(self, origins: Values, directions: Floats) -> tuple[Floats, Floats, Floats]:
        """For each ray, the distance to the first surface in m, its normal and its reflectance, or zeros."""
        rays = np.stack(np.broadcast_arrays(origins, directions), axis=-2)
        rows = self._job.first_reflections(rays.ravel()).reshape(-1, 5)
        return rows[:, 0], rows[:, 1:4], rows[:, 4]

    def densities(self, points: Floats, separation: float) -> Bounded:
        """The power density at each point, W/m²."""
        directions, distances = ways_and_lengths(points - self.origin)
        distances = np.maximum(distances, max(separation, NEAREST))
        seen, held = (
            self.line_of_sight(points),
            np.minimum(distances / near_field_radius(self.source), 1.0) ** 2,
        )
        pattern, unshadowed = self.pattern(directions), self._round_obstacles(points, seen)
        gains = {
            Allowance.DIRECTION_UNKNOWN: seen * held * self.highest_gain(directions),
            Allowance.DIFFRACTION: unshadowed * held * self.highest_gain(directions),
        }
        for allowance, gain in self._polarised_gains(directions, distances).items():
            gains[allowance] = unshadowed * gain
        if self.source.length:
            # A long antenna's tip may be far nearer than its middle.
            nearest = np.maximum(distances_from_antenna(self.source, points), max(separation, NEAREST))
            from_nearest = dipole_gain(self.source, nearest, 1.0) * (distances / nearest) ** 2
            gains[Allowance.NEAR_FIELD] = np.maximum(gains[Allowance.NEAR_FIELD], unshadowed * from_nearest)
        return Bounded.of(seen * held * pattern, gains) * self.isotropic(distances)

    def isotropic(self, distances: Floats) -> Floats:
        """The power density in W/m² for a gain of 1, after these path lengths."""
        strength = strength_of(self.source)
        return (
            np.full(distances.shape, strength) if self.source.outside else spherical_wave(strength, distances)
        )

    def pattern(self, directions: Floats) -> Floats:
        """The gain along unit directions, as the rays have it."""
        return self._job.gains(np.ascontiguousarray(directions).ravel())

    def highest_gain(self, directions: Floats) -> Floats:
        """The most that the gain may be along unit directions, over all patterns that fit the source."""
        source, pattern = self.source, self.pattern(directions)
        if source.outside or source.gain is None:
            return pattern
        if self.axis is None:
            # A dipole's own gain says nothing new about its pattern.
            is_dipole = source.dipole is not None and source.gain <= 1.1 * DIPOLE_GAIN
            return (
                pattern * max(source.gain / DIPOLE_GAIN, 1.0)
                if is_dipole
                else np.maximum(pattern, source.gain)
            )
        # Without a beamwidth, the beam may be a fan in any plane.
        in_front = gain_of(source) / ((source.side_lobes or _SIDE_LOBES) if source.beamwidth else 1.0)
        gains: Floats = np.maximum(
            np.maximum(pattern, 1.0), np.where(directions @ self.axis >= 0, in_front, 0.0)
        )
        return gains

    def _polarised_gains(self, directions: Floats, distances: Floats) -> dict[Allowance, Values]:
        source = self.source
        if source.outside:
            return {Allowance.POLARISATION_UNKNOWN: self._polarised}
        far = self.highest_gain(directions)
        if source.dipole is not None:
            cosines = directions @ unit(source.dipole)
            return {Allowance.NEAR_FIELD: np.maximum(far, dipole_gain(source, distances, cosines))}
        return {
            Allowance.NEAR_FIELD: np.maximum(far, dipole_gain(source, distances, 1.0)),
            Allowance.POLARISATION_UNKNOWN: dipole_gain(source, distances, 0.0),
        }

    def _round_obstacles(self, points: Floats, seen: Floats) -> Floats:
        """The same shares if the wave crosses solids, and passes what is narrower than its Fresnel zone."""
        (shaded,) = np.nonzero(seen < 0.99)
        starts = points[shaded]
        ways, lengths = ways_and_lengths(self.origin - starts)
        near = np.minimum(self.first_reflections(starts, ways)[0], lengths)
        radii = np.sqrt(
            SPEED_OF_LIGHT / self.source.frequency * near * (1 - near / np.maximum(lengths, 1e-300))
        )
        first = ways_and_lengths(np.cross(ways, np.eye(3)[np.abs(ways).argmin(axis=1)]))[0]
        across = first * _DETOURS.real[:, None, None] + np.cross(ways, first) * _DETOURS.imag[:, None, None]
        offsets = SHORT_OF * near[:, None] * ways + radii[:, None] * across
        directions, legs = ways_and_lengths(offsets)
        is_clear = self.first_reflections(starts, directions)[0] >= legs.ravel()
        shares = np.zeros(len(is_clear))
        shares[is_clear] = self.line_of_sight((starts + offsets).reshape(-1, 3)[is_clear])
        unshadowed = seen.copy()
        unshadowed[shaded] = np.maximum(seen[shaded], shares.reshape(legs.shape).max(axis=0))
        unshadowed[shaded] = np.maximum(unshadowed[shaded], self._solids.shares(starts, ways, lengths))
        return unshadowed
