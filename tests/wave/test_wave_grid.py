"""From a scenario to the grid, without a run."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial.transform import Rotation
from wave_scenes import ACCURACY, TRIM, WINDOW, cab, free_space, whip

import cavityfield as cf
from cavityfield._fields.wave.grid import Grid
from cavityfield._fields.wave.grid_model import GridModel
from cavityfield._fields.wave.raster import conducting_edges, conducting_nodes, stairs_of
from meshes import between, obj, rectangle

GRID = Grid.around(np.array([[-1.0] * 3, [1.0] * 3]), 0.05, 150e6, np.zeros(3), None)


def turned(triangles, seed):
    return Rotation.random(random_state=seed).apply(triangles.reshape(-1, 3)).reshape(-1, 3, 3)


def model_of(cavity, source=None):
    source = source or whip()
    plan = ACCURACY["plan_for"](cavity, source)
    return GridModel(plan, plan.grid())


@pytest.mark.parametrize("seed", range(5))
def test_a_thin_rod_becomes_one_wire_from_end_to_end(seed):
    rod = turned(between([-0.8, 0.011, 0.012], [0.8, 0.013, 0.015]), seed)
    nodes = conducting_nodes(conducting_edges(GRID, rod))
    assert ndimage.label(nodes)[1] == 1
    places = GRID.in_metres(np.argwhere(nodes))
    assert np.linalg.norm(places[:, None] - places, axis=2).max() == pytest.approx(1.6, abs=0.09)
    assert nodes.sum() < 2.2 * 1.6 / 0.05


@pytest.mark.parametrize("seed", range(3))
def test_the_metal_does_not_depend_on_the_triangles_and_a_slope_keeps_its_area(seed):
    coarse, fine = (turned(between([-0.5] * 3, [0.5] * 3, times), seed) for times in (0, 5))
    assert np.array_equal(conducting_edges(GRID, coarse), conducting_edges(GRID, fine))
    assert sum(one.shares.sum() for one in stairs_of(GRID, fine)) * 0.05**2 == pytest.approx(6, rel=0.01)


def test_a_plate_gets_the_edges_of_its_faces_and_no_more():
    metal = conducting_edges(GRID, rectangle([0, 0, 0.31], [0.5, 0.2, 0.31]))
    assert metal.sum(axis=(1, 2, 3)).tolist() == [10 * 5, 11 * 4, 0]


def test_the_grid_moves_with_the_model(save):
    def metal(offset):
        mesh = save(obj({"body": between([0, 0, 0], [0.83, 0.91, 0.87]) + offset}), "box.obj")
        cavity = cf.Cavity(mesh=mesh, mesh_unit="m", losses=[TRIM], ground=offset - 0.2)
        return model_of(cavity, whip(position=np.add([0.4, 0.4, 0.87], offset))).metal

    assert np.array_equal(metal(0.0), metal(7.0213))


def test_openings_that_meet_leave_no_metal_between_them():
    assert not model_of(free_space(0.8)).metal.any()


def test_glass_adds_its_permittivity_along_the_pane():
    model = model_of(cab(replace(WINDOW, layers=[cf.Layer(cf.Material(6.5), "5 mm")]), TRIM))
    media = model.media(model.air)
    middle = np.round(model.grid.in_cells(np.array([0, 0.4, 0.5]))).astype(int)
    along_axes = [media.permittivity[media.rows[model.grid.flat(axis, middle)]] for axis in range(3)]
    assert along_axes == pytest.approx([1, 1.55, 1.55], rel=0.01)
    assert media.conductivity[media.rows[model.grid.flat(0, middle + [3, 0, 0])]] == pytest.approx(  # noqa: RUF005
        0.1 / 376.73 / 0.8**3, rel=1e-3
    )


@pytest.mark.parametrize(
    ("keys", "is_metal"),
    [
        ({"backing": "steel"}, True),
        ({"layers": [cf.Layer("aluminium", "1 mm")]}, True),
        ({"layers": [cf.Layer(cf.Material(2, 0.3), "8 cm")], "backing": "conductor"}, True),
        ({"layers": [cf.Layer(cf.Material(3, 0.02), "4 mm")]}, False),
    ],
)
def test_a_wall_is_metal_or_a_sheet_by_its_layers(keys, is_metal):
    model = model_of(cab(WINDOW, cf.Wall("roof", corners=[[0, 0, 0.8], [0.8, 0.8, 0.8]], **keys)))
    assert model.touches_metal(np.array([0.4, 0.4, 0.8])) == is_metal
    assert ("roof" in model.drawing.makeups[0].spread) == is_metal


def test_a_window_with_count_0_is_bare_shell():
    assert model_of(cab(replace(WINDOW, count=0), TRIM)).touches_metal(np.array([0, 0.4, 0.5]))


@pytest.mark.parametrize(("mass", "height"), [(79, 1.75), (20, 1.1), (120, 1.9)])
def test_people_have_their_own_mass_and_height(mass, height):
    scenario = ACCURACY["vehicle"]("lorry", mass=mass, height=height)
    model = model_of(scenario.cavities[0], whip(position=[0.4, 1, 2.9]))
    for name, capsules in model.people.items():
        assert 1000 * len(model.fillings[name].edges) / 3 * 0.05**3 == pytest.approx(mass, rel=0.02)
        # Someone who sits is about half as high from the seat up.
        top = np.max(capsules.ends[..., 2] + capsules.radii[:, None])
        assert top - 1.9 == pytest.approx(0.33 * height, rel=0.05)
    assert not model.notes


def test_a_posture_that_does_not_fit_is_named():
    scenario = ACCURACY["vehicle"]("saloon", mass=79, height=1.75, posture="standing")
    notes = model_of(scenario.cavities[0], whip(position=[2.7, 0, 1.45])).notes
    assert [note.subject for note in notes] == [zone.name for zone in scenario.zones]
    assert "check the posture" in notes[0]
