"""Slits that a `gap` closes, and what a user is told without one."""

import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh

import cavityfield as cf
from cavityfield._cavity.cavity import layout_of
from cavityfield._cli import main
from cavityfield._geometry.places import area_normals, areas
from meshes import (
    between,
    box_triangles,
    codes,
    is_sealed,
    leaked,
    obj,
    random_turn,
    rectangle,
    with_windscreen,
    without_side,
)
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
DATA = Path(__file__).parents[1] / "data" / "gaps"
INSIDE = [1, 0.7, 0.5]
TRIM = {"layers": [cf.Layer("wood", "2 cm")], "backing": "steel"}


def highest(scenario):
    return max(check.quotient for check in scenario.assess().checks)


def advice(message):
    """The keys that a message advises, and the first place that it gives."""
    gap, inside = re.search(r'gap = "(.+?)".*inside = (\[.+?\])', message).groups()
    place = re.search(r"near \((.+?)\)", message)
    return {"gap": gap, "inside": json.loads(inside)}, place and json.loads(f"[{place[1]}]")


def refusal(**keys):
    with pytest.raises(cf.InputError) as caught:
        cf.Cavity(mesh_unit="m", **keys)
    return str(caught.value)


def slotted(width, subdivisions=0):
    """A cabin whose end stops short of the roof."""
    return {
        "body": without_side(box_triangles(subdivisions=subdivisions), 0, 2.0),
        "end": rectangle((2, 0, 0), (2, 1.5, 1 - width)),
    }


def test_a_slot_in_a_bulkhead_is_a_doubt_that_its_advice_settles():
    scenario = cf.load(DATA / "bulkhead_gap.toml")
    (cavity,) = scenario.cavities
    (note,) = layout_of(cavity).notes
    keys, place = advice(note)
    assert (note.code, cavity.volume, scenario.assess().verdict) == (
        "narrow-way",
        close(6.676, 1e-3),
        "undecided",
    )
    assert 1.99 < place[0] < 2.06 and place[2] > 0.98 and "1 cm wide" in note

    for own in (keys, {"gap": "5 cm"}):
        closed = replace(cavity, **own)
        assert closed.volume == close(3, 0.005) and not codes(closed)
    assert highest(replace(scenario, cavities=[closed])) == close(1.06, 0.02)


def test_a_narrow_way_bounds_the_area_in_doubt_for_a_source_before_it():
    (cavity,) = cf.load(DATA / "bulkhead_gap.toml").cavities
    layout = layout_of(pickle.loads(pickle.dumps(cavity)))
    (note,) = layout.notes
    behind = 2 * 2.45 * (1.5 + 1) + 1.5
    doubted = layout.doubted_areas(note, [(1, 1, 0.5)])
    assert doubted[0] == close(behind, 0.01) and doubted.get(1, 0) < 1e-6
    assert layout.doubted_areas(note, [(1, 1, 0.5), (3, 1, 0.5)]) is None


@pytest.mark.parametrize(("opening", "expected"), [(0.06, ["narrow-way"]), (0.4, [])])
def test_only_a_narrow_opening_between_two_bodies_of_air_is_a_doubt(save, opening, expected):
    parts = {"body": between((0, 0, 0), (4, 1.5, 1)), "wall": between((2.4, 0, 0), (2.5, 1.5, 1 - opening))}
    for gap in (None, "2 cm"):
        cavity = cf.Cavity(mesh=save(obj(parts), "hull.obj"), mesh_unit="m", gap=gap)
        assert codes(cavity) == expected
    for note in layout_of(cavity).notes:
        assert replace(cavity, **advice(note)[0]).volume == close(3.6, 0.01)


def test_a_slit_under_a_seat_bounds_its_area_and_its_advice_settles_it(save):
    parts = {"body": box_triangles(), "seat": between((0.5, 0.3, 0.008), (1.5, 1.1, 0.3))}
    losses = [cf.Wall("seat", part="seat", **TRIM)]
    cavity = cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", losses=losses)
    layout = layout_of(cavity)
    (note,) = layout.notes
    assert note.code == "narrow-slits" and 0.8 <= layout.doubted_areas(note)[0] < 1.0

    closed = replace(cavity, gap=re.search('gap = "(.+?)"', note)[1])
    assert not codes(closed) and closed.losses[0].area == close(0.8 + 3.6 * 0.292, 0.06)


