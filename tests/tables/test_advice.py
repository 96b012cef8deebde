"""Each refusal's advice is followed, and must then give the right value.

A case has a file, a part of its refusal, and the cure: pairs of old and new text, and arguments.
"""

import pytest

import cavityfield as cf
from conftest import DATA
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
PEAK = repr(3 * 2**0.5)
VECTOR = f'X, Y, Z, Complex Vector data "<Ex,Ey,Ez>"\n0 0 0 {PEAK} 0 0 0 0 0'
COMSOL = "% Version: COMSOL 6\n% x  y  z  {}\n0 0 0 " + PEAK
FEKO = (
    "##File Type: Electric Near Field\n#Frequency: 2E9\n#Result Type: Electric Field Values\n"
    f'# "X" "Y" "Z" "Re(Ex)" "Im(Ex)" "Re(Ey)" "Im(Ey)" "Re(Ez)" "Im(Ez)"\n0 0 0 {PEAK} 0 0 0 0 0'
)


def case(text, advice, *edits, given=None, **then):
    cured = text
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in cured
        cured = cured.replace(old, new)
    return pytest.param(text, given or {}, advice, cured, then, id=advice)


def file(name):
    return (DATA / "tables" / name).read_text("utf-8")


def follow(read, text, given, advice, cured, then):
    with pytest.raises(cf.InputError) as refusal:
        read(text, **given)
    assert advice in str(refusal.value)
    return read(cured, **then)


@pytest.fixture
def rms(car, save):
    def read(text, frequency=2e9, **options):
        return cf.compare(car.field(frequency), save(text, "samples.txt"), **options).rms

    return read


