"""STEP, Gmsh and Nastran."""

import os
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from format_helpers import POINTS, QUADS, part_areas, triangles_in, volume_and_area
from scipy.spatial import ConvexHull

import cavityfield as cf
from cavityfield._geometry.formats import read_pieces
from conftest import DATA
from physics import close

FILES = DATA / "formats"
STEP = (FILES / "room-and-ball.step").read_text("utf-8")
GRIDS = [("GRID", number, "", *point) for number, point in enumerate(POINTS.tolist(), 101)]
# An angle and an offset follow the corners.
SHELLS = [("CQUAD4", 1 + index, 7 + (index > 0), *quad + 101, 30.0, 0.0) for index, quad in enumerate(QUADS)]


def deck(cards, width=8):
    """Bulk data in small or large fields, or in free ones if there is no `width`."""
    lines, count, mark = [], 4 if width == 16 else 8, "*" * (width == 16)
    for name, *fields in cards:
        for start in range(0, len(fields), count):
            head, row = (mark if start else name + mark), map(str, fields[start : start + count])
            lines.append(
                f"{head:8}" + "".join(f.rjust(width) for f in row) if width else ",".join([head, *row])
            )
    return "SOL 101\nCEND\nTITLE = a, b\nBEGIN BULK\n" + "\n".join(lines) + "\nENDDATA\n"


ROOM = deck(GRIDS + SHELLS)


def test_step_is_read_in_its_own_unit_with_its_products(save, capfd):
    areas = part_areas(FILES / "room-and-ball.step")
    assert (areas["room"], areas["ball"]) == close((94, np.pi), 2e-3)
    inch = "#900 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#901);\n#901 = {};\n"
    inch += "#902 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
    millimetre = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )"
    in_inches = STEP.replace(
        millimetre, "( CONVERSION_BASED_UNIT('INCH',#900) LENGTH_UNIT() NAMED_UNIT(#902) )", 2
    )
    path = save(in_inches.replace("#24 =", inch.format(millimetre) + "#24 ="), "large.stp")
    assert np.ptp(triangles_in(path, "room"), axis=(0, 1)) == close([127, 101.6, 76.2], 1e-6)
    with pytest.raises(cf.InputError, match="entities that it does not hold"):
        read_pieces(save(STEP.replace("#100 =", "#9100 ="), "broken.step"))
    assert capfd.readouterr() == ("", "")


def test_a_sphere_from_step_loses_what_the_manual_says():
    loss = 1 - volume_and_area(FILES / "room-and-ball.step", "ball")[0] / (4 / 3 * np.pi * 0.5**3)
    assert f"{100 * loss:.1f} % of its volume" in (DATA.parents[1] / "docs/mesh-formats.md").read_text(
        "utf-8"
    )


def test_a_generated_step_name_is_not_listed_but_still_names_its_part(cli, save):
    generated = "=>[0:1:1:3]"
    path = save(STEP.replace("OCCURRENCE('2',''", f"OCCURRENCE('2','{generated}'"), "a.step")
    assert "=>" not in cli("inspect", path, "--output", "start.toml").out
    assert "=>" not in Path("start.toml").read_text("utf-8")
    cavity = cf.Cavity(mesh=path, losses=[cf.Wall("ball", part=generated, backing="wood")])
    assert cavity.losses[0].area == close(np.pi, 2e-3)


@pytest.mark.parametrize(
    ("name", "suffix", "others"),
    [("mixed", "stp", ["seat"]), ("top", "stp", ["room", "seat"]), ("mixed", "CATPart", ["seat"])],
)
def test_a_step_assembly_with_parts_in_other_files_is_refused_by_their_names(cli, save, name, suffix, others):
    text = (FILES / f"assembly-{name}.step").read_text("utf-8").replace(".stp", f".{suffix}")
    assert str(tuple(f"p_{one}.{suffix}" for one in others)).replace(",)", ")") in (
        cli("inspect", save(text, "car.step")).refusal
    )


