"""Touchstone files, and the command that reads them."""

import pickle
import re
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up_sweeps import gaussian, measured, taps, touchstone
from skrf.networkSet import NetworkSet

import cavityfield as cf
from cavityfield._measurements.decay.touchstone import read_touchstone

pytestmark = pytest.mark.usefixtures("quiet")
TAU = 10e-9
FREQUENCY = np.linspace(2e9, 4e9, 301)
RNG = np.random.default_rng(2)
SWEEPS = measured(RNG, FREQUENCY, taps(RNG, FREQUENCY, TAU, 12))
PLAIN = touchstone(FREQUENCY, SWEEPS[0])
SECOND = touchstone(FREQUENCY, SWEEPS[0], version=2)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "run [1]").mkdir()
    for index, sweep in enumerate(SWEEPS):
        (tmp_path / "run [1]" / f"{index:02}.S2P").write_text(touchstone(FREQUENCY, sweep), "utf-8")
    (tmp_path / "run [1]" / "notes.txt").write_text("stirrer in steps of 30 degrees", "utf-8")
    return tmp_path / "run [1]"


def assert_is_the_sweep(path):
    frequency, matrices = read_touchstone(path)
    assert frequency == pytest.approx(FREQUENCY, rel=1e-10)
    assert matrices[:, 1, 0] == pytest.approx(SWEEPS[0], rel=1e-6)


def assert_all_sweeps_count(folder):
    result = cf.decay(folder)
    assert result.count == len(SWEEPS) and result.decay_time == pytest.approx(TAU, rel=0.05)


@pytest.mark.parametrize(("unit", "form"), [("Hz", "RI"), ("kHz", "MA"), ("MHz", "DB"), ("GHz", "MA")])
@pytest.mark.parametrize(
    ("ports", "version", "name"), [(2, 1, "a.s2p"), (4, 1, "a.s4p"), (2, 2, "a.ts"), (3, 2, "a")]
)
def test_each_form(save, unit, form, ports, version, name):
    assert_is_the_sweep(save(touchstone(FREQUENCY, SWEEPS[0], unit, form, ports, version), name))


def half_matrix(order):
    rows = "".join(f"{f} 0 0 {s.real} {s.imag} 0 0\n" for f, s in zip(FREQUENCY, SWEEPS[0], strict=True))
    head = SECOND[: SECOND.index("[Network Data]")].replace("12_21", order)
    return f"{head}[Matrix Format] Lower\n[Network Data]\n{rows}[End]"


