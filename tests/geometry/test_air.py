"""The air of rooms as they are really drawn. Every expected value follows from the sizes of boxes."""

import dataclasses
import pickle

import numpy as np
import pytest
import trimesh

import cavityfield as cf
from cavityfield import _core
from cavityfield._cavity.cavity import layout_of
from cavityfield._geometry.findings import fault_behind
from cavityfield._geometry.places import bounds_of
from meshes import between, is_sealed, leaked, obj, random_turn, rectangle, stl, without_side
from physics import close

ROOM = between((0, 0, 0), (5, 4, 3))
DESK = between((1, 1, 0), (3, 2, 1))
WINDOW = np.array([[1, 0, 1], [3, 0, 1], [3, 0, 2], [1, 0, 2]], float)
GLASS = [cf.Layer(cf.Material(permittivity=6.5), 0.004)]
AIR = (4.3, 2.7, 2.2)


def wall(name):
    return cf.Wall(name, part=name, layers=GLASS)


def panel(name):
    return cf.Panel(name, part=name, layers=GLASS)


def opening(name):
    return cf.Aperture(name, part=name)


def pierced(low=0.0, sill=1.0):
    """The room's wall at y = 0 round a window: as four sheets, or as four solids from y = `low`."""
    strips = [((0, 0), (1, 3)), ((3, 0), (5, 3)), ((1, 2), (3, 3)), ((1, 0), (3, sill))][: 3 + bool(sill)]
    shape = between if low else rectangle
    front = [shape((x0, low, z0), (x1, 0, z1)) for (x0, z0), (x1, z1) in strips]
    return np.concatenate([without_side(ROOM, 1, 0) if not low else slabs()[12:], *front])


def slabs():
    """Six overlapping solids round the room, the one at y = 0 first."""
    boxes = []
    for axis in (1, 0, 2):
        for start in (-0.2, (5, 4, 3)[axis]):
            low, high = np.full(3, -0.2), np.array([5.2, 4.2, 3.2])
            low[axis], high[axis] = start, start + 0.2
            boxes.append(between(low, high))
    return np.concatenate(boxes)


class Site:
    """Builds cavities along the axes, or turned, moved away and rounded to single precision."""

    def __init__(self, save, is_turned):
        self.save = save
        self.turn = random_turn(np.random.default_rng(5)) if is_turned else np.eye(3)
        self.shift = np.array([120.0, -75.0, 30.0]) * is_turned

    def at(self, points):
        return (np.asarray(points, float) @ self.turn.T + self.shift).astype(np.float32).astype(float)

    def cavity(self, parts, losses=(), inside=None):
        path = self.save(obj({name: self.at(part) for name, part in parts.items()}), "room.obj")
        inside = None if inside is None else self.at(inside)
        return cf.Cavity(mesh=path, mesh_unit="m", losses=losses, inside=inside)

    def holds_rays(self, cavity):
        """Rays take time, so they are sent only into a cavity that is turned."""
        return is_sealed(cavity) and not (self.shift.any() and leaked(cavity, self.at(AIR)))

    def figures(self, parts, losses=(), inside=None, notes=()):
        """The volume, the bare area and each loss's area, of a cavity that is sealed."""
        cavity = self.cavity(parts, losses, inside)
        assert [note.code for note in layout_of(cavity).notes] == list(notes)
        assert is_sealed(cavity)
        values = [cavity.volume, layout_of(cavity).bare_area, *(loss.area for loss in cavity.losses)]
        return pytest.approx(values, rel=3e-4, abs=2e-3)

    def fault(self, message, parts, losses=(), inside=None):
        with pytest.raises(cf.InputError, match=message) as caught:
            self.cavity(parts, losses, inside)
        return fault_behind(caught.value)


@pytest.fixture(params=[False, True], ids=["square", "turned"])
def site(request, save):
    return Site(save, request.param)


