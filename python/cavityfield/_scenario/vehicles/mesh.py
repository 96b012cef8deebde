"""A vehicle as a mesh: the skin with its windows, the bulkheads, the seats' frames and the wheels."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import TypeAlias

import numpy as np

from ..._base.arrays import Floats
from ..._geometry.places import Point
from .vehicle import Profile, Seat, Span, Vehicle, value_at

Face: TypeAlias = Sequence[Point]
# Each face comes with the name of its part.
Parts: TypeAlias = Iterator[tuple[str, Face]]

# The metal along the roof's edge and beside the windscreen is this high and this wide, m.
_RAIL = 0.06
# The index of the waist among the corners of a cross-section.
_WAIST = 3
_WHEEL_CLEARANCE = 0.06
_WHEEL_SIDES = 16
# A seat's pan is this far below the middle of the trunk, and its frame is made of bars this wide, m.
_PAN_DEPTH, _BAR = 0.38, 0.05


def mesh_text(vehicle: Vehicle, stretch: Floats) -> str:
    """An OBJ file in metres, with each axis multiplied by its factor in `stretch`."""
    numbers: dict[str, int] = {}
    lines_by_part = defaultdict(list)
    for part, face in _parts(vehicle):
        vertices = (f"v {x:g} {y:g} {z:g}" for x, y, z in (np.array(face) * stretch).round(4) + 0.0)
        # Where the skin has no window or no wheel arch, some corners of a face are one point.
        corners = dict.fromkeys(numbers.setdefault(vertex, len(numbers) + 1) for vertex in vertices)
        if len(corners) > 2:
            lines_by_part[part].append("f " + " ".join(map(str, corners)))
    lines = ["# An invented vehicle, in metres. Written by `cavityfield example`.", *numbers]
    for part, faces in lines_by_part.items():
        lines += [f"o {part}", *faces]
    return "\n".join(lines) + "\n"


def _parts(vehicle: Vehicle) -> Parts:
    yield from (("bulkheads", face) for face in _bulkheads(vehicle))
    yield from _skin(vehicle)
    for part, low, high in vehicle.blocks:
        sides = [(low[1], low[2]), (high[1], low[2]), (high[1], high[2]), (low[1], high[2])]
        near, far = ([(x, y, z) for y, z in sides] for x in (low[0], high[0]))
        yield from ((part, face) for face in (near[::-1], *_tube(near, far), far))
    for seat in vehicle.seats:
        yield from (("seat frames", face) for face in _seat_frame(vehicle, seat))
    for x, side in product(vehicle.wheels.axles, (-1, 1)):
        yield from (("wheels", face) for face in _wheel(vehicle, x, side))


def _skin(vehicle: Vehicle) -> Parts:
    """Cross-sections wherever the outline bends or a window ends, joined by faces."""
    body = vehicle.body
    windows = [body.windscreen, *body.side_windows, body.rear_window or ()]
    bends = {x for xs in (body.top, body.floor, body.half_width, body.cabin, *windows) for x in xs}
    length = max(body.top)
    stations = sorted({round(x, 2) for x in bends.union(_arches(vehicle)) if 0 <= x <= length})
    for near, far in pairwise(stations):
        middle = (near + far) / 2
        top = "windscreen" if _is_in(middle, body.windscreen) else "body"
        top = "rear window" if _is_in(middle, body.rear_window) else top
        window = "side windows" if _is_in(middle, *body.side_windows) else "body"
        floor = "floor" if _is_in(middle, body.cabin) else "body"
        side = ["body", "body", "body", window, "body", "body"]
        faces = _tube(_cross_section(vehicle, near), _cross_section(vehicle, far))
        yield from zip([floor, *side, top, *reversed(side)], faces, strict=True)
    yield from (("body", face) for face in _plate(_cross_section(vehicle, 0)[::-1]))
    yield from (("body", face) for face in _plate(_cross_section(vehicle, length)))


def _bulkheads(vehicle: Vehicle) -> Iterator[Face]:
    body = vehicle.body
    front, back = (_cross_section(vehicle, x) for x in body.cabin)
    if body.cabin[0] > 0:
        yield from _plate(front)
    if body.boot is not None:
        boot = _cross_section(vehicle, body.boot)
        yield from _plate([*boot[: _WAIST + 1], *boot[-_WAIST - 1 :]])
        yield [boot[_WAIST], back[_WAIST], back[-_WAIST - 1], boot[-_WAIST - 1]]
        yield from _plate(back[_WAIST:-_WAIST])
    elif body.cabin[1] < max(body.top):
        yield from _plate(back)


def _cross_section(vehicle: Vehicle, x: float) -> list[Point]:
    """From the floor's right edge up over the wheel arch, the door, the window and the roof, and down."""
    body, wheels = vehicle.body, vehicle.wheels
    top, floor, outer = (value_at(profile, x) for profile in (body.top, body.floor, body.half_width))
    inner = outer - wheels.width - _WHEEL_CLEARANCE
    arch = max(floor, value_at(_arches(vehicle), x))
    upright = [(inner, floor), (inner, arch), (outer, arch)]
    heights = [min(z, top - _RAIL) for z in (body.waist, body.window_top, top)]
    leaning = [(outer - body.lean * max(z - body.waist, 0), z) for z in heights]
    right = [*upright, *leaning, (leaning[-1][0] - _RAIL, top)]
    return [(x, y, z) for y, z in right] + [(x, -y, z) for y, z in reversed(right)]


