"""One problem for the solver, and the grid that it calls for. Nothing here builds an array of that size."""

import cmath
import os
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.model import changed
from ..._base.sizes import MOST
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import Point, bounds_of, unit
from ..._losses.people import Person
from ..._losses.spheres import Body, Sphere
from ..._materials.material import Material
from ..._sources.source import Source, shape_of
from ..._units.dimensions import with_prefix
from .drawing import Drawing
from .grid import COURANT, Grid, Road, best_node
from .makeup import is_metallic, permittivity_of, shells_of
from .people import tissue_permittivity

MOST_CELLS = MOST["cells in a wave solution"]
_ROUND_SIZES = [size / 10**power for power in range(2, 9) for size in (8, 6.25, 5, 4, 2.5, 2, 1.25, 1)][2:]
# Cells in a wavelength. Once they are as small as the drawing's details, in m, the fewest will do.
_USUAL_CELLS, _FEWEST_CELLS, _DETAIL = 24, 14, 0.025
_CELLS_IN_TISSUE, _FEWEST_CELLS_ASKED = 3.7, 10
# Cells across the cavities together, and across each.
_CELLS_ACROSS_ALL, _CELLS_ACROSS_EACH = 16, 4
# Whatever is asked for, a cell is no more than so many times the usual one.
_COARSEST_ASKED = 4
_LONGEST_WHIP, _LONGEST_SHORT_DIPOLE = 1.5, 0.2
# For an estimate of the time: cell updates a second on one core, and how long a run lasts.
_RATE, _PERIODS, _RINGING_SECONDS = 4e8, 15, 2e-7


