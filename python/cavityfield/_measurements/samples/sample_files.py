"""Field samples from a solver's or a probe's file."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Flags, Floats
from ..._base.errors import InputError, listing, shown, within
from ..._base.files import FilePath
from ..._tables.choices import Choices
from ..._tables.columns import Columns
from ..._tables.header import FREQUENCY_ROLE, STATED_FREQUENCY, parse_heading
from ..._tables.layout import Layout, find_layout
from ..._tables.lines import head_of, read_text
from ..._tables.reading import NO_FIELD, Reading, counted
from ..._tables.rows import Rows
from ..._tables.scales import chosen_amplitude
from ..._tables.wording import gives_conditions, gives_frequencies, may_give_conditions
from ..._units.dimensions import LENGTH
from ..._units.quantities import COORDINATE, Kind
from .blocks import check_nominal, keep_blocks, keep_frequency
from .exports import recognised
from .exports.interface import Export
from .field_columns import MAIN, POSITION_ROLES, ROLES, SAMPLE_KINDS, UNIT_ROLE, choose_field
from .preamble import signs_of_peaks, with_stated_unit
from .runs import check_one_run, check_points_once, own_frame

_EXAMPLE = "x [m], y [m], z [m], E [V/m]"
# Inside metal a solver writes zero, or rounding errors below this share of its highest value.
_IN_METAL = 1e-9
_COMPLEX = re.compile(r"\d\s*[-+]\s*[\d.]+([eE][-+]?\d+)?[ij]\b")


class Samples(NamedTuple):
    """RMS magnitudes of "E" or "H" in SI, and their `positions` (m), or else why these are not known."""

    quantity: str
    values: Floats
    positions: Floats | str = ""
    reading: Reading | None = None


def read_samples(path: FilePath, frequency: float, quantity: str | None, choices: Choices) -> Samples:
    """A file's samples at `frequency` (Hz)."""
    with within(str(path)), np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        text = read_text(path)
        head = head_of(text)
        export = recognised(head, frequency)
        layout = _layout_of(export, choices) if export else find_layout(head, ROLES, choices, _EXAMPLE)
        table = Columns(text, layout if export else with_stated_unit(layout, head), choices)
        symbol, columns, is_phasor, warnings = choose_field(table, quantity, frequency, export is not None)
        key, places = table.find(FREQUENCY_ROLE), _position_columns(table, columns)
        is_complex = any(_COMPLEX.search(cell) for index in columns for _, cell in table.cells(index, 200))
        rows = Rows(table, columns, [] if key is None else [key], places, is_complex or export is not None)
        rows.warnings += warnings
        if key is None:
            unit = export.frequency_unit if export else choices.units.get("frequency", "")
            is_settled = MAIN in choices.columns and not export
            keep_blocks(rows, head[: layout.start], frequency, unit, is_settled)
        else:
            keep_frequency(rows, rows.frequencies(key), frequency)
        _check_alike(table, rows, columns, key, frequency)
        remarks = dict(enumerate(head[: layout.start])) | rows.remarks
        check_one_run(rows, remarks, may_pool=MAIN in choices.columns and not export)
        if export and export.review:
            export.review(rows)
        is_phasor |= is_complex or export is not None
        amplitude = _amplitude(table, columns, export, is_phasor, rows.warnings)
        if not (is_phasor or choices.amplitude or table.headings[columns[0]].amplitude):
            rows.warnings += signs_of_peaks(layout, head, columns)
        values = _magnitudes(table, rows, columns, symbol, is_phasor and len(columns) > 1)
        positions = _positions(rows, places, export)
        check_points_once(rows, _points(table, rows, positions, export), values, export is not None)
        is_sample = _leave_out_metal(rows, values, is_phasor)
        values = values[is_sample]
        positions = positions if isinstance(positions, str) else positions[is_sample]
        if places and not (export and export.locate):
            positions = own_frame(remarks) or positions
    values = values / math.sqrt(2) if amplitude == "peak" else values
    return Samples(symbol, values, positions, rows.reading(amplitude, export.format if export else "table"))


def _layout_of(export: Export, choices: Choices) -> Layout:
    unit = choices.units.get(MAIN, "")
    headings = [parse_heading(plain, ROLES, unit)._replace(text=text) for text, plain in export.columns]
    return Layout(headings, export.separator, export.header, export.header + 1)


def _position_columns(table: Columns, taken: list[int]) -> list[int]:
    found = [
        [index for index, heading in enumerate(table.headings) if heading.role == role and index not in taken]
        for role in POSITION_ROLES
    ]
    return [indices[0] for indices in found] if all(len(indices) == 1 for indices in found) else []


