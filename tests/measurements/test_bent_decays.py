"""Decays with the traits of real rooms: two slopes, single echoes, and sweeps that hold no decay at all.

`python tests/measurements/test_bent_decays.py` prints the manual's figures for two slopes.
"""

import warnings

import numpy as np
import pytest
from made_up_sweeps import gaussian, measured, taps

import cavityfield as cf

pytestmark = pytest.mark.usefixtures("quiet")
WIDE = np.linspace(2e9, 4e9, 801)
DELAY = np.arange(801) / 801 / 2.5e6


def with_profile(rng, power, count=40):
    """Sweeps of a diffuse field with this power at each delay."""
    return measured(
        rng, WIDE, np.fft.fft(gaussian(rng, count, 801) * np.sqrt(power / power.sum())), noise_db=-50
    )


def figure_of(result):
    (time,), (error,) = result.decay_time, result.decay_time_error
    return time, error


def coupled_spaces(own, other, exchange):
    """The energy in a space after a pulse of 1 J into it, and its steady energy for each watt.

    Both spaces have one volume, lose energy in the times `own` and `other`, and swap it in `exchange`.
    """
    rates = np.array([[1 / own + 1 / exchange, -1 / exchange], [-1 / exchange, 1 / other + 1 / exchange]])
    values, vectors = np.linalg.eigh(rates)
    return (
        np.exp(-np.outer(DELAY, values)) @ vectors[0] ** 2,
        np.linalg.solve(rates, [1, 0])[0],
        1 / values[0],
    )


@pytest.mark.parametrize("times", [(8, 60, 40), (10, 40, 30), (6, 100, 60), (15, 80, 80)])
def test_the_steady_field_of_coupled_spaces_follows_the_early_slope(rng, times):
    power, steady, late = coupled_spaces(*np.array(times) * 1e-9)
    result = cf.decay(with_profile(rng, power), WIDE, bandwidth="2 GHz")
    time, error = figure_of(result)
    assert late > 2 * steady
    # The figure errs towards a higher field, by about 1 dB.
    assert steady < time < 1.45 * steady
    assert time - error < steady
    assert time + 2 * error > 0.95 * late
    assert "the decay bends from" in result.warnings[0]


def survey(draws):
    """For random pairs of decays: the figure over the steady field's value, and how many errors off it is."""
    rows = []
    for seed in range(draws):
        rng = np.random.default_rng(seed)
        fast, ratio, level, count = np.exp(
            rng.uniform(*np.log([[5e-9, 1.5, 0.003, 10], [15e-9, 5, 0.5, 60]]))
        )
        power = np.exp(-DELAY / fast) + level * np.exp(-DELAY / fast / ratio)
        steady = fast * (1 + level * ratio) / (1 + level)
        time, error = figure_of(cf.decay(with_profile(rng, power, int(count)), WIDE, bandwidth="2 GHz"))
        rows.append((time / steady, abs(time - steady) / error))
    return np.array(rows).T


def test_the_errors_of_two_decays_are_honest():
    ratios, off = survey(30)
    assert np.mean(off < 2) >= 0.9
    assert 1 < np.median(ratios) < 1.3


def test_a_mild_bend_is_covered_by_one_error(rng):
    power = np.exp(-DELAY / 15e-9) + 0.15 * np.exp(-DELAY / 28e-9)
    time, error = figure_of(cf.decay(with_profile(rng, power), WIDE, bandwidth="2 GHz"))
    early, late = (-20e-9 / np.log(power[first + 40] / power[first]) for first in (0, 160))
    assert time - error < early < time < late < time + error < 1.35 * time


def test_a_faint_tail_hardly_counts(rng):
    power = np.exp(-DELAY / 5e-9) + 1e-4 * np.exp(-DELAY / 25e-9)
    time, error = figure_of(cf.decay(with_profile(rng, power), WIDE, bandwidth="2 GHz"))
    assert time == pytest.approx(5e-9, rel=0.05)
    assert error < 0.1 * time


