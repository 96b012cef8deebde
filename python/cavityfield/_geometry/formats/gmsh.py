"""Gmsh, through meshio. Parts are named by physical groups."""

import re
import warnings
from collections import defaultdict
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from ..._base.arrays import Flags
from ..._base.errors import InputError, import_extra, shown
from .elements import CORNER_COUNTS, EDGES, Cells, Group, surface_pieces
from .gmsh_entities import SECTIONS, Entities, read_entities
from .pieces import Piece, damaged, out_of_memory
from .text import as_utf8

_HEADER = re.compile(rb"\$MeshFormat\s+(\d(?:\.\d+)?)\s+([01])\s+(\d)\b")
# Parametric nodes have a section of their own in version 2. In version 4.0, a flag heads their block.
_PARAMETRIC = re.compile(rb"(?s)\$ParametricNodes|\$MeshFormat\s4\.0 0.*\n\d+ [12] 1 \d+ ?\n.*\$EndNodes")
# A solid element of version 2 with four tags or more, of which the fourth is its partition.
_PARTITION_OF_SOLID = re.compile(rb"\n\d+ (?:[4-7]|1[1-47-9]) (?:[4-9]|\d\d) \S+ \S+ \d+ (\d+) ")
# The order in which meshio leaves the nodes on a second-order element's edges.
_EDGES = {
    "triangle6": EDGES["triangle"],
    **dict.fromkeys(["quad8", "quad9"], EDGES["quad"]),
    "tetra10": EDGES["tetra"],
    **dict.fromkeys(["hexahedron20", "hexahedron27"], "01 12 23 30 45 56 67 74 04 15 26 37"),
    "wedge18": "01 02 03 12 14 25 34 35 45",
    "pyramid14": "01 03 04 12 14 23 24 34",
}


def read(content: bytes, file: Path) -> list[Piece]:
    """The surface elements, and the boundary of each physical volume."""
    mesh, entities = _mesh(content)
    groups: dict[tuple[int, str], list[Cells]] = defaultdict(list)
    for index, block in enumerate(mesh.cells):
        shape, nodes = block.type.rstrip("0123456789"), np.asarray(block.data, np.intp)
        if shape not in CORNER_COUNTS or not len(nodes):
            continue
        if block.type not in (shape, *_EDGES):
            raise InputError(f"elements of type {block.type} are not read; mesh with order 1 or 2")
        if nodes.min() < 0 or nodes.shape[1] < CORNER_COUNTS[shape]:
            raise damaged("Gmsh", "an element has a node that does not exist")
        for tag, members in _physical_groups(mesh, index, entities).items():
            cells = Cells(shape, nodes[members], _EDGES.get(block.type, ""))
            groups[block.dim, _group_name(mesh, block.dim, tag)].append(cells)
    if _is_one_partition(content, mesh, entities):
        raise InputError(
            "the file holds only one partition of a mesh; turn Mesh.PartitionSplitMeshFiles off, and save "
            "the whole mesh as one file"
        )
    return surface_pieces(mesh.points, [Group({name} - {""}, cells) for (_, name), cells in groups.items()])


def _mesh(content: bytes) -> tuple[Any, Entities]:
    """The nodes and elements as meshio reads them, and the entities."""
    meshio = import_extra("meshio", "cad")
    if not re.search(rb"\$MeshFormat\s+\S+ 1", content):
        content = as_utf8(content)
    # Results may follow the elements, and meshio fails on many of them.
    geometry, end, _ = content.partition(b"$EndElements")
    if (header := _HEADER.search(geometry)) is None:
        raise _other_format(geometry)
    if not end:
        raise damaged("Gmsh", "it lacks $EndElements")
    version, is_binary = float(header[1]), header[2] == b"1"
    entities = read_entities(geometry, version, int(header[3]) if is_binary else None)
    # Gmsh calls version 4.0 "4", which meshio takes for 4.1.
    geometry = re.sub(rb"\$MeshFormat\s+4 ", b"$MeshFormat\n4.0 ", SECTIONS.sub(b"", geometry), count=1)
    try:
        # meshio prints remarks of its own, on such things as a partition's tags.
        with TemporaryFile() as copy, warnings.catch_warnings(action="ignore"), redirect_stderr(StringIO()):
            copy.write(geometry.lstrip() + end + b"\n")
            copy.seek(0)
            return meshio.gmsh.main.read_buffer(copy), entities
    except Exception as error:  # the parsers raise all kinds
        raise _refusal(error, geometry) from None


def _other_format(content: bytes) -> InputError:
    """Other programs use the suffix .msh too."""
    what = "no Gmsh file of version 2 or 4, which begins with $MeshFormat"
    if re.match(rb"\s*\(\d+\s", content):
        what = "a mesh for Ansys Fluent, which shares the suffix .msh with Gmsh but is not read"
    return InputError(f"this is {what}; export the mesh as Gmsh 4.1, Nastran or STL")


def _refusal(error: Exception, geometry: bytes) -> InputError:
    """Why meshio failed."""
    if isinstance(error, MemoryError):
        return out_of_memory()
    if "parametric" in str(error) or _PARAMETRIC.search(geometry):
        return InputError(
            "meshio cannot read nodes with parametric coordinates; turn Mesh.SaveParametric off"
        )
    if re.fullmatch("'(wedge15|pyramid13)'", str(error)):
        return InputError(f"meshio cannot read elements of type {error}; turn Mesh.SecondOrderIncomplete off")
    return InputError(f"meshio cannot read this Gmsh file ({shown(error)}); save it again, as version 4.1")


def _physical_groups(mesh: Any, index: int, entities: Entities) -> dict[int, Flags]:
    """Which elements of a block are in each group, by its tag. The tag 0 stands for no group."""
    block = mesh.cells[index]
    if not entities.by_key:
        # Version 2 gives each element its group.
        data = mesh.cell_data
        tags = np.abs(data["gmsh:physical"][index]) if "gmsh:physical" in data else np.zeros(len(block), int)
        return {tag: tags == tag for tag in np.unique(tags).tolist()}
    if (entity := entities.by_key.get(_entity_key(mesh, index))) is None:
        raise damaged("Gmsh", "some elements belong to an entity that it does not list")
    return {} if entity.is_cut else dict.fromkeys(sorted(entity.groups) or [0], np.ones(len(block), bool))


def _entity_key(mesh: Any, index: int) -> tuple[int, int]:
    return mesh.cells[index].dim, int(mesh.cell_data["gmsh:geometrical"][index][0])


def _group_name(mesh: Any, dimension: int, tag: int) -> str:
    """A group without a name goes by its number."""
    for name, (own_tag, own_dimension) in mesh.field_data.items():
        if (own_tag, own_dimension) == (tag, dimension):
            return str(name)
    return "" if not tag else f"volume {tag}" if dimension == 3 else str(tag)


def _is_one_partition(content: bytes, mesh: Any, entities: Entities) -> bool:
    """One partition of a volume has a closed boundary too, and would pass for a smaller cavity."""
    if not entities.by_key:
        return len(set(_PARTITION_OF_SOLID.findall(content.partition(b"$Elements")[2]))) == 1
    meshed = (entities.by_key.get(_entity_key(mesh, at)) for at, block in enumerate(mesh.cells) if len(block))
    partitions = {partition for one in meshed if one and not one.is_cut for partition in one.partitions}
    return len(partitions) == 1 < entities.partition_count
