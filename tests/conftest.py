import json
import os
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import cavityfield as cf
from cavityfield._base.store import KEPT_FIELDS
from cavityfield._cli import main

os.environ["MPLBACKEND"] = "Agg"
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("fuzz", settings.get_profile("seeded"), derandomize=False, max_examples=20_000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))

DATA = Path(__file__).with_name("data")
# `make quick` leaves out these modules, each of which takes over three seconds.
SLOW = """
    air assess_output bent_decays cad_formats cli damaged_meshes decay decay_files dialects docs embedding
    entry following_advice full_wave gap geometry_pictures image_sources inspection kept_fields left_unsaid
    local_field maps pickles random_rooms report rules scenario_files slit_rooms uncertainty vehicles
    verdict_cases working wrong_passes wave_cases wave_comparison wave_maps wave_physics wave_unknowns
    wave_verdicts
"""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow modules")


def pytest_ignore_collect(collection_path, config):
    is_slow = collection_path.stem.removeprefix("test_") in SLOW.split() and collection_path.is_file()
    return True if is_slow and config.getoption("quick") else None


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def refusal(self):
        """The one message of a run that was refused."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self
        return self.err


@pytest.fixture(autouse=True)
def no_kept_fields():
    """No test may lean on what another has solved."""
    KEPT_FIELDS.clear()


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: Run(main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def quiet():
    with warnings.catch_warnings(action="ignore", category=cf.ValidityWarning):
        yield


@pytest.fixture
def save(tmp_path):
    def write(content, name="file.toml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def car():
    glass = cf.Material(permittivity=6.5)
    windows = [
        cf.Aperture("windscreen", area="1.12 m2", layers=[cf.Layer(glass, "5 mm")]),
        cf.Aperture("other windows", area="2.08 m2", layers=[cf.Layer(glass, "3 mm")]),
    ]
    return cf.Cavity(volume="3 m3", losses=windows)


@pytest.fixture
def compare(car, save):
    return lambda text, **options: cf.compare(car.field(2e9), save(text, "samples.txt"), **options)


@pytest.fixture
def rng():
    return np.random.default_rng(1)
