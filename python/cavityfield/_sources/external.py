"""An antenna on or near the outside of a cavity, such as a whip on a car's roof."""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from .._base.arrays import Flags, Floats
from .._base.errors import InputError, Note, listing
from .._base.store import KEPT_FIELDS, digest_of
from .._cavity.balance import Balance
from .._cavity.cavity import Cavity, layout_of
from .._cavity.field import spherical_wave
from .._cavity.layout import Layout
from .._geometry.places import area_normals, unit
from .openings import SHARPEST_TURN, IncomingWave, Inflow, Opening, incoming_wave, openings_of
from .source import DIPOLE_GAIN, Source, gain_of, near_field_radius, strength_of

# The range of the full-wave runs that the diffracted shares were fitted to.
_FITTED_BAND = (130e6, 900e6)
_FITTED_LENGTHS = (1.0, 5.0)
_MOST_FITTED_GAIN = 4.0
# A patch is no longer than this share of its distance from the antenna.
_FINENESS = 0.15
_NOTABLE = 0.05


def external_inflow(balance: Balance, index: int, source: Source) -> Inflow:
    """What an external source brings into the cavity with this `index`."""
    cavity, strength = cast(Cavity, balance.cavities[index]), strength_of(source)
    layout, openings = layout_of(cavity), openings_of(balance, index)
    fitted = None
    if layout and source.position and any(opening.triangles is not None for opening in openings):
        fitted = _fitted_inflow(source, layout, openings)
    if source.coupling is None:
        if fitted is None:
            raise InputError(
                f"cavity {cavity.name!r} has no opening with a place for an external antenna to reach; give "
                "it a box or a mesh and its windows their corners, or give the source a measured coupling"
            )
        return fitted
    # A coupling says how much enters, not where. It may all come as one wave into a half-space.
    eirp = 2 * source.coupling * strength * max(gain_of(source), DIPOLE_GAIN)
    return Inflow(
        {}, fitted.wave if fitted else IncomingWave(math.inf, math.inf, eirp), source.coupling * strength
    )


def _fitted_inflow(source: Source, layout: Layout, openings: list[Opening]) -> Inflow:
    antenna, strength = _Antenna(source, layout), strength_of(source)
    watts, peaks, in_sight, most_gain = {}, {}, 0.0, 0.0
    for opening in openings:
        if opening.triangles is not None:
            areas, gains, distances, is_seen = antenna.patches(opening, opening.triangles)
            densities = spherical_wave(gains, distances)
            watts[opening.name], peaks[opening] = float(areas @ densities), strength * float(densities.max())
            in_sight += float(areas @ (densities * is_seen))
            most_gain = max(most_gain, float(gains.max()))
    _add_unplaced(openings, watts)
    total = sum(watts.values())
    is_fitted = in_sight < (1 - _NOTABLE) * total
    notes = [*_unplaced_notes(source, openings, watts), *(_range_notes(source, layout) if is_fitted else ())]
    wave = incoming_wave(peaks)._replace(eirp=most_gain * strength)
    if any(note.code == "opening-unplaced" for note in notes):
        wave = IncomingWave(math.inf, math.inf, max(most_gain, gain_of(source)) * strength)
    # The gain is taken towards every patch, which could let in more than there is.
    scale = strength / max(total, 1.0)
    return Inflow(
        {name: scale * share for name, share in watts.items()},
        wave,
        in_sight=in_sight / total,
        is_fitted=is_fitted,
        notes=tuple(notes),
    )


class _Antenna:
    """A source of 1 W, with the normal of the skin that it stands on."""

    def __init__(self, source: Source, layout: Layout) -> None:
        self._position, self._gain = np.array(source.position), gain_of(source)
        self._nearest = near_field_radius(source)
        skin = self._split(layout.shell.triangles)
        nearest = np.argmin(np.linalg.norm(skin.mean(axis=1) - self._position, axis=1))
        self._up = unit(area_normals(skin[[nearest]])[0])

    def patches(self, opening: Opening, triangles: Floats) -> tuple[Floats, Floats, Floats, Flags]:
        """Each patch's area, the gain of its path, its distance, and whether that path is a line of sight."""
        patches = self._split(triangles)
        normals, offsets = area_normals(patches), self._position - patches.mean(axis=1)
        areas, distances = np.linalg.norm(normals, axis=1), np.linalg.norm(offsets, axis=1)
        cosines = np.clip(
            np.sum(normals * offsets, axis=1) / (areas * np.maximum(distances, 1e-12)), 0.0, 1.0
        )
        in_sight = self._gain * cosines * opening.share_at(cosines)
        diffracted = opening.diffracted_share(normals @ self._up > math.cos(SHARPEST_TURN) * areas)
        return (
            areas,
            np.maximum(in_sight, diffracted),
            np.maximum(distances, self._nearest),
            in_sight > diffracted,
        )

    def _split(self, triangles: Floats) -> Floats:
        """The triangles, halved until each is small beside its distance."""
        key = "patches", digest_of([triangles, self._position]), self._nearest
        return KEPT_FIELDS.get(key, lambda: self._halved(triangles))

    def _halved(self, triangles: Floats) -> Floats:
        done = []
        while len(triangles):
            sides = np.linalg.norm(triangles - np.roll(triangles, -1, axis=1), axis=2)
            distances = np.linalg.norm(triangles.mean(axis=1) - self._position, axis=1)
            is_small = sides.max(axis=1) <= _FINENESS * np.maximum(distances, self._nearest)
            done.append(triangles[is_small])
            order = (sides[~is_small].argmax(axis=1)[:, None] + np.arange(3)) % 3
            a, b, c = np.take_along_axis(triangles[~is_small], order[..., None], axis=1).swapaxes(0, 1)
            middle = (a + b) / 2
            triangles = np.concatenate([np.stack([a, middle, c], axis=1), np.stack([middle, b, c], axis=1)])
        return np.concatenate(done)


def _add_unplaced(openings: list[Opening], watts: dict[str, float]) -> None:
    """An opening without a place is taken to be as well lit as the best one with a place."""
    best = max(watts[opening.name] / opening.transmitted for opening in openings if opening.name in watts)
    watts |= {opening.name: best * opening.transmitted for opening in openings if opening.name not in watts}


def _unplaced_notes(source: Source, openings: list[Opening], watts: dict[str, float]) -> Iterator[Note]:
    names = [opening.name for opening in openings if opening.triangles is None]
    if sum(watts[name] for name in names) > _NOTABLE * sum(watts.values()):
        text = (
            f"what enters from source {source.name!r} through {listing(map(repr, names))} is a guess; "
            "give each opening its corners, or the source a measured coupling"
        )
        yield Note("opening-unplaced", text, source.name)


def _range_notes(source: Source, layout: Layout) -> Iterator[Note]:
    length = float(np.ptp(layout.shell.bounds, axis=0).max())
    if not (
        _FITTED_BAND[0] <= source.frequency <= _FITTED_BAND[1]
        and _FITTED_LENGTHS[0] <= length <= _FITTED_LENGTHS[1]
        and gain_of(source) <= _MOST_FITTED_GAIN
    ):
        text = (
            f"what enters from source {source.name!r} is a fit to whips of up to 6 dBi on bodies 1 to 5 m "
            "long, from 130 to 900 MHz, and this case lies outside that; measure its coupling"
        )
        yield Note("outside-the-fit", text, source.name)
