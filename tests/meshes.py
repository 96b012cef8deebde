"""Meshes written by the tests themselves."""

import itertools
from collections import namedtuple

import numpy as np
import trimesh
from scipy import ndimage

from cavityfield import _core
from cavityfield._cavity.cavity import layout_of

SIZE = (2.0, 1.5, 1.0)
Count = namedtuple("Count", "volume area least most point")


def box_triangles(size=SIZE, low=(0, 0, 0), subdivisions=0):
    mesh = trimesh.creation.box(bounds=[low, np.add(low, size)])
    for _ in range(subdivisions):
        mesh = mesh.subdivide()
    return np.array(mesh.triangles)


def with_windscreen(triangles):
    """The face at x = 0 as a part of its own."""
    front = np.all(triangles[:, :, 0] == 0, axis=1)
    return {"body": triangles[~front], "windscreen": triangles[front]}


def obj(parts, keyword="o"):
    """An OBJ file in which no two faces share a vertex."""
    lines, count = [], 0
    for name, triangles in parts.items():
        lines.append(f"{keyword} {name}")
        for triangle in np.asarray(triangles).tolist():
            lines += [f"v {x!r} {y!r} {z!r}" for x, y, z in triangle]
            lines.append(f"f {count + 1} {count + 2} {count + 3}")
            count += 3
    return "\n".join(lines) + "\n"


def stl(parts):
    def facet(triangle):
        vertices = "".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle)
        return f"facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n"

    return "".join(
        f"solid {name}\n{''.join(map(facet, own))}endsolid {name}\n" for name, own in parts.items()
    )


def exported(parts, kind):
    scene = trimesh.Scene()
    for name, triangles in parts.items():
        mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles), process=False)
        scene.add_geometry(mesh, node_name=name, geom_name=f"{name} mesh")
    if kind == "gltf":
        return trimesh.exchange.gltf.export_gltf(scene, embed_buffers=True)["model.gltf"]
    return scene.export(file_type=kind)


def between(low, high, subdivisions=0):
    return box_triangles(np.subtract(high, low), low, subdivisions)


def rectangle(low, high):
    """A sheet along the axes."""
    axis = int(np.argmin(np.abs(np.subtract(high, low))))
    solid = between(low, np.add(high, np.eye(3)[axis]))
    return solid[np.all(np.isclose(solid[:, :, axis], low[axis]), axis=1)]


def without_side(triangles, axis, coordinate):
    return triangles[~np.all(np.isclose(triangles[:, :, axis], coordinate), axis=1)]


def is_sealed(cavity):
    """Whether the normals of a cavity's shell cancel, which they do not if it has a crack."""
    return np.abs(trimesh.triangles.cross(layout_of(cavity).shell.triangles).sum(axis=0)).max() < 2e-7


def random_turn(rng):
    return trimesh.transformations.random_rotation_matrix(rng.random(3))[:3, :3]


def counted(room, boxes):
    """The volume of a room's air and the area that it touches of the room and of each box, cell by cell.

    The cells lie between all the coordinates that occur. The air is their largest connected free set.
    """
    ticks = [
        np.unique(np.clip(np.array([room, *boxes])[:, :, axis], *np.array(room)[:, axis]))
        for axis in range(3)
    ]
    centres = np.stack(np.meshgrid(*((tick[1:] + tick[:-1]) / 2 for tick in ticks), indexing="ij"), axis=-1)
    sizes = np.stack(np.meshgrid(*map(np.diff, ticks), indexing="ij"), axis=-1)
    filled = [np.all((centres > low) & (centres < high), axis=-1) for low, high in boxes]
    labels, _ = ndimage.label(~np.any(filled, axis=0))
    cells = sizes.prod(axis=-1)
    air = labels == 1 + np.argmax(np.bincount(labels.ravel(), cells.ravel())[1:])
    solids = [np.pad(np.zeros_like(air), 1, constant_values=True), *(np.pad(box, 1) for box in filled)]
    # Where two boxes are flush, a face may be either's: so each gets a least and a most.
    most, least = np.zeros(len(solids)), np.zeros(len(solids))
    whole = 0.0
    for axis, step in itertools.product(range(3), (-1, 1)):
        beside = np.array([np.roll(solid, step, axis)[1:-1, 1:-1, 1:-1] & air for solid in solids])
        faces = cells / sizes[..., axis]
        most += (beside * faces).sum(axis=(1, 2, 3))
        least += (beside * (beside.sum(axis=0) == 1) * faces).sum(axis=(1, 2, 3))
        whole += faces[beside.any(axis=0)].sum()
    largest = np.argmax((air * sizes.min(axis=-1)).ravel())
    return Count(cells[air].sum(), whole, least, most, centres.reshape(-1, 3)[largest])


def leaked(cavity, source):
    """The share that escapes a cavity of mirrors in 1.3 million reflections. A map would hide it."""
    mirrors = [[[np.ones(1), np.ones(1), np.zeros(1), np.zeros(1)]] * 2] * (len(cavity.losses) + 1)
    layout, emitter = layout_of(cavity), _core.Emitter.antenna(source, [0, 0, 1], 1.0, None)
    job = _core.RayJob(layout.scene, emitter, surfaces=mirrors, bodies=[], attenuation=0.0, scattering=0.2)
    grid = _core.Grid(*layout.shell.bounds.tolist(), [1] * 3)
    tally = job.trace(grid, [], direct_apart=False, rays=640, seed=1, progress=None)
    assert tally.leaked + tally.unfinished == 640
    return tally.leaked


def codes(cavity):
    return [note.code for note in layout_of(cavity).notes]
