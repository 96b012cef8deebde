"""Rooms of random boxes that touch and overlap, turned at random, against a count of their cells."""

import os

import numpy as np
import pytest

import cavityfield as cf
from meshes import between, counted, is_sealed, leaked, obj, random_turn, without_side
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
ROOM = np.array([[0, 0, 0], [5, 4, 3]], float)
SEEDS = range(3000 if os.environ.get("HYPOTHESIS_PROFILE") == "fuzz" else 30)
# How exports round: not at all, to single precision near and far from the origin, and to decimals.
EXPORTS = [
    (0, lambda points: points),
    (3, lambda points: points.astype(np.float32).astype(float)),
    (1000, lambda points: points.astype(np.float32).astype(float)),
    (1e6, lambda points: points.round(6)),
    (10, lambda points: points.round(4)),
]


def random_boxes(rng):
    """Boxes on a coarse grid, so that many are flush; some are sunk into the shell or pass through it."""
    step = rng.choice([0.5, 0.25, 0.1])
    boxes = []
    for _ in range(rng.integers(2, 14)):
        low = np.round(rng.uniform(ROOM[0] - 0.3, ROOM[1] - 0.4) / step) * step
        low[2] = rng.choice([low[2], 0, 0, -0.01])
        high = np.round((low + rng.uniform(0.3, 1.7, 3)) / step) * step
        boxes.append(np.array([low, np.maximum(high, low + step)]).round(9))
    return boxes


def drawn(box, rng, may_lack_bottom=True):
    """A box as CAD leaves it: with T-junctions, flipped and two-sided faces, or no bottom."""
    triangles = between(*box, subdivisions=rng.integers(2))
    stands = box[0, 2] <= 0 and np.all(box[0, :2] >= 0) and np.all(box[1] <= ROOM[1])
    if may_lack_bottom and stands and rng.random() < 0.4:
        triangles = without_side(triangles, 2, box[0, 2])
    if rng.random() < 0.4:
        (a, b, c), middle = triangles[0], np.average(triangles[0, :2], 0, rng.uniform(0.1, 1, 2))
        triangles = np.concatenate([[[a, middle, c], [middle, b, c]], triangles[1:]])
    triangles = np.where(rng.random((len(triangles), 1, 1)) < 0.2, triangles[:, ::-1], triangles)
    return np.concatenate([triangles, triangles[:, ::-1]]) if rng.random() < 0.2 else triangles


@pytest.mark.parametrize("seed", SEEDS)
def test_volume_and_areas_are_those_counted_and_no_ray_is_lost(save, seed):
    rng = np.random.default_rng(seed)
    boxes = random_boxes(rng)
    count = counted(ROOM, boxes)
    distance, rounded = EXPORTS[seed % len(EXPORTS)]
    turn, shift = random_turn(rng) if seed % 7 else np.eye(3), distance * rng.uniform(-1, 1, 3)
    parts = {"room": drawn(ROOM, rng, False)} | {f"box{i}": drawn(box, rng) for i, box in enumerate(boxes)}
    path = save(obj({name: rounded(part @ turn.T + shift) for name, part in parts.items()}), "room.obj")
    lining = [cf.Layer(cf.Material(permittivity=4), 0.01)]
    walls = [cf.Wall(name, part=name, layers=lining) for name in parts]
    cavity = cf.Cavity(mesh=path, mesh_unit="m", losses=walls)

    areas = np.array([wall.area for wall in cavity.losses])
    assert (cavity.volume, areas.sum()) == close((count.volume, count.area), 5e-4)
    assert np.all((areas > count.least * 0.998 - 2e-3) & (areas < count.most * 1.002 + 2e-3))
    assert is_sealed(cavity)
    # Rays take most of the time.
    assert seed % 3 or leaked(cavity, turn @ count.point + shift) == 0
