"""Each variant and error of a wave solution, and seeded hunts for a wrong pass."""

from dataclasses import replace

import numpy as np
import pytest
from wave_scenes import ERRORS, PROPERTIES, TRIM, WINDOW, best_estimates, cab, decibels, wave_map, whip

import cavityfield as cf
from cavityfield._fields.wave.errors import CELLS_DB, interior_db
from verdicts import case, cautious, check, with_sources

pytestmark = pytest.mark.usefixtures("quiet")
SEAT = cf.Zone("seat", [[0.2, 0.2, 0.2], [0.6, 0.6, 0.6]])
KNOWN = {"ground": -0.2, "road": "conductor", "as_drawn": True}
ROD = whip(length=0.5)


def scenario(cavity, source=ROD):
    return cf.Scenario(cavity, [source], [SEAT])


def budget(cavity, source=ROD):
    return check(scenario(cavity, source).assess(wave=True), "zone").allowances_db


def worst_nearby(cavity, source=ROD):
    """The seat's quotient at the worst frequency within 5 %."""
    return ERRORS["with_lines"](
        check(ERRORS["without_variants"](scenario(cavity, source), 0.05), "zone"), "nearby-frequencies"
    )


def test_with_all_stated_only_the_frequency_the_trim_and_the_cells_are_left():
    assert set(budget(cab(**KNOWN))) <= {"nearby-frequencies", "loss-unplaced", "grid-offset", "model-error"}


def test_a_whip_of_unknown_length_is_tried_short_and_long():
    edge = whip(position=[0.05, 0.4, 0.8])
    quarter, short, long = (
        worst_nearby(cab(**KNOWN), replace(edge, length=metres)) for metres in (None, 0.1, 1.249)
    )
    result = scenario(cab(**KNOWN), edge).assess(wave=True)
    assert check(result, "zone").allowances_db["whip-length"] == pytest.approx(
        decibels(max(short, long), quarter), abs=0.1
    )
    assert "from 0.1 to 1.25 m long" in {one.code: one.text for one in result.conditions}["length"]


def test_a_road_of_unknown_material_is_tried_dry():
    upright = whip(100e6, [0.05, 0.4, 0.8], length=0.7)
    wet, dry = (worst_nearby(cab(**KNOWN | {"road": road}), upright) for road in ("conductor", "dry ground"))
    assert decibels(dry, wet) > 2
    assert budget(cab(**KNOWN | {"road": None}), upright)["ground-unknown"] == pytest.approx(
        decibels(dry, wet), abs=0.1
    )


def test_a_road_of_unknown_height_is_tried_close_below():
    low = whip(27e6, [-0.15, 0.4, 0.2], dipole=[0, 1, 0], length=0.6)
    rise = decibels(worst_nearby(cab(ground=-0.15), low), worst_nearby(cab(), low))
    assert rise > 1 and budget(cab(), low)["ground-unknown"] == pytest.approx(rise, abs=0.2)


def test_a_road_runs_from_free_space_to_a_conductor():
    def field(**keys):
        return wave_map(cab(**keys), whip(70e6, [0.05, 0.4, 0.8]), SEAT).zones["seat"].e_rms ** 2

    assert abs(decibels(field(ground=-0.2, road=cf.Material(1.0)), field())) < 0.1
    assert abs(decibels(field(ground=-0.2, road=cf.Material(10, conductivity=30)), field(ground=-0.2))) < 0.2
    assert field(ground=-0.2, road="steel") == field(ground=-0.2)


def test_a_road_needs_its_height_and_as_drawn_a_drawing():
    with pytest.raises(cf.InputError, match="road needs its height"):
        cab(road="conductor")
    with pytest.raises(cf.InputError, match="as_drawn needs a drawing"):
        cf.Cavity(3, as_drawn=True)


def test_the_grid_is_moved():
    # The window's edges lie between the grid's planes, and the stated grid makes it smaller than it is.
    window = cf.Aperture("window", corners=[[0, 0.23, 0.33], [0, 0.57, 0.62]])
    assert budget(cab(window, TRIM, **KNOWN))["grid-offset"] > 1


