"""How a body of air falls apart when its narrow ways are closed."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats, Integers
from .lattice import NO_REGION, Lattice, Regions
from .places import Point
from .spaces import OUTSIDE

# The gaps that are tried and advised, m.
GAPS = (0.001, 0.002, 0.003, 0.005, 0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3)
# A way is narrow up to this width, m, and up to this share of the width of the air.
_NARROW, _NARROW_SHARE = 0.3, 1 / 3
# Two bodies of air are one if the opening between them has this share of the smaller one's surface.
_WELL_JOINED = 0.03
# A change of the volume by this share is worth a word.
NOTABLE_SHARE = 0.1


class Split(NamedTuple):
    """Air that falls into `regions`, of which some are near a `point` and some beyond a narrow way.

    The regions are those that this `gap` (m) leaves.
    """

    regions: Regions
    is_near: Flags
    is_far: Flags
    point: Point
    gap: float


def narrow_split(
    lattice: Lattice, gap: float, point: Point | None, holds: Callable[[Floats], Flags]
) -> Split | None:
    """How the air that `holds` points falls apart at ways that are narrow, but wider than `gap`."""
    regions = lattice.regions(max(gap, lattice.spacing))
    is_air = holds(lattice.points(regions.roomiest)) & ~regions.only(OUTSIDE)
    widest = min(_NARROW, _NARROW_SHARE * regions.widths[is_air].max(initial=0.0))
    # The wider ball does not fit into a shallow space, which the narrower one finds.
    for wider in [own for own in GAPS if gap < own <= widest][::-2][:2]:
        regions = lattice.regions(wider)
        is_air = holds(lattice.points(regions.roomiest)) & ~regions.only(OUTSIDE)
        if np.count_nonzero(is_air) < 2:
            continue
        groups = _well_joined(lattice, regions, is_air)
        near = NO_REGION if point is None else int(lattice.regions_at(regions, [point])[0])
        is_found = near != NO_REGION and is_air[near]
        if not is_found:
            largest = np.argmax(np.bincount(groups, regions.volumes * is_air))
            near = int(np.argmax(regions.volumes * (groups == largest)))
        is_near = is_air & (groups == groups[near])
        if regions.volumes[is_air & ~is_near].sum() > NOTABLE_SHARE * regions.volumes[is_air].sum():
            own = point if point and is_found else lattice.point_in(regions, near)
            return Split(regions, is_near, is_air & ~is_near, own, wider)
    return None


def _well_joined(lattice: Lattice, regions: Regions, is_air: Flags) -> Integers:
    """For each region, one that stands for all that large openings join it with."""
    groups, volumes = np.arange(len(is_air)), regions.volumes.copy()
    shared = {pair: area for pair, area in lattice.shared_areas(regions).items() if is_air[list(pair)].all()}
    while shared:
        # A body of air has about the surface of a cube.
        shares = {pair: area / (6 * volumes[list(pair)].min() ** (2 / 3)) for pair, area in shared.items()}
        kept, merged = best = max(shares, key=shares.__getitem__)
        if shares[best] < _WELL_JOINED:
            break
        groups[groups == merged] = kept
        volumes[kept] += volumes[merged]
        before, shared = shared, {}
        for pair, area in before.items():
            first, second = sorted(groups[list(pair)].tolist())
            if first != second:
                shared[first, second] = shared.get((first, second), 0.0) + area
    return groups