def test_what_is_outside_the_room_is_left_out(site):
    parts = {
        "room": ROOM,
        "ground": rectangle((-60, -60, 0), (60, 60, 0)),
        "shed": between((5, 1, 0), (6, 2, 2)),
        "sign": rectangle((8, 0, 0), (8, 2, 2)),
    }
    assert site.figures(parts, [wall("room"), wall("shed")], AIR, ["part-untouched"]) == [60, 0, 94, 0]
    assert site.figures(parts, notes=["space-guessed"]) == [60, 94]


def test_a_loose_sheet_counts_on_both_sides_with_a_warning(site):
    parts = {
        "room": ROOM,
        "curtain": rectangle((2, 0, 0), (2, 2, 2)),
        "flag": rectangle((3, 1, 2), (4, 2, 2)),
    }
    assert site.figures(parts, [wall("curtain")], notes=["loose-sheets"]) == [60, 96, 8]


def test_a_map_agrees_with_the_balance_on_a_loose_sheet(save, quiet):
    parts = {"room": ROOM, "curtain": rectangle((2, 1, 1), (2, 3, 2))}
    cavity = dataclasses.replace(Site(save, False).cavity(parts, [wall("curtain")]), scattering=1)
    field_map = cf.Scenario(cavity, [cf.Source("radio", 2e9, 1, position=AIR)]).map(cell=1, rays=20_000)
    assert field_map.distribution.rms == close(cavity.field(2e9).e_rms, 0.03)


def test_a_curved_solid_is_cut_by_the_floor(site):
    ball = trimesh.creation.icosphere(4, 0.8).apply_translation((2, 2, 0))
    figures = site.figures({"room": ROOM, "ball": np.array(ball.triangles)}, [wall("ball")])
    rim = ball.section(plane_origin=(0, 0, 1e-9), plane_normal=(0, 0, 1)).vertices[:, :2] - 2
    x, y = rim[np.argsort(np.arctan2(*rim.T))].T
    disc = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    assert figures == [60 - ball.volume / 2, 94 - disc, ball.area / 2]


@pytest.mark.parametrize("crack", [0.0005, 0.002, 0.0045])
def test_cracks_between_walls_are_closed(site, crack):
    short = rectangle((crack, 0, crack), (5 - crack, 0, 3 - crack))
    cavity = site.cavity({"room": without_side(ROOM, 1, 0), "front": short, "desk": DESK})
    assert (cavity.volume, layout_of(cavity).bare_area) == close((58, 100), 2e-3)
    assert site.holds_rays(cavity)


def test_contact_is_found_in_coordinates_that_are_rounded_to_millimetres(save):
    turn = random_turn(np.random.default_rng(2))
    parts = {"room": ROOM, "desk": DESK, "cupboard": between((0.5, 3.5, 0), (4.5, 4, 2.5))}
    path = save(obj({name: (1000 * part @ turn.T).round() for name, part in parts.items()}), "room.obj")
    cavity = cf.Cavity(mesh=path, mesh_unit="mm", losses=[wall(name) for name in parts])
    assert [cavity.volume, *(loss.area for loss in cavity.losses)] == close([53, 80, 8, 14.5], 2e-3)


@pytest.mark.parametrize("walls", [slabs(), np.concatenate([ROOM, between([-0.2] * 3, (5.2, 4.2, 3.2))])])
def test_thick_walls_count_by_their_inner_skin(site, walls):
    parts = {"walls": walls, "desk": DESK}
    assert site.figures(parts, [wall("walls")], inside=AIR) == [58, 8, 92]
    guessed = site.cavity(parts)
    assert guessed.volume == close(58, 1e-4)
    assert [note.code for note in layout_of(guessed).notes] == ["space-guessed"] * (len(walls) == 24)


