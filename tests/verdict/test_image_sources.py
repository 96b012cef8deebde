"""The cautious figure against a plain sum of image sources, which is exact for rays in a box."""

import itertools

import numpy as np
import pytest

import cavityfield as cf
from map_scenes import faces
from physics import ETA
from verdicts import check

pytestmark = pytest.mark.usefixtures("quiet")
ORDER = 9
LOCAL_LEVEL = 40


def image_sum(points, size, position, gain, sheet):
    """W/m² for 1 W, in a box whose walls are sheets of this many ohms with free space behind them."""
    total = np.zeros(len(points))
    for cell in itertools.product(range(-ORDER, ORDER + 1), repeat=3):
        cell = np.array(cell)
        if np.abs(cell).sum() > 2 * ORDER:
            continue
        is_flipped = cell % 2 == 1
        offsets = points - (cell * size + np.where(is_flipped, size - position, position))
        distances = np.linalg.norm(offsets, axis=1)
        cosines = np.maximum(np.abs(offsets) / distances[:, None], 1e-9)
        reflectances = ((1 + 2 * sheet * cosines / ETA) ** -2 + (1 + 2 * sheet / cosines / ETA) ** -2) / 2
        launched = np.where(is_flipped, -offsets, offsets) / distances[:, None]
        total += gain(launched) * np.prod(reflectances ** np.abs(cell), axis=1) / (4 * np.pi * distances**2)
    return total


def room(seed):
    rng = np.random.default_rng(seed)
    size = np.array([rng.choice([2.5, 6, 14]), rng.uniform(1.5, 4), rng.uniform(1.2, 3)])
    # Sources and zones keep close to walls and corners, where images are strongest.
    position = np.where(rng.random(3) < 0.5, rng.uniform(0.02, 0.15, 3), rng.uniform(0.1, size - 0.1))
    while True:
        low = np.where(rng.random(3) < 0.5, 0.0, rng.uniform(0, size - 0.6))
        high = np.minimum(low + rng.uniform(0.1, 1.2, 3), size)
        if np.linalg.norm(np.clip(position, low, high) - position) > 0.2:
            break
    axis, peak = rng.normal(size=3), rng.choice([1, 1, 30, 500])
    axis /= np.linalg.norm(axis)
    return size, position, np.array([low, high]), axis, peak, rng.choice([20, 60, 300]), rng


@pytest.mark.parametrize("seed", range(12))
def test_no_spot_is_hotter_than_the_cautious_figure(seed):
    size, position, corners, axis, peak, sheet, rng = room(seed)
    points = np.vstack(
        [list(itertools.product(*corners.T)), np.clip(position, *corners), rng.uniform(*corners, (150, 3))]
    )
    hottest = image_sum(
        points, size, position, lambda ways: peak * ((1 + ways @ axis) / 2) ** (peak - 1), sheet
    ).max()
    cavity = cf.Cavity(box=size, losses=faces(cf.Aperture, size, layers=[cf.Sheet(sheet)]))
    # This is the width of that pattern, so that no allowance for a fan hides an error.
    width = 4 * np.degrees(np.arccos(0.5 ** (0.5 / (peak - 1)))) if peak > 1 else None
    beam = {"gain": peak, "direction": axis, "beamwidth": width} if peak > 1 else {}
    for place in (position, None):
        source = cf.Source("source", "5 GHz", 1, position=place, **beam)
        result = cf.Scenario(cavity, [source], [cf.Zone("zone", corners)]).assess()
        cautious = LOCAL_LEVEL * check(result, "local", "zone").quotient_high
        assert hottest <= cautious
        assert place is None or peak > 1 or cautious < 4 * hottest
