"""The grid beside the drawing: is all the air joined as it was drawn, and does each way keep its length?

What `Metalwork` could mend is a note. What is left is a doubt, which names the thing and its place.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Flags, Floats, Integers
from ..._base.errors import Note, listing
from ..._geometry.faces import connected
from ..._geometry.places import point_text
from ..._units.dimensions import with_prefix
from .drawing import Opening
from .grid import UNIT_STEPS, lattice
from .makeup import TIGHT
from .metalwork import NO_CAVITY, Metalwork
from .raster import stairs_of

# An opening keeps its length if all of it is within so many cells of an open edge.
_REACH = 2
# Metal within this distance in m outside nearly all of an opening is a second skin.
_SECOND_SKIN = 0.15
# A compartment of less air than this, in m³, is a crevice that the cells have cut off.
_CREVICE = 0.02


class Comparison:
    """Of some `metalwork` with its drawing. `antenna` is the middle of an antenna inside, on the grid (m).

    `cut_off` marks the cells of the crevices that the grid has parted from the rest of their cavity.
    """

    def __init__(self, metalwork: Metalwork, antenna: Floats | None) -> None:
        self._work, self._grid = metalwork, metalwork.grid
        self._cell_text = f"cells of {with_prefix(self._grid.cell, 'm', 3)}"
        numbers = metalwork.compartments
        volumes = np.bincount(numbers[metalwork.air], minlength=numbers.max() + 1) * self._grid.cell**3
        self._matters: Flags = volumes >= min(_CREVICE, volumes.max())
        if antenna is not None:
            self._matters[numbers[tuple(self._grid.in_cells(antenna).astype(np.intp))]] = True
        self.cut_off: Flags = metalwork.air & ~self._matters[numbers]

    def notes(self) -> Iterator[Note]:
        """All that differs."""
        for opening in self._work.drawing.openings:
            yield from self._of_opening(opening)
        yield from self._closed_ways()
        yield from self._leaks_into_compartments()
        yield from self._mended()

    def _of_opening(self, opening: Opening) -> Iterator[Note]:
        work, grid, name = self._work, self._grid, _called(opening)
        edges = work.way_through(opening)
        beside = work.cavity_of[tuple(np.moveaxis(grid.cells_around(edges), -1, 0))]
        behind = NO_CAVITY if opening.to is None else opening.to
        is_through = (beside == opening.cavity).any(axis=1) & (
            (beside == behind).any(axis=1) | (opening.to is None)
        )
        nodes, held = work.nodes_of(opening), np.vstack(grid.ends_of(edges[is_through]))
        nodes = nodes[grid.holds(nodes) & ~np.isin(grid.flat(0, nodes), grid.flat(0, held))]
        near = nodes[:, None] + lattice(np.full(3, -_REACH), np.full(3, _REACH + 1)).reshape(-1, 3)
        if len(shut := nodes[~np.isin(grid.flat(0, near), grid.flat(0, held)).any(axis=1)]):
            cure = "give a cell (--cell) of a third of its width or less"
            if opening.to is not None:
                cure = f"put it where the two cavities meet, or {cure}"
            text = f"opening {name} is shut at {self._place(shut)} on {self._cell_text}; {cure}"
            yield Note("wave-opening-shut", text, opening.names[0])
        elif opening.to is None and self._is_covered(opening):
            text = (
                f"a second skin of metal lies just outside opening {name} at {self._place(held)}, and shuts "
                "it; cut the opening out of that too, or leave that part out with omit"
            )
            yield Note("wave-opening-shut", text, opening.names[0])

    def _is_covered(self, opening: Opening) -> bool:
        grid, stairs = self._grid, stairs_of(self._grid, opening.triangles)
        centres = np.concatenate([faces.nodes + 0.5 * (np.arange(3) != faces.axis) for faces in stairs])
        normals = np.concatenate([faces.normals for faces in stairs])
        # A slot's own rims are not in its way, so this asks the drawing and not the grid.
        starts = grid.in_metres(centres + 0.51 * normals)
        distances = self._work.drawing.screens.distances(starts, normals)
        is_met = distances <= math.ceil(_SECOND_SKIN / grid.cell) * grid.cell
        return bool(len(centres)) and bool(is_met.mean() > 0.9)

    def _closed_ways(self) -> Iterator[Note]:
        """Compartments that are apart on the grid, though no closed panel parts them in the drawing."""
        work = self._work
        round_rims = self._compartments_of(work.joined)
        for places in self._first_that_parts(round_rims, connected(round_rims, len(self._matters))):
            yield self._closed(self._place(work.joined[places, 0]))
        across_panels = [
            np.stack([faces.nodes, faces.nodes - UNIT_STEPS[faces.axis]], axis=1)
            for faces in stairs_of(self._grid, work.drawing.metal_panels)
        ]
        links = np.vstack([round_rims, self._compartments_of(np.concatenate(across_panels))])
        spaces = connected(links, len(self._matters))[work.compartments]
        for number in range(len(work.drawing.cavities)):
            # A cavity's air is all one space, but for its panels.
            is_here = (work.cavity_of == number) & ~self.cut_off
            found, counts = np.unique(spaces[is_here], return_counts=True)
            if len(found) > 1:
                parted = np.argwhere(is_here & (spaces == found[counts.argmin()]))
                rest = np.argwhere(is_here & (spaces == found[len(found) - 1 - counts[::-1].argmax()])).mean(
                    axis=0
                )
                yield self._closed(self._place(parted[[np.linalg.norm(parted - rest, axis=1).argmin()]]))

    def _compartments_of(self, pairs: Integers) -> Integers:
        """For pairs of cells. One with a cell outside the air links its first compartment to itself."""
        cells = tuple(np.moveaxis(np.maximum(pairs, 0), -1, 0))
        numbers = self._work.compartments[cells].astype(np.intp)
        is_air = self._work.air[cells].all(axis=1, keepdims=True)
        return np.asarray(np.where(is_air, numbers, numbers[:, :1]))

    def _first_that_parts(self, links: Integers, spaces: Integers) -> Iterator[Flags]:
        """For each space that holds several compartments that matter, which `links` cross between them."""
        for space in np.flatnonzero(np.bincount(spaces[self._matters]) > 1):
            yield (spaces[links[:, 0]] == space) & (links[:, 0] != links[:, 1])

    def _closed(self, place: str) -> Note:
        text = (
            f"{self._cell_text} close a way through the metal near {place}, and so part air that is joined "
            "in the drawing; give a cell (--cell) that is smaller than that gap, or close it in the drawing "
            "too"
        )
        return Note("wave-opening-shut", text)

    def _leaks_into_compartments(self) -> Iterator[Note]:
        """What passes a screen is left out beside the openings, but it may be all that a compartment has."""
        work = self._work
        for number, makeup in enumerate(work.drawing.makeups):
            names = [repr(name) for name, leak in makeup.leaks.items() if leak > TIGHT]
            if names and len(np.unique(work.compartments[(work.cavity_of == number) & ~self.cut_off])) > 1:
                text = (
                    f"what passes through {listing(names)} is not on the grid, and may be the only way into "
                    f"a compartment of cavity {work.drawing.cavities[number].name!r}; enter it as an open "
                    "aperture with its corners, which passes more"
                )
                yield Note("wave-opening-shut", text)

    def _mended(self) -> Iterator[Note]:
        work, grid = self._work, self._grid
        beside_air = work.air[tuple(np.moveaxis(grid.cells_around(work.opened), -1, 0))].any(axis=1)
        opened, named = work.opened[beside_air], []
        for opening in work.drawing.openings:
            way = work.way_through(opening)
            # A few edges at a window's sharp corners change nothing worth a note.
            if np.isin(way, opened).sum() > 0.1 * len(way):
                named.append(f"{_called(opening)} at {self._place(grid.ends_of(way)[0])}")
            opened = np.setdiff1d(opened, way)
        if len(opened):
            named.append(f"a gap in the metal at {self._place(grid.ends_of(opened)[0])}")
        if named:
            text = (
                f"the grid opens {listing(named)} to the width of its {self._cell_text}, which is wider than "
                "drawn: it lets more through, and a slanting gap resonates up to a fifth too low"
            )
            yield Note("wave-mended", text)

    def _place(self, nodes: Integers) -> str:
        """The node that is nearest to the middle of some, in words."""
        middle = nodes[np.linalg.norm(nodes - nodes.mean(axis=0), axis=1).argmin()]
        return f"{point_text(np.round(self._grid.in_metres(middle), 2) + 0.0)} m"


def _called(opening: Opening) -> str:
    return listing(map(repr, opening.names), " with ")
