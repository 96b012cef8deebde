"""Zones, beams and the direct wave, against the inverse-square law and each other."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh

import cavityfield as cf
from cavityfield._fields.allowances import Allowance
from map_scenes import CAR, RADIO, direct, free_space, local, points_in, reverberant
from meshes import SIZE, obj
from physics import ETA, C, close

HEAD = cf.Zone("head", [[1.48, 0.45, 0.35], [1.58, 0.55, 0.45]])
SEAT = cf.Zone("seat", [[0.3, 0.4, 0.3], [0.6, 0.8, 0.6]])
CABIN = CAR.cavities[0]
SCREEN = [[1, 0, 0], [1, 1.5, 1]]
GLASS = [cf.Layer(cf.Material(6.5), "1 cm")]


def spreading(points):
    return 2 / (4 * np.pi * np.sum((points - RADIO.position) ** 2, axis=-1))


def test_nothing_but_the_map_depends_on_the_cells():
    first, *others = (local(CABIN, RADIO, [HEAD], cell=cell, rays=20_000) for cell in (None, 0.03, 0.7))
    for other in others:
        assert other.map.e_rms.shape != first.map.e_rms.shape
        assert reverberant(other, SEAT.corners) == reverberant(first, SEAT.corners)
        assert other.map.zones["head"].e_rms == close(first.map.zones["head"].e_rms, 1e-5)
        assert other.map.budget == first.map.budget
    coarse = cf.Scenario(CABIN, [RADIO], zones=[HEAD]).map(cell=0.7, rays=20_000)
    assert coarse.zones["head"].e_rms == close(first.map.zones["head"].e_rms, 1e-5)


def test_a_small_zone_beside_the_antenna_has_the_direct_wave_and_the_rest():
    field = local(CABIN, RADIO, [HEAD], rays=100_000)
    rest = reverberant(field, HEAD.corners, "head")
    assert field.map.zones["head"].power_density - rest == close(spreading(points_in(HEAD, 40)).mean(), 0.005)
    assert rest == close(reverberant(field, [[1.45, 0.45, 0.35], [1.6, 0.55, 0.45]]), 0.05)


@pytest.mark.usefixtures("quiet")
def test_a_zone_counts_only_its_air(save):
    path = save(obj({"ball": trimesh.creation.icosphere(3).triangles + 1e5}), "ball.obj")
    ball = cf.Cavity(mesh=path, mesh_unit="m", losses=[cf.Absorber("contents", 0.05)], scattering=1)
    zone = cf.Zone("cap", np.array([[0.4, 0.3, -2], [3, 3, 0.1]]) + 1e5)
    field = local(ball, replace(RADIO, position=[1e5] * 3), [zone], rays=10_000)
    assert field.map.zones["cap"].power_density == close(2 / 0.05, 0.04)
    # Also where the shell leaves a cell a sliver of air.
    cells = field._blocks._densities[:-1, 0][field._blocks._air > 0]
    assert 1 / 3 < cells.min() / 40 < cells.max() / 40 < 2
    corner = cf.Zone("corner", np.array([[0.8] * 3, [0.9] * 3]) + 1e5)
    with pytest.raises(cf.InputError, match="zone 'corner' is outside"):
        local(ball, replace(RADIO, position=[1e5] * 3), [corner], rays=64)


def test_a_zone_that_rays_hardly_find_is_said_to_be_so():
    speck = cf.Zone("speck", [[0.5, 1, 0.8], [0.5005, 1.0005, 0.8005]])
    with pytest.warns(cf.ValidityWarning, match="too few rays cross zone 'speck'"):
        replace(CAR, zones=[speck]).map(cell=0.5, rays=20_000)


@pytest.mark.parametrize("gain", [1, 1.7, 10, 300])
@pytest.mark.parametrize("dipole", [None, [-1, 0, 0]])
def test_a_beam_has_its_gain_and_radiates_its_power(gain, dipole):
    source = replace(RADIO, gain=gain, direction=[-3, 0, 0], dipole=dipole, count=3)
    field = local(free_space(), source, [SEAT], rays=200_000)
    points = points_in(SEAT)
    cosines = (RADIO.position - points)[:, 0] / np.linalg.norm(points - RADIO.position, axis=1)
    expected = 3 * spreading(points) * gain * ((1 + cosines) / 2) ** (gain - 1)
    assert direct(field, points) == close(expected)
    assert direct(field, points, Allowance.DIRECTION_UNKNOWN) == close(3 * spreading(points) * gain)
    assert field.map.zones["seat"].power_density == close(expected.mean(), 0.02)
    assert sum(field.map.budget.values()) == close(6) and not reverberant(field, [[0, 0, 0], SIZE])


def test_the_direct_wave_stops_at_metal_and_at_the_shell_and_is_finite_at_the_source():
    field = local(CABIN, RADIO, rays=64)
    seen = np.array([[1.999, 0.5, 0.6], [1.45, 0.001, 0.2], [0.901, 0.4, 0.4], [1.2, 1.499, 0.999]])
    assert direct(field, seen) == close(spreading(seen))
    assert not direct(field, np.array([[0.899, 0.4, 0.4], [2.001, 0.5, 0.6], [1.45, 0.5, 1e6]])).any()
    nearest = np.add(RADIO.position, [[0, 0, 0], [0.01, 0, 0]])
    assert direct(field, nearest) == close([2 / (4 * np.pi * (C / 2e9 / (2 * np.pi)) ** 2)] * 2)
    assert direct(field, np.zeros((0, 3))).shape == (0,)


@pytest.mark.parametrize(("dipole", "share"), [([0, 0, 1], [1, 0]), ([0, 1, 0], [0, 1]), (None, [0.5, 0.5])])
def test_the_direct_wave_passes_a_pane_by_its_polarisation(dipole, share):
    cavity, source = (
        free_space(cf.Panel("screen", corners=SCREEN, layers=GLASS)),
        replace(RADIO, dipole=dipole),
    )
    field, point = local(cavity, source, [SEAT], rays=300_000), np.array([[0.85, 1.3, 0.4]])
    # Airy's formula for a slab, at the cosine 0.6.
    root = np.sqrt(6.5 - 0.64)
    faces = np.array([(0.6 - root) / (0.6 + root), (6.5 * 0.6 - root) / (6.5 * 0.6 + root)]) ** 2
    passed = 1 / (1 + 4 * faces / (1 - faces) ** 2 * np.sin(2 * np.pi * 2e9 / C * root * 0.01) ** 2)
    gain = {None: 1, 1: 1.5, 0: 1.5 * 0.6**2}[dipole and dipole[2]]
    assert direct(field, point) == close(gain * spreading(point) * (passed @ share), 1e-3)
    assert field.map.zones["seat"].power_density == close(direct(field, points_in(SEAT)).mean(), 0.03)
    assert reverberant(field, SEAT.corners, "seat") == 0


def test_what_has_a_count_of_zero_is_absent():
    absent = [
        cf.Aperture("sunroof", corners=[[0.2, 0.3, 1], [1.8, 1.2, 1]], count=0),
        cf.Panel("screen", corners=SCREEN, count=0),
        cf.Person("driver", 75, 1.75, position=[1.2, 0.5, 0.5], count=0),
        cf.Person("others", 75, 1.75, count=0),
    ]
    plain, emptied = (
        local(cf.Cavity(box=SIZE, losses=[cf.Absorber("contents", 1), *losses]), RADIO, [SEAT], rays=60_000)
        for losses in ([], absent)
    )
    assert emptied.map.zones["seat"].e_rms == close(plain.map.zones["seat"].e_rms, 0.015)
    assert emptied.map.distribution.rms == close((2 * ETA) ** 0.5, 0.005)
    assert direct(emptied, points_in(SEAT)) == close(spreading(points_in(SEAT)), 1e-6)
    assert emptied.map.budget["contents"] == 2 and not emptied.map.warnings


@pytest.mark.usefixtures("quiet")
def test_a_measured_total_scales_the_placed_losses():
    hatch = cf.Aperture("hatch", corners=[[0, 0.6, 0.4], [0, 0.9, 0.8]])
    total = cf.Absorber("measured", 0.02, total=True)
    box = cf.Cavity(box=SIZE, losses=[hatch, total], scattering=1)
    assert cf.Scenario(box, [RADIO]).map(cell=1, rays=10_000).distribution.rms == close(
        (ETA * 100) ** 0.5, 0.02
    )


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (replace(RADIO, count=0), {}, "count = 0, and so no field"),
        (
            replace(RADIO, position=[1, 0.7, 1.1], external=True),
            {},
            "antenna on the outside, which has no map by rays",
        ),
        (cf.Source("mast", "2 GHz", outside=1), {}, "diffuse field outside.*give it a direction"),
        (cf.Source("mast", "2 GHz", outside=1, direction=[0, 0, 1]), {}, "no opening .* faces source 'mast'"),
        (RADIO, {"cell": "1 mm"}, r"too many cells: 3,000,000,000.*larger cell \(--cell\), such as 10 mm"),
    ],
)
def test_what_has_no_map_is_refused(source, options, message):
    with pytest.raises(cf.InputError, match=message):
        replace(CAR, sources=[source]).map(**options)
