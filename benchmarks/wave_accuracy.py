"""Print the tables of docs/wave.md that set the wave solution beside other solvers, up to 900 MHz."""

import csv
import itertools
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import cavityfield as cf
from cavityfield._cavity.balance import Balance
from cavityfield._fields.wave.drawing import Entry
from cavityfield._fields.wave.lookup import Lookup
from cavityfield._fields.wave.plan import Plan
from cavityfield._fields.wave.scope import plan_of
from cavityfield._fields.wave.solution import Solution, prepare, read_out

DATA = Path(__file__).parents[1] / "tests/data"
SUNROOF = cf.Aperture("sunroof", corners=[[0.2, 0.35, 1.0], [0.9, 1.15, 1.0]])
# One pulse covers each of these bands, in Hz, with the whip a quarter wave long at its middle.
BANDS = [(130e6, 200e6), (210e6, 300e6), (300e6, 475e6), (500e6, 675e6), (700e6, 900e6)]
# In cells: along each axis, and along all three at once.
SHIFTS = [*(0.4 * np.eye(3)), 0.2, 0.4, 0.6, 0.8]
ADULT = {"mass": 79, "height": 1.75, "posture": "seated", "facing": [-1, 0, 0]}


def rows_of(name: str) -> list[dict[str, str]]:
    """The rows of a table in the tests' data."""
    return list(csv.DictReader((DATA / name).read_text("utf-8").splitlines()))


def column(rows: list[dict[str, str]], key: str) -> np.ndarray:
    """One column, as numbers."""
    return np.array([float(row[key]) for row in rows])


def plan_for(cavity: cf.Cavity, source: cf.Source, cell: float | None = None) -> Plan:
    """The problem of one source at one cavity, with the people in."""
    return plan_of(Balance([cavity], source.frequency), 0, source, cell)


def solved(
    cavity: cf.Cavity,
    source: cf.Source,
    frequencies: np.ndarray,
    cell: float | None = None,
    shift: np.ndarray | float = 0.0,
) -> Solution:
    """The solution at all these frequencies from one pulse, on the grid for the source's own."""
    prepared = prepare(plan_for(cavity, source, cell)._replace(shift=tuple(shift + np.zeros(3))))
    prepared.runs.solve(frequencies, None)
    return read_out(prepared, frequencies)


def centres_of(solution: Solution) -> np.ndarray:
    """The centre of each of a solution's cells, indexed [x, y, z, axis]."""
    return np.stack(np.meshgrid(*solution.cells.axes, indexing="ij"), axis=-1)


def cabin_errors(cabin: str, kind: str, place: list[float], rows: list[dict[str, str]]) -> np.ndarray:
    """The RMS over the cabin over that of openEMS in dB, for rows of `sources.csv` within one band."""
    frequencies = column(rows, "frequency_hz")
    (cavity,) = cf.load(DATA / "fullwave/car-open.toml").cavities
    if cabin == "car-sunroof":
        cavity = replace(cavity, losses=[*cavity.losses, SUNROOF])
    keys = {
        "inside": {"power": 1, "position": place, "dipole": [0, 0, 1]},
        "roof": {"power": 1, "position": place, "external": True},
        "beam": {"outside": 1, "direction": place},
    }
    solution = solved(cavity, cf.Source(kind, frequencies.mean(), **keys[kind]), frequencies)
    is_kept = solution.cavity_of == 0
    if kind == "inside":
        clear = 0.4 if frequencies.min() < 300e6 else 0.25
        is_kept = is_kept & (np.linalg.norm(centres_of(solution) - place, axis=-1) > clear)
    return 10 * np.log10(solution.electric[:, is_kept].mean(axis=1) / column(rows, "e_rms_v_per_m") ** 2)


def source_runs() -> list[tuple[str, str, list[float], list[dict[str, str]]]]:
    """The rows of `sources.csv` up to 900 MHz, by cabin, source and band."""

    def key(row: dict[str, str]) -> tuple[str, ...]:
        return tuple(row[name] for name in ("cabin", "kind", "x", "y", "z"))

    runs = []
    for (cabin, kind, *place), group in itertools.groupby(rows_of("fullwave/sources.csv"), key):
        rows = list(group)
        # The file has each of openEMS's runs in rising order, and two of them meet at 300 MHz.
        for run in np.split(np.array(rows), 1 + np.flatnonzero(np.diff(column(rows, "frequency_hz")) < 0)):
            for low, high in BANDS[:2] if float(run[0]["frequency_hz"]) < 300e6 else BANDS[2:]:
                if chosen := [row for row in run if low <= float(row["frequency_hz"]) <= high]:
                    runs.append((cabin, kind, [float(one) for one in place], chosen))
    return runs


def vehicle(name: str, **person: object) -> cf.Scenario:
    """The saloon or the lorry, with such a `person` in every seat if one is described."""
    scenario = cf.load(DATA / f"vehicles/{name}.toml")
    (cavity,), people = scenario.cavities, []
    for zone in scenario.zones if person else ():
        (x, y, _), floor = np.mean(zone.corners, axis=0), zone.corners[0][2]
        people.append(cf.Person(zone.name, position=[x + 0.04, y, floor + 0.25], **person))
    return replace(scenario, cavities=[replace(cavity, losses=[*cavity.losses, *people])])


