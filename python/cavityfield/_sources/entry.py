"""The power that a source brings into each cavity: from inside it, or through its openings."""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from .._cavity.balance import Balance
from .directions import spread_directions
from .external import external_inflow
from .openings import Inflow, Opening, openings_of
from .source import WORST, Source, strength_of

_DIRECTIONS_TRIED = 2000
_REFINEMENTS = 6


def entering(balance: Balance, source: Source) -> dict[int, Inflow]:
    """What enters each cavity that a source outside reaches, by its index. `balance` is at its frequency."""
    if source.external:
        return external_inflow(balance, source)
    inflows = {}
    for index in range(len(balance.cavities)):
        if openings := openings_of(balance, index):
            inflows[index] = _from_afar(openings, source)
    if not inflows:
        raise InputError(
            "nothing lets the field outside in, and a measured Q does not say what does; add the windows or "
            "other openings, with total = true on a Q that already holds them"
        )
    return inflows


def _from_afar(openings: list[Opening], source: Source) -> Inflow:
    density = strength_of(source)
    if source.direction is None:
        watts = {opening.name: density * opening.transmitted for opening in openings}
        # The waves of a diffuse field that travel inwards are half of it.
        return Inflow(watts, {opening.name: density / 2 * opening.diffuse_share for opening in openings})
    way = _worst_direction(openings) if source.direction == WORST else np.array(source.direction)
    way = way / np.linalg.norm(way)
    watts, shafts = {}, {}
    for opening in openings:
        cosines = _cosines(opening, way[None])
        watts[opening.name] = density * float(_beam_section(opening, cosines)[0])
        lit = np.ones(1) if source.direction == WORST else cosines[cosines > 0]
        shafts[opening.name] = density * float(opening.share_at(lit).max(initial=0.0))
    x, y, z = way.tolist()
    return Inflow(watts, shafts, direction=(x, y, z))


def _cosines(opening: Opening, ways: Floats) -> Floats:
    """The cosine of incidence, by direction and facet. An opening without a place is taken head-on."""
    if opening.normals is None:
        return np.ones((len(ways), 1))
    return np.clip(-ways @ opening.normals.T, 0.0, 1.0)


def _beam_section(opening: Opening, cosines: Floats) -> Floats:
    """``A cos(theta) T(theta)`` in m², for each direction."""
    sections: Floats = (cosines * opening.share_at(cosines)) @ opening.facets
    return sections


def _worst_direction(openings: list[Opening]) -> Floats:
    """The way of the plane wave of which the most enters: the best of many, and then of its neighbours."""
    ways = sphere = spread_directions(_DIRECTIONS_TRIED)
    for refinement in range(_REFINEMENTS):
        best: Floats = ways[np.argmax(sum(_beam_section(one, _cosines(one, ways)) for one in openings))]
        ways = np.vstack([best, best + 0.1 / 3**refinement * sphere[::20]])
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    return best
