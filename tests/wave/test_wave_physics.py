"""The wave solution against closed forms and conservation laws."""

from dataclasses import replace

import miepython
import numpy as np
import pytest
from scipy.constants import c, epsilon_0, mu_0
from scipy.spatial.transform import Rotation
from wave_scenes import ACCURACY, TRIM, WINDOW, beam, cab, decibels, free_space, wave_map, whip

import cavityfield as cf
from cavityfield._fields.wave.errors import CELLS_DB
from meshes import between, obj

ETA = np.sqrt(mu_0 / epsilon_0)


@pytest.mark.parametrize("axis", [[0, 0, 1], [1, 2, 2]])
def test_a_half_wave_dipole_has_73_ohm_and_all_its_power_leaves(axis):
    dipole = cf.Source("dipole", 150e6, 2, position=[0.6, 0.61, 0.63], dipole=axis, length=c / 150e6 / 2)
    field_map = wave_map(free_space(1.2), dipole)
    assert field_map.radiation_resistance == pytest.approx(73.1, rel=0.02)
    assert sum(field_map.budget.values()) == pytest.approx(2, rel=0.01)


def test_a_quarter_wave_whip_on_the_road_has_half_of_that():
    field_map = wave_map(free_space(0.8, ground=-0.2), whip(position=[1.0, 0.4, -0.2]))
    assert field_map.radiation_resistance == pytest.approx(73.1 / 2, rel=0.02)


@pytest.mark.parametrize("frequency", [40e6, 200e6])
def test_a_dipole_without_a_length_has_a_short_ones_near_field(frequency):
    source = cf.Source("dipole", frequency, 1, position=[0.1, 0.4, 0.4], dipole=[0, 0, 1])
    field_map = wave_map(free_space(0.8), source)
    distance = field_map.x[-1] - 0.1
    x, far = c / (2 * np.pi * frequency * distance), np.sqrt(45) / distance
    assert field_map.e_rms[-1, 8, 8] == pytest.approx(far * np.sqrt(1 - x**2 + x**4), rel=0.05)
    assert ETA * field_map.h_rms[-1, 8, 8] == pytest.approx(far * np.sqrt(1 + x**2), rel=0.05)


def test_trim_does_not_take_a_dipoles_power_from_its_reactive_field():
    source = cf.Source("dipole", 200e6, 1, position=[0.4, 0.4, 0.4], dipole=[0, 0, 1])
    field_map = wave_map(free_space(0.8, cf.Absorber("trim", "0.01 m2")), source)
    # A wave that crosses 0.45 m of this air loses 1 % of its power.
    assert field_map.budget["trim"] < 0.03


@pytest.mark.parametrize(("frequency", "radius"), [(70e6, 0.2), (150e6, 0.25), (450e6, 0.1)])
def test_a_lossy_sphere_absorbs_as_the_mie_series_says(frequency, radius):
    sphere = cf.Sphere("ball", radius, cf.Material(45, conductivity=0.5), position=[0.4, 0.41, 0.42])
    field_map = wave_map(free_space(0.8, sphere), beam(frequency, [1, 2, -1]))
    index = np.sqrt(45 - 0.5j / (2 * np.pi * frequency * epsilon_0))
    extinction, scattering, *_ = miepython.efficiencies(index, 2 * radius, c / frequency)
    assert abs(decibels(field_map.budget["ball"], (extinction - scattering) * np.pi * radius**2)) < 0.6


def test_a_plane_wave_is_even_and_stands_over_the_road():
    assert wave_map(free_space(0.8), beam(direction=[1, 2, -1])).e_rms == pytest.approx(
        np.sqrt(ETA), rel=2e-3
    )
    field_map = wave_map(free_space(0.8, ground=-0.2), beam(direction=[0.6, 0, -0.8]))
    phases = 2 * np.pi * 150e6 / c * 0.8 * (field_map.z + 0.2)
    expected = 2 * np.sqrt(ETA) * np.hypot(0.8 * np.sin(phases), 0.6 * np.cos(phases))
    assert field_map.e_rms[5, 9] == pytest.approx(expected, rel=0.01)


def test_what_leaves_and_is_absorbed_is_what_a_whip_radiates():
    coated = replace(WINDOW, layers=[cf.Layer("glass", "5 mm"), cf.Sheet(300)])
    ball = cf.Sphere("ball", 0.15, "muscle", position=[0.3, 0.4, 0.4])
    field_map = wave_map(
        cab(coated, TRIM, ball, ground=-0.2), whip(200e6, [-0.3, 0.4, 0.5], dipole=[0, 0, 1], length=0.7)
    )
    assert min(field_map.budget.values()) > 0.01
    assert sum(field_map.budget.values()) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("turns", [(0, 0, 0), (45, 0, 0), (45, 45, 0), (17, 63, 29)])
