"""The ray tracer against conservation, geometry and the power balance."""

import pickle
import signal
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import trimesh

import cavityfield as cf
from map_scenes import CAR, RADIO, faces, free_space, offsets
from meshes import SIZE, box_triangles, leaked, obj
from physics import ETA, close


@pytest.mark.parametrize("dipole", [None, [0, 0, 3], [1, 1, 0]])
def test_free_space_gives_the_inverse_square_law_and_the_pattern(dipole):
    field_map = cf.Scenario(free_space(), [replace(RADIO, dipole=dipole)]).map(cell=0.1, rays=2_500_000)
    distance = np.linalg.norm(offsets(field_map), axis=-1)
    gain = np.ones_like(distance)
    if dipole:
        gain = 1.5 * (1 - (offsets(field_map) @ dipole / distance / np.linalg.norm(dipole)) ** 2)
    ratio = (field_map.power_density / (2 * gain / (4 * np.pi * distance**2) + 1e-30))[
        (distance > 0.5) & (gain > 0.5)
    ]
    assert ratio.mean() == close(1, 0.005)
    assert ratio.std() < 0.03


def test_a_closed_scattering_box_with_weak_loss_gives_the_power_balance():
    box = cf.Cavity(box=SIZE, losses=faces(cf.Wall, backing=cf.Material(conductivity=2e4)), scattering=1)
    field_map = cf.Scenario(box, [RADIO]).map(cell=0.5, rays=20_000)
    assert field_map.distribution.rms == close(box.field(2e9, 2).e_rms, 0.015)
    assert field_map.e_rms.std() < 0.02 * field_map.e_rms.mean()


def test_power_is_conserved_and_shared_as_the_cross_sections_say():
    losses = [
        cf.Aperture("port", corners=[[0, 0.6, 0.4], [0, 0.8, 0.6]], layers=[cf.Layer("glass", "1 cm")]),
        cf.Panel(
            "film",
            corners=[[0.5, 0.5, 0.2], [0.5, 0.8, 0.5]],
            layers=[cf.Sheet(3000), cf.Layer("glass", "9 mm")],
        ),
        cf.Sphere("ball", "5 cm", "muscle", position=[1, 1, 0.5]),
        cf.Absorber("contents", 0.01),
    ]
    box = cf.Cavity(box=SIZE, losses=losses, scattering=1)
    field_map = cf.Scenario(box, [RADIO]).map(cell=0.5, rays=30_000)
    assert sum(field_map.budget.values()) == close(2, 1e-12)
    assert field_map.budget == close(dict(box.field(2e9, 2).budget), 0.06)
    # The track lengths are a second account of what the volume absorbs.
    assert field_map.budget["contents"] == close(0.01 * field_map.distribution.rms**2 / ETA, 0.03)


def test_a_small_placed_opening_lets_out_only_bethes_share():
    hole = cf.Aperture("hole", corners=[[0, 0.7, 0.45], [0, 0.77, 0.52]])
    box = cf.Cavity(box=SIZE, losses=[hole, cf.Absorber("contents", 0.01)])
    assert box.field(1e9).budget.cross_section["hole"] < 0.07**2 / 8
    budget = cf.Scenario(box, [replace(RADIO, frequency=1e9)]).map(cell=1, rays=12_000).budget
    assert budget["hole"] == close(box.field(1e9, 2).budget["hole"], 0.15)


def test_a_box_and_its_mesh_agree(save):
    path = save(obj({"body": box_triangles(subdivisions=3)}), "cabin.obj")
    meshed = replace(CAR, cavities=replace(CAR.cavities[0], box=None, mesh=path, mesh_unit="m"))
    first, second = (scenario.map(cell=0.25, rays=200_000) for scenario in (CAR, meshed))
    assert np.all(np.abs(first.e_rms - second.e_rms) < 5 * np.hypot(first.error, second.error))
    assert meshed.sweep().fields["cabin"].q == close(CAR.sweep().fields["cabin"].q)


def test_a_round_cavity_leaks_no_ray_and_is_nan_outside(save):
    path = save(obj({"ball": trimesh.creation.icosphere(3).triangles}), "ball.obj")
    ball = cf.Cavity(mesh=path, mesh_unit="m", losses=[cf.Absorber("contents", 0.2)])
    field_map = cf.Scenario(ball, [replace(RADIO, position=[0, 0, 0], dipole=[0, 0, 1])]).map(
        cell=0.2, rays=30_000
    )
    distance = np.linalg.norm(offsets(field_map), axis=-1)
    assert (
        np.isnan(field_map.e_rms[distance > 1]).all() and np.isfinite(field_map.e_rms[distance < 0.99]).all()
    )
    assert field_map.distribution.rms == close((ETA * 2 / 0.2) ** 0.5, 0.01)
    assert leaked(ball, (0, 0, 0)) == 0


def test_no_ray_leaks_where_panels_and_windows_meet_the_shell():
    assert leaked(CAR.cavities[0], RADIO.position) == 0


@pytest.mark.parametrize("position", [[0.001, 0.7, 0.1], [1.999, 1.499, 0.999]])
def test_a_source_1_mm_from_a_wall_is_inside(position):
    box = cf.Cavity(box=SIZE, losses=[cf.Absorber("contents", 0.5)])
    field_map = cf.Scenario(box, [replace(RADIO, position=position)]).map(cell=0.5, rays=30_000)
    assert field_map.distribution.rms == close((ETA * 4) ** 0.5, 0.01)


@pytest.mark.parametrize("position", [[-0.001, 0.7, 0.1], [1, 1, 0], [1450, 500, 400]])
def test_a_source_outside_or_on_the_shell_is_refused(position):
    with pytest.raises(cf.InputError, match="source 'radio': position .* is outside"):
        replace(CAR, sources=[replace(RADIO, position=position)])


