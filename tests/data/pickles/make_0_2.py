"""Write the pickles of release 0.2. Run it in this folder, with that release installed."""

import gzip
import json
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import cavityfield as cf

assert cf.__version__ == "0.2.0"
warnings.simplefilter("ignore", cf.ValidityWarning)
seats, police = cf.example("car-seats"), cf.example("police-car")
sweep, pane = seats.sweep([1e9, 2e9]), cf.Stack([cf.Layer("glass", "4 mm"), cf.Sheet(50)])
echoes = np.random.default_rng(0).normal(size=(20, 801, 2)) @ [1, 1j] * np.exp(-np.arange(801) / 80)
models = {"seats": seats, "police": police, "rooms": cf.example("two-rooms").network, "pane": pane}
results = {
    "assessment": police.assess(cell=2, rays=6400),
    "failed assessment": replace(cf.example("patrol-car"), level="5 V/m").assess(),
    "map": seats.map(cell=2, rays=6400),
    "sweep": sweep,
    "field": sweep.fields["cabin"],
    "budget": sweep.fields["cabin"].budget,
    "level": cf.reference_level([1e9, 2e9]),
    "distribution": cf.FieldDistribution(3, 4),
    "shares": pane.plane_wave(1e9, 30),
    "inspection": seats.inspect(),
    "comparison": seats.compare([10, 20, 30]),
    "decay": cf.decay(np.fft.fft(echoes), np.linspace(2e9, 4e9, 801)),
}
saved = {
    "models": {name: (pickle.dumps(model), repr(model)) for name, model in models.items()},
    "results": {name: (pickle.dumps(one), json.dumps(one.to_dict())) for name, one in results.items()},
}
Path("release-0.2.pickle.gz").write_bytes(gzip.compress(pickle.dumps(saved), mtime=0))
