"""The paper, and the reference values of other programs."""

import json
from functools import reduce

import numpy as np
import pytest

import cavityfield as cf
from bodies import skin_sphere
from conftest import DATA
from physics import EPS0, close, rows

STACKS = json.loads((DATA / "stacks.json").read_text("utf-8"))


def test_the_open_car():
    field = cf.Cavity(losses=[cf.Aperture("windows", "3.2 m2")]).field("1.5 GHz")
    assert (round(field.e_rms, 1), round(1e3 * field.h_rms, 1)) == (21.7, 57.6)


@pytest.mark.parametrize(
    ("name", "megahertz", "printed"),
    [
        ("paper-glazed", [1000, 1500, 2000], [22.7, 23.4, 24.2]),
        ("paper-thick", [1000, 1200, 1400, 1500, 1600, 2000], [25.5, 26.5, 27.4, 27.9, 28.3, 29.7]),
    ],
)
def test_table_ii(name, megahertz, printed):
    sweep = cf.example(name).sweep(np.multiply(megahertz, 1e6))
    assert sweep.fields["cabin"].e_rms == pytest.approx(printed, abs=0.1)


def ply(sheet_resistance_ohm=None, thickness_m=None, **constants):
    return (
        cf.Sheet(sheet_resistance_ohm)
        if sheet_resistance_ohm
        else cf.Layer(cf.Material(**constants), thickness_m)
    )


@pytest.mark.parametrize("case", STACKS, ids=lambda case: case["name"])
def test_stacks(case):
    stack = cf.Stack(
        [ply(**layer) for layer in case["layers"]], case["backing"] and cf.Material(**case["backing"])
    )
    shares = stack.diffuse(case["frequency_hz"])
    assert shares.transmitted == close(case["transmitted"], 1e-8)
    assert shares.reflected == pytest.approx(case["reflected"], abs=1e-9)


def test_rectangles():
    width, height, frequency, expected = np.loadtxt(DATA / "rectangles.csv", delimiter=",", skiprows=1).T
    assert cf.rectangle_transmission(frequency, width, height) == close(expected, 1e-8)


@pytest.mark.parametrize("row", rows("spheres.csv"))
def test_spheres(row):
    thicknesses = np.diff([0, *map(float, row["outer_radii_m"].split())])
    sphere = cf.Sphere("body", layers=map(cf.Layer, row["tissues"].split(), thicknesses))
    assert sphere.cross_section(float(row["frequency_hz"])) == close(float(row["cross_section_m2"]), 1e-6)


@pytest.mark.parametrize("row", rows("tissues.csv"), ids=lambda row: row["tissue"])
@pytest.mark.parametrize("gigahertz", [1, 3, 10])
def test_tissues(row, gigahertz):
    permittivity = cf.Material.named(row["tissue"]).complex_permittivity(gigahertz * 1e9)
    conductivity = -permittivity.imag * 2e9 * np.pi * gigahertz * EPS0
    published = [float(row[f"ref_{key}_{gigahertz}GHz"]) for key in ("eps", "sigma")]
    assert [permittivity.real, conductivity] == close(published, 1e-3)


def with_people_as_skin_spheres(path, save):
    """The reference model's people have no measured correction, so state their cross-sections."""
    text, scenario = path.read_text("utf-8"), cf.load(path)
    frequencies = sorted({*scenario.frequencies, *(source.frequency for source in scenario.sources)})
    for person in (loss for loss in scenario.cavities[0].losses if isinstance(loss, cf.Person)):
        lines = [f"{f:.17g},{skin_sphere(person.mass, person.height, f):.17g}" for f in frequencies]
        table = save("\n".join(["frequency [Hz],cross_section [m2]", *lines]), f"{person.name}.csv")
        name = f'name = "{person.name}"'
        text = text.replace(name, f'{name}\ncross_section = {{ table = "{table.name}" }}')
    return save(text)


@pytest.mark.parametrize("path", sorted((DATA / "scenarios").glob("*.toml")), ids=lambda path: path.stem)
def test_scenarios(cli, save, path):
    scenario = with_people_as_skin_spheres(path, save)
    for command, answers in json.loads(path.with_suffix(".json").read_text("utf-8")).items():
        output = cli(command, scenario, "--format", "json").json
        for key, expected in answers.items():
            assert reduce(dict.get, key.split("."), output) == close(expected, 1e-6), key


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize(
    ("name", "cavity", "tolerance", "densities"),
    [
        ("two-rooms", "office", 5e-4, [0.05390, 0.05437, 0.05684, 0.05562, 0.05542]),
        ("two-rooms", "store", 5e-4, [0.01168, 0.01006, 0.01091, 0.01027, 0.01009]),
        ("nested-chambers", "outer", 0.021, [27.80, 17.76, 11.54, 8.788, 5.253]),
        ("nested-chambers", "inner", 0.036, [1.378e-4, 6.404e-3, 0.1090, 0.1235, 0.04480]),
    ],
)
def test_aegpwb(name, cavity, tolerance, densities):
    assert cf.example(name).sweep().fields[cavity].power_density == close(densities, tolerance)
