"""What a user gets of a wave solution: refusals, warnings, figures, files and pictures."""

import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from wave_scenes import ACCURACY, TRIM, WINDOW, beam, cab, wave_map, whip

import cavityfield as cf
from cavityfield import plot
from cavityfield._fields.wave import runs

SEAT = cf.Zone("seat", [[0.2, 0.2, 0.2], [0.6, 0.6, 0.6]])
FILE = """
cavity = [{ name = "cab", box = [0.8, 0.8, 0.8], ground = -0.2 }]
aperture = [{ name = "window", corners = [[0, 0.1, 0.3], [0, 0.7, 0.7]] }]
absorber = [{ name = "trim", cross_section = "0.1 m2" }]
person = [{ name = "child", mass = "15 kg", height = "1 m", position = [0.55, 0.4, 0.35] }]
zone = [{ name = "seat", corners = [[0.2, 0.2, 0.2], [0.6, 0.6, 0.6]] }]

[[source]]
name = "whip"
frequency = "150 MHz"
power = "25 W"
external = true
position = [0.4, 0.4, 0.8]
"""


@pytest.fixture(scope="module")
def field_map():
    child = cf.Person("child", 15, 1.0, position=[0.55, 0.4, 0.35])
    return wave_map(cab(WINDOW, TRIM, child, ground=-0.2), whip(power=25), SEAT)


def test_the_command_gives_the_method_the_grid_h_and_each_persons_watts(cli, save, field_map):
    run = cli("map", save(FILE), "--wave", "--format", "json")
    assert run.json == field_map.to_dict()
    assert run.json["method"] == "wave" and run.json["steps"] > 100 and len(run.json["grid"]) == 3
    assert run.json["zones"]["seat"]["h_rms_a_per_m"] > 0 and run.json["budget_w"]["child"] > 0
    text = cli("map", save(FILE), "--wave").out
    assert (
        "H (A/m)" in text and "Whole-body SAR" in text and "from (0.4, 0.4, 0.8) to (0.4, 0.4, 1.3) m" in text
    )
    assert "h_rms_a_per_m" in field_map.to_records()[0]


def test_a_map_of_rays_says_so_and_has_none_of_this():
    rays = cf.example("car-seats").map(rays=2000, cell="50 cm")
    assert rays.to_dict()["method"] == "rays" and "grid" not in rays.to_dict() and rays.around is None


def test_the_distribution_is_that_of_the_cells():
    field_map = wave_map(cab(), beam())
    distribution, cells = field_map.distribution, field_map.e_rms
    assert distribution.rms == pytest.approx(np.sqrt(np.mean(cells**2)))
    assert distribution.ppf([0.5, 0.99]) == pytest.approx(np.percentile(cells, [50, 99]))
    assert distribution.sf(distribution.isf(0.25)) == pytest.approx(0.25, abs=1e-3)
    assert (distribution.mean(), distribution.std()) == pytest.approx((cells.mean(), cells.std()))
    steps = np.linspace(0, cells.max(), 2000)
    assert distribution.pdf(steps).sum() * steps[1] == pytest.approx(1, abs=0.05)
    assert np.isin(distribution.rvs(5, 1), cells).all()


def test_files_and_pickles_hold_h_and_the_field_around(field_map, tmp_path):
    for name in ("map.npz", "map.vtk", "map.around.vtk"):
        field_map.save(tmp_path / name)
    with np.load(tmp_path / "map.npz") as saved:
        assert np.array_equal(saved["h_rms"], field_map.h_rms)
        assert saved["around_e_rms"].shape == tuple(len(saved[f"around_{axis}"]) for axis in "xyz")
        assert saved["around_z"][-1] > 1.3
    assert b"SCALARS h_rms" in (tmp_path / "map.vtk").read_bytes()
    shape = " ".join(map(str, field_map.around["e_rms"].shape))
    assert f"DIMENSIONS {shape}".encode() in (tmp_path / "map.around.vtk").read_bytes()
    assert pickle.loads(pickle.dumps(field_map)).to_dict() == field_map.to_dict()


def test_the_picture_shows_the_antenna_the_road_and_the_people(field_map):
    figure = plot.figure(field_map)
    labels = {
        text.get_text() for ax in figure.axes if ax.get_legend() for text in ax.get_legend().get_texts()
    }
    assert {"antenna", "road", "person or sphere"} <= labels
    side = plot.map_slice(field_map, "y", ax=Figure().subplots())
    assert side.get_ylim()[0] < -0.19 and side.get_ylim()[1] > 1.3


def test_a_picture_is_upright_where_y_is_up():
    end = plot.map_slice(wave_map(cab(up="y"), whip(position=[0.4, 0.8, 0.4])), "x", ax=Figure().subplots())
    assert (end.get_xlabel(), end.get_ylabel()) == ("z (m)", "y (m)")
    assert end.get_ylim()[1] > 1.3 > end.get_xlim()[1]


