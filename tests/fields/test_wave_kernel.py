"""The wave solver on bare grids, against closed forms and a direct solution of Yee's equations."""

import _thread
import threading

import numpy as np
import pytest

from cavityfield import InputError, _core

C, ETA = _core.SPEED_OF_LIGHT, _core.IMPEDANCE
CELL = 0.05
STEP = 0.99 * CELL / (C * np.sqrt(3))
WALLS, OPEN = [(0, 0)] * 3, [(8, 8)] * 3


def fields(shape, *places):
    return np.ravel_multi_index(np.broadcast_arrays(*places), (6, *shape)).ravel().astype(np.uintp)


def solve(shape, layers, currents, frequencies, keep, **changes):
    arguments = {
        "media": np.zeros(3 * np.prod(shape), np.uint16),
        "permittivity": np.ones(1),
        "conductivity": np.zeros(1),
        "currents": currents,
        "amplitudes": np.ones(len(currents)),
        "delays": np.zeros(len(currents)),
        "frequencies": np.array(frequencies, float),
        "keep": keep,
        "tolerance": 0.05,
        "longest": 1e-5,
        "progress": None,
    }
    return _core.solve_wave(shape, CELL, layers, **arguments | changes)


def phasors(solution, frequencies, part=0):
    return solution.phasors(part, np.array(frequencies, float)).reshape(len(frequencies), -1)


def direct_solution(shape, permittivity, conductivity, currents, frequency):
    """E and η H in a conducting box, from Yee's equations at one frequency as one linear system."""
    x, y, z = (np.eye(count, k=1) - np.eye(count) for count in shape)
    i, j, k = map(np.eye, shape)
    dx, dy, dz = (np.kron(np.kron(a, b), c) / CELL for a, b, c in [(x, j, k), (i, y, k), (i, j, z)])
    curl = np.block([[0 * dx, -dz, dy], [dz, 0 * dx, -dx], [-dy, dx, 0 * dx]])
    axis, *place = np.indices((3, *shape)).reshape(4, -1)
    on_wall = np.any([(place[across] == 0) & (axis != across) for across in range(3)], axis=0)
    free = ~on_wall & np.isfinite(conductivity)
    # A difference and a mean over one step, in place of jk and 1.
    jk, mean = 2j * np.sin(np.pi * frequency * STEP) / (C * STEP), np.cos(np.pi * frequency * STEP)
    electric, magnetic = np.split(currents / CELL**2, 2)
    curl = curl[:, free]
    matrix = curl.T @ curl / jk + np.diag(jk * permittivity[free] + ETA * mean * conductivity[free])
    e = np.zeros(len(free), complex)
    e[free] = np.linalg.solve(matrix, -ETA * electric[free] - curl.T @ magnetic / jk)
    return np.concatenate([e, -(curl @ e[free] + magnetic) / jk])


