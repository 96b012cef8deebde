"""A field is worked out once for each geometry and frequency, and never taken for another."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from cavityfield import _core
from cavityfield._base.store import KEPT_FIELDS, Store
from cavityfield._fields.rays import tracing
from meshes import between, obj
from verdicts import with_sources

pytestmark = pytest.mark.usefixtures("quiet")
WINDOW = cf.Aperture("window", corners=[[0, 0.1, 0.3], [0, 0.7, 0.7]])
WHIP = cf.Source("whip", 150e6, 1, external=True, position=[0.4, 0.4, 0.8], length=0.5)
PHONE = cf.Source("phone", 5e9, 0.1, position=[0.7, 0.7, 0.7])
SEAT = cf.Zone("seat", [[0.2, 0.2, 0.2], [0.4, 0.4, 0.4]])


@pytest.fixture
def cab(save):
    mesh = save(obj({"body": between([0, 0, 0], [0.8] * 3)}), "cab.obj")
    cavity = cf.Cavity(
        mesh=mesh, mesh_unit="m", losses=[WINDOW, cf.Absorber("trim", 0.1)], ground=-0.2, road="conductor"
    )
    return cf.Scenario(cavity, [WHIP, PHONE], [SEAT])


def judged(scenario):
    return scenario.assess(wave=True, rays=2000, cell=0.1).to_dict()


def test_a_change_of_power_duty_standard_or_population_solves_nothing_and_reads_nothing(
    cab, tmp_path, monkeypatch
):
    judged(cab)
    cab.map(wave=True)
    variants = [
        with_sources(cab, power=7, duty=0.3),
        replace(cab, standard="fcc", population="workers", title="another"),
    ]
    with monkeypatch.context() as nothing_new:
        (tmp_path / "cab.obj").unlink()
        nothing_new.setattr(_core, "solve_wave", None)
        nothing_new.setattr(tracing, "tally_of", None)
        variants.append(replace(cab, cavities=replace(cab.cavities[0], as_drawn=True)))
        from_kept = [judged(variant) for variant in variants]
        assert variants[0].map(wave=True).distribution.rms == pytest.approx(
            7**0.5 * cab.map(wave=True).distribution.rms
        )
    for variant, result in zip(variants, from_kept, strict=True):
        KEPT_FIELDS.clear()
        assert judged(variant) == result


@pytest.mark.parametrize(
    "change",
    [
        lambda cab: with_sources(cab, frequency=160e6),
        lambda cab: replace(cab, sources=[replace(WHIP, length=0.3), replace(PHONE, dipole=[1, 0, 0])]),
        lambda cab: replace(
            cab, sources=[replace(WHIP, position=[0.1, 0.4, 0.8]), replace(PHONE, position=[0.6] * 3)]
        ),
        lambda cab: replace(
            cab, cavities=replace(cab.cavities[0], losses=[WINDOW, cf.Absorber("trim", 0.2)])
        ),
        lambda cab: replace(cab, cavities=replace(cab.cavities[0], ground=-0.4, scattering=0.5)),
        lambda cab: replace(
            cab,
            cavities=replace(
                cab.cavities[0], losses=[replace(WINDOW, layers=[cf.Sheet(99)]), cf.Absorber("trim", 0.1)]
            ),
        ),
    ],
)
def test_any_other_change_is_worked_out_anew(cab, change):
    judged(cab)
    after_the_first = judged(change(cab))
    KEPT_FIELDS.clear()
    assert after_the_first == judged(change(cab))


def test_a_file_that_has_changed_is_read_again_when_it_is_named_again(cab, save):
    (cavity,) = cab.cavities
    shelf = save(obj({"shelf": between([0.2] * 3, [0.4] * 3)}), "shelf.obj")
    volumes = [replace(cavity, mesh=[cavity.mesh, shelf]).volume]
    save(obj({"shelf": between([0.2] * 3, [0.6] * 3)}), "shelf.obj")
    volumes.append(replace(cavity, mesh=[cavity.mesh, shelf]).volume)
    assert volumes == pytest.approx([0.512 - 0.008, 0.512 - 0.064])
    assert pickle.loads(pickle.dumps(cavity)) == cavity


def test_a_map_that_the_user_changes_leaves_the_kept_field_alone(cab):
    first = cab.map(wave=True)
    rms = float(np.nanmax(first.e_rms))
    first.e_rms[...] = 0
    assert np.nanmax(cab.map(wave=True).e_rms) == rms


def test_the_store_keeps_within_its_cap_and_drops_what_was_used_longest_ago():
    store = Store(2500)
    for key in "abacd":
        store.get(key, lambda: np.zeros(100))
    store.get("too large", lambda: np.zeros(1000))
    assert store.bytes == 2400 and [key in store for key in ("a", "b", "c", "d", "too large")] == [
        1,
        0,
        1,
        1,
        0,
    ]
