"""Small meshes whose scenario states the right volume and areas in its first line."""

import ast
import dataclasses
import re

import numpy as np
import pytest

import cavityfield as cf
from cavityfield._cavity.parts import Mesh
from conftest import DATA
from meshes import codes, obj, random_turn
from physics import close

CASES = {path.stem: path for path in sorted((DATA / "meshes").glob("*.toml"))}


def turned(cavity, save, rng):
    """The same cavity, turned at random, moved and rounded to single precision."""
    mesh, turn = Mesh(cavity.mesh, cavity.mesh_unit), random_turn(rng)
    parts = {
        f"piece{index} {' '.join(piece.names)}": (piece.triangles @ turn.T + 20).astype(np.float32)
        for index, piece in enumerate(mesh.pieces)
    }
    return dataclasses.replace(cavity, mesh=save(obj(parts, "g"), "turned.obj"), mesh_unit="m")


@pytest.mark.parametrize("name", sorted(CASES.keys() - {"gltf-mm"}))
def test_the_volume_and_the_areas_are_right_as_drawn_and_turned(name, save):
    volume, areas = re.match(
        r"# Right: volume (\S+) m3; areas (.*) m2", CASES[name].read_text("utf-8")
    ).groups()
    areas = ast.literal_eval(areas)
    (drawn,) = cf.load(CASES[name]).cavities
    for cavity in (drawn, turned(drawn, save, np.random.default_rng(list(name.encode())))):
        assert cavity.volume == close(float(volume), 1e-4)
        assert {loss.name: loss.area for loss in cavity.losses if loss.name in areas} == close(areas, 1e-4)
        assert codes(cavity) == (["space-guessed"] if name == "two-skins-whole" else [])


def test_gltf_that_is_said_to_be_in_millimetres_is_refused_or_warned_about():
    with pytest.raises(cf.InputError, match="mesh_unit"):
        cf.load(CASES["gltf-mm"])
    assert codes(cf.Cavity(mesh=CASES["gltf-mm"].with_suffix(".gltf"), mesh_unit="mm")) == ["mesh-unit"]
