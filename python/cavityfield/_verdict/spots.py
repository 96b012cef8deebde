"""The points and the body-sized boxes of a location at which a field may be at its worst."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats
from .._cavity.cavity import layout_of, up_axis
from .._fields.cells import Cells
from .._fields.interface import SourceField
from .._fields.regions import (
    SEATED_BODY,
    STANDING_BODY,
    BodyParts,
    Region,
    cell_centres,
    lattice,
    sliding_spans,
)
from .._sources.source import is_inside
from .case import Case
from .locations import Location

# A zone up to this wide, in m, is one person's.
_ONE_PERSON = 0.7
_LEAST_STEP, _MOST_PARTS_ON_A_FLOOR = 0.1, 2500
_AIR_SAMPLES = 24


class Postures(NamedTuple):
    """The `boxes` of a location, with those that a body can fill, and those that the best estimate takes."""

    boxes: BodyParts
    is_possible: Flags
    is_likely: Flags


def candidate_points(
    case: Case, fields: Mapping[str, SourceField], location: Location, separations: Mapping[str, float]
) -> Floats:
    """The points of a location that may be its hottest."""
    region = location.region
    if region is None:
        return np.zeros((1, 3))
    if region.is_point:
        return np.array([region.centre])
    spots = [field.hot_spots(region, separations[name]) for name, field in fields.items()]
    points = np.unique(np.vstack([*spots, region.covering()]), axis=0)
    if layout := layout_of(case.cavities[location.cavity]):
        points = points[_if_any(layout.contains(points))]
    kept: Floats = points[_if_any(_beyond_separations(case, location, points))]
    return kept


def body_parts(case: Case, location: Location, box: Region) -> Postures:
    """The parts of a location's `box` over which a whole-body level is averaged."""
    boxes, is_likely = _sliding_boxes(case, location, box)
    is_possible = _if_any(_beyond_separations(case, location, boxes.centres), among=is_likely)
    is_possible &= _if_any(_mostly_air(case, location, boxes), among=is_likely & is_possible)
    return Postures(boxes, is_possible, is_likely)


def _sliding_boxes(case: Case, location: Location, box: Region) -> tuple[BodyParts, Flags]:
    """The parts of a box, and which of them the best estimate takes.

    That is the whole of a zone for one person, or else a standing body anywhere in it. The cautious figure
    also tries a seated body, so that a larger zone never averages a place away.
    """
    if location.kind == "person":
        return BodyParts.whole(box), np.ones(1, bool)
    up, sides = up_axis(case.cavities[location.cavity]), box.high - box.low
    step = max(math.sqrt(np.delete(sides, up).prod() / _MOST_PARTS_ON_A_FLOOR), _LEAST_STEP)
    spans, flags = [], []
    for axis, (low, high) in enumerate(zip(box.low, box.high, strict=True)):
        if axis == up:
            likely, others = (
                sliding_spans(low, high, body[2], max(2 * step, sides[up] / 12))
                for body in (STANDING_BODY, SEATED_BODY)
            )
        else:
            likely, others = sliding_spans(low, high, SEATED_BODY[0], step), np.zeros((0, 2))
            if sides[axis] <= _ONE_PERSON:
                likely, others = np.array([[low, high]]), likely
        spans.append(np.vstack([likely, others]))
        flags.append(np.repeat([1.0, 0.0], [len(likely), len(others)]))
    return BodyParts(box, spans), lattice(flags).min(axis=1) > 0


def _mostly_air(case: Case, location: Location, parts: BodyParts) -> Flags:
    cavity = case.cavities[location.cavity]
    layout = layout_of(cavity)
    if layout is None or cavity.mesh is None:
        return np.ones(1, bool)
    edges = Cells(np.array([parts.region.low, parts.region.high]), (_AIR_SAMPLES,) * 3).edges
    shares = parts.means(edges, layout.contains(cell_centres(edges)), 1.0)
    return np.asarray(shares >= shares.max() / 2)


def _beyond_separations(case: Case, location: Location, points: Floats) -> Flags:
    is_beyond = np.ones(len(points), bool)
    for source in case.within(location.cavity, case.sources):
        if source.position and source.separation and source.count and is_inside(source):
            # The points just inside stand for those on the boundary, where the wave is held.
            is_beyond &= (
                np.linalg.norm(points - source.position, axis=1) >= source.separation - SEATED_BODY[0]
            )
    return is_beyond


def _if_any(flags: Flags, among: Flags | bool = True) -> Flags:
    """The `flags`, or all if they would leave none of those that count."""
    return flags if np.any(flags & among) else np.ones(len(flags), bool)
