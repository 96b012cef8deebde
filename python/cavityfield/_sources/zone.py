"""A part of a cavity in which people may be."""

import numpy as np

from .._base.errors import InputError, shown
from .._base.model import Model, checked_name, public_model
from .._geometry.places import Point, as_corners
from .._units.quantities import Quantity


@public_model
class Zone(Model):
    """A box along the axes, such as a seat, given by two opposite `corners` (m).

    `cavity` names where it is, if there are several.

    Examples
    --------
    >>> import cavityfield as cf
    >>> cf.Zone("driver", [[0.2, 0.1, 0.2], [0.8, 0.7, 0.9]]).corners
    ((0.2, 0.1, 0.2), (0.8, 0.7, 0.9))
    """

    name: str
    corners: tuple[Point, ...]
    cavity: str | None = None

    def __init__(self, name: str, corners: Quantity, *, cavity: str | None = None) -> None:
        points = np.array(as_corners(corners))
        if len(points) != 2 or np.any(points[0] == points[1]):
            raise InputError(
                f"corners = {shown(corners)} are no box; give two opposite corners that differ in x, y and z"
            )
        self._set(
            name=checked_name(name),
            corners=as_corners(np.sort(points, axis=0)),
            cavity=None if cavity is None else checked_name(cavity, "cavity"),
        )
