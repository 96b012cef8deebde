"""A source's wave solution: the squares of E and H in the cabin, and the powers, at each frequency."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Flags, Floats, Integers
from ..._base.errors import Note
from ..._base.progress import Report
from ..._base.sizes import check_memory
from ..._base.store import KEPT_FIELDS
from ..._geometry.places import unit
from ..._sources.source import is_inside
from ..._units.dimensions import with_prefix
from ..cells import Cells
from .antennas import Wire, moved_notes, wires_of
from .comparison import Comparison
from .drawing import Entry
from .grid import Grid
from .grid_model import GridModel
from .people import Capsules
from .plan import Plan
from .probes import MOST_IN_CABIN
from .runs import PowerFlows, Runs
from .surround import plane_wave, polarisations

# Of the frequencies that are tested for having settled, each tenth is read out. Resonances between those
# are looked for on a comb that is finer still, and the strongest are read out too.
_TESTED, _READ_EVERY, _SEARCHED, _MOST_RESONANCES = 201, 10, 2001, 12
_FREQUENCIES_AT_ONCE = 4
# What leaves and is absorbed may differ from what is radiated by this share.
_IMBALANCE = 0.15
# Cells up to so many times the usual size have an allowance, and larger ones raise a doubt.
_COARSEST = 2.01
# The memory of a run in bytes: for each cell, and for each kept cell of the cabin over a usual run.
_BYTES_IN_A_CELL, _BYTES_IN_A_KEPT_CELL = 130, 2500


class Solution(NamedTuple):
    """The field for 1 W radiated or 1 W/m² from outside, as the mean over so many `ways` to drive the source.

    Attributes
    ----------
    frequencies : Hz
        The source's own is the first.
    cells : Cells
        Over the cavities. `cavity_of` has the number of each one's cavity, or `NO_CAVITY`, and `compartments`
        that of the space which metal does not part. `free` marks those in the air that no body takes, and
        `clear` those of these that are not next to metal. Those that are `cut_off` lie in crevices.
    electric, magnetic : V²/m² and A²/m²
        The mean squares, indexed [frequency, x, y, z]. They are 0 outside the air.
    components : V²/m²
        Those of E's components at the source's own frequency, indexed [x, y, z, axis].
    around : V²/m²
        That of E at that frequency in `around_cells`, which cover the body and the air around it.
    resistance : ohm
        The antenna's radiation resistance at the crest of its current, if there is one antenna.
    """

    frequencies: Floats
    ways: int
    cells: Cells
    cavity_of: Integers
    compartments: Integers
    free: Flags
    clear: Flags
    cut_off: Flags
    electric: NDArray[np.float32]
    magnetic: NDArray[np.float32]
    components: Floats
    around_cells: Cells
    around: Floats
    budget: PowerFlows
    resistance: float | None
    grid: Grid
    steps: int
    wires: list[Wire]
    people: dict[Entry, Capsules]
    notes: tuple[Note, ...]


class Prepared(NamedTuple):
    """The `runs` that a source needs, not yet solved, and what putting it on the grid showed."""

    runs: Runs
    comparison: Comparison
    notes: list[Note]


def solve(plan: Plan, band: float = 0.0, report: Report | None = None) -> Solution:
    """Solve for the source's frequency, and for those within the share `band` of it, unless that is kept.

    A plane wave is polarised in the vertical plane. With a band, which a verdict asks for, it has both
    polarisations.
    """

    def work_out() -> Solution:
        prepared, own = prepare(plan, both_polarisations=band > 0), plan.source.frequency
        tested = own * np.linspace(1 - band, 1 + band, _TESTED if band else 1)
        prepared.runs.solve(tested, report)
        others = [*tested[::_READ_EVERY], *_resonances(prepared.runs, tested)]
        return read_out(
            prepared, np.array([own, *sorted(hertz for hertz in others if abs(hertz / own - 1) > 1e-9)])
        )

    return KEPT_FIELDS.get(_key(plan, band), work_out)


def is_kept(plan: Plan, band: float = 0.0) -> bool:
    """Whether `solve` would have nothing to do."""
    return _key(plan, band) in KEPT_FIELDS


def _key(plan: Plan, band: float) -> Hashable:
    return "wave", plan.key, band


def prepare(plan: Plan, both_polarisations: bool = False) -> Prepared:
    """Put a plan on its grid, and compare that with the drawing."""
    source, grid = plan.source, plan.grid()
    in_cabin = min(sum(layout.shell.volume for layout in plan.drawing.layouts) / grid.cell**3, MOST_IN_CABIN)
    needed = _BYTES_IN_A_CELL * grid.total + _BYTES_IN_A_KEPT_CELL * in_cabin
    check_memory(f"the wave solution for source {source.name!r}", needed)
    model = GridModel(plan, grid)
    wires: list[Wire] = []
    notes: list[Note] = []
    if isinstance(source.direction, tuple) and source.outside is not None:
        way = unit(source.direction)
        fields = polarisations(way, plan.drawing.up)[: 2 if both_polarisations else 1]
        drives = [plane_wave(grid, way, field, source.frequency) for field in fields]
    else:
        wires, notes = wires_of(model)
        notes += moved_notes(model, wires)
        drives = [wire.currents(grid, source.frequency) for wire in wires]
    comparison = Comparison(model, wires[0].middle if is_inside(source) else None)
    return Prepared(Runs(model, wires, drives), comparison, [*notes, *model.notes, *comparison.notes()])


def read_out(prepared: Prepared, frequencies: Floats) -> Solution:
    """The solution of finished runs, at frequencies within those that were tested."""
    runs = prepared.runs
    samples, model = runs.samples, runs.model
    squares = np.zeros((2, len(frequencies), *samples.cells.shape), np.float32)
    components, budgets = np.zeros((*samples.cells.shape, 3)), []
    around = np.zeros(runs.around.total)
    spans = [
        slice(start, start + _FREQUENCIES_AT_ONCE)
        for start in range(1, len(frequencies), _FREQUENCIES_AT_ONCE)
    ]
    for span in [slice(0, 1), *spans]:
        fields = runs.fields(frequencies[span], around=span.start == 0)
        values = sum(one["cabin"].real ** 2 + one["cabin"].imag ** 2 for one in fields)
        by_cell = np.take(values, samples.pairs, axis=1).sum(axis=1) / (2 * len(fields))
        squares[0, span][:, samples.air] = by_cell[:, :3].sum(axis=1)
        squares[1, span][:, samples.air] = by_cell[:, 3:].sum(axis=1)
        budgets.append(runs.budget(fields))
        if span.start == 0:
            components[samples.air] = by_cell[0, :3].T
            around += np.mean([np.abs(one["around"].reshape(3, -1)) ** 2 for one in fields], axis=0).sum(
                axis=0
            )
    budget = _joined(budgets)
    resistance = float(runs.impedances(frequencies[:1]).real[0]) if runs.is_feed_exact else None
    return Solution(
        frequencies=frequencies,
        ways=len(fields),
        cells=samples.cells,
        cavity_of=samples.taken(model.cavity_of),
        compartments=samples.taken(model.compartments),
        free=samples.free,
        clear=samples.clear,
        cut_off=samples.taken(prepared.comparison.cut_off),
        electric=squares[0],
        magnetic=squares[1],
        components=components,
        around_cells=runs.around,
        around=around.reshape(runs.around.shape),
        budget=budget,
        resistance=resistance,
        grid=model.grid,
        steps=runs.steps,
        wires=list(runs.wires),
        people=model.people,
        notes=(*prepared.notes, *_run_notes(runs, budget)),
    )


def _resonances(runs: Runs, tested: Floats) -> Floats:
    """The frequencies of the strongest peaks that are too sharp for the regular ones to catch."""
    if len(tested) == 1:
        return np.zeros(0)
    comb = np.linspace(tested[0], tested[-1], _SEARCHED)
    energies = runs.energies(comb)
    peaks = 1 + np.flatnonzero((energies[1:-1] > energies[:-2]) & (energies[1:-1] >= energies[2:]))
    step = _READ_EVERY * (_SEARCHED - 1) // (_TESTED - 1)
    peaks = peaks[energies[peaks] > 1.01 * energies[step * np.round(peaks / step).astype(int)]]
    strongest: Floats = comb[peaks[np.argsort(-energies[peaks])[:_MOST_RESONANCES]]]
    return strongest


def _joined(budgets: list[PowerFlows]) -> PowerFlows:
    absorbed, through, away = zip(*budgets, strict=True)
    return PowerFlows(
        {name: np.concatenate([one[name] for one in absorbed]) for name in absorbed[0]},
        {name: np.concatenate([one[name] for one in through]) for name in through[0]},
        np.concatenate(away),
    )


def _run_notes(runs: Runs, budget: PowerFlows) -> Iterator[Note]:
    plan = runs.model.plan
    name, usual = plan.source.name, plan.usual_cell
    imbalance = np.abs(sum(budget.absorbed.values(), budget.away) - 1).max() if runs.wires else 0.0
    if not runs.is_settled or not imbalance <= _IMBALANCE:
        text = (
            f"the wave solution for source {name!r} has not settled after {runs.steps:,} steps, so a "
            "resonance may be higher than it shows; add the losses that damp the cavity, such as its trim "
            "or a measured Q"
        )
        yield Note("wave-unsettled", text, name)
    if plan.cell > _COARSEST * usual:
        text = (
            f"cells of {with_prefix(plan.cell, 'm', 3)} are too coarse for the wave of source {name!r}; "
            f"give a cell of {with_prefix(usual, 'm', 3)}, or leave it out"
        )
        yield Note("wave-cells-coarse", text, name)