@pytest.mark.parametrize("gap", [None, "5 cm"])
def test_one_side_of_a_loose_sheet_is_in_doubt(save, gap):
    parts = {"body": box_triangles(), "shelf": rectangle((0.4, 0.3, 0.6), (1.4, 1.1, 0.6))}
    losses = [cf.Wall("shelf", part="shelf", **TRIM)]
    cavity = cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", losses=losses, gap=gap)
    layout = layout_of(cavity)
    assert codes(cavity) == ["loose-sheets"] and cavity.losses[0].area == close(1.6, 0.02)
    assert layout.doubted_areas(layout.notes[0]) == {0: close(0.8, 0.02)}
    assert leaked(cavity, INSIDE) == 0


@pytest.mark.parametrize("inside", [INSIDE, [1, 0.7, 0.01]], ids=["middle", "by-the-floor"])
def test_a_lapped_door_is_told_its_leak_and_the_gap_that_closes_it(inside):
    mesh = DATA / "lapped_door.obj"
    keys, place = advice(refusal(mesh=mesh, inside=inside))
    assert 1.99 < place[0] < 2.02 and 0.45 < place[1] < 1.55
    for own in (keys, {"gap": "5 cm"}):
        assert cf.Cavity(mesh=mesh, mesh_unit="m", **own).volume == close(3, 0.01)


def test_a_large_leaky_mesh_is_told_the_same(save):
    mesh = save(obj(slotted(0.02, subdivisions=6)), "fine.obj")
    keys, place = advice(refusal(mesh=mesh))
    assert place[::2] == pytest.approx([2, 0.99], abs=0.02)
    assert cf.Cavity(mesh=mesh, mesh_unit="m", **keys).volume == close(3, 0.005)


def test_a_very_large_mesh_with_a_wide_hole_is_refused_with_its_place(save, monkeypatch):
    monkeypatch.setattr("cavityfield._geometry.air.VERY_LARGE_MESH", 40_000)
    message = refusal(mesh=save(obj(slotted(0.4, subdivisions=6)), "fine.obj"))
    assert "through a hole near" in message and "gap =" not in message
    x, _, z = json.loads("[" + re.search(r"near \((.+?)\)", message)[1] + "]")
    assert abs(x - 2) < 0.3 and z > 0.5


def test_a_crack_in_a_large_mesh_is_still_repaired_without_a_gap(save):
    cavity = cf.Cavity(mesh=save(obj(slotted(0.007, subdivisions=6)), "fine.obj"), mesh_unit="m")
    assert cavity.volume == close(3, 1e-3)


@pytest.mark.parametrize(("width", "gap"), [(0.08, 0.05), (0.01, 0.005)], ids=["wide", "between-nodes"])
def test_a_slit_that_is_wider_than_the_gap_stays_open(save, width, gap):
    mesh = save(obj(slotted(width)), "cab.obj")
    message = refusal(mesh=mesh, inside=INSIDE, gap=gap)
    assert "not closed by a gap" in message
    assert cf.Cavity(mesh=mesh, mesh_unit="m", **advice(message)[0]).volume == close(3, 0.005)


def test_a_slit_that_is_just_narrower_than_the_gap_is_bare_metal(save):
    losses = [cf.Wall(name, part=name, **TRIM) for name in ("body", "end")]
    cavity = cf.Cavity(mesh=save(obj(slotted(0.118)), "cab.obj"), mesh_unit="m", losses=losses, gap=0.12)
    assert [loss.area for loss in cavity.losses] == close([11.5, 1.5 * 0.882], 0.01)
    assert layout_of(cavity).bare_area == close(1.5 * 0.118, 0.25)


