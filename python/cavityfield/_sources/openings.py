"""The ways into a cavity, as a wave from outside meets them."""

from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from .._base.arrays import Floats
from .._cavity.balance import Balance
from .._cavity.cavity import Cavity, layout_of
from .._geometry.places import Point, area_normals
from .._losses.interface import Physics
from .._losses.surfaces import SurfacePhysics

_COSINES = np.linspace(0.0, 1.0, 1025)


class Inflow(NamedTuple):
    """What enters one cavity, by the name of the opening.

    `watts` is the power, and `shafts` the power density in W/m² just inside. A beam has its unit
    `direction`. Of an antenna's power, the share `in_sight` goes with its gain, and `is_fitted` says
    that the rest counts.
    """

    watts: dict[str, float]
    shafts: dict[str, float]
    direction: Point | None = None
    in_sight: float = 0.0
    is_fitted: bool = False
    notes: tuple[str, ...] = ()


class Opening:
    """A loss that lets power through, at one frequency, with the cross-section `transmitted` (m²).

    `area` is that of one of its `count`. With a place it has `triangles`, wound outwards.
    """

    def __init__(
        self, name: str, physics: Physics, transmitted: float, frequency: float, triangles: Floats
    ) -> None:
        self.name, self.transmitted = name, transmitted
        self.triangles = triangles if len(triangles) else None
        self._frequency = frequency
        self._surface = physics if isinstance(physics, SurfacePhysics) else None
        # A loss of the user's own is taken as a bare opening.
        self.count = self._surface.count if self._surface else 1
        self.area = (self._surface and self._surface.area) or 4 * transmitted
        self.normals: Floats | None = None
        self.facets = np.array([self.count * self.area])
        if self.triangles is not None:
            self.normals, self.facets = _facets(self.triangles)

    @property
    def diffuse_share(self) -> float:
        """What passes of a diffuse field, `<T>`, with the cut-off of a small opening."""
        return 4 * self.transmitted / (self.count * self.area)

    def share_at(self, cosines: Floats) -> Floats:
        """What passes of a plane wave at these cosines of incidence: the mean of TE and TM."""
        shares: Floats = np.interp(cosines, _COSINES, self._shares)
        return shares

    @cached_property
    def _shares(self) -> Floats:
        if self._surface is None:
            return np.ones(len(_COSINES))
        frequencies = np.full(len(_COSINES), self._frequency)
        waves = self._surface.front.plane_wave(frequencies, np.maximum(_COSINES, 1e-6))
        return self._surface.openness(frequencies) * (waves[1] + waves[4]) / 2


def openings_of(balance: Balance, index: int, to: str | None = None) -> list[Opening]:
    """The losses of a cavity that let power through to the cavity `to`, or else to the outside."""
    cavity = cast(Cavity, balance.cavities[index])
    layout = layout_of(cavity)
    rows = zip(cavity.losses, balance.physics[index], balance.sections[index], strict=True)
    return [
        Opening(
            loss.name,
            physics,
            float(sections.transmitted),
            float(balance.frequency),
            layout.outward(number) if layout else np.zeros(0),
        )
        for number, (loss, physics, sections) in enumerate(rows)
        if physics.to == to and sections.transmitted > 0
    ]


def _facets(triangles: Floats) -> tuple[Floats, Floats]:
    """The distinct unit normals, and the area that has each. A fine mesh has few that differ."""
    normals = area_normals(triangles)
    areas = np.linalg.norm(normals, axis=1)
    _, first, which = np.unique(
        np.round(100 * normals / areas[:, None]) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    return normals[first] / areas[first, None], np.bincount(which.ravel(), areas).astype(float)
