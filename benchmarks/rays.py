"""The ray tracer beside Embree, and beside release 0.1."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import trimesh
from embreex import mesh_construction, rtcore_scene
from released import released_python
from timing import Row, best_times, costs, duration, speedup

import cavityfield as cf
from cavityfield._cavity.balance import Balance
from cavityfield._fields.effort import Effort
from cavityfield._fields.rays.tracing import Tracer

CAR_OPEN = Path(__file__).parents[1] / "tests/data/fullwave/car-open.toml"
RADIO = cf.Source("radio", "2 GHz", "1 W", position=[0.3, 0.1, 0.2], dipole=[0, 0, 1])
# For each line that it reads, this maps the car and prints the time and the cells' RMS relative error.
MAPPER = """
import sys, time, cavityfield as cf
car = cf.load(sys.argv[1])
for _ in sys.stdin:
    start = time.perf_counter()
    field_map = car.map(cell="5 cm")
    seconds = time.perf_counter() - start
    print([seconds, float(((field_map.error / field_map.e_rms) ** 2).mean() ** 0.5)], flush=True)
"""


def chords(mesh: trimesh.Trimesh, count: int) -> list[np.ndarray]:
    """The origins and directions of rays that leave the inside of a mesh by Lambert's law."""
    points, faces = trimesh.sample.sample_surface(mesh, count, seed=0)
    inwards = -mesh.face_normals[faces]
    directions = inwards + trimesh.unitize(np.random.default_rng(0).normal(size=(count, 3)))
    return [(points + 1e-4 * inwards).astype(np.float32), trimesh.unitize(directions).astype(np.float32)]


def ball(rings: int, section: float) -> tuple[trimesh.Trimesh, cf.Cavity]:
    """A round mesh, and its cavity with an absorber of this cross-section."""
    mesh = trimesh.creation.uv_sphere(1.0, count=[rings, rings])
    with tempfile.TemporaryDirectory() as folder:
        mesh.export(path := Path(folder, "ball.stl"))
        return mesh, cf.Cavity(mesh=path, mesh_unit="m", losses=[cf.Absorber("contents", section)])


def legs() -> Iterator[Row]:
    """A leg of a polarised ray, with its reflection and its tally, against finding the hit alone."""
    mesh, cavity = ball(142, 0.2)
    tracer = Tracer(cavity, Balance([cavity], RADIO.frequency), RADIO)
    scene = rtcore_scene.EmbreeScene()
    mesh_construction.TriangleMesh(scene, mesh.triangles.astype(np.float32))
    origins, directions = chords(mesh, 1_000_000)
    for cell, target in (("1 m", 1), ("5 cm", None)):
        few, many = (partial(tracer.trace, [], Effort(cell, rays)) for rays in (64, 64_000))
        with mock.patch.dict(os.environ, CAVITYFIELD_THREADS="1"):
            set_up, own, peer = best_times(few, many, lambda: scene.run(origins, directions), rounds=5)
        work = f"A polarised leg among {len(mesh.faces):,} triangles, on one thread, with cells of {cell}"
        leg = (own - set_up) / (many().tally.legs - few().tally.legs)
        yield speedup(work, leg, {"a bare hit in Embree": peer / len(origins)}, target)


def car_map() -> Iterator[Row]:
    """The default map of the open car. The two releases take turns, each in a Python of its own."""
    command, pipes = [sys.executable, "-c", MAPPER, CAR_OPEN], subprocess.PIPE
    start = partial(subprocess.Popen, command, stdin=pipes, stdout=pipes, encoding="utf-8")

    def ask(mapper: subprocess.Popen) -> list[float]:
        print(file=mapper.stdin, flush=True)
        return json.loads(mapper.stdout.readline())

    with start() as own, start(env=released_python()) as released:
        (seconds, error), (before, error_before) = np.min(
            [[ask(own), ask(released)] for _ in range(7)], axis=0
        )
    yield Row(
        "Map of the open car at 5 cm",
        f"{duration(seconds)}, error {error:.2%}",
        f"release 0.1 {duration(before)}, error {error_before:.2%}",
        f"{before / seconds:.3g} times",
        "2 times, with no more error",
        before >= 2 * seconds and error <= error_before,
    )


def growth() -> Iterator[Row]:
    """The cost of a ray in round cavities of few and of many triangles."""
    (coarse, fine), cavities = zip(ball(6, 0.8), ball(159, 0.8), strict=True)
    scenarios, count = [cf.Scenario(cavity, [RADIO]) for cavity in cavities], 400_000
    # The difference leaves out the set-up. Cells of 1 m leave little but the search for triangles.
    for cell in ("5 cm", "1 m"):
        runs = [partial(one.map, cell=cell, rays=rays) for one in scenarios for rays in (count, 3 * count)]
        few, more_in_few, many, more_in_many = best_times(*runs, rounds=4)
        work, peer = f"A ray among {len(fine.faces):,} triangles, {cell} cells", f"among {len(coarse.faces)}"
        yield costs(work, (more_in_many - many) / count / 2, peer, (more_in_few - few) / count / 2, 5)


def rays() -> Iterator[Row]:
    """All three."""
    yield from legs()
    yield from growth()
    yield from car_map()
