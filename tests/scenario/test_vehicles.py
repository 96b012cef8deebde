"""The bundled vehicles, and `example --size`."""

import re
import runpy
import subprocess
import sys
import tomllib
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import trimesh
from dask.distributed import Client

import cavityfield as cf
from cavityfield._cavity.cavity import layout_of
from cavityfield._fields.wave.people import capsules_of
from cavityfield._scenario.file import example_path
from cavityfield._scenario.vehicles import VEHICLES, vehicle_files

each_vehicle = pytest.mark.parametrize("name", ["saloon", "estate", "van", "lorry", "bus"])


def stretched(cli, save, name, size):
    run = cli("example", name, "--size", ",".join(map(str, size)))
    assert run.status == 0, run.err
    return cf.load(save(run.out))


def mounts_of(text):
    """The scenario's text with each of its mounts in turn, chosen as its comment says."""
    lines = re.findall(r"(?m)^(?:# )?(position = .*)", text[: text.index("[[person]]")])
    return [text.replace(lines[0], line) for line in lines]


@each_vehicle
def test_the_bundled_files_are_what_the_generator_writes(name):
    """After a change, write `vehicle_files(name)` over the files in data/examples."""
    files, path = vehicle_files(name), example_path(name)
    assert path.read_text("utf-8") == files.scenario
    assert path.with_name(files.mesh_name).read_text("utf-8") == files.mesh


@each_vehicle
def test_size_stretches_everything(cli, save, name):
    factors = np.array([1.1, 0.95, 1.05])
    size = (factors * VEHICLES[name].size).round(4)
    usual, own = cf.example(name), stretched(cli, save, name, size)
    low, high = trimesh.load_mesh(own.cavities[0].mesh).bounds
    assert high == pytest.approx(size * [1, 0.5, 1], abs=1e-3)
    assert low == pytest.approx([0, -size[1] / 2, 0], abs=1e-3)
    assert own.cavities[0].volume == pytest.approx(usual.cavities[0].volume * factors.prod(), rel=1e-3)

    def points(scenario):
        (driver,) = (loss for loss in scenario.cavities[0].losses if isinstance(loss, cf.Person))
        corners = [corner for zone in scenario.zones for corner in zone.corners]
        return np.array([scenario.sources[0].position, driver.position, *corners])

    assert points(own) == pytest.approx(points(usual) * factors, abs=2e-3)


@each_vehicle
def test_it_loads_at_every_corner_of_its_range_and_the_smallest_holds_its_driver(cli, save, name):
    smallest, *_ = (stretched(cli, save, name, size) for size in product(*VEHICLES[name].ranges))
    assert smallest.inspect().warnings == ()
    (cabin,) = smallest.cavities
    body = capsules_of(cabin.losses[0], layout_of(cabin), up=2)
    assert layout_of(cabin).surrounds(body.ends.reshape(-1, 3), 0.9 * body.radii.repeat(2)).all()


@each_vehicle
def test_every_mount_is_on_the_body(cli, save, name):
    texts = mounts_of(cli("example", name).out)
    feet = np.array([cf.load(save(text)).sources[0].position for text in texts])
    triangles = trimesh.load_mesh(f"{name}.obj").triangles
    assert len(set(texts)) >= 3
    for foot in feet:
        nearest = trimesh.triangles.closest_point(triangles, np.tile(foot, (len(triangles), 1)))
        assert np.linalg.norm(nearest - foot, axis=1).min() < 2e-3


@each_vehicle
def test_every_amount_is_marked_as_assumed(name):
    text = example_path(name).read_text("utf-8")
    amounts = re.findall(r'(?m)^(?!frequencies|title)\w+ = .*(?:"[\d.]+ |\[\[).*|^position.*', text)
    assert len(amounts) > 12
    assert [line for line in amounts if "# assumed" not in line] == []


@pytest.mark.parametrize("size", ["4.4,1.7,1.5", "[4.4, 1.7, 1.5]", "4.4x1.7x1.5", "4400mm,170 cm,1.5m"])
def test_a_size_may_be_typed_in_several_ways_and_has_its_own_mesh(cli, tmp_path, size):
    cli("example", "saloon")
    text = cli("example", "Saloon", "--size", size).out
    assert tomllib.loads(text)["cavity"][0]["mesh"] == "saloon-4400x1700x1500.obj"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["saloon-4400x1700x1500.obj", "saloon.obj"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("saloon --size 4700,1800,1450", "length of 4700 m is implausible"),
        ("saloon --size 4.7,1.45,1.0", "height of 1 m is implausible"),
        ("bus --size 4.7,1.8,1.45", "another kind of vehicle"),
        ("van --size -5,2,2.4", "length of -5 m"),
        ("saloon --size 4,7,1,8,1,45", "decimal points"),
        ("saloon --size 4.7,1.8", "length, width and height"),
        ("saloon --size 4.7,nan,1.45", "--size"),
        ("saloon --size 4.7,,1.45", "--size"),
        ("lift --size 1,1,2", "saloon, estate, van, lorry, bus"),
        ("--size 4.7,1.8,1.45", "saloon, estate, van, lorry, bus"),
    ],
)
def test_a_bad_size_is_refused_and_nothing_is_written(cli, tmp_path, words, cause):
    assert cause in cli("example", *words.split()).refusal
    assert not list(tmp_path.iterdir())


@each_vehicle
@pytest.mark.parametrize("flags", [[], ["--wave", "--cell", "15cm"]], ids=["estimate", "wave"])
def test_it_gives_a_verdict_on_every_seat(cli, name, flags):
    """Coarse cells keep the test short. The tutorial's test solves a saloon on the usual ones."""
    run = cli("assess", "--example", name, *flags, "--format", "json")
    result = run.json
    assert run.status == (result["verdict"] == "fail")
    assert (result["sources"]["whip"]["method"] == "wave") == bool(flags)
    seats = result["cavities"]["cabin"]["zones"]
    assert len(seats) == len(VEHICLES[name].seats)
    assert all(0 < seat["quotient"] < 10 for seat in seats.values())


@pytest.mark.usefixtures("quiet")
def test_mounts_are_compared_on_a_dask_cluster():
    script = runpy.run_path(Path(__file__).parents[2] / "examples/mounts.py")
    # A small cab is quicker to solve than the script's saloon.
    cab = cf.Cavity(
        box=[1.6, 1, 1], losses=[cf.Aperture("windscreen", corners=[[0, 0.1, 0.1], [0, 0.9, 0.9]])]
    )
    vehicle = cf.Scenario(cab, [cf.Source("whip", "300 MHz", "10 W", external=True, position=[0.8, 0.5, 1])])
    mounts = {"over the windscreen": (0.1, 0.5, 1), "at the closed end": (1.5, 0.5, 1)}
    with Client(n_workers=1, threads_per_worker=1, dashboard_address=None) as client:
        results = script["study"](client, vehicle, mounts)
    assert list(results) == ["at the closed end", "over the windscreen"]
    here = script["assess_mount"](mounts["at the closed end"], vehicle)
    assert results["at the closed end"].worst.quotient == pytest.approx(here.worst.quotient, rel=1e-12)
    assert here.sources["whip"].method == "wave"
    assert set(script["MOUNTS"].values()) == set(VEHICLES["saloon"].mounts.values())


def test_they_need_numpy_alone():
    code = f"""
import sys
sys.modules.update(dict.fromkeys("cascadio mapbox_earcut matplotlib meshio scipy trimesh".split()))
import cavityfield as cf
for name in {list(VEHICLES)}:
    cf.example(name)
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (0, "")
