"""The grid that a source calls for, and what it costs. Nothing here builds an array of the grid's size."""

import cmath
import os
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.model import changed
from ..._base.sizes import MOST
from ..._cavity.cavity import Cavity, up_axis
from ..._cavity.layout import Layout
from ..._core import SPEED_OF_LIGHT
from ..._geometry.places import bounds_of, unit
from ..._losses.people import Person
from ..._losses.spheres import Body, Sphere
from ..._sources.source import Source
from ..._units.dimensions import with_prefix
from .grid import COURANT, Grid, best_node
from .makeup import permittivity_of
from .people import tissue_permittivity

MOST_CELLS = MOST["cells in a wave solution"]
_ROUND_SIZES = [size / 10**power for power in range(2, 9) for size in (8, 6.25, 5, 4, 2.5, 2, 1.25, 1)][2:]
# Cells in a wavelength. Once they are as small as the drawing's details, in m, the fewest will do.
_USUAL_CELLS, _FEWEST_CELLS, _DETAIL = 24, 14, 0.025
_CELLS_IN_TISSUE, _CELLS_ACROSS_CABIN, _FEWEST_CELLS_ASKED = 3.7, 16, 10
# Whatever is asked for, a cell is no more than so many times the usual one.
_COARSEST_ASKED = 4
_LONGEST_WHIP, _LONGEST_SHORT_DIPOLE = 1.5, 0.2
# For an estimate of the time: cell updates a second on one core, and how long a run lasts.
_RATE, _PERIODS, _RINGING_SECONDS = 4e8, 15, 2e-7


class Plan(NamedTuple):
    """A `source` at a `cavity` with this `layout`, and the largest cell (m) that the user `asked` for."""

    cavity: Cavity
    layout: Layout
    source: Source
    asked: float | None = None

    @property
    def usual_cell(self) -> float:
        """The side in m of the cells that are used unless others are asked for."""
        wavelength = SPEED_OF_LIGHT / self.source.frequency
        wanted = min(
            max(wavelength / _USUAL_CELLS, min(_DETAIL, wavelength / _FEWEST_CELLS)),
            wavelength / (_CELLS_IN_TISSUE * self._highest_index()),
            np.ptp(self.layout.shell.bounds, axis=0).min() / _CELLS_ACROSS_CABIN,
        )
        return next((size for size in _ROUND_SIZES if size <= wanted * (1 + 1e-6)), wanted)

    @property
    def cell(self) -> float:
        """The side of the cells, m."""
        if self.asked is None:
            return self.usual_cell
        for_the_wave = SPEED_OF_LIGHT / self.source.frequency / _FEWEST_CELLS_ASKED
        return min(self.asked, for_the_wave, _COARSEST_ASKED * self.usual_cell)

    def grid(self, shift: Floats | float = 0.0) -> Grid:
        """The grid to solve on. `shift` moves it by a share of a cell, to show how little that matters."""
        return self._grid(
            self.layout.body.bounds, best_node(self.layout.body.triangles, self.cell) + self.cell * shift
        )

    def seconds(self, runs: int) -> float:
        """Roughly how long so many runs take on this machine."""
        steps = (_PERIODS / self.source.frequency + _RINGING_SECONDS) * SPEED_OF_LIGHT / (COURANT * self.cell)
        # Beyond a few cores, memory sets the pace.
        rate = _RATE * min(os.cpu_count() or 1, 8)
        return 1 + runs * self._grid(self.layout.body.bounds).total * steps / rate

    def why_too_large(self) -> str | None:
        """What to do about a grid beyond the limit, if it is."""
        body = self.layout.body.bounds
        if (cells := self._grid(body).total) <= MOST_CELLS:
            return None
        text = (
            f"its grid would have {cells:,} cells of {with_prefix(self.cell, 'm', 3)}, where the limit is "
            f"{MOST_CELLS:,}"
        )

        def fits(frequency: float) -> bool:
            other = Plan(self.cavity, self.layout, changed(self.source, frequency=frequency))
            return other._grid(body).total <= MOST_CELLS

        if fits(self.source.frequency):
            return f"{text}; give a larger cell (--cell), or leave it out"
        # Frequencies of two digits, down to 10 MHz.
        lower = (digits * 10.0**power for power in range(11, 5, -1) for digits in range(99, 9, -1))
        highest = next((one for one in lower if one < self.source.frequency and fits(one)), None)
        if highest is None:
            return f"{text}, and no frequency fits; give a larger cell (--cell), or check the sizes"
        return f"{text}; the highest frequency that fits is {with_prefix(highest, 'Hz')}"

    def _grid(self, body: Floats, node: Floats | None = None) -> Grid:
        """The grid around the antenna, and around the bounds of the `body`."""
        source, up = self.source, up_axis(self.cavity)
        points = [body]
        if source.position is not None:
            reach = whip_length(source) if source.external else (source.length or 0.0) / 2
            if source.dipole is None:
                points.append(source.position + np.outer([0, reach if source.external else 0], np.eye(3)[up]))
            else:
                points.append(source.position + np.outer([-reach, reach], unit(source.dipole)))
        road = None if self.cavity.ground is None else (up, self.cavity.ground)
        bounds = bounds_of(np.concatenate(points))
        return Grid.around(bounds, self.cell, source.frequency, body[0] if node is None else node, road)

    def _highest_index(self) -> float:
        """The highest refractive index of the bodies that have a place."""
        frequency, permittivities = self.source.frequency, [1 + 0j]
        for loss in self.cavity.losses:
            if isinstance(loss, Body) and loss.position is not None and loss.count:
                if isinstance(loss, Person):
                    permittivities.append(tissue_permittivity(frequency))
                elif isinstance(loss, Sphere):
                    materials = [loss.material] if loss.material else [one.material for one in loss.layers]
                    permittivities += [permittivity_of(material, frequency) for material in materials]
        # A wave dies within a cell of anything denser than water, which then needs no finer cells.
        return min(max(cmath.sqrt(one).real for one in permittivities), 9.0)


def whip_length(source: Source) -> float:
    """The stated length, or else a quarter wave up to 1.5 m."""
    return source.length or min(SPEED_OF_LIGHT / source.frequency / 4, _LONGEST_WHIP)


def short_dipole_length(source: Source, cell: float) -> float:
    """The length in m of a dipole that is short beside the wavelength, but spans two cells."""
    return max(min(SPEED_OF_LIGHT / source.frequency / 20, _LONGEST_SHORT_DIPOLE), 2 * cell)
