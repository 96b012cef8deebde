"""Pickles: those of released versions keep loading, and new ones name only public classes."""

import gzip
import io
import json
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest

import cavityfield as cf
from cavityfield._output.assessment import assessment_records, assessment_summary, whole_assessment
from cavityfield._output.blocks import as_text
from cavityfield._scenario.file import example_paths
from conftest import DATA
from physics import close

pytestmark = pytest.mark.usefixtures("quiet")
MODELS = DATA / "pickles/models-0.1.pickle"
RELEASED = {"models": {}, "results": {}}
for version in ("0.2", "0.3"):
    saved = pickle.loads(gzip.decompress((DATA / f"pickles/release-{version}.pickle.gz").read_bytes()))
    for kind, pickles in saved.items():
        RELEASED[kind] |= {f"{name} {version}": pickled for name, pickled in pickles.items()}
FIELDS = {"volume": 17.4246, "box": 19.9365, "mesh": 4.36378}


def classes_in(model):
    """All that a pickle names outside NumPy. It gives each public class as the argument of `_blank`."""
    named = set()

    def blank(name):
        named.add(f"cavityfield.{name}")
        return cf._blank(name)

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            if (module, name) == ("cavityfield", "_blank"):
                return blank
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    assert Spy(io.BytesIO(pickle.dumps(model))).load() == model
    return {name for name in named if not name.startswith("numpy")}


def holds(new, old):
    """Whether `new` has all that `old` has. It may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (close(old, 1e-9) if isinstance(old, float) else old)


@pytest.mark.parametrize("name", RELEASED["models"])
def test_released_models_open_whole(name):
    pickled, shown = RELEASED["models"][name]
    assert repr(pickle.loads(pickled)) == shown


@pytest.mark.parametrize("name", RELEASED["results"])
def test_released_results_give_their_figures_and_are_pickled_anew(name):
    pickled, figures = RELEASED["results"][name]
    result = pickle.loads(pickled)
    for own in (result, pickle.loads(pickle.dumps(result))):
        assert holds(json.loads(json.dumps(own.to_dict())), json.loads(figures))
        assert type(own).__name__ in repr(own)


@pytest.mark.parametrize("name", [name for name in RELEASED["results"] if "assessment" in name])
def test_a_released_assessment_prints_and_makes_a_report(name, tmp_path):
    pickled, figures = RELEASED["results"][name]
    assessment, verdict = pickle.loads(pickled), json.loads(figures)["verdict"].upper()
    cf.write_report(assessment, tmp_path / "report.html")
    texts = [as_text(summary(assessment)) for summary in (assessment_summary, whole_assessment)]
    for text in (*texts, (tmp_path / "report.html").read_text("utf-8")):
        assert f"{verdict}: " in text and "Under ICNIRP guidelines, 2020" in text
    for source in assessment.sources.values():
        is_traced = source.source.position and not source.source.external
        assert source.method == ("wave" if "wave" in name else "rays" if is_traced else "balance")
    assert next(assessment_records(assessment))["verdict"] == verdict.lower()


@pytest.mark.parametrize("name", FIELDS)
def test_cavities_of_version_0_1_give_their_figures_and_are_pickled_anew(name):
    cavity = pickle.loads(MODELS.read_bytes())[name]
    for own in (cavity, pickle.loads(pickle.dumps(cavity))):
        assert own.field(2e9).e_rms == close(FIELDS[name], 5e-6)
    assert classes_in(cavity) <= {f"cavityfield.{own}" for own in cf.__all__}


def test_they_load_before_the_package_is_imported():
    code = f"import pickle; print(pickle.load(open({str(MODELS)!r}, 'rb'))['mesh'].field(2e9).e_rms)"
    assert float(subprocess.check_output([sys.executable, "-c", code])) == close(FIELDS["mesh"], 5e-6)


def test_scenarios_of_version_0_1_equal_their_files_and_still_run():
    for name, scenario in pickle.loads((DATA / "pickles/scenarios-0.1.pickle").read_bytes()).items():
        fresh = cf.load(DATA / name)
        assert scenario == fresh
        assert scenario.assess(rays=6400).to_dict() == fresh.assess(rays=6400).to_dict()


@pytest.mark.parametrize("name", example_paths())
def test_new_pickles_name_only_public_classes(name):
    assert classes_in(cf.example(name)) <= {f"cavityfield.{own}" for own in cf.__all__}


def test_a_loss_remembers_what_its_cavity_told_it():
    (measured,) = cf.Cavity(3, [cf.Absorber("a", decay_time="10 ns")]).losses
    assert pickle.loads(pickle.dumps(measured)).cross_section(1e9) == close(3 / 2.99792458)
    room = pickle.loads(MODELS.read_bytes())["mesh"].losses[0]
    assert pickle.loads(pickle.dumps(room)).cross_section(2e9) == room.cross_section(2e9)


def test_a_changed_built_in_material_keeps_its_dispersion():
    glass = replace(cf.Material.named("glass"), permittivity=7)
    assert classes_in(glass) == {"cavityfield.Material"}


class Labelled(cf.Antenna):
    def __init__(self, label):
        super().__init__("probe")
        vars(self)["label"] = label


def test_a_users_subclass_keeps_its_own_attributes():
    again = pickle.loads(pickle.dumps(Labelled("left")))
    assert (again.label, again.cross_section(1e9)) == ("left", cf.Antenna("a").cross_section(1e9))
