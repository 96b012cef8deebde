"""A measured loss's error, from its column to the verdict."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf

pytestmark = pytest.mark.usefixtures("quiet")
SAVED = "frequency_hz,decay_time_s,decay_time_error_s,q,q_error\n"
SAVED += "".join(f"{f},2e-8,4e-9,{4e-8 * np.pi * f},{8e-9 * np.pi * f}\n" for f in (2e9, 3e9))
CABIN = """
[[cavity]]
name = "cab"
volume = "3 m3"
[[absorber]]
name = "measured"
{} = {{ table = "{}" }}
total = true
[[source]]
name = "radio"
frequency = "2.45 GHz"
power = "0.1 W"
[[equipment]]
name = "ecu"
immunity = "30 V/m"
"""


@pytest.mark.parametrize(
    ("quantity", "header", "row", "unit", "error"),
    [
        ("q", "q,q_error", "200,20", None, 20),
        ("q", "Q,Uncertainty (%)", "200,10", None, 20),
        ("q", "Q,standard error [dB]", "200,3.0103", None, 200),
        ("q", "Q [dB],error", "20,3.0103", None, 100),
        ("q", "Q/1000,error", "2,0.1", "1000", 100),
        ("decay_time", "tau [ns],error", "20,2", None, 2e-9),
        ("decay_time", "tau [us],error of tau [ns]", "0.02,2", None, 2e-9),
        ("cross_section", "acs [m2],acs err [cm2]", "0.3,100", None, 0.01),
    ],
)
def test_the_forms_of_an_error_column(save, quantity, header, row, unit, error):
    path = save(f"f [GHz],{header}\n2,{row}\n1,{row}\n", "loss.csv")
    table = cf.Table.read(path, quantity, header.split(",")[0], unit=unit)
    assert table.errors == pytest.approx([error] * 2, rel=1e-4)
    assert table.reading["warnings"] == table.reading["columns_skipped"] == []


def test_errors_stay_with_their_rows_and_a_missing_one_gets_the_largest_share(save):
    table = cf.Table.read(save("f [GHz],q,q error\n3,300,\n2,200,40\n1,100,5\n", "q.csv"), "q")
    assert (table.values, table.errors) == ((100, 200, 300), pytest.approx((5, 40, 60)))


@pytest.mark.parametrize("heading", ["stdev", "relative error", "error [K]", "temperature error"])
def test_an_unclear_error_is_named_and_the_advice_works(save, heading):
    table = cf.Table.read(save(f"f [GHz],q,{heading}\n1,200,10\n", "q.csv"), "q")
    assert table.errors is None
    assert "headed 'q error [%]'" in table.reading["warnings"][0]
    assert cf.Table.read(save("f [GHz],q,q error [%]\n1,200,10\n", "q.csv"), "q").errors == (20,)


@pytest.mark.parametrize("key", ["q", "decay_time"])
def test_the_error_reaches_the_verdict_and_survives_a_pickle(save, key):
    save(SAVED, "with.csv")
    save("".join(",".join(row.split(",")[i] for i in (0, 1, 3)) + "\n" for row in SAVED.split()), "bare.csv")
    uncertain, exact = (cf.load(save(CABIN.format(key, name))) for name in ("with.csv", "bare.csv"))
    before = exact.assess().to_dict()
    assert not before["sensitivity"]
    for scenario in (uncertain, pickle.loads(pickle.dumps(uncertain))):
        after = scenario.assess().to_dict()
        assert after["sensitivity"] == {f"measured.{key}.error": 1.0}
        old, new = (next(c for c in one["checks"] if c["kind"] == "field") for one in (before, after))
        assert new["quotient"] == pytest.approx(old["quotient"])
        # The field's power goes as Q, and 95 % of an even spread over two errors of 20 % lie below 1.8.
        assert new["quotient_high"] / old["quotient_high"] == pytest.approx(1 + 1.8 * 0.2, rel=0.02)
        assert new["allowances_db"]["tolerances"] == pytest.approx(10 * np.log10(1.36), abs=0.1)
        assert not old["allowances_db"].get("tolerances")


def test_a_table_with_errors_is_a_model_like_any_other():
    table = cf.Table([2e9, 1e9], [400, 200], errors=[40, 10])
    assert table.errors == (10, 40)
    assert pickle.loads(pickle.dumps(table)) == replace(table) == table != replace(table, errors=None)
    assert table(1.5e9) == 300


@pytest.mark.parametrize("errors", [[1], [1, -1], [1, np.nan], [1j, 1], "10 %"])
def test_bad_errors(errors):
    with pytest.raises(cf.InputError, match=r"^errors"):
        cf.Table([1e9, 2e9], [200, 400], errors=errors)
