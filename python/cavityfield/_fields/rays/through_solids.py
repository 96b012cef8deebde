"""What rays miss of a solid that a wave can cross, such as a seat of foam. They all end at its face."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import Note, listing
from ..._cavity.cavity import Cavity
from ..._cavity.layout import Layout
from ..._cavity.solids import crossing_of
from ..._geometry.sight import Screens
from ..._losses.apertures import Aperture
from ..._sources.source import Source

# A map gets a warning if a solid takes less than this share of what enters it.
_NOTABLE = 0.5
# A path through a solid begins this far behind its face, m.
_JUST_BEHIND = 1e-5


class ThroughSolids:
    """The solids of a `cavity` that the wave of a `source` can cross."""

    def __init__(self, cavity: Cavity, layout: Layout, source: Source) -> None:
        self._cavity, self._shell, self._source = cavity, layout.shell, source
        crossings = {
            index: crossing_of(layout, index, loss, source.frequency)
            for index, loss in enumerate(cavity.losses)
        }
        self._crossings = {index: crossing for index, crossing in crossings.items() if crossing}

    @property
    def clearest(self) -> float:
        """The share of a wave that comes out again of the solid that takes least, or 0 without any."""
        return max((1 - crossing.taken for crossing in self._crossings.values()), default=0.0)

    def notes(self) -> Iterator[Note]:
        """A warning, if much of the wave would come out of a solid again."""
        losses = self._cavity.losses
        names = [losses[index].name for index, one in self._crossings.items() if one.taken < _NOTABLE]
        if names:
            text = (
                f"rays end at {listing(map(repr, names))}, though most of a wave passes through, so a map by "
                "rays is too low, above all in that shadow; a verdict's cautious figure allows for it"
            )
            yield Note("map-opaque-solid", text, self._source.name)

    def shares(self, starts: Floats, ways: Floats, lengths: Floats) -> Floats:
        """The most that may pass along each path that meets a solid, and 0 for the others.

        Of each solid, only the first stretch counts. Openings and panels are taken as clear.
        """
        if not self._crossings:
            return np.zeros(len(starts))
        solids, opaque, every_face = self._screens
        shares, meets_any = np.ones(len(starts)), np.zeros(len(starts), bool)
        for index, crossing in self._crossings.items():
            entries = solids[index].distances(starts, ways)
            meets = entries < lengths
            inside = starts[meets] + (entries[meets, None] + _JUST_BEHIND) * ways[meets]
            stretches = np.nan_to_num(every_face.distances(inside, ways[meets]), posinf=0.0)
            shares[meets] *= np.exp(-crossing.attenuation * stretches)
            meets_any |= meets
        return np.where(meets_any & (opaque.distances(starts, ways) >= lengths), shares, 0.0)

    @cached_property
    def _screens(self) -> tuple[dict[int, Screens], Screens, Screens]:
        triangles, owners = self._shell.triangles, self._shell.owners
        openings = [index for index, loss in enumerate(self._cavity.losses) if isinstance(loss, Aperture)]
        solids = {index: Screens(triangles[owners == index]) for index in self._crossings}
        return solids, Screens(triangles[~np.isin(owners, [*solids, *openings])]), Screens(triangles)
