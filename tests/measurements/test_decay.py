"""Decay times from made-up sweeps. `python tests/measurements/test_decay.py` prints the manual's figures."""

import pickle
import warnings

import numpy as np
import pytest
from made_up_sweeps import gaussian, grid, measured, modes, taps

import cavityfield as cf

pytestmark = pytest.mark.usefixtures("quiet")
TAU = 20e-9
WIDE = np.linspace(2e9, 4e9, 801)


def survey(draws):
    """For the bands and for the table's ends, rows of the true relative error and the stated one."""
    bands, ends = [], []
    for seed in range(draws):
        rng = np.random.default_rng(seed)
        decay_time, resolution, period, count = np.exp(
            rng.uniform(*np.log([[5e-9, 20, 10, 10], [5e-6, 60, 40, 100]]))
        )
        frequency = grid(decay_time, resolution, period)
        sweeps = (taps, modes)[seed % 2](rng, frequency, decay_time, round(count))
        direct_db, cable, noise_db = rng.uniform([-10, 0, -50], [15, 100e-9, -20])
        result = cf.decay(measured(rng, frequency, sweeps, direct_db, cable, noise_db), frequency)
        bands += zip(result.decay_time / decay_time - 1, result.decay_time_error / decay_time, strict=True)
        ends += [(time / decay_time - 1, error / decay_time) for _, time, error in result.ends]
    return np.array(bands).T, np.array(ends).T


@pytest.mark.parametrize("make", [taps, modes])
@pytest.mark.parametrize(
    ("decay_time", "start", "stop", "points", "count"),
    [
        (5e-9, 2e9, 3e9, 201, 100),
        (5e-9, 3e9, 10e9, 1601, 10),
        (50e-9, 2e9, 2.4e9, 201, 100),
        (500e-9, 2.4e9, 2.5e9, 1601, 20),
        (5e-6, 1e9, 1.02e9, 1601, 10),
    ],
)
def test_within_five_percent(rng, make, decay_time, start, stop, points, count):
    frequency = np.linspace(start, stop, points)
    result = cf.decay(
        measured(rng, frequency, make(rng, frequency, decay_time, count), 6, noise_db=-30), frequency
    )
    assert result.decay_time == pytest.approx(decay_time, rel=0.05)
    assert result.q == pytest.approx(2 * np.pi * result.frequency * decay_time, rel=0.05)
    assert result.table.values == pytest.approx([decay_time] * (len(result.q) + 2), rel=0.05)
    assert np.ptp(result.table.frequency) > 0.95 * (stop - start)
    assert result.warnings == ()


@pytest.mark.parametrize(("decay_time", "span"), [(5e-9, 10e9), (5e-6, 0.1e9)])
def test_long_sweeps(rng, decay_time, span):
    frequency = np.linspace(2e9, 2e9 + span, 20_001)
    result = cf.decay(measured(rng, frequency, taps(rng, frequency, decay_time, 10)), frequency)
    assert result.decay_time == pytest.approx(decay_time, rel=0.05)


def test_the_errors_are_honest():
    (off, stated), (end_off, end_stated) = survey(30)
    assert np.abs(off).max() < 0.05
    assert abs(off.mean()) < 0.004
    assert 0.65 < np.sqrt(np.mean((off / stated) ** 2)) < 1.15
    assert np.mean(np.abs(end_off) < 2 * end_stated) > 0.9


def test_a_decay_time_that_falls_with_frequency(rng):
    frequency = np.linspace(1e9, 3e9, 1601)
    sweeps = modes(rng, frequency, lambda f: 500 / (2 * np.pi * f), 50) * (frequency / 2e9) ** -1.5
    result = cf.decay(measured(rng, frequency, sweeps), frequency)
    assert len(result.q) >= 4
    assert [row["q"] for row in result.to_records()] == pytest.approx([500] * (len(result.q) + 2), rel=0.05)
    assert (result.table.frequency[0], result.table.frequency[-1]) == (1e9, 3e9)


def test_a_figure_holds_where_the_antennas_work(rng):
    frequency = np.linspace(1e9, 3e9, 2001)
    sweeps = taps(rng, frequency, TAU, 40) / (1 + (2.2e9 / frequency) ** 80)
    result = cf.decay(measured(rng, frequency, sweeps, -np.inf), frequency)
    assert "from 1 GHz to 2 GHz there is no figure: no decay stands" in result.warnings[0]
    assert result.to_dict()["q"][0] is result.to_records()[0]["q"] is None
    assert 2e9 < result.table.frequency[0] < 2.3e9
    assert result.table.values == pytest.approx([TAU] * len(result.table.values), rel=0.05)


