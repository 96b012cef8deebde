"""Tolerances against closed forms, and what must hold of any verdict."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cavityfield as cf
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
RANKS = {"pass": 0, "undecided": 1, "fail": 2}
STANDARDS = [(name, "public") for name in ("icnirp-2020", "icnirp-1998", "fcc", "eu-1999", "sc6-2015")]


def room(area="4 m2", power="8 W", confidence=0.95, **source):
    """Its quotient is 0.4 times the power in W over the area in m²."""
    cavity = cf.Cavity(losses=[cf.Aperture("opening", area)])
    return cf.Scenario(cavity, [cf.Source("radio", "3 GHz", power, **source)], confidence=confidence)


def high(result):
    """The cautious figure without the model's error."""
    return result.checks[0].quotient_high / 10 ** (result.checks[0].allowances_db["model-error"] / 10)


@pytest.mark.parametrize(
    ("inputs", "quantile", "probability"),
    [
        ({"power": "8 W ± 50 %"}, 0.8 * 1.45, 0.75),
        ({"area": "4 m2 ± 2 m2"}, 3.2 / 2.2, 0.7),
        ({"power": "8 W ± 3 dB"}, 0.8 * 10**0.27, 0.5 + np.log10(1.25) / 0.6),
        ({"power": "0.1 W", "count": "80 ± 40"}, 1.16, 60.5 / 80),
        # The sum of two even levels is triangular.
        (
            {"power": "8 W ± 3 dB", "area": "4 m2 ± 3 dB"},
            0.8 * 10 ** (0.6 * (1 - 0.1**0.5)),
            1 - (1 - np.log10(1.25) / 0.6) ** 2 / 2,
        ),
        (
            {"power": None, "eirp": "80 W ± 3 dB", "gain": "10 dBi ± 3 dB"},
            0.8 * 10 ** (0.6 * (1 - 0.1**0.5)),
            1 - (1 - np.log10(1.25) / 0.6) ** 2 / 2,
        ),
    ],
)
def test_quantiles_and_chances_follow_their_closed_forms(inputs, quantile, probability):
    result = room(**inputs).assess()
    assert result.checks[0].quotient == close(0.8)
    assert high(result) == close(quantile, 0.02)
    assert result.probability == pytest.approx(probability, abs=0.012)


def test_the_ranking_follows_the_variances():
    result = room("4 m2 ± 1 dB", "8 W ± 3 dB").assess()
    assert list(result.sensitivity) == ["radio.power", "opening.area"]
    assert list(result.sensitivity.values()) == pytest.approx([0.9, 0.1], abs=0.01)


def test_a_seed_fixes_the_figures():
    scenario = room("4 m2 ± 30 %", "8 W ± 30 %")
    assert scenario.assess(seed=4).to_dict() == scenario.assess(seed=4).to_dict()
    assert high(scenario.assess(seed=4)) != high(scenario.assess(seed=5))


def test_a_shared_material_is_one_input():
    def scenario(conductivity):
        metal = cf.Material(conductivity=conductivity, name="alloy")
        walls = [cf.Wall(name, 500, backing=metal) for name in ("left", "right")]
        return cf.Scenario(cf.Cavity(losses=walls), [cf.Source("radio", "30 GHz", 1)])

    result = scenario("1000 S/m ± 50 %").assess()
    assert list(result.sensitivity) == ["alloy.conductivity"]
    assert high(result) == close(scenario(1450).assess().checks[0].quotient, 0.002)


def test_the_volume_a_total_a_level_and_an_immunity_take_tolerances():
    cavity = cf.Cavity(
        "3 m3 ± 20 %", [cf.Absorber("measured", q="300 ± 3 dB", total=True), cf.Aperture("window", 1)]
    )
    ecu = cf.Equipment("ECU", "50 V/m ± 10 %")
    result = cf.Scenario(
        cavity, [cf.Source("radio", "3 GHz", 1)], equipment=[ecu], level="9 W/m2 ± 1 dB"
    ).assess()
    assert list(result.sensitivity) == ["measured.q", "cavity.volume", "ECU.immunity", "exposure.level"]


@st.composite
def studies(draw):
    """A function of a power, a burst and a tolerance in dB."""
    frequency = draw(st.floats(2e8, 9e10))
    standard, population = draw(st.sampled_from([*STANDARDS, ("eu-2013", "workers")]))
    duty, gain, area = draw(st.floats(1e-4, 1)), draw(st.floats(1, 30)), draw(st.floats(0.5, 20))
    extra = draw(st.sampled_from([[], [cf.Person("child", 15, 1, count=2)], [cf.Absorber("trim", q=400)]]))
    equipment = draw(st.sampled_from([[], [cf.Equipment("ECU", "200 V/m")]]))
    others = draw(st.sampled_from([[], [cf.Source("mast", "900 MHz", outside="5 V/m", direction="worst")]]))

    def scenario(power, burst, decibels):
        cavity = cf.Cavity(10, [cf.Aperture("window", f"{area} m2 ± {decibels} dB"), *extra])
        radio = cf.Source("radio", frequency, power, duty=duty, gain=gain, burst=burst)
        return cf.Scenario(
            cavity, [radio, *others], equipment=equipment, standard=standard, population=population
        )

    return scenario


@settings(max_examples=40)
@given(studies(), st.floats(-1, 2.5), st.floats(-4, 3), st.sampled_from([0, 1]), st.integers(2, 9))
def test_more_power_a_longer_burst_or_a_wider_tolerance_never_helps(
    scenario, watts, seconds, decibels, factor
):
    power, burst = 10**watts, 10**seconds
    base = scenario(power, burst, decibels).assess()
    assert all(check.quotient_high >= check.quotient for check in base.checks)
    assert (base.verdict == "pass") == (not base.reasons)
    # Only a whole multiple of a burst is sure to put no less on-time into every window.
    for worse in (
        (power * factor, burst, decibels),
        (power, burst * factor, decibels),
        (power, burst, decibels + 1),
    ):
        result = scenario(*worse).assess()
        assert RANKS[result.verdict] >= RANKS[base.verdict]
        for check, before in zip(result.checks, base.checks, strict=True):
            assert check.quotient_high >= before.quotient_high * (1 - 1e-9)


@settings(max_examples=40)
@given(studies(), st.none() | st.floats(1e-4, 1e3))
def test_a_source_at_its_largest_power_just_does_not_fail(scenario, burst):
    largest = scenario(1, burst, 0).assess().sources["radio"].max_power
    assert scenario(largest, burst, 0).assess().worst.quotient == close(1, 1e-12)
    assert scenario(largest, burst, 0).assess().verdict == "undecided"


def test_a_traced_source_at_its_largest_power_just_does_not_fail():
    car = cf.example("car-seats")
    phone = cf.Source("phone", "900 MHz", 0.5, position=[0.2, 0.75, 0.6])
    car = replace(car, sources=[*car.sources, phone])
    largest = car.assess(rays=20_000).sources["phone"].max_power
    result = replace(car, sources=[car.sources[0], replace(phone, power=largest)]).assess(rays=20_000)
    assert result.passed and result.worst.quotient == close(1, 1e-9)