def test_a_drawing_that_a_step_file_refers_to_is_no_part(save):
    drawing = "#9001 = DOCUMENT_FILE('drawing.pdf','',$,#9002,'',$);\n#9002 = DOCUMENT_TYPE('');\n#24 ="
    assert part_areas(save(STEP.replace("#24 =", drawing), "a.step"))["room"] == close(94)


@pytest.fixture
def stand_in(save, monkeypatch):
    """Put a module, whose `load` runs some code, in the place of cascadio."""

    def install(code):
        module = save(f"import os\ndef load(data, **options):\n    {code}\n", "cascadio.py")
        monkeypatch.syspath_prepend(module.parent)

    return install


@pytest.mark.parametrize("code", ["raise MemoryError('std::bad_alloc')", "os._exit(137)"])
def test_a_lack_of_memory_is_not_blamed_on_the_step_file(stand_in, code):
    stand_in(code)
    with pytest.raises(cf.InputError, match="memory") as refusal:
        read_pieces(FILES / "room-and-ball.step")
    assert "valid" not in str(refusal.value)


@pytest.mark.parametrize(("threads", "is_parallel"), [("", True), ("1", False), ("7", False), ("8", True)])
def test_step_is_read_on_no_more_threads_than_are_allowed(stand_in, monkeypatch, threads, is_parallel):
    stand_in("raise SystemExit(f\"parallel: {options['use_parallel']}\")")
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.setenv("CAVITYFIELD_THREADS", threads)
    with pytest.raises(cf.InputError, match=f"parallel: {is_parallel}"):
        read_pieces(FILES / "room-and-ball.step")


GROUPS = {"air": 100, "desk": 10, "ceiling": 20, "plaster": 32, "9": 12}


@pytest.mark.parametrize("name", ["2.2", "4.0", "4.1-binary", "second-order", "save-all"])
def test_gmsh_volumes_give_their_boundary_and_physical_names(name):
    assert part_areas(FILES / f"room-{name}.msh") == close(GROUPS)


@pytest.mark.parametrize("name", ["negative41", "partitioned41"])
def test_reversed_surfaces_and_partitions_leave_a_group_whole(name):
    assert part_areas(FILES / f"{name}.msh") == close({"air": 94, "glass": 24, "walls": 70})


def test_the_same_in_a_binary_file_with_ghost_cells_and_a_surface_in_four_groups():
    path = FILES / "room-reversed-partitioned.msh"
    assert part_areas(path) == close(GROUPS | {"glass": 32, "20": 12})
    assert volume_and_area(path)[1] == close(102)


def test_a_partitioned_gmsh_file_is_read_in_silence(save, capsys):
    nodes = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 1 0\n$EndNodes\n"
    path = save(nodes + "$Elements\n1\n1 2 4 7 1 1 2 1 2 3\n$EndElements\n", "a.msh")
    assert (part_areas(path), capsys.readouterr().err) == ({"7": 1}, "")


def test_gmsh_without_any_group(tmp_path):
    meshio.gmsh.write(tmp_path / "a.msh", meshio.Mesh(POINTS, [("quad", QUADS)]))
    assert volume_and_area(tmp_path / "a.msh") == close((60, 94))