def seat_runs() -> dict[tuple[str, str, int], list[dict[str, str]]]:
    """The rows of `seats.csv` by body, mount and band in MHz."""
    groups = itertools.groupby(
        rows_of("vehicles/seats.csv"), lambda row: (row["body"], row["mount"], int(row["band_mhz"]))
    )
    return {key: list(rows) for key, rows in groups}


def whip_of(rows: list[dict[str, str]], power: float = 1.0) -> cf.Source:
    """The source of one of those runs."""
    row = rows[0]
    position, length = [float(row[axis]) for axis in "xyz"], float(row["length_m"])
    return cf.Source(
        "whip", 1e6 * float(row["band_mhz"]), power, external=True, position=position, length=length
    )


def hottest_seats(rows: list[dict[str, str]], shift: np.ndarray | float = 0.0) -> dict[str, np.ndarray]:
    """The highest E and H of any seat at each frequency of a run, by their columns' names."""
    scenario = vehicle(rows[0]["body"])
    solution = solved(
        scenario.cavities[0], whip_of(rows), np.unique(column(rows, "frequency_hz")), shift=shift
    )
    lookup = Lookup(solution, plan_for(scenario.cavities[0], whip_of(rows)), 0)
    weights = [lookup.weights_in(np.array(zone.corners)) for zone in scenario.zones]
    fields = {"e_rms_v_per_m": solution.electric, "h_rms_a_per_m": solution.magnetic}
    return {
        key: np.sqrt(np.max([np.tensordot(own, one, 3) for one in weights], axis=0))
        for key, own in fields.items()
    }


def highest_sars(rows: list[dict[str, str]], **changes: object) -> np.ndarray:
    """The highest SAR of anyone at each frequency of a run, W/kg."""
    scenario = vehicle(rows[0]["body"], **ADULT | changes)
    solution = solved(scenario.cavities[0], whip_of(rows), np.unique(column(rows, "frequency_hz")))
    return (
        np.max([solution.budget.absorbed[Entry(0, zone.name)] for zone in scenario.zones], axis=0)
        / ADULT["mass"]
    )


def highest(rows: list[dict[str, str]], key: str) -> np.ndarray:
    """The reference's highest figure of any seat, at each frequency."""
    return column(rows, key).reshape(len({row["frequency_hz"] for row in rows}), -1).max(axis=1)


def spread(errors: np.ndarray) -> str:
    """The bias, the mean size and the worst of some errors in dB."""
    return f"{errors.mean():+.2f}, {np.abs(errors).mean():.2f}, {errors[np.argmax(np.abs(errors))]:+.1f}"


def show_sources() -> None:
    """Against openEMS, by kind of source."""
    errors: dict[str, list[float]] = {}
    for cabin, kind, place, rows in source_runs():
        errors.setdefault(kind, []).extend(cabin_errors(cabin, kind, place, rows))
    print("Source | Points | Bias, mean and worst error (dB)")
    for kind, own in errors.items():
        print(kind, len(own), spread(np.array(own)), sep=" | ", flush=True)


def show_seats() -> None:
    """Against the separate Yee solver, and against the same grid moved by each of `SHIFTS`."""
    print("Body | Mount | MHz | E | H | SAR | E, grid moved | at the band's own | its worst within 5 %")
    for key, rows in seat_runs().items():
        seats = hottest_seats(rows)
        errors = [spread(20 * np.log10(values / highest(rows, name))) for name, values in seats.items()]
        has_people = bool(rows[0]["sar_w_per_kg"])
        errors.append(
            spread(10 * np.log10(highest_sars(rows) / highest(rows, "sar_w_per_kg"))) if has_people else ""
        )
        fields = seats["e_rms_v_per_m"]
        moved = np.array([hottest_seats(rows, shift)["e_rms_v_per_m"] for shift in SHIFTS])
        # Of the nine frequencies, the middle one is the band's own and the middle five are within 5 % of it.
        ratios = moved / fields, moved[:, 4] / fields[4], moved[:, 2:7].max(axis=1) / fields[2:7].max()
        errors += [spread(20 * np.log10(ratio.ravel())) for ratio in ratios]
        print(*key, *errors, sep=" | ", flush=True)


def show_poses() -> None:
    """How far a person's SAR, at the worst frequency within 5 %, depends on the way that they face."""
    print("Mount | MHz | SAR facing backwards, left and right over that facing forwards, by seat (dB)")
    for (body, mount, band), rows in seat_runs().items():
        if band > 150:
            continue
        frequencies, sars = 1e6 * band * np.linspace(0.95, 1.05, 11), []
        for facing in ([-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0]):
            scenario = vehicle(body, **ADULT | {"facing": facing})
            absorbed = solved(scenario.cavities[0], whip_of(rows), frequencies).budget.absorbed
            sars.append([absorbed[Entry(0, zone.name)].max() for zone in scenario.zones])
        print(
            body, mount, band, np.round(10 * np.log10(np.divide(sars[1:], sars[0])), 1).tolist(), flush=True
        )


if __name__ == "__main__":
    for table in sys.argv[1:] or ["sources", "seats", "poses"]:
        {"sources": show_sources, "seats": show_seats, "poses": show_poses}[table]()