class Plan(NamedTuple):
    """A `source` at a `drawing` on a `road`, and the largest cell (m) that the user `asked` for.

    `shift` moves the grid along each axis, by a share of a cell.
    """

    drawing: Drawing
    source: Source
    road: Road | None = None
    asked: float | None = None
    shift: Point = (0.0, 0.0, 0.0)

    @classmethod
    def of(cls, drawing: Drawing, source: Source, asked: float | None = None) -> "Plan":
        """The plan for what was stated."""
        return cls(drawing, source, _stated_road(drawing, source), asked)

    @property
    def key(self) -> Hashable:
        """All that a solution depends on. Its warnings name the source."""
        source = shape_of(changed(self.source, gain=None)), self.source.name
        return self.drawing.key, source, self.road, self.cell, self.usual_cell, self.shift

    @property
    def usual_cell(self) -> float:
        """The side in m of the cells that are used unless others are asked for."""
        wavelength = SPEED_OF_LIGHT / self.source.frequency
        boxes = np.array([layout.shell.bounds for layout in self.drawing.layouts])
        wanted = min(
            max(wavelength / _USUAL_CELLS, min(_DETAIL, wavelength / _FEWEST_CELLS)),
            wavelength / (_CELLS_IN_TISSUE * self._highest_index()),
            np.ptp(boxes, axis=(0, 1)).min() / _CELLS_ACROSS_ALL,
            np.ptp(boxes, axis=1).min() / _CELLS_ACROSS_EACH,
        )
        return next((size for size in _ROUND_SIZES if size <= wanted * (1 + 1e-6)), wanted)

    @property
    def cell(self) -> float:
        """The side of the cells, m."""
        if self.asked is None:
            return self.usual_cell
        for_the_wave = SPEED_OF_LIGHT / self.source.frequency / _FEWEST_CELLS_ASKED
        return min(self.asked, for_the_wave, _COARSEST_ASKED * self.usual_cell)

    def grid(self) -> Grid:
        """The grid to solve on."""
        faces = np.concatenate([layout.body.triangles for layout in self.drawing.layouts])
        return self._grid(best_node(faces, self.cell) + self.cell * np.array(self.shift))

    def seconds(self) -> float:
        """Roughly how long one run takes on this machine."""
        steps = (_PERIODS / self.source.frequency + _RINGING_SECONDS) * SPEED_OF_LIGHT / (COURANT * self.cell)
        # Beyond a few cores, memory sets the pace.
        return self._grid().total * steps / (_RATE * min(os.cpu_count() or 1, 8))

    def why_too_large(self) -> str | None:
        """What to do about a grid beyond the limit, if it is."""
        if (cells := self._grid().total) <= MOST_CELLS:
            return None
        text = (
            f"its grid would have {cells:,} cells of {with_prefix(self.cell, 'm', 3)}, where the limit is "
            f"{MOST_CELLS:,}"
        )

        def fits(frequency: float) -> bool:
            other = Plan(self.drawing, changed(self.source, frequency=frequency), self.road)
            return other._grid().total <= MOST_CELLS

        if fits(self.source.frequency):
            return f"{text}; give a larger cell (--cell), or leave it out"
        # Frequencies of two digits, down to 10 MHz.
        lower = (digits * 10.0**power for power in range(11, 5, -1) for digits in range(99, 9, -1))
        highest = next((hertz for hertz in lower if hertz < self.source.frequency and fits(hertz)), None)
        if highest is None:
            return f"{text}, and no frequency fits; give a larger cell (--cell), or check the sizes"
        return f"{text}; the highest frequency that fits is {with_prefix(highest, 'Hz')}"

    def with_antenna(self) -> Floats:
        """The low and the high corner of the drawing together with the antenna, m."""
        source, points = self.source, [self.drawing.bounds]
        if source.position is not None:
            reach = whip_length(source) if source.external else (source.length or 0.0) / 2
            if source.dipole is None:
                upwards = np.eye(3)[self.drawing.up]
                points.append(source.position + np.outer([0, reach if source.external else 0], upwards))
            else:
                points.append(source.position + np.outer([-reach, reach], unit(source.dipole)))
        return bounds_of(np.concatenate(points))

    def _grid(self, node: Floats | None = None) -> Grid:
        node = self.drawing.bounds[0] if node is None else node
        return Grid.around(self.with_antenna(), self.cell, self.source.frequency, node, self.road)

    def _highest_index(self) -> float:
        """The highest refractive index of the bodies and solids, whether or not the people are in."""
        frequency, permittivities = self.source.frequency, [1 + 0j]
        for cavity, makeup in zip(self.drawing.cavities, self.drawing.makeups, strict=True):
            permittivities += makeup.solids.values()
            for body in (
                loss for loss in cavity.losses if isinstance(loss, Body) and loss.position and loss.count
            ):
                if isinstance(body, Person):
                    permittivities.append(tissue_permittivity(frequency))
                elif isinstance(body, Sphere):
                    permittivities += [permittivity for _, permittivity in shells_of(body, frequency)]
        # A wave dies within a cell of anything denser than water, which then needs no finer cells.
        return min(max(cmath.sqrt(permittivity).real for permittivity in permittivities), 9.0)


def road_of(drawing: Drawing, source: Source, height: float, material: Material | None) -> Road | None:
    """A road at this `height` (m), of a `material` or else a conductor.

    Under a plane wave, a road that does not conduct is left out: the stated field is that at the vehicle.
    """
    if material is None or is_metallic(material, source.frequency):
        return Road(drawing.up, height)
    return None if source.outside else Road(drawing.up, height, permittivity_of(material, source.frequency))


def whip_length(source: Source) -> float:
    """The stated length, or else a quarter wave up to 1.5 m."""
    return source.length or min(SPEED_OF_LIGHT / source.frequency / 4, _LONGEST_WHIP)


def short_dipole_length(source: Source, cell: float) -> float:
    """The length in m of a dipole that is short beside the wavelength, but spans two cells."""
    return max(min(SPEED_OF_LIGHT / source.frequency / 20, _LONGEST_SHORT_DIPOLE), 2 * cell)


def _stated_road(drawing: Drawing, source: Source) -> Road | None:
    heights = [cavity.ground for cavity in drawing.cavities if cavity.ground is not None]
    materials = [cavity.road for cavity in drawing.cavities if isinstance(cavity.road, Material)]
    return road_of(drawing, source, heights[0], next(iter(materials), None)) if heights else None
