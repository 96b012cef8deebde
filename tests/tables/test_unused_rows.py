"""Rows that are no samples, rows of different runs or frames, and rows that are never used."""

import pickle

import pytest

import cavityfield as cf
from conftest import DATA
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
CASES = DATA / "tables"
HFSS = 'X, Y, Z, Scalar data "ComplexMag_E"\n'
COMSOL = "% Version: COMSOL 6\n% Length unit: m\n% x  y  z  emw.normE (V/m)\n"


def case(name):
    return (CASES / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "in_metal"),
    [
        (case("zeros-in-metal.txt"), 4),
        (HFSS + "0 0 0 0\n1 0 0 13\n2 0 0 13", 1),
        (COMSOL + "0 0 0 13\n1 0 0 2e-14\n2 0 0 0", 2),
        ("Ex (V/m),Ey (V/m),Ez (V/m)\n3+4j,0j,-12j\n0j,0j,0j", 1),
    ],
)
def test_a_solvers_points_in_metal_are_left_out_and_counted(compare, text, in_metal):
    result = compare(text)
    assert result.rms == close(13 / 2**0.5)
    assert result.reading["skipped"] == {"with no field, as in metal": in_metal}


def test_a_probes_zeros_stay_with_a_warning(compare):
    result = compare("Position,E (V/m)\na,0\nb,4")
    assert result.samples.tolist() == [0, 4]
    assert "1 row with a field of zero" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (case("sweep-in-blocks.txt"), r"different runs, headed .*P=1}.*P=100}"),
        ("# Run 1\nx,E (V/m)\n1,3\n# Run 2\n2,30", "different runs"),
        ("# Power: 1 W\nx,E (V/m)\n1,3\n# Power: 100 W\n2,30", "different runs"),
        ("Run,E (V/m)\n1,3\n2,30", "differ in 'Run'"),
        (COMSOL + "0 0 0 0\n1 0 0 2\n0 0 0 0\n1 0 0 20", "each point is there 2 times"),
        (HFSS + "0 0 0 1\n0 0 0 10\n1 0 0 2\n1 0 0 20", "each point is there 2 times"),
        ('"w []","Distance [mm]","ComplexMag_E [V_per_meter]"\n1,0,1\n1,5,2\n2,0,10\n2,5,20', "2 times"),
    ],
)
def test_different_runs_are_not_pooled(compare, text, cause):
    with pytest.raises(cf.InputError, match=cause):
        compare(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("# z = 0.5\nx,E (V/m)\n1,3\n# z = 1\n1,4", "pooled the blocks"),
        ("x [m],y [m],z [m],E (V/m)\n0,0,0,3\n1,0,0,3\n0,0,0,4\n1,0,0,4", "each point is there 2 times"),
        ("# Run 1\nx,E (V/m)\n# f = 1 GHz\n1,9\n# Run 2\n# f = 2 GHz\n1,3\n2,4", ""),
    ],
)
def test_blocks_that_may_belong_together(compare, text, warning):
    result = compare(text)
    assert result.rms == close(12.5**0.5)
    assert [warning in note for note in result.reading["warnings"]] == ([True] if warning else [])


@pytest.mark.parametrize(
    "text",
    [
        case("hfss-local-cs.fld"),
        "# Coordinate system: RearSeat\nx [m],y [m],z [m],E [V/m]\n0.1,0.7,0.6,28.28",
    ],
)
def test_positions_in_a_frame_of_their_own_are_not_set_beside_the_map(save, text):
    scenario = cf.load(CASES / "box-with-radio.toml")
    result = scenario.compare(save(text, "field.txt"))
    assert (result.rms, result.zones) == (close(28.28, 1e-3), {})
    assert any("not set against the map" in note and "'RearSeat'" in note for note in result.warnings)
    assert scenario.compare(save(text.replace("RearSeat", "Global"), "field.txt")).zones


@pytest.mark.parametrize(
    "text",
    [
        "f [GHz],E [V/m]\n0,9\n2,3",
        "f [GHz],E [V/m]\n1,OVER\n2,3",
        "# f = 1 GHz\nx,E [V/m]\n0,9\n1,<0.2\n# f = 2 GHz\n1,3",
        "f [GHz],E [V/m]\n1,-999\n2,3",
    ],
)
def test_a_bad_row_at_another_frequency_does_no_harm(compare, text):
    assert compare(text).rms == 3


def test_rows_beyond_the_radio_spectrum_are_left_out(save):
    tissue = cf.Material.read(CASES / "tissue-from-10hz.csv")
    assert tissue.complex_permittivity(2.45e9) == close(49.1 - 13.7j, 1e-3)
    table = cf.Table.read(save("f [GHz],Q\n0,0\n1,100\n3,300\n5e5,none yet", "q.csv"), "q")
    assert (table(2e9), table.reading["skipped"]) == (200, {"outside 100 kHz to 3 THz": 2})


def test_a_loss_that_drifts_through_zero_is_not_turned_into_a_real_one(save):
    rows = "".join(f"{f}e9,1.86,{loss}\n" for f, loss in enumerate([0.11, -0.05, *[-0.1] * 6], 1))
    oil = cf.Material.read(save("frequency,e',e''\n" + rows, "oil.csv"))
    assert oil.complex_permittivity(5e9) == 1.86


@pytest.mark.parametrize(
    ("text", "quoted"),
    [
        (case("low-loss-noise.csv"), "line 3: -0.20 under \"e''\" is a gain, since the loss in line 2"),
        ("f [GHz];eps;tan d [%]\n1;4;90\n2;4;-30,5", "line 3: -30,5 under 'tan d [%]'"),
        ("f [GHz] eps sigma [mS/m]\n1 4 2e14", "line 2: 2e+14 under 'sigma [mS/m]'"),
        ("f [kHz],eps\n0.5,4", "line 2: 0.5 under 'f [kHz]' is implausible"),
    ],
)
def test_a_message_quotes_the_files_own_value(save, text, quoted):
    with pytest.raises(cf.InputError) as refusal:
        cf.Material.read(save(text, "material.csv"))
    assert quoted in str(refusal.value)


def test_a_message_names_the_row_that_was_dropped(save, compare):
    table = cf.Table.read(save("f [GHz],Q\n1,100\n2,200\n3,n/a", "q.csv"), "q")
    for copy in (table, pickle.loads(pickle.dumps(table))):
        with pytest.raises(
            cf.InputError, match="not 3 GHz, after leaving out 1 row without a value, in line 4"
        ):
            copy(3e9)
    with pytest.raises(cf.InputError, match="at 2 GHz, after leaving out 1 row without a value, in line 3"):
        compare("f [GHz],E [V/m]\n1,3\n2,NaN")
    with pytest.raises(cf.InputError, match="in lines 2, 3; each row needs a value for 'eps', 'tan d'"):
        cf.Material.read(save("f [GHz],eps,tan d\n1,4,\n2,4,", "material.csv"))


def test_the_warnings_of_an_older_pickle_keep_their_codes(save):
    table = cf.Table.read(save("f [GHz],Q wuchtig\n1,100\n2,\n3,200\nMean,150", "q.csv"), "q")
    state = table.__getstate__()
    former = {key: state[key] for key in ("frequency", "values", "name", "quantity", "reading")}
    restored = object.__new__(cf.Table)
    restored.__setstate__(pickle.loads(pickle.dumps(former)))
    for copy in (table, restored, pickle.loads(pickle.dumps(table))):
        notes = cf.Cavity(30, [cf.Absorber("a", q=copy)]).field(2e9).warnings
        assert sorted(note.code for note in notes) == ["table-gap", "table-read", "table-unconfirmed"]
