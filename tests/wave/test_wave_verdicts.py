"""Verdicts that rest on a wave solution: each allowance, and each doubt with its cure."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from wave_scenes import ACCURACY, TRIM, WINDOW, beam, cab, free_space, wave_map, whip

import cavityfield as cf
from cavityfield._fields.wave import runs
from conftest import DATA
from verdicts import check, codes

pytestmark = pytest.mark.usefixtures("quiet")
SEAT = cf.Zone("seat", [[0.2, 0.2, 0.2], [0.6, 0.6, 0.6]])
CHILD = cf.Person("child", 15, 1.0, position=[0.5, 0.4, 0.35])
LEVEL = 27.7


def judged(cavity, source, zones=(SEAT,), cell=None, **keys):
    return cf.Scenario(cavity, [source], zones, **keys).assess(wave=True, cell=cell)


def field_bound(result, kind, source_level=LEVEL):
    """The cautious figure as a field in V/m, without the variants and the method's own errors."""
    one = check(result, kind)
    later = ("loss-unplaced", "ground-unknown", "grid-offset", "model-error", "interior-unknown")
    decibels = sum(one.allowances_db.get(code, 0) for code in later)
    return source_level * np.sqrt(one.quotient_high / 10 ** (decibels / 10))


@pytest.mark.parametrize("mount", ["boot", "roof"])
def test_a_whip_on_the_saloon_passes_at_a_quarter_of_its_true_limit_and_never_above_it(mount):
    rows = ACCURACY["seat_runs"]()["saloon", mount, 150]
    fields = [ACCURACY["highest"](rows, key)[2:7] for key in ("e_rms_v_per_m", "h_rms_a_per_m")]
    allowed = min(LEVEL / fields[0].max(), 0.073 / fields[1].max()) ** 2
    saloon = ACCURACY["vehicle"]("saloon")
    drawn = replace(saloon.cavities[0], as_drawn=True, road="conductor")
    scenario = replace(saloon, cavities=drawn, sources=[ACCURACY["whip_of"](rows, allowed / 4)])
    result = scenario.assess(wave=True)
    assert result.verdict == "pass" and result.sources["whip"].method == "wave"
    assert 4 * max(one.quotient_high for one in result.checks) > 1


def test_the_cb_truck_passes_only_with_a_wave_solution_and_is_told_so():
    scenario = cf.load(DATA / "vehicles/cb-27-truck.toml")
    without = {reason.code: reason.text for reason in scenario.assess().reasons}
    assert "add --wave, which takes about" in without["few-modes"]
    result = scenario.assess(wave=True)
    assert result.verdict == "pass" and result.to_dict()["sources"]["whip"]["method"] == "wave"


def test_the_cautious_figure_holds_a_sharp_resonance_nearby():
    cavity = cab(cf.Aperture("hatch", corners=[[0, 0.25, 0.25], [0, 0.55, 0.55]]), cf.Absorber("trim", 0.002))
    result = judged(cavity, beam(253e6))
    # The cube's lowest mode is at 265 MHz, and the hatch lowers it a little.
    fields = ACCURACY["solved"](cavity, beam(253e6), np.linspace(258e6, 265e6, 141)).electric
    highest = np.sqrt(fields[:, 4:12, 4:12, 4:12].mean(axis=(1, 2, 3)).max())
    assert check(result, "zone").allowances_db["nearby-frequencies"] > 15
    assert 0.98 * highest < field_bound(result, "zone") < 1.5 * highest
    assert check(result, "zone").allowances_db["model-error"] == pytest.approx(2)


