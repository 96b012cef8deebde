"""What `assess` prints: one screen, the rest with --all, and everything in CSV."""

import csv
import math
import re

import pytest

from cavityfield._fields.allowances import Allowance
from cavityfield._verdict.advice import ALLOWS_FOR

POLICE = ("assess", "--example", "police-car", "--rays", 20_000, "--cell", "25cm")
PATROL = ("assess", "--example", "patrol-car")
CABINET = """
cavity = [{name = "room", volume = "60 m3"}, {name = "cabinet", volume = "2 m3", occupied = false}]
absorber = [
  {name = "furniture", cavity = "room", cross_section = "5 m2"},
  {name = "tags", cavity = "cabinet", cross_section = "0.05 m2"},
]
aperture = [{name = "vent", cavity = "cabinet", to = "room", width = "20 cm", height = "20 cm"}]
source = [
  {name = "reader", cavity = "cabinet", frequency = "2.45 GHz", power = "1 W"},
  {name = "link", cavity = "room", frequency = "5 GHz", power = "POWER"},
]
"""
FROM_BEHIND = """
cavity = [{name = "cab", box = [2, 2, 2]}]
absorber = [{name = "seats", cross_section = "0.3 m2"}]
aperture = [{name = "window", corners = [[0, 0.5, 1], [0, 1.5, 1.8]]}]
source = [{name = "mast", frequency = "200 MHz", outside = "200 V/m", direction = [-1, 0, 0]}]
"""


def flowed(text):
    return " ".join(text.split())


def rows_under(caption, text):
    """The cells of the table with this caption."""
    (block,) = (block for block in text.split("\n\n") if block.startswith(caption))
    return [re.split(r" {2,}", line) for line in re.split(r"^-[- ]+\n", block, flags=re.M)[1].splitlines()]


@pytest.mark.parametrize("name", ["police-car", "bus"])
def test_one_screen_has_the_verdict_its_grounds_and_each_source(cli, name):
    words = ("assess", "--example", name)
    text, data = cli(*words).out, cli(*words, "--format", "json").json
    assert len(text.splitlines()) <= 45 and max(map(len, text.splitlines())) <= 100
    assert text.startswith(data["verdict"].upper())
    assert data["conditions"]
    assert all(one["text"] in flowed(text) for one in data["conditions"] + data["reasons"])
    highest = max(check["quotient_high"] for check in data["checks"])
    assert float(rows_under("The highest", text)[0][4]) == pytest.approx(highest, rel=5e-3)
    for row, (label, source) in zip(rows_under("Sources", text), data["sources"].items(), strict=True):
        figure, unit = row[-1].split()
        assert row[:2] == [label, source["method"]]
        assert 1 <= float(figure) * {"m": 1, "cm": 0.01}[unit] / source["compliance_distance_m"] <= 1.1


def test_warnings_of_one_kind_stand_once_and_all_gives_each(cli):
    short, whole = flowed(cli(*POLICE).out), flowed(cli(*POLICE, "--all").out)
    assert (short.count("near cut-off"), whole.count("near cut-off")) == (1, 6)
    assert "(and 5 more like it)" in short


def test_all_has_every_check_and_the_deciding_ones_uncertainty_budget(cli):
    text, checks = cli(*PATROL, "--all").out, cli(*PATROL, "--format", "json").json["checks"]
    assert len(rows_under("Every check", text)) == len(checks)
    deciding = max(checks, key=lambda check: check["quotient_high"])
    _, *steps, _ = rows_under("Uncertainty budget", text)
    assert [row[0] for row in steps] == list(deciding["allowances_db"]) != []
    quotient = deciding["quotient"]
    for code, _, _, shown in steps:
        quotient *= 10 ** (deciding["allowances_db"][code] / 10)
        assert float(shown) == pytest.approx(quotient, rel=5e-3)


def test_every_allowance_is_explained():
    assert {allowance.code for allowance in Allowance if allowance} <= set(ALLOWS_FOR)


def test_a_best_estimate_of_zero_does_not_hide_its_cautious_figure(cli, save):
    words = ("assess", save(FROM_BEHIND))
    checks = cli(*words, "--format", "json").json["checks"]
    highest = max(check["quotient_high"] for check in checks)
    assert not any(check["quotient"] for check in checks) and highest > 1
    text = cli(*words, "--all", "--report", "a.html", "--plot", "a.png").out
    assert f"confidence, is {highest:.3g}" in flowed(text)
    best, first, *_ = rows_under("Uncertainty budget", text)
    assert (best[-1], first[2]) == ("0", "from 0") and 0 < float(first[3]) <= 1.005 * highest


def test_a_source_without_a_compliance_distance_says_why(cli, save):
    rows = rows_under("Sources", cli("assess", save(CABINET.replace("POWER", "500 W"))).out)
    assert [row[-1] for row in rows] == ["nobody is there", "whole cavity"]


def test_csv_has_the_conditions_and_the_allowances(cli):
    rows = list(csv.DictReader(cli(*PATROL, "--format", "csv").out.splitlines()))
    data = cli(*PATROL, "--format", "json").json
    conditions = [{"code": row["code"], "text": row["name"]} for row in rows if row["kind"] == "condition"]
    assert conditions == data["conditions"] != []
    assert [row["name"] for row in rows if row["kind"] == "assumption"] == data["assumptions"]
    for check in data["checks"]:
        own = [
            row
            for row in rows
            if row["kind"] == "allowance"
            if (row["check"], row["place"], row["name"]) == (check["kind"], check["place"], check["subject"])
        ]
        rise = sum(float(row["allowance_db"]) for row in own)
        assert rise == pytest.approx(10 * math.log10(check["quotient_high"] / check["quotient"]), abs=1e-6)
