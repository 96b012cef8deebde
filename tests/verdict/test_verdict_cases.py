"""Small scenarios that look like a pass on the average field alone, with their quotients worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from conftest import DATA
from physics import ETA, close
from verdicts import case, codes, quotient, with_losses

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.parametrize(
    ("name", "best", "code"),
    [
        ("high-gain", None, "direction-unknown"),
        ("behind-hatch", None, "through-link"),
        ("q-counted-twice", 0.54, "total-unknown"),
        ("q-with-count", 0.29, "total-unknown"),
        ("out-of-range", 0.62, "model-error"),
        ("local-level", 0.70, "burst-unknown"),
        ("brief", 0.28, "burst-unknown"),
        ("eu-averaging", 0.62, "burst-unknown"),
        ("fcc-portable", None, "within-20-cm"),
    ],
)
def test_what_is_undecided_and_why(cli, name, best, code):
    path = DATA / f"verdicts/{name}.toml"
    run = cli("assess", path, "--strict", "--format", "json")
    assert (run.status, run.json["verdict"], run.json["passed"]) == (3, "undecided", True)
    assert code in {reason["code"] for reason in run.json["reasons"]}
    assert best is None or run.json["checks"][0]["quotient"] == close(best, 0.02)


@pytest.mark.parametrize(
    ("name", "source", "kind", "expected", "tolerance"),
    [
        ("bulkhead", {}, "block", 8, 0.25),
        ("child-by-antenna", {}, "sar", 0.09 / 0.08, 0.1),
        ("high-gain", {"direction": [1, 0, 0]}, "local", 90 / 40, 0.05),
        ("zone-peak", {}, "local", 1.9, 0.05),
        ("local-level", {"burst": "6 min"}, "local", 35 / (55 / 28**0.177), 1e-6),
        ("brief", {"burst": "1 s"}, "brief", 5000 / (360 * 40 * (0.05 + 0.95 / 360**0.5)), 1e-6),
        ("eu-averaging", {"burst": "54 s"}, "field", 200 / 50 * 54 / (60 * 68 / 60**1.05), 1e-6),
        ("eu-strictest", {}, "field", 51.5 / ETA / (0.45e-6 / (4e-7 * np.pi)) ** 2, 1e-6),
        # H gives 1.031, and S is stricter still.
        ("eu-h-sum", {}, "field", 2.07 / 2, 1e-6),
        ("eu-pulse", {}, "pulse", 1.03, 1e-6),
    ],
)
def test_what_fails_and_by_how_much(name, source, kind, expected, tolerance):
    result = case(name, **source).assess()
    assert (result.verdict, bool(result)) == ("fail", False)
    assert quotient(result, kind) == close(expected, tolerance)


def test_a_compartment_fails_with_or_without_a_zone_or_a_person():
    occupied = case("bulkhead")
    empty = with_losses(occupied, lambda losses: losses[:-1])
    rear, front = (
        cf.Zone("rear", [[3.3, 0.4, 0.1], [3.8, 1.1, 0.8]]),
        cf.Zone("front", [[0, 0, 0], [2, 1.5, 1.2]]),
    )
    assert quotient(empty.assess(), "block") == close(8, 0.25)
    assert quotient(replace(empty, zones=[rear]).assess(), "zone") == close(8, 0.25)
    result = replace(occupied, zones=[front]).assess()
    assert quotient(result, "body") == close(8, 0.25) and quotient(result, "zone") < 1e-6


def test_a_zone_is_the_same_with_any_cell():
    results = [case("small-zone").assess(cell=cell) for cell in (None, "2 cm", "1 m")]
    assert quotient(results[0], "zone") == close(3.0, 0.05)
    for result in results[1:]:
        assert [c.quotient for c in result.checks] == close([c.quotient for c in results[0].checks], 1e-6)


def test_a_child_by_the_antenna_is_inside_its_keep_away_distance():
    assert "inside-keep-away" in codes(case("child-by-antenna").assess())


def test_a_beam_that_points_away_spares_the_zone():
    assert case("high-gain", direction=[-1, 0, 0], power="0.2 W").assess().verdict == "pass"
    assert case("high-gain", power="0.2 W").assess().verdict == "undecided"


def test_a_weak_source_behind_a_hatch_passes():
    assert case("behind-hatch", power="10 mW").assess().verdict == "pass"


@pytest.mark.parametrize(("total", "expected", "verdict"), [(True, 1.17, "fail"), (False, 0.54, "pass")])
def test_saying_what_a_q_holds_settles_it(total, expected, verdict):
    result = with_losses(
        case("q-counted-twice", separation="1 m"), lambda losses: [replace(losses[0], total=total), losses[1]]
    ).assess()
    assert (result.verdict, quotient(result, "field")) == (verdict, close(expected, 0.01))


def test_an_outside_field_needs_a_way_in(cli):
    assert "nothing lets the field outside in" in cli("assess", DATA / "verdicts/q-and-outside.toml").refusal


def test_the_lift_fails_its_level_and_passes_sar(cli):
    path = DATA / "verdicts/lift.toml"
    result = cf.load(path).assess()
    assert (result.verdict, result.margin_db) == ("fail", pytest.approx(-5.7, abs=0.05))
    occupied = cf.load(path).cavities[0].field("1.8 GHz", "200 mW").e_rms
    (text,) = (reason.text for reason in result.reasons if reason.code == "sar-passes")
    assert f"{occupied:.3g} V/m" in text and quotient(result, "sar") < 0.05
    sweep = cli("sweep", path, "--power", "200mW", "--format", "json").json["cavities"]["lift"]
    assert sweep["empty_e_rms_v_per_m"] == close([result.sources["phone"].e_rms])
    assert "The people are in, except" in " ".join(cli("sweep", path).out.split())


def test_a_clear_case_passes_though_the_car_is_electrically_small():
    car = cf.load(DATA / "scenarios/patrol-car.toml")
    result = replace(car, sources=[cf.Source("radio", "420 MHz", "50 mW")]).assess()
    assert (result.verdict, result.reasons) == ("pass", ()) and result.warnings


def test_the_examples_show_each_outcome():
    verdicts = [cf.example(name).assess().verdict for name in ("train-carriage", "patrol-car", "lift")]
    assert verdicts == ["pass", "undecided", "fail"]
