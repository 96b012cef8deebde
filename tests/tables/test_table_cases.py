"""Small files that once gave a wrong number or a needless refusal, each with its right value."""

import pytest

from conftest import DATA
from physics import close

CASES = DATA / "tables"


@pytest.fixture
def compare(cli):
    def run(words, *flags):
        name, *own_flags = words.split()
        return cli("compare", CASES / "box.toml", CASES / name, "--frequency", "2450MHz", *own_flags, *flags)

    return run


@pytest.mark.parametrize(
    ("words", "rms", "amplitude", "used", "skipped"),
    [
        ("db-bracket.csv", 15.78, "rms", 2, 0),
        ("end-label.csv", 55.19, "rms", 4, 0),
        ("hash-label.csv", 55.19, "rms", 4, 0),
        ("frequency-name.csv", 21.02, "rms", 2, 2),
        ("blocks.txt", 21.02, "rms", 2, 2),
        ("comsol-peak.txt", 18.03, "peak", 2, 0),
        ("comsol-peak.txt --amplitude rms", 25.5, "rms", 2, 0),
        ("pk.csv", 18.03, "peak", 2, 0),
        ("limit-column.csv --unit V/m", 3.536, "rms", 2, 0),
        ("summary-rows.csv", 31.09, "rms", 3, 3),
        ("column-unit.csv --column Reading --unit V/m", 3.536, "rms", 2, 0),
        ("column-unit.csv --column Reading --unit V/m --amplitude peak", 2.5, "peak", 2, 0),
        ("nul-cells.tsv", 3.536, "rms", 2, 0),
        ("nan.csv", 3.536, "rms", 2, 1),
        ("cst.txt", 8.201, "peak", 2, 0),
        ("hfss.fld", 8.201, "peak", 2, 0),
        ("feko.efe", 8.201, "peak", 2, 0),
        ("comsol.txt", 18.03, "peak", 2, 0),
        ("comsol-commas.csv", 18.03, "peak", 2, 0),
    ],
)
def test_samples(compare, words, rms, amplitude, used, skipped):
    figures = compare(words, "--format", "json").json
    assert figures["samples"]["rms"] == close(rms, 4e-4)
    read = figures["read"]
    assert (read["amplitude"], read["rows_used"], read["rows_skipped"]) == (amplitude, used, skipped)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("one-component.csv", "lack Ex, Ey"),
        ("unit-conflict.csv --unit dBuV/m", "the file has 'V/m', but unit is 'dBuV/m'"),
        ("limit-column.csv", "'Reading': it has no unit"),
        ("column-unit.csv", "or set unit"),
    ],
)
def test_refused_samples(compare, words, cause):
    assert cause in compare(words).refusal


def test_the_summary_says_what_was_read(compare):
    text = " ".join(compare("summary-rows.csv").out.split())
    assert "Read: 3 rows of E (V/m), as RMS values; left out 3 rows summing up others" in text
    assert "Warning: left out 3 rows summing up others, in lines 5, 6, 7." in text


@pytest.mark.parametrize(
    ("name", "field", "warning"),
    [
        ("percent", 31.68, ""),
        ("loss-dropped", 20.14, ""),
        ("bare-frequency", 25.94, ""),
        ("noise", 25.94, "just below zero"),
        ("same-loss", 25.94, "once, since they state the same"),
        ("negative-imag", 25.94, "the other sign"),
    ],
)
def test_materials(cli, name, field, warning):
    figures = cli("sweep", CASES / f"{name}.toml", "--format", "json").json
    assert figures["cavities"]["cabin"]["e_rms_v_per_m"] == close([field], 4e-4)
    assert [warning in text for text in figures["warnings"] if ".csv" in text] == [True] * bool(warning)


def test_a_scaled_q_is_refused_until_its_column_and_unit_are_given(cli, save):
    assert "'/' makes 'Q/1000' something else" in cli("sweep", CASES / "scaled-q.toml").refusal
    text = (CASES / "scaled-q.toml").read_text("utf-8")
    named = f"'{CASES / 'scaled-q.csv'}', column = 'Q/1000'"
    assert "may scale its values" in cli("sweep", save(text.replace('"scaled-q.csv"', named))).refusal
    settled = cli(
        "sweep", save(text.replace('"scaled-q.csv"', f"{named}, unit = '1000'")), "--format", "json"
    )
    assert settled.json["cavities"]["cabin"]["e_rms_v_per_m"] == close([94.8], 1e-3)


@pytest.mark.parametrize("command", ["sweep", "assess"])
def test_a_result_says_what_was_read_from_each_table(cli, save, command):
    save("f (GHz),tau (ns)\n1,10\n2,NaN\n3,10\nMean,10\n", "tau.csv")
    save("f (GHz),permittivity,tan d (%)\n1,4,2\n3,4,2\n", "trim.csv")
    scenario = """
        materials.trim.table = "trim.csv"
        cavity = [{ name = "cabin", volume = "3 m3" }]
        absorber = [{ name = "seats", decay_time = { table = "tau.csv" }, total = false }]
        wall = [{ name = "door", area = "1 m2", layers = [{ material = "trim", thickness = "3 mm" }] }]
        source = [{ name = "radio", frequency = "2 GHz", power = "1 mW" }]
    """
    seats, door = cli(command, save(scenario), "--format", "json").json["read"]
    assert (seats["column"], seats["unit"], seats["rows_used"], seats["rows_skipped"]) == (
        "tau (ns)",
        "ns",
        2,
        2,
    )
    assert door["file"].endswith("trim.csv") and "tan d (%)" in door["column"]
    assert cli(command, save(scenario)).out.count("Read from") == 2
