"""Scenarios that once got a wrong answer. The figures are those of a twin that the grid holds as it is."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from wave_scenes import ERRORS, best_estimates, cab, wave_map

import cavityfield as cf
from conftest import DATA
from verdicts import case, cautious, check, follows_from_its_terms, with_losses, with_sources

pytestmark = pytest.mark.usefixtures("quiet")


def wave_case(name):
    return case(name, "waves")


@pytest.mark.parametrize(
    ("name", "quotient"),
    [("door-gap-in-pieces", 12.2), ("source-through-bulkhead", 8.7), ("second-cavity-not-drawn", 1.7)],
)
def test_the_grid_holds_what_was_drawn(name, quotient):
    result = best_estimates(wave_case(name))
    assert result.verdict == "fail" and result.worst.quotient == pytest.approx(quotient, rel=0.03)


@pytest.mark.parametrize(
    ("name", "line", "twins_quotient"),
    [
        ("gain-dropped", "direction-unknown", 1.25),
        ("whip-length-unsaid", "whip-length", 1.2),
        ("trim-tolerance", "loss-unplaced", 1.6),
        ("unplaced-loss-at-hf", "loss-unplaced", 4.0),
        ("level-wave-on-ground", "ground-unknown", 1.5),
    ],
)
def test_one_line_of_the_budget_reaches_what_was_left_open(name, line, twins_quotient):
    result = wave_case(name).assess(wave=True)
    assert result.verdict == "undecided" and all(map(follows_from_its_terms, result.to_dict()["checks"]))
    # The best estimate of a wave is the mean of its polarisations, whose sum the variants are set against.
    reached = [
        one.quotient
        * 10 ** (sum(one.allowances_db.get(code, 0) for code in (line, "nearby-frequencies")) / 10)
        for one in result.checks
    ]
    assert max(reached) > 0.98 * twins_quotient


def test_a_device_without_a_position_is_sought_next_to_metal():
    anywhere, placed = (
        wave_case(f"device-position-unsaid{twin}").assess(wave=True) for twin in ("", ".twin")
    )
    assert anywhere.verdict == "undecided"
    assert check(anywhere, "equipment").quotient_high >= 0.99 * check(placed, "equipment").quotient_high > 1.5


@pytest.mark.parametrize(
    ("name", "words"),
    [("grille-vanishes", "'grille' at (1.2, 0.7, 0.6) m"), ("magnetic-sphere", "is magnetic")],
)
def test_what_the_grid_cannot_hold_is_named_and_has_no_wave_solution(name, words):
    result = wave_case(name).assess(wave=True)
    assert result.verdict != "pass" and "wave" not in [source.method for source in result.sources.values()]
    assert any(words in note for note in result.warnings)


def test_cells_beyond_a_bulkhead_do_not_fail_a_zone():
    reaching, short = (wave_case(f"wrong-fail-bulkhead{twin}").assess(wave=True) for twin in ("", ".twin"))
    assert reaching.verdict == short.verdict == "pass"
    assert reaching.worst.quotient == pytest.approx(short.worst.quotient, rel=0.05)
    assert "its resonance near 16" in {one.code: one.text for one in reaching.conditions}["damped"]


def test_a_seat_of_foam_is_no_metal():
    def of_foam(losses):
        return [
            replace(loss, backing=loss.layers[0].material) if loss.name == "seats" else loss
            for loss in losses
        ]

    foam = best_estimates(with_losses(wave_case("steel-backed-trim"), of_foam))
    assert foam.sources["whip"].method == "wave" and foam.passed
    assert foam.worst.quotient == pytest.approx(
        best_estimates(wave_case("steel-backed-trim.twin")).worst.quotient, rel=0.1
    )
    assert [
        loss.backing.name for loss in cf.example("hatchback").cavities[0].losses if loss.name == "seats"
    ] == ["foam"]


def test_behind_seats_of_foam_the_rays_cautious_figure_is_above_the_wave_solution():
    car = with_sources(cf.example("hatchback"), frequency=600e6)
    solved, traced = (
        [one for one in result.checks if one.kind == "zone"] for result in (best_estimates(car), car.assess())
    )
    assert len(solved) == 4 and solved[0].quotient > 10 * traced[0].quotient
    assert all(wave.quotient < rays.quotient_high for wave, rays in zip(solved, traced, strict=True))


def test_the_fit_does_not_pass_a_whip_on_a_boot_lid_that_a_wave_solution_fails():
    assert cautious(wave_case("boot-9w").assess()) > best_estimates(wave_case("boot-9w")).worst.quotient > 1


def test_nor_does_it_pass_a_quarter_wave_there_at_the_cabins_resonance():
    boot = with_sources(wave_case("boot-9w"), frequency=168e6, length=0.446)
    solved = ERRORS["without_variants"](boot, 0.05)
    nearby = max(ERRORS["with_lines"](one, "nearby-frequencies") for one in solved.checks)
    assert nearby < cautious(boot.assess()) < 2 * nearby


def test_without_a_wave_solution_a_long_whip_has_an_allowance():
    collinear = wave_case("collinear")
    ways = [(0.16, "5 dBi"), (None, "5 dBi"), (0.8, "5 dBi"), (0.16, "6 dBi"), (None, None)]
    quarter, plain, *long = (
        with_sources(collinear, length=length, gain=gain).assess() for length, gain in ways
    )
    assert [cautious(result) for result in long] == pytest.approx([10**0.25 * cautious(quarter)] * 3)
    assert [result.verdict for result in (quarter, plain, *long)] == ["pass"] * 2 + ["undecided"] * 3
    assert {one.code: one.text for one in plain.conditions}["length"].endswith("at most 0.47 m long")
    assert "length" not in [one.code for one in quarter.conditions]


def test_people_in_one_place_are_named(cli):
    names = "'driver', 'passenger', 'second passenger' are in one place"
    for command in ("assess", "map"):
        assert names in cli(command, DATA / "waves/three-at-one-position.toml", "--wave").refusal
    assert any(names in note for note in wave_case("three-at-one-position").assess().warnings)


LIMITED = """
import resource, sys, warnings
import cavityfield as cf
from cavityfield._base import sizes
from cavityfield._fields.wave import solution
scenario = cf.load(sys.argv[1])
if sys.argv[2] == "unchecked":
    solution.check_memory = lambda *_: None
