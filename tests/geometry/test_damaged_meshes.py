"""A damaged mesh file is read or refused, and never crashes its reader."""

import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_cad_formats import DECKS, FILES, ROOM
from test_gltf import Model
from test_polygon_formats import ROOMS

import cavityfield as cf
from cavityfield._geometry.formats import read_pieces
from conftest import DATA

SAMPLES = {
    **{name: ROOMS[name] for name in ("negative.obj", "capitals.stl", "header.stl", "text.ply", "big.ply")},
    "concave.obj": (DATA / "meshes/concave-door.obj").read_bytes(),
    "room.glb": Model().glb(),
    "small.bdf": ROOM,
    "large.bdf": DECKS["large"],
    **{
        name: (FILES / name).read_bytes()
        for name in ("room-2.2.msh", "room-4.1-binary.msh", "room-second-order.msh", "partitioned41.msh")
    },
    "solids.bdf": (FILES / "room.bdf").read_bytes(),
}
WORDS = [
    b"",
    b"-1",
    b"0",
    b"nan",
    b"1e308",
    b"4294967295",
    b"9" * 30,
    b"\n",
    b",",
    b"\\\n",
    b"\xff" * 4,
    b"\0",
]
VALUES = st.sampled_from([None, True, -1, 0, 1, 5, 0.5, 2**31, 10**30, 1e308, "", "a\0", [], [0], [[1]], {}])


def read_or_refuse(folder, name, content):
    (folder / name).write_bytes(content)
    with suppress(cf.InputError):
        assert all(piece.triangles.shape[1:] == (3, 3) for piece in read_pieces(folder / name))


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_damaged_bytes(tmp_path, name, data):
    content = SAMPLES[name]
    words = re.split(rb"([\s,\0])", content.encode() if isinstance(content, str) else content)
    places = st.integers(0, len(words) - 1)
    for place in data.draw(st.lists(places, min_size=1, max_size=4)):
        words[place] = data.draw(
            st.sampled_from(WORDS) | st.binary(max_size=4) | places.map(words.__getitem__)
        )
    read_or_refuse(tmp_path, name, b"".join(words[: data.draw(st.none() | places)]))


def slots(tree):
    """Every place in some JSON that holds a value."""
    for key in tree if isinstance(tree, dict) else range(len(tree)) if isinstance(tree, list) else ():
        yield tree, key
        yield from slots(tree[key])


@pytest.mark.parametrize("name", ["gpu-instancing", "morph", "sparse", "quantized"])
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_damaged_gltf_trees(tmp_path, name, data):
    tree = json.loads((DATA / f"meshes/gltf-{name}.gltf").read_bytes())
    places = list(slots(tree))
    for place in data.draw(st.lists(st.integers(0, len(places) - 1), min_size=1, max_size=3)):
        holder, key = places[place]
        holder[key] = data.draw(VALUES)
    read_or_refuse(tmp_path, "room.gltf", json.dumps(tree).encode())
