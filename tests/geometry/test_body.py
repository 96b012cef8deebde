"""The whole body of a mesh, which a wave solution needs beside the shell of the air."""

import pickle

import numpy as np

import cavityfield as cf
from cavityfield._cavity.cavity import layout_of
from cavityfield._cavity.layout import Layout
from cavityfield._geometry.places import areas
from meshes import between, box_triangles, obj, rectangle, without_side
from physics import close


def areas_by_owner(body):
    return np.bincount(body.owners + 1, areas(body.triangles)).tolist()


def test_the_body_has_the_bonnet_and_the_closed_hole_but_no_panel(save):
    parts = {
        "cabin": without_side(box_triangles(), 2, 1.0),
        "bonnet": without_side(between((2, 0, 0), (3, 1.5, 0.5)), 0, 2.0),
        "shelf": rectangle((0.2, 0.2, 0.5), (0.7, 0.7, 0.5)),
    }
    losses = [
        cf.Aperture("roof", corners=[[0, 0, 1], [2, 1.5, 1]]),
        cf.Wall("trim", part="cabin", backing="steel"),
        cf.Panel("shelf", part="shelf", layers=[cf.Layer("wood", 0.01)]),
    ]
    cavity = cf.Cavity(mesh=save(obj(parts), "car.obj"), mesh_unit="m", losses=losses, inside=[1, 1, 0.7])
    for own in (cavity, pickle.loads(pickle.dumps(cavity))):
        assert areas_by_owner(layout_of(own).body) == close([4.75, 3, 10])

    released = {key: value for key, value in layout_of(cavity).arrays().items() if "body" not in key}
    assert areas_by_owner(Layout.from_arrays(released, cavity.losses).body) == close([0, 3, 10])
