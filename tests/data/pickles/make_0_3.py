"""Write the pickles of release 0.3. Run it in this folder, with that release installed."""

import gzip
import json
import pickle
import warnings
from pathlib import Path

import cavityfield as cf

assert cf.__version__ == "0.3.0"
warnings.simplefilter("ignore", cf.ValidityWarning)
window = cf.Aperture("window", corners=[[0, 0.1, 0.3], [0, 0.7, 0.7]])
cab = cf.Cavity(box=[0.8] * 3, losses=[window, cf.Absorber("trim", "0.1 m2 ± 20 %")], ground=-0.2)
whip = cf.Source("whip", "150 MHz", "1 W", external=True, position=[0.4, 0.4, 0.8])
solved = cf.Scenario(cab, [whip], [cf.Zone("seat", [[0.2] * 3, [0.6] * 3])])
models = {"solved": solved, "police": cf.example("police-car")}
results = {
    "assessment": cf.example("patrol-car").assess(),
    "wave assessment": solved.assess(wave=True, cell=0.2),
    "wave map": solved.map(wave=True, cell=0.2),
}
saved = {
    "models": {name: (pickle.dumps(model), repr(model)) for name, model in models.items()},
    "results": {
        name: (pickle.dumps(result), json.dumps(result.to_dict())) for name, result in results.items()
    },
}
Path("release-0.3.pickle.gz").write_bytes(gzip.compress(pickle.dumps(saved), mtime=0))
