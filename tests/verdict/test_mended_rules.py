"""Sums, exemptions, levels and distances, each against the standard's own figures."""

from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from conftest import DATA
from physics import ETA, close
from verdicts import case, cautious, check, codes, with_sources

pytestmark = pytest.mark.usefixtures("quiet")
ROOM = cf.Cavity(box=[5, 3, 2], losses=[cf.Absorber("contents", 3)], name="room")
DESK = cf.Zone("desk", [[3, 1, 0.5], [3.5, 1.5, 1.3]])


def assess(*sources, **options):
    return cf.Scenario(ROOM, sources, [DESK], **options).assess(rays=6400)


def test_an_exempt_source_and_an_evaluated_one_share_a_sum():
    both = case("exempt-plus-other", "rules")
    tag, radio = (replace(both, sources=[source]).assess() for source in both.sources)
    assert tag.verdict == radio.verdict == "pass" and cautious(tag) == close(0.897, 1e-3)
    result = both.assess()
    assert result.verdict == "undecided" and "exempt-sources" in codes(result)
    assert cautious(result) == close(cautious(tag) + cautious(radio), 1e-3)


def test_one_milliwatt_combines_with_no_other_exemption():
    mixed = case("one-milliwatt-mixed", "rules")
    assert mixed.assess().verdict == "undecided"
    assert [replace(mixed, sources=[source]).assess().verdict for source in mixed.sources] == ["pass"] * 2


@pytest.mark.parametrize(("apart", "verdict"), [(0.02, "pass"), (0.01, "undecided")])
def test_sources_of_a_milliwatt_each_are_exempt_if_they_are_2_cm_apart(apart, verdict):
    tags = [cf.Source(f"tag {x}", "100 MHz", "0.9 mW", position=[3.2 + x, 1.2, 1]) for x in (0, apart)]
    damped = replace(ROOM, losses=[cf.Absorber("contents", 30)])
    assert cf.Scenario(damped, tags, [DESK], standard="fcc").assess(rays=6400).verdict == verdict


def test_the_fccs_table_of_erp_frees_a_source_whose_gain_is_known():
    # 19.2 R² is 48 mW at 5 cm.
    radar = cf.Source("radar", "24 GHz", erp="47 mW", gain="2.15 dBi", separation="5 cm")
    result = assess(radar, standard="fcc")
    assert check(result, "zone").quotient_high == close(47 / 48, 1e-6)
    assert [rule for rule in result.rules if "exemption of 'radar'" in rule]
    assert not [
        rule for rule in assess(replace(radar, erp="49 mW"), standard="fcc").rules if "exempt" in rule
    ]


def test_workers_have_a_threshold_of_100_mw():
    worn = case("workers-exemption", "rules")
    assert worn.assess().verdict == "pass" and worn.assess().sources["headset"].passing_power == close(0.1)
    assert with_sources(worn, power="101 mW").assess().verdict == "undecided"
    assert replace(worn, population="public").assess().verdict == "undecided"


def test_an_exemption_that_does_not_help_is_not_claimed():
    near = cf.Source("near", "2.45 GHz", "19 mW", separation="15 cm")
    far = cf.Source("far", "2.45 GHz", "3 W", separation="1 m")
    result = assess(near, far)
    assert result.verdict == "pass" and not [rule for rule in result.rules if "exemption" in rule]


def test_a_source_below_400_mhz_joins_the_sum_for_brief_exposure():
    brief = check(case("brief-below-400", "rules").assess(), "brief", "cavity")
    assert brief.by_source == {"low": close(0.5 * ETA / 62**2), "high": close(0.5 / 40)}


