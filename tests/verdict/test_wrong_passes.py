"""Scenarios that an average, a ray or a missing detail would pass, and ordinary jobs that must pass."""

from dataclasses import replace

import pytest

import cavityfield as cf
from conftest import DATA
from physics import ETA, close
from verdicts import case, cautious, check, codes, quotient, with_losses

pytestmark = pytest.mark.usefixtures("quiet")
JOBS_THAT_NEED_MORE = {"5g-phone-on-seat", "rfid-van", "cb-27-truck", "tractor-450-plastic-roof"}


@pytest.mark.parametrize(
    ("name", "code", "at_least"),
    [
        ("beam-from-behind", "diffraction", 2.2),
        ("beam-in-car", "keep-away-unchecked", 2.2),
        ("unplaced-keep-away", "keep-away-unchecked", 1),
        ("long-train", "keep-away-unchecked", 1.6),
        ("mirror-beam", "inside-keep-away", 63 / 30.5),
        ("small-port", "at-opening", 100 / 30.5),
        ("tiny-shadow", "diffraction", (19 / 15) ** 2),
        ("outside-no-direction", "direction-unknown", 1.5),
        ("sector-beam", "direction-unknown", (15 / 10) ** 2),
        ("pulse-in-zone", "pulses-untested", 0),
        ("lumped-windows", "loss-out-of-range", 1),
        ("near-field", "near-field", (113 / 62) ** 2),
    ],
)
def test_what_is_undecided(name, code, at_least):
    result = case(name).assess()
    assert (result.verdict, code in codes(result)) == ("undecided", True)
    assert cautious(result) >= at_least


@pytest.mark.parametrize(
    ("name", "source", "kind", "expected"),
    [
        ("zone-dilutes", {}, "zone", 2),
        ("split-carriers", {}, "small-area", 25.4 / (61**2 / ETA)),
        ("ieee-local", {}, "local", 40 / 26.6),
        ("outside-no-direction", {"direction": "worst"}, "field", 1.5),
    ],
)
def test_what_fails(name, source, kind, expected):
    result = case(name, **source).assess()
    assert (result.verdict, quotient(result, kind)) == ("fail", close(expected, 0.12))


def test_a_sector_fails_with_its_beamwidth():
    result = case("sector-beam", beamwidth=["90 deg", "14 deg"]).assess()
    # The device is at the half-power point, where the direct wave alone is 15.3 V/m.
    assert result.verdict == "fail" and 1 < quotient(result, "equipment") / 1.53**2 < 1.7


def test_a_narrow_beam_still_comes_back_off_the_window():
    result = case("mirror-beam", beamwidth="8 deg").assess()
    assert result.verdict != "pass" and check(result, "local").quotient_high > 63 / 30.5


def test_a_separation_is_no_cure_in_a_long_train():
    result = case("long-train", separation="1.5 m").assess()
    assert "uneven-field" in codes(result) and check(result, "block").quotient_high > 1.6


def test_deleting_a_volume_or_a_direction_or_a_position_gives_no_pass():
    bus, car = case("unplaced-keep-away"), case("beam-in-car")
    bare = replace(bus, cavities=replace(bus.cavities[0], volume=None))
    assert cautious(bare.assess()) == close(cautious(bus.assess()))
    assert case("beam-in-car", direction=None).assess().verdict == "undecided"
    placed = with_losses(car, lambda losses: [*losses[:-1], replace(losses[-1], position=[1.2, 0.75, 0.55])])
    assert placed.assess().verdict == "fail"


def test_four_entries_equal_a_count_of_four():
    split = case("split-carriers")
    apart, together = split.assess(), replace(split, sources=[replace(split.sources[0], count=4)]).assess()
    assert [one.quotient_high for one in apart.checks] == close(
        [one.quotient_high for one in together.checks], 1e-6
    )
    assert apart.sources["carrier 3"].keep_away == close(together.sources["carrier 1"].keep_away, 1e-6)


