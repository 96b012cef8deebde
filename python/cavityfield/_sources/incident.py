"""A field that falls on the cavities from afar, and what their openings let in of it."""

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from .._cavity.balance import Balance
from .._geometry.places import unit
from .directions import spread_directions
from .openings import SHARPEST_TURN, Inflow, Opening, incoming_wave, openings_of
from .source import WORST, Source, strength_of

_DIRECTIONS_TRIED = 2000
_REFINEMENTS = 6


class Incidence(NamedTuple):
    """How the field is taken to arrive. The default is the best estimate."""

    any_direction: bool = False
    with_diffraction: bool = False
    any_polarisation: bool = False


def incident_inflows(balance: Balance, source: Source, incidence: Incidence) -> dict[int, Inflow]:
    """What enters each cavity that has openings, by its index. `balance` is at the source's frequency."""
    inflows = {}
    for index in range(len(balance.cavities)):
        if openings := openings_of(balance, index):
            inflows[index] = _inflow(openings, source, incidence)
    if not inflows:
        raise InputError(
            "nothing lets the field outside in, and a measured Q does not say what does; add the windows or "
            "other openings, with total = true on a Q that already holds them"
        )
    return inflows


def _inflow(openings: list[Opening], source: Source, incidence: Incidence) -> Inflow:
    density = strength_of(source)
    if source.direction is None and not incidence.any_direction:
        return Inflow({opening.name: density * opening.transmitted for opening in openings})
    is_known = source.direction not in (None, WORST)
    way = unit(source.direction) if is_known else _worst_direction(openings, incidence)
    watts, untraced = {}, {}
    for opening in openings:
        cosines = _cosines(opening, way[None])
        watts[opening.name] = density * float(_cross_section(opening, cosines, incidence)[0])
        if is_known and opening.triangles is not None:
            # Rays follow the wave where it has a line of sight.
            untraced[opening] = density * float(_diffracted(opening, cosines, incidence).max())
        else:
            untraced[opening] = density * opening.highest_share
    x, y, z = way.tolist()
    brightest = incoming_wave({opening: density * opening.highest_share for opening in openings}).peak
    return Inflow(watts, incoming_wave(untraced), direction=(x, y, z), brightest=brightest)


def _cosines(opening: Opening, ways: Floats) -> Floats:
    """The cosine of incidence, by direction and facet. An opening without a place is taken head-on."""
    return np.ones((len(ways), 1)) if opening.normals is None else -ways @ opening.normals.T


def _diffracted(opening: Opening, cosines: Floats, incidence: Incidence) -> Floats:
    """What bends round the body into each facet, as it does from an antenna on the skin."""
    if not incidence.with_diffraction:
        return np.zeros(cosines.shape)
    return opening.diffracted_share(cosines > -math.sin(SHARPEST_TURN))


def _cross_section(opening: Opening, cosines: Floats, incidence: Incidence) -> Floats:
    """``A cos(theta) T(theta)`` in m² for each direction, or what diffraction lets in if that is more."""
    facing = np.clip(cosines, 0.0, 1.0)
    in_sight = facing * opening.share_at(facing, incidence.any_polarisation)
    sections: Floats = np.maximum(in_sight, _diffracted(opening, cosines, incidence)) @ opening.facets
    return sections


def _worst_direction(openings: list[Opening], incidence: Incidence) -> Floats:
    """The way of the plane wave of which the most enters: the best of many, and then of its neighbours."""
    ways = sphere = spread_directions(_DIRECTIONS_TRIED)
    for refinement in range(_REFINEMENTS):
        sections = sum(_cross_section(one, _cosines(one, ways), incidence) for one in openings)
        best: Floats = ways[np.argmax(sections)]
        ways = np.vstack([best, best + 0.1 / 3**refinement * sphere[::20]])
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    return best