def test_a_closed_shell_lets_in_nothing_however_it_is_turned(turns, save):
    corners = Rotation.from_euler("xyz", turns, degrees=True).apply(
        between([0] * 3, [0.8] * 3).reshape(-1, 3)
    )
    mesh = save(obj({"body": corners.reshape(-1, 3, 3)}), "turned.obj")
    field_map = wave_map(cf.Cavity(mesh=mesh, mesh_unit="m", losses=[TRIM]), beam(direction=[1, 2, -1]))
    assert np.nanmax(field_map.e_rms) == np.nanmax(field_map.h_rms) == 0
    assert field_map.around["e_rms"].max() > np.sqrt(ETA)
    assert field_map.to_dict()["e_p99_v_per_m"] == 0


def test_a_pillar_thinner_than_a_cell_still_conducts():
    def behind(pillar):
        panes = [[[0, 0.1, 0.1], [0, 0.4 - pillar / 2, 0.7]], [[0, 0.4 + pillar / 2, 0.1], [0, 0.7, 0.7]]]
        windows = [cf.Aperture(f"pane {number}", corners=pane) for number, pane in enumerate(panes)]
        return wave_map(cab(*windows, TRIM), beam(100e6)).distribution.rms ** 2

    none, thin, wide = map(behind, (0.0, 0.004, 0.06))
    assert decibels(thin, none) < -6
    assert wide < thin


def test_a_coating_shields_as_its_sheet_resistance_says():
    def inside(ohm):
        return wave_map(cab(replace(WINDOW, layers=[cf.Sheet(ohm)]), TRIM), beam()).distribution.rms ** 2

    # A good conductor passes the amplitude 2 R / eta.
    assert decibels(inside(1.0), inside(0.1)) == pytest.approx(20, abs=0.2)


def test_up_turns_the_whip_the_road_and_the_people(save):
    def solved(order, up):
        def turn(*point):
            return np.array(point)[order].tolist()

        person = cf.Person(
            "child", 20, 1.1, position=turn(0.5, 0.4, 0.4), posture="seated", facing=turn(-1, 0, 0)
        )
        window = cf.Aperture("window", corners=[turn(*corner) for corner in WINDOW.corners])
        return wave_map(
            cab(window, TRIM, person, up=up, ground=-0.2), whip(position=turn(0.2, 0.4, 0.8))
        ).budget

    assert solved([1, 2, 0], "y") == pytest.approx(solved([0, 1, 2], "z"), rel=0.03)


@pytest.mark.filterwarnings("ignore::cavityfield.ValidityWarning")
def test_a_standing_adult_resonates_near_70_mhz():
    def sar(frequency):
        adult = cf.Person("adult", 70, 1.75, position=[0.4, 0.4, 1.25], posture="standing", facing=[-1, 0, 0])
        faces = [
            replace(face, corners=np.multiply(face.corners, [1, 1, 2.5])) for face in free_space(0.8).losses
        ]
        room = cf.Cavity(box=[0.8, 0.8, 2.0], losses=[*faces, adult])
        return wave_map(room, beam(frequency)).budget["adult"] / 70

    low, peak, high = map(sar, (35e6, 70e6, 140e6))
    assert peak > 2.5 * max(low, high)
    # ICNIRP's 2 W/m2 was set to give 0.08 W/kg at most, and bodies in free space come to about half of that.
    assert 0.015 < peak < 0.04


@pytest.mark.parametrize("number", [0, 18, 20])
def test_the_open_cabin_against_openems(number):
    errors = ACCURACY["cabin_errors"](*ACCURACY["source_runs"]()[number])
    assert np.abs(errors).mean() < 1


@pytest.mark.parametrize("key", [("saloon", "boot", 150), ("lorry", "roof-edge", 150)])
def test_the_hottest_seat_against_another_solver_and_on_a_grid_moved_diagonally(key):
    rows = ACCURACY["seat_runs"]()[key]
    seats, moved = ACCURACY["hottest_seats"](rows), ACCURACY["hottest_seats"](rows, shift=0.4)
    for name, fields in seats.items():
        assert np.abs(decibels(fields**2, ACCURACY["highest"](rows, name) ** 2)).max() < 1.5
    assert np.abs(decibels(moved["e_rms_v_per_m"] ** 2, seats["e_rms_v_per_m"] ** 2)).max() < 1


def test_the_model_error_covers_the_worst_grid_that_was_found():
    rows, nearby = ACCURACY["seat_runs"]()["saloon", "roof", 150], slice(2, 7)
    moved = ACCURACY["hottest_seats"](rows, shift=np.array([0, 0, 0.4]))["e_rms_v_per_m"][nearby]
    reference = ACCURACY["highest"](rows, "e_rms_v_per_m")[nearby]
    assert decibels(moved.max() ** 2, reference.max() ** 2) + CELLS_DB > 0


@pytest.mark.parametrize("band", [70, 150])
def test_the_highest_sar_against_another_solver(band):
    rows = ACCURACY["seat_runs"]()["saloon", "boot", band]
    assert (
        np.abs(decibels(ACCURACY["highest_sars"](rows), ACCURACY["highest"](rows, "sar_w_per_kg"))).max()
        < 2.5
    )
