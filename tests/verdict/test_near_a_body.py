"""Exemptions, conditions, beams of stated width, and a rule that is added from outside."""

from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from cavityfield._limits.exemptions import threshold_ratio
from cavityfield._limits.exposure import Reading, Rule
from cavityfield._limits.rules import RULES
from cavityfield._limits.standards import rules_for
from conftest import DATA
from map_scenes import RADIO, direct, free_space, local, points_in
from physics import close
from verdicts import case, codes, quotient

pytestmark = pytest.mark.usefixtures("quiet")
BOX = cf.Cavity(box=[5, 3, 2], losses=[cf.Absorber("contents", 3)], name="room")
DESK = cf.Zone("desk", [[3, 1, 0.5], [3.5, 1.5, 1.3]])
WORN = cf.Source("worn", "2.45 GHz", "20 mW", position=[3.2, 1.2, 1])


def assess(*sources, **options):
    return cf.Scenario(BOX, sources, [DESK], **options).assess(rays=6400)


@pytest.mark.parametrize(
    ("frequency", "distance", "watts"),
    [(450e6, 0.01, 0.04437), (2450e6, 0.1, 0.819), (1e9, 0.3, 2.04)],
)
def test_the_fccs_thresholds(frequency, distance, watts):
    source = cf.Source("radio", frequency, watts)
    assert threshold_ratio(rules_for("fcc", "public"), source, watts, distance) == close(1, 1e-3)


def test_the_fcc_takes_the_greater_of_power_and_erp():
    beam = cf.Source("radio", 2450e6, 0.819, gain="3 dBd")
    assert threshold_ratio(rules_for("fcc", "public"), beam, 0.819, 0.1) == close(10**0.3, 1e-3)


@pytest.mark.parametrize(
    ("changes", "standard", "verdict"),
    [
        ({}, "icnirp-2020", "pass"),
        ({}, "eu-1999", "pass"),
        ({"power": "21 mW"}, "icnirp-2020", "undecided"),
        ({"power": "20 mW ± 1 dB"}, "icnirp-2020", "undecided"),
        ({"power": "100 mW", "duty": 0.1, "burst": "1 ms"}, "icnirp-2020", "pass"),
        ({"power": "100 mW", "duty": 0.1}, "icnirp-2020", "undecided"),
        ({"frequency": "8 GHz"}, "icnirp-2020", "undecided"),
        ({"count": 2}, "icnirp-2020", "undecided"),
        ({}, "ieee-2019", "undecided"),
        ({}, "fcc", "undecided"),
        ({"power": "2 mW"}, "fcc", "pass"),
        ({"separation": "3 cm"}, "fcc", "pass"),
        ({"frequency": "28 GHz", "separation": "5 cm"}, "fcc", "pass"),
    ],
)
def test_a_source_in_a_zone(changes, standard, verdict):
    assert assess(replace(WORN, **changes), standard=standard).verdict == verdict


def test_the_ratios_of_sources_near_one_body_add():
    weak = replace(WORN, power="12 mW")
    assert assess(weak, replace(weak, name="other")).verdict == "undecided"
    assert assess(weak, replace(weak, name="other", position=[1, 1, 1])).verdict == "pass"


def test_an_exempt_source_still_counts_in_the_sums_and_for_equipment():
    result = assess(WORN, equipment=[cf.Equipment("implant", "10 V/m", position=[3.25, 1.2, 1])])
    assert result.verdict == "fail" and quotient(result, "field") == close(0.02 / 3 / 10)
    assert [rule for rule in result.rules if "exemption of 'worn'" in rule and "EN 62479" in rule]


def test_sources_that_are_apart_have_their_own_compliance_distances():
    left, right = (
        cf.Source(name, "3 GHz", 2, position=[x, 2.5, 1]) for name, x in (("left", 0.2), ("right", 4.8))
    )
    alone = (2 / (4 * np.pi * (10 - 4 / 3))) ** 0.5
    assert assess(left, right).sources["left"].compliance_distance == close(alone, 1e-3)
    assert assess(left, replace(right, position=None)).sources["left"].compliance_distance == close(
        2**0.5 * alone
    )


def test_the_conditions_come_with_their_figures():
    def conditions(scenario):
        return {one["code"]: one["text"] for one in scenario.assess(rays=640).to_dict()["conditions"]}

    aircraft, truck = conditions(case("aircraft-wifi", "jobs")), conditions(case("vhf-170-truck", "jobs"))
    assert list(aircraft) == ["separation", "duty", "incoherent", "compact"]
    assert "20 cm to 'aps', 'devices'" in aircraft["separation"] and "10 % for 'devices'" in aircraft["duty"]
    assert "103 transmitters" in aircraft["incoherent"] and "160 m3" in aircraft["compact"]
    assert truck == {
        "bystanders": "people outside keep 44 cm from 'whip'",
        "length": "the antenna of 'whip' is at most 1.2 m long",
    }
    assert conditions(case("ieee-local")) == {}


@pytest.mark.parametrize(
    "standard", ["icnirp-1998", "icnirp-2020", "fcc", "ieee-2019", "sc6-2015", "eu-1999", "eu-2013"]
)
def test_each_rule_of_a_standard_that_is_tested_cites_its_clause(standard):
    room = cf.Cavity(30, [cf.Absorber("contents", 3), cf.Person("driver", 75, 1.75)])
    sources = [cf.Source("radar", "60 GHz", 0.01), cf.Source("radio", "100 MHz", 0.01)]
    population = "workers" if standard == "eu-2013" else "public"
    rules = cf.Scenario(room, sources, standard=standard, population=population).assess().rules
    assert all(rule.endswith(")") for rule, why_not in rules.items() if why_not is None)
    assert [why_not for rule, why_not in rules.items() if "contact currents" in rule and why_not]


@pytest.mark.parametrize("widths", [(90, 14), (30, 30), (360, 20)])
def test_a_beam_of_stated_width_is_half_as_strong_at_its_edges_and_radiates_its_power(widths):
    gain = 25_000 / np.prod(widths)
    source = replace(RADIO, gain=gain, direction=[-1, 0, 0], beamwidth=widths)
    zone = cf.Zone("ahead", [[0.8, 0.4, 0.3], [1, 0.9, 0.5]])
    field = local(free_space(), source, [zone], rays=200_000)
    across, up = np.radians(widths) / 2
    ways = np.array([[-1, 0, 0], [-np.cos(across), np.sin(across), 0], [-np.cos(up), 0, np.sin(up)]])
    gains = direct(field, RADIO.position + 0.3 * ways) * 4 * np.pi * 0.3**2 / 2
    assert gains == close(gain * np.array([1, 1 if widths[0] == 360 else 0.5, 0.5]), 0.12)
    assert field.map.zones["ahead"].power_density == close(direct(field, points_in(zone)).mean(), 0.02)


def test_a_new_rule_needs_nothing_but_its_entry(cli):
    RULES.append(
        Rule(
            "made-up",
            "made-up peak",
            "a made-up rule",
            "never",
            lambda _: True,
            lambda exposure: [Reading("S", exposure.hottest.electric, 1e-3)],
        )
    )
    try:
        run = cli("assess", DATA / "jobs/phone-car.toml", "--report", "report.html")
        result = case("phone-car", "jobs").assess()
    finally:
        RULES.pop()
    assert run.status == 1 and "made-up peak" in run.out
    assert (result.worst.kind, result.rules["a made-up rule"], codes(result)) == (
        "made-up",
        None,
        {"limit-exceeded"},
    )