def test_an_unclear_space_is_asked_for_with_points_that_do(site):
    parts = {"room": ROOM, "partition": rectangle((2, 0, 0), (2, 4, 3))}
    fault = site.fault("2 closed spaces .* inside = .* for 36 m3, or .* for 24 m3", parts)
    points = (np.array(fault.places) - site.shift) @ site.turn
    assert [site.cavity(parts, inside=point).volume for point in points] == close([36, 24], 1e-4)
    site.fault(
        "2 closed spaces", {"vault": between([0] * 3, [2] * 3), "skin": between([-0.5] * 3, [2.5] * 3)}
    )
    site.fault("is outside the mesh", parts, inside=(9, 9, 9))
    site.fault("lies on a face", parts, inside=(2, 2, 2))


def test_a_large_load_is_still_a_solid_but_that_is_a_guess(site):
    parts = {"room": ROOM, "load": between((0.5, 0.5, 0), (4, 3.5, 2))}
    assert site.figures(parts, notes=["space-guessed"]) == [39, 120]


@pytest.mark.parametrize("offset", [0, 0.003, -0.003])
def test_a_window_may_be_drawn_on_a_wall_or_just_off_it(site, offset):
    parts = {"room": ROOM, "window": rectangle((1, offset, 1), (3, offset, 2))}
    assert site.figures(parts, [wall("room"), opening("window")]) == [60, 0, 92, 2]


def test_a_curved_window_may_have_other_corners_than_its_wall(save):
    def tube(count, turn, x0, x1):
        angles = np.linspace(0.013, 0.013 + turn, count + 1)
        ring = np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])
        a, b, c, d = (part + np.array([x, 0, 0]) for x in (x0, x1) for part in (ring[:-1], ring[1:]))
        return np.concatenate([np.stack([a, b, d], 1), np.stack([a, d, c], 1)])

    ends = [rectangle((x, -2, -2), (x, 2, 2)) for x in (0, 6)]
    parts = {"hull": np.concatenate([tube(48, 2 * np.pi, 0, 6), *ends]), "lining": tube(7, 1.0, 1, 3)}
    cavity = Site(save, False).cavity(parts, [wall("hull"), wall("lining")])
    assert [loss.area for loss in cavity.losses] == close([12 * np.pi + 2 * np.pi - 2, 2], 3e-3)


def test_corners_may_lie_on_a_walls_part(site):
    losses = [wall("room"), cf.Aperture("window", corners=site.at(WINDOW))]
    assert site.figures({"room": ROOM}, losses) == [60, 0, 92, 2]


@pytest.mark.parametrize(
    ("parts", "volume", "bare"),
    [
        ({"room": ROOM, "pane": between((1, 0, 1), (3, 0.006, 2))}, 59.988, 92.036),
        ({"room": ROOM, "pane": between((1, -0.006, 1), (3, 0, 2))}, 60, 92),
        ({"room": pierced(), "pane": between((1, -0.012, 1), (3, 0.012, 2))}, 59.976, 92.072),
        ({"room": pierced(-0.2), "pane": between((0.9, -0.12, 0.9), (3.1, -0.1, 2.1))}, 60.2, 92.6),
    ],
    ids=["on the wall", "behind it", "in a hole", "in a reveal"],
)
@pytest.mark.parametrize("kind", [wall, opening])
def test_a_pane_drawn_as_a_solid_counts_once(site, kind, parts, volume, bare):
    assert site.figures(parts, [kind("pane")]) == [volume, bare, 2]


@pytest.mark.parametrize("pane", [rectangle((1, 0.1, 1), (3, 0.1, 2)), between((1, 0.1, 1), (3, 0.106, 2))])
def test_an_opening_with_air_behind_it_is_refused(site, pane):
    site.fault(
        "'pane' is an opening, but is off the shell at", {"room": ROOM, "pane": pane}, [opening("pane")]
    )