# Each gives 3 V/m.
SAMPLES = [
    case("\n", "it needs a header", "\n", "E [V/m]\n3"),
    case("E [V/m]\n", "add some", "\n", "\n3"),
    case("Point,E [V/m],Second\n1,,3", "or choose a column", column="Second", unit="V/m"),
    case("0,0,0,3", "put one with units", "0,0,0", "x [m], y [m], z [m], E [V/m]\n0,0,0"),
    case("Point,Foo\n1,3", "or set column and unit", column="Foo", unit="V/m"),
    case("Point,Foo\n1,3", "correct column", given={"column": "Bar"}, column="Foo", unit="V/m"),
    case("1,3\nx,E [V/m]\n2,3", "move the header up", "1,3\nx,E [V/m]", "x,E [V/m]\n1,3"),
    case('"Time,E (V/m)"\n"1,3"', "remove those quotes", '"', ""),
    case("Point,Reading\n1,3", "add one, as in 'Reading [V/m]'", "Reading", "Reading [V/m]"),
    case("Point,Reading\n1,3000", "or set unit", unit="mV/m"),
    case("Point,E [counts]\n1,30", "or set unit to what 1 stands for", unit="0.1 V/m"),
    case("Point,E [V/m]\n1,3", "leave out unit", given={"unit": "mV/m"}),
    case("Point,E rms [V/m]\n1,3", "leave out amplitude", given={"amplitude": "peak"}),
    case("Point,E [V/m]\n1,3", "did you mean 'E [V/m]'", given={"column": "E [V/n]"}, column="E [V/m]"),
    case("Point,E [V/m]\n1,3", "give one", given={"unit": ["V/m", "mV/m"]}, unit="V/m"),
    case("Point,E [V/m]\n1,3", "put it in quotes", given={"column": True}, column="E"),
    case("a [V/m],b [V/m]\n9,3", "choose a column", column="b"),
    case("Point,E max (V/m)\n1,3", "if it is the field itself, set column to it", column="E max"),
    case("f [GHz],Foo\n2,3", "head the field's column 'E [V/m]'", "Foo", "E [V/m]"),
    case("Ex [V/m],Ey [V/m]\n1,2", "lack Ez; add them", "\n1,2", ",Ez [V/m]\n1,2,2"),
    case(
        f"Re(E) [V/m]\n{PEAK}",
        "add the other",
        "]\n",
        "],Im(E) [V/m]\n",
        PEAK,
        PEAK + ",0",
        given={"column": "Re(E)"},
    ),
    case("Ex rms [V/m],Ey pk [V/m],Ez rms [V/m]\n3,0,0", "head them alike", "pk", "rms"),
    case("Point,E [V/m]\n1,3\n2,OVER", "correct or remove the row", "\n2,OVER", ""),
    case("Point,E [V/m]\n1,3\n2,-4", "or remove the row", "\n2,-4", ""),
    case("Point,E [V/m]\n1,3 ± 1", "move that to a column of its own", "]", "],error", " ± ", ","),
    case("Point;E [mV/m]\n1;3,000", "write 3000 for thousands", "3,000", "3000"),
    case("Point,E [V/m]\n1,3\n2,3,0", "check its separators and decimal commas", "3,0", "3.0"),
    case("Seat,E [V/m]\na,3\n# b,9", "remove the line", "\n# b,9", ""),
    case("Point,E (V/m)\n1,3\n# Point,E pk (V/m)\n1,9", "a file of its own", "\n# Point,E pk (V/m)\n1,9", ""),
    case("# Run 1\nx,E (V/m)\n1,3\n# Run 2\n2,30", "give each run a file", "\n# Run 2\n2,30", ""),
    case("Detector,E [V/m]\ntrue,3\nqp,9", "keep those that belong together", "\nqp,9", ""),
    case("Run,E [V/m]\n1,3\n2,3", "or set column to take them all", column="E"),
    case(
        "Freq. of run,E (V/m)\n900,9\n2000,3", "head it 'frequency [MHz]'", "Freq. of run", "frequency [MHz]"
    ),
    case("Freq. of run [MHz],E (V/m)\n900,9\n2000,3", "frequency=HEADING", column="frequency=Freq. of run"),
    case("f [GHz],E [V/m]\n1,3\n3,9", "set the frequency to one of 1 GHz, 3 GHz", frequency="1 GHz"),
    case("# Frequency: 900 MHz\nx,E [V/m]\n1,3", "set the frequency to one of 900 MHz", frequency="900 MHz"),
    case("Time,900 MHz,Total\n1,3,5", "to one of 900 MHz", given={"unit": "V/m"}, frequency=9e8, unit="V/m"),
    case("x,E [V/m]\n1,9\n# f = 2 GHz\n1,3", "state one above it", "1,9", "# f = 1 GHz\n1,9"),
    case("# f = 900\nx E (V/m)\n1 9\n# f = 2000\n1 3", "add one, or set unit", unit="MHz"),
    case(
        "# van at 2 GHz\nx,E [V/m]\n1,3\n# van at 1 GHz\n1,9",
        "head each block with its frequency alone",
        "van at",
        "Frequency:",
    ),
    case(
        file("band-log.tsv"),
        "set the frequency to one of 915 MHz, 2.45 GHz",
        given={"frequency": "2.44 GHz", "unit": "V/m"},
        frequency="2.45 GHz",
        unit="V/m",
    ),
    case(f'X, Y, Z, Scalar data "Mag_E"\n0 0 0 {PEAK}', "export its ComplexMag", "Mag_E", "ComplexMag_E"),
    case(VECTOR.replace("<Ex,Ey,Ez>", "mine"), "export the complex vector of E or H", "mine", "<Ex,Ey,Ez>"),
    case(f'"Distance [mm]","Mag_E [V_per_meter]"\n0,{PEAK}', "plot ComplexMag_E", "Mag_E", "ComplexMag_E"),
    case(
        COMSOL.format("temw.normE (V/m) @ t=1E-9"),
        "in the frequency domain",
        "temw",
        "emw",
        "t=1E-9",
        "freq=2",
    ),
    case(
        COMSOL.format("mine (V/m)"),
        "set amplitude",
        given={"column": "mine"},
        column="mine",
        amplitude="peak",
    ),
    case(FEKO.replace("Electric Near", "Far"), "export an .efe", "Far", "Electric Near"),
    case(FEKO.replace("Field Values", "Potential"), "the field's values alone", "Potential", "Field Values"),
]


@pytest.mark.parametrize(("text", "given", "advice", "cured", "then"), SAMPLES)
def test_samples(rms, text, given, advice, cured, then):
    assert follow(rms, text, given, advice, cured, then) == close(3)


def test_the_parts_of_a_phasor_are_never_taken_as_the_field(rms):
    text = file("palace-probe.csv")
    cured = text.replace("{E_", "(E").replace("[1]}", ")")
    for given in ({}, {"column": "Re{E_x[1]}", "unit": "V/m"}):
        assert follow(rms, text, given, "'Re(Ex) [V/m]', 'Im(Ex) [V/m]'", cured, {}) == close(13 / 2**0.5)


