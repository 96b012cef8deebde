"""An earlier release, as a peer in the same run."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

COMMITS = {"0.1": "1bc24ce", "0.2": "05fa05f", "0.3": "63195df"}
ROOT = Path(__file__).parents[1]


@cache
def released_python(version: str = "0.1") -> dict[str, str]:
    """The environment in which a new Python imports that release.

    It is built once from this clone's history, into `target`.
    """
    folder = ROOT / "target" / f"released-{COMMITS[version]}"
    if not (folder / "cavityfield").is_dir():
        install = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", str(folder)]
        subprocess.check_call([*install, f"git+{ROOT.as_uri()}@{COMMITS[version]}"])
    return os.environ | {"PYTHONPATH": str(folder)}
