"""How much does the largest safe power vary over a fleet? A Monte Carlo study spread over Dask.

`python monte_carlo.py [SCHEDULER]` starts a local cluster unless it is given a scheduler's address.
It needs `dask[distributed]`, and cavityfield on every worker. The spreads are assumed.
"""

import sys

import numpy as np
from dask.distributed import Client
from numpy.typing import NDArray

import cavityfield as cf

BAND = np.linspace(1e9, 6e9, 51)


def largest_powers(seed: np.random.SeedSequence, cars: int) -> NDArray[np.float64]:
    """For each of some random cars, the largest power in W that is safe across the band."""
    random = np.random.default_rng(seed)
    powers = np.empty(cars)
    for index in range(cars):
        pane = cf.Layer(cf.Material(random.uniform(5.5, 7.5), 0.015), random.uniform(3e-3, 5e-3))
        windows = cf.Aperture("windows", random.uniform(2.4, 3.6), layers=[pane])
        trim = cf.Absorber("trim", random.uniform(0.1, 0.6))
        powers[index] = cf.max_power(cf.Cavity("3 m3", [windows, trim]), BAND).min()
    return powers


def study(client: Client, batches: int = 20, cars: int = 500, seed: int = 0) -> NDArray[np.float64]:
    """Each batch has a seed of its own, so the result does not depend on the cluster."""
    futures = client.map(largest_powers, np.random.SeedSequence(seed).spawn(batches), cars=cars)
    return np.concatenate(client.gather(futures))


if __name__ == "__main__":
    options = {"address": sys.argv[1]} if sys.argv[1:] else {"n_workers": 2, "dashboard_address": None}
    with Client(**options) as client:
        powers = study(client)
    low, median = np.percentile(powers, [1, 50])
    print(f"Of {len(powers)} cars, half allow {median:.3f} W and 99 % allow {low:.3f} W.")
