"""The ways into a cavity, as a wave from outside meets them."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from .._base.arrays import Flags, Floats
from .._base.errors import Note
from .._cavity.balance import Balance
from .._cavity.cavity import Cavity, layout_of
from .._core import SPEED_OF_LIGHT
from .._geometry.places import Point, area_normals
from .._losses.interface import Physics
from .._losses.surfaces import SurfacePhysics

_COSINES = np.linspace(0.0, 1.0, 1025)
# The face of the least part of a body that a level is averaged over, m².
_BODY_FACE = 0.25
# Fits to full-wave runs of whips on box-shaped bodies: see docs/model.md.
_ALONG_THE_SKIN, _ROUND_THE_EDGE = 0.6, 0.07
# A wave follows a skin that turns by less than this, in radians.
SHARPEST_TURN = math.pi / 3


class IncomingWave(NamedTuple):
    """The power density in W/m² just inside the openings: its `peak`, and its highest `body_average`.

    An antenna's wave also falls off with distance, as one of this `eirp` (W).
    """

    peak: float = 0.0
    body_average: float = 0.0
    eirp: float = math.inf


class Inflow(NamedTuple):
    """What enters one cavity: `watts` by the name of the opening, and `other_watts` by no known one.

    `wave` is what no ray follows from the openings. A beam has its unit `direction`, and passes no
    opening with more than `brightest` (W/m²). Of an antenna's power, the share `in_sight` goes with its gain,
    and `is_fitted` says that the rest counts.
    """

    watts: dict[str, float]
    wave: IncomingWave = IncomingWave()
    other_watts: float = 0.0
    direction: Point | None = None
    brightest: float = 0.0
    in_sight: float = 0.0
    is_fitted: bool = False
    notes: tuple[Note, ...] = ()


class Opening:
    """A loss that lets power through, at one frequency, with the cross-section `transmitted` (m²).

    `area` is that of one of its `count`. With a place it has `triangles`, wound outwards.
    """

    def __init__(
        self, name: str, physics: Physics, transmitted: float, frequency: float, triangles: Floats
    ) -> None:
        self.name, self.transmitted = name, transmitted
        self.triangles = triangles if len(triangles) else None
        self._frequency, self.wavelength = frequency, SPEED_OF_LIGHT / frequency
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

    def share_at(self, cosines: Floats, any_polarisation: bool = False) -> Floats:
        """What passes of a plane wave at these cosines of incidence: the mean of TE and TM, or the more."""
        shares = self._shares.max(axis=0) if any_polarisation else self._shares.mean(axis=0)
        passing: Floats = np.interp(cosines, _COSINES, shares)
        return passing

    @property
    def highest_share(self) -> float:
        """What passes of a plane wave at the best angle and in the best polarisation."""
        return float(self._shares.max())

    def diffracted_share(self, is_along_the_skin: Flags) -> Floats:
        """What enters of a wave that does not face the opening, as a share of its flux through free space."""
        along, around = _ALONG_THE_SKIN * math.sqrt(self.wavelength), _ROUND_THE_EDGE * self.wavelength
        return np.where(is_along_the_skin, max(along, around), around) * self.diffuse_share

    @cached_property
    def _shares(self) -> Floats:
        if self._surface is None:
            return np.ones((2, len(_COSINES)))
        frequencies = np.full(len(_COSINES), self._frequency)
        waves = self._surface.front.plane_wave(frequencies, np.maximum(_COSINES, 1e-6))
        return self._surface.openness(frequencies) * np.array([waves[1], waves[4]])


def incoming_wave(densities: Mapping[Opening, float]) -> IncomingWave:
    """The wave behind some openings, from the highest power density in each, in W/m².

    Behind an opening a wavelength or more across, it keeps its strength. Only an average over the body
    dilutes it, and the openings may lie side by side.
    """
    strongest = max(densities.values(), default=0.0)
    watts = sum(density * opening.count * opening.area for opening, density in densities.items())
    body_average = min(watts / _BODY_FACE, strongest)
    beams = [
        density
        for opening, density in densities.items()
        if opening.area >= math.pi / 4 * opening.wavelength**2
    ]
    return IncomingWave(max([body_average, *beams]), body_average)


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