def test_a_fast_start_that_is_over_within_a_decay_time_is_pointed_out(rng):
    sweeps = taps(rng, WIDE, 20e-9, 40) + taps(rng, WIDE, 20e-9 / 6, 40)
    result = cf.decay(measured(rng, WIDE, sweeps), WIDE)
    time, error = figure_of(result)
    assert time == pytest.approx(20e-9, rel=0.04)
    assert time - 2 * error < 2 / (7 / 20e-9)
    assert "Q may be too high" in result.warnings[0]


def test_a_decay_that_steepens_gets_a_wide_error(rng):
    time, error = figure_of(cf.decay(with_profile(rng, np.exp(-2 * (DELAY / 30e-9) ** 2)), WIDE))
    # The local decay time is (30 ns)^2 / (4 t): 11 ns at 4 dB down, and 4 ns at 30 dB down.
    assert 4e-9 < time < 11e-9
    assert error > 0.2 * time


def test_single_echoes_that_move_with_the_antennas_do_not_shorten_the_figure(rng):
    frequency = np.linspace(55e9, 65e9, 1001)
    sweeps = taps(rng, frequency, 10e-9, 16, paths=3000)
    for delay, power in ((0, 8), (2e-9, 3), (7.5e-9, 1), (13e-9, 0.3), (16e-9, 0.1)):
        delays = delay + rng.uniform(0, 0.1e-9, (16, 1))
        sweeps = sweeps + np.sqrt(power) * np.exp(-2j * np.pi * frequency * delays)
    time, error = figure_of(cf.decay(measured(rng, frequency, sweeps, -np.inf, noise_db=-20), frequency))
    assert time == pytest.approx(10e-9, rel=0.08)
    assert abs(time - 10e-9) < 2 * error


def test_few_data_give_a_figure_with_a_wide_error(rng):
    time, error = figure_of(cf.decay(measured(rng, WIDE, taps(rng, WIDE, 1.2e-9, 4), noise_db=-50), WIDE))
    assert error > 0.05 * time
    assert abs(time - 1.2e-9) < 3 * error


def through(rng, delay):
    """A line between two ports that ring a little."""
    ringing = 1 + 0.03 * taps(rng, WIDE, 2e-9, 1)[0]
    return np.exp(-2j * np.pi * WIDE * delay) * ringing


def test_lines_of_several_lengths_get_no_figure(rng):
    sweeps = np.array([through(rng, delay) for delay in (1e-9, 1.2e-9, 1.5e-9, 2e-9, 3e-9, 4e-9)])
    assert "one path" in cf.decay(measured(rng, WIDE, sweeps, -np.inf, noise_db=-70), WIDE).reasons[0]


def test_sweeps_without_a_transmission_are_refused_and_the_rest_give_the_figure(rng):
    sweeps = measured(rng, WIDE, taps(rng, WIDE, 20e-9, 20) * (np.arange(20) < 12)[:, None], -np.inf)
    assert "hold no decay" in cf.decay(sweeps, WIDE).reasons[0]
    assert cf.decay(sweeps[:12], WIDE).decay_time == pytest.approx(20e-9, rel=0.05)


def test_each_cure_gives_the_figure(rng):
    narrow, fine = np.linspace(2.4e9, 2.5e9, 201), np.linspace(2e9, 4e9, 4001)
    cases = {
        "use a wider band": (5e-9, (narrow, -40), (WIDE, -40)),
        "sweep with more points": (130e-9, (WIDE, -40), (fine, -40)),
        "raise the power": (20e-9, (WIDE, 10), (WIDE, -30)),
    }
    for cure, (time, *settings) in cases.items():
        before, after = (
            cf.decay(measured(rng, frequency, taps(rng, frequency, time, 20), noise_db=noise), frequency)
            for frequency, noise in settings
        )
        assert cure in before.reasons[0]
        assert after.decay_time == pytest.approx(time, rel=0.05)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cf.ValidityWarning)
    ratios, off = survey(300)
    print("over the steady value, at 0, 5, 50, 95 and 100 %:", np.percentile(ratios, [0, 5, 50, 95, 100]))
    print(f"within one error: {np.mean(off < 1):.0%}, within two: {np.mean(off < 2):.0%}")