@pytest.mark.parametrize("seed", range(3))
def test_a_sloping_window_keeps_its_area_and_its_normal(save, seed):
    """A windscreen at 30 degrees, which meets the floor in a sharp wedge and the roof at a slit."""
    run, turn = np.sqrt(3), random_turn(np.random.default_rng(seed)) if seed else np.eye(3)
    section = [(0, 0), (3, 0), (3, 1), (run, 1)]
    hull = trimesh.convex.convex_hull([(x, y, z) for x, z in section for y in (0, 1.5)])
    normal = np.array([-0.5, 0, run / 2])
    is_glass = hull.face_normals @ normal > 0.99
    parts = {"body": hull.triangles[~is_glass] @ turn.T, "glass": 0.99 * hull.triangles[is_glass] @ turn.T}
    losses = [cf.Aperture("glass", part="glass")]
    cavity = cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", losses=losses, gap="12 cm")

    glass = layout_of(cavity).outward(0)
    assert (cavity.volume, cavity.losses[0].area) == (close(hull.volume, 0.005), close(3 * 0.99**2, 0.03))
    assert np.sum(area_normals(glass) @ (turn @ normal)) > 0.99 * areas(glass).sum()
    assert is_sealed(cavity) and leaked(cavity, turn @ [2, 0.7, 0.5]) == 0


def test_places_by_corners_and_panels_work_on_the_closed_shell(save):
    parts = slotted(0.03) | {"shelf": rectangle((0.2, 0.2, 0.7), (0.7, 0.7, 0.7))}
    parts["body"] = without_side(parts["body"], 0, 0.0)
    parts["skylight"] = rectangle((1, 0.5, 1.002), (1.5, 1, 1.002))
    losses = [
        cf.Aperture("windscreen", corners=[[0, 0, 0], [0, 1.5, 1]]),
        cf.Aperture("port", corners=[[1, 0, 0.5], [1.01, 0, 0.51]]),
        cf.Aperture("skylight", part="skylight"),
        cf.Panel("shelf", part="shelf", layers=[cf.Layer("wood", 0.01)]),
        cf.Wall("trim", part="body", **TRIM),
    ]
    cavity = cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", losses=losses, gap="5 cm")
    placed = [areas(layout_of(cavity).triangles_of(index)).sum() for index in range(5)]
    assert placed == close([1.5, 1e-4, 0.25, 0.25, 9.75], 0.01) and leaked(cavity, INSIDE) == 0

    adrift = cf.Aperture("adrift", corners=[[1.2, 0.2, 0.2], [1.2, 0.6, 0.6]])
    assert "off the shell" in refusal(mesh=cavity.mesh, losses=[*losses, adrift], gap="5 cm")


def test_an_antenna_outside_sees_the_windows_of_a_closed_body_as_those_of_a_tight_one(save):
    def quotient(parts, gap):
        losses = [cf.Aperture("glass", part="windscreen"), cf.Wall("trim", part="body", **TRIM)]
        cavity = cf.Cavity(mesh=save(obj(parts), f"{gap}.obj"), mesh_unit="m", losses=losses, gap=gap)
        whip = cf.Source("whip", "450 MHz", "25 W", position=[0.6, 0.75, 1.1], external=True)
        return highest(cf.Scenario(cavity, [whip]))

    leaky = with_windscreen(np.concatenate(list(slotted(0.02).values())))
    assert quotient(leaky, 0.05) == close(quotient(with_windscreen(box_triangles()), None), 0.03)


def test_the_body_for_a_wave_solution_has_no_slit(save):
    layout = layout_of(cf.Cavity(mesh=save(obj(slotted(0.004)), "cab.obj"), mesh_unit="m", gap="5 cm"))
    body = trimesh.Trimesh(**trimesh.triangles.to_kwargs(layout.body.triangles), process=False)
    assert trimesh.proximity.closest_point_naive(body, [[2, 0.7, 0.998]])[1] < 1e-4


def test_a_wave_solution_of_a_closed_body_is_that_of_a_tight_one(save):
    def field(width, gap):
        path = save(obj(with_windscreen(np.concatenate(list(slotted(width).values())))), f"{gap}.obj")
        cavity = cf.Cavity(
            mesh=path, mesh_unit="m", losses=[cf.Aperture("glass", part="windscreen")], gap=gap
        )
        whip = cf.Source("whip", "150 MHz", "25 W", position=[1.7, 0.75, 1.01], external=True)
        seat = cf.Zone("seat", [[0.8, 0.4, 0.2], [1.4, 1, 0.8]])
        return (
            cf.Scenario(cavity, [whip], zones=[seat])
            .map(wave=True)
            .to_dict()["zones"]["seat"]["e_rms_v_per_m"]
        )

    assert field(0.1, 0.12) == close(field(0, None), 0.02)


