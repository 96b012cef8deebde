"""Each rule and each caution alone, in a room whose power density in W/m² is its power in W."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import cavityfield as cf
from cavityfield._verdict import doubts
from cavityfield._verdict.advice import ADVICE
from conftest import DATA
from physics import ETA, C, close, rows
from verdicts import check, codes

pytestmark = pytest.mark.usefixtures("quiet")
OPENING = cf.Aperture("opening", 4)
ROOM = cf.Cavity(30, [OPENING], name="room")
BOX = cf.Cavity(box=[5, 3, 2], losses=[cf.Absorber("contents", 1)], name="room")


def assess(*sources, cavity=ROOM, **options):
    return cf.Scenario(cavity, sources, **options).assess(rays=100_000)


def allowance(frequency, section=1.0):
    return 10 ** ((1.5 + 2 / np.sqrt(4 * section * (frequency / C) ** 2)) / 10)


def test_the_allowance_covers_the_full_wave_runs_without_being_wide():
    cabin = cf.load(DATA / "fullwave/car-open.toml").cavities[0]
    covered, allowed = [], []
    for row in (row for row in rows("fullwave/sources.csv") if row["kind"] == "inside"):
        result = assess(cf.Source("dipole", float(row["frequency_hz"]), 1), cavity=cabin)
        ratio = check(result, "field").quotient_high / check(result, "field").quotient
        covered.append(float(row["e_rms_v_per_m"]) ** 2 <= ratio * result.sources["dipole"].e_rms ** 2)
        allowed.append(10 * np.log10(ratio))
    assert len(covered) == 89 and np.mean(covered) >= 0.9 and np.median(allowed) <= 3


def test_the_allowance_follows_the_modal_overlap_and_the_confidence():
    radio = cf.Source("radio", "3 GHz", 1)
    assert check(assess(radio), "field").quotient_high == close(0.1 * allowance(3e9))
    assert check(assess(radio, cavity=cf.Cavity(losses=[OPENING])), "field").quotient_high == close(
        0.1 * allowance(3e9)
    )
    wider = allowance(3e9) ** (stats.norm.ppf(0.99) / stats.norm.ppf(0.95))
    assert check(assess(radio, confidence="99 %"), "field").quotient_high == close(0.1 * wider)


@pytest.mark.parametrize("volume", [30, None])
def test_single_resonances_are_never_a_pass(volume):
    result = assess(cf.Source("tag", "50 MHz", "1 uW"), cavity=cf.Cavity(volume, [cf.Absorber("a", 1)]))
    assert (result.verdict, codes(result)) == ("undecided", {"few-modes"})


@pytest.mark.parametrize(
    ("duty", "burst"), [(0.5, 120), (0.01, 0.7), (0.3, 500), (0.125, 5.77e-4), (0.02, 7)]
)
def test_bursts_against_a_sampled_time_line(duty, burst):
    times = np.linspace(0, 1800, 3_600_001)
    period = burst / duty
    energy = times // period * burst + np.minimum(times % period, burst)
    result = assess(cf.Source("radio", "3 GHz", 1, duty=duty, burst=burst))
    assert check(result, "field").quotient == close(energy[-1] / 1800 / 10, 1e-6)
    assert check(result, "local").quotient == close(energy[720_000] / 360 / 40, 1e-6)
    ratios = energy / (360 * 40 * (0.05 + 0.95 * np.sqrt(times / 360)))
    assert check(result, "brief").quotient == close(ratios[:720_001].max(), 1e-3)


def test_the_fcc_counts_only_an_inherent_duty_for_the_public():
    radio = cf.Source("radio", "3 GHz", "20 W", duty=0.125)
    assert "duty-not-inherent" in codes(assess(radio, standard="fcc"))
    assert assess(replace(radio, burst="5 min"), standard="fcc").verdict == "undecided"
    assert assess(replace(radio, burst="0.577 ms"), standard="fcc").verdict == "pass"
    assert assess(radio, standard="fcc", population="occupational").verdict == "pass"


def test_maxima_take_the_99th_percentile_in_the_cautious_figure():
    result = assess(cf.Source("radio", "3 GHz", "15 W"), standard="eu-2013", population="workers")
    maximum = check(result, "maximum")
    assert maximum.quotient_high == close(maximum.quotient * allowance(3e9) * stats.chi2.ppf(0.99, 6) / 6)
    assert "standing-waves" in codes(result)


def test_the_users_level_binds_beside_the_standard(save):
    radio = cf.Source("radio", "3 GHz", "2 W", duty=0.5)
    assert check(assess(radio, level="6 V/m"), "level").quotient == close(ETA / 36, 1e-8)
    assert not assess(replace(radio, power=30), level="1000 V/m").passed
    assert cf.Scenario(ROOM, level="1 W/m2").sweep("3 GHz").max_power["room"] == close(1)
    save("frequency (GHz),level (W/m2)\n2,1\n4,3", "level.csv")
    text = '[exposure]\nlevel = { table = "level.csv" }\n[[cavity]]\nname = "room"'
    level = cf.load(save(text)).level
    assert check(assess(radio, level=level), "level").quotient == close(0.5)


def test_the_largest_power_of_a_sweep_passes_the_strictest_quantity():
    watts = cf.max_power(ROOM, "28 GHz", "eu-2013", "workers")
    result = assess(cf.Source("link", "28 GHz", watts), standard="eu-2013", population="workers")
    assert result.worst.quotient == close(1)


def test_equipment_is_judged_on_peaks_with_the_people_out():
    crowded = replace(ROOM, losses=[OPENING, cf.Person("crew", 75, 1.75, count=9)])
    result = assess(
        cf.Source("radio", "3 GHz", 2, duty=1e-3), cavity=crowded, equipment=[cf.Equipment("ECU", "30 V/m")]
    )
    assert check(result, "equipment").quotient == close(2 * ETA / 900 * stats.chi2.ppf(0.95, 6) / 6, 1e-8)
    assert result.verdict == "fail"


def test_placed_equipment_gets_the_direct_wave_with_or_without_a_geometry():
    radio, ecu = (
        cf.Source("radio", "3 GHz", 1, position=[2, 1.5, 1]),
        cf.Equipment("ECU", 1, position=[2.1, 1.5, 1]),
    )
    direct = 1 / (4 * np.pi * 0.01)
    expected = stats.ncx2.ppf(0.95, 6, 6 * direct) / 6
    assert check(assess(radio, equipment=[ecu]), "equipment").quotient == close(expected, 1e-4)
    assert check(assess(radio, cavity=BOX, equipment=[ecu]), "equipment").quotient == close(expected, 0.1)


def test_a_person_by_a_source_counts_without_a_geometry():
    room = replace(ROOM, losses=[OPENING, cf.Person("driver", 75, 1.75, position=[1, 1, 1])])
    result = assess(cf.Source("radio", "3 GHz", 0.5, position=[1, 1, 1.42]), cavity=room)
    assert "inside-keep-away" in codes(result)


def test_a_source_without_a_position_is_allowed_for_in_zones():
    zones = [cf.Zone("seat", [[1, 1, 0], [2, 2, 1]])]
    assert assess(cf.Source("radio", "3 GHz", 0.5), cavity=BOX, zones=zones).verdict == "pass"
    assert "position-unknown" in codes(assess(cf.Source("radio", "3 GHz", 3), cavity=BOX, zones=zones))
    beam = cf.Source("link", "3 GHz", 0.5, gain="20 dBi")
    assert "keep-away-unchecked" in codes(assess(beam, cavity=BOX, zones=zones))


def test_two_sources_are_not_added_at_their_separate_hottest_places():
    zones = [cf.Zone("bench", [[1, 1, 0.5], [4, 2, 1]])]
    left, right = (
        cf.Source(name, "3 GHz", 1, position=[x, 1.5, 1.05]) for name, x in (("left", 1), ("right", 4))
    )
    both, alone = (
        check(assess(*radios, cavity=BOX, zones=zones), "local") for radios in ([left, right], [left])
    )
    assert alone.quotient == close((1 / (4 * np.pi * 0.05**2) + 1) / 40, 0.02)
    assert both.quotient == close(alone.quotient + 1 / 40, 0.02)


def test_counts_from_empty_to_full():
    def carriage(count):
        crowd = cf.Person("passenger", 70, 1.7, cross_section=0.25, count=count)
        return assess(
            cf.Source("phone", "3 GHz", 0.2, count=count), cavity=replace(ROOM, losses=[OPENING, crowd])
        )

    empty, full = carriage(0), carriage(20)
    assert (empty.verdict, empty.worst.quotient, empty.cavities["room"].sar) == ("pass", 0, {})
    assert full.cavities["room"].sar["passenger"] == close(0.25 * 4 / 6 / 70)
    assert (full.worst.quotient, full.sources["phone"].max_power) == close((0.4, 0.5))


def test_eirp_and_erp_are_divided_by_the_gain():
    assert cf.Source("a", 1e9, eirp="40 dBm", gain="10 dBi").power == close(1)
    assert cf.Source("a", 1e9, erp="2 W", gain="0 dBd").power == close(2)
    assert replace(cf.Source("a", 1e9, eirp=10, gain=10), gain=5).power == close(2)


def test_a_q_that_cannot_be_the_total_costs_no_caution():
    room = replace(ROOM, losses=[OPENING, cf.Absorber("paint", decay_time=30 / C / 0.01)])
    field = check(assess(cf.Source("radio", "3 GHz", 1), cavity=room), "field")
    assert field.quotient_high == close(field.quotient * allowance(3e9, 1.01))


def test_a_total_holds_the_windows_and_still_lets_a_field_in():
    total = cf.Absorber("measured", decay_time=30 / C / 2.5, total=True)
    room = replace(ROOM, losses=[OPENING, total, cf.Absorber("luggage", 0.5, total=False)])
    assert room.field(3e9).budget.cross_section == close({"opening": 1, "measured": 1.5, "luggage": 0.5})
    assert room.field(3e9, outside=6).power_density == close(2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cf.Source("a", 1e9, eirp=1), "eirp needs the antenna's gain"),
        (lambda: cf.Source("a", 1e9, 1, erp=1, gain=1), "not power and erp"),
        (lambda: cf.Source("a", 1e9, 1, direction=[0, 0, 0]), "has no direction"),
        (lambda: cf.Absorber("a", q=300, total=True, count=2), "one total"),
        (lambda: cf.Absorber("a", q=300, total="yes"), "true or false"),
        (
            lambda: cf.Cavity(30, [OPENING, cf.Absorber("a", q=1e5, total=True)]).field(3e9),
            "rule out.*total = false",
        ),
        (lambda: cf.Cavity(3, [cf.Absorber(name, q=9, total=True) for name in "ab"]).field(3e9), "keep one"),
        (
            lambda: cf.Scenario(BOX, equipment=[cf.Equipment("ECU", 1, position=[9, 0, 0])]),
            "equipment 'ECU'.*outside",
        ),
        (lambda: assess(cf.Source("a", 1e9, 1), cavity=replace(BOX, scattering="0.2 ± 0.1")), "no tolerance"),
        (lambda: cf.Scenario(ROOM, confidence=95), "confidence"),
    ],
)
def test_bad_input_names_its_cure(make, message):
    with pytest.raises(cf.InputError, match=message):
        make()


def test_the_manual_decides_every_warning_and_names_every_code():
    package = Path(cf.__file__).parent
    source = "".join(path.read_text("utf-8") for path in package.rglob("*.py") if path.name != "doubts.py")
    own = Path(doubts.__file__).read_text("utf-8")
    pattern = r'\b(?:Note|Reason|Condition|yield )\(\s*"([a-z][\w-]+)",\s+(?:f?"|text|doubt)'
    found = {*re.findall(pattern, source + own), *re.findall(r'"(table-\w+)"', source), *ADVICE}
    manual = (DATA.parents[1] / "docs/verdict.md").read_text("utf-8")
    assert sorted(code for code in found | doubts.SETTLED if f"`{code}`" not in manual) == []
    assert found >= doubts.SETTLED