def test_the_seed_decides_and_the_threads_do_not(monkeypatch):
    maps = []
    for threads, seed in (("1", 4), ("3", 4), ("3", 5)):
        monkeypatch.setenv("CAVITYFIELD_THREADS", threads)
        maps.append(CAR.map(cell=0.1, rays=200_000, seed=seed))
    assert np.array_equal(maps[0].e_rms, maps[1].e_rms)
    # The stated error is the scatter between seeds.
    assert np.std((maps[1].e_rms - maps[2].e_rms) / np.hypot(maps[1].error, maps[2].error)) == close(1, 0.1)


def test_a_zone_is_the_rms_of_its_cells():
    field_map = replace(CAR, zones=[cf.Zone("corner", [[1, 1.5, 0.5], [0, 1, 9]])]).map(
        cell=0.25, rays=50_000
    )
    assert field_map.zones["corner"].e_rms == close(np.sqrt(np.mean(field_map.e_rms[:4, 4:, 2:] ** 2)), 0.002)


def test_a_nearly_lossless_cavity_ends_and_says_so():
    box = cf.Cavity(box=SIZE, losses=[cf.Absorber("dust", 1e-7)])
    with pytest.warns(cf.ValidityWarning, match="outlasts 2000 reflections"):
        field_map = cf.Scenario(box, [RADIO]).map(cell=0.5, rays=500)
    assert field_map.distribution.rms == close((ETA * 2e7) ** 0.5, 0.01)


def test_power_that_returns_from_a_neighbour_is_kept():
    door = cf.Aperture("door", corners=[[0, 0.5, 0.3], [0, 0.9, 0.7]], to="boot")
    cavities = [
        cf.Cavity(box=SIZE, losses=[door], name="cabin", scattering=1),
        cf.Cavity(1, [cf.Absorber("bags", 0.02)], name="boot"),
    ]
    with pytest.warns(cf.ValidityWarning, match="returns from other cavities"):
        field_map = cf.Scenario(cavities, [replace(RADIO, cavity="cabin")]).map(cell=0.5, rays=10_000)
    assert field_map.distribution.rms == close((ETA * 2 * (1 / 0.04 + 1 / 0.02)) ** 0.5, 0.02)


@pytest.mark.parametrize(
    ("loss", "source", "message"),
    [
        (cf.Aperture("roof light", 0.5), RADIO, "spreads what has no place"),
        (cf.Person("driver", 75, 1.75, position=[1.4, 0.6, 0.5]), RADIO, "inside the sphere.*0.39 m apart"),
        (cf.Person("driver", 75, 1.75, position=[0.5, 0.1, 0.5]), RADIO, "reaches through the shell"),
        (cf.Absorber("seats", 0.1), replace(RADIO, gain="9 dBi"), "beam of its gain"),
    ],
)
def test_what_the_map_cannot_model_is_said(loss, source, message):
    cabin = replace(CAR.cavities[0], losses=[*CAR.cavities[0].losses, loss])
    with pytest.warns(cf.ValidityWarning, match=message):
        cf.Scenario(cabin, [source]).map(cell=0.5, rays=20_000)


def test_progress_is_reported_and_ctrl_c_stops_a_long_run():
    seen = []

    def watch(done):
        seen.append(done)
        if len(seen) == 3:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        CAR.map(rays=10**10, progress=watch)
    signal.signal(signal.SIGINT, previous)
    assert 0 <= seen[0] <= seen[2] < 0.5 and len(seen) == 3


def test_saved_maps(tmp_path):
    field_map = CAR.map(cell=0.25, rays=50_000)
    for name in ("map.npz", "map.vtk"):
        field_map.save(tmp_path / name)
    with np.load(tmp_path / "map.npz") as saved:
        assert saved["x"] == close(np.arange(0.125, 2, 0.25))
        assert np.array_equal(saved["e_rms"], field_map.e_rms)
        assert np.array_equal(saved["e_components"], field_map.e_components)
    header, _, body = (tmp_path / "map.vtk").read_bytes().partition(b"LOOKUP_TABLE default\n")
    assert b"DIMENSIONS 8 6 4\nORIGIN 0.125 0.125 0.125\nSPACING 0.25 0.25 0.25\n" in header
    assert np.array_equal(np.frombuffer(body, ">f8", 192).reshape(4, 6, 8).T, field_map.e_rms)
    last = body.partition(b"SCALARS e_z double 1\nLOOKUP_TABLE default\n")[2]
    assert np.array_equal(np.frombuffer(last, ">f8", 192).reshape(4, 6, 8).T, field_map.e_components[..., 2])


def test_a_map_in_a_notebook_and_in_a_pickle():
    field_map = replace(CAR, zones=[cf.Zone("<seat>", [[0, 0, 0], [1, 1, 1]])]).map(cell=0.5, rays=20_000)
    seat, whole = field_map.zones["<seat>"].e_rms, field_map.distribution.rms
    assert pd.DataFrame(field_map.to_records())["e_rms_v_per_m"].tolist() == [seat, whole]
    assert repr(field_map).startswith(f"<FieldMap: {whole:.3g} V/m over 'cabin', {seat:.3g} V/m in zone")
    assert "<td>&lt;seat&gt;</td>" in field_map._repr_html_()
    assert np.linalg.norm(field_map.to_dict()["zones"]["<seat>"]["e_components_v_per_m"]) == close(seat)
    assert pickle.loads(pickle.dumps(field_map)).to_dict() == field_map.to_dict()