def test_a_gap_in_the_table_is_pointed_out(rng):
    sweeps = taps(rng, WIDE, TAU, 40) * (np.abs(WIDE - 3e9) > 0.35e9)
    result = cf.decay(measured(rng, WIDE, sweeps, -np.inf), WIDE, bandwidth="0.67 GHz")
    assert np.isnan(result.q).tolist() == [False, True, False]
    assert "bridges" in result.warnings[-1]


def path(delay):
    return np.exp(-2j * np.pi * WIDE * delay)


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda rng, s: s + 100, id="a direct path 40 dB up"),
        pytest.param(lambda rng, s: s + 0.3 * path(67e-9) + 0.1 * path(101e-9), id="echoes in the cable"),
        pytest.param(lambda rng, s: s + 3 * path(-80e-9), id="crosstalk ahead of the cable"),
        pytest.param(lambda rng, s: (s + 3) * path(rng.uniform(0, 30e-9, (40, 1))), id="moved antennas"),
        pytest.param(lambda rng, s: s * rng.uniform(0.5, 2, (40, 1)), id="unequal gains"),
        pytest.param(lambda rng, s: s + np.roll(s, 1, axis=0), id="a stirrer that moves little"),
        pytest.param(lambda rng, s: taps(rng, WIDE, TAU, 40, length=7), id="a time gate"),
        pytest.param(lambda rng, s: taps(rng, WIDE, TAU, 40, length=5), id="an early time gate"),
    ],
)
def test_what_must_not_move_the_figure(rng, spoil):
    result = cf.decay(measured(rng, WIDE, spoil(rng, taps(rng, WIDE, TAU, 40)), -np.inf), WIDE)
    assert result.decay_time == pytest.approx(TAU, rel=0.04)


def test_sweeps_that_are_alike_count_as_fewer(rng):
    sweeps = taps(rng, WIDE, TAU, 8)
    errors = [
        cf.decay(measured(rng, WIDE, rows), WIDE, bandwidth="2 GHz").decay_time_error[0]
        for rows in (sweeps, sweeps.repeat(9, axis=0))
    ]
    assert errors[1] == pytest.approx(errors[0], rel=0.25)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda rng: taps(rng, WIDE, 130e-9, 30), "wraps round"),
        (lambda rng: taps(rng, WIDE, 5e-6, 30), "frequency step"),
        (lambda rng: taps(rng, WIDE, TAU, 30) + 3 * gaussian(rng, 30, 801), "noise floor"),
        (lambda rng: gaussian(rng, 30, 801), "noise floor"),
        (lambda rng: taps(rng, WIDE, 0.2e-9, 30), "shorter than the band resolves"),
        (lambda rng: taps(rng, WIDE, TAU, 1).repeat(20, axis=0), "hardly differ"),
        (lambda rng: taps(rng, WIDE, TAU, 1) * np.exp(1j * rng.uniform(0, 7, (20, 1))), "hardly differ"),
        (lambda rng: np.zeros((20, 801)), "hardly differ"),
        (lambda rng: taps(rng, WIDE, TAU, 20).real, "rises as slowly"),
    ],
)
def test_data_that_support_no_figure(rng, make, reason):
    with pytest.warns(cf.ValidityWarning, match=reason):
        result = cf.decay(measured(rng, WIDE, make(rng), noise_db=-50), WIDE)
    assert np.isnan([result.decay_time, result.decay_time_error, result.q]).all()
    assert "no figure" in repr(result)
    with pytest.raises(cf.InputError, match=reason):
        _ = result.table


def test_a_short_decay_is_not_blamed_on_noise(rng):
    frequency = np.linspace(2.4e9, 2.5e9, 201)
    for _ in range(6):
        result = cf.decay(measured(rng, frequency, taps(rng, frequency, 5e-9, 16), 6), frequency)
        assert "shorter than the band resolves" in result.reasons[0]


def test_a_rough_figure_is_pointed_out(rng):
    result = cf.decay(measured(rng, WIDE, taps(rng, WIDE, 3e-9, 4)), WIDE)
    assert "more than 5 %" in result.warnings[0]


def test_phases_in_the_other_convention(rng):
    sweeps = measured(rng, WIDE, taps(rng, WIDE, TAU, 20))
    result = cf.decay(sweeps.conj(), WIDE)
    assert result.decay_time == pytest.approx(cf.decay(sweeps, WIDE).decay_time)
    assert "reversed" in result.warnings[0]