used = int(open("/proc/self/statm", encoding="ascii").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int(sys.argv[3]) * 10**6,) * 2)
try:
    scenario.assess(wave=True)
except MemoryError as error:
    print("caught", error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space as Linux does")
@pytest.mark.parametrize(
    ("beforehand", "megabytes"), [("checked", 150), ("unchecked", 120), ("unchecked", 230)]
)
def test_too_little_memory_is_an_error_and_no_abort(beforehand, megabytes):
    command = [sys.executable, "-c", LIMITED, DATA / "waves/out-of-memory.toml", beforehand, str(megabytes)]
    run = subprocess.run(
        command, capture_output=True, encoding="utf-8", env=os.environ | {"CAVITYFIELD_THREADS": "2"}
    )
    assert (run.returncode, run.stdout[:6]) == (0, "caught"), run.stderr
    assert ("would take about" in run.stdout) == (beforehand == "checked")


def test_a_maps_average_leaves_out_the_cells_at_the_source():
    radio = cf.Source("radio", 100e6, 1, position=[0.4] * 3, dipole=[0, 0, 1])
    field_map = wave_map(cab(), radio, cf.Zone("all", [[0, 0, 0], [0.8] * 3]))
    centres = np.stack(np.meshgrid(field_map.x, field_map.y, field_map.z, indexing="ij"), axis=-1)
    distances = np.linalg.norm(centres - 0.4, axis=-1)
    within, beyond = (np.sqrt(np.mean(field_map.e_rms[distances > reach] ** 2)) for reach in (0.1, 0.18))
    assert beyond < field_map.distribution.rms < within < np.sqrt(np.mean(field_map.e_rms**2)) / 2
    assert field_map.zones["all"].e_rms == pytest.approx(field_map.distribution.rms, rel=1e-3)
