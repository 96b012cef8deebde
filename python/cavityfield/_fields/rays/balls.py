"""The balls that stand for people and spheres in a field map."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import Note
from ..._cavity.layout import Layout
from ..._geometry.places import Point
from ..._losses.spheres import Body, Sphere, radius_of
from ..._materials.material import constants_at
from ..._sources.directions import spread_directions

_SAMPLES = 1000
# A ball that loses less than this share of its surface, or of its absorption, is not worth a warning.
_NOTABLE = 0.1
# Below this permittivity, a sphere of little loss passes more than it reflects.
_CLEAR = 30.0


class Ball(NamedTuple):
    """The sphere for a `body` with the cross-section `section` (m²).

    Rays reach the share `exposed` of its surface, and it displaces the `volume` (m³) of air.
    """

    body: Body
    section: float
    centre: Point
    radius: float
    exposed: float = 1.0
    volume: float = 0.0

    @property
    def needed(self) -> float:
        """The share of the rays that it must absorb to take its cross-section from a diffuse field."""
        return self.section / (math.pi * self.radius**2 * max(self.exposed, 1 / _SAMPLES))


def balls_of(bodies: Sequence[tuple[Body, Point, float]], layout: Layout, source: Point | None) -> list[Ball]:
    """A ball for each body, position and cross-section. One that absorbs more than it covers is widened."""
    balls = []
    for body, (x, y, z), section in bodies:
        radius = max(radius_of(body), math.sqrt(section / math.pi))
        # A source at the very centre would have no side on which the body lies.
        centre = (x, y, z - 1e-4 * radius * ((x, y, z) == source))
        balls.append(Ball(body, section, centre, radius))
    return [_among(balls, index, layout) for index in range(len(balls))]


def _among(balls: Sequence[Ball], index: int, layout: Layout) -> Ball:
    """A ball with what the shell and the other balls leave of it."""
    ball = balls[index]
    directions = spread_directions(_SAMPLES)
    depths = np.cbrt((np.arange(_SAMPLES) * math.sqrt(2) + 0.5) % 1)[:, None]
    surface, interior = (
        ball.centre + ball.radius * directions,
        ball.centre + ball.radius * depths * directions,
    )
    is_exposed, owners = layout.contains(surface), np.ones(_SAMPLES)
    for other in (*balls[:index], *balls[index + 1 :]):
        if math.dist(other.centre, ball.centre) < other.radius + ball.radius:
            is_exposed &= _distances(surface, other) >= other.radius * (1 - 1e-9)
            owners += _distances(interior, other) < other.radius
    volume = 4 / 3 * math.pi * ball.radius**3 * np.mean(layout.contains(interior) / owners)
    return ball._replace(exposed=float(is_exposed.mean()), volume=float(volume))


def _distances(points: Floats, ball: Ball) -> Floats:
    distances: Floats = np.linalg.norm(points - ball.centre, axis=1)
    return distances


def ball_notes(ball: Ball, source: str, position: Point | None, frequency: float) -> Iterator[Note]:
    """Where a ball stands badly for its body, under the named source."""
    name = ball.body.name
    sphere = f"the sphere of {ball.radius:.2g} m radius that stands for {name!r} in the map"
    if position is not None and math.dist(ball.centre, position) < ball.radius:
        text = (
            f"source {source!r} is inside {sphere}, and its near field there is not modelled; move them at "
            f"least {math.ceil(100 * ball.radius) / 100:g} m apart, or have the SAR measured or simulated"
        )
        yield Note("source-in-body", text, name)
    cut = f"{sphere} reaches through the shell or into another"
    if ball.needed > 1 + _NOTABLE:
        text = (
            f"{cut}, so it absorbs less than it should; move its position, which is the body's centre, "
            "away from the walls and other bodies"
        )
        yield Note("body-hidden", text, name)
    elif ball.exposed < 1 - _NOTABLE:
        yield Note("body-cut", f"{cut}, and the rest of its surface absorbs that much more", name)
    if isinstance(ball.body, Sphere) and ball.needed < _NOTABLE:
        materials = [ball.body.material] if ball.body.material else [one.material for one in ball.body.layers]
        if abs(constants_at(materials[-1], np.array([frequency]))[0][0]) < _CLEAR:
            text = f"{sphere} reflects all that it does not absorb: what passes through it is not modelled"
            yield Note("body-opaque", text, name)
