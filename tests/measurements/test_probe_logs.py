"""Probes' logs and people's own tables of samples."""

import pytest

import cavityfield as cf
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
BANDS = [f"{band} MHz ({kind})" for kind in ("RMS", "PEAK", "6MIN AVG") for band in (915, 2000, 3500)]
LOGGER = "\n".join(
    [
        *(f"Setting {number}:\t{number}" for number in range(30)),
        "End time:\t01/02/2024 10:00:14",
        "",
        "\t".join(["Band Names", "", *["ISM", "Mobile UL", "Mobile (1)"] * 3]),
        "\t".join(["Date&Time", "SEQ", *BANDS, "Total (RMS)", "GPS# Satellites", "Marker"]),
        "\t".join(["Band Width", "", *["35 MHz"] * 9]),
        "01/02/2024 10:00:00\t1\t4\t3\t0\t9\t9\t9\t\0\t\0\t\0\t5\t00\0\t\0\0\0",
        "01/02/2024 10:00:07\t2\t3\t4\t0\t9\t9\t9\t\0\t\0\t\0\t5\t00\0\t\0\0\0",
        "=" * 60,
        "Data log\t4.0",
    ]
)


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (LOGGER, {"unit": "V/m"}, "1 row without a value"),
        ("Unit:\tmV/m\nTime\tValue\n1\t3000\n2\t4000", {}, ""),
        ("Position  E (V/m)\nend of aisle  3\nseat 2  4", {}, ""),
        ("Position E (V/m)\ndoor 3\nEND wall 4\nEND", {}, ""),
        ("Position  E (V/m)\na  3\nb  4\nEnd of data\nEnd time: 12:30", {}, ""),
        ("n,Position,E (V/m)\n1,a,3\n2,b,4\n3,Max,4", {}, "summing up"),
        ("E (V/m),Position\n3,a\n4,b\n3.5,Average", {}, "summing up"),
        ("x,E (V/m),note\n1,3,\n2,4,max\n,3.5,mean", {}, "1 row summing up"),
        ("Position,E (V/m)\nReference point,3\nb,4", {}, "despite the label"),
        ("Point,E (V/m)\n1,3\n#2,100\n3,4", {}, "commented out"),
        ("Detector: Peak\nTime,E (V/m)\n1,3\n2,4", {}, "line 1 says 'Peak'"),
        ("Detector: Peak\nTime,E (V/m)\n1,3\n2,4", {"amplitude": "rms"}, ""),
        ("|E| (V/m),Phase (deg)\n3,10\n4,20", {}, "headed 'Phase (deg)'"),
        ("Survey at 900 MHz in a bus\nx,E (V/m)\n1,3\n2,4", {}, "says 900 MHz"),
        ("Frequency;1 GHz\nx;E (V/m)\n1;3\n2;4", {"column": "E"}, "says 1 GHz"),
        ("# f = 900\nx E (V/m)\n1 9\n# f = 2000\n1 3\n2 4", {"unit": "MHz"}, ""),
        ("Sendefreq. 1,E (V/m)\n0.9,9\n2,3\n2,4", {"column": "frequency=Sendefreq. 1", "unit": "GHz"}, ""),
        ("% from emw.normE, divided\nx,E (V/m)\n1,3\n2,4", {}, ""),
        ("Channel,E (V/m)\n1,3\n6,4", {}, "differ in 'Channel'"),
    ],
)
def test_what_is_left_out_or_assumed_is_said(compare, text, options, warning):
    result = compare(text, **options)
    assert result.samples == close([3, 4])
    assert [warning in note for note in result.reading["warnings"]] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("x,y,z,Foo\n1,2,3,4", {"unit": "V/m"}, "no header with the columns"),
        ("Point,Foo,Bar (V/m)\n1,3,61", {"unit": "V/m"}, "'Foo', 'Bar .V/m.' could all give E"),
        ("Unit: mV/m\nTime,Value\n1,3", {"unit": "V/m"}, "the file has 'mV/m'"),
        ("Position,E (V/m)\na,3\nend of aisle,OVER", {}, "line 3: 'OVER'"),
        ("Point,E (V/m)\n1,3\n# Point,E pk (V/m)\n1,9", {}, "line 3: this header differs"),
        ("# Frequency: 900\nx,E (V/m)\n1,3", {}, "one of 900 MHz"),
        ("Freq. of run,E (V/m)\n900,9\n2000,3", {"column": "E"}, "differ in 'Freq. of run'"),
    ],
)
def test_a_doubt_about_the_values_is_refused(compare, text, options, cause):
    with pytest.raises(cf.InputError, match=cause):
        compare(text, **options)


def test_a_loggers_total_is_not_taken_for_a_band_in_silence(car, save):
    field, path = car.field(2.45e9), save(LOGGER, "log.csv")
    with pytest.raises(cf.InputError, match=r"one of 915 MHz, 2 GHz, 3\.5 GHz"):
        cf.compare(field, path, unit="V/m")
    result = cf.compare(field, path, unit="V/m", column="Total")
    assert result.rms == 5 and any("may hold all the bands" in note for note in result.warnings)
