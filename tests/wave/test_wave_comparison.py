"""The grid beside the drawing: what it mends, what it doubts, and what it leaves alone. Few need a run."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation
from wave_scenes import ERRORS, TRIM, WINDOW, best_estimates, cab, decibels, wave_map, whip

import cavityfield as cf
from cavityfield._cavity.balance import Balance
from cavityfield._fields.wave.comparison import Comparison
from cavityfield._fields.wave.drawing import Entry
from cavityfield._fields.wave.grid_model import GridModel
from cavityfield._fields.wave.scope import plan_of
from cavityfield._geometry.faces import connected
from meshes import between, obj, rectangle, without_side
from verdicts import check, codes

pytestmark = pytest.mark.usefixtures("quiet")
CELL = 0.05
SEAT = cf.Zone("seat", [[0.1, 0.2, 0.2], [0.35, 0.6, 0.6]])
BOX = between([0, 0, 0], [1.2, 0.8, 0.8])


def compared(*cavities, shift=(0.0, 0.0, 0.0)):
    """The model of some cavities at 150 MHz, and what the comparison says of it by code."""
    plan = plan_of(Balance(cavities, 150e6), 0, whip(), None)._replace(shift=shift)
    model, notes = GridModel(plan, plan.grid()), {}
    for note in (*model.notes, *Comparison(model, None).notes()):
        notes.setdefault(note.code, []).append(note)
    return model, notes


def compartments(model):
    return len(np.unique(model.compartments[model.air]))


def open_length(model):
    """The span of the open edges in the first opening, m. A slot is a cell longer than that."""
    places = model.grid.place(model.way_through(model.drawing.openings[0]))
    return np.linalg.norm(places[:, None] - places, axis=2).max() + CELL


def meshed(save, parts, *losses, name="cab", **keys):
    return cf.Cavity(mesh=save(obj(parts), "cab.obj"), mesh_unit="m", losses=losses, name=name, **keys)


@pytest.mark.parametrize("width", [0.001, 0.02])
@pytest.mark.parametrize("height", np.arange(0.3, 0.35, 0.011))
def test_a_slit_keeps_its_length_wherever_it_falls(height, width):
    slit = cf.Aperture("slit", corners=[[0.1, 0, height], [0.7, 0, height + width]])
    model, notes = compared(cab(slit, TRIM))
    assert open_length(model) == pytest.approx(0.6, abs=1.01 * CELL) and "wave-opening-shut" not in notes


def test_a_slit_in_many_pieces_is_the_same_slit():
    def pieces(count):
        ends = np.linspace(0.1, 0.7, count + 1)
        return [
            cf.Aperture(f"gap {at}", corners=[[ends[at], 0, 0.3], [ends[at + 1], 0, 0.31]])
            for at in range(count)
        ]

    (whole, _), (split, notes) = compared(cab(*pieces(1), TRIM)), compared(cab(*pieces(3), TRIM))
    assert np.array_equal(whole.metal, split.metal)
    assert "'gap 0' with 'gap 1' with 'gap 2' at (0.4, 0, 0.3) m" in notes["wave-mended"][0]
    assert np.array_equal(whole.metal, compared(cab(*pieces(30), TRIM))[0].metal)


@pytest.mark.parametrize("seed", range(4))
def test_a_slanting_slit_that_cuts_a_wall_in_two_leaves_no_metal_across_it(seed):
    """No conducting path may cross the slit, so the two halves of the wall are joined only round its ends."""
    low, rise = np.random.default_rng(seed).uniform([0.15, 0.1], [0.25, 0.45])
    corners = [[0.05, 0, low], [0.75, 0, low + rise], [0.75, 0, low + rise + 0.004], [0.05, 0, low + 0.004]]
    model, notes = compared(cab(cf.Aperture("slit", corners=corners), TRIM))
    starts, ends = (model.grid.in_metres(nodes) for nodes in model.grid.ends_of(np.flatnonzero(model.metal)))
    is_there = np.all([(abs(p[:, 1]) < 0.01) & (abs(p[:, 0] - 0.4) < 0.28) for p in (starts, ends)], axis=0)
    links = np.stack(
        [model.grid.flat(0, nodes[is_there]) for nodes in model.grid.ends_of(np.flatnonzero(model.metal))], 1
    )
    assert len(np.unique(connected(links, model.grid.total)[links])) == 2
    assert "wave-opening-shut" not in notes


@pytest.mark.parametrize("seed", range(2))
def test_a_slit_in_a_turned_mesh_resonates_too_low_and_the_budget_makes_up_for_that(save, seed):
    sides = without_side(between([0, 0, 0], [0.8, 0.8, 1.2]), 0, 0)
    pieces = [
        ([0, 0], [0.8, 0.1]),
        ([0, 1.1], [0.8, 1.2]),
        ([0, 0.1], [0.4, 1.1]),
        ([0.405, 0.1], [0.8, 1.1]),
    ]
    wall = [rectangle([0, *low], [0, *high]) for low, high in pieces]
    parts = {"body": np.concatenate([sides, *wall]), "slit": rectangle([0, 0.4, 0.1], [0, 0.405, 1.1])}

    def scenario(turn):
        turned = {name: turn.apply(faces.reshape(-1, 3)).reshape(-1, 3, 3) for name, faces in parts.items()}
        cavity = meshed(save, turned, cf.Aperture("slit", part="slit"), TRIM)
        keys = {"position": turn.apply([-0.5, 0.4, 0.6]), "dipole": turn.apply([0, 1, 0]), "external": True}
        return cf.Scenario(cavity, [cf.Source("probe", 150e6, 1, **keys)])

    along_the_axes = check(best_estimates(scenario(Rotation.identity()), CELL), "field").quotient
    turned = check(scenario(Rotation.random(random_state=seed)).assess(wave=True, cell=CELL), "field")
    nearby = ERRORS["with_lines"](turned, "nearby-frequencies")
    assert nearby < along_the_axes / 1.5 < ERRORS["with_lines"](turned, "nearby-frequencies", "grid-offset")


def test_the_smallest_vent_is_opened():
    vent = cf.Aperture("vent", corners=[[0.395, 0.8, 0.395], [0.405, 0.8, 0.405]])
    model, notes = compared(cab(WINDOW, vent, TRIM))
    assert len(model.way_through(model.drawing.openings[1])) == 2 and list(notes) == ["wave-mended"]
    assert (
        wave_map(cab(vent, TRIM), whip()).distribution.rms > 0 == wave_map(cab(TRIM), whip()).distribution.rms
    )


@pytest.mark.parametrize("gap", [0.002, 0.02])
def test_a_gap_below_a_bulkhead_stays_open_and_the_floor_stays_whole(gap):
    def bulkhead(bottom):
        return compared(cab(cf.Panel("bulkhead", corners=[[0.41, 0, bottom], [0.41, 0.8, 0.8]]), TRIM))

    (closed, no_notes), (opened, notes) = bulkhead(0), bulkhead(gap)
    assert (compartments(closed), no_notes) == (2, {}) and (compartments(opened), list(notes)) == (
        1,
        ["wave-mended"],
    )
    changed = closed.grid.place(np.flatnonzero(closed.metal != opened.metal))
    assert np.allclose(changed[:, [0, 2]], [0.4, CELL / 2], atol=1e-3) and len(changed) == 15


def test_shelves_on_a_closed_bulkhead_raise_no_doubt():
    panels = [cf.Panel("bulkhead", corners=[[0.41, 0, 0], [0.41, 0.8, 0.8]])]
    panels += [cf.Panel(f"shelf {x}", corners=[[x, 0.2, 0.33], [0.41, 0.6, 0.33]]) for x in (0.2, 0.6)]
    model, notes = compared(cab(*panels, TRIM))
    assert compartments(model) == 2 and notes == {}


def test_two_panels_that_lap_with_a_gap_are_a_doubt_with_a_place():
    lower = cf.Panel("lower", corners=[[0.395, 0, 0], [0.395, 0.8, 0.55]])
    upper = cf.Panel("upper", corners=[[0.405, 0, 0.25], [0.405, 0.8, 0.8]])
    (note,) = compared(cab(lower, upper, TRIM))[1]["wave-opening-shut"]
    assert "close a way through the metal near (0.3" in note or "near (0.4" in note


def test_a_slit_between_solids_that_the_cells_close_is_a_doubt(save):
    parts = {
        "body": BOX,
        "low": between([0.5, 0, 0], [0.7, 0.8, 0.39]),
        "high": between([0.5, 0, 0.41], [0.7, 0.8, 0.8]),
    }
    cavity = meshed(save, parts, WINDOW, TRIM, inside=[0.2, 0.4, 0.4])
    assert "close a way" in compared(cavity)[1]["wave-opening-shut"][0]
    assert "wave-opening-shut" not in compared(cavity, shift=(0.0, 0.0, 0.5))[1]


def test_a_screen_is_not_left_out_where_it_may_be_a_compartments_only_way():
    screen = cf.Aperture(
        "louvre", corners=[[0.8, 0.2, 0.2], [0.8, 0.6, 0.6]], layers=[cf.Perforated(0.01, 0.02, 1e-3)]
    )
    bulkhead = cf.Panel("bulkhead", corners=[[0.41, 0, 0], [0.41, 0.8, 0.8]])
    assert compared(cab(WINDOW, screen, TRIM))[1] == {}
    assert (
        "'louvre' is not on the grid"
        in compared(cab(WINDOW, screen, bulkhead, TRIM))[1]["wave-opening-shut"][0]
    )


def test_a_second_skin_over_a_window_is_a_doubt(save):
    cavity = meshed(save, {"body": BOX, "cover": rectangle([-0.1, 0, 0], [-0.1, 0.8, 0.8])}, WINDOW, TRIM)
    assert "a second skin" in compared(cavity)[1]["wave-opening-shut"][0]


@pytest.mark.parametrize("name", ["saloon", "estate", "van", "lorry"])
@pytest.mark.parametrize("shift", [(0.0, 0.0, 0.0), (0.46, 0.44, 0.42)])
def test_the_bundled_vehicles_raise_no_doubt(name, shift):
    assert "wave-opening-shut" not in compared(*cf.example(name).cavities, shift=shift)[1]


@pytest.mark.parametrize("x", [0.37, 0.39, 0.405, 0.415, 0.43])
def test_a_source_stays_on_its_side_of_a_wall_and_a_zone_takes_only_its_own_air(x):
    closed = cab(cf.Panel("bulkhead", corners=[[0.41, 0, 0], [0.41, 0.8, 0.8]]), TRIM)
    sides = [
        cf.Zone("front", [[0.1, 0, 0], [0.41, 0.8, 0.8]]),
        cf.Zone("back", [[0.41, 0, 0], [0.7, 0.8, 0.8]]),
    ]
    radio = cf.Source("radio", 200e6, 1, position=[x, 0.4, 0.4], dipole=[0, 0, 1])
    result = best_estimates(cf.Scenario(closed, [radio], sides))
    lit = {one.subject for one in result.checks if one.place == "zone" and one.quotient > 0}
    assert lit == {"front" if x < 0.41 else "back"}


def test_a_source_that_the_grid_moves_is_named():
    radio = cf.Source("radio", 200e6, 1, position=[0.4, 0.005, 0.4], dipole=[0, 1, 0])
    (note,) = (note for note in wave_map(cab(), radio).warnings if note.code == "wave-mended")
    assert (
        "has source 'radio' at (0.4, 0.1, 0.4) m" in note
        or "has source 'radio' at (0.4, 0.08, 0.4) m" in note
    )


def cab_and_load_space(save):
    """One mesh as two cavities that a hatch links, and as one cavity with a panel round the hatch."""
    frame = [([0, 0], [0.8, 0.2]), ([0, 0.6], [0.8, 0.8]), ([0, 0.2], [0.2, 0.6]), ([0.6, 0.2], [0.8, 0.6])]
    bulkhead = np.concatenate([rectangle([0.6, *low], [0.6, *high]) for low, high in frame])
    parts = {"body": BOX, "bulkhead": bulkhead, "hatch": rectangle([0.6, 0.2, 0.2], [0.6, 0.6, 0.6])}
    half = cf.Absorber("trim", 0.05)
    hatch = cf.Aperture("hatch", part="hatch", to="load")
    two = [
        meshed(save, parts, WINDOW, hatch, half, inside=[0.3, 0.4, 0.4]),
        meshed(save, parts, half, name="load", inside=[0.9, 0.4, 0.4]),
    ]
    return two, meshed(save, parts, WINDOW, cf.Panel("bulkhead", part="bulkhead"), TRIM, omit="hatch")


def test_linked_cavities_of_one_mesh_are_solved_together(save):
    two, single = cab_and_load_space(save)
    bay, source = cf.Zone("bay", [[0.7, 0.2, 0.2], [1.1, 0.6, 0.6]]), whip(250e6)
    zones = [replace(SEAT, cavity="cab"), replace(bay, cavity="load")]
    linked = best_estimates(cf.Scenario(two, [replace(source, cavity="cab")], zones))
    whole = best_estimates(cf.Scenario(single, [source], [SEAT, bay]))
    quotients = linked.cavities["cab"].zones | linked.cavities["load"].zones
    assert quotients == pytest.approx(whole.cavities["cab"].zones, rel=0.02)
    assert not {"through-link", "cavity-not-reached"} & {
        code for one in linked.checks for code in one.allowances_db
    }
    field_map = wave_map(
        two, cf.Source("radio", 250e6, 1, position=[0.9, 0.4, 0.4], dipole=[0, 0, 1], cavity="load")
    )
    assert field_map.x.min() > 0.6 and field_map.budget["trim (in cab)"] > 0
    assert sum(field_map.budget.values()) == pytest.approx(1, rel=0.03)


def test_a_link_that_does_not_reach_the_other_cavity_is_a_doubt(save):
    far = meshed(save, {"body": between([1.1, 0, 0], [1.9, 0.8, 0.8])}, TRIM, name="load")
    hatch = cf.Aperture("hatch", corners=[[0.8, 0.2, 0.2], [0.8, 0.6, 0.6]], to="load")
    assert "where the two cavities meet" in compared(cab(hatch, TRIM), far)[1]["wave-opening-shut"][0]


def test_a_cavity_that_is_not_drawn_beside_the_other_is_a_condition():
    boxes = [cab(), replace(cab(TRIM), name="body")]
    result = best_estimates(cf.Scenario(boxes, [whip(cavity="cab")]))
    assert "stands-alone" in [condition.code for condition in result.conditions]


@pytest.mark.parametrize("has_bottom", [True, False])
def test_a_solid_of_foam_is_filled_with_it_and_is_no_metal(save, has_bottom):
    block = between([0.4, 0.2, 0], [0.8, 0.6, 0.3])
    seat = cf.Wall("seat", part="seat", backing=cf.Material(2.0, 0.1))
    parts = {"body": BOX, "seat": block if has_bottom else without_side(block, 2, 0)}
    model, notes = compared(meshed(save, parts, WINDOW, seat, inside=[0.2, 0.4, 0.5]))
    assert notes == {} and np.array_equal(model.metal, compared(meshed(save, {"body": BOX}, WINDOW))[0].metal)
    # Each cell has three edges.
    assert model.fillings[Entry(0, "seat")].excess.sum() / 3 * CELL**3 == pytest.approx((1 - 0.2j) * 0.048)


def test_a_solid_absorbs_what_a_sphere_of_it_does(save):
    material, centre = cf.Material(3.0, 0.3), [0.6, 0.4, 0.4]
    ball = np.array(trimesh.creation.icosphere(3, 0.25).triangles) + centre
    solid = meshed(save, {"body": BOX, "ball": ball}, WINDOW, cf.Wall("ball", part="ball", backing=material))
    sphere = meshed(save, {"body": BOX}, WINDOW, cf.Sphere("ball", 0.25, material, position=centre))
    filled, round_ = (wave_map(cavity, whip()).budget["ball"] for cavity in (solid, sphere))
    # A solid's surface mixes it with air, and a sphere's does not, which alone makes about 1 dB.
    assert 0 < decibels(filled, round_) < 1.5


def test_without_a_wave_solution_a_thin_solid_may_take_only_what_it_absorbs_on_the_way(save):
    foam = cf.Material(1.0, 0.02)
    parts = {"body": BOX, "seat": between([0.4, 0.2, 0.2], [0.8, 0.6, 0.6])}
    cavity = meshed(save, parts, cf.Wall("seat", part="seat", backing=foam))
    one = check(cf.Scenario(cavity, [cf.Source("radio", 3e9, 1e-3)]).assess(), "field")
    taken = 1 - np.exp(-2 * np.pi / 0.09993 * 0.02 * 0.4)
    assert one.allowances_db["loss-out-of-range"] == pytest.approx(-10 * np.log10(taken), abs=0.05)


def test_a_long_dipole_without_an_axis_has_no_wave_solution():
    rod = cf.Source("rod", 200e6, 1e-3, position=[0.4] * 3, length=0.6)
    result = cf.Scenario(cab(), [rod], [SEAT]).assess(wave=True, rays=2000)
    assert result.sources["rod"].method == "rays" and "wave-not-used" not in codes(result)
    assert any("a length but no axis" in note for note in result.warnings)