def test_h_is_judged_where_it_is_the_stricter_and_coarse_cells_have_a_larger_error():
    on_road = judged(cab(ground=-0.2), whip(27e6, [-0.15, 0.4, 0.2], dipole=[0, 0, 1], length=0.6), cell=0.1)
    # Cells of twice the usual size have twice the allowance.
    assert check(on_road, "zone").allowances_db["model-error"] == pytest.approx(4)
    # By a metal floor, a level wave has H but next to no E.
    low = cf.Zone("low", [[0.2, 0.2, 0], [0.6, 0.6, 0.1]])
    standing = judged(free_space(0.8, ground=-0.1), beam(150e6, [0, 0, -1]), [low])
    seen = standing.sources["beam"].map.zones["low"]
    assert seen.h_rms / 0.073 > 1.5 * seen.e_rms / LEVEL
    assert check(standing, "zone").quotient == pytest.approx((seen.h_rms / 0.073) ** 2, rel=0.02)


def test_a_wave_may_have_either_polarisation():
    # A tall, narrow window lets in a level field, and next to none of an upright one.
    cavity = cab(cf.Aperture("slit", corners=[[0, 0.3, 0.05], [0, 0.5, 0.75]]), TRIM)
    turned = cab(cf.Aperture("slit", corners=[[0, 0.05, 0.3], [0, 0.75, 0.5]]), TRIM)
    upright, level = (wave_map(one, beam(), SEAT).zones["seat"].e_rms for one in (cavity, turned))
    one = check(judged(cavity, beam()), "zone")
    assert level > 5 * upright
    assert (
        one.quotient * 10 ** (one.allowances_db["polarisation-unknown"] / 10) >= 0.98 * (level / LEVEL) ** 2
    )


def test_a_dipole_without_an_axis_may_have_any():
    radio = cf.Source("radio", 200e6, 1, position=[0.2, 0.25, 0.3])
    far = cf.Zone("far", [[0.5, 0.5, 0.4], [0.7, 0.7, 0.7]])
    one = check(judged(cab(), radio, [far]), "zone")
    bound = LEVEL**2 * one.quotient * 10 ** (one.allowances_db["polarisation-unknown"] / 10)
    axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, -1, 0], [0, 1, -1], [3, 3, 2]]
    squares = [wave_map(cab(), replace(radio, dipole=axis), far).zones["far"].e_rms ** 2 for axis in axes]
    assert bound / 3 < max(squares) < bound


def test_a_device_nearer_than_the_cells_can_show_gets_a_short_dipoles_field():
    radio = cf.Source("radio", 200e6, 1e-3, position=[0.4] * 3, dipole=[0, 0, 1])
    result = judged(
        cab(occupied=False), radio, (), equipment=[cf.Equipment("ecu", "100 V/m", position=[0.4, 0.4, 0.42])]
    )
    x = 0.2386 / 0.02
    assert field_bound(result, "equipment", 100) == pytest.approx(
        2 * np.sqrt(45e-3 * (x**2 + x**4)) / 0.02, rel=0.01
    )


def test_a_pose_that_is_not_stated_may_be_any():
    unsaid = check(judged(cab(WINDOW, TRIM, CHILD), whip()), "sar")
    posed = replace(CHILD, posture="seated", facing=[-1, 0, 0])
    stated = check(judged(cab(WINDOW, TRIM, posed), whip()), "sar")
    assert stated.quotient == pytest.approx(
        wave_map(cab(WINDOW, TRIM, posed), whip()).budget["child"] / 15 / 0.08, rel=0.01
    )
    assert unsaid.quotient_high == pytest.approx(10**0.6 * stated.quotient_high)


def test_someone_without_a_position_absorbs_no_more_than_the_cautious_figure():
    anywhere = check(judged(cab(WINDOW, TRIM, replace(CHILD, position=None)), whip()), "sar")
    placed = wave_map(cab(WINDOW, TRIM, CHILD), whip()).budget["child"] / 15 / 0.08
    assert placed < anywhere.quotient_high and anywhere.allowances_db["body-resonance"] > 10


def test_a_q_of_unsaid_meaning_may_be_the_total():
    def result(total):
        return check(
            judged(cab(WINDOW, TRIM, cf.Absorber("measured", q=20, total=total)), whip(240e6)), "zone"
        )

    unsaid, total, added = map(result, (None, True, False))
    assert total.quotient_high <= unsaid.quotient_high < 1.1 * total.quotient_high
    assert total.quotient > 1.2 * added.quotient