@pytest.mark.parametrize(
    ("standard", "population", "scope", "megahertz", "quantity", "level"),
    [
        ("ieee-2019", "public", "local", 10, "E", 184.2),
        ("ieee-2019", "workers", "local", 20, "E", 4119 / 20),
        ("ieee-2019", "public", "local", 27, "H", 36.4 / 27),
        ("ieee-2019", "workers", "local", 70, "H", 36.4 / 70),
        ("ieee-2019", "public", "whole-body", 50, "H", 158.3 / 50**1.668),
        ("ieee-2019", "workers", "whole-body", 50, "H", 16.3 / 50),
        ("eu-2013", "workers", "whole-body", 27, "H", 0.2e-6 / (4e-7 * np.pi)),
    ],
)
def test_a_level(standard, population, scope, megahertz, quantity, level):
    found = cf.reference_level(1e6 * megahertz, standard, population, scope=scope, quantity=quantity)
    assert (found.e_rms if quantity == "E" else found.h_rms) == close(level, 1e-6)


def test_only_icnirp_1998_of_the_two_has_a_rule_of_20_cm2():
    link = cf.Source("link", "24 GHz", "10 mW")
    kinds = [{one.kind for one in assess(link, standard=name).checks} for name in ("icnirp-1998", "eu-1999")]
    assert kinds[0] - kinds[1] == {"small-area"}


def test_side_lobes_that_are_not_stated_are_5_db_down():
    panel = case("side-lobe", "rules")
    assert cautious(panel.assess()) > 1.25
    assert cautious(with_sources(panel, side_lobes="20 dB").assess()) < cautious(panel.assess()) / 4


def test_side_lobes_need_a_beamwidth():
    with pytest.raises(cf.InputError, match="side_lobes needs a beamwidth"):
        cf.Source("panel", 1e9, 1, gain="17 dBi", side_lobes="13 dB")


def test_the_tip_of_a_dipole_is_nearer_than_its_middle():
    shelter = case("dipole-tip-rays", "waves")
    # A wave solution gives 2.4.
    assert cautious(shelter.assess()) > 2.4 and cautious(with_sources(shelter, dipole=None).assess()) > 2.4
    assert with_sources(shelter, length=None).assess().verdict == "pass"


def test_a_distance_for_bystanders_takes_a_whip_and_the_road():
    distance = case("bystander-no-gain", "rules").assess().sources["whip"].compliance_distance
    assert distance == close(np.sqrt(2.56 * 3.28 * 25 / (4 * np.pi * 3)), 1e-3) and round(distance, 2) == 2.36


def test_below_100_mhz_that_distance_is_from_the_body():
    result = case("bystanders-saloon", "waves").assess()
    (condition,) = (one.text for one in result.conditions if one.code == "bystanders")
    # A wave solution exceeds the level at the front bumper, which is 4.6 m from the whip.
    assert result.sources["whip"].compliance_distance > 4.6 + 1.7 and "distance from its body" in condition


def measured_cabin(save, heading, cell):
    save(f"Frequency (MHz),Q,{heading}\n2000,1000,{cell}\n3000,1000,{cell}\n", "uncertainty-column.csv")
    return cf.load(save((DATA / "rules/uncertainty-column.toml").read_text("utf-8"))).assess()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Uncertainty (k=2)", 600), ("U95", 600), ("U95 [%]", 60), ("Q uncertainty k=3", 900), ("error", 300)],
)
def test_an_expanded_uncertainty_reaches_the_verdict(save, heading, cell):
    result = measured_cabin(save, heading, cell)
    assert result.verdict == "undecided" and cautious(result) == close(1.42, 0.01)


@pytest.mark.parametrize("heading", ["dQ", "spread", "±", "stdev", "sigma Q", "CI95", "Streuung [%]", "U"])
def test_a_column_that_may_be_an_error_is_never_left_out_of_a_pass(save, heading):
    assert codes(measured_cabin(save, heading, 60)) == {"table-unconfirmed"}


@pytest.mark.parametrize(("heading", "cell"), [("temperature", 21), ("run", 3), ("note", "damp")])
def test_a_column_that_is_something_else_leaves_a_pass(save, heading, cell):
    assert measured_cabin(save, heading, cell).verdict == "pass"
