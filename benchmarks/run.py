"""Print the figures of docs/performance.md, and the limits that guard against a slower release.

Arguments choose groups, as in `run.py stacks chi`.
"""

import sys

from kernels import chi, scalar, stacks
from networks import networks
from rays import rays
from samples import samples
from wave_speed import wave
from workloads import first_use, memory

from meshes import meshes
from verdicts import verdicts

GROUPS = {
    group.__name__: group
    for group in (stacks, chi, scalar, first_use, memory, networks, samples, meshes, rays, verdicts, wave)
}

if __name__ == "__main__":
    print("| Work | cavityfield | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |")
    for name in sys.argv[1:] or GROUPS:
        for *cells, met in GROUPS[name]():
            print(f"| {' | '.join(cells)}{'' if met else ' (missed)'} |", flush=True)
