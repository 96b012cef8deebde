"""Furnished rooms with slits cut into them, turned at random, against a count of the uncut room's cells."""

import os

import numpy as np
import pytest

import cavityfield as cf
from geometry.test_random_rooms import ROOM, drawn, random_boxes
from meshes import counted, is_sealed, leaked, obj, random_turn, rectangle
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
SEEDS = range(300 if os.environ.get("HYPOTHESIS_PROFILE") == "fuzz" else 6)


def slit_side(axis, end, gap, rng):
    """One side of the room as two sheets, with a slit between them that is narrower than the gap."""
    low, high = ROOM.copy()
    low[axis] = high[axis] = ROOM[end, axis]
    across = (axis + rng.integers(1, 3)) % 3
    before, after = high.copy(), low.copy()
    before[across] *= rng.uniform(0.1, 0.9)
    after[across] = before[across] + gap * rng.uniform(0.05, 0.98)
    return np.concatenate([rectangle(low, before), rectangle(after, high)])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_gap_gives_back_the_volume_and_the_areas_and_no_ray_is_lost(save, seed):
    rng = np.random.default_rng(seed)
    boxes = random_boxes(rng)
    # Only the slits may be closed, so the gap is well below the 10 or 25 cm that boxes leave between them.
    is_roomy = np.allclose(np.array(boxes)[:, 1] % 0.25, 0)
    gap = rng.choice([0.02, 0.05, 0.08, 0.12] if is_roomy else [0.02, 0.05])
    count, turn = counted(ROOM, boxes), random_turn(rng) if seed % 3 else np.eye(3)
    room = np.concatenate([slit_side(axis, end, gap, rng) for axis in range(3) for end in range(2)])
    parts = {"room": room, "furniture": np.concatenate([drawn(box, rng, False) for box in boxes])}
    path = save(obj({name: part @ turn.T for name, part in parts.items()}), "room.obj")
    walls = [cf.Wall(name, part=name, layers=[cf.Layer("wood", 0.01)]) for name in parts]
    cavity = cf.Cavity(mesh=path, mesh_unit="m", losses=walls, gap=gap, inside=turn @ count.point)

    room_area, furniture_area = (wall.area for wall in cavity.losses)
    assert cavity.volume == close(count.volume, 0.03)
    assert room_area == close(count.most[0], 0.05)
    assert furniture_area == close(count.area - count.most[0], 0.05)
    assert is_sealed(cavity) and leaked(cavity, turn @ count.point) == 0
