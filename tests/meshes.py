"""Meshes written by the tests themselves."""

import numpy as np
import trimesh

SIZE = (2.0, 1.5, 1.0)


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
