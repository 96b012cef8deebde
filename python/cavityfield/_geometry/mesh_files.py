"""The triangles of a mesh file, by named part."""

import io
import warnings
from typing import Any

import numpy as np

from .._arrays import Floats
from .._errors import InputError, import_extra, shown, unknown
from .._files import FilePath, as_path, decode, read_bytes
from .._sizes import check_size

_FORMATS = ("stl", "obj", "ply", "gltf", "glb")


def read_parts(path: FilePath) -> dict[str, Floats]:
    """Each part's triangles, in the file's own unit."""
    file = as_path(path)
    kind = file.suffix[1:].lower()
    if kind not in _FORMATS:
        raise unknown("mesh format", kind, _FORMATS)
    trimesh = import_extra("trimesh", "mesh")
    content = read_bytes(file, "bytes in a mesh file")
    if kind == "stl" and len(content) == 84 + 50 * int.from_bytes(content[80:84], "little"):
        check_size("triangles", (len(content) - 84) // 50)
    elif kind != "glb" and b"format binary" not in content[:200]:
        content = decode(content).encode()
    try:
        with warnings.catch_warnings(action="ignore"):
            scene = trimesh.load_scene(
                io.BytesIO(content),
                file_type=kind,
                resolver=trimesh.resolvers.FilePathResolver(str(file)),
                process=False,
                skip_materials=True,
                group_material=False,
                split_objects=True,
                split_groups=True,
            )
            parts = _parts(scene)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # trimesh's parsers raise all kinds
        raise InputError(f"this is no valid {kind.upper()} file ({shown(error)}); export it again") from None
    if not parts:
        raise InputError("the file holds no triangles; export the cavity's surface as a mesh")
    if not all(np.isfinite(triangles).all() for triangles in parts.values()):
        raise InputError("a vertex is not a finite number; export the mesh again")
    return parts


def _parts(scene: Any) -> dict[str, Floats]:
    placed: list[Any] = [(str(node), *scene.graph[node]) for node in scene.graph.nodes_geometry]
    meshes = [(node, matrix, scene.geometry[name]) for node, matrix, name in placed]
    meshes = [(node, matrix, mesh) for node, matrix, mesh in meshes if len(getattr(mesh, "faces", ()))]
    check_size("triangles", sum(len(mesh.faces) for _, _, mesh in meshes))
    return {
        node: (np.asarray(mesh.vertices) @ matrix[:3, :3].T + matrix[:3, 3])[np.asarray(mesh.faces)]
        for node, matrix, mesh in meshes
    }
