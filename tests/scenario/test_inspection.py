"""`inspect`, on rooms whose volumes and areas are worked out by hand."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest

import cavityfield as cf
from cavityfield.plot._raster import NOTHING, nearest_faces
from conftest import DATA
from meshes import between, obj
from physics import close

CORNERS = "".join(f"v {x} {y} {z}\n" for z in (0, 3) for x, y in ((0, 0), (5, 0), (5, 4), (0, 4)))
ROOM = CORNERS + "g floor\nf 1 2 3 4\ng walls\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n"
CEILING = "g ceiling\nf 5 6 7 8\n"
# A cube of 1 m that stands on the floor, and has no bottom.
DESK = "".join(f"v {x} {y} {z}\n" for z in (0, 1) for x, y in ((1, 1), (2, 1), (2, 2), (1, 2)))
DESK += "g desk\nf -4 -3 -2 -1\nf -8 -7 -3 -4\nf -7 -6 -2 -3\nf -6 -5 -1 -2\nf -5 -8 -4 -1\n"


def test_a_lone_mesh_gives_what_the_air_touches(cli, save):
    found = cli(
        "inspect", save(ROOM + CEILING + DESK, "room.obj"), "--mesh-unit", "m", "--format", "json"
    ).json
    assert (found["volume_m3"], found["bare_area_m2"], found["fault"]) == (close(59), close(98), None)
    areas = {name: part["area_m2"] for name, part in found["parts"].items()}
    assert areas == close({"floor": 19, "walls": 54, "ceiling": 20, "desk": 5})
    assert "hidden" in [repair["kind"] for repair in found["repairs"]]


def test_a_scenario_gives_its_bare_metal_and_what_has_no_place(cli, save):
    text = """
        [[cavity]]
        name = "=room"
        box = [5, 4, 3]
        [[aperture]]
        name = "window"
        corners = [[0, 1, 1], [0, 3, 2]]
        [[wall]]
        name = "rug"
        area = "3 m2"
        count = 2
        backing = "concrete"
    """
    room = cli("inspect", save(text), "--format", "json").json["cavities"]["=room"]
    assert (room["volume_m3"], room["bare_area_m2"]) == (close(60), close(92))
    assert room["surfaces"] == {
        "window": {"kind": "aperture", "area_m2": close(2), "placed": True},
        "rug": {"kind": "wall", "area_m2": close(6), "placed": False},
    }
    air, bare, *_ = csv.DictReader(io.StringIO(cli("inspect", save(text), "--format", "csv").out))
    assert (air["cavity"], float(air["volume_m3"]), float(bare["area_m2"])) == (
        "'=room",
        close(60),
        close(92),
    )
    assert repr(cf.load(save(text)).inspect()).startswith("<Inspection: 60 m3")


def test_a_cavity_without_a_geometry_has_a_volume_and_no_picture(cli):
    (cabin,) = cli("inspect", "--example", "paper-glazed", "--format", "json").json["cavities"].values()
    assert (cabin["volume_m3"], cabin["bare_area_m2"]) == (3, None)
    assert "a box or a mesh" in cli("inspect", "--example", "paper-glazed", "--plot", "a.png").refusal


def test_the_scenario_to_start_from_runs_from_another_folder(cli, save):
    Path("studies").mkdir()
    mesh = save((ROOM + CEILING + DESK).replace("desk", 'the"desk\\$'), "my room.obj")
    assert cli("inspect", mesh, "--mesh-unit", "m", "--output", "studies/room.toml").status == 0
    scenario = cf.load("studies/room.toml")
    assert scenario.inspect().volume == {"cavity": close(59)} and scenario.inspect().bare_area == {
        "cavity": 0
    }
    assert sorted(loss.area for loss in scenario.cavities[0].losses) == close([5, 19, 20, 54])
    assert cli("sweep", "studies/room.toml").status == 0 and scenario.sources[0].position
    written = Path("studies/room.toml").read_text("utf-8")
    assert "exists" in cli("inspect", mesh, "--mesh-unit", "cm", "--output", "studies/room.toml").refusal
    assert Path("studies/room.toml").read_text("utf-8") == written


def test_a_hole_is_listed_and_drawn_and_its_corners_close_it(cli, save):
    mesh = save(ROOM + DESK, "open.obj")
    run = cli("inspect", mesh, "--mesh-unit=m", "--plot=open.svg", "--output=open.toml", "--format=json")
    (hole,) = run.json["holes"]
    assert run.status == 2 and "not closed" in run.err and run.json["volume_m3"] is None
    assert (hole["area_m2"], hole["centre_m"], hole["size_m"]) == (
        close(20),
        close([2.5, 2, 3]),
        close([5, 4]),
    )
    assert ">hole<" in Path("open.svg").read_text("utf-8")
    closed = cli("inspect", "open.toml", "--format", "json").json["cavities"]["cavity"]
    assert (closed["volume_m3"], closed["holes"][0]["closed_by"]) == (close(59), "hole 1")


def test_a_scenario_with_a_faulty_mesh_is_drawn_too(cli, save):
    save(ROOM, "open.obj")
    run = cli(
        "inspect", save('[[cavity]]\nname = "a"\nmesh = "open.obj"\nmesh_unit = "m"'), "--plot", "a.png"
    )
    assert run.status == 2 and "To close hole 1: corners" in run.out and Path("a.png").exists()


def test_each_file_is_a_part_and_inside_chooses_the_space(cli, save):
    files = save(ROOM, "body.obj"), save(CORNERS + CEILING, "lid.obj")
    found = cli("inspect", *files, "--mesh-unit", "mm", "--format", "json").json
    assert found["parts"]["lid"]["area_m2"] == close(20e-6) and "mesh_unit" in found["warnings"][0]
    mesh = save(ROOM + CEILING + DESK, "room.obj")
    desk = cli("inspect", mesh, "--mesh-unit", "m", "--inside", "1.5,150cm,0.5", "--format", "json").json
    assert desk["volume_m3"] == close(1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["room.obj"], "--mesh-unit"),
        (["room.obj", "--mesh-unit", "m", "--inside", "1,2"], "[x, y, z]"),
        (["room.obj", "--mesh-unit", "m", "--output", "room.obj"], ".toml"),
        (["room.dwg", "--mesh-unit", "m"], "mesh format"),
        (["--example", "lift", "--mesh-unit", "m"], "lone mesh"),
        (["a.toml", "b.toml"], "one scenario"),
        ([], "FILE"),
    ],
)
def test_bad_input(cli, save, words, message):
    save(ROOM + CEILING, "room.obj")
    assert message in cli("inspect", *words).refusal


def test_the_picture_names_parts_sources_zones_and_people(cli):
    assert cli("inspect", DATA / "verdicts/child-by-antenna.toml", "--plot", "a.svg").status == 0
    scenario, picture = cf.load(DATA / "verdicts/child-by-antenna.toml"), Path("a.svg").read_text("utf-8")
    placed = [
        loss
        for loss in scenario.cavities[0].losses
        if getattr(loss, "corners", None) or getattr(loss, "position", None)
    ]
    assert len(placed) > 1
    assert [
        one.name for one in (*placed, *scenario.sources, *scenario.zones) if f">{one.name}<" not in picture
    ] == []


def test_crossing_triangles_hide_each_other_pixel_by_pixel():
    outline = np.array([[-0.5, -0.5], [9.7, -0.5], [-0.5, 9.7]])
    rising, level = np.c_[outline, outline[:, 0]], np.c_[outline, [3.5] * 3]
    rows, columns = np.indices((10, 10))
    faces, depths = nearest_faces(np.array([rising, level]), np.full((10, 10), -np.inf), 0.0)
    is_covered = rows + columns <= 9
    assert np.array_equal(faces, np.where(is_covered, columns > 3.5, NOTHING))
    behind = nearest_faces(np.array([rising, level]), depths + 1e-9, 0.0)[1]
    assert behind[is_covered] == pytest.approx(np.maximum(columns, 3.5)[is_covered])


def test_of_many_parts_the_largest_are_listed_with_short_names(cli, save):
    names = [f"{'assembly_' * 12}{number}" for number in range(50)]
    boxes = {
        name: between((0.1 * at, 1, 0), (0.1 * at + 0.05, 1.1 + 0.01 * at, 0.5))
        for at, name in enumerate(names)
    }
    path = save(obj({"room": between((0, 0, 0), (6, 4, 3))} | boxes), "room.obj")
    text = cli("inspect", path, "--mesh-unit", "m").out
    assert "largest of 51 parts" in text and "_49 " in text and "_3 " not in text
    assert max(map(len, text.splitlines())) <= 100