@pytest.mark.parametrize(
    ("screen", "area"),
    [
        (between((2, 0, 0), (2.1, 4, 3)), 12),
        (without_side(between((2, 1, 0), (2.05, 3, 2)), 2, 0), 4),
        (between((2, 1, -0.5), (2.05, 3, 2), subdivisions=2), 4),
        (np.concatenate([rectangle((x, 1, 1), (x, 3, 2)) for x in (2, 2.05, 2.1)]), 6),
        (between((1, 1, 1), (2, 2, 2)), 6),
    ],
    ids=["wall to wall", "without a bottom", "sunk", "three sheets", "a hollow box"],
)
def test_a_panel_counts_once_as_far_as_it_is_in_the_air(site, screen, area):
    assert site.figures({"room": ROOM, "screen": screen}, [panel("screen")]) == [60, 94, area]


@pytest.mark.parametrize("low", [0, -0.2], ids=["thin", "thick"])
@pytest.mark.parametrize("sill", [1, 0], ids=["window", "door"])
def test_a_hole_is_listed_and_its_corners_close_it(site, low, sill):
    parts = {"room": pierced(low, sill), "desk": DESK, "flag": rectangle((3, 1, 2), (4, 2, 2))}
    area = 2 * (2 - sill)
    (hole,) = site.fault(f"not closed: it has a hole, of {area} m2", parts).holes
    assert hole.centre == pytest.approx(site.at((2, 0, 1 + sill / 2)), abs=2e-3)
    losses = [cf.Aperture("gap", corners=hole.corners), panel("flag")]
    assert site.figures(parts, losses) == [58, 100 - area, area, 1]


def test_every_hole_is_listed_until_it_is_closed(site):
    parts = {"body": without_side(pierced(), 0, 5), "seat": DESK}
    holes = site.fault("2 holes, of 12 m2 .4 by 3 m. at .*; 2 m2 .2 by 1 m. at", parts).holes
    closing = [cf.Aperture(f"hole {i}", corners=np.round(hole.corners, 3)) for i, hole in enumerate(holes)]
    site.fault("a hole, of 2 m2", parts, closing[:1])
    cavity = site.cavity(parts, closing)
    assert cavity.volume == close(58, 1e-3)
    assert [hole.closed_by for hole in layout_of(cavity).findings.holes] == ["hole 0", "hole 1"]
    assert site.holds_rays(cavity)


def test_flat_corners_close_a_curved_hole(save):
    ball = np.array(trimesh.creation.uv_sphere(1.5, (24, 24)).triangles)
    centres = ball.mean(axis=1)
    is_cut = (centres[:, 0] > 0) & (np.abs(centres[:, 2]) < 0.3) & (np.abs(centres[:, 1]) < 0.6)
    site = Site(save, False)
    (hole,) = site.fault("a hole", {"body": ball[~is_cut]}).holes
    cavity = site.cavity({"body": ball[~is_cut]}, [cf.Aperture("windscreen", corners=hole.corners)])
    assert cavity.losses[0].area == close(trimesh.triangles.area(ball[is_cut]).sum(), 0.06)
    assert leaked(cavity, (0, 0, 0)) == 0


def test_corners_that_close_nothing_are_refused(site):
    adrift = cf.Aperture("window", corners=site.at(WINDOW + np.array([0, 0.1, 0])))
    site.fault("'window': 100.0% of its place is off the shell", {"room": ROOM}, [adrift])


def test_a_wrong_unit_is_named(save):
    path = save(obj({"room": 1000 * pierced()}), "room.obj")
    with pytest.raises(cf.InputError, match="7.07e.03 m across, so check mesh_unit"):
        cf.Cavity(mesh=path, mesh_unit="m")
    with pytest.raises(cf.InputError, match="mesh_unit"):
        cf.Cavity(
            mesh=save(obj({"room": ROOM}), "room.obj"),
            mesh_unit="mm",
            losses=[cf.Aperture("w", corners=WINDOW)],
        )


