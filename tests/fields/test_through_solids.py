"""Rays end at a solid part, but a wave may cross it."""

import math

import pytest

import cavityfield as cf
from meshes import between, obj
from physics import C
from verdicts import check

pytestmark = pytest.mark.usefixtures("quiet")
HORN = cf.Source("horn", 10e9, 0.1, gain=100, direction=[1, 0, 0], position=[0.5, 2, 1.5])
SPOT = cf.Zone("spot", [[2.49, 1.99, 1.49], [2.51, 2.01, 1.51]])
BLOCK = between([1.4, 1, 0.5], [1.6, 3, 2.5])


def behind(save, backing, **more_parts):
    """The verdict 2 m from a horn in a room with black walls, behind a block 20 cm thick."""
    mesh = save(obj({"room": between([0, 0, 0], [4, 4, 3]), "block": BLOCK, **more_parts}), "room.obj")
    walls = [cf.Aperture("room", part="room"), cf.Wall("block", part="block", backing=backing)]
    room = cf.Cavity(mesh=mesh, mesh_unit="m", inside=[0.5, 2, 1.5], losses=walls)
    return cf.Scenario(room, [HORN], [SPOT]).assess(rays=6400)


def through(result):
    """The local quotient with the budget up to `diffraction`."""
    one = check(result, "local", "zone")
    later = list(one.allowances_db)[list(one.allowances_db).index("diffraction") + 1 :]
    return one.quotient_high / 10 ** (sum(one.allowances_db[code] for code in later) / 10)


@pytest.mark.parametrize("loss_tangent", [0.001, 0.05])
def test_the_cautious_figure_has_the_wave_that_crosses_a_solid(save, loss_tangent):
    foam = cf.Material(1.1, loss_tangent=loss_tangent)
    result = behind(save, foam)
    passes = math.exp(-2 * math.pi * 10e9 / C * math.sqrt(1.1) * loss_tangent * 0.2)
    (term,) = check(result, "local", "zone").terms
    unshaded = 0.1 * 100 / (4 * math.pi * 2**2) / term.limit
    assert term.quotient < 0.01 * unshaded
    assert through(result) == pytest.approx(passes * unshaded, rel=0.1)
    assert any("rays end at 'block'" in note for note in result.warnings) == (passes > 0.5)


def test_metal_behind_such_a_solid_still_casts_its_shadow(save):
    foam = cf.Material(1.1, loss_tangent=0.001)
    bare, screened = (
        check(behind(save, foam, **parts), "local", "zone").quotient_high
        for parts in ({}, {"plate": between([1.9, 1, 0.5], [2, 3, 2.5])})
    )
    assert screened < bare / 4
