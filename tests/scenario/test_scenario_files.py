"""Scenario files: every key, every way to save them, and the messages for their faults."""

import contextlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cavityfield as cf
from cavityfield._scenario.file import example_paths
from conftest import DATA
from meshes import box_triangles, obj, with_windscreen
from physics import close

PATROL = (DATA / "scenarios/patrol-car.toml").read_text("utf-8")
EVERY_KEY = (DATA / "every-key.toml").read_text("utf-8")


@pytest.fixture
def every_key(save, tmp_path):
    (tmp_path / "tables").mkdir()
    save("f [GHz],permittivity,tan d\n1,2,0.1\n4,2.3,0.1", "tables/wood.csv")
    save("f [GHz],Q\n1,100\n4,400", "q.csv")
    save(obj(with_windscreen(box_triangles())), "cabin.obj")
    return save(EVERY_KEY)


@pytest.mark.usefixtures("quiet")
def test_a_file_with_every_key_is_the_python_model(every_key):
    wood = cf.Material(cf.Table([1e9, 4e9], [2, 2.3]), 0.1)
    cabin = [
        cf.Aperture("front", 1.5),
        cf.Aperture("vents", diameter=0.02, count=9, to="boot"),
        cf.Absorber("trim", q=lambda frequency: frequency / 1e7),
        cf.Sphere("ball", 0.05, wood),
        cf.Sphere("head", layers=[cf.Layer("muscle", 0.08), cf.Layer("fat", 0.005)]),
        cf.Absorber("driver", 0.3),
    ]
    boot = [
        cf.Aperture("slot", width=0.02, height=0.01, shape="ellipse"),
        cf.Wall(
            "floor", 1, layers=[cf.Layer(cf.Material(12, 0.1, 1e-3, 2 - 0.5j), 0.002)], backing="conductor"
        ),
        cf.Panel("shelf", 0.5, layers=[cf.Sheet(377)]),
        cf.Absorber("bags", decay_time=5e-8),
        cf.Antenna("probe", 0.8),
    ]
    expected = cf.Network([cf.Cavity(3, cabin, name="cabin"), cf.Cavity(0.5, boot, name="boot")]).field(
        [1e9, 2e9, 4e9]
    )
    scenario = cf.load(every_key)
    for name, field in scenario.sweep().fields.items():
        assert field.power_density == close(expected[name].power_density)
    assert list(scenario.assess(rays=20_000).cavities["cabin"].zones) == ["seat"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_files_as_windows_and_people_save_them(save, encoding):
    typed = PATROL.replace("1.12 m2", "1,12 m²").replace("0.76 mm", "760µm").replace("2.45 GHz", "2450 mhz")
    path = save(typed.replace("\n", "  \r\n").encode(encoding))
    assert cf.load(path) == cf.load(DATA / "scenarios/patrol-car.toml")


@pytest.mark.parametrize(
    ("old", "new", "parts"),
    [
        ('"0.76 mm"', "0.76", ["aperture 'windscreen'", "item 2", "thickness", "has no unit", '"5 mm"']),
        ('"0.8 m"', '"0.8 m2"', ["aperture 'side window'", "width", "not a unit of length", "cm"]),
        ("width =", "widht =", ["aperture 'side window'", "'widht'", "did you mean 'width'"]),
        ('"pvb", thick', '"pbv", thick', ["aperture 'windscreen'", "material", "'pbv'", "'pvb'"]),
        ('"rear window"', '"driver"', ["cavity 'cabin'", "name 'driver'", "name of its own"]),
        ('"hotspot"', '"phone"', ["sources", "name 'phone'"]),
        ('"420 MHz"', '"1000 Hz"', ["source 'TETRA'", "frequency", "implausible"]),
        ('"420 MHz"', '"5 MHz"', ["source 'TETRA'", "frequency 5 MHz", "keep within 10 MHz"]),
        ('"420 MHz"', '"1,000 MHz"', ["source 'TETRA'", "frequency", "ambiguous"]),
        ('"100 mW"', '"100 mw"', ["source 'hotspot'", "power", "mW or MW"]),
        ('power = "100 mW"', 'eirp = "100 mW"', ["source 'hotspot'", "eirp", "gain"]),
        ('power = "3 W"', "", ["source 'TETRA'", "power"]),
        ("duty = 0.25", "duty = 25", ["source 'TETRA'", "duty", "%"]),
        ("duty = 0.25", "duty = nan", ["source 'TETRA'", "duty", "not a number"]),
        ("count = 4", "count = -1", ["aperture 'side window'", "count"]),
        ("count = 4", 'count = 4\narea = "1 m2"', ["aperture 'side window'", "area and width"]),
        ("count = 4", 'to = "boot"', ["aperture 'side window'", "to", "unknown cavity 'boot'"]),
        ('mass = "75 kg"', "", ["person 'driver'", "mass is missing"]),
        ('name = "driver"', "", ["person number 1", "name is missing"]),
        ("permittivity = 2.8", 'permittivity = "2.8+0.1j"', ["material 'pvb'", "conjugate"]),
        ("[[cavity]]", "[cavity]", ["[[cavity]]"]),
        ('volume = "3 m3"', "box = [2000, 1500, 1000]", ["cavity 'cabin'", "box", "implausible"]),
        ('volume = "3 m3"', "volume = 3 m3", ["line 14", "quotes"]),
        ('volume = "3 m3"', 'frequencies = ["1 GHz"]', ["top of the file"]),
        ("[[person]]", "[[people]]", ["unknown key 'people'"]),
        ("title =", "format = 2\ntitle =", ["format = 2", "format = 1"]),
        ("icnirp-2020", "icnirp-2021", ["exposure", "did you mean 'icnirp-2020'"]),
        (
            '["400 MHz",',
            '{ start = "1 GHz", stop = "2 GHz", points = 1e12 } #',
            ["frequencies", "points", "1,000,000"],
        ),
        ("duty = 0.25", "duty = " + "[" * 5000, ["nested too deeply"]),
        (
            '[[source]]\nname = "TETRA"',
            '[[zone]]\nname = "seat"\ncorners = [[0,0,0],[1,1,1]]\n[[source]]\nname = "TETRA"',
            ["zone 'seat'", "box or a mesh"],
        ),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_one_message_names_the_file_the_entry_the_key_and_the_cure(cli, save, old, new, parts):
    assert old in PATROL
    message = cli("assess", save(PATROL.replace(old, new), "car.toml")).refusal
    assert [part for part in ["car.toml", *parts] if part not in message] == [], message


@pytest.mark.parametrize("encoding", ["cp1251", "gbk"])
def test_another_code_page_is_refused_rather_than_garbled(cli, save, encoding):
    assert "UTF-8" in cli("assess", save(PATROL.replace("driver", "водитель").encode(encoding))).refusal


def test_an_oversized_file_is_refused_unread(cli, tmp_path):
    with (tmp_path / "huge.toml").open("wb") as file:
        file.truncate(10_000_001)
    assert "too many bytes in a scenario file" in cli("sweep", "huge.toml").refusal


@pytest.mark.parametrize("name", example_paths())
def test_each_example_prints_loads_and_says_what_is_assumed(cli, save, name):
    text = cli("example", name).out
    assert name in cli("example").out
    assert "assumed" in text or name.startswith("paper")
    assert (
        cli("sweep", save(text), "--format", "json").json
        == cli("sweep", "--example", name, "--format", "json").json
    )


VALUES = [
    match.span(1) for match in re.finditer(r"""= ("[^"]*"|'[^']*'|[\d.]+|\[[\d., \[\]]*\])""", EVERY_KEY)
]
KEYS = [match.span(1) for match in re.finditer(r"(\w+) = ", EVERY_KEY)]
ODD_VALUES = [
    *["0", "-1", "1e308", "1e-320", "nan", "inf", "true", '""', '" "'],
    *['"\\u0000"', '"x"', '"cabin"', '"boot"', '"0 m"', '"1e-9 m"', '"1 km"', '"1 THz"', '"1 MHz"'],
    *[
        '"."',
        '"air"',
        '"conductor"',
        "[]",
        "[[]]",
        "[1, 2]",
        "[0, 0, 0]",
        "[1e-9, 1, 1]",
        "[[0, 0, 0], [0, 0, 0]]",
    ],
    *[
        "[[0, 0, 0], [0, 1, 1], [0, 1, 1]]",
        '["a"]',
        "[{}]",
        "{}",
        "{ table = 1 }",
        '{ table = "cabin.obj" }',
        "2020-01-01",
        "12:00:00",
        "[2020-01-01, 1, 1]",
    ],
    *["99999999999999999999999999"],
]
edits = (
    st.tuples(st.sampled_from(VALUES), st.sampled_from(ODD_VALUES + [EVERY_KEY[a:b] for a, b in VALUES]))
    | st.tuples(st.sampled_from(KEYS), st.sampled_from(sorted({EVERY_KEY[a:b] for a, b in KEYS})))
    | st.tuples(st.sampled_from(VALUES + KEYS), st.text(max_size=5))
)


@pytest.mark.usefixtures("quiet")
@given(edits)
def test_a_damaged_file_gives_finite_fields_or_an_input_error(every_key, save, edit):
    (start, stop), inserted = edit
    with contextlib.suppress(cf.InputError):
        scenario = cf.load(save(EVERY_KEY[:start] + inserted + EVERY_KEY[stop:], "damaged.toml"))
        assert all(
            None not in own["e_rms_v_per_m"] for own in scenario.sweep().to_dict()["cavities"].values()
        )
        assert scenario.assess(cell=10, rays=64).worst.quotient >= 0
