"""Each line of the uncertainty budget against a figure worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import cavityfield as cf
from cavityfield._verdict.advice import ADVICE
from conftest import DATA
from map_scenes import free_space
from physics import C, close
from verdicts import case, check, with_sources

pytestmark = pytest.mark.usefixtures("quiet")
OF_WAVES = {
    "nearby-frequencies", "loss-unplaced", "ground-unknown", "grid-offset", "interior-unknown",
    "posture-unknown",
}  # fmt: skip
# A watt gives 1 W/m² in it.
ROOM = cf.Cavity(30, [cf.Absorber("contents", 1)], name="room")
RADIO = cf.Source("radio", "3 GHz", 1)
PLACED = replace(RADIO, position=[1, 0.75, 0.5])
SPOT = cf.Zone("spot", [[1.4, 0.74, 0.49], [1.42, 0.76, 0.51]])
AT_20_CM = 1 / (4 * np.pi * 0.2**2)
WINDOW = cf.Aperture("window", corners=[[0, 0, 0], [0, 1, 1]])
MAST = cf.Source("mast", "3 GHz", outside=1)
WHIP = cf.Source("whip", "400 MHz", 1, external=True, coupling=0.01)
CASES = {}


def line(code, tolerance=1e-6):
    """Register a function that gives a check, and the ratio by which this allowance must raise it."""
    return lambda function: CASES.setdefault(function.__name__, (code, tolerance, function))


def judged(kind, place, cavity, *sources, rays=60_000, **options):
    return check(cf.Scenario(cavity, sources, **options).assess(rays=rays), kind, place)


@line("position-unknown")
def a_body_at_20_cm():
    return judged("local", "block", ROOM, RADIO), 1 + AT_20_CM


@line("position-unknown", 0.1)
def a_seated_body_in_a_standing_zone():
    dark = cf.Cavity(
        box=[1, 1, 2],
        losses=[
            cf.Aperture("slot", corners=[[0, 0, 0.6], [0, 1, 1.4]]),
            cf.Aperture("exit", corners=[[1, 0, 0], [1, 1, 2]]),
        ],
    )
    zone = cf.Zone("person", [[0.2, 0.2, 0], [0.7, 0.7, 1.8]])
    beam = replace(MAST, frequency=3e11, direction=[1, 0, 0])
    return judged("zone", "zone", dark, beam, zones=[zone]), 1.8 / 0.8


@line("whip-length")
def a_whip_may_be_longer_than_those_of_the_fit():
    return check(case("collinear", "waves").assess(), "block"), 10**0.25


@line("direction-unknown")
def the_gain_points_at_the_body():
    return judged("local", "block", ROOM, replace(RADIO, gain=10)), (1 + 10 * AT_20_CM) / (1 + AT_20_CM)


@line("direction-unknown", 0.05)
def a_beam_may_be_a_fan():
    beam = replace(PLACED, gain=4, direction=[1, 3**0.5, 0])
    return judged("local", "zone", free_space(), beam, zones=[SPOT]), ((1 + 0.52) / 2) ** -3


def beside_a_beam(stated, decibels):
    beam = replace(PLACED, gain=1000, direction=[1, 3**0.5, 0], beamwidth=4, side_lobes=stated)
    result = judged("local", "zone", free_space(), beam, zones=[SPOT])
    return result, 1000 * 10 ** (-decibels / 10) / (4 * np.pi * 0.4**2) / 40 / result.quotient


@line("direction-unknown", 0.02)
def a_beam_of_stated_width_has_side_lobes():
    return beside_a_beam(None, 5)


@line("direction-unknown", 0.02)
def side_lobes_may_be_stated():
    return beside_a_beam("13 dB", 13)


@line("direction-unknown", 0.02)
def side_lobes_may_be_stated_with_a_minus_sign():
    return beside_a_beam("-20 dB", 20)


@line("direction-unknown")
def a_field_outside_may_be_a_beam():
    return judged("field", "cavity", replace(ROOM, losses=[cf.Aperture("window", 1)]), MAST), 4


@line("diffraction")
def a_wave_bends_into_a_window_that_it_grazes():
    box = cf.Cavity(box=[2, 1, 1], losses=[WINDOW, cf.Aperture("side", corners=[[0, 0, 0], [2, 0, 1]])])
    return judged("field", "cavity", box, replace(MAST, direction=[1, 0, 0])), 1 + 2 * 0.6 * (C / 3e9) ** 0.5


@line("diffraction", 0.02)
def a_small_plate_casts_no_shadow():
    film = cf.Panel("film", corners=[[1.2, 0.72, 0.47], [1.2, 0.78, 0.53]], layers=[cf.Sheet(376.73 / 2)])
    return judged("local", "zone", free_space(film), PLACED, zones=[SPOT]), 4


@line("diffraction", 0.1)
def nor_does_a_small_sphere():
    bead = cf.Sphere("bead", 0.03, "copper", position=[1.06, 0.75, 0.5])
    zone = cf.Zone("behind", [[1.5, 0.45, 0.2], [1.6, 1.05, 0.8]])
    shaded, clear = (judged("zone", "zone", free_space(*own), PLACED, zones=[zone]) for own in ([bead], []))
    return shaded, clear.quotient / shaded.quotient


@line("near-field", 0.02)
def the_reactive_field_along_a_dipole():
    x = C / 1e8 / (2 * np.pi) / 0.2
    return judged("local", "block", ROOM, replace(RADIO, frequency=1e8)), (
        1 + 6 * (x**2 + x**4) * AT_20_CM
    ) / (1 + AT_20_CM)


@line("near-field", 0.02)
def the_magnetic_field_beside_a_dipole():
    x = C / 1.5e8 / (2 * np.pi) / 0.4
    dipole = replace(PLACED, frequency=1.5e8, dipole=[0, 0, 1])
    return judged("local", "zone", free_space(), dipole, zones=[SPOT]), 1 + x**2


@line("polarisation-unknown", 0.01)
def an_antenna_may_be_a_dipole():
    return judged("local", "zone", free_space(), PLACED, zones=[SPOT]), 1.5


@line("polarisation-unknown", 0.01)
def a_wave_may_be_polarised_for_the_glass():
    film = replace(WINDOW, layers=[cf.Sheet(376.73 / 2)])
    te, tm = (1 + 1 / 0.6) ** -2, (1 + 0.6) ** -2
    wave = replace(MAST, frequency=3e10, direction=[0.6, 0.8, 0])
    return judged("field", "cavity", cf.Cavity(box=[2, 1, 1], losses=[film]), wave), 2 * tm / (te + tm)


@line("bare-shell", 0.25)
def a_bare_corridor_guides_the_wave():
    def corridor(scattering):
        box = cf.Cavity(box=[20, 1, 1], losses=[cf.Absorber("air", 4)], scattering=scattering)
        return judged(
            "zone", "zone", box, PLACED, zones=[cf.Zone("far", [[15, 0, 0], [15.5, 0.5, 0.8]])], rays=200_000
        )

    return corridor(0.2), corridor(0.02).quotient / corridor(0.2).quotient


@line("mirror-images")
def a_source_may_be_in_a_corner():
    result = judged("local", "block", ROOM, replace(RADIO, frequency=3e11))
    return result, (1 + 4 * AT_20_CM) / (1 + 1.5 * AT_20_CM)


@line("mirror-images", 0.15)
def a_pencil_beam_comes_back_from_a_mirror():
    mirror = cf.Panel("mirror", corners=[[0.5, 0, 0], [0.5, 1.5, 1]])
    beam = replace(PLACED, gain=3000, direction=[-1, 0, 0], beamwidth=3)
    wide = cf.Zone("wide", [[1.4, 0.4, 0.2], [1.9, 1.1, 0.8]])
    result = judged("local", "zone", free_space(mirror), beam, zones=[wide])
    before = result.quotient * 10 ** (
        sum(list(result.allowances_db.values())[: list(result.allowances_db).index("mirror-images")]) / 10
    )
    return result, 3000 / (4 * np.pi * 1.4**2) / 40 / before


@line("at-opening", 1e-3)
def a_beam_keeps_its_strength_behind_a_port():
    result = check(case("small-port").assess(), "local", "block")
    average = result.quotient * 55 / 28**0.177
    return result, (2 * 100 + average) / average


@line("through-link", 0.01)
def half_of_a_diffuse_field_passes_a_door():
    hall = cf.Cavity(900, [cf.Absorber("contents", 1000), cf.Aperture("door", 2, to="room")], name="hall")
    far = replace(RADIO, cavity="room", separation=1000)
    result = cf.Scenario([replace(ROOM, occupied=False), hall], [far]).assess()
    hall = check(result, "block")
    return hall, 1 + result.sources["radio"].fields["room"].power_density / 2 / (10 * hall.quotient)


@line("total-unknown")
def a_q_may_be_the_total():
    room = replace(ROOM, losses=[cf.Absorber("seats", 1), cf.Absorber("measured", decay_time=30 / C / 2)])
    return judged("field", "cavity", room, RADIO), 3 / 2


@line("loss-out-of-range", 0.01)
def a_summed_area_may_be_windows_below_cut_off():
    def windows(**size):
        room = replace(ROOM, losses=[cf.Aperture("windows", **size), cf.Absorber("seats", 0.1)])
        return judged("field", "cavity", room, replace(RADIO, frequency=4e8))

    return windows(area=3), windows(width=0.25, height=0.25, count=48).quotient / windows(area=3).quotient


@line("loss-out-of-range")
def a_material_may_absorb_less_outside_its_range():
    room = replace(ROOM, losses=[cf.Wall("walls", 50, backing="concrete")])
    return judged("field", "cavity", room, replace(RADIO, frequency=4e8)), 1 / 0.8


@line("loss-out-of-range", 0.01)
def a_slot_may_resonate():
    slot = cf.Aperture("slot", width=0.05, height=0.001)
    return judged("field", "cavity", replace(ROOM, losses=[slot, *ROOM.losses]), MAST), (C / 3e9) ** 2 / (
        8 * np.pi
    ) / slot.cross_section(3e9)


@line("outside-the-fit", 1e-3)
def all_of_an_antennas_power_may_enter():
    result = case("roof-fin").assess()
    return check(result, "field"), 10**2.3 / 1000 / result.sources["fin"].fields["cabin"].power


@line("cavity-not-reached")
def an_antenna_may_reach_another_cavity():
    losses = [cf.Aperture("window", width=2, height=2), cf.Absorber("contents", 9)]
    cab = cf.Cavity(
        9, [*losses, cf.Aperture("hatch", width=1, height=1, to="box")], name="cab", occupied=False
    )
    result = cf.Scenario(
        [cab, cf.Cavity(9, losses, name="box")], [replace(WHIP, frequency=3e9, cavity="cab")]
    ).assess()
    return check(result, "field"), (0.01 * 0.25 + 10.25) / (0.01 * 0.25)


@line("uneven-field", 0.2)
def a_source_may_be_in_the_sealed_compartment():
    placed = case("bulkhead")
    empty = replace(placed, cavities=replace(placed.cavities[0], losses=placed.cavities[0].losses[:-1]))
    result = check(with_sources(empty, separation=1000, position=None).assess(), "block")
    # All 4 W leave by the cell's window of 0.2 m².
    return result, 4 / (0.2 / 4) / 10 / result.quotient


@line("monte-carlo", 0.02)
def two_standard_errors_of_the_rays():
    box = cf.Cavity(box=[2, 1.5, 1], losses=[cf.Absorber("contents", 0.3)])
    scenario = cf.Scenario(box, [PLACED], [cf.Zone("head", [[0.1, 0.1, 0.1], [0.3, 0.3, 0.3]])])
    zone = scenario.map(rays=2000).zones["head"]
    return check(scenario.assess(rays=2000), "zone"), 1 + 4 * zone.error / zone.e_rms


@line("body-resonance")
def a_body_resonates():
    room = replace(ROOM, losses=[cf.Absorber("contents", 9), cf.Person("driver", 75, 1.75)])
    return judged("sar", "person", room, replace(RADIO, frequency=2e8)), 4


@line("model-error")
def the_error_grows_as_the_modes_part():
    return judged("field", "cavity", ROOM, replace(RADIO, frequency=C / 1)), 10 ** ((1.5 + 2 / 4**0.5) / 10)


@line("model-error")
def it_is_12_db_below_a_modal_overlap_of_one():
    return judged("field", "cavity", ROOM, replace(RADIO, frequency=C / 3)), 10**1.2


@line("model-error")
def a_direct_wave_has_its_least_error():
    return judged("local", "zone", free_space(), PLACED, zones=[SPOT]), 10**0.15


@line("measured-box")
def a_beam_may_fill_a_box_as_the_measured_one():
    result = judged("field", "cavity", replace(ROOM, losses=[cf.Aperture("window", 4)]), MAST)
    return result, 10 ** ((4.5 - 1.5 - 2 / (4 * (3e9 / C) ** 2) ** 0.5) / 10)


@line("duty-not-inherent")
def the_fcc_ignores_a_users_duty():
    return judged("field", "cavity", ROOM, replace(RADIO, duty=0.2, burst=60), standard="fcc"), 5


@line("burst-unknown")
def all_on_time_may_come_at_once():
    return judged("local", "cavity", ROOM, replace(RADIO, duty=0.1)), 180 / 360 / 0.1


@line("standing-waves")
def a_maximum_is_the_99th_percentile():
    return judged("maximum", "cavity", ROOM, RADIO, standard="eu-2013", population="workers"), stats.chi2.ppf(
        0.99, 6
    ) / 6


@line("tolerances", 0.01)
def the_quantile_of_a_tolerance():
    return judged("field", "cavity", ROOM, replace(RADIO, power="1 W ± 50 %")), 1.45


@line("exempt-sources")
def an_exempt_source_adds_its_share_of_the_threshold():
    result = judged("local", "block", ROOM, replace(RADIO, power="10 mW", separation="1 cm"))
    others = sum(decibels for code, decibels in result.allowances_db.items() if code != "exempt-sources")
    return result, 0.5 / (result.quotient * 10 ** (others / 10))


@line("loss-out-of-reach", 0.02)
def the_losses_behind_a_narrow_way_may_take_nothing():
    scenario = cf.load(DATA / "gaps/bulkhead_gap.toml")
    closed = replace(scenario, cavities=replace(scenario.cavities[0], gap="5 cm"))
    result = check(scenario.assess(), "field")
    return result, check(closed.assess(), "field").quotient / result.quotient


@pytest.mark.parametrize("name", CASES)
def test_an_allowance(name):
    code, tolerance, function = CASES[name]
    result, expected = function()
    assert expected > 1.1
    assert 10 ** (result.allowances_db[code] / 10) == close(expected, tolerance)


def test_every_allowance_is_tested():
    assert {code for code, _, _ in CASES.values()} == set(ADVICE) - OF_WAVES


def test_a_zone_that_no_ray_meets_gets_the_field_around_it():
    box = cf.Cavity(box=[2, 1.5, 1], losses=[cf.Absorber("contents", 0.1)], scattering=0.02)
    speck = cf.Zone("speck", [[0.3, 0.3, 0.3], [0.3005, 0.3005, 0.3005]])
    result = judged("zone", "zone", box, PLACED, zones=[speck], rays=640)
    # The average of 10 W/m² is just at the level.
    assert result.quotient == 0 and 1.4 < result.quotient_high < 2.5
