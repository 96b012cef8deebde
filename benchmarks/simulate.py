"""Simulate a dipole in a box-shaped cabin with openEMS, and write the fields that `fullwave.py` reads.

It needs a Python with openEMS and h5py, such as Debian's with `python3-openems` and `python3-h5py`.
Every corner must lie on the grid of 10 mm, and the dipole along an axis.
"""

import argparse
import itertools
import json
import tempfile
from pathlib import Path

import h5py
import numpy as np
from CSXCAD import ContinuousStructure
from fullwave import BLOCK, CELL, FIRST_POINT, is_kept, lattice, losses_of
from openEMS import openEMS

import cavityfield as cf

STEP, MARGIN, ARM = 0.01, 0.16, 0.03
FREQUENCIES = np.linspace(1e9, 2e9, 101)
POINTS, VALUES_AT_A_POINT = 150, 12

# openEMS 0.0.35 uses these names, which NumPy has dropped.
np.float, np.int, np.complex = float, int, complex  # noqa: NPY001


def on_grid(lengths: np.ndarray) -> np.ndarray:
    """Rounded, since a sheet that misses its grid line by one bit is not simulated."""
    return np.round(lengths, 6)


def add_shell(structure: ContinuousStructure, cavity: cf.Cavity) -> None:
    """The walls round the apertures, and the panels, as perfect conductors."""
    metal = structure.AddMetal("metal")
    holes = np.array([aperture.corners for aperture in losses_of(cavity, cf.Aperture)])
    cuts = [np.unique([0, size, *holes[:, :, axis].ravel()]) for axis, size in enumerate(cavity.box)]
    for axis, side in itertools.product(range(3), (0, -1)):
        spans = [list(itertools.pairwise(lines)) for lines in cuts]
        spans[axis] = [(cuts[axis][side],) * 2]
        for piece in itertools.product(*spans):
            low, high = np.transpose(piece)
            if not np.any(np.all((holes[:, 0] <= low) & (high <= holes[:, 1]), axis=1)):
                metal.AddBox(low, high, priority=2)
    for panel in losses_of(cavity, cf.Panel):
        metal.AddBox(*panel.corners, priority=2)


def add_dielectrics(structure: ContinuousStructure, cavity: cf.Cavity, glass_cells: int) -> None:
    """The spheres, and a pane of one layer just outside each glazed aperture."""

    def solid(name: str, material: cf.Material) -> object:
        return structure.AddMaterial(name, epsilon=material.permittivity, kappa=material.conductivity)

    for sphere in losses_of(cavity, cf.Sphere):
        solid(sphere.name, sphere.material).AddSphere(center=sphere.position, radius=sphere.radius)
    for aperture in (one for one in losses_of(cavity, cf.Aperture) if one.layers):
        (layer,), (inner, outer) = aperture.layers, np.array(aperture.corners)
        axis = np.argmin(outer - inner)
        outer[axis] += layer.thickness if inner[axis] else -layer.thickness
        solid(aperture.name, layer.material).AddBox(inner, on_grid(outer), priority=1)
        lines = np.linspace(inner[axis], outer[axis], glass_cells + 1)
        structure.GetGrid().AddLine("xyz"[axis], on_grid(lines))


def add_dipole(solver: openEMS, structure: ContinuousStructure, source: cf.Source) -> object:
    """A wire of 7 or 8 cm, fed over the one or two edges at its middle. Returns its port."""
    along, centre = np.abs(source.dipole), np.array(source.position)
    axis = int(np.argmax(along))
    gap = STEP if np.isclose(centre[axis] / STEP, round(centre[axis] / STEP)) else STEP / 2
    ends = on_grid(centre + np.outer([-gap - ARM, -gap, gap, gap + ARM], along))
    wire = structure.AddMetal("wire")
    wire.AddBox(*ends[:2], priority=3)
    wire.AddBox(*ends[2:], priority=3)
    return solver.AddLumpedPort(1, 50, *ends[1:3], "xyz"[axis], 1.0, priority=3)


def simulate(scenario: cf.Scenario, glass_cells: int, duration: float) -> np.ndarray:
    """The mean squares of E's components in V²/m² for 1 W, by frequency, lattice point and component."""
    (cavity,), (source,) = scenario.cavities, scenario.sources
    structure = ContinuousStructure()
    solver = openEMS(EndCriteria=1e-9, MaxTime=duration)
    solver.SetCSX(structure)
    solver.SetGaussExcite(1.5e9, 0.7e9)
    solver.SetBoundaryCond(["PML_8"] * 6)
    structure.GetGrid().SetDeltaUnit(1)
    for name, size in zip("xyz", cavity.box, strict=True):
        structure.GetGrid().AddLine(name, on_grid(np.arange(-MARGIN, size + MARGIN + STEP / 2, STEP)))
    add_shell(structure, cavity)
    add_dielectrics(structure, cavity, glass_cells)
    port = add_dipole(solver, structure, source)
    every = [round(CELL / STEP)] * 3
    spectra = structure.AddDump("e", dump_type=10, dump_mode=1, file_type=1, sub_sampling=every)
    spectra.SetFrequency(FREQUENCIES)
    spectra.AddBox([FIRST_POINT] * 3, on_grid(np.array(cavity.box) - CELL + FIRST_POINT))
    with tempfile.TemporaryDirectory() as folder:
        solver.Run(folder)
        port.CalcPort(folder, FREQUENCIES)
        with h5py.File(Path(folder) / "e.h5") as file:
            parts = file["FieldData/FD"]
            squares = [parts[f"f{i}_real"][()].T.astype(float) ** 2 for i in range(len(FREQUENCIES))]
            squares += np.array([parts[f"f{i}_imag"][()].T.astype(float) ** 2 for i in range(len(squares))])
    return squares / (2 * port.P_acc.reshape(-1, 1, 1, 1, 1))


def summary(scenario: cf.Scenario, squares: np.ndarray) -> dict[str, object]:
    """The figures that tests/data/README.md describes."""
    (cavity,), (source,) = scenario.cavities, scenario.sources
    points = lattice(squares.shape[1:4])
    kept = is_kept(points, cavity, source)
    points, squares = points[kept], squares[:, kept]
    fields = np.sqrt(squares.sum(axis=-1))
    corners, block = np.unique(points // BLOCK * BLOCK, axis=0, return_inverse=True)
    blocks = [np.sqrt(np.mean(fields[:, block == i] ** 2, axis=1)) for i in range(len(corners))]
    random = np.random.default_rng(0)
    chosen = random.choice(len(points), POINTS, replace=False)
    rows = random.integers(len(FREQUENCIES), size=(VALUES_AT_A_POINT, POINTS))
    return {
        "along_dipole": round(np.sum(squares @ np.abs(source.dipole)) / squares.sum(), 2),
        "p99": np.percentile(fields, 99, axis=1).round(1).tolist(),
        "block_corners": corners.tolist(),
        "blocks": np.transpose(blocks).round(1).tolist(),
        "points": points[chosen].round(2).tolist(),
        "at_points": fields[rows, chosen].round(1).tolist(),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("output", type=Path, help="a JSON file")
    parser.add_argument("--glass-cells", type=int, default=4, help="across a pane's thickness")
    parser.add_argument("--nanoseconds", type=float, default=160, help="of simulated time")
    options = parser.parse_args()
    cabin, output = cf.load(options.scenario), options.output.resolve()
    figures = summary(cabin, simulate(cabin, options.glass_cells, options.nanoseconds * 1e-9))
    output.write_text(json.dumps(figures, separators=(",", ":")).replace("],", "],\n") + "\n", "utf-8")
