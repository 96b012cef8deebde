"""STEP, through cascadio. Parts are named by products and by their instances in an assembly."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from ..._base.errors import InputError, import_extra, listing, shown
from . import gltf
from .pieces import GeneratedName, Piece, damaged, out_of_memory
from .text import as_name, as_utf8

# The facets keep within 1 mm of their surface and turn by at most 0.15 rad. The model follows the
# library's own messages on the output. cascadio would import trimesh, which is slow and not needed.
_PROGRAM = """
import sys
use_parallel, sys.path[:] = sys.argv[1] == "parallel", sys.argv[2:]
sys.modules["trimesh"] = None
import cascadio
model = cascadio.load(sys.stdin.buffer.read(), tol_linear=1.0, tol_angular=0.15, use_parallel=use_parallel)
sys.stdout.buffer.write(b"\\0" + model)
"""
# How Python, C++, Open CASCADE and the system's loader each report a lack of memory.
_NO_MEMORY = re.compile(rb"MemoryError|bad_alloc|OutOfMemory|failed to map segment|[Cc]annot allocate")
# The entities by which an assembly names the file of a part.
_OTHER_FILE = re.compile(
    rb"=\s*(?:DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT)\s*\(\s*'([^']+)'"
    rb"|=\s*DOCUMENT\s*\(\s*'([^']+\.(?i:ste?p))'"
)
# Open CASCADE calls an instance that has no name after its own label for the product.
_LABEL = re.compile(r"=>\[[\d:]+\]")


def read(content: bytes, file: Path) -> list[Piece]:
    """The faces as triangles, in metres whatever unit the file states."""
    # Only the other process needs the library, which is large.
    if find_spec("cascadio") is None:
        import_extra("cascadio", "cad")
    content = as_utf8(content)
    if b"END-ISO-10303-21" not in content:
        raise damaged("STEP", "it does not end with END-ISO-10303-21")
    messages, model = _converted(content)
    _refuse_other_files(content, file, has_empty_part=not model or b"without geometry" in messages)
    if not model:
        raise damaged("STEP", "Open CASCADE finds no faces in it")
    return [
        Piece({GeneratedName(name) if _LABEL.fullmatch(name) else name for name in names}, triangles)
        for names, triangles in gltf.read(model, file)
    ]


def _converted(content: bytes) -> tuple[bytes, bytes]:
    """Open CASCADE's messages, and the model as GLB."""
    # The library prints on the process's output and may crash, so it gets a process of its own.
    command = [sys.executable, "-c", _PROGRAM, "parallel" if _may_use_every_core() else "serial"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run([*command, *map(str, sys.path)], input=content, capture_output=True, env=environment)
    messages, _, model = run.stdout.partition(b"\0")
    messages += run.stderr
    if _NO_MEMORY.search(messages):
        raise out_of_memory()
    if b"Unresolved Reference" in messages:
        raise damaged("STEP", "it refers to entities that it does not hold")
    if run.returncode:
        last_words = as_name(run.stderr).rpartition("\n")[2] or f"exit status {run.returncode}"
        raise InputError(
            f"Open CASCADE stopped while it read the file ({shown(last_words)}), as it does when memory runs "
            "out; free some memory, leave out small details, or export the model as glTF or OBJ"
        )
    return messages, model


def _may_use_every_core() -> bool:
    """Open CASCADE uses either one thread or as many as there are cores."""
    most = os.environ.get("CAVITYFIELD_THREADS", "").strip()
    return not most or (most.isdecimal() and int(most) >= (os.cpu_count() or 1))


def _refuse_other_files(content: bytes, file: Path, has_empty_part: bool) -> None:
    """Open CASCADE leaves out the parts that an assembly keeps in other files.

    A file that is not STEP may be a mere drawing, and so counts only if some part has no geometry.
    """
    names = (as_name(b"".join(found)).replace("\n", "") for found in _OTHER_FILE.findall(content))
    others = [name for name in dict.fromkeys(names) if name != file.name]
    missed = [name for name in others if name.casefold().endswith((".stp", ".step"))]
    if missed or (others and has_empty_part):
        raise InputError(
            f"this assembly keeps parts in other files ({listing(map(shown, missed or others))}), which are "
            "not read; export the whole assembly as one STEP file, without external references"
        )