def with_eta_h(values):
    return values * np.repeat([1, ETA], values.shape[-1] // 2)


@pytest.mark.parametrize("shape", [(10, 4, 5), (4, 9, 5), (5, 4, 9)])
@pytest.mark.parametrize("frequencies", [[285e6, 300e6, 315e6], [300e6, 450e6, 600e6]])
def test_phasors_solve_yees_equations_for_any_media_currents_and_delays(shape, frequencies):
    random, count = np.random.default_rng(1), 6 * np.prod(shape)
    media = random.choice(4, count // 2, p=[0.6, 0.2, 0.1, 0.1]).astype(np.uint16)
    permittivity, conductivity = np.array([1, 6.5, 40, 1]), np.array([0, 1e-3, 0.5, np.inf])
    currents = random.integers(count, size=60).astype(np.uintp)
    amplitudes = random.normal(size=60) * np.where(currents < count // 2, 1, ETA)
    delays = random.uniform(-2e-8, 1e-8, 60)
    tables = {"media": media, "permittivity": permittivity, "conductivity": conductivity}
    everything = [np.arange(count, dtype=np.uintp)]
    solution = solve(
        shape, WALLS, currents, frequencies, everything, amplitudes=amplitudes, delays=delays, **tables
    )
    assert solution.settled
    assert solution.time_step == pytest.approx(STEP)
    for frequency, found in zip(frequencies, phasors(solution, frequencies), strict=True):
        driven = np.zeros(count, complex)
        np.add.at(driven, currents, amplitudes * np.exp(-2j * np.pi * frequency * delays))
        expected = direct_solution(shape, permittivity[media], conductivity[media], driven, frequency)
        assert np.linalg.norm(with_eta_h(found) - expected) < 1e-3 * np.linalg.norm(expected)


def box_mode(shape, *orders):
    """The resonance of a conducting box on Yee's grid (Taflove and Hagness, section 4.2)."""
    sines = np.sin(np.pi * np.array(orders) / (2 * np.array(shape)))
    return np.arcsin(C * STEP / CELL * np.linalg.norm(sines)) / (np.pi * STEP)


def conductivity_for(q, frequency):
    return np.array([2 * np.pi * frequency / (C * ETA * q)])


def test_a_box_resonates_where_it_should_and_as_sharply():
    shape, q = (30, 20, 12), 500
    exact = C / 2 * np.hypot(1 / 1.5, 1 / 1.0)
    frequencies = exact * np.linspace(0.99, 1.01, 2001)
    feed, probe = fields(shape, 2, 7, 6, 3), fields(shape, 2, 15, 10, 8)
    solution = solve(shape, WALLS, feed, frequencies, [probe], conductivity=conductivity_for(q, exact))
    squares = np.abs(phasors(solution, frequencies)[:, 0]) ** 2
    assert frequencies[squares.argmax()] == pytest.approx(exact, rel=1e-3)
    assert frequencies[squares.argmax()] == pytest.approx(box_mode(shape, 1, 1, 0), rel=2e-5)
    assert exact / np.ptp(frequencies[squares > squares.max() / 2]) == pytest.approx(q, rel=0.02)
    # Its ringing takes 700 periods to fall to a hundredth.
    assert solution.steps * STEP * exact < 70


@pytest.mark.parametrize("coupling", [1.0, 1e-2, 1e-3])
def test_a_faint_but_slowly_ringing_resonance_is_not_missed(coupling):
    shape, count = (8, 6, 4), 6 * 8 * 6 * 4
    resonance = box_mode(shape, 1, 1, 0)
    conductivity = conductivity_for(2000, resonance)
    # The first current cannot drive this mode, and hides it under a far stronger field.
    currents, amplitudes = fields(shape, [0, 2], 4, 3, 2), np.array([1, coupling])
    frequencies = resonance * np.linspace(0.95, 1.05, 101)
    everything = [np.arange(count, dtype=np.uintp)]
    solution = solve(
        shape, WALLS, currents, frequencies, everything, amplitudes=amplitudes, conductivity=conductivity
    )
    driven, ones = np.bincount(currents.astype(int), amplitudes, count), np.ones(count // 2)
    expected = direct_solution(shape, ones, conductivity * ones, driven, resonance)
    error = np.linalg.norm(with_eta_h(phasors(solution, [resonance])[0]) - expected)
    assert solution.settled
    assert error < 0.02 * np.linalg.norm(expected)


@pytest.mark.parametrize(("layers", "height", "ohms"), [(OPEN, 14, 73.08), ([*OPEN[:2], (0, 8)], 0, 36.54)])
def test_a_half_wave_dipole_and_a_whip_on_the_road_have_their_resistance(layers, height, ohms):
    shape, frequency = (28, 28, 48), C / 2
    places = np.arange(-10 if height else 0, 10) + 0.5
    wire = fields(shape, 2, 14, 14, height + np.arange(len(places)))
    current = np.cos(np.pi * places / 20)
    solution = solve(shape, layers, wire, [frequency], [wire], amplitudes=current)
    assert -CELL * (phasors(solution, [frequency])[0] @ current).real == pytest.approx(ohms, rel=0.005)


@pytest.mark.parametrize("frequency", [27e6, 150e6, 450e6])
def test_eight_layers_behind_30_cm_of_air_reflect_little(frequency):
    def near_a_wire(layers, air):
        margin = layers + air
        shape = (2 * margin, 2 * margin, 2 * margin + 10)
        wire = fields(shape, 2, margin, margin, margin + np.arange(10))
        near = fields(
            shape, *np.ix_(range(3), margin + np.arange(-5, 5), [margin - 4], margin + np.arange(-5, 15))
        )
        return phasors(solve(shape, [(layers, layers)] * 3, wire, [frequency], [near]), [frequency])

    expected = near_a_wire(14, 10)
    assert np.linalg.norm(near_a_wire(8, 6) - expected) < 1e-3 * np.linalg.norm(expected)


def test_a_wave_in_a_lossy_medium_has_its_decay_and_its_impedance():
    shape, frequency, permittivity, conductivity = (1, 40, 150), 100e6, 2.0, 4e-3
    # A guide between the walls of y, driven in its lowest mode, which ends in absorbing layers.
    sheet = fields(shape, 0, 0, np.arange(40), 20)
    keep = [fields(shape, 0, 0, 20, [40, 80]), fields(shape, 4, 0, 20, [39, 40])]
    medium = {"permittivity": np.array([permittivity]), "conductivity": np.array([conductivity])}
    mode = np.sin(np.pi * np.arange(40) / 40)
    solution = solve(shape, [(0, 0), (0, 0), (10, 10)], sheet, [frequency], keep, amplitudes=mode, **medium)
    (near, far), h = phasors(solution, [frequency])[0], phasors(solution, [frequency], 1).mean()
    k = 2 * np.pi * frequency / C
    gamma = np.sqrt((np.pi / 2) ** 2 - k**2 * permittivity + 1j * k * ETA * conductivity)
    assert far / near == pytest.approx(np.exp(-2 * gamma), rel=0.01)
    assert near / h == pytest.approx(1j * k * ETA / gamma, rel=0.01)


def test_results_do_not_depend_on_the_threads(monkeypatch):
    shape, frequencies = (50, 36, 30), [285e6, 315e6]
    wire, keep = fields(shape, 2, 20, 18, 15), [np.arange(0, 6 * np.prod(shape), 7, dtype=np.uintp)]
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("CAVITYFIELD_THREADS", threads)
        solution = solve(shape, OPEN, wire, frequencies, keep)
        results.append((solution.steps, solution.error, phasors(solution, frequencies).tobytes()))
    assert results[0] == results[1]


def test_a_run_that_is_cut_short_says_so():
    shape, frequencies = (30, 22, 14), np.linspace(570e6, 630e6, 21)
    feed = fields(shape, 2, 7, 6, 3)
    short = solve(shape, WALLS, feed, frequencies, [feed], longest=2e-8)
    assert not short.settled
    assert short.error > 1


def test_a_current_on_metal_and_an_empty_part_give_zeros():
    shape = (6, 6, 6)
    feed = fields(shape, 2, 3, 3, 3)
    solution = solve(shape, WALLS, feed, [3e8], [feed[:0], feed], conductivity=np.array([np.inf]))
    assert solution.settled
    assert solution.phasors(0, np.array([3e8])).size == 0
    assert phasors(solution, [3e8], 1) == 0


def endless_run(progress):
    shape = (40, 40, 40)
    feed = fields(shape, 2, 7, 6, 3)
    solve(shape, WALLS, feed, [3e7], [feed], tolerance=0, longest=1e-3, progress=progress)


def test_progress_never_falls_and_its_exception_stops_the_run():
    shares = []

    def progress(share):
        shares.append(share)
        if len(shares) == 8:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        endless_run(progress)
    assert len(shares) == 8
    assert [0, *shares, 1] == sorted([0, *shares, 1])


def test_ctrl_c_stops_the_run():
    timer = threading.Timer(0.2, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        endless_run(None)
    timer.join()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"layers": [(3, 3)] * 3}, "must leave cells"),
        ({"media": np.zeros(5, np.uint16)}, "each of its three edges"),
        ({"media": np.ones(648, np.uint16)}, "not in the table"),
        ({"permittivity": np.array([0.5])}, "1 or more"),
        ({"conductivity": np.array([np.nan])}, "0 or more"),
        ({"currents": np.array([1296], np.uintp)}, "current is outside"),
        ({"amplitudes": np.zeros(1)}, "must flow"),
        ({"delays": np.zeros(2)}, "an amplitude and a delay"),
        ({"keep": [np.array([1296], np.uintp)]}, "kept is outside"),
        ({"frequencies": []}, "at least one frequency"),
        ({"frequencies": [2e9]}, "from 4 to a million cells"),
    ],
)
def test_bad_input_is_named(change, message):
    shape = (6, 6, 6)
    good = {"layers": WALLS, "currents": fields(shape, 2, 3, 3, 3), "frequencies": [3e8], "keep": []}
    with pytest.raises(InputError, match=message):
        solve(shape, **good | change)


def test_phasors_outside_the_band_or_of_no_part_are_refused():
    shape = (6, 6, 6)
    feed = fields(shape, 2, 3, 3, 3)
    solution = solve(shape, WALLS, feed, [3e8], [feed])
    with pytest.raises(InputError, match="within the band"):
        phasors(solution, [3.1e8])
    with pytest.raises(InputError, match="no part 1"):
        phasors(solution, [3e8], 1)