def test_each_end_of_a_tolerance_is_solved():
    def coated(resistance):
        return cab(replace(WINDOW, layers=[cf.Sheet(resistance)]), TRIM, **KNOWN)

    result = scenario(coated("20 ohm ± 50 %")).assess(wave=True)
    rise = decibels(worst_nearby(coated(30)), worst_nearby(coated(20)))
    assert rise > 2 and check(result, "zone").allowances_db["tolerances"] == pytest.approx(rise, abs=0.1)
    assert result.sensitivity == {"window.layers.1.sheet_resistance": 1.0}


def test_a_tolerance_of_a_person_is_solved_with_the_person_in():
    def sar(height):
        child = cf.Person("child", 15, height, position=[0.5, 0.4, 0.35], posture="seated", facing=[-1, 0, 0])
        return check(scenario(cab(WINDOW, TRIM, child, **KNOWN)).assess(wave=True), "sar")

    ends = max(ERRORS["with_lines"](sar(height), "nearby-frequencies") for height in (0.7, 0.9))
    toleranced = sar("80 cm ± 10 cm")
    without, with_ends = (
        ERRORS["with_lines"](toleranced, "nearby-frequencies", *more) for more in ([], ["tolerances"])
    )
    assert without < 0.95 * ends and ends <= with_ends < 1.05 * ends


def test_the_chance_of_keeping_the_limits_follows_the_resonance():
    toleranced = with_sources(case("trim-tolerance", "waves"), length=1.5)
    # The least trim exceeds the limit, though the power balance rises only 5 times with it.
    assert 0.7 < toleranced.assess(wave=True).probability < 0.99


def test_a_loss_that_overlaps_many_modes_damps_wherever_it_is():
    radio = cf.Source("radio", 450e6, 1e-3, position=[0.7, 0.6, 0.65], dipole=[0, 0, 1])
    assert 0 < budget(cab(cf.Absorber("lining", 2), **KNOWN), radio)["loss-unplaced"] < 4


def test_the_trim_may_lie_beyond_a_bulkhead_from_a_source_inside():
    hunted = [trial for trial in PROPERTIES["leaving_out"](1004) if trial.change == "panel.corners"]
    assert [trial.is_wrong for trial in hunted] == [False]


def test_the_errors_add_as_a_root_sum_of_squares_and_as_drawn_is_a_condition():
    drawn, open_ = (scenario(cab(**KNOWN | {"as_drawn": flag})).assess(wave=True) for flag in (True, False))
    lines = check(open_, "zone").allowances_db
    assert lines["model-error"] + lines["interior-unknown"] == pytest.approx(
        np.hypot(CELLS_DB, interior_db(150e6))
    )
    assert (
        decibels(cautious(open_), cautious(drawn)) == pytest.approx(lines["interior-unknown"])
        and lines["interior-unknown"] > 1
    )
    assert ["as-drawn" in [one.code for one in result.conditions] for result in (drawn, open_)] == [
        True,
        False,
    ]


def test_an_interior_that_nobody_drew_stays_below_the_cautious_figure(tmp_path):
    bare = ERRORS["bare_vehicle"]("cab", [0.8, 0.15, 1.2], 70e6)
    furnished = [
        best_estimates(ERRORS["with_interior"](bare, seed, tmp_path)).worst.quotient for seed in range(8)
    ]
    as_drawn = cautious(ERRORS["without_errors"](bare))
    assert as_drawn < max(furnished) < cautious(bare.assess(wave=True))


def test_the_saloon_as_drawn_passes_within_4_db_of_its_worst_frequency_nearby():
    saloon = with_sources(cf.example("saloon"), length=0.5)
    saloon = replace(saloon, cavities=replace(saloon.cavities[0], as_drawn=True, road="conductor"))
    result = saloon.assess(wave=True)
    nearby = max(ERRORS["with_lines"](one, "nearby-frequencies") for one in result.checks)
    watts = result.sources["whip"].passing_power
    assert 0 < decibels(50 / nearby, watts) <= 4
    assert [with_sources(saloon, power=factor * watts).assess(wave=True).verdict for factor in (1, 1.01)] == [
        "pass",
        "undecided",
    ]


@pytest.mark.parametrize(
    ("hunt", "seed"), [("leaving_out", 1), ("leaving_out", 2), ("halving", 1), ("moving", 1), ("moving", 2)]
)
def test_no_change_turns_a_fail_into_a_pass(hunt, seed):
    trials = list(PROPERTIES[hunt](seed))
    assert any(trial.passes for trial in trials) and not [trial for trial in trials if trial.is_wrong]
