"""Quotients, SAR, keep-away distances and verdicts, worked by hand for a cabin of 0.8 m²."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import cavityfield as cf
from physics import ETA, close

WINDOWS = cf.Aperture("windows", 3.2)
CABIN = cf.Cavity(3, [WINDOWS, cf.Person("crew", 80, 1.8, cross_section=0.35, count=2)], name="cabin")
# At 5 GHz the level of ICNIRP 2020 is 10 W/m², so each watt adds 1/8 to the quotient.
RADIO = cf.Source("radio", "5 GHz", "4 W", duty="50 %", gain=2)
LINK = cf.Source("link", "6 GHz", "3 W")


def test_quotients_add_with_the_people_out_and_sar_has_them_in():
    result = cf.Scenario(CABIN, [RADIO, LINK]).assess()
    assert [source.quotient for source in result.sources.values()] == close([2 / 8, 3 / 8])
    assert (result.cavities["cabin"].quotient, result.margin_db) == close((5 / 8, 10 * np.log10(8 / 5)))
    assert result.cavities["cabin"].sar == {"crew": close(0.35 * (5 / 1.5) / 80)}
    assert result.sources["radio"].keep_away == close((0.5 * 2 * 4 / (4 * np.pi * 10 * 3 / 8)) ** 0.5)
    assert result.sources["radio"].compliance_distance == close(
        ((0.5 * 2 * 4 + 3) / (4 * np.pi * 10 * 3 / 8)) ** 0.5
    )
    assert result.passed and result


def test_a_dipole_without_a_stated_gain_has_its_own():
    plain, dipole = (cf.Scenario(CABIN, [replace(LINK, dipole=axis)]).assess() for axis in (None, [0, 0, 1]))
    assert dipole.sources["link"].keep_away == close(1.5**0.5 * plain.sources["link"].keep_away)


def test_the_largest_power_just_passes():
    largest = cf.Scenario(CABIN, [RADIO, LINK]).assess().sources["radio"].max_power
    assert largest == close(10)
    assert cf.Scenario(CABIN, [replace(RADIO, power=largest), LINK]).assess().passed
    over = cf.Scenario(CABIN, [replace(RADIO, power=17), LINK]).assess()
    assert not over and over.sources["radio"].keep_away is None
    assert over.sources["link"].max_power == 0


def test_max_power_takes_the_people_out():
    assert cf.max_power(CABIN, "5 GHz") == close(8)
    assert cf.max_power(CABIN, [1e9, 3e9], "icnirp-1998", "occupational") == close(
        np.array([9000, 137**2]) / ETA * 0.8
    )


def test_people_as_the_only_loss_leave_no_safe_power():
    sealed = cf.Scenario(replace(CABIN, losses=CABIN.losses[1:]), [RADIO])
    with pytest.raises(cf.InputError, match="people taken out"):
        sealed.assess()
    with pytest.warns(cf.ValidityWarning, match="largest power is given as 0"):
        assert sealed.sweep().max_power["cabin"].tolist() == [0]


@pytest.mark.parametrize(("standard", "level"), [("icnirp-1998", 61**2 / ETA), ("eu-1999", 10)])
def test_a_low_duty_hides_no_pulse(standard, level):
    radar = cf.Source("radar", "3 GHz", "20 kW", duty=1e-5)
    result = cf.Scenario(CABIN, [radar], standard=standard).assess()
    cap = 1000 * level
    assert result.cavities["cabin"].quotient < 0.1
    assert (result.passed, result.worst.kind, result.worst.quotient) == (False, "pulse", close(25_000 / cap))
    assert result.sources["radar"].max_power == close(0.8 * cap)


def test_a_standard_without_a_cap_warns_of_such_a_pulse():
    with pytest.warns(cf.ValidityWarning, match="pulses of source 'radar' are 2.5e\\+03 times"):
        radar = cf.Source("radar", "3 GHz", "20 kW", duty=1e-5, burst="1 us")
        result = cf.Scenario(CABIN, [radar], standard="ieee-2019").assess()
    assert (result.passed, [reason.code for reason in result.reasons]) == (True, ["pulses-untested"])


def test_sar_alone_can_fail_the_verdict():
    cabin = cf.Cavity(3, [WINDOWS, cf.Person("baby", 3, 0.5, cross_section=0.1)])
    result = cf.Scenario(cabin, [LINK]).assess()
    assert (result.passed, result.worst.kind, result.worst.quotient) == (
        False,
        "sar",
        close(0.1 * 3 / 0.9 / 3 / 0.08),
    )


def test_sources_in_other_cavities_and_outside():
    boot = cf.Cavity(1, [cf.Aperture("hatch", 0.8, to="cabin"), cf.Absorber("bags", 0.2)], name="boot")
    sources = [replace(LINK, cavity="boot"), cf.Source("mast", "5 GHz", outside="2 W/m2", duty=0.5)]
    result = cf.Scenario([CABIN, boot], sources).assess()
    expected = np.linalg.solve([[1.0, -0.2], [-0.2, 0.4]], [0.8 * 2 * 0.5, 3]) / 10
    assert [cavity.quotient for cavity in result.cavities.values()] == close(expected)
    assert (result.sources["mast"].cavity, result.sources["mast"].keep_away) == ("cabin", None)


def test_the_share_above_the_level():
    def above(radius):
        return 4 * np.pi * radius**2 * stats.ncx2.sf(16, 6, 16 * 0.3 / (4 * np.pi * radius**2)) / 3

    result = cf.Scenario(CABIN, [LINK]).assess()
    assert result.cavities["cabin"].share_above_level == close(stats.chi2.sf(16, 6))
    expected, _ = integrate.quad(above, 1e-3, (9 / (4 * np.pi)) ** (1 / 3))
    assert result.sources["link"].share_above_level == close(expected, 1e-3)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (cf.Source("tag", "900 MHz", "1 mW"), {}, "inside its reactive near field"),
        (cf.Source("radar", "24 GHz", "1 W"), {"standard": "fcc"}, "SAR only up to 6 GHz"),
        (cf.Source("stub", "5 GHz", "1 W", gain="-3 dBi"), {}, "gain below 0 dBi"),
    ],
)
def test_the_verdict_carries_its_warnings(source, options, message):
    with pytest.warns(cf.ValidityWarning, match=message) as caught:
        result = cf.Scenario(CABIN, [source], **options).assess()
    assert len(caught) == 1
    assert message in result.to_dict()["warnings"][0]


def test_a_hot_zone_fails_a_cabin_that_passes():
    scenario = cf.example("car-seats")
    scenario = replace(scenario, sources=[replace(scenario.sources[0], power="7 W")])
    result, mapped = scenario.assess(rays=50_000), scenario.map(rays=50_000)
    assert result.cavities["cabin"].quotient < 1
    assert (result.passed, result.worst.subject) == (False, "rear left")
    assert result.cavities["cabin"].zones["rear left"] == close(
        mapped.zones["rear left"].e_rms ** 2 / (1.375**2 * 1800), 1e-5
    )


def test_zones_are_judged_without_people_and_with_unplaced_sources():
    empty = cf.example("car-seats")
    (cabin,) = empty.cavities
    person = cf.Person("passenger", 75, 1.75, position=[1.6, 1.1, 0.5])
    full = replace(
        empty, cavities=replace(cabin, losses=[*cabin.losses, person]), sources=[*empty.sources, LINK]
    )
    with pytest.warns(cf.ValidityWarning, match="'link' has no position"):
        result = full.assess(rays=50_000)
    alone = empty.assess(rays=50_000).cavities["cabin"].zones
    assert result.cavities["cabin"].zones == close(
        {name: q + result.sources["link"].quotient for name, q in alone.items()}
    )
