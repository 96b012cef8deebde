"""Cavities and sources that the tests of field maps share."""

import numpy as np

import cavityfield as cf
from cavityfield._fields.allowances import Allowance
from cavityfield._fields.balance.averages import Averages
from cavityfield._fields.effort import Effort
from cavityfield._fields.rays.field import RayField
from cavityfield._fields.regions import BodyParts, Region
from conftest import DATA
from meshes import SIZE

RADIO = cf.Source("radio", "2 GHz", "2 W", position=[1.45, 0.5, 0.4])
CAR = cf.load(DATA / "fullwave/car-open.toml")


def faces(kind, size=SIZE, **options):
    """One loss on each of a box's six faces. The floor is the last."""
    losses = []
    for axis, unit in enumerate(np.eye(3)):
        losses.append(kind(f"high {axis}", corners=[size * unit, size], **options))
        losses.append(kind(f"low {axis}", corners=[[0, 0, 0], size * (1 - unit)], **options))
    return losses


def free_space(*losses):
    return cf.Cavity(box=SIZE, losses=[*faces(cf.Aperture), *losses], scattering=0)


def offsets(field_map):
    grid = np.meshgrid(field_map.x, field_map.y, field_map.z, indexing="ij")
    return np.stack(grid, axis=-1) - field_map.source.position


def local(cavity, source, zones=(), **effort):
    return RayField(Averages(cf.Network([cavity]), source, [source], 0.95), 0, zones, [], Effort(**effort))


def direct(field, points, stage=Allowance.NONE):
    return field._wave.densities(points, 0.0).at(stage)


def reverberant(field, corners, zone=None):
    """The best estimate over a box, which is from its own rays if it is a zone."""
    parts = BodyParts.whole(Region(*np.array(corners, float), zone))
    return field.spatial_average(parts, 0.0).reverberant.best[0]


def points_in(zone, count=20):
    """The middles of a zone's equal parts."""
    low, high = np.array(zone.corners)
    return low + (high - low) * (np.indices([count] * 3).reshape(3, -1).T + 0.5) / count