def test_lines_in_quotes(rms):
    text, given = file("quoted-rows.csv"), {"column": "ISM 2.4 GHz", "unit": "V/m", "frequency": 2.4e9}
    assert follow(rms, text, given, "remove those quotes", text.replace('"', ""), given) == close(0.125**0.5)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (file("percent-of-limit.csv"), "% of public limit"),
        ("f [GHz],E [% of limit]\n2,25", "E"),
        ("f [GHz],E (%)\n2,25", "E"),
        ("f [GHz],Percent ICNIRP\n2,25", "Percent ICNIRP"),
        ("f [GHz],Exposure quotient\n2,0.25", "Exposure quotient"),
        ("Unit: % of standard\nTime,Value\n1,25", "Value"),
        ("Time,Value\n1,25 %", "Value"),
    ],
)
def test_a_share_of_a_limit_is_never_taken_as_a_field(rms, text, column):
    for given in (
        {},
        {"unit": "V/m"},
        {"unit": "V/m", "column": column},
        {"unit": "0.61 V/m", "column": column},
    ):
        with pytest.raises(cf.InputError, match="export the field itself"):
            rms(text, **given)


# Each gives 200 at 2 GHz.
MEASURES = [
    case("Carrier no,Q\n2000,200", "head its column 'frequency [GHz]'", "Carrier no", "frequency [MHz]"),
    case("f,Q\n2,200", "or set unit", unit="GHz"),
    case("f [Hz],Q\n2,200", "correct it or its unit", "[Hz]", "[GHz]"),
    case("f [GHz],a,b\n2,9,200", "head its column 'q'", "b", "q"),
    case("f [GHz],a,b\n2,9,200", "or set column", column="b"),
    case("f [GHz],Q/1000\n2,0.2", "set column if this one is the q", column="Q/1000", unit="1000"),
    case("f [GHz],Q/1000\n2,0.2", "as in '1000'", given={"column": "Q/1000"}, column="Q/1000", unit="1000"),
    case("f [GHz],1/Q\n2,0.005", "add a column 'q'", "Q\n", "Q,q\n", "005", "005,200"),
    case("f [GHz],tau [ns]\n2,200", "give the table as decay_time", quantity="decay_time"),
    case("f [GHz],Q\n2,200\n2,300", "remove one", "\n2,300", ""),
    case("f [GHz],Q\n1,100\n1.5,150", "extend the table", "150", "150\n3,300"),
    case("f [GHz],Q\n2,200", "leave out amplitude", given={"amplitude": "peak"}),
]


@pytest.mark.parametrize(("text", "given", "advice", "cured", "then"), MEASURES)
def test_measures(save, text, given, advice, cured, then):
    def read(text, quantity="q", **options):
        value = cf.Table.read(save(text, "loss.csv"), quantity, **options)(2e9)
        return value if quantity == "q" else value * 1e9

    assert follow(read, text, given, advice, cured, then) == close(200)


@pytest.mark.parametrize("heading", ["1/Q", "Q^-1", "logQ", "sqrt(Q)", "Q²"])
def test_no_unit_makes_a_q_of_its_inverse_or_its_logarithm(save, heading):
    with pytest.raises(cf.InputError, match="no multiple"):
        cf.Table.read(save(f"f [GHz],{heading}\n2,0.5", "q.csv"), "q", heading, unit="1000")


# Each gives 4 - 0.4j at 2 GHz.
MATERIALS = [
    case("f [GHz],first,tan d\n2,4,0.1", "or set column", column="first"),
    case("f [GHz],first,tan d\n2,4,0.1", "use a header such as", "first", "permittivity"),
    case("f [GHz],eps,damping\n2,4,0.1", "head it with one of", "damping", "loss_tangent"),
    case("f [GHz],eps,damping\n2,4,0.1", "loss_tangent=HEADING", column="loss_tangent=damping"),
    case("f [GHz],eps,eps''\n2,4,0.4", "leave it out", given={"unit": "S/m"}),
    case("f [GHz],eps\n2,4-0.4j", "a column each", "eps", "eps,eps''", "-0.4j", ",0.4"),
    case("f [GHz],eps,eps'',tan d\n2,4,0.401,0.121", "keep one", ",tan d", "", "01,0.121", ""),
    case(
        "f [GHz],eps,eps'',tan d\n2,4,0.481,0.1\n3,4,0.591,0.123",
        "keep one, or set column",
        column="loss_tangent=tan d",
    ),
    case("f [GHz],eps,eps''\n2,4,0.4\n3,4,-0.9", "write 0 where", "-0.9", "0"),
]


@pytest.mark.parametrize(("text", "given", "advice", "cured", "then"), MATERIALS)
def test_materials(save, text, given, advice, cured, then):
    def read(text, **options):
        return cf.Material.read(save(text, "trim.csv"), **options).complex_permittivity(2e9)

    assert follow(read, text, given, advice, cured, then) == close(4 - 0.4j, 1e-6)