def test_each_file_of_a_list_is_a_part_and_a_pickle_needs_none(save, quiet):
    parts = {"room": ROOM, "desk": DESK, "flag": rectangle((3, 1, 2), (4, 2, 2))}
    paths = [save(stl({"": part}), f"{name}.stl") for name, part in parts.items()]
    cavity = cf.Cavity(mesh=paths, mesh_unit="m", losses=[wall("room"), wall("desk")], inside=AIR)
    assert [cavity.volume, *(loss.area for loss in cavity.losses)] == close([58, 92, 8])
    assert dataclasses.replace(cavity, inside=(2, 1.5, 0.5)).volume == close(2)
    for path in paths:
        path.unlink()
    again = pickle.loads(pickle.dumps(cavity))
    assert (again, layout_of(again).findings) == (cavity, layout_of(cavity).findings)
    assert [note.code for note in again.field(2e9).warnings] == ["loose-sheets"]


def test_a_part_within_another_is_taken_out_of_it(save):
    text = "o room\n" + obj({"rest": without_side(ROOM, 2, 0), "floor": rectangle((0, 0, 0), (5, 4, 0))}, "g")
    path = save(text, "room.obj")
    cavity = cf.Cavity(mesh=path, mesh_unit="m", losses=[wall("floor"), wall("room")])
    assert [loss.area for loss in cavity.losses] == close([20, 74])
    with pytest.raises(cf.InputError, match="'floor' and 'carpet' overlap"):
        cf.Cavity(
            mesh=path, mesh_unit="m", losses=[wall("floor"), cf.Wall("carpet", part="floor", layers=GLASS)]
        )


@pytest.mark.parametrize(
    "parts",
    [
        {"walls": slabs()[:48]},
        {"floor": between((0, 0, -0.02), (5, 4, 0)), "wardrobe": between((1, 1, 0), (3, 2, 2))},
    ],
    ids=["walls alone", "a wardrobe on a floor"],
)
def test_a_solid_is_never_taken_for_the_cavity_in_silence(site, parts):
    try:
        assert "space-guessed" in [note.code for note in layout_of(site.cavity(parts)).notes]
    except cf.InputError as error:
        assert "not closed" in str(error)


def test_a_corridor_round_a_courtyard_is_closed(save):
    ring = trimesh.creation.annulus(5, 7, 12, sections=16)
    assert Site(save, False).cavity({"corridor": np.array(ring.triangles)}).volume == close(ring.volume, 1e-5)


def test_of_a_two_sided_export_the_side_towards_the_air_counts(site):
    inner, floor = ROOM[:, ::-1], rectangle((0, 0, 0), (5, 4, 0))
    outer = {"brick": without_side(ROOM, 2, 3), "roof": floor[:, ::-1] + (0, 0, 3), "core": DESK[:, ::-1]}
    parts = outer | {"plaster": without_side(inner, 2, 0), "carpet": floor[:, ::-1], "wood": DESK}
    assert site.figures(parts, [wall("plaster"), wall("carpet"), wall("wood")]) == [58, 0, 74, 18, 8]


def test_a_room_keeps_the_wall_that_it_shares_with_a_larger_one(site):
    parts = {"hall": between((5, -2, 0), (15, 9, 4)), "room": ROOM}
    assert site.figures(parts, [wall("room")], inside=AIR) == [60, 0, 94]


def test_furniture_without_a_bottom_is_solid_though_it_just_misses_the_floor(site):
    desk = without_side(between((1, 1, 0.002), (3, 2, 1)), 2, 0.002)
    cavity = site.cavity({"room": ROOM, "desk": desk}, [wall("desk")])
    assert (cavity.volume, cavity.losses[0].area) == close((58, 8), 3e-3)


@pytest.mark.parametrize(
    ("height", "notes"), [(0.003, ["narrow-slits"]), (0.01, ["narrow-slits"]), (0.05, [])]
)
def test_faces_in_a_slit_count_with_a_warning(site, height, notes):
    parts = {"room": ROOM, "desk": DESK + np.array([0, 0, height])}
    assert site.figures(parts, [wall("desk")], notes=notes) == [58, 94, 10]


