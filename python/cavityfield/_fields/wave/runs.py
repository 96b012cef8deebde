"""Running the core, and reading its phasors for a source of unit strength."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ... import _core
from ..._base.arrays import Complexes, Flags, Floats, Integers
from ..._base.progress import Report
from .antennas import Currents, Wire
from .drawing import Entry
from .grid import lattice
from .grid_model import GridModel
from .probes import CabinCells, Meter, flux_through, weighted_sums
from .surround import surround_of

# Phasors by the name of a kept part, each indexed [frequency, value].
Phasors: TypeAlias = dict[str, Complexes]

# The core stops when its bound on the ringing that it has missed is below this share of the field.
TOLERANCE = 0.05
_MOST_PERIODS, _MOST_SECONDS = 1000, 5e-6
# Below this share of an antenna's apparent power, single precision cannot give its real power.
_LEAST_POWER_FACTOR = 3e-3
# So many of the cabin's values are searched for sharp resonances.
_SCOUTS = 800
# No trim is nearer than this, in m, to a dipole in the cabin.
_CLEAR_OF_TRIM = 0.3


class PowerFlows(NamedTuple):
    """The watts at each frequency that go into each loss, out by each opening, and `away` in all."""

    absorbed: dict[Entry, Floats]
    through: dict[Entry, Floats]
    away: Floats


class Runs:
    """One run for each of the `drives`, which together span what is left unsaid about the source.

    `wires` are the antennas that the drives belong to. A plane wave has none.
    """

    def __init__(self, model: GridModel, wires: Sequence[Wire], drives: Sequence[Currents]) -> None:
        self.model, self.wires, self._drives = model, wires, drives
        self.samples = CabinCells(model)
        self.around, around = self.samples.around()
        self._trimmed = _trimmed_cells(model, wires)
        values, cell = self.samples.values, model.grid.cell
        scouts = values[np.random.default_rng(0).integers(len(values), size=_SCOUTS)]
        self._scout_weights = np.where(scouts < 3 * model.grid.total, 1.0, _core.IMPEDANCE**2)
        self._kept: dict[str, Integers] = {"cabin": values, "scouts": scouts, "around": around}
        self._trims = [self._trim_meter(number) for number in range(len(model.drawing.cavities))]
        self._absorbed = {
            name: self._meter(f"in {name}", one.edges, None, cell**3 * model.conductivities(one))
            for name, one in model.fillings.items()
            if one.excess.imag.any()
        }
        self._through: dict[Entry, Meter] = {}
        self._away: Meter | None = None
        if wires:
            self._kept["feed"] = drives[0].indices
            edges, faces, signs = surround_of(model.grid)
            self._away = self._meter("away", edges, faces, cell**2 * signs)
        if wires and not model.plan.source.external:
            for name, stairs in model.openings.items():
                if any(len(one.nodes) for one in stairs):
                    self._through[name] = self._meter(f"through {name}", *flux_through(model.grid, stairs))
        self._solved: list[_core.WaveSolution] = []
        self.is_feed_exact = False

    def solve(self, frequencies: Floats, report: Report | None) -> None:
        """Run the core until these frequencies (Hz) have settled."""
        grid, media = self.model.grid, self.model.media(self._trimmed)
        keep = [indices.astype(np.uintp) for indices in self._kept.values()]
        for number, drive in enumerate(self._drives):
            solved = _core.solve_wave(
                grid.shape,
                grid.cell,
                grid.layers,
                media=media.rows,
                permittivity=media.permittivity,
                conductivity=media.conductivity,
                currents=drive.indices.astype(np.uintp),
                amplitudes=drive.amplitudes,
                delays=drive.delays,
                frequencies=frequencies,
                keep=keep,
                tolerance=TOLERANCE,
                longest=min(_MOST_PERIODS / frequencies.min(), _MOST_SECONDS),
                progress=share_of(report, number, len(self._drives)),
            )
            self._solved.append(solved)
        if len(self.wires) == 1:
            impedances = self.impedances(frequencies)
            self.is_feed_exact = bool(np.all(impedances.real > _LEAST_POWER_FACTOR * np.abs(impedances)))

    @property
    def steps(self) -> int:
        """The time steps of all runs together."""
        return sum(solved.steps for solved in self._solved)

    @property
    def is_settled(self) -> bool:
        """Whether every run stopped because its fields had settled."""
        return all(solved.settled for solved in self._solved)

    def impedances(self, frequencies: Floats) -> Complexes:
        """The complex power that the first antenna gives for 1 A at the crest of its current, in ohm."""
        fields = self._read(self._solved[0], "feed", frequencies)
        powers: Complexes = -self.model.grid.cell * weighted_sums(fields, self._drives[0].amplitudes)
        return powers

    def energies(self, frequencies: Floats) -> Floats:
        """Roughly how the energy in the cabin varies with frequency, for constant currents."""
        squares = sum(np.abs(self._read(solved, "scouts", frequencies)) ** 2 for solved in self._solved)
        energies: Floats = weighted_sums(squares, self._scout_weights)
        return energies

    def fields(self, frequencies: Floats, *, around: bool = False) -> list[Phasors]:
        """The phasors of each way to drive the source, for 1 W that it radiates or 1 W/m² that falls in.

        Several antennas are combined so that their powers add, in any mixture. By Cauchy and Schwarz, no
        mixture then has a squared field above the sum of theirs.
        """
        names = [name for name in self._kept if name not in ("scouts", "feed", "around")] + (
            ["around"] if around else []
        )
        fields = [{name: self._read(solved, name, frequencies) for name in names} for solved in self._solved]
        if not self.wires:
            return fields
        if self.is_feed_exact:
            powers = self.impedances(frequencies).real[:, None, None]
        else:
            powers = np.array([[self._taken(one, other) for one in fields] for other in fields]).T
        strengths, mixtures = np.linalg.eigh((powers + powers.swapaxes(1, 2)) / 2)
        weights = (mixtures / np.sqrt(np.maximum(strengths, 1e-30))[:, None]).astype(np.float32)
        return [
            {name: _mixed([one[name] for one in fields], weights[:, :, way]) for name in names}
            for way in range(len(fields))
        ]

    def budget(self, fields: Sequence[Phasors]) -> PowerFlows:
        """The mean over the ways to drive the source."""

        def mean(meter: Meter) -> Floats:
            power: Floats = np.mean([meter.read(one, one) for one in fields], axis=0, dtype=float)
            return power

        absorbed: dict[Entry, Floats] = {}
        for number, makeup in enumerate(self.model.drawing.makeups):
            trim, whole = mean(self._trims[number]), sum(makeup.spread.values()) or 1.0
            absorbed |= {
                Entry(number, name): trim * section / whole for name, section in makeup.spread.items()
            }
        absorbed |= {name: mean(meter) for name, meter in self._absorbed.items()}
        through = {name: mean(meter) for name, meter in self._through.items()}
        return PowerFlows(absorbed, through, 0 * trim if self._away is None else mean(self._away))

    def _taken(self, one: Phasors, other: Phasors) -> Floats:
        """The power that is absorbed or leaves."""
        meters = [*self._trims, *self._absorbed.values(), *([self._away] if self._away else [])]
        taken: Floats = np.sum([meter.read(one, other) for meter in meters], axis=0, dtype=float)
        return taken

    def _trim_meter(self, number: int) -> Meter:
        volumes = self.samples.volumes(self._trimmed & (self.model.cavity_of == number))
        return Meter(
            "cabin",
            "cabin",
            (self.model.trim_conductivity(number, self._trimmed) * volumes).astype(np.float32),
        )

    def _meter(self, name: str, edges: Integers, faces: Integers | None, weights: Floats) -> Meter:
        first, second = f"E {name}", f"E {name}" if faces is None else f"H {name}"
        self._kept |= {first: edges, second: edges if faces is None else faces}
        return Meter(first, second, weights.astype(np.float32))

    def _read(self, solved: "_core.WaveSolution", name: str, frequencies: Floats) -> Complexes:
        phasors = solved.phasors(list(self._kept).index(name), frequencies)
        return phasors.reshape(len(frequencies), -1)  # type: ignore[return-value]


def share_of(report: Report | None, number: int, count: int) -> Callable[[float], object] | None:
    """The report for one of `count` equal steps."""
    return None if report is None else lambda done: report((number + done) / count)


def _mixed(fields: Sequence[Complexes], weights: Floats) -> Complexes:
    mixed = fields[0] * weights[:, :1]
    for run in range(1, len(fields)):
        mixed += fields[run] * weights[:, run, None]
    return mixed


def _trimmed_cells(model: GridModel, wires: Sequence[Wire]) -> Flags:
    """The cells that take up the losses without a place.

    Lossy air right at a dipole would take most of its power from its reactive field, and so leave too little
    for the cabin. The air near it is kept clear.
    """
    grid, trimmed = model.grid, model.air & ~model.occupied
    if model.plan.source.external or not wires:
        return trimmed
    home = model.drawing.layouts[model.cavity_of[tuple(grid.in_cells(wires[0].middle).astype(np.intp))]]
    radius = min(_CLEAR_OF_TRIM, math.cbrt(home.shell.volume) / 4) / grid.cell
    radius = min(radius, _core.SPEED_OF_LIGHT / model.plan.source.frequency / 2 / grid.cell)
    for wire in wires:
        for place in grid.in_cells(
            np.linspace(wire.start, wire.end, math.ceil(2 * wire.length / grid.cell / radius) + 1)
        ):
            low, high = np.clip(np.round([place - radius, place + radius]), *grid.interior).astype(np.intp)
            trimmed[tuple(map(slice, low, high))] &= (
                np.linalg.norm(lattice(low, high) + 0.5 - place, axis=-1) > radius
            )
    return trimmed
