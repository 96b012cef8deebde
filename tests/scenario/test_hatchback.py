"""The bundled car that comes from a mesh."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import Delaunay
from scipy.stats import qmc

import cavityfield as cf
from cavityfield._scenario.file import example_path

SCRIPT = runpy.run_path(Path(__file__).parents[2] / "examples/hatchback_mesh.py")
MESH = example_path("hatchback").with_suffix(".obj")


def test_the_mesh_is_what_its_script_writes():
    assert MESH.read_text("utf-8") == SCRIPT["obj_text"]()


def test_its_volume_is_that_of_the_points_in_the_body_and_in_no_solid():
    def within(corners):
        return Delaunay(corners).find_simplex(points) >= 0

    sides = np.array([3200, 1440, 1225])
    points = (qmc.Sobol(3, seed=0).random(2**16) - [0, 0.5, 0]) * sides
    rings = [SCRIPT["ring"](*section[:3]) for section in SCRIPT["SECTIONS"]]
    is_air = np.any([within(rings[at] + rings[at + 1]) for at in range(len(rings) - 1)], axis=0)
    for _, faces in SCRIPT["solids"]():
        is_air &= ~within(np.unique(np.concatenate(faces), axis=0))
    assert cf.example("hatchback").cavities[0].volume == pytest.approx(
        is_air.mean() * sides.prod() / 1e9, 5e-3
    )


def test_it_needs_numpy_alone_and_warns_only_of_its_seats_of_foam():
    code = """
import sys, warnings
sys.modules.update(dict.fromkeys("cascadio manifold3d mapbox_earcut matplotlib meshio scipy trimesh".split()))
import cavityfield as cf
with warnings.catch_warnings(action="ignore", category=cf.ValidityWarning):
    (warning,) = cf.example("hatchback").map(cell=0.3, rays=6400).warnings
assert warning.startswith("rays end at 'seats'")
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (0, "")


def test_the_command_writes_the_mesh_but_never_over_another(cli, tmp_path):
    copy = tmp_path / "hatchback.obj"
    for _ in range(2):
        run = cli("example", "hatchback")
        assert (run.status, copy.read_bytes()) == (0, MESH.read_bytes())
        assert "hatchback.obj" in run.err
    copy.write_text("my own", "utf-8")
    assert "another hatchback.obj" in cli("example", "hatchback").refusal
    assert copy.read_text("utf-8") == "my own"
