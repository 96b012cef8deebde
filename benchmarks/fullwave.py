"""Print the tables of docs/validation.md that set the field maps beside FDTD."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

import cavityfield as cf
from cavityfield._cavity.balance import Balance
from cavityfield._fields.effort import Effort
from cavityfield._fields.rays.tracing import Tracer

DATA = Path(__file__).parents[1] / "tests/data"
BEAMS = {"front": [0.9397, 0, -0.342], "side": [0.4924, 0.8529, -0.1736]}
CABINS = ("car-glass", "car-across", "car-spheres", "cab", "booth", "shelter", "van")
BLOCK, CELL, FIRST_POINT = 0.5, 0.05, 0.02
CLEAR_OF_SOURCE, CLEAR_OF_SPHERE = 0.15, 0.02


def table(name: str) -> np.ndarray:
    """The rows of one of the files in `fullwave`."""
    return np.loadtxt(DATA / f"fullwave/{name}.csv", delimiter=",", skiprows=1)


def cabin(name: str) -> tuple[cf.Scenario, dict[str, np.ndarray]]:
    """One of the `CABINS`, and its simulated fields. Those of `car-glass` are from finer glass."""
    scenario = cf.load(DATA / ("fullwave" if name == "car-glass" else "cabins") / f"{name}.toml")
    fields = json.loads((DATA / f"cabins/{name}.json").read_text("utf-8"))
    return scenario, {key: np.array(values) for key, values in fields.items()}


def losses_of(cavity: cf.Cavity, kind: type) -> list:
    """The cavity's losses of one `kind`."""
    return [loss for loss in cavity.losses if isinstance(loss, kind)]


def is_kept(points: np.ndarray, cavity: cf.Cavity, source: cf.Source) -> np.ndarray:
    """Whether each of FDTD's points counts. Those by the source and in the spheres do not."""
    balls = [(sphere.position, sphere.radius + CLEAR_OF_SPHERE) for sphere in losses_of(cavity, cf.Sphere)]
    balls.append((source.position, CLEAR_OF_SOURCE))
    return np.all([np.linalg.norm(points - centre, axis=-1) > radius for centre, radius in balls], axis=0)


def lattice(shape: tuple[int, ...]) -> np.ndarray:
    """FDTD's point in each of a map's cells."""
    return FIRST_POINT + CELL * np.moveaxis(np.indices(shape), 0, -1)


def block_errors(field_map: cf.FieldMap, simulated: np.ndarray, kept: np.ndarray | bool) -> dict[str, float]:
    """How a map, and the uniform estimate, differ from the `simulated` fields in cubes of half a metre."""
    side = round(BLOCK / CELL)
    shape = [count for cells in field_map.e_rms.shape for count in (cells // side, side)]
    squares = np.where(kept, field_map.e_rms**2, np.nan).reshape(shape)
    estimates = {
        "map": np.sqrt(np.nanmean(squares, axis=(1, 3, 5))).ravel(),
        "uniform": field_map.uniform_e_rms,
    }
    figures = {}
    for label, estimate in estimates.items():
        decibels = 20 * np.log10(estimate / simulated)
        figures[f"{label}, bias dB"] = decibels.mean()
        figures[f"{label}, mean dB"] = np.abs(decibels).mean()
        figures[f"{label}, worst dB"] = np.abs(decibels).max()
    return figures


def map_errors(scenario: cf.Scenario, blocks: np.ndarray, p99: float) -> dict[str, float]:
    """The default map of a dipole in a cabin, against simulated `blocks` and a 99th percentile."""
    (cavity,), (source,) = scenario.cavities, scenario.sources
    tracer = Tracer(cavity, Balance([cavity], source.frequency), source)
    traced = tracer.trace([], Effort(CELL))
    field_map = tracer.field_map(traced)
    kept = is_kept(lattice(field_map.e_rms.shape), cavity, source)
    distributions = {
        "map": tracer.distribution(traced.cells, traced.tensors, traced.air * kept.ravel()),
        "map with all cells": field_map.distribution,
        "uniform": cf.FieldDistribution(field_map.uniform_e_rms),
    }
    powers = np.sum(field_map.e_components[kept] ** 2, axis=0)
    return {
        **block_errors(field_map, blocks, kept),
        "FDTD, p99": p99,
        **{f"{label}, p99 %": 100 * (one.ppf(0.99) / p99 - 1) for label, one in distributions.items()},
        "map, share along the dipole": powers @ np.abs(source.dipole) / powers.sum(),
    }


def errors(name: str) -> dict[str, float]:
    """Of `car-open` or `car-glass`, against the runs with cells of 10 mm throughout."""
    blocks, p99 = table(f"{name}-blocks")[:, 3], table(f"{name}-cabin")[:, 4].mean()
    return map_errors(cf.load(DATA / f"fullwave/{name}.toml"), blocks, p99)


def beam_errors(name: str) -> dict[str, float]:
    """The default map of the open cabin under one of the beams."""
    beam = cf.Source("beam", "750 MHz", outside="1 W/m2", direction=BEAMS[name])
    field_map = replace(cf.load(DATA / "fullwave/car-open.toml"), sources=[beam]).map()
    return block_errors(field_map, table(f"car-open-beam-{name}-blocks")[:, 3], True)


def cabin_errors(name: str, **changes: float) -> dict[str, float]:
    """Of one of the `CABINS`, with any `changes` to its cavity."""
    scenario, simulated = cabin(name)
    scenario = replace(scenario, cavities=[replace(scenario.cavities[0], **changes)])
    blocks = np.sqrt(np.mean(simulated["blocks"] ** 2, axis=0))
    figures = map_errors(scenario, blocks, simulated["p99"].mean())
    return figures | {"FDTD, share along the dipole": float(simulated["along_dipole"])}


def excesses(name: str) -> dict[str, float]:
    """How often a simulated field, at one place and frequency, is above the verdict's cautious figure."""
    scenario, simulated = cabin(name)
    position, corners = scenario.sources[0].position, simulated["block_corners"]
    # A simulated block lacks the points by the source.
    is_whole = (
        np.linalg.norm(np.clip(position, corners, corners + BLOCK) - position, axis=1) > CLEAR_OF_SOURCE
    )
    zones = [cf.Zone(f"block {low}", [low, low + BLOCK]) for low in corners[is_whole]]
    devices = [cf.Equipment(f"at {point}", "1 V/m", position=point) for point in simulated["points"]]
    result = replace(scenario, zones=zones, equipment=devices).assess()
    traced = result.sources["dipole"].map.zones
    zone_checks = [check for check in result.checks if check.kind == "zone"]
    in_zones = [traced[one.subject].e_rms ** 2 * one.quotient_high / one.quotient for one in zone_checks]
    at_devices = [check.quotient_high for check in result.checks if check.kind == "equipment"]
    return {
        "zones above, %": 100 * np.mean(simulated["blocks"][:, is_whole] ** 2 > in_zones),
        "devices above, %": 100 * np.mean(simulated["at_points"] ** 2 > at_devices),
    }


def show(columns: dict[str, dict[str, float]]) -> None:
    """Print figures by their names, with a column for each case."""
    print("", *columns, sep=" | ")
    for key in next(iter(columns.values())):
        print(key, *(f"{figures[key]:.3g}" for figures in columns.values()), sep=" | ")
    print()


if __name__ == "__main__":
    show({name: errors(name) for name in ("car-open", "car-glass")})
    show({name: beam_errors(name) for name in BEAMS})
    show({name: cabin_errors(name) | excesses(name) for name in CABINS})
    show({f"{name}, scattering 0.05": cabin_errors(name, scattering=0.05) for name in CABINS})
