"""The command line: its formats, files and exit status."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from cavityfield._cli import commands
from conftest import DATA
from physics import close

PATROL = DATA / "scenarios/patrol-car.toml"
COMMAND = [sys.executable, "-m", "cavityfield"]


def test_the_three_formats_agree(cli):
    words = ("sweep", "--example", "paper-open", "--frequency", "1.5GHz", "--power", "-10dBm")
    (row,) = csv.DictReader(cli(*words, "--format", "csv").out.splitlines())
    cabin = cli(*words, "--format", "json").json["cavities"]["cabin"]
    assert [float(row["power_density_w_per_m2"])] == cabin["power_density_w_per_m2"] == close([1.25e-4])
    assert "1.5 GHz 0.217 0.576 0.000125 118 12.5 53.3 6.02" in " ".join(cli(*words).out.split())


def test_the_source_may_be_in_another_cavity(cli):
    there, back = (
        cli("sweep", "--example", "two-rooms", "--cavity", name, "--format", "json").json
        for name in ("office", "store")
    )
    assert there["cavities"]["store"]["e_rms_v_per_m"] == close(back["cavities"]["office"]["e_rms_v_per_m"])


def test_json_is_strict_where_a_figure_is_missing_or_infinite(cli, save):
    text = 'frequencies = "1 GHz"\ncavity = [{name = "a"}, {name = "b"}]\nabsorber = ['
    path = save(
        text + ", ".join(f'{{name = "x", cavity = "{name}", cross_section = "1 m2"}}' for name in "ab") + "]"
    )
    unreached = cli("sweep", path, "--format", "json", "--plot", "sweep.png").json["cavities"]["b"]
    assert [unreached[key] for key in ("e_rms_v_per_m", "q", "max_power_w", "shielding_db")] == [
        [0],
        [None],
        [None],
        [None],
    ]


@pytest.mark.parametrize("form", ["table", "csv", "json"])
@pytest.mark.parametrize(("power", "status"), [("3 W", 0), ("30 W", 1)])
def test_assess_sets_the_status_and_shows_its_warning(cli, save, form, power, status):
    run = cli("assess", save(PATROL.read_text("utf-8").replace("3 W", power)), "--format", form)
    assert run.status == status
    assert "electrically small" in run.out
    if form == "table":
        assert run.out.startswith("FAIL" if status else "UNDECIDED")
        assert "1 validity warning" in run.out.splitlines()[0]


def test_the_table_lists_every_assumption_of_the_verdict(cli):
    words = ("assess", DATA / "cabins/shelter.toml", "--rays", 6400)
    table = " ".join(cli(*words, "--all").out.split())
    assert "Assumed: all sources transmit at once." in table
    assert all(f"Assumed: {text}." in table for text in cli(*words, "--format", "json").json["assumptions"])


def test_flags_override_the_standard(cli):
    result = cli(
        "assess", PATROL, "--standard", "Safety Code 6", "--population", "controlled", "--format", "json"
    ).json
    assert result["sources"]["phone"]["level"]["power_density_w_per_m2"] == close(0.6455 * 30)


def test_csv_sends_warnings_aside_and_keeps_names_from_running(cli, save):
    path = save(
        PATROL.read_text("utf-8").replace('"cabin"', '"=1+1, \\"x\\""').replace('"phone"', '"@SUM(A1)"')
    )
    sweep = cli("sweep", path, "--format", "csv")
    assert {row["cavity"] for row in csv.DictReader(sweep.out.splitlines())} == {'\'=1+1, "x"'}
    assert sweep.err.startswith("Warning: ")
    assert "'@SUM(A1)" in [
        row["name"] for row in csv.DictReader(cli("assess", path, "--format", "csv").out.splitlines())
    ]


def test_map_writes_its_files_and_ranks_the_zones(cli):
    words = ("map", "--example", "car-seats", "--cell", "10cm", "--seed", "3", "--rays", "1e5")
    run = cli(*words, "--output", "m.npz", "--output", "m.vtk", "--plot", "m.png")
    assert run.out.index("rear left") < run.out.index("rear right") < run.out.index("driver")
    with np.load("m.npz") as saved:
        whole = np.sqrt(np.mean(saved["e_rms"] ** 2))
    assert float(cli(*words, "--format", "csv").out.splitlines()[-1].split(",")[2]) == close(whole)
    assert Path("m.png").read_bytes().startswith(b"\x89PNG")


def test_materials_are_listed_with_their_sources(cli):
    assert "concrete 1 GHz to 100 GHz ITU-R P.2040-4" in " ".join(cli("materials").out.split())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "COMMAND"),
        ("sweep", "FILE or --example"),
        ("sweep a.toml --example paper-open", "not both"),
        ("sweep missing.toml", "missing.toml: cannot read"),
        ("sweep .", "cannot read"),
        ("sweep --example paper-glased", "did you mean 'paper-glazed'"),
        ("sweep --example paper-open --power 5", "--power = '5' has no unit"),
        ("sweep --example paper-open --power 5 W", "in quotes"),
        ("sweep --example paper-open --format xml", "xml"),
        ("sweep --example paper-open --cavity boot", "unknown cavity"),
        ("sweep --example paper-open --plot car.docx", "--plot car.docx"),
        ("sweep --example paper-open --plot nowhere/car.png", "folder does not exist"),
        ("assess --example paper-open", "no source"),
        ("map --example patrol-car", "no geometry"),
        ("map --example car-seats --seed -1", "seed"),
        ("map --example car-seats --output map.txt", ".npz, .vtk"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, tmp_path, words, message):
    assert message in cli(*words.split()).refusal
    assert not list(tmp_path.iterdir())


def test_files_are_written_whole_or_not_at_all(cli, save, tmp_path):
    report = save("the earlier report", "report.html")
    (tmp_path / "plot.png").mkdir()
    assert "plot.png: cannot write" in cli("assess", PATROL, "--report", report, "--plot", "plot.png").refusal
    assert report.read_text("utf-8") == "the earlier report"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plot.png", "report.html"]


def test_a_fault_of_ours_does_not_look_like_a_verdict(cli, monkeypatch):
    monkeypatch.setattr(commands.assess, "run", lambda arguments: 1 / 0)
    assert cli("assess", PATROL).status == 70


def test_a_closed_pipe_is_quiet_and_keeps_the_status(save):
    reader, writer = os.pipe()
    os.close(reader)
    path = save(PATROL.read_text("utf-8").replace("3 W", "30 W"))
    runs = [
        subprocess.run([*COMMAND, name, path], stdout=writer, stderr=subprocess.PIPE)
        for name in ("sweep", "assess", "--help")
    ]
    os.close(writer)
    assert [(run.returncode, run.stderr) for run in runs] == [(0, b""), (1, b""), (0, b"")]


def test_names_survive_an_ascii_locale(save):
    path = save(PATROL.read_text("utf-8").replace("driver", "Fahrer Müller"))
    run = subprocess.run(
        [*COMMAND, "assess", path, "--all"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert "Fahrer Müller" in run.stdout.decode()
