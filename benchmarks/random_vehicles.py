"""Made-up cabs and interiors, from a seed. Nothing here is shaped to avoid a resonance."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import cavityfield as cf
from cavityfield._cavity.cavity import layout_of

Face = Sequence[Sequence[float]]


def strip(start: Sequence[float], end: Sequence[float], width: float) -> Face:
    """A flat bar between two points, m."""
    along = np.subtract(end, start)
    across = np.cross(along, [1.0, 0, 0] if abs(along[0]) < 0.7 * np.linalg.norm(along) else [0, 0, 1.0])
    across *= width / 2 / np.linalg.norm(across)
    return [start - across, start + across, end + across, end - across]


def seat_frame(rng: np.random.Generator, zone: cf.Zone, floor: float, roof: float) -> Iterator[Face]:
    """A pan on legs below a zone, a backrest behind it, and perhaps a head restraint. It faces -x."""
    (front, left, hips), (rear, right, _) = zone.corners
    bar, inset = rng.uniform(0.015, 0.05), rng.uniform(-0.01, 0.05)
    left, right, front = left + inset, right - inset, front - rng.uniform(0, 0.1)
    pan, back = max(hips - rng.uniform(0.07, 0.16), floor + 0.06), rear + rng.uniform(0.02, 0.08)
    outline = [[front, left, pan], [back, left, pan], [back, right, pan], [front, right, pan]]
    if rng.random() < 0.6:
        yield outline
    else:
        yield from (strip(start, end, bar) for start, end in itertools.pairwise([*outline, outline[0]]))
    # One frame in ten is bolted through plastic.
    legs = [] if rng.random() < 0.1 else rng.permutation(4)[: rng.integers(1, 5)]
    yield from (strip(outline[leg], [*outline[leg][:2], floor], bar) for leg in legs)
    lean, height = rng.uniform(0.05, 0.3), min(rng.uniform(0.45, 0.72), roof - pan - 0.3)

    def on_backrest(side: float, above: float) -> list[float]:
        return [back + lean * above, side, pan + above]

    yield from (strip(on_backrest(side, 0), on_backrest(side, height), bar) for side in (left, right))
    for above in [height, *rng.uniform(0.1, height - 0.08, rng.integers(0, 3))]:
        yield strip(on_backrest(left, above), on_backrest(right, above), bar)
    if rng.random() < 0.8:
        top, middle, half = height + rng.uniform(0.1, 0.24), (left + right) / 2, rng.uniform(0.05, 0.09)
        for side in (middle - half, middle + half):
            yield strip(on_backrest(side, height), on_backrest(side, top), 0.012)
        yield strip(on_backrest(middle - half, top), on_backrest(middle + half, top), 0.012)


def steering_wheel(rng: np.random.Generator, zone: cf.Zone, bulkhead: float) -> Iterator[Face]:
    """A ring with spokes in front of a zone, on a column from the bulkhead."""
    (front, left, hips), (_, right, _) = zone.corners
    radius, tilt = rng.uniform(0.16, 0.2), rng.uniform(0.3, 0.6)
    hub = np.array([front - rng.uniform(0.15, 0.25), (left + right) / 2, hips + rng.uniform(0.25, 0.4)])
    upwards = np.array([-np.sin(tilt), 0, np.cos(tilt)])
    angles = np.linspace(0, 2 * np.pi, 13)[:, None]
    rim = hub + radius * (np.cos(angles) * [0, 1, 0] + np.sin(angles) * upwards)
    yield from (strip(start, end, 0.02) for start, end in itertools.pairwise(rim))
    yield from (strip(hub, rim[spoke], 0.03) for spoke in (0, 6, 9)[: rng.integers(2, 4)])
    yield strip(hub, [bulkhead, hub[1], hub[2] - rng.uniform(0.2, 0.35)], 0.04)


def write_obj(path: Path, faces: Sequence[Face]) -> Path:
    """Save some flat faces, in metres."""
    lines = []
    for face in faces:
        lines += [f"v {x:.4f} {y:.4f} {z:.4f}" for x, y, z in face]
        # Each is two triangles, since rounding may leave it not quite flat.
        lines += ["f -4 -3 -2", "f -4 -2 -1"]
    path.write_text("\n".join(lines) + "\n", "utf-8")
    return path


def box_faces(size: Sequence[float]) -> list[Face]:
    """The six faces of a box from the origin."""
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    return [
        [np.roll([end, *corner], axis) * size for corner in square] for axis in range(3) for end in (0, 1)
    ]


def with_interior(scenario: cf.Scenario, seed: int, folder: Path) -> cf.Scenario:
    """A vehicle with a random frame at each of its zones and a steering wheel at the first, all as drawn."""
    (cavity,), rng = scenario.cavities, np.random.default_rng(seed)
    (bulkhead, _, floor), (_, _, roof) = layout_of(cavity).shell.bounds
    faces = [face for zone in scenario.zones for face in seat_frame(rng, zone, floor, roof)]
    faces += steering_wheel(rng, scenario.zones[0], bulkhead)
    body = cavity.mesh or write_obj(folder / "shell.obj", box_faces(cavity.box))
    drawn = replace(
        cavity,
        box=None,
        mesh=[body, write_obj(folder / "interior.obj", faces)],
        mesh_unit="m",
        losses=[*cavity.losses, cf.Panel("interior", part="interior")],
        as_drawn=True,
    )
    return replace(scenario, cavities=drawn)


def bare_vehicle(name: str, position: Sequence[float], frequency: float) -> cf.Scenario:
    """A bundled vehicle, or a box-shaped "cab", with no metal inside and nobody in it, and a whip of 1 W."""
    if name == "cab":
        seats = [cf.Zone(f"seat {y}", [[0.6, y, 0.3], [1.0, y + 0.42, 1.08]]) for y in (0.15, 0.83)]
        scenario = cf.Scenario(box_cab([1.6, 1.4, 1.2], ground=-0.4), [], seats)
    else:
        scenario = cf.example(name)
        (cavity,) = scenario.cavities
        losses = [loss for loss in cavity.losses if not isinstance(loss, cf.Panel | cf.Person)]
        scenario = replace(
            scenario, cavities=replace(cavity, losses=losses, omit=[*cavity.omit, "seat frames"])
        )
    whip = cf.Source(
        "whip", frequency, 1, external=True, position=position, length=min(75e6 / frequency, 1.5)
    )
    return replace(scenario, cavities=replace(scenario.cavities[0], road="conductor"), sources=[whip])


def box_cab(size: Sequence[float], *others: cf.Loss, **keys: object) -> cf.Cavity:
    """A box with a windscreen, two side windows and trim."""
    length, width, height = size
    sill, top = round(0.5 * height, 3), round(height - 0.1, 3)
    windows = [
        cf.Aperture("windscreen", corners=[[0, 0.1, sill], [0, width - 0.1, top]]),
        cf.Aperture("left window", corners=[[0.2, 0, sill], [0.69 * length, 0, top]]),
        cf.Aperture("right window", corners=[[0.2, width, sill], [0.69 * length, width, top]]),
    ]
    return cf.Cavity(box=size, losses=[*windows, cf.Absorber("trim", 0.15), *others], name="cab", **keys)


def random_cab(seed: int) -> cf.Scenario:
    """A small cab with every unknown stated. It may have a slit, a bulkhead, a device and a person.

    Its source is a whip, a dipole inside or a plane wave, from 27 to 200 MHz.
    """
    rng = np.random.default_rng(seed)
    size = length, width, height = rng.uniform([1.1, 0.85, 0.85], [1.5, 1.1, 1.1]).round(3)
    frequency = float(rng.choice([27e6, 50e6, 70e6, 110e6, 150e6, 200e6]) * rng.uniform(0.95, 1.05))
    wall = round(length - rng.uniform(0.3, 0.4), 3)
    others: list[cf.Loss] = []
    if rng.random() < 0.6:
        start, level, side = rng.uniform(0.1, 0.3), rng.uniform(0.1, 0.3), rng.choice([0, width])
        corners = [
            [start, side, level],
            [start + rng.uniform(0.4, 0.75), side, level + rng.uniform(0.003, 0.04)],
        ]
        others.append(cf.Aperture("slit", corners=corners))
    if rng.random() < 0.5:
        others.append(
            cf.Panel("bulkhead", corners=[[wall, 0, rng.choice([0, 0.01, 0.03])], [wall, width, height]])
        )
    if rng.random() < 0.25:
        pose = {"posture": "seated", "facing": [-1, 0, 0]}
        others.append(cf.Person("child", 18, 1.05, position=[0.55, width / 2, 0.36], **pose))
    road = str(rng.choice(["conductor", "dry ground"]))
    cab = box_cab(size, *others, ground=-round(rng.uniform(0.1, 0.5), 2), road=road, as_drawn=True)
    windows = [
        replace(loss, corners=np.minimum(loss.corners, [wall - 0.06, 9, 9])) for loss in cab.losses[:3]
    ]
    cab = replace(cab, losses=[*windows, cf.Absorber("trim", rng.uniform(0.03, 0.2)), *others])
    seat = cf.Zone("seat", [[0.25, 0.12, 0.15], [min(0.7, wall), 0.57, height - 0.12]])
    place = rng.uniform(0.04, [wall - 0.04, width - 0.04, height - 0.04])
    devices = [cf.Equipment("device", "100 V/m", position=place)] if rng.random() < 0.3 else []
    return cf.Scenario(cab, [random_source(rng, frequency, size)], [seat], equipment=devices)


def random_source(rng: np.random.Generator, frequency: float, size: np.ndarray) -> cf.Source:
    """A source of 1 W, or of 1 W/m², for a cab of this size."""
    kind, wavelength = rng.random(), 3e8 / frequency
    if kind < 0.7:
        foot = [*rng.uniform(0.05, size[:2] - 0.05), size[2]]
        shortest, longest = max(min(wavelength / 40, 0.25), 0.1), min(0.62 * wavelength, 3)
        length = shortest * (longest / shortest) ** rng.random()
        return cf.Source("whip", frequency, 1, external=True, position=foot, length=length)
    if kind < 0.85:
        position = size - rng.uniform([0.12, 0.15, 0.2], [0.2, 0.3, 0.5])
        return cf.Source("radio", frequency, 1, position=position, dipole=np.eye(3)[rng.integers(3)])
    return cf.Source("beam", frequency, outside=1, direction=rng.uniform([-1, -1, -0.5], [1, 1, 0]))
