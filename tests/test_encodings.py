"""Text is read and written in a named encoding, because the default on Windows is not UTF-8.

Ruff's rule for this misses a path that is made with `/` or passed in, which is nearly every one here.
"""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def leaves_its_encoding_open(call):
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    if "encoding" in keywords:
        return False
    name = ast.unparse(call.func)
    method = name.rpartition(".")[2]
    if method in ("read_text", "write_text"):
        return len(call.args) == ("read_text", "write_text").index(method)
    if method == "open" and name.partition(".")[0] not in ("os", "gzip", "Image"):
        modes = [one.value for one in (*call.args, keywords.get("mode")) if isinstance(one, ast.Constant)]
        return not {"rb", "wb", "xb", "ab", "r+b"} & set(modes)
    return "subprocess" in ast.unparse(call) and "text" in keywords


@pytest.mark.parametrize(
    ("code", "is_open"),
    [
        ("(folder / 'a').read_text()", True),
        ("path.write_text(text)", True),
        ("open('book.txt', 'w')", True),
        ("subprocess.run(words, text=True)", True),
        ("path.read_text('utf-8')", False),
        ("path.write_text(text, 'utf-8')", False),
        ("path.open('rb')", False),
        ("open(path, encoding='utf-8')", False),
    ],
)
def test_the_rule(code, is_open):
    assert leaves_its_encoding_open(ast.parse(code, mode="eval").body) == is_open


@pytest.mark.parametrize("folder", ["python", "tests", "examples", "benchmarks"])
def test_every_call_names_its_encoding(folder):
    assert [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in sorted((ROOT / folder).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and leaves_its_encoding_open(node)
    ] == []
