"""Every example in the README, the manual and examples/ runs, and prints what it says."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from cavityfield._base.sizes import MOST

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, cli, capsys, quiet):
    text, names = page.read_text("utf-8"), {}
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(code, names)
            assert capsys.readouterr().out.splitlines() == re.findall(
                r"^print\(.*  # (.*)", code, re.MULTILINE
            )
        elif language == "sh":
            # What stands before the command installs it, and `make test` is this very run.
            for command in re.findall(r"cavityfield (.*)", code):
                words, _, target = command.partition(" > ")
                run = cli(*shlex.split(words))
                assert run.status == 0, command
                if target:
                    Path(target).write_text(run.out, "utf-8")
        else:
            Path(re.match(r"# (\S+)", code)[1]).write_text(code, "utf-8")
    pyplot.close("all")
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings
            ]


def test_the_stated_limits_are_the_real_ones():
    page = (ROOT / "docs/scenario-format.md").read_text("utf-8")
    assert [what for what, most in MOST.items() if f"| {what} | {most:,} |" not in page] == []


def test_the_papers_figures():
    axes = Figure().subplots(10)
    runpy.run_path(ROOT / "examples/paper_figures.py")["draw"](axes)
    assert all(ax.lines for ax in axes)
    assert axes[7].lines[0].get_ydata() == pytest.approx(21.7, abs=0.01)
    assert axes[9].lines[0].get_ydata()[-1] == pytest.approx(61**2 / 21.7**2, rel=1e-3)


def test_the_monte_carlo_study_on_a_local_cluster():
    script = ROOT / "examples/monte_carlo.py"
    largest_powers = runpy.run_path(script)["largest_powers"]
    serial = np.concatenate([largest_powers(seed, 500) for seed in np.random.SeedSequence(0).spawn(20)])
    run = subprocess.run([sys.executable, script], capture_output=True, encoding="utf-8", timeout=300)
    assert (
        f"half allow {np.median(serial):.3f} W and 99 % allow {np.percentile(serial, 1):.3f} W" in run.stdout
    ), run.stderr
