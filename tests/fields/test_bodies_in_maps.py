"""People and spheres in a map: what they absorb, reflect and hide."""

from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from map_scenes import CAR, RADIO, free_space, local, reverberant
from meshes import SIZE
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")


def person(name, position, cross_section=0.02):
    return cf.Person(name, 75, 1.75, position=position, cross_section=cross_section)


def test_a_body_casts_a_shadow_and_absorbs_its_cross_section():
    ball = cf.Sphere("ball", "15 cm", "muscle", position=[0.5, 0.5, 0.4])
    field_map = cf.Scenario(free_space(ball), [RADIO]).map(cell=0.1)
    efficiency = ball.cross_section(2e9) / (np.pi * 0.15**2)
    assert field_map.budget["ball"] == close(efficiency * (1 - np.cos(np.arcsin(0.15 / 0.95))), 0.03)
    assert not field_map.power_density[1, 4:6, 3:5].any()
    # Its inside shows the field that falls on it.
    assert field_map.power_density[4:6, 4:6, 3:5].mean() == close(2 / (4 * np.pi * 0.95**2), 0.03)


@pytest.mark.parametrize("material", ["copper", "muscle"])
def test_a_sphere_reflects_what_it_does_not_absorb(material):
    ball, around = (
        cf.Sphere("ball", 0.1, material, position=[0.5, 0.5, 0.4]),
        cf.Zone("near", [[1.35, 0.4, 0.3], [1.55, 0.6, 0.5]]),
    )
    field = local(free_space(ball), replace(RADIO, gain=100, direction=[-1, 0, 0]), [around], rays=2_000_000)
    # A convex mirror of focal length 5 cm, 85 cm away, has the source's image 4.72 cm behind it.
    image = 0.05 * 0.85 / 0.9
    returned = 100 * 2 / (4 * np.pi * 0.85**2) * (image / (0.85 + image)) ** 2
    reflectance = 1 - ball.cross_section(2e9) / (np.pi * 0.1**2)
    assert reverberant(field, around.corners, "near") == close(reflectance * returned, 0.06)


@pytest.mark.parametrize(
    "positions",
    [[[0.6, 0.9, 0.5]], [[0.6, 1.35, 0.2]], [[0.5, 0.7, 0.5], [0.5, 1.0, 0.5]]],
    ids=["free", "through the shell", "in each other"],
)
def test_in_a_uniform_field_each_loss_takes_its_cross_section(positions):
    people = [person(f"person {number}", position, 0.01) for number, position in enumerate(positions)]
    box = cf.Cavity(box=SIZE, losses=[*people, cf.Absorber("seats", 0.01)], scattering=1)
    inside = cf.Zone("inside", [np.subtract(positions[0], 0.15), np.add(positions[0], 0.15)])
    field_map = cf.Scenario(box, [RADIO], zones=[inside]).map(cell=0.5, rays=10_000)
    uniform = box.field(2e9, 2)
    assert field_map.budget == close(dict(uniform.budget), 0.04)
    assert [field_map.distribution.rms, field_map.zones["inside"].e_rms] == close([uniform.e_rms] * 2, 0.025)


@pytest.mark.parametrize("distance", [0, 0.1, 0.38, 0.3889])
def test_a_body_around_the_source_takes_half_of_its_rays_as_one_that_touches_it(distance):
    driver = person("driver", [1.45 - distance, 0.5, 0.4], 0.2)
    source = replace(RADIO, position=[1.45, 0.5, 0.4])
    field_map = cf.Scenario(free_space(driver), [source]).map(cell=0.5, rays=50_000)
    radius = (0.007184 * 75**0.425 * 175**0.725 / (4 * np.pi)) ** 0.5
    assert field_map.budget["driver"] == close(0.2 / (np.pi * radius**2), 0.02)
    assert [note.code for note in field_map.warnings] == ["source-in-body"]


@pytest.mark.parametrize(
    ("body", "codes"),
    [
        (person("driver", [0.5, 0.1, 0.5]), ["body-cut"]),
        (person("driver", [0.1, 0.1, 0.1], 0.3), ["body-hidden"]),
        (cf.Sphere("foam", 0.1, cf.Material(1.1), position=[0.5, 1, 0.6]), ["body-opaque"]),
        (cf.Sphere("metal", 0.1, "copper", position=[0.5, 1, 0.6]), []),
    ],
)
def test_a_sphere_that_stands_badly_for_its_body_is_named(body, codes):
    cabin = replace(CAR.cavities[0], losses=[*CAR.cavities[0].losses, body])
    notes = cf.Scenario(cabin, [RADIO]).map(cell=0.5, rays=20_000).warnings
    assert [(note.code, note.subject) for note in notes] == [(code, body.name) for code in codes]
