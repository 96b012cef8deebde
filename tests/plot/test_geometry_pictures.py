"""The picture of a geometry, judged by its pixels and its legend."""

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv

import cavityfield as cf
from cavityfield import plot
from meshes import between, obj, rectangle

pytestmark = pytest.mark.usefixtures("quiet")
# From z up to y up, as a glTF exporter turns a model.
Y_UP = [1, 2, 0]


def images_of(scenario):
    """The view from outside, and the one that is cut open."""
    return [np.asarray(ax.images[0].get_array()) for ax in plot.figure(scenario.inspect()).axes]


def share_of(image, hues):
    """The share of an image's drawn pixels whose hue, in degrees, is in this range."""
    hue, saturation, _ = rgb_to_hsv(image[image[..., 3] > 0][:, :3]).T
    return np.mean((saturation > 0.15) & (hues[0] < 360 * hue) & (360 * hue < hues[1]))


def car(save, axes=(0, 1, 2), parts=None, **keys):
    """A cabin with a window in the side that faces the eye, and a panel in it."""
    parts = {
        "cabin": between((1, 0, 0), (4, 1.5, 1.2)),
        "window": rectangle((1.5, 0, 0.6), (3.5, 0, 1.1)),
        "seat": rectangle((3, 0.3, 0.1), (3, 1.2, 0.9)),
    } | (parts or {})
    path = save(obj({name: np.array(faces)[..., list(axes)] for name, faces in parts.items()}), "car.obj")
    losses = [cf.Aperture("window", part="window"), cf.Panel("seat", part="seat")]
    inside = np.array([2, 0.7, 0.6])[list(axes)]
    return cf.Scenario(cf.Cavity(mesh=path, mesh_unit="m", losses=losses, inside=inside, **keys))


def test_the_near_side_is_cut_away_and_shows_what_is_inside(save):
    outside, cut_open = images_of(car(save))
    blue, orange = (190, 220), (30, 50)
    assert share_of(outside, blue) > 0.05 and share_of(outside, orange) == 0
    assert share_of(cut_open, blue) == 0 and share_of(cut_open, orange) > 0.03


def test_a_model_with_y_up_stands_as_one_with_z_up_does(save):
    upright, turned = images_of(car(save))[0], images_of(car(save, Y_UP, up="y"))[0]
    assert np.array_equal(upright[..., 3], turned[..., 3])
    assert images_of(car(save, Y_UP))[0].shape != upright.shape


@pytest.mark.parametrize("omit", [[], ["bonnet"]])
def test_the_body_outside_the_cabin_is_drawn_even_if_it_is_omitted(save, omit):
    def aspect(image):
        return image.shape[1] / image.shape[0]

    long = images_of(car(save, parts={"bonnet": between((-0.4, 0, 0), (1, 1.5, 0.6))}, omit=omit))[0]
    assert aspect(long) > 1.05 * aspect(images_of(car(save))[0])


def test_an_omitted_backdrop_is_not_drawn(save):
    parts = {"road": rectangle((-50, -50, -0.2), (50, 50, -0.2))}
    assert np.array_equal(images_of(car(save, parts=parts, omit=["road"]))[0], images_of(car(save))[0])


def assert_legible(figure):
    """Every name is within the figure, and clear of the others."""
    figure.draw_without_rendering()
    texts = [*figure.subfigs[0].legends[0].texts, *(text for ax in figure.axes for text in ax.texts)]
    boxes = [text.get_window_extent() for text in texts if len(text.get_text()) > 5]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
    return [text.get_text() for text in texts]


def test_hundreds_of_long_names_give_a_short_legend_that_tells_them_apart(cli, save, monkeypatch):
    name = "Body_in_white_assembly_left_hand_drive_revision_C_bracket_with_weld_nuts_{:03}".format
    places = enumerate(np.ndindex(20, 10))
    blocks = {name(at): between((x + 0.2, y + 0.2, 0), (x + 0.7, y + 0.7, 1)) for at, (x, y) in places}
    figures = []
    monkeypatch.setattr(
        plot, "figure", lambda result, draw=plot.figure: figures.append(draw(result)) or figures[0]
    )
    mesh = save(obj({"hall": between((0, 0, 0), (20, 10, 5)), **blocks}), "hall.obj")
    assert cli("inspect", mesh, "--mesh-unit", "m", "--plot", "a.svg").status == 0
    names = assert_legible(figures[0])[:12]
    assert len(set(names)) == 12 and names[-1] == "190 smaller parts"


@pytest.mark.parametrize("example", ["saloon", "bus", "police-car"])
def test_the_names_of_sources_and_seats_are_legible(example):
    scenario = cf.example(example)
    names = assert_legible(plot.figure(scenario.inspect()))
    marked = [*scenario.sources, *(scenario.zones if example != "bus" else ())]
    assert {entry.name for entry in marked} <= set(names)