def test_progress_rises_and_ctrl_c_stops_the_run():
    shares = []
    wave_map(cab(), cf.Source("radio", 200e6, 1, position=[0.4] * 3), progress=shares.append)
    assert shares == sorted(shares) and shares[-1] == 1
    assert all(pytest.approx(runs / 3) in shares for runs in (1, 2))

    def interrupt(done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wave_map(cab(), whip(27e6), progress=interrupt)


@pytest.mark.parametrize(
    ("cavity", "source", "words"),
    [
        (cf.Cavity(3, [TRIM]), cf.Source("radio", 150e6, 1), "no geometry"),
        (cab(), cf.Source("radio", 150e6, 1), "no position"),
        (cab(), beam(direction=None), "give it a direction"),
        (cab(), whip(count=0), "count = 0"),
        (cab(), whip(gain="9 dBi"), "beam antenna"),
        (
            cab(WINDOW, cf.Wall("back", area=0.5, layers=[cf.Layer("concrete", 0.2)])),
            whip(),
            "'back' has layers that are neither thin",
        ),
        (cab(WINDOW, cf.Aperture("hatch", 0.2)), whip(), "through 'hatch' has no place"),
        (cab(WINDOW, cf.Aperture("seam", width=0.7, height=1e-4)), whip(), "through 'seam' has no place"),
        (cab(ground=0.3), whip(), "above the floor"),
        (cab(), whip(position=[0.4, 0.8, 0.2]), "'whip' is buried in metal"),
        (cab(), whip(position=[0.4, 0.4, -0.3]), "'whip' is buried in metal"),
        (
            cab(),
            cf.Source("rod", 150e6, 1, position=[0.4] * 3, dipole=[0, 0, 1], length=1),
            "'rod' is buried in metal",
        ),
    ],
)
def test_a_refusal_names_its_cause(cavity, source, words):
    with pytest.raises(cf.InputError, match=words):
        wave_map(cavity, source)


def test_an_antenna_within_the_bonnet_is_buried():
    scenario = replace(ACCURACY["vehicle"]("saloon"), sources=[whip(450e6, [0.6, 0, 0.4])])
    with pytest.raises(cf.InputError, match="buried in metal.*all six sides"):
        scenario.map(wave=True, cell="5 cm")


def test_a_linked_cavity_is_refused():
    network = [cab(replace(WINDOW, to="boot")), cf.Cavity(1, [TRIM], name="boot")]
    with pytest.raises(cf.InputError, match="linked to another by 'window'"):
        wave_map(network, whip(cavity="cab"))


def test_too_large_a_grid_is_refused_with_the_highest_frequency_that_fits():
    saloon = ACCURACY["vehicle"]("saloon").cavities[0]
    with pytest.raises(cf.InputError, match="limit is 50,000,000") as refusal:
        wave_map(saloon, whip(5.8e9, [2.7, 0, 1.45]))
    highest = 1e9 * float(re.search(r"fits is ([\d.]+) GHz", str(refusal.value))[1])
    sizes = [
        ACCURACY["plan_for"](saloon, whip(one, [2.7, 0, 1.45])).grid().total
        for one in (highest, 1.1 * highest)
    ]
    assert sizes[0] <= 50e6 < sizes[1]
    with pytest.raises(cf.InputError, match="give a larger cell"):
        wave_map(cab(), whip(), cell="1 mm")


def test_a_whip_finds_its_metal_and_one_that_floats_is_named():
    assert wave_map(cab(), whip(position=[0.4, 0.4, 0.83])).antenna[:, 2] == pytest.approx(
        [0.8, 1.3], abs=1e-3
    )
    sideways = wave_map(cab(), whip(position=[0.4, 0, 0.4], dipole=[0, 1, 0]))
    assert sideways.antenna[:, 1] == pytest.approx([0, -0.5], abs=1e-3)
    with pytest.warns(cf.ValidityWarning, match="'whip' floats off the body"):
        wave_map(cab(), whip(position=[0.4, 0.4, 1.0]))


def test_a_radio_by_a_wall_stays_inside():
    radio = cf.Source("radio", 200e6, 1, position=[0.4, 0.005, 0.4], dipole=[0, 1, 0])
    with pytest.warns(cf.ValidityWarning, match=r"'radio' at \(0.4, 0.08, 0.4\) m, to keep it clear"):
        closed = wave_map(cab(TRIM), radio)
    assert closed.budget["trim"] == pytest.approx(1) and closed.around["e_rms"][0].max() == 0


def test_a_run_that_has_not_settled_and_coarse_cells_are_named(monkeypatch):
    with pytest.warns(cf.ValidityWarning, match="too coarse"):
        wave_map(cab(), whip(), cell="13 cm")
    monkeypatch.setattr(runs, "_MOST_PERIODS", 1)
    with pytest.warns(cf.ValidityWarning, match="has not settled"):
        wave_map(cab(WINDOW, cf.Absorber("trim", "0.001 m2")), whip(260e6))