def test_the_result_in_python(rng):
    result = cf.decay(measured(rng, WIDE, taps(rng, WIDE, TAU, 40)), WIDE, bandwidth="480 MHz")
    assert result.low.tolist() == [2e9, 2.5e9, 3e9, 3.5e9]
    assert result.frequency == pytest.approx(result.low + 0.25e9, rel=0.01)
    assert result.q_error / result.q == pytest.approx(result.decay_time_error / result.decay_time)
    cabin = cf.Cavity(3, [cf.Absorber("cabin", decay_time=result.table)])
    assert cabin.field(result.frequency).q == pytest.approx(result.q)
    assert repr(result).endswith("ns in 4 of 4 bands, 2 GHz to 4 GHz, 40 sweeps>")
    assert result._repr_html_().count("<tr>") == 7
    stored = pickle.dumps(result)
    assert b"cavityfield._" not in stored
    assert pickle.loads(stored).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: cf.decay(s[:3], WIDE), "too few sweeps: 3"),
        (lambda s: cf.decay(s[0], WIDE), "too few sweeps: 1"),
        (lambda s: cf.decay([]), "too few sweeps: 0"),
        (lambda s: cf.decay(s[[0, 1, 2, 3, 1]], WIDE), r"sweeps\[4\]: .* same sweep as sweeps\[1\]"),
        (lambda s: cf.decay(np.abs(s), WIDE), "no phase"),
        (lambda s: cf.decay(20 * np.log10(np.abs(s)), WIDE), "no phase"),
        (lambda s: cf.decay(0 * s, WIDE), "not measured"),
        (lambda s: cf.decay(np.where(WIDE == 3e9, np.nan, s), WIDE), "not a number at 3 GHz"),
        (lambda s: cf.decay(s, np.geomspace(2e9, 4e9, 801)), "even steps"),
        (lambda s: cf.decay(s, WIDE[::-1]), "ascend"),
        (lambda s: cf.decay(s, WIDE / 1e9), "implausible"),
        (lambda s: cf.decay(s[:, :20], WIDE[:20]), "20 frequencies are too few"),
        (lambda s: cf.decay(s.T, WIDE), "a row for each sweep"),
        (lambda s: cf.decay([s[0], s[1, 1:]], WIDE), "rows of one length"),
        (lambda s: cf.decay(s), "give their frequency"),
        (lambda s: cf.decay(None), "no path"),
        (lambda s: cf.decay(s, WIDE, parameter="S21"), "leave it out"),
        (lambda s: cf.decay(s, WIDE, bandwidth="1 MHz"), "at least 80 MHz"),
        (lambda s: cf.decay(s, WIDE, bandwidth=-1), "^bandwidth"),
    ],
)
def test_bad_arrays(rng, call, message):
    with pytest.raises(cf.InputError, match=message):
        call(gaussian(rng, 5, 801))


@pytest.mark.parametrize(
    ("wrong", "advice", "cured"),
    [
        (lambda s: (s[:3], WIDE), "take ten or more", lambda s: (s[:10], WIDE)),
        (lambda s: (s.T, WIDE), "a row for each sweep", lambda s: (s, WIDE)),
        (lambda s: (s, WIDE / 1e9), "check their unit", lambda s: (s, [f"{f} GHz" for f in WIDE / 1e9])),
        (lambda s: (s[:, :20], WIDE[:20]), "201 points or more", lambda s: (s[:, :201], WIDE[:201])),
    ],
)
def test_the_advice_on_arrays_gives_the_figure(rng, wrong, advice, cured):
    sweeps = measured(rng, WIDE, taps(rng, WIDE, TAU, 40))
    with pytest.raises(cf.InputError, match=advice):
        cf.decay(*wrong(sweeps))
    assert cf.decay(*cured(sweeps)).decay_time == pytest.approx(TAU, rel=0.05)


@pytest.mark.parametrize("points", [801, 1000, 1601])
def test_the_least_bandwidth_that_is_advised_gives_the_figure(rng, points):
    frequency = np.linspace(2e9, 2.1e9, points)
    sweeps = measured(rng, frequency, taps(rng, frequency, 1e-6, 100))
    with pytest.raises(cf.InputError, match="give at least") as refusal:
        cf.decay(sweeps, frequency, bandwidth="0.1 MHz")
    result = cf.decay(sweeps, frequency, bandwidth=str(refusal.value).split("at least ")[1])
    # Bands this narrow scatter by some per cent each, as their errors must show.
    assert np.all(np.abs(result.decay_time - 1e-6) < 3 * result.decay_time_error)
    assert result.decay_time.mean() == pytest.approx(1e-6, rel=0.02)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cf.ValidityWarning)
    for name, (off, stated) in zip(("bands", "ends"), survey(300), strict=True):
        size = np.abs(off)
        print(f"{name}: {len(off)}, of which {np.isnan(off).sum()} have no figure")
        print(f"  mean {np.nanmean(off):.2%}, deviation {np.nanstd(off):.2%}, worst {np.nanmax(size):.1%}")
        for label, bound in (("5 %", 0.05), ("one error", stated), ("two errors", 2 * stated)):
            print(f"  within {label}: {np.mean(size < bound):.1%}")
