"""Tables as people save them."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cavityfield as cf
from physics import EPS0, ETA, close

CLEAN = "frequency [GHz],Q\n1,100.5\n2.45,250\n6,1200\n"
FORMS = {
    "semicolons and decimal commas": "Frequenz (GHz);Güte\n1;100,5\n2,45;250\n6;1200\n",
    "commas with three decimals": "f [GHz];Q\n1,000;100,5\n2,450;250\n6,000;1200\n",
    "quoted decimal commas": '"f [GHz]","Q"\n"1","100,5"\n"2,45","250"\n"6","1200"\n',
    "tabs": "Frequency / MHz\tQ\n1000\t100.5\n2450\t250\n6000\t1200",
    "spaces": "Frequency / MHz   Quality factor\n 1000  100.5\n 2450  250\n 6000 1200",
    "spaces and decimal commas": "f in GHz Q\n1 100,5\n2,45 250\n6 1200",
    "suffix": "freq_mhz,q\n1000,100.5\n2450,250\n6000,1200",
    "title, comments and gaps": "Car 5, run 2\n\n# rear seat\nf [Hz],Q\n! sweep\n1e9,100.5 # "
    "noisy\n,\n\n2.45E+09,250\n6e9,1200,\n",
    "instrument": "!CSV A.01.01\n!Date: 2020\nBEGIN "
    "CH1_DATA\nFreq(Hz),Q(U)\n1e9,100.5\n2.45e9,250\n6e9,1200\nEND\n",
    "header in a comment": "# measured\n# f [GHz]  Q\n1\t100.5\n2.45\t250\n6\t1200",
    "a rule under the header": "f / GHz    Q\n-------------\n1 100.5\n2.45 250\n6 1200",
    "a title that names a column": "Q measurement\n12 March\n# f [GHz] Q\n1 100.5\n2.45 250\n6 "
    "1200\nEND\nSaved",
    "row of units": "Frequency;Q\nGHz;-\n1;100.5\n2.45;250\n6;1200",
    "units twice": "frequency_ghz;q\nGHz;-\n1;100.5\n2.45;250\n6;1200",
    "any order, with a repeat": "Q,note,f (GHz)\n1200,top,6\n100.5,,1\n250,a,2.45\n250,b,2.45",
    "excel's separator line": "sep=;\nf [GHz];Q;;\n1;100.5;;\n2.45;250;;\n6;1200;;\n;;;",
    "units in the cells": "frequency,Q\n1 GHz,100.5\n2450 MHz,250\n6 GHz,1200",
    "a column by another name": "f [GHz],front seat\n1,100.5\n2.45,250\n6,1200",
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")],
)
def test_every_form_gives_the_same_table(save, text, encoding, ending):
    table = cf.Table.read(save(text.replace("\n", ending).encode(encoding), "q.csv"), "q")
    assert (table.frequency, table.values) == (close((1e9, 2.45e9, 6e9), 1e-15), (100.5, 250, 1200))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("1,100\n2,200", "line 1: '1,100' is no header"),
        ("f [GHz],Q\n", "line 1: the table ends without a row"),
        ("frequency,Q\n1,100", "line 1: .*has no unit"),
        ("f [m],Q\n1,100", "line 1: .*not a unit of frequency"),
        ("f [Hz],Q\n1,100\n2,200", "line 2: .*implausible"),
        ("f [MHz];Q\n1,000;100\n2,000;200", "line 2: '1,000' is ambiguous"),
        ("f [MHz];Q\n900;100,5\n1.800;200", "line 3: '1.800' is ambiguous"),
        ("f [GHz],Q\n1,100\n2,45,250", "line 3: the row has 3 cells"),
        ("f [GHz],Q\n1,5,100\n2,45,250", "line 2: the row has 3 cells"),
        ("f [GHz],Q\n1,100\n2,over", "line 3: 'over'"),
        ("f [GHz],Q\nn/a,90\n2,100", "line 2: 'n/a' under"),
        ("f [GHz],Q\n1,100\nNaN,200", "line 3: .*not a number"),
        ("f [GHz],Q\n1,100\n2,-5", "line 3: .*positive"),
        ("f [GHz],Q\n1,100\n\n1,200", "line 4: line 2 has other values"),
        ("0.5,50\nf [GHz],Q\n1,100", "line 1: this row is above the header"),
        ("f [GHz],Q,Q\n1,100,200", "line 1: the columns"),
        ("f [GHz],S21 (dB)\n1,30", "line 1: none of"),
        ("f [GHz],tau (ns)\n1,30", "line 1: none of"),
        ("PK\x03\x04\0\0\0\0", "not a text file"),
    ],
)
def test_what_is_ambiguous_names_the_file_and_the_line(save, text, message):
    with pytest.raises(cf.InputError, match=f"q.csv: .*{message}"):
        cf.Table.read(save(text, "q.csv"), "q")


def test_a_lone_column_by_another_name_keeps_its_unit(save):
    path = save("freq_ghz,absorption_cm2\n1,3000", "loss.csv")
    assert cf.Table.read(path, "cross_section")(1e9) == close(0.3)
    with pytest.raises(cf.InputError, match="'cm2' is not a unit"):
        cf.Table.read(path, "q")


def test_other_quantities_and_a_chosen_column(save):
    path = save("f [GHz], Decay time (µs), ACS / cm², empty, full\n1, 2, 3000, 40, 50\n", "loss.csv")
    assert cf.Table.read(path, "decay_time")(1e9) == close(2e-6)
    assert cf.Table.read(path, "cross_section")(1e9) == close(0.3)
    assert cf.Table.read(path, "q", column="full")(1e9) == 50
    with pytest.raises(cf.InputError, match="which gives decay_time"):
        cf.Absorber("seats", q=cf.Table.read(path, "decay_time"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("frequency_hz,permittivity,loss_tangent\n1e9,4,0.01\n3e9,6,0.03", 5 - 0.1j),
        ("f (GHz) ε' ε''\n1 4 0.1\n3 6 0.3", 5 - 0.2j),
        ("f/GHz;eps_r;sigma [mS/m]\n1;5;10\n3;5;30", 5 - 0.02j / (4e9 * np.pi * EPS0)),
        ("f/GHz;eps_r;tan δ;σ (S/m)\n1;5;0,1;0\n3;5;0,1;0", 5 - 0.5j),
    ],
)
def test_material_tables(save, text, expected):
    material = cf.Material.read(save(text, "trim.csv"))
    assert material.complex_permittivity("2 GHz") == close(expected)
    with pytest.raises(cf.InputError, match="trim.csv covers 1 GHz to 3 GHz"):
        material.complex_permittivity("900 MHz")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f [GHz],permittivity,damping\n1,4,0.1", "unknown column 'damping'"),
        ("f [GHz],permittivity,eps'',tan d\n1,4,0.401,0.121", "would count twice"),
        ("f [GHz],permittivity,magnetic loss tangent\n1,4,0.1", "could be a loss"),
        ("f [GHz],permittivity\n1,4-0.1j", "is complex"),
        ("f [GHz],tan d\n1,0.1", "no column gives the permittivity"),
    ],
)
def test_a_loss_is_neither_dropped_nor_doubled(save, text, message):
    with pytest.raises(cf.InputError, match=message):
        cf.Material.read(save(text, "trim.csv"))


@given(
    st.sampled_from([CLEAN, *FORMS.values()]),
    st.integers(0, 90),
    st.integers(0, 4),
    st.text(',;\t "#!\n.-e019[]x', max_size=4) | st.text(max_size=3),
)
def test_a_damaged_table_is_read_or_refused(save, quiet, text, at, cut, inserted):
    path = save(text[:at] + inserted + text[at + cut :], "q.csv")
    with contextlib.suppress(cf.InputError):
        table = cf.Table.read(path, "q")
        assert np.all(np.diff(table.frequency) > 0) and min(table.values) > 0


@pytest.mark.parametrize("quantity", ["level", "immunity"])
@pytest.mark.parametrize(("unit", "value"), [("V/m", 10), ("dBuV/m", 140), ("mW/cm2", 10 / ETA)])
def test_a_limit_is_kept_as_a_power_density(save, quantity, unit, value):
    path = save(f"f [GHz],{quantity} [{unit}]\n1,{value}\n3,{value}", "limit.csv")
    assert cf.Table.read(path, quantity)(2e9) == close(100 / ETA)


def test_naming_the_permittivity_does_not_drop_a_loss(save):
    path = save("f [GHz],er1,Damping (1e-3)\n1,4,20\n3,4,20", "trim.csv")
    with pytest.raises(cf.InputError, match="'Damping .1e-3.', which could be a loss"):
        cf.Material.read(path, column="er1")
    columns = {"permittivity": "er1", "loss_tangent": "Damping"}
    material = cf.Material.read(path, column=columns, unit={"loss_tangent": "1e-3"})
    assert material.complex_permittivity(2e9) == close(4 - 0.08j)


def test_a_lone_column_with_an_unknown_word_is_said_until_it_is_named(save):
    path = save("f [GHz],Q wuchtig\n1,30", "q.csv")
    with pytest.warns(cf.ValidityWarning, match="without understanding 'wuchtig'"):
        cf.Table.read(path, "q")
    assert cf.Table.read(path, "q", "Q wuchtig").reading["warnings"] == []


def test_a_coaxial_probes_table_with_its_preamble(save, quiet):
    text = (
        'Probe software 7.2\nMaker,E8000,US1,A.09\nTitle:,foam\nDate:,"Friday, May 01, 2020 03:24:05"\n\n'
        "frequency,e',e'',u',u''\n1000000000.0000,  4.0,   0.2,   1.0,  -0.004\n"
        "3000000000.0000,  4,  0.2,  1,  0.1\n"
    )
    material = cf.Material.read(save(text, "foam.csv"))
    assert (material.complex_permittivity(2e9), material.complex_permeability(2e9)) == close(
        (4 - 0.2j, 1 - 0.05j)
    )