def _arches(vehicle: Vehicle) -> Profile:
    """The height of the wheel arches. It is below the floor everywhere else."""
    wheels = vehicle.wheels
    radius, arches = wheels.radius + _WHEEL_CLEARANCE, {}
    for axle in wheels.axles:
        front, back = round(axle - radius - 0.02, 2), round(axle + radius + 0.02, 2)
        arches[front] = 0.0
        for angle in np.radians(np.arange(15, 180, 25)).tolist():
            arches[round(axle - radius * math.cos(angle), 2)] = wheels.radius + radius * math.sin(angle)
        arches[back] = 0.0
    return arches


def _seat_frame(vehicle: Vehicle, seat: Seat) -> Iterator[Face]:
    """A pan on a base, and a backrest that is a ladder of flat bars."""
    x, y, z = seat.trunk
    left, right, pan = y - seat.width / 2, y + seat.width / 2, z - _PAN_DEPTH
    front, back, floor = x - 0.3, x + 0.18, value_at(vehicle.body.floor, x)

    def bar(sides: Span, heights: Span) -> Face:
        corners = [(sides[i], heights[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
        return [(back + 0.2 * height, side, pan + height) for side, height in corners]

    yield [(front, left, pan), (back, left, pan), (back, right, pan), (front, right, pan)]
    yield bar((left, left + _BAR), (0, 0.65))
    yield bar((right - _BAR, right), (0, 0.65))
    for height in (0.3, 0.65):
        yield bar((left + _BAR, right - _BAR), (height - _BAR, height))
    # The base is as wide as the wheel arches allow. Thin legs would make a loop that resonates at VHF.
    reach = value_at(vehicle.body.half_width, x) - vehicle.wheels.width - 2 * _WHEEL_CLEARANCE
    left, right = max(left, -reach), min(right, reach)
    outline = [(front, left), (back, left), (back, right), (front, right)]
    yield from _tube(*([(*corner, height) for corner in outline] for height in (floor, pan)))


def _wheel(vehicle: Vehicle, x: float, side: int) -> Iterator[Face]:
    """A tyre with a sunken hub, on the left (-1) or on the right (1)."""
    wheels = vehicle.wheels
    outer = value_at(vehicle.body.half_width, x) - 0.01

    def circle(share: float, depth: float) -> list[Point]:
        angles = np.linspace(0, 2 * math.pi * side, _WHEEL_SIDES, endpoint=False).tolist()
        y, radius = side * (outer - depth), share * wheels.radius
        return [(x + radius * math.sin(one), y, wheels.radius + radius * math.cos(one)) for one in angles]

    circles = [circle(1, wheels.width), circle(1, 0), circle(0.62, 0), circle(0.58, 0.04)]
    yield circles[0][::-1]
    for near, far in pairwise(circles):
        yield from _tube(near, far)
    yield circles[-1]


def _is_in(x: float, *spans: Span | None) -> bool:
    return any(span[0] < x < span[1] for span in spans if span)


def _tube(near: Face, far: Face) -> list[Face]:
    """The faces between two outlines. The first joins their last corners to their first."""
    return [[near[index - 1], near[index], far[index], far[index - 1]] for index in range(len(near))]


def _plate(outline: Face) -> list[Face]:
    """A cross-section filled with triangles, which meet near its top, above the wheel arches."""
    centre = (outline[0][0], 0.0, max(z for _, _, z in outline) - _RAIL / 2)
    return [[centre, outline[index - 1], outline[index]] for index in range(len(outline))]