@pytest.mark.parametrize(("name", "module"), [("room-2.2.msh", "meshio"), ("room-and-ball.step", "cascadio")])
def test_a_missing_library_names_its_extra(cli, save, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    scenario = save(f"[[cavity]]\nname = 'a'\nmesh = '{FILES / name}'\nmesh_unit = 'm'")
    assert f"needs {module}; install the 'cad' extra" in cli("sweep", scenario).refusal


def test_nastran_as_gmsh_writes_it():
    assert part_areas(FILES / "room.bdf") == close({"1": 100, "2": 10, "3": 20, "4": 12, "9": 12})
    assert volume_and_area(FILES / "room.bdf", "1")[0] == close(58)


# Each solid's corners and volume, and the edges of its further nodes as the Nastran guide numbers them.
SQUARE, WEDGE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
SOLIDS = {
    "CTETRA": ([*WEDGE, (0, 0, 1)], 1 / 6, "12 23 31 14 24 34"),
    "CPYRAM": ([*SQUARE, (0, 0, 1)], 1 / 3, "12 23 34 41 15 25 35 45"),
    "CPENTA": (WEDGE + [(x, y, 1) for x, y, _ in WEDGE], 1 / 2, "12 23 31 14 25 36 45 56 64"),
    "CHEXA": (SQUARE + [(x, y, 1) for x, y, _ in SQUARE], 1, "12 23 34 41 15 26 37 48 56 67 78 85"),
}


@pytest.mark.parametrize("name", SOLIDS)
@pytest.mark.parametrize("width", [8, 16, 0])
@pytest.mark.parametrize("kept", [slice(0), slice(None), slice(None, None, 2)], ids=["none", "all", "some"])
def test_nastran_solids_with_nodes_on_their_edges(save, name, width, kept):
    corners, volume, edges = SOLIDS[name]
    middles = [np.add(corners[int(a) - 1], corners[int(b) - 1]) / 2 for a, b in edges.split()]
    grids = [("GRID", number, "", *map(float, point)) for number, point in enumerate(corners + middles, 1)]
    numbers = range(len(corners) + 1, len(grids) + 1)
    nodes = [*range(1, len(corners) + 1), *(n if n in numbers[kept] else "" for n in numbers)]
    path = save(deck([*grids, (name, 1, 1, *nodes)], width), "solid.nas")
    hull = ConvexHull(corners)
    assert volume_and_area(path) == close((volume, hull.area))
    assert len(np.unique(triangles_in(path).reshape(-1, 3), axis=0)) == len(corners) + len(numbers[kept])


@pytest.mark.parametrize("wedges", [["567", "785"], ["678", "856"]])
def test_a_brick_under_two_wedges_has_no_wall_between_them(save, wedges):
    points = [(x, y, z) for z in range(3) for x, y, _ in SQUARE]
    cards = [("GRID", number, "", *map(float, point)) for number, point in enumerate(points, 1)]
    cards += [("CHEXA", 1, 1, *range(1, 9))]
    cards += [("CPENTA", base, 1, *base, *(int(node) + 4 for node in base)) for base in wedges]
    assert volume_and_area(save(deck(cards), "a.bdf")) == close((2, 10))


def test_a_second_order_shell_bulges_through_its_edge_nodes(tmp_path):
    """An octahedron whose edge nodes lie on the unit sphere."""
    octants = np.array([np.diag([x, y, z]) for x in (1, -1) for y in (1, -1) for z in (1, -1)], float)
    points = np.concatenate([octants, (octants + np.roll(octants, -1, axis=1)) / 2**0.5], axis=1)
    points, nodes = np.unique(points.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    tags = {"gmsh:physical": [np.ones(8, int)], "gmsh:geometrical": [np.ones(8, int)]}
    mesh = meshio.Mesh(points, [("triangle6", nodes.reshape(8, 6))], cell_data=tags)
    meshio.gmsh.write(tmp_path / "ball.msh", mesh, "2.2")
    assert part_areas(tmp_path / "ball.msh") == close({"1": ConvexHull(points).area})


DECKS = {
    "large": deck(GRIDS + SHELLS, 16),
    "free": deck(GRIDS + SHELLS, 0).lower(),
    "tabs": deck(GRIDS + SHELLS, 0).replace(",", "\t"),
    "short exponents": ROOM.replace("     5.0", "   50.-1")
    .replace("     4.0", "   .4D+1")
    .replace("     0.0", " " * 8),
    "comments": ROOM.replace("\nCQUAD4", " $ a, b\n$GRID\n   \nCQUAD4").replace("\n", "\r\n"),
    "bulk alone": ROOM.partition("BULK\n")[2].removesuffix("ENDDATA\n"),
    "other cards": deck([*GRIDS, ("CBAR", 9, 9, 101, 102, 0.0, 0.0, 1.0), *SHELLS]) + "GRID,101,,9.,9.,9.\n",
}


@pytest.mark.parametrize("name", DECKS)
def test_each_nastran_spelling_gives_the_room(save, name):
    assert volume_and_area(save(DECKS[name], "room.bdf")) == close((60, 94))


def test_nastran_grids_in_other_systems(save):
    """System 1 is at (10, 0, 0) with its x along y. The others are defined in it, 1 further up."""
    systems = [("CORD2R", 1, "", 10.0, 0.0, 0.0, 10.0, 0.0, 5.0, 10.0, 3.0, 1.0), ("GRDSET", "", 1)]
    systems += [
        (name, n, 1, 0.0, 0.0, 1.0, 0.0, 0.0, 2.0, 1.0, 0.0, 1.0)
        for name, n in [("CORD2C", 2), ("CORD2S", 3)]
    ]
    grids = [("GRID", 1, "", 1.0, 2.0, 3.0), ("GRID", 2, 2, 2.0, 90.0, 4.0), ("GRID", 3, 3, 2.0, 60.0, 180.0)]
    path = save(
        deck([*systems, *grids, ("GRID", 4, 0, 1.0, 1.0, 1.0), ("CQUAD4", 1, 1, 1, 2, 3, 4)]), "a.bdf"
    )
    expected = [[1, 1, 1], [8, 0, 5], [8, 1, 3], [10, -(3**0.5), 2]]
    assert np.unique(triangles_in(path).reshape(-1, 3).round(12), axis=0) == close(np.array(expected))


@pytest.mark.parametrize(
    "comment",
    [
        '$HMNAME PROP                   7"the floor" 4',
        "$ANSA_NAME_COMMENT;7;PSHELL;the floor;;NO;NO;NO;NO;",
        "$ Femap with NX Nastran Property 7 : the floor",
        "$ Elements and Element Properties for region : the floor",
        "$*  Property: the floor",
    ],
)
def test_nastran_names_in_an_included_file(save, comment):
    save(f"{comment}\nPSHELL   7       1       1.", "properties.inc")
    path = save(ROOM.replace("ENDDATA", "include 'proper\n  ties.inc'\nENDDATA"), "room.bdf")
    assert part_areas(path) == close({"the floor": 20, "8": 74})


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.bdf", "BEGIN BULK\n", "ends before ENDDATA"),
        ("a.bdf", deck(GRIDS[1:] + SHELLS), "GRID 101, which the file does not hold"),
        ("a.bdf", deck([*GRIDS, ("GRID", 101, "", 9.0), *SHELLS]), "GRID 101 stands twice"),
        ("a.bdf", deck([("GRDSET", "", 5), *GRIDS, *SHELLS]), "coordinate system 5"),
        ("a.bdf", deck([*GRIDS, *SHELLS, ("=", "*1")]), "replicated"),
        ("a.bdf", ROOM.replace("ENDDATA", "BEGIN SUPER=1\nENDDATA"), "BEGIN SUPER"),
        ("a.bdf", "INCLUDE 'a.bdf'\n", "included again and again"),
        ("a.bdf", "INCLUDE 'b.bdf'\n", "'b.bdf' .* is missing"),
        ("a.msh", (FILES / "parametric.msh").read_text("utf-8"), "Mesh.SaveParametric"),
        (
            "a.msh",
            (FILES / "room-2.2.msh").read_text("utf-8").replace("Nodes", "ParametricNodes"),
            "SaveParametric",
        ),
        ("a.msh", (FILES / "room-partition-4.1.msh").read_text("utf-8"), "only one partition"),
        ("a.msh", (FILES / "room-partition-2.2.msh").read_text("utf-8"), "only one partition"),
        ("a.msh", '(0 "A mesh")\n(2 3)\n(10 (0 1 4 0 3))\n', "Ansys Fluent"),
        ("a.msh", "MESH dimension 3 ElemType Triangle Nnode 3\n", "no Gmsh file of version 2 or 4"),
        ("a.msh", (FILES / "room-2.2.msh").read_text("utf-8")[:-99], "no valid Gmsh file"),
        ("a.step", STEP[:-99], "does not end"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_fault_is_named(save, name, content, message):
    with pytest.raises(cf.InputError, match=message):
        read_pieces(save(content, name))
