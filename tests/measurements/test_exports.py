"""The exports of field solvers."""

import contextlib

import numpy as np
import pytest
from exported import WRITERS, comsol_text, feko_block, feko_file
from hypothesis import given
from hypothesis import strategies as st

import cavityfield as cf
from cavityfield._measurements.samples.comparison import taken_samples
from physics import close

PLACES = np.array([[0.5, 0.25, 0.125], [1.5, 1.0, 0.75]])
FIELD = np.array([[3 + 4j, 0, -12j], [-6, 8j, 0]])
PEAKS = np.array([13.0, 10.0])
ROWS = "0 0 0 3 4 0 0 0 -12\n1 0 0 -6 0 0 8 0 0\n"
CST_REAL = (
    f"{' ' * 11}x [mm]   y [mm]   z [mm]   x [V/m]   y [V/m]   z [V/m]\n-----\n0 0 0 5 0 -12\n1 0 0 6 8 0"
)
REPORT = '"Distance [mm]","{}"\n0,13\n1,10'.format


@pytest.fixture
def read(save):
    def run(text, column=None, unit=None, amplitude=None):
        return taken_samples(save(text, "field.txt"), 2e9, None, column, unit, amplitude)

    return run


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(("encoding", "ending"), [("ascii", "\n"), ("ascii", "\r\n"), ("utf-16", "\r\n")])
def test_an_export_gives_rms_values_and_places_in_metres(read, write, encoding, ending):
    samples = read(write(PLACES, FIELD).replace("\n", ending).encode(encoding))
    assert samples.values == close(PEAKS / 2**0.5, 1e-8)
    assert samples.positions == close(PLACES, 1e-7)
    assert (samples.quantity, samples.reading["amplitude"], samples.reading["warnings"]) == ("E", "peak", [])


@pytest.mark.parametrize("write", WRITERS)
def test_points_in_metal_are_counted(read, write):
    samples = read(write(PLACES[[0, 0, 1]], np.insert(FIELD, 1, complex("nan+nanj"), axis=0)))
    assert samples.values == close(PEAKS / 2**0.5, 1e-8)
    assert samples.reading["skipped"]["without a value"] >= 1


@pytest.mark.parametrize(
    ("text", "options", "quantity"),
    [
        (f'Complex Vector data "CVc : <Hx,Hy,Hz>"\n{ROWS}', {}, "H"),
        (f'X, Y, Z, Complex Vector data "mine"\n{ROWS}', {"unit": "A/m", "amplitude": "peak"}, "H"),
        ('Complex Scalar data "ScalarZ(<Ex,Ey,Ez>)"\n0 0 0 5 12\n0 0 1 6 -8', {"column": "Ez"}, "E"),
        ('X, Y, Z, Scalar data "Mag_E"\n0 0 0 13\n0 0 1 10', {"amplitude": "peak"}, "E"),
        (REPORT("ComplexMag_H [A_per_meter] - Freq='2GHz' Phase='0deg'"), {}, "H"),
        (feko_file(feko_block(ROWS)).replace("Electric", "Magnetic").replace("(E", "(H"), {}, "H"),
        (CST_REAL, {"amplitude": "peak"}, "E"),
        (comsol_text([f"ewfd.E{axis} (V/m)" for axis in "xyz"], "0 0 0 3+4i 0 -12i\n1 0 0 -6 8i 0"), {}, "E"),
        ('Run 2\n\n"% x","emw.normE (V/m)"\n"0","13"\n"1","10"', {}, "E"),
        ("x;emw.normE (V/m)\n0;13,0\n1;10,0", {}, "E"),
        ("x y z Exr Exi Eyr Eyi Ezr Ezi\n" + ROWS, {"unit": "V/m"}, "E"),
        ("Ex (V/m),Ey (V/m),Ez (V/m)\n(3+4j),0j,-12j\n-6,8j,0", {}, "E"),
    ],
)
def test_other_forms_of_peak_values(read, text, options, quantity):
    samples = read(text, **options)
    assert (samples.quantity, samples.values) == (quantity, close(PEAKS / 2**0.5))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('X, Y, Z, Scalar data "Mag_E"\n0 0 0 13', "at one instant"),
        (f'X, Y, Z, Complex Vector data "Poynting"\n{ROWS}', "may not be the field's phasor"),
        ('Complex Scalar data "ScalarZ(<Ex,Ey,Ez>)"\n0 0 0 5 12', "components lack"),
        (REPORT("Mag_E [V_per_meter]"), "at one instant"),
        (REPORT("ComplexMag_E [V_per_meter] - Freq='900MHz'"), "one of 900 MHz"),
        (CST_REAL, "without imaginary parts"),
        (feko_file(feko_block(ROWS, 2e6)), "one of 2 MHz"),
        (
            feko_file(feko_block(ROWS, result="Magnetic Vector Potential")),
            "holds 'Magnetic Vector Potential'",
        ),
        ("##File Type: Far Field\n", "not a near field"),
        (comsol_text(["emw.normE (V/m) @ freq=0.9"], "0 0 0 1"), "one of 900 MHz"),
        (comsol_text(["emw.normE (V/m) @ freq=2E6"], "0 0 0 1"), "one of 2 MHz"),
        (comsol_text(["temw.normE (V/m) @ t=1E-9"], "0 0 0 1"), "at one instant"),
        (comsol_text(["emw.normE (V/m) @ lambda=2"], "0 0 0 1"), "eigenmode"),
        (comsol_text(["emw.normrelE (V/m)"], "0 0 0 1"), "clearly the magnitude"),
        (
            comsol_text([f"emw.normE (V/m) @ {n}: freq=2, w={n}" for n in (1, 2)], "0 0 0 1 2"),
            "choose a column",
        ),
        ("% Version: COMSOL 6\n% Coordinates\n0 0 0\n% Data\n1", "data format Spreadsheet"),
    ],
)
def test_what_is_not_the_fields_amplitude_is_refused(read, text, cause):
    with pytest.raises(cf.InputError, match=cause):
        read(text)


def test_configurations_are_not_pooled(read):
    blocks = [feko_block(ROWS, settings=f"#Configuration Name: {name}\n") for name in ("roof", "seat")]
    with pytest.raises(cf.InputError, match=r"different runs, headed .*roof.*seat"):
        read(feko_file(*blocks))
    assert len(read(feko_file(blocks[0], blocks[0])).values) == 4


@given(
    st.sampled_from(WRITERS),
    st.floats(0, 1),
    st.integers(0, 12) | st.just(10_000),
    st.text(',;\t "#%\n\r\0.-+eEi019[]()@=:<', max_size=4) | st.text(max_size=3),
)
def test_a_damaged_export_is_read_or_refused(read, write, share, cut, inserted):
    text = write(PLACES, FIELD)
    at = int(share * len(text))
    with contextlib.suppress(cf.InputError):
        samples = read(text[:at] + inserted + text[at + cut :])
        assert np.all(np.isfinite(samples.values) & (samples.values >= 0))
        assert len(samples.values) == samples.reading["rows_used"]