def test_a_gap_under_a_door_is_told_from_an_open_doorway(site):
    parts = {"room": pierced(-0.2, 0), "door": between((1, -0.1, 0.02), (3, -0.06, 2))}
    site.fault("a hole, of .* m, with a gap beside what stands in it", parts)


@pytest.mark.parametrize(("scale", "unit"), [(100, "m"), (39.37, "m"), (1, "mm")])
def test_a_closed_room_in_a_wrong_unit_is_warned_about(save, scale, unit):
    (note,) = layout_of(cf.Cavity(mesh=save(obj({"room": scale * ROOM}), "room.obj"), mesh_unit=unit)).notes
    assert (note.code, "check mesh_unit" in note) == ("mesh-unit", True)


def test_a_doubt_reaches_the_sweep_and_the_verdict(save, quiet):
    parts = {"room": ROOM, "shed": between((6, 1, 0), (7, 2, 2))}
    cavity = Site(save, False).cavity(parts, [wall("room"), wall("shed")])
    scenario = cf.Scenario(cavity, [cf.Source("radio", 2e9, 1e-3)])
    assessment = scenario.assess()
    for result in (scenario.sweep([2e9]), assessment):
        assert "part-untouched" in [note.code for note in result.warnings]
    assert (assessment.verdict, [reason.code for reason in assessment.reasons]) == (
        "undecided",
        ["part-untouched"],
    )


def test_an_assessment_builds_one_hierarchy_for_rays(save, quiet, monkeypatch):
    built, build = [], _core.Scene
    monkeypatch.setattr(_core, "Scene", lambda *arrays: built.append(1) or build(*arrays))
    lining = cf.Wall("room", part="room", layers=[cf.Layer("concrete", "10 cm ± 2 cm")])
    cavity = Site(save, False).cavity({"room": ROOM, "desk": DESK}, [lining])
    scenario = cf.Scenario(cavity, [cf.Source(f"radio {i}", i * 1e9, 1, position=AIR) for i in (1, 2)])
    scenario.assess(rays=500)
    scenario.map(cell=1, rays=500)
    assert len(built) == 1


def test_a_polygon_across_a_corner_counts_with_a_warning(site):
    cube = between((0, 0, 0), (4, 4, 4), subdivisions=2)
    x, y, z = cube.mean(axis=1).T
    parts = {"room": cube[~((x < 1) & (y < 1) & (abs(z - 2) < 1))]}
    (hole,) = site.fault("a hole", parts).holes
    cavity = site.cavity(parts, [cf.Aperture("window", corners=hole.corners)])
    assert [note.code for note in layout_of(cavity).notes] == ["hole-not-flat"]


def test_round_holes_in_a_thick_wall_are_listed(site):
    profile = [
        (0.3, -0.1),
        (3.1, -0.1),
        (3.1, 3.1),
        (0.3, 3.1),
        (0.3, 3),
        (3, 3),
        (3, 0),
        (0.3, 0),
        (0.3, -0.1),
    ]
    drum = np.array(trimesh.creation.revolve(profile, sections=48).triangles)
    holes = site.fault("2 holes", {"walls": drum.round(4)}).holes
    assert [hole.area for hole in holes] == close([np.pi * 0.3**2] * 2, 5e-3)


def test_few_points_and_many_are_told_inside_alike(save):
    cavity = Site(save, False).cavity({"room": ROOM, "desk": DESK})
    layout, (low, high) = layout_of(cavity), bounds_of(DESK)
    points = np.random.default_rng(0).uniform(low - 1, high + 1, (200, 3))
    in_room = np.all((points > 0) & (points < bounds_of(ROOM)[1]), axis=1)
    expected = in_room & ~np.all((points > low) & (points < high), axis=1)
    # The first calls test every face, and the last builds the hierarchy.
    assert np.array_equal(np.concatenate([layout.contains(few) for few in np.split(points, 20)]), expected)
    assert np.array_equal(layout.contains(points), expected)
