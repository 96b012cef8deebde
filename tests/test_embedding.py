"""The library inside other programs: threads, forks, pickles, odd arrays and missing extras."""

import dataclasses
import json
import multiprocessing
import pickle
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cavityfield as cf
from cavityfield._scenario.file import example_paths
from meshes import box_triangles, obj

BAND = np.linspace(1e9, 9e9, 20_000)
CABIN = cf.example("paper-glazed").cavities[0]
CALLS = {
    "diffuse": lambda f: cf.Stack([cf.Layer("glass", 0.004)]).diffuse(f).transmitted,
    "plane wave": lambda f: cf.Stack([cf.Sheet(50)]).plane_wave(f, 30).tm.absorbed,
    "field": lambda f: cf.example("train-carriage").network.field(f)["vestibule"].q,
    "max power": lambda f: cf.max_power(CABIN, f),
    "sphere": lambda f: cf.Sphere("head", 0.09, "muscle").cross_section(f),
    "rectangle": lambda f: cf.rectangle_transmission(f, 0.5, 0.2),
    "chi": lambda f: cf.FieldDistribution(2e9).sf(f),
    "non-central chi": lambda f: cf.FieldDistribution(2e9, 1e9).cdf(f),
    "level": lambda f: cf.reference_level(f).e_rms,
    "permittivity": lambda f: cf.Material.named("fat").complex_permittivity(f),
}


def densities(_=None):
    return CABIN.field(BAND).power_density.tobytes()


def python(code):
    run = subprocess.run([sys.executable, "-X", "utf8", "-c", code], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    return run


def test_threads_change_nothing(monkeypatch):
    with ThreadPoolExecutor(8) as pool:
        results = set(pool.map(densities, range(16)))
    monkeypatch.setenv("CAVITYFIELD_THREADS", "1")
    assert results == {densities()}


def test_the_gil_is_released():
    ticks, stop = [], threading.Event()

    def tick():
        while not stop.wait(1e-3):
            ticks.append(None)

    pane, band = cf.Stack([cf.Layer(cf.Material(4), 0.3)]), np.linspace(2e10, 3e10, 5000)
    interval = sys.getswitchinterval()
    # No switch is forced now, so the other thread runs only if this one lets go.
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=tick)
    thread.start()
    pane.diffuse(band)
    during = len(ticks)
    stop.set()
    thread.join()
    sys.setswitchinterval(interval)
    assert during > 5


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_child_computes_the_same():
    before = densities()
    with warnings.catch_warnings(action="ignore"), multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(densities).get(timeout=60) == before


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize("name", example_paths())
def test_models_and_results_survive_pickling(name):
    scenario = cf.example(name)
    again = pickle.loads(pickle.dumps(scenario))
    assert (again, hash(again), repr(again)) == (scenario, hash(scenario), repr(scenario))
    runs = [cf.Scenario.sweep] + [lambda own: own.assess(rays=6400)] * bool(scenario.sources)
    if scenario.zones and not scenario.sources[0].external:
        runs.append(lambda own: own.map(rays=6400))
    for run in runs:
        restored = pickle.loads(pickle.dumps(run(again)))
        assert json.dumps(restored.to_dict(), allow_nan=False) == json.dumps(run(scenario).to_dict())


def test_a_pickled_mesh_needs_no_file(save):
    path = save(obj({"body": box_triangles()}), "cabin.obj")
    scenario = cf.Scenario(
        cf.Cavity(mesh=path, mesh_unit="m", losses=[cf.Absorber("a", 1)]),
        [cf.Source("s", 2e9, 1, position=[1, 1, 0.5])],
    )
    frozen = pickle.dumps(scenario)
    path.unlink()
    assert pickle.loads(frozen).map(cell=1, rays=6400).to_dict() == scenario.map(cell=1, rays=6400).to_dict()


def test_models_are_frozen_and_their_reprs_rebuild_them(car):
    with pytest.raises(dataclasses.FrozenInstanceError):
        car.volume = 4
    names = {name: getattr(cf, name) for name in cf.__all__}
    for model in (
        car,
        cf.Absorber("seats", 0.3),
        cf.Source("s", 1e9, 2, duty=0.5),
        cf.FieldDistribution(3, 4),
    ):
        assert eval(repr(model), names) == model
    assert repr(cf.Absorber("seats", 0.3)) == "Absorber(name='seats', cross_section=0.3)"


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_any_layout_byte_order_and_real_dtype(call):
    grid = np.arange(16, 28).reshape(3, 4) * 2.0**26
    expected = call(grid)
    unaligned = np.frombuffer(b"\0" + grid.tobytes(), offset=1).reshape(3, 4)
    forms = [
        np.asfortranarray(grid),
        np.repeat(grid, 2, axis=1)[:, ::2],
        grid[::-1].copy()[::-1],
        unaligned,
        grid.tolist(),
    ]
    forms += [grid.astype(dtype) for dtype in (">f8", "f4", "i4", ">u8", np.longdouble, object)]
    for form in forms:
        assert np.array_equal(call(form), expected)
    assert type(call(np.float32(2**30))) in (float, complex)
    assert call(np.array(2.0**30)) == pytest.approx(expected[0, 0], rel=1e-14)
    assert [call(np.empty(shape)).shape for shape in (0, (0, 3))] == [(0,), (0, 3)]


def test_the_import_is_lazy():
    code = (
        "import sys, cavityfield as cf; before = set(sys.modules); cf.Cavity; print('numpy' in "
        "before, *sys.modules)"
    )
    numpy_at_once, *loaded = python(code).stdout.split()
    assert numpy_at_once == "False"
    assert not {"matplotlib", "trimesh", "tqdm", "scipy", "tomllib", "cavityfield._scenario"} & set(loaded)


def test_a_first_field_loads_no_code_for_files():
    code = (
        "import sys, cavityfield as cf; cf.Cavity(3, [cf.Aperture('a', 1)]).field(2e9); print(*sys.modules)"
    )
    assert "cavityfield._base.files" not in python(code).stdout.split()


def test_numpy_alone_runs_all_but_plots_and_concave_faces(tmp_path, save):
    save("v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nf 1 2 3 4\n", "a.obj")
    save('[[cavity]]\nname = "a"\nmesh = "a.obj"\nmesh_unit = "m"', "mesh.toml")
    run = python(f"""
import os, sys
sys.modules.update(dict.fromkeys("matplotlib mapbox_earcut trimesh tqdm scipy pint astropy".split()))
os.chdir({str(tmp_path)!r})
import cavityfield as cf
from cavityfield._cli import main
cf.example("car-seats").map(cell=0.5, rays=6400, progress=True)
assert main("assess --example car-seats --report r.html --cell 50cm --rays 6400".split()) == 0
assert main("sweep --example paper-open --plot p.png".split()) == main(["sweep", "mesh.toml"]) == 2
""")
    plots, meshes = run.stderr.splitlines()
    assert "cavityfield[plot]" in plots and "cavityfield[mesh]" in meshes
    assert "cavityfield[plot]" in (tmp_path / "r.html").read_text("utf-8")
