"""Beams and external antennas, against geometry, full-wave simulation and a measured box."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from cavityfield._fields.balance.averages import Averages
from conftest import DATA
from physics import ETA, close, rows
from verdicts import cautious, codes

pytestmark = pytest.mark.usefixtures("quiet")
CAR = cf.load(DATA / "fullwave/car-open.toml").cavities[0]
SUNROOF = replace(CAR, losses=[*CAR.losses, cf.Aperture("sunroof", corners=[[0.2, 0.35, 1], [0.9, 1.15, 1]])])
WHIP = cf.Source("whip", "400 MHz", "10 W", position=[1.2, 0.75, 1], external=True, gain=3)


def assess(cavity, *sources):
    return cf.Scenario(cavity, sources).assess(rays=640)


def density(cavity, source):
    (field,) = Averages(cf.Network([cavity]), source, [source], 0.95).fields
    return field.power_density


def test_beams_and_whips_against_full_wave_simulation():
    errors = defaultdict(list)
    for row in (row for row in rows("fullwave/sources.csv") if row["kind"] != "inside"):
        point, frequency = [float(row[axis]) for axis in "xyz"], float(row["frequency_hz"])
        source = cf.Source("beam", frequency, outside=1, direction=point)
        if row["kind"] == "roof":
            source = cf.Source("whip", frequency, 1, position=point, external=True)
        estimate = ETA * density(CAR if row["cabin"] == "car-open" else SUNROOF, source)
        errors[row["kind"], row["cabin"], *point].append(
            10 * np.log10(float(row["e_rms_v_per_m"]) ** 2 / estimate)
        )
    assert len(errors) == 5
    for (kind, *_), decibels in errors.items():
        assert abs(np.mean(decibels)) < (1 if kind == "beam" else 2) and max(decibels) < 4


def test_the_measured_box():
    foam = cf.Material.read(DATA / "box/box-absorber.csv")
    plate = cf.Aperture("front", 0.04, layers=[cf.Perforated("3 mm", "10 mm", "0.3 mm")])
    fronts = {"open": cf.Aperture("front", width=0.6, height=0.3), "perforated": plate}
    walls = [cf.Wall("walls", 1.08, backing=cf.Material(conductivity=0.35e6)), cf.Antenna("probes", count=2)]
    for row in rows("box/box.csv"):
        faces = {"none": 0, "corner": 3, "centre": 5}[row["absorber"]]
        box = cf.Cavity(
            0.09, [*walls, fronts[row["front"]], cf.Wall("cube", 0.11**2, backing=foam, count=faces)]
        )
        inside = density(box, cf.Source("horn", float(row["frequency_hz"]), outside=1, direction=[1, 0, 0]))
        assert abs(10 * np.log10(inside) - float(row["inside_over_incident_db"])) < 5


def test_beams_from_all_directions_add_up_to_a_diffuse_field():
    car = cf.load(DATA / "fullwave/car-glass.toml").cavities[0]
    ways = np.random.default_rng(1).normal(size=(300, 3))
    beams = [density(car, cf.Source("beam", 3e9, outside=1, direction=way)) for way in ways]
    assert np.mean(beams) == close(car.field(3e9, outside=1).power_density, 0.04)
    assert (
        max(beams) <= density(car, cf.Source("beam", 3e9, outside=1, direction="worst")) <= 1.05 * max(beams)
    )


def test_the_worst_direction_for_two_open_faces_is_their_diagonal():
    faces = [
        cf.Aperture("a", corners=[[0, 0, 0], [0, 3, 1]]),
        cf.Aperture("b", corners=[[0, 0, 0], [4, 0, 1]]),
    ]
    room = cf.Cavity(box=[4, 3, 1], losses=faces)
    assert density(room, cf.Source("beam", 3e9, outside=1, direction="worst")) == close(5 / (7 / 4), 1e-6)
    assert density(room, cf.Source("beam", 3e9, outside=1, direction=[-1, 0, 0])) == 0


def test_an_opening_without_a_place_is_head_on_and_a_small_one_keeps_its_ratio():
    for opening in (cf.Aperture("window", 1), cf.Aperture("vent", diameter=0.01, count=3)):
        room = cf.Cavity(3, [opening, cf.Absorber("contents", 1)])
        beam = density(room, cf.Source("beam", 3e9, outside=1, direction=[0, 1, 0]))
        assert beam == close(4 * room.field(3e9, outside=1).power_density)


def test_an_antenna_in_sight_of_an_opening_sends_in_its_solid_angle():
    room = cf.Cavity(box=[2, 2, 2], losses=[cf.Aperture("front", corners=[[0, 0, 0], [0, 2, 2]])])
    antenna = cf.Source("antenna", 1e10, 6, position=[-1, 1, 1], external=True, gain=2)
    # The opening is one face of a cube around the antenna, and takes 1 m² from the field inside.
    assert density(room, antenna) == close(2, 0.003)


def test_a_measured_coupling_needs_no_geometry():
    whip = cf.Source("whip", "2 GHz", "10 W", external=True, coupling="-20 dB")
    result = assess(cf.Cavity(3, [cf.Aperture("windows", 4)]), whip)
    assert (result.verdict, result.sources["whip"].e_rms) == ("pass", close((0.1 * ETA) ** 0.5, 1e-8))


def test_a_whip_has_the_fits_allowance_and_a_distance_for_bystanders():
    result = assess(CAR, WHIP)
    assert result.verdict == "pass"
    assert 10**0.4 <= result.checks[0].quotient_high / result.checks[0].quotient < 10**0.45
    # A whip has at least 5.15 dBi, and the road's reflection raises its field 1.6 times.
    assert result.sources["whip"].keep_away == close(
        (10 * 3.28 * 1.6**2 / (4 * np.pi * 27.5**2 / ETA)) ** 0.5, 1e-8
    )


def test_the_fit_is_doubted_outside_its_band_and_size():
    assert codes(assess(CAR, replace(WHIP, frequency="2.45 GHz"))) == {"outside-the-fit"}
    bus = cf.Cavity(box=[12, 2.5, 1], losses=[cf.Aperture("windows", corners=[[1, 0, 0.1], [11, 0, 0.9]])])
    assert codes(assess(bus, WHIP)) == {"outside-the-fit"}


def test_the_shaft_at_a_window_is_doubted_though_the_average_is_low():
    hall = cf.Cavity(500, [cf.Aperture("window", 1), cf.Absorber("contents", 50)])
    result = assess(hall, cf.Source("radar", "3 GHz", outside="20 W/m2", direction="worst"))
    assert result.worst.quotient < 0.05 and codes(result) == {"at-opening"}
    antenna = cf.Source("antenna", "3 GHz", 2, position=[-0.1, 1, 1], external=True)
    hall = cf.Cavity(
        box=[20, 9, 3], losses=[cf.Aperture("a", corners=[[0, 0, 0], [0, 2, 2]]), hall.losses[1]]
    )
    assert [reason.text for reason in assess(hall, antenna).reasons if reason.code == "at-opening"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: assess(cf.Cavity(3, [cf.Aperture("windows", 3)]), WHIP),
            "corners, or give the source a measured",
        ),
        (lambda: assess(CAR, replace(WHIP, position=[1, 0.7, 0.8])), "external, but its position is inside"),
        (lambda: assess(CAR, replace(WHIP, external=False)), "set external = true"),
        (lambda: replace(WHIP, position=None), "needs its position, or a measured coupling"),
        (lambda: replace(WHIP, external=False, coupling=0.1), "add external = true"),
        (lambda: replace(WHIP, coupling="3 dB"), "coupling"),
    ],
)
def test_bad_input_names_its_cure(make, message):
    with pytest.raises(cf.InputError, match=message):
        make()


@pytest.mark.parametrize("body", ["saloon", "lorry"])
def test_the_cautious_figure_for_a_whip_covers_every_simulated_seat(body):
    vehicle, hottest = cf.load(DATA / f"vehicles/{body}.toml"), defaultdict(float)
    for row in (row for row in rows("vehicles/seats.csv") if row["body"] == body):
        key = float(row["frequency_hz"]), tuple(float(row[axis]) for axis in "xyz")
        hottest[key] = max(hottest[key], float(row["e_rms_v_per_m"]), ETA * float(row["h_rms_a_per_m"]))
    margins = []
    for (frequency, position), field in hottest.items():
        whip = cf.Source("whip", frequency, 1, position=position, external=True)
        result = replace(vehicle, sources=[whip]).assess()
        if "few-modes" not in codes(result):
            margins.append(cautious(result) / (field / cf.reference_level(frequency).e_rms) ** 2)
    assert len(margins) > 20 and min(margins) > 1
