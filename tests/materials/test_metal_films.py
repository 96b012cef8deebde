"""A permittivity with a negative real part, as a metal has in the millimetre band."""

import numpy as np
import pytest

import cavityfield as cf
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
METAL = -75e3 - 1.5e6j


def airy(permittivity, thickness, frequency, cosine):
    """The TE and the TM reflectance of a slab in air, from the sum of its internal reflections."""
    normal = np.sqrt(permittivity - 1 + cosine**2)
    round_trip = np.exp(-4j * np.pi * frequency / 299792458 * thickness * normal)
    faces = ((cosine - own) / (cosine + own) for own in (normal, normal / permittivity))
    return [abs(face * (1 - round_trip) / (1 - face**2 * round_trip)) ** 2 for face in faces]


def test_a_film_of_20_nm():
    film = cf.Stack([cf.Layer(cf.Material(METAL), "20 nm")])
    assert film.plane_wave("300 GHz").te.reflected == pytest.approx(0.979, abs=5e-4)


@pytest.mark.parametrize(
    ("permittivity", "thickness"), [(METAL, 20e-9), (-5 - 0.5j, 1e-4), (-0.2 - 0.1j, 1e-3)]
)
def test_any_angle_and_a_diffuse_field(permittivity, thickness):
    film = cf.Stack([cf.Layer(cf.Material(permittivity), thickness)])
    wave = film.plane_wave(3e11, 60)
    assert [wave.te.reflected, wave.tm.reflected] == close(airy(permittivity, thickness, 3e11, 0.5), 1e-8)
    cosine = (np.arange(20_000) + 0.5) / 20_000
    expected = np.mean(sum(airy(permittivity, thickness, 3e11, cosine)) * cosine)
    assert film.diffuse(3e11).reflected == close(expected, 1e-5)


def test_a_small_sphere_absorbs_as_rayleigh_says():
    permittivity, size = -5 - 0.5j, 2 * np.pi * 1e9 / 299792458 * 1e-4
    expected = -4 * size * ((permittivity - 1) / (permittivity + 2)).imag * np.pi * 1e-8
    assert cf.Sphere("s", 1e-4, cf.Material(permittivity)).cross_section(1e9) == close(expected, 1e-3)


def test_a_table_may_hold_one(save):
    path = save("f [GHz],eps',eps''\n200,-75e3,1.5e6\n400,-75e3,1.5e6", "film.csv")
    assert cf.Material.read(path).complex_permittivity(3e11) == close(METAL)


@pytest.mark.parametrize("more", [{"loss_tangent": 0.1}, {"permeability": 2 - 1j}])
def test_what_would_turn_its_loss_into_a_gain_is_refused(more):
    with pytest.raises(cf.InputError, match="negative real part takes no"):
        cf.Material(METAL, **more).complex_permittivity(3e11)


@pytest.mark.parametrize("constants", [{"permittivity": -5 + 0j}, {"permeability": -5 - 1j}])
def test_other_negative_constants_are_refused(constants):
    with pytest.raises(cf.InputError, match="must be positive"):
        cf.Material(**constants)