@pytest.mark.parametrize(
    ("name", "folder", "separation"),
    [
        ("router-in-zone", "verdicts", "20 cm"),
        ("5g-phone-on-seat", "jobs", "20 cm"),
        ("rfid-van", "jobs", "50 cm"),
    ],
)
def test_a_separation_settles_it_and_becomes_the_condition(name, folder, separation):
    assert case(name, folder).assess().verdict == "undecided"
    result = case(name, folder, separation=separation).assess()
    assert result.verdict == "pass"
    assert f"nearer than {separation} to" in {one.code: one.text for one in result.conditions}["separation"]


def test_an_empty_cabinet_passes_but_its_equipment_counts():
    scenario = case("empty-cabinet")
    room, cabinet = scenario.cavities
    empty = replace(scenario, cavities=[room, replace(cabinet, occupied=False)])
    assert (scenario.assess().verdict, empty.assess().verdict) == ("fail", "pass")
    assert empty.assess().to_dict()["sources"]["rfid"]["keep_away_m"] is None
    assert (
        replace(empty, equipment=[cf.Equipment("scale", "10 V/m", cavity="cabinet")]).assess().verdict
        == "fail"
    )


def test_a_fin_passes_even_with_all_its_power_inside():
    result = case("roof-fin").assess()
    inside = replace(case("roof-fin"), sources=[cf.Source("fin", "1.8 GHz", "23 dBm")]).assess()
    assert result.verdict == "pass"
    assert check(result, "field").quotient_high == close(check(inside, "field").quotient_high)


def test_a_measured_coupling_is_no_worse_than_the_fit():
    result = case("measured-coupling").assess()
    field = check(result, "field")
    assert result.verdict == "pass" and field.quotient_high / field.quotient <= 10**0.401


@pytest.mark.parametrize(
    "name", sorted({path.stem for path in (DATA / "jobs").glob("*.toml")} - JOBS_THAT_NEED_MORE)
)
def test_an_ordinary_job_passes(name):
    assert case(name, "jobs").assess().verdict == "pass"


def test_27_mhz_is_assessed_and_left_to_the_wave_solution():
    result = case("cb-27-truck", "jobs").assess()
    assert (result.verdict, "few-modes" in codes(result)) == ("undecided", True)


@pytest.mark.parametrize("coupling", [None, "-20 dB"])
def test_no_coupling_hides_the_wave_through_a_plastic_roof(coupling):
    assert "at-opening" in codes(case("tractor-450-plastic-roof", "jobs", coupling=coupling).assess())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: case("sector-beam", beamwidth="90 deg"), "allows a gain of 8.1 dBi at most, not 14.0"),
        (lambda: case("tiny-shadow", beamwidth="60 deg"), "beamwidth needs the antenna's gain"),
        (lambda: case("sector-beam", beamwidth=["1 deg"] * 3), "must be one angle, or the horizontal"),
        (
            lambda: case("child-by-antenna", separation="30 cm"),
            "'child' is 0.25 m from it.*lower the separation",
        ),
        (lambda: case("tiny-shadow", separation="1 m"), "'pump' is 0.4 m from it"),
        (lambda: case("beam-in-car", separation="2.5 m"), "'driver' can be at most 2.04 m from it"),
        (lambda: case("small-port", separation="1 m"), "a field outside has no separation"),
        (
            lambda: cf.Cavity(3, [cf.Person("nurse", 75, 1.75)], occupied=False),
            "remove the person, or that key",
        ),
        (
            lambda: replace(case("router-in-zone"), cavities=cf.Cavity(box=[6, 5, 3], occupied=False)),
            "remove the zone, or that key",
        ),
        (
            lambda: cf.Scenario(cf.Cavity(3, occupied=False), [cf.Source("a", 1e9, 1)]).assess(),
            "nothing is exposed",
        ),
    ],
)
def test_bad_input_names_its_cure(make, message):
    with pytest.raises(cf.InputError, match=message):
        make()
