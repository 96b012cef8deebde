"""A map's polarisation against Fresnel's formulas and the walls' images."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import cavityfield as cf
from map_scenes import RADIO, faces, free_space, local, offsets, points_in
from meshes import SIZE
from physics import ETA, C, close


def dipole_field(axis, rays):
    """The RMS field vector of 2 W from a short dipole, at the end of each ray."""
    squares = np.sum(rays**2, axis=-1, keepdims=True)
    across = axis - rays * (rays @ axis)[..., None] / squares
    return across * np.sqrt(ETA * 1.5 * 2 / (4 * np.pi * squares))


def test_the_components_in_free_space_are_the_dipoles():
    axis = np.array([2, -1, 2]) / 3
    field_map = cf.Scenario(free_space(), [replace(RADIO, dipole=axis)]).map(cell=0.05, rays=500_000)
    far = np.linalg.norm(offsets(field_map), axis=-1) > 0.5
    expected = dipole_field(axis, offsets(field_map)[far])
    assert np.mean(field_map.e_components[far] ** 2, axis=0) == close(np.mean(expected**2, axis=0), 0.005)
    assert np.linalg.norm(field_map.e_components, axis=-1) == close(field_map.e_rms)


@pytest.mark.parametrize("permittivity", [3, 1e12], ids=["glass", "metal"])
@pytest.mark.parametrize("corner", [[1.0, 0.8, 0.5], [0.0, 1.1, 0.02]], ids=["steep", "beyond Brewster"])
def test_a_floor_reflects_te_and_tm_by_fresnels_coefficients(permittivity, corner):
    floor = cf.Wall("floor", corners=[[0, 0, 0], [2, 1.5, 0]], backing=cf.Material(permittivity))
    cavity = cf.Cavity(box=SIZE, losses=[*faces(cf.Aperture)[:5], floor], scattering=0)
    axis, zone = np.array([1, 2, 2]) / 3, cf.Zone("probe", [corner, np.add(corner, 0.2)])
    scenario = cf.Scenario(cavity, [replace(RADIO, dipole=axis)], zones=[zone])
    points, flip = points_in(zone), np.array([1, 1, -1])
    down = points * flip - RADIO.position
    incident, way = dipole_field(axis, down), down / np.linalg.norm(down, axis=1, keepdims=True)
    cosine = -way[:, 2:]
    root = np.sqrt(permittivity - 1 + cosine**2)
    te, tm = (
        (cosine - root) / (cosine + root),
        (permittivity * cosine - root) / (permittivity * cosine + root),
    )
    s = np.cross(way, [0, 0, 1]) / np.sqrt(1 - cosine**2)
    parts = [np.sum(incident * unit, axis=1, keepdims=True) for unit in (s, np.cross(s, way))]
    reflected = te * parts[0] * s + tm * parts[1] * np.cross(s, way * flip)
    squares = np.mean(dipole_field(axis, points - RADIO.position) ** 2 + reflected**2, axis=0)
    found = scenario.map(cell=0.5, rays=1_000_000).zones["probe"].e_components
    assert np.square(found) == close(squares, 0.025)


def test_peaks_are_chi_in_the_open_and_higher_in_front_of_metal():
    box = cf.Cavity(box=SIZE, losses=[cf.Absorber("contents", 0.03)], scattering=1)
    field = local(box, replace(RADIO, frequency=1e9), rays=10_000)
    assert field.peak(1.0, 0.0, np.array((0.6, 0.75, 0.5)), 0.01).item() == close(
        stats.gamma(3, scale=1 / 3).isf(0.01), 0.01
    )
    # Fields drawn at random in the 10 cm above the floor, with the image's factors.
    rng = np.random.default_rng(1)
    u = 4 * np.pi * 1e9 / C * rng.uniform(1e-4, 0.1, 400_000)
    j = (np.sin(u) - u * np.cos(u)) / u**3
    means = np.array([1 + 3 * j, *[1 - 1.5 * (np.sin(u) / u - j)] * 2]) / 3
    drawn = np.quantile(rng.exponential(means).sum(axis=0), 0.99)
    assert field.peak(1.0, 0.0, np.array((0.6, 0.75, 0.0)), 0.01).item() == close(drawn, 0.03)


@pytest.mark.usefixtures("quiet")
def test_a_cabin_of_mirrors_keeps_its_polarisation_and_scattering_loses_it():
    source = replace(RADIO, dipole=[0, 0, 1])
    shares = []
    for scattering in (0, 1):
        box = cf.Cavity(box=SIZE, losses=[cf.Absorber("contents", 0.03)], scattering=scattering)
        field_map = cf.Scenario(box, [source]).map(cell=2, rays=6400)
        shares.append((field_map.e_components[0, 0, 0, 2] / field_map.e_rms.item()) ** 2)
        assert field_map.distribution.moment(2) == close(field_map.e_rms.item() ** 2)
    # The mean of sin² over a dipole's pattern is 4/5.
    assert shares == close([4 / 5, 1 / 3], 0.025)
