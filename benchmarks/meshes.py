"""How long a furnished mesh takes from its file to a scenario that is ready."""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import trimesh
from timing import Row, best_times
from workloads import costs, in_new_python, within

import cavityfield as cf

TURN = trimesh.transformations.rotation_matrix(0.6, [1, 2, 3])
TRIANGLES_IN_A_SEAT = 5000
PEAK_MEMORY = """
import meshes, timing
meshes.{call}([meshes.Path(path) for path in {paths!r}])
print(timing.resident_bytes(peak=True))
"""


def plain_seat() -> trimesh.Trimesh:
    """A box on the floor, with a back that stands on it and a headrest sunk into that."""
    base = trimesh.creation.box(bounds=[[0, 0, 0], [0.5, 0.5, 0.45]]).subdivide()
    back = trimesh.creation.box(bounds=[[0, 0, 0.45], [0.1, 0.5, 1]])
    headrest = trimesh.creation.icosphere(3, 0.12).apply_translation([0.05, 0.25, 1.08])
    return (base + back).subdivide().subdivide().subdivide() + headrest


def crossed_seat() -> trimesh.Trimesh:
    """A box on the floor, with a cushion sunk into it and a back that passes through both."""
    base = trimesh.creation.box(bounds=[[0, 0, 0], [0.5, 0.5, 0.35]]).subdivide().subdivide().subdivide()
    cushion, back = (trimesh.creation.uv_sphere(1.0, count=[24, 24]) for _ in range(2))
    cushion.apply_scale([0.3, 0.28, 0.1]).apply_translation([0.25, 0.25, 0.38])
    back.apply_scale([0.08, 0.27, 0.5]).apply_translation([0.02, 0.25, 0.47])
    return base + cushion + back


def carriage(folder: Path, seat: trimesh.Trimesh, triangles: int, slit: float = 0.0) -> list[Path]:
    """Files of a turned room with rows of five seats, which have about so many triangles.

    Its roof is lifted off its walls by `slit`, m.
    """
    rows = triangles // (5 * TRIANGLES_IN_A_SEAT)
    places = [[0.5 + row, 0.1 + 0.7 * column, 0] for row in range(rows) for column in range(5)]
    room = trimesh.creation.box(bounds=[[0, 0, 0], [rows + 0.5, 3.6, 2.4]])
    lifts = np.outer(room.face_normals[:, 2] > 0.5, [0, 0, slit])
    parts = {
        "room": trimesh.Trimesh(**trimesh.triangles.to_kwargs(room.triangles + lifts[:, None])),
        "seats": trimesh.util.concatenate([seat.copy().apply_translation(place) for place in places]),
    }
    folder.mkdir()
    paths = [folder / f"{name}.stl" for name in parts]
    for path, part in zip(paths, parts.values(), strict=True):
        part.apply_transform(TURN).export(path)
    return paths


def ready(paths: list[Path], gap: str | None = None) -> cf.Scenario:
    """With a source, whose position must be checked."""
    walls = [cf.Wall(path.stem, part=path.stem, layers=[cf.Layer("wood", "2 cm")]) for path in paths]
    source = cf.Source("radio", 2e9, 1, position=TURN[:3, :3] @ np.array([1.0, 1.8, 2.0]))
    return cf.Scenario(cf.Cavity(mesh=paths, mesh_unit="m", losses=walls, gap=gap), [source])


def closed(paths: list[Path]) -> cf.Scenario:
    """A leaky mesh, with a gap that closes it."""
    return ready(paths, "12 cm")


def refused(paths: list[Path]) -> str:
    """A leaky mesh without a gap, up to the message that advises one."""
    try:
        ready(paths)
    except cf.InputError as error:
        return str(error)
    raise AssertionError("the leak was not found")


def meshes() -> Iterator[Row]:
    """The hierarchy for rays is not timed, since only a map builds it."""
    cases = {
        "large": (plain_seat(), 500_000),
        "small": (plain_seat(), 50_000),
        "crossed": (crossed_seat(), 500_000),
    }
    with tempfile.TemporaryDirectory() as folder:
        files = [carriage(Path(folder, name), *case) for name, case in cases.items()]
        large, small, crossed = best_times(*(partial(ready, paths) for paths in files), rounds=3)
    yield within("A furnished mesh of 500,000 triangles, from its files", large, 5)
    yield costs("The same with 50,000 triangles", small, "500,000 triangles", large, 0.13)
    yield within("500,000 triangles, with seats of three solids that all cross", crossed, 5)
    yield from leaky_meshes()


def leaky_meshes() -> Iterator[Row]:
    """The same carriage with a slit of 3 cm below its roof. Memory is the whole process's peak, on Linux."""
    with tempfile.TemporaryDirectory() as folder:
        files = [
            carriage(Path(folder, str(count)), crossed_seat(), count, 0.03) for count in (500_000, 50_000)
        ]
        for call, outcome in ((closed, "closed by a gap"), (refused, "refused without one")):
            large, small = best_times(*(partial(call, paths) for paths in files), rounds=3)
            yield within(f"A leaky mesh of 500,000 triangles, {outcome}", large, 10)
            yield costs("The same with 50,000 triangles", small, "500,000 triangles", large, 0.15)
            if sys.platform == "linux":
                (peak,) = in_new_python(
                    PEAK_MEMORY.format(call=call.__name__, paths=list(map(str, files[0])))
                )
                yield Row(
                    "Its memory, with 500,000", f"{peak / 1e6:.0f} MB", "", "", "under 1 GB", peak < 1e9
                )
