"""An antenna on or near the outside of a cavity, such as a whip on a car's roof."""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError, Note, listing
from .._cavity.balance import Balance
from .._cavity.cavity import Cavity, layout_of
from .._cavity.layout import Layout
from .._core import SPEED_OF_LIGHT
from .._geometry.places import area_normals
from .openings import Inflow, Opening, openings_of
from .source import Source, gain_of, strength_of

# Fits to full-wave runs of whips on box-shaped bodies: see docs/model.md.
_ALONG_THE_SKIN, _ROUND_THE_EDGE = 0.6, 0.07
_COSINE_OF_AN_EDGE = 0.5
_FITTED_BAND = (130e6, 900e6)
_FITTED_LENGTHS = (1.0, 5.0)
_MOST_FITTED_GAIN = 4.0
# A patch is no longer than this share of its distance from the antenna.
_FINENESS = 0.15
_NOTABLE = 0.05


def external_inflow(balance: Balance, source: Source) -> dict[int, Inflow]:
    """What an external source brings into its cavity, by that cavity's index."""
    index = [cavity.name for cavity in balance.cavities].index(source.cavity) if source.cavity else 0
    if source.coupling is not None:
        return {index: Inflow({"": source.coupling * strength_of(source)}, {})}
    cavity = cast(Cavity, balance.cavities[index])
    layout, openings = layout_of(cavity), openings_of(balance, index)
    if layout is None or all(opening.triangles is None for opening in openings):
        raise InputError(
            f"cavity {cavity.name!r} has no opening with a place for an external antenna to reach; give it a "
            "box or a mesh and its windows their corners, or give the source a measured coupling"
        )
    antenna = _Antenna(source, layout)
    watts, shafts, in_sight = {}, {}, 0.0
    for opening in openings:
        if opening.triangles is not None:
            areas, densities, is_seen = antenna.patches(opening, opening.triangles)
            watts[opening.name], shafts[opening.name] = float(areas @ densities), float(densities.max())
            in_sight += float(areas @ (densities * is_seen))
    _add_unplaced(openings, watts)
    total = sum(watts.values())
    is_fitted = in_sight < (1 - _NOTABLE) * total
    notes = [*_unplaced_notes(source, openings, watts), *(_range_notes(source, layout) if is_fitted else ())]
    # The gain is taken towards every patch, which could let in more than there is.
    scale = strength_of(source) / max(total, 1.0)
    inflow = Inflow(
        {name: scale * share for name, share in watts.items()},
        {name: strength_of(source) * shaft for name, shaft in shafts.items()},
        in_sight=in_sight / total,
        is_fitted=is_fitted,
        notes=tuple(notes),
    )
    return {index: inflow}


class _Antenna:
    """A source of 1 W, with the normal of the skin that it stands on."""

    def __init__(self, source: Source, layout: Layout) -> None:
        self._position, self._gain = np.array(source.position), gain_of(source)
        self._wavelength = SPEED_OF_LIGHT / source.frequency
        skin = self._split(layout.shell.triangles)
        nearest = area_normals(skin[[np.argmin(np.linalg.norm(skin.mean(axis=1) - self._position, axis=1))]])[
            0
        ]
        self._up = nearest / np.linalg.norm(nearest)

    def patches(self, opening: Opening, triangles: Floats) -> tuple[Floats, Floats, Floats]:
        """Each patch's area, what it lets in per m², and whether that comes by line of sight."""
        patches = self._split(triangles)
        normals, offsets = area_normals(patches), self._position - patches.mean(axis=1)
        areas, distances = np.linalg.norm(normals, axis=1), np.linalg.norm(offsets, axis=1)
        cosines = np.clip(
            np.sum(normals * offsets, axis=1) / (areas * np.maximum(distances, 1e-12)), 0.0, 1.0
        )
        in_sight = self._gain * cosines * opening.share_at(cosines)
        along, around = _ALONG_THE_SKIN * math.sqrt(self._wavelength), _ROUND_THE_EDGE * self._wavelength
        is_along = normals @ self._up > _COSINE_OF_AN_EDGE * areas
        diffracted = np.where(is_along, max(along, around), around) * opening.diffuse_share
        spread = 4 * math.pi * np.maximum(distances, self._wavelength / (2 * math.pi)) ** 2
        return areas, np.maximum(in_sight, diffracted) / spread, in_sight > diffracted

    def _split(self, triangles: Floats) -> Floats:
        """The triangles, halved until each is small beside its distance."""
        least = self._wavelength / (2 * math.pi)
        done = []
        while len(triangles):
            sides = np.linalg.norm(triangles - np.roll(triangles, -1, axis=1), axis=2)
            distances = np.linalg.norm(triangles.mean(axis=1) - self._position, axis=1)
            is_small = sides.max(axis=1) <= _FINENESS * np.maximum(distances, least)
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


def _unplaced_notes(source: Source, openings: list[Opening], watts: dict[str, float]) -> Iterator[str]:
    names = [opening.name for opening in openings if opening.triangles is None]
    if sum(watts[name] for name in names) > _NOTABLE * sum(watts.values()):
        text = (
            f"what enters from source {source.name!r} through {listing(map(repr, names))} is a guess; "
            "give each opening its corners, or the source a measured coupling"
        )
        yield Note("opening-unplaced", text, source.name)


def _range_notes(source: Source, layout: Layout) -> Iterator[str]:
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
