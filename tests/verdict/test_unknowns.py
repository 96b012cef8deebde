"""The table of unknowns holds every optional key, and the manual holds the table."""

from dataclasses import replace
from pathlib import Path

import pytest

import cavityfield as cf
from cavityfield._scenario.keys import entry_readers, exposure_readers
from cavityfield._verdict.advice import ADVICE
from cavityfield._verdict.left_out import entries_by_kind, open_unknowns
from cavityfield._verdict.unknowns import DEFAULTS, UNKNOWNS
from cavityfield._verdict.verdict import case_of
from conftest import DATA
from meshes import between, obj

pytestmark = pytest.mark.usefixtures("quiet")
MANUAL = (DATA.parents[1] / "docs/verdict.md").read_text("utf-8")
# Each entry needs these, or one of each group. A loss must name its cavity wherever there is a choice.
REQUIRED = {
    "aperture": "area",
    "wall": "area",
    "panel": "area",
    "absorber": "cross_section q decay_time",
    "sphere": "radius material layers",
    "person": "mass height",
    "antenna": "",
}
REQUIRED = {kind: f"{keys} cavity" for kind, keys in REQUIRED.items()}
REQUIRED |= {"source": "frequency power eirp erp outside", "zone": "corners", "equipment": "immunity"}


def test_every_optional_key_is_an_unknown_or_has_a_default():
    readers = entry_readers(Path(), {}) | {"exposure": exposure_readers(Path())}
    optional = {
        f"{kind}.{key}"
        for kind, keys in readers.items()
        for key in keys
        if key not in ("name", *REQUIRED.get(kind, "").split())
    }
    assert {key for row in (*UNKNOWNS, *DEFAULTS) for key in row.keys} == optional


def with_nothing_optional(save):
    """Two scenarios with an entry of every kind between them, in which all that can be is left out."""
    losses = [
        cf.Aperture("vent", 0.1),
        cf.Aperture("window", corners=[[0, 0.2, 0.2], [0, 0.8, 0.8]]),
        cf.Aperture("hatch", width=0.4, height=0.3),
        cf.Wall("floor", 1, backing="concrete"),
        cf.Wall("roof", 1, layers=[cf.Layer("wood", 0.01)]),
        cf.Panel("shelf", 1),
        cf.Absorber("trim", q=300),
        cf.Sphere("ball", 0.1, "muscle"),
        cf.Person("driver", 75, 1.75),
        cf.Antenna("probe"),
    ]
    sources = [
        cf.Source("radio", 3e9, 0.01),
        cf.Source("panel", 3e9, 0.01, gain=4, beamwidth=60, duty=0.5),
        cf.Source("horn", 3e9, 0.01, gain=4),
        cf.Source("whip", 3e9, 0.01, external=True, position=[1, 0.5, 1]),
    ]
    cabin = cf.Cavity(
        mesh=save(obj({"body": between([0, 0, 0], [2, 1, 1])}), "cab.obj"), mesh_unit="m", losses=losses
    )
    zones, devices = [cf.Zone("seat", [[0.2] * 3, [0.8] * 3])], [cf.Equipment("ecu", "100 V/m")]
    return cf.Scenario(cabin, sources, zones, equipment=devices), cf.Scenario(
        cf.Cavity(None, losses[:1]), sources[:1]
    )


def test_each_default_is_printed_where_its_key_is_left_out(save):
    printed = " ".join(
        text for one in with_nothing_optional(save) for text in one.assess(rays=640).assumptions
    )
    # Only glTF and STEP state their unit, and this mesh is neither.
    assert [default.keys for default in DEFAULTS if default.taken not in printed] == [("cavity.mesh_unit",)]


def test_each_unknown_is_found_where_its_keys_are_left_out(save):
    found = {
        row.what
        for one in with_nothing_optional(save)
        for row, _ in open_unknowns(case_of(one.assess(rays=640)))
    }
    assert found == {unknown.what for unknown in UNKNOWNS if unknown.keys}


def test_a_key_that_is_stated_is_neither(save):
    scenario, _ = with_nothing_optional(save)
    result = replace(scenario, sources=[cf.Source("radio", 3e9, 0.01, duty=0.5, burst=1)]).assess(rays=640)
    assert not [text for text in result.assumptions if "on all the time" in text]
    assert "how long a source stays on" not in [row.what for row, _ in open_unknowns(case_of(result))]
    assert set(entries_by_kind(case_of(result))) == {*entry_readers(Path(), {}), "exposure"}


@pytest.mark.parametrize("unknown", UNKNOWNS, ids=lambda unknown: unknown.what)
def test_the_manual_gives_each_unknown_as_the_table_does(unknown):
    treatments = [unknown.balance, unknown.rays, unknown.wave]
    assert all((one.code in ADVICE) == (one.kind != "condition") for one in treatments if one)
    (row,) = (line for line in MANUAL.splitlines() if line.startswith(f"| {unknown.what} |"))
    cells = [f"{one.kind} `{one.code}`" if one else "not used" for one in treatments]
    assert row.endswith(f"| {' | '.join(cells)} |")