def _check_alike(table: Columns, rows: Rows, columns: list[int], key: int | None, frequency: float) -> None:
    """Refuse a column for another frequency, and to pool rows that were measured in different ways."""
    if stated := table.headings[columns[0]].frequency:
        check_nominal(stated, frequency, f"column {table.listed(columns[:1])}", rows.warnings, False)
    for index, heading in enumerate(table.headings):
        if (heading.role and heading.is_exact) or heading.frequency or index in (key, *columns):
            continue
        if kinds := _kinds_of_row(table, rows, index):
            problem = f"the rows differ in {shown(heading.text)}, which has {listing(map(shown, kinds[:3]))}"
            if key is None and gives_frequencies(heading):
                raise table.problem(
                    f"{problem}; head it 'frequency [MHz]', or set column to frequency=HEADING"
                )
            if MAIN not in table.choices.columns and not may_give_conditions(heading):
                raise table.problem(
                    f"{problem}; keep those that belong together, or set column to take them all"
                )
            rows.warnings.append(f"pooled the samples, although {problem}")


def _kinds_of_row(table: Columns, rows: Rows, column: int) -> list[str]:
    """The different cells of a column that says how the rows were measured, if there are several."""
    heading = table.headings[column]
    is_condition = gives_conditions(heading) or may_give_conditions(heading)
    if not is_condition and not any(STATED_FREQUENCY.search(cell) for _, cell in table.cells(column, 10)):
        return []
    kept = set(rows.lines.tolist())
    cells = dict.fromkeys(cell for line, cell in table.cells(column) if line in kept)
    if not is_condition:
        cells = dict.fromkeys(found[0] for cell in cells if (found := STATED_FREQUENCY.search(cell)))
    return list(cells) if len(cells) > 1 else []


def _amplitude(
    table: Columns, columns: list[int], export: Export | None, is_phasor: bool, warnings: list[str]
) -> str:
    stated, given = {table.headings[index].amplitude for index in columns}, table.choices.amplitude
    if len(stated) > 1:
        raise table.problem(f"{table.listed(columns)} are not all peak or all RMS; head them alike")
    if export and not given:
        if export.doubt:
            raise table.problem(f"{export.doubt}, or set amplitude")
        if not table.headings[columns[0]].role and stated == {""}:
            raise table.problem(f"{table.listed(columns)} could be a peak or an RMS value; set amplitude")
    with within(f"line {table.layout.header + 1}"):
        return chosen_amplitude(stated.pop(), given, "peak" if is_phasor else "rms", warnings)


def _magnitudes(table: Columns, rows: Rows, columns: list[int], symbol: str, is_signed: bool) -> Floats:
    kind = SAMPLE_KINDS[symbol]
    if is_signed:
        kind = Kind(
            kind.dimension,
            kind.example,
            (-kind.allowed[1], kind.allowed[1]),
            (-kind.plausible[1], kind.plausible[1]),
        )
    sources = [index for index, heading in enumerate(table.headings) if heading.role == UNIT_ROLE]
    if len(sources) == 1 and not table.headings[columns[0]].unit:
        rows.take_units(columns, sources[0])
    parts = (rows.check(index, kind, rows.values(index, kind, MAIN)) for index in columns)
    return next(parts) if len(columns) == 1 else np.sqrt(sum(part * part for part in parts))


def _leave_out_metal(rows: Rows, values: Floats, is_solved: bool) -> Flags | slice:
    """The rows that are not in metal. A probe may read zero, so its zeros stay, with a warning."""
    is_sample: Flags = values > _IN_METAL * values.max()
    if is_sample.all() or not is_sample.any():
        return slice(None)
    if is_solved:
        rows.keep(is_sample, NO_FIELD)
        return is_sample
    zeros = counted(int(np.count_nonzero(~is_sample)))
    rows.warnings.append(f"took {zeros} with a field of zero as samples; remove any that are in metal")
    return slice(None)


def _points(table: Columns, rows: Rows, positions: Floats | str, export: Export | None) -> Any:
    """Where each row is: its position, or else the cells that give lengths along a solver's curve."""
    if not isinstance(positions, str):
        return positions
    lengths = [index for index, heading in enumerate(table.headings) if LENGTH.has(heading.unit)]
    cells = [dict(table.cells(index)) for index in lengths if export]
    if not cells:
        return rows.lines[:, None]
    return np.array([[own.get(line, "") for own in cells] for line in rows.lines.tolist()])


def _positions(rows: Rows, places: list[int], export: Export | None) -> Floats | str:
    if not places:
        return ""
    try:
        coordinates = np.array([rows.values(index, COORDINATE, "position") for index in places]).T
    except InputError as error:
        return str(error)
    return export.locate(coordinates, rows.lines, rows.remarks) if export and export.locate else coordinates