def test_a_gap_does_not_choose_between_two_large_spaces_or_take_furniture_for_the_room(save):
    message = refusal(mesh=DATA / "bulkhead_gap.obj", gap="5 cm")
    assert "2 closed spaces" in message
    room = {"room": without_side(box_triangles(), 0, 2.0), "box": between((0.2, 0.2, 0), (0.7, 0.7, 0.5))}
    assert "not closed" in refusal(mesh=save(obj(room), "open.obj"), gap="5 cm")


def test_omitted_parts_are_in_neither_the_air_nor_the_body(save):
    parts = {"body": box_triangles(), "seat": between((0.5, 0.3, 0), (1, 0.8, 0.4))}
    cavity = cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", omit=["seat"])
    layout = layout_of(pickle.loads(pickle.dumps(cavity)))
    assert (cavity.volume, areas(layout.body.triangles).sum(), areas(layout.omitted).sum()) == close(
        (3, 13, 1.3)
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"omit": ["bulkhed"]}, "did you mean 'bulkhead'"),
        ({"omit": ["body", "bulkhead"]}, "leaves nothing"),
        ({"omit": [3]}, "the names of parts"),
        ({"omit": "bulkhead", "losses": [cf.Wall("w", part="bulkhead", **TRIM)]}, "left out by omit"),
        ({"gap": 0}, "gap"),
        ({"gap": "5 m"}, "smaller gap"),
        ({"gap": "5 cm", "inside": [2.025, 0.7, 0.5]}, "narrower than the gap"),
        ({"gap": "5 cm", "inside": [9, 0, 0]}, "outside the mesh"),
    ],
)
def test_bad_keys_name_their_cause(keys, words):
    assert words in refusal(mesh=DATA / "bulkhead_gap.obj", **keys)


@pytest.mark.parametrize("keys", [{"gap": 0.05}, {"omit": ["seat"]}])
def test_the_keys_need_a_mesh(keys):
    with pytest.raises(cf.InputError, match="goes with a mesh"):
        cf.Cavity(box=[2, 1.5, 1], **keys)


def test_inspect_shows_where_the_volume_jumps(capsys):
    assert main(["inspect", str(DATA / "bulkhead_gap.toml"), "--format", "json"]) == 0
    steps = json.loads(capsys.readouterr().out)["cavities"]["cabin"]["volume_by_gap"]
    assert [step["volume_m3"] for step in steps] == close([6.676] + [3] * (len(steps) - 1), 0.03)
    (jump,) = (step for step in steps if step["jumps"])
    assert jump["places_m"][0][::2] == pytest.approx([2.025, 0.995], abs=0.04)


@pytest.mark.parametrize(
    ("name", "flags", "status"),
    [
        ("crossed_slit", [], 2),
        ("lapped_door", [], 2),
        ("lapped_door", ["--gap", "5cm", "--inside", "1,0.7,0.5", "--up", "y"], 0),
    ],
)
def test_the_scenario_that_inspect_writes_loads(tmp_path, name, flags, status):
    written = tmp_path / "start.toml"
    assert (
        main(["inspect", str(DATA / f"{name}.obj"), "--mesh-unit", "m", "--output", str(written), *flags])
        == status
    )
    (cavity,) = cf.load(written).cavities
    assert cavity.volume == close(3, 0.01)
    if flags:
        assert (cavity.gap, cavity.inside, cavity.up) == (0.05, (1, 0.7, 0.5), "y")


def test_a_wide_ground_that_makes_the_lattice_coarse_is_a_doubt_until_it_is_omitted(save):
    parts = slotted(0.02) | {"ground": rectangle((-20, -20, -0.3), (20, 20, -0.3))}
    cavity = cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", gap="5 cm", inside=INSIDE)
    assert codes(cavity) == ["coarse-lattice"] and not codes(replace(cavity, omit=["ground"]))
