"""Print the table of docs/validation.md that sets the field maps beside FDTD."""

from pathlib import Path

import numpy as np

import cavityfield as cf

FOLDER = Path(__file__).parents[1] / "tests/data/fullwave"


def errors(name: str) -> dict[str, float]:
    """How the default map and the uniform estimate differ from FDTD, away from the source."""
    field_map = cf.load(FOLDER / f"{name}.toml").map()
    centres = np.stack(np.meshgrid(field_map.x, field_map.y, field_map.z, indexing="ij"), axis=-1)
    kept = np.linalg.norm(centres - field_map.source.position, axis=-1) > 0.15
    squares = np.where(kept, field_map.e_rms**2, np.nan).reshape(4, 10, 3, 10, 2, 10)
    blocks = np.loadtxt(FOLDER / f"{name}-blocks.csv", delimiter=",", skiprows=1)[:, 3]
    estimates = {
        "map": np.sqrt(np.nanmean(squares, axis=(1, 3, 5))).ravel(),
        "uniform": field_map.uniform_e_rms,
    }
    figures = {}
    for label, estimate in estimates.items():
        decibels = np.abs(20 * np.log10(estimate / blocks))
        figures |= {f"{label}, mean dB": decibels.mean(), f"{label}, worst dB": decibels.max()}
    return figures | {
        "FDTD, p99": np.loadtxt(FOLDER / f"{name}-cabin.csv", delimiter=",", skiprows=1)[:, 4].mean(),
        "map, p99": cf.FieldDistribution.mixture(field_map.e_rms[kept]).ppf(0.99),
        "map with the source's cells, p99": field_map.distribution.ppf(0.99),
        "uniform, p99": cf.FieldDistribution(field_map.uniform_e_rms).ppf(0.99),
    }


if __name__ == "__main__":
    open_car, glazed = errors("car-open"), errors("car-glass")
    for key in open_car:
        print(f"| {key} | {open_car[key]:.3g} | {glazed[key]:.3g} |")
