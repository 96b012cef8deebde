"""A slot that slants across the grid becomes a staircase, which is longer and so resonates too low."""

import numpy as np

from ..._base.arrays import Floats
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import areas
from .plan import Plan

# An opening is a slot up to this width in cells. From this length in wavelengths it may be near a resonance.
_WIDEST, _SHORTEST = 2.5, 0.2
# The share of a staircase's added length by which it acts longer. A slot of 20 cells gave 0.38 to 0.45.
_FELT = 0.42
# The frequencies nearby cover a shift below this share.
_NOTABLE = 0.02


def slanting_slot_frequencies(plan: Plan) -> list[float]:
    """The frequencies (Hz) at which the grid's slanting slots act as the drawn ones do at the source's."""
    frequency, shifts = plan.source.frequency, set()
    for opening in plan.drawing.openings:
        sides = _rim(opening.triangles)
        length = np.linalg.norm(sides, axis=1).sum() / 2
        is_slot = areas(opening.triangles).sum() < _WIDEST * plan.cell * length
        if is_slot and length > _SHORTEST * SPEED_OF_LIGHT / frequency:
            along_the_axes = np.abs(sides).sum() / 2
            shifts.add(_NOTABLE * round(_FELT * (along_the_axes / length - 1) / _NOTABLE))
    return [frequency / (1 + shift) for shift in sorted(shifts) if shift > _NOTABLE]


def _rim(triangles: Floats) -> Floats:
    """The sides that no two triangles share, as vectors."""
    following = np.roll(triangles, -1, axis=1)
    middles = np.round((triangles + following).reshape(-1, 3) / 2, 6)
    _, first, counts = np.unique(middles, axis=0, return_index=True, return_counts=True)
    return np.asarray((following - triangles).reshape(-1, 3)[first[counts == 1]])
