"""Print the tables of docs/wave.md for 1 to 2 GHz: the paper's comparison, and a cabin against a lost solver.

Each takes some minutes and about 10 GB.
Name `paper`, or one of the cabins in tests/data/cabins, to run only that.
"""

import sys

import numpy as np
from fullwave import BLOCK, DATA, cabin, is_kept, table
from wave_accuracy import centres_of, solved, spread

import cavityfield as cf

CELL = 0.01


def show_paper() -> None:
    """The power balance beside the wave solution and openEMS, as the RMS over the open car in V/m."""
    scenario, simulated = cf.load(DATA / "fullwave/car-open.toml"), table("car-open-cabin")
    (cavity,), (source,), frequencies = scenario.cavities, scenario.sources, simulated[:, 0].copy()
    solution = solved(cavity, source, frequencies, CELL)
    kept = (solution.cavity_of == 0) & is_kept(centres_of(solution), cavity, source)
    wave, balance = np.sqrt(solution.electric[:, kept].mean(axis=1)), cavity.field(frequencies).e_rms
    print("GHz | Power balance | Wave | openEMS")
    for frequency, *fields in zip(frequencies, balance, wave, simulated[:, 1], strict=True):
        print(f"{frequency / 1e9:g}", *(f"{field:.1f}" for field in fields), sep=" | ")
    print("Wave over the power balance, dB:", spread(20 * np.log10(wave / balance)))
    print(
        "Wave over openEMS, dB:", spread(20 * np.log10(wave / simulated[:, 1])), *solution.notes, flush=True
    )


def show_cabin(name: str) -> None:
    """The RMS over each block and over the band, and the 99th percentile, against the stored ones."""
    scenario, simulated = cabin(name)
    (cavity,), (source,) = scenario.cavities, scenario.sources
    solution = solved(cavity, source, np.linspace(1e9, 2e9, len(simulated["p99"])), CELL)
    centres = centres_of(solution)
    kept = (solution.cavity_of == 0) & is_kept(centres, cavity, source)
    blocks = [
        kept & np.all((low < centres) & (centres < low + BLOCK), axis=-1)
        for low in simulated["block_corners"]
    ]
    squares = np.array([solution.electric[:, block].mean() for block in blocks])
    p99 = np.sqrt(np.percentile(solution.electric[:, kept], 99, axis=1))
    print(f"{name}: blocks, dB:", spread(10 * np.log10(squares / np.mean(simulated["blocks"] ** 2, axis=0))))
    print(
        f"99th percentile: {100 * (p99.mean() / simulated['p99'].mean() - 1):+.1f} %",
        *solution.notes,
        flush=True,
    )


if __name__ == "__main__":
    for case in sys.argv[1:] or ["paper", "shelter"]:
        show_paper() if case == "paper" else show_cabin(case)