def test_the_average_is_over_the_zones_if_there_are_any():
    whole, zoned = (judged(cab(), whip(), zones).sources["whip"] for zones in ((), [SEAT]))
    assert whole.e_rms == pytest.approx(whole.map.distribution.rms, rel=1e-4)
    assert zoned.e_rms == pytest.approx(zoned.map.zones["seat"].e_rms, rel=1e-4)


def test_a_cautious_hottest_spot_does_not_grow_as_the_cells_shrink():
    by_the_window = cf.Zone("seat", [[0, 0.05, 0.25], [0.3, 0.4, 0.75]])
    results = [judged(cab(), whip(), [by_the_window], cell) for cell in (None, 0.025)]
    usual, fine = (check(result, "local", "cavity").quotient for result in results)
    assert fine == pytest.approx(usual, rel=0.3)
    usual, fine = (check(result, "local", "zone").quotient_high for result in results)
    assert fine == pytest.approx(usual, rel=0.3)


LAPPED = [
    cf.Panel("lower", corners=[[0.695, 0, 0], [0.695, 0.8, 0.55]]),
    cf.Panel("upper", corners=[[0.705, 0, 0.25], [0.705, 0.8, 0.8]]),
]
QUIET = whip(power=1e-3)


@pytest.mark.parametrize(
    ("code", "doubted", "cure"),
    [
        ("wave-antenna-floats", {"source": replace(QUIET, position=[0.4, 0.4, 1.1])}, {"source": QUIET}),
        ("wave-cells-coarse", {"cell": 0.15}, {"cell": None}),
        (
            "wave-opening-shut",
            {"cavity": cab(WINDOW, TRIM, *LAPPED)},
            {"cavity": cab(WINDOW, TRIM, LAPPED[0])},
        ),
        (
            "wave-body-hidden",
            {"cavity": cab(WINDOW, TRIM, replace(CHILD, position=[0.5, 0.4, 0.02]))},
            {"cavity": cab(WINDOW, TRIM, CHILD)},
        ),
    ],
)
def test_a_doubt_and_its_cure(code, doubted, cure):
    arguments = {"cavity": cab(), "source": QUIET} | doubted
    assert code in codes(judged(**arguments))
    assert judged(**arguments | cure).verdict == "pass"


def test_a_run_that_has_not_settled_gives_no_pass(monkeypatch):
    monkeypatch.setattr(runs, "_MOST_PERIODS", 12)
    hatch, source = cf.Aperture("hatch", corners=[[0, 0.3, 0.3], [0, 0.5, 0.5]]), whip(260e6, power=1e-6)
    ringing = judged(cab(hatch, cf.Absorber("trim", 1e-5)), source)
    assert [reason.code for reason in ringing.reasons] == ["wave-unsettled"]
    monkeypatch.undo()
    assert judged(cab(hatch, TRIM), source).verdict == "pass"


def test_each_source_uses_the_best_method_that_applies_and_says_why_not():
    sources = [
        QUIET,
        cf.Source("phone", 5.8e9, 1e-3, position=[0.7] * 3),
        cf.Source("key", 434e6, 1e-3),
        cf.Source("measured", 450e6, 1e-3, external=True, coupling=0.01),
        beam(direction="worst", outside=1e-6),
    ]
    result = cf.Scenario(cab(), sources, [SEAT]).assess(wave=True, rays=2000)
    assert [one.method for one in result.sources.values()] == ["wave", "rays", "balance", "balance", "rays"]
    told = [note for note in result.warnings if "has no wave solution" in note]
    assert len(told) == 4 and "no position" in told[1] and "wave-not-used" not in codes(result)


def test_the_report_shows_the_wave(cli):
    assert (
        cli(
            "assess", DATA / "vehicles/cb-27-truck.toml", "--wave", "--cell", "10cm", "--report", "a.html"
        ).status
        == 0
    )
    assert "Field maps" in Path("a.html").read_text("utf-8")
