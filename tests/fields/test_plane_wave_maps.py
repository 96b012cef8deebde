"""Maps of a plane wave from outside, against geometry and the power balance."""

from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from conftest import DATA
from map_scenes import CAR, direct, faces, free_space, local
from meshes import SIZE
from physics import ETA, close

MAST = cf.Source("mast", "2 GHz", outside="3 W/m2", direction=[2, 1, -2])
WINDOW = cf.Aperture("window", corners=[[0, 0.2, 0.5], [0, 0.7, 0.9]])


def test_free_space_holds_the_wave_itself():
    field_map = cf.Scenario(free_space(), [replace(MAST, count=2)]).map(cell=0.25, rays=200_000)
    assert field_map.power_density == close(np.full((8, 6, 4), 6.0), 0.03)
    # An unpolarised wave has half of its power along each axis across it.
    assert np.mean(field_map.e_components**2, axis=(0, 1, 2)) == close(ETA * np.array([5, 8, 5]) / 3, 0.01)
    assert (field_map.to_dict()["outside_w_per_m2"], field_map.to_dict()["power_w"]) == (6, None)


@pytest.mark.parametrize("layers", [[], [cf.Sheet(ETA / 2)]], ids=["open", "film"])
def test_a_window_lets_in_a_shaft(layers):
    dark = [loss for loss in faces(cf.Wall, backing=cf.Material(1 - 1e-9j)) if loss.name != "low 0"]
    cavity = cf.Cavity(box=SIZE, losses=[*dark, replace(WINDOW, layers=layers)])
    zone = cf.Zone("lit", [[0.2, 0.4, 0.35], [0.3, 0.6, 0.55]])
    field = local(cavity, MAST, [zone], rays=100_000)
    # A sheet of half of free space's impedance, at the cosine 2/3.
    shaft = 3 * (((1 + 3 / 2) ** -2 + (1 + 2 / 3) ** -2) / 2 if layers else 1)
    points = np.array([[0.25, 0.5, 0.45], [0.25, 0.9, 0.45], [1.5, 1.0, 0.5], [-0.1, 0.4, 0.8], [1, 1, -0.3]])
    assert direct(field, points) == close([shaft, 0, 0, 0, 0], 1e-3)
    assert field.map.zones["lit"].power_density == close(shaft, 0.01)
    assert sum(field.map.budget.values()) == close(shaft * 0.2 * 2 / 3, 1e-3)


def test_a_shaft_does_not_come_through_a_link(quiet):
    door = cf.Aperture("door", corners=[[0, 0.9, 0.5], [0, 1.4, 0.9]], to="boot")
    boot = cf.Cavity(1, [cf.Absorber("bags", 0.1), cf.Aperture("vent", 0.05)], name="boot")
    cabin = cf.Cavity(box=SIZE, losses=[WINDOW, door], name="cabin", scattering=1)
    zones = [
        cf.Zone(name, [[0.1, y, 0.5], [0.2, y + 0.2, 0.6]], cavity="cabin")
        for name, y in (("a", 0.4), ("b", 1.1))
    ]
    field_map = cf.Scenario([cabin, boot], [replace(MAST, cavity="cabin")], zones=zones).map(rays=30_000)
    assert field_map.zones["a"].power_density - field_map.zones["b"].power_density == close(3, 0.15)
    assert field_map.distribution.rms == close(field_map.uniform_e_rms, 0.05)


def test_what_enters_by_an_opening_without_a_place_is_uniform():
    cavity = cf.Cavity(box=SIZE, losses=[WINDOW, cf.Aperture("sunroof", 0.6)])
    with pytest.warns(cf.ValidityWarning, match="spreads what has no place"):
        field_map = cf.Scenario(cavity, [replace(MAST, direction=[-1, 0, 0])]).map(cell=0.5)
    assert field_map.power_density == close(np.full((4, 3, 2), 3 * 0.6 / (0.8 / 4)))
    assert field_map.budget == close({"window": 0.45, "sunroof": 1.35})


def test_the_worst_direction_of_one_window_is_head_on(quiet):
    cavity = cf.Cavity(box=SIZE, losses=[WINDOW, cf.Absorber("contents", 1)])
    field = local(cavity, replace(MAST, direction="worst"), rays=6400)
    assert direct(field, np.array([[1.9, 0.45, 0.7]])) == close([3])
    assert sum(field.map.budget.values()) == close(3 * 0.2, 1e-4)


def test_a_map_gives_the_worst_direction_that_it_traced(cli, save):
    # Open windows of 0.6 and 0.8 m2 at right angles show 1 m2 along (0.6, -0.8, 0).
    path = save(
        '[[cavity]]\nname = "room"\nbox = [2, 1.5, 1]\n'
        '[[aperture]]\nname = "front"\ncorners = [[0, 0.2, 0.2], [0, 1.2, 0.8]]\n'
        '[[aperture]]\nname = "side"\ncorners = [[0.2, 1.5, 0.1], [1.2, 1.5, 0.9]]\n'
        '[[source]]\nname = "mast"\nfrequency = "20 GHz"\noutside = "1 W/m2"\ndirection = "worst"'
    )
    field_map = cf.load(path).map(cell=0.5, rays=6400)
    assert field_map.source.direction == pytest.approx([0.6, -0.8, 0], abs=1e-3)
    assert field_map.to_dict()["direction"] == list(field_map.source.direction)
    assert (
        "at 20 GHz towards (0.6, -0.8, 0) in room" in cli("map", path, "--rays", 6400, "--cell", "50cm").out
    )


def test_openings_without_a_place_have_no_worst_direction(quiet):
    cavity = cf.Cavity(box=SIZE, losses=[cf.Aperture("sunroof", 0.6)])
    field_map = cf.Scenario(cavity, [replace(MAST, direction="worst")]).map(cell=0.5)
    assert (field_map.source.direction, field_map.to_dict()["direction"]) == ("worst", None)


def test_the_command_maps_a_beam(cli, save):
    text = (DATA / "fullwave/car-open.toml").read_text("utf-8").partition("[[source]]")[0]
    path = save(
        f'{text}[[source]]\nname = "mast"\nfrequency = "2 GHz"\noutside = "1 W/m2"\ndirection = [1, 0, 0]'
    )
    assert (
        "mast: a plane wave of 1.00 W/m2 at 2 GHz" in cli("map", path, "--rays", 6400, "--cell", "50cm").out
    )
    windscreen = CAR.cavities[0].losses[0].area
    assert sum(cli("map", path, "--rays", 6400, "--format", "json").json["budget_w"].values()) == close(
        windscreen
    )
