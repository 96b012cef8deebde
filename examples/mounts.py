"""Where should the whip go? A wave solution for each mount on the bundled saloon, spread over Dask.

`python mounts.py [SCHEDULER]` starts a local cluster unless it is given a scheduler's address. It needs
`dask[distributed]`, and cavityfield on every worker. A scenario carries its mesh with it, so the workers
need no files. One solution uses every core of its machine, so give each machine one worker with one thread.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dask.distributed import Client

import cavityfield as cf

# The foot of the whip, in metres.
MOUNTS = {
    "middle of the roof": (2.7, 0, 1.45),
    "back of the roof": (3.15, 0, 1.45),
    "boot lid": (4.35, 0, 1.02),
    "right front wing": (1.1, 0.7, 0.935),
}


def assess_mount(position: Sequence[float], vehicle: cf.Scenario) -> cf.Assessment:
    """The verdict with the vehicle's first source moved to `position`."""
    whip, *others = vehicle.sources
    return replace(vehicle, sources=[replace(whip, position=position), *others]).assess(wave=True)


def cautious_quotient(result: cf.Assessment) -> float:
    """The highest quotient with its uncertainty, which must not be above 1 for a pass."""
    return max(check.quotient_high for check in result.checks)


def study(
    client: Client, vehicle: cf.Scenario, mounts: Mapping[str, Sequence[float]]
) -> dict[str, cf.Assessment]:
    """Each mount's verdict, with the best mount first."""
    results = client.gather(client.map(assess_mount, list(mounts.values()), vehicle=vehicle))
    return dict(sorted(zip(mounts, results, strict=True), key=lambda pair: cautious_quotient(pair[1])))


if __name__ == "__main__":
    local = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with Client(**({"address": sys.argv[1]} if sys.argv[1:] else local)) as client:
        results = study(client, cf.example("saloon"), MOUNTS)
    for mount, result in results.items():
        print(f"{mount}: {result.verdict}, with a cautious quotient of {cautious_quotient(result):.2f}")
