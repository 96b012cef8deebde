"""Imports run one way, along the layers of docs/architecture.md."""

import ast
import graphlib
import re
from importlib.util import resolve_name
from pathlib import Path

import cavityfield as cf

PACKAGE = Path(cf.__file__).parent
PAGE = (Path(__file__).parents[1] / "docs/architecture.md").read_text("utf-8")
TABLE = PAGE.partition("| Layer | Modules |")[2].partition("\n\n")[0]
LAYERS = {name: rank for rank, row in enumerate(TABLE.splitlines()) for name in re.findall(r"`(\w+)`", row)}


def imports():
    """Each module's imports from the package, those inside functions included."""
    graph = {}
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        own = graph[".".join(parts).removesuffix(".__init__")] = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                own |= {base} if node.module else {f"{base}.{alias.name}" for alias in node.names}
    return graph


def test_no_module_imports_from_a_later_layer():
    def layer(module):
        return LAYERS[module.split(".")[1]]

    assert [
        (module, used) for module, own in imports().items() for used in own if layer(used) > layer(module)
    ] == []


def test_there_is_no_cycle():
    graph = imports()
    assert set(graphlib.TopologicalSorter(graph).static_order()) == {*graph, "cavityfield._core"}
