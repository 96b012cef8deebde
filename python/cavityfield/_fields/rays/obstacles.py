"""A cavity's losses as rays meet them: surfaces, balls, and the rest spread over the volume."""

from collections.abc import Hashable, Iterator

import numpy as np

from ... import _core
from ..._base.arrays import Floats
from ..._base.errors import InputError, Note, listing
from ..._base.store import digest_of
from ..._cavity.balance import Balance
from ..._cavity.layout import Layout
from ..._losses.spheres import Body
from ..._losses.surfaces import Surface, SurfacePhysics
from ..._losses.walls import PanelPhysics
from ..._materials.kernel import StackKernel
from ..._sources.source import Source
from .balls import ball_notes, balls_of
from .tally import Tally

_ANGLE_BINS = 2048
_MIRROR = [[np.ones(1), np.ones(1), np.zeros(1), np.zeros(1)]] * 2
_NOTHING = [[np.zeros(1), np.zeros(1), np.ones(1), np.ones(1)]] * 2


class Obstacles:
    """The losses of the cavity with this `index` in a balance at the frequency of `source`."""

    def __init__(self, balance: Balance, index: int, layout: Layout, source: Source) -> None:
        losses = balance.cavities[index].losses
        self._layout, self._source, self._names = layout, source, [loss.name for loss in losses]
        self._spread = {one.name: float(one.absorbed + one.transmitted) for one in balance.entries[index]}
        self._surfaces = [_MIRROR] * (len(losses) + 1)
        self._unplaced: list[str] = []
        bodies = []
        for number, (loss, physics) in enumerate(zip(losses, balance.physics[index], strict=True)):
            if loss.name not in self._spread:
                continue
            if not getattr(loss, "count", 1):
                # Without a window the shell is bare, and without a panel there is air.
                self._surfaces[number + 1] = _NOTHING if isinstance(physics, PanelPhysics) else _MIRROR
            elif isinstance(physics, SurfacePhysics) and len(layout.triangles_of(number)):
                # A measured total may have scaled the loss down.
                listed, entered = float(sum(balance.sections[index][number][:2])), self._spread.pop(loss.name)
                scale = entered / listed if listed > 0 else 1.0
                self._surfaces[number + 1] = _responses(physics, source.frequency, scale)
            elif isinstance(loss, Body) and loss.position is not None:
                bodies.append((loss, loss.position, self._spread.pop(loss.name)))
            elif isinstance(loss, Surface | Body):
                self._unplaced.append(loss.name)
        self._balls = balls_of(bodies, layout, source.position)

    @property
    def key(self) -> Hashable:
        """All that a trace depends on, beside the layout."""
        responses = digest_of(values for surface in self._surfaces for side in surface for values in side)
        return responses, tuple(ball[1:] for ball in self._balls), sum(self._spread.values())

    def job(self, emitter: _core.Emitter, scattering: float) -> _core.RayJob:
        """The job of tracing the emitter's rays among these."""
        air = self._layout.shell.volume - sum(ball.volume for ball in self._balls)
        if air < 0.05 * self._layout.shell.volume:
            raise InputError(
                "the spheres that stand for the bodies in a map fill the cavity, and leave the rays no room; "
                "leave out their positions, which spreads them over the volume"
            )
        return _core.RayJob(
            self._layout.scene,
            emitter,
            surfaces=self._surfaces,
            bodies=[(ball.centre, ball.radius, min(ball.needed, 1.0)) for ball in self._balls],
            attenuation=sum(self._spread.values()) / air,
            scattering=scattering,
        )

    def rays_taken(self, tally: Tally) -> dict[str, float]:
        """How many of the rays ended at each loss."""
        spread = sum(self._spread.values()) or 1.0
        return {
            **dict(zip(self._names, tally.on_surfaces[1:], strict=True)),
            **{name: tally.in_volume * section / spread for name, section in self._spread.items()},
            **{ball.body.name: rays for ball, rays in zip(self._balls, tally.in_bodies, strict=True)},
        }

    def notes(self) -> Iterator[Note]:
        """What the rays cannot show of the losses."""
        source = self._source
        if self._unplaced:
            text = f"the map spreads what has no place over the volume: {listing(map(repr, self._unplaced))}"
            yield Note("map-unplaced", text, source.name)
        for ball in self._balls:
            yield from ball_notes(ball, source.name, source.position, source.frequency)


def _responses(surface: SurfacePhysics, frequency: float, scale: float) -> list[list[Floats]]:
    """From the front and from the back: the reflectance for TE and TM by cosine, then the transmittance."""
    frequencies, cosines = np.full(_ANGLE_BINS, frequency), (np.arange(_ANGLE_BINS) + 0.5) / _ANGLE_BINS
    openness = surface.openness(frequencies)

    def response(stack: StackKernel) -> list[Floats]:
        reflected, transmitted, absorbed = np.reshape(
            stack.plane_wave(frequencies, cosines), (2, 3, -1)
        ).swapaxes(0, 1)
        # What passes a panel is not lost.
        lost = absorbed if isinstance(surface, PanelPhysics) else 1 - reflected
        returned = 1 - openness * (1 - reflected - (1 - scale) * lost)
        return [*np.clip(returned, 0.0, 1.0), *(openness * transmitted)]

    front = response(surface.front)
    return [front, response(surface.back) if isinstance(surface, PanelPhysics) and surface.back else front]