DIALECTS = {
    "options in another order": PLAIN.replace("# Hz S RI R 50", "#R 50.0 ri  S\tHZ"),
    "an indented option line": PLAIN.replace("# Hz S RI R 50", "  #      HZ   S   RI   R   50"),
    "default options": touchstone(FREQUENCY, SWEEPS[0], "GHz", "MA").replace("# GHz S MA R 50", "#"),
    "Windows": b"\xef\xbb\xbf" + PLAIN.replace("\n", "\r\n").encode(),
    "UTF-16": PLAIN.encode("utf-16"),
    "a comment in Shift JIS": ("! 測定、 # 1\n" + PLAIN).encode("shift_jis"),
    "comments that look like data": PLAIN.replace("\n", " ! 1 2\n! Gamma 1\n! Port Impedance\n"),
    "decimal commas": PLAIN.replace(".", ","),
    "noise parameters": PLAIN + "2e9 0.7 0.64 69 0.38\n3e9 2.7 0.46 -33 0.40\n",
    "information": SECOND.replace("[Network", "[Begin Information]\nany text\n[End Information]\n[Network"),
    "half a matrix": half_matrix("12_21"),
    "half a matrix in the old order": half_matrix("21_12"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects(save, dialect):
    assert_is_the_sweep(save(DIALECTS[dialect], "a.s2p"))


def test_files_networks_and_arrays_agree(folder):
    expected = pytest.approx(cf.decay(SWEEPS, FREQUENCY).decay_time, rel=1e-5)
    files = sorted(folder.glob("*.S2P"))
    networks = [skrf.Network(str(file)) for file in files]
    named = {network.name: network for network in networks}
    for sweeps in (folder, str(folder / "*.S2P"), files, networks, named, NetworkSet(networks)):
        assert cf.decay(sweeps).decay_time == expected


def test_other_parameters(tmp_path, cli):
    for index, sweep in enumerate(SWEEPS):
        for ports, place in ((2, (0, 1)), (3, (2, 0))):
            matrices = np.zeros((len(sweep), ports, ports), complex)
            matrices[:, *place] = sweep
            skrf.Network(f=FREQUENCY, f_unit="Hz", s=matrices).write_touchstone(str(tmp_path / f"n{index}"))
    assert cli("decay", "*.s2p", "--format", "json").json["parameter"] == "S12"
    assert "S21 is the same at every frequency" in cli("decay", "*.s3p").refusal
    assert "12 sweeps of S31" in cli("decay", "*.s3p", "--parameter", "s31").out
    for parameter in ("S11", "S41", "21"):
        assert (
            "no transmission between two of its 3" in cli("decay", "*.s3p", "--parameter", parameter).refusal
        )


def test_segments_that_share_an_end_point(save):
    points = np.r_[0:101, 100:201, 200:301]
    files = [save(touchstone(FREQUENCY[points], s[points]), f"{index}.s2p") for index, s in enumerate(SWEEPS)]
    expected = pytest.approx(cf.decay(SWEEPS, FREQUENCY).decay_time, rel=1e-5)
    assert cf.decay(files).decay_time == expected
    assert cf.decay(SWEEPS[:, points], FREQUENCY[points]).decay_time == expected


def test_a_transmission_that_is_only_noise(tmp_path, cli):
    rng = np.random.default_rng(4)
    for index, sweep in enumerate(SWEEPS):
        for ports, place in ((2, (0, 1)), (3, (2, 0))):
            matrices = 1e-5 * gaussian(rng, len(sweep), ports, ports)
            matrices[:, *place] = sweep
            skrf.Network(f=FREQUENCY, f_unit="Hz", s=matrices).write_touchstone(str(tmp_path / f"n{index}"))
    assert "12 sweeps of S12" in cli("decay", "*.s2p").out
    for words, cure in ((["*.s2p", "--parameter", "S21"], "S12"), (["*.s3p"], "S31")):
        assert f"S21 looks like noise, unlike {cure}; set parameter to {cure}" in cli("decay", *words).refusal
        figures = cli("decay", words[0], "--parameter", cure, "--format", "json").json
        assert figures["decay_time_s"] == pytest.approx([TAU], rel=0.05)


def test_rounded_frequencies_and_a_point_at_zero(save):
    frequency = np.linspace(0, 2e9, 301)
    files = [
        save(touchstone(frequency.round(-5), sweep), f"{index}.s2p") for index, sweep in enumerate(SWEEPS)
    ]
    assert cf.decay(files).decay_time == pytest.approx(TAU, rel=0.05)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("x.s2p", touchstone(FREQUENCY + 5e6, SWEEPS[0]), "301 points from 2.005 GHz .* same frequencies"),
        ("x.s2p", touchstone(FREQUENCY[:-1], SWEEPS[0, :-1]), "300 points .* same frequencies"),
        ("x.s2p", touchstone(np.geomspace(2e9, 4e9, 301), SWEEPS[0]), "even steps"),
        ("x.s2p", touchstone(FREQUENCY[::-1], SWEEPS[0]), "do not ascend"),
        ("x.s2p", PLAIN + PLAIN, "do not ascend"),
        ("x.s2p", touchstone(FREQUENCY, np.abs(SWEEPS[0]), form="DB"), "S21 has no phase"),
        ("x.s1p", touchstone(FREQUENCY, SWEEPS[0], ports=1), "no transmission"),
        ("x.s2p", touchstone(FREQUENCY, SWEEPS[0], ports=1), "do not fill the rows"),
        ("x.s2p", PLAIN[:-20], "do not fill the rows"),
        ("x.s2p", PLAIN.replace("2000000000", "2 GHz"), "line 3: 'ghz' is not a number"),
        ("x.s2p", PLAIN.replace("# Hz", "# GHz"), "implausible; check their unit"),
        ("x.s2p", PLAIN.replace("# Hz", "# THz"), "in the option line"),
        ("x.s2p", SECOND.replace("] 301", "] 401"), "announces 401"),
        ("x.ts", SECOND.replace("Ports] 2", "Ports] 99999"), "too short for 99,999 ports"),
        ("x.ts", PLAIN, "number of ports is not stated"),
        ("x.s2p", "# Hz S RI R 50\n", "0 frequencies are too few"),
        ("x.s2p", "frequency,s21\n1,2\n", "not a Touchstone file"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_is_named_and_counts_once_it_is_saved_as_advised(cli, folder, name, content, message):
    (folder / "00.S2P").unlink()
    (folder / name).write_text(content, "utf-8")
    assert re.search(f"{name}: .*{message}", cli("decay", folder).refusal)
    (folder / name).rename(folder / "x.s2p").write_text(PLAIN, "utf-8")
    assert_all_sweeps_count(folder)


def test_a_sweep_must_be_given_once(cli, folder):
    (folder / "x.s2p").write_text(PLAIN, "utf-8")
    assert re.search("x.s2p: .*same sweep as .*00.S2P; give each sweep once", cli("decay", folder).refusal)
    (folder / "x.s2p").unlink()
    assert_all_sweeps_count(folder)


def test_paths_that_give_nothing(cli, folder):
    assert "cannot read the file" in cli("decay", "absent.s2p").refusal
    assert "no Touchstone file" in cli("decay", "*.s2p").refusal
    assert "no Touchstone file" in cli("decay", ".").refusal
    assert "too few sweeps: 1" in cli("decay", folder / "00.S2P").refusal


def test_a_pickled_network_is_not_loaded(cli, folder, save):
    path = save(pickle.dumps(skrf.Network(str(folder / "00.S2P"))), "pickled.s2p")
    assert re.search("not a (text|Touchstone) file", cli("decay", path).refusal)


def test_only_files_need_the_extra(cli, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "skrf.io.touchstone", None)
    assert "cavityfield[touchstone]" in cli("decay", folder).refusal
    assert cf.decay(SWEEPS, FREQUENCY).count == 12


@pytest.mark.parametrize("key", ["q", "decay_time"])
@pytest.mark.parametrize("table", ["saved.csv", "printed.csv"])
def test_an_absorber_reads_the_table(cli, save, key, table):
    rng, frequency = np.random.default_rng(3), np.linspace(2e9, 5e9, 451)
    sweeps = measured(rng, frequency, taps(rng, frequency, TAU, 30) * (frequency < 4e9), -np.inf)
    for index, sweep in enumerate(sweeps):
        save(touchstone(frequency, sweep), f"{index}.s2p")
    run = cli("decay", ".", "--bandwidth", "1GHz", "--format", "csv", "--output", "saved.csv")
    assert run.out.startswith("frequency_hz,decay_time_s,decay_time_error_s,q,q_error\n")
    assert run.out.endswith(",,,,\n")
    assert "from 4 GHz to 5 GHz there is no figure" in run.err
    save(run.out, "printed.csv")
    absorber = f'[[absorber]]\nname = "all"\n{key} = {{ table = "{table}" }}\ntotal = true\n'
    cabin = save(f'[[cavity]]\nname = "cab"\nvolume = "3 m3"\n{absorber}')
    swept = cli("sweep", cabin, *(f"--frequency={f}GHz" for f in (2, 2.9, 4)), "--format", "json").json
    assert swept["cavities"]["cab"]["decay_time_s"] == pytest.approx([TAU] * 3, rel=0.05)
    assert "covers 2 GHz to 4 GHz" in cli("sweep", cabin, "--frequency", "4.5GHz").refusal


def test_the_json_the_summary_and_the_plot(cli, folder):
    figures = cli("decay", *sorted(folder.glob("*.S2P")), "--format", "json").json
    assert figures["decay_time_s"] == pytest.approx([TAU], rel=0.05)
    assert figures["q"] == pytest.approx([2 * np.pi * figures["frequency_hz"][0] * TAU], rel=0.05)
    assert "total = true" in " ".join(cli("decay", folder, "--plot", "decay.svg").out.split())
    assert "Fit, with the noise floor" in Path("decay.svg").read_text("utf-8")


def test_the_plotted_fit_has_the_slope_and_the_cables_delay():
    profile, fit = cf.plot.figure(cf.decay(SWEEPS, FREQUENCY)).axes[0].lines
    delay, level = fit.get_xydata()[np.isfinite(fit.get_ydata())][:20].T
    assert np.polyfit(delay, level, 1)[0] == pytest.approx(-10 / np.log(10) / 10, rel=0.05)
    assert profile.get_xdata()[np.argmax(profile.get_ydata())] == pytest.approx(23.7, abs=0.5)


def test_without_a_figure_there_is_a_plot_but_no_table(cli, save):
    for index, sweep in enumerate(SWEEPS):
        save(touchstone(FREQUENCY[::5], sweep[::5]), f"{index}.s2p")
    assert "wraps round" in cli("decay", ".", "--plot", "why.svg", "--output", "q.csv").refusal
    assert (Path("why.svg").exists(), Path("q.csv").exists()) == (True, False)


WORDS = [*"\n !#[,-0", "nan", "1e999", " Z ", " db ", "[Reference]", "[Noise Data]\n", "[Version] 2.0\n"]
WORDS += ["[Matrix Format] upper\n", "[Mixed-Mode Order] D1,2 C1,2\n", "[Number of Ports] 3\n"]
EDITS = st.tuples(
    st.integers(0, 300) | st.integers(0, 3000),
    st.integers(0, 30),
    st.sampled_from(WORDS) | st.text(max_size=3),
)


@settings(max_examples=settings().max_examples // 3)
@given(version=st.sampled_from([1, 2]), edits=st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused(tmp_path, version, edits):
    texts = [touchstone(FREQUENCY[:48], sweep[:48], version=version) for sweep in SWEEPS[:4]]
    for place, length, word in edits:
        texts[0] = texts[0][:place] + word + texts[0][place + length :]
    for index, text in enumerate(texts):
        (tmp_path / f"{index}.s2p").write_bytes(text.encode(errors="replace"))
    with suppress(cf.InputError):
        assert cf.decay(tmp_path).count == 4
