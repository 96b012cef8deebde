"""A network analyser's sweeps, from files, networks or arrays, checked and on one even grid."""

import glob
import hashlib
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Complexes, Flags, Floats
from ..._base.errors import InputError, listing, shown, within
from ..._base.files import FilePath, as_path
from ..._base.sizes import check_size
from ..._units.dimensions import with_prefix
from ..._units.quantities import FREQUENCY, Quantity
from .touchstone import SUFFIX, read_touchstone

FEWEST_POINTS = 32
_FEWEST_SWEEPS = 4
# How far a frequency may be from its place, in steps. Files round their frequencies.
_SLACK = 0.25


class Sweeps(NamedTuple):
    """The `values` of one S-`parameter`, with a row for each sweep and a column for each `frequency` (Hz)."""

    frequency: Floats
    values: Complexes
    parameter: str | None

    def at(self, points: slice | Flags) -> "Sweeps":
        """The same at some of the frequencies."""
        return Sweeps(self.frequency[points], self.values[:, points], self.parameter)


def gather(sweeps: Any, frequency: Quantity | None, parameter: str | None) -> Sweeps:
    """What a user gives as sweeps: paths or networks, or else arrays with their `frequency`."""
    if frequency is not None and parameter is not None:
        raise InputError("parameter chooses from files or networks; leave it out for arrays")
    found = _from_networks(sweeps, parameter) if frequency is None else _from_arrays(sweeps, frequency)
    first: Sweeps | None = None
    rows: list[Complexes] = []
    names: dict[bytes, str] = {}
    for name, sweep in found:
        with within(name):
            checked = _checked(sweep)
            first = first or checked
            _check_same_grid(checked.frequency, first.frequency, next(iter(names.values()), name))
            digest = hashlib.sha256(checked.values.tobytes()).digest()
            if digest in names:
                raise InputError(f"this is the same sweep as {names[digest]}; give each sweep once")
        names[digest] = name
        rows.append(checked.values[0])
        check_size("values in an array", len(rows) * len(checked.frequency))
    if first is None or len(rows) < _FEWEST_SWEEPS:
        raise InputError(
            f"too few sweeps: {len(rows)}, where a decay time needs at least {_FEWEST_SWEEPS}; "
            "take ten or more, and move the stirrer or an antenna between them"
        )
    values = np.array(rows)
    values /= np.abs(values).max()
    return first._replace(values=values)


def sweep_files(name: FilePath) -> list[Path]:
    """The file of this name, the Touchstone files in this folder, or those that match these wildcards."""
    path = as_path(name)
    try:
        if path.is_dir():
            files = [file for file in path.iterdir() if SUFFIX.fullmatch(file.suffix) and file.name[0] != "."]
        elif not path.exists() and re.search(r"[*?]", str(path)):
            # Windows leaves wildcards to the program, and its brackets are plain characters.
            files = list(map(Path, glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
        else:
            return [path]
    except OSError as error:
        raise InputError(f"{name}: cannot read it ({error.strerror}); check the path") from None
    if not files:
        raise InputError(f"{name}: there is no Touchstone file, such as .s2p, here; check the path")
    return sorted(files)


def _from_arrays(sweeps: Any, frequency: Quantity) -> Iterator[tuple[str, Sweeps]]:
    points = FREQUENCY.array("frequency", frequency)
    try:
        values: Complexes = np.atleast_2d(np.ma.filled(np.ma.asarray(sweeps, complex), np.nan))
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"sweeps = {shown(sweeps)} must be complex numbers in rows of one length; "
            "files and networks need no frequency"
        ) from None
    if points.ndim != 1 or values.shape[1:] != points.shape:
        raise InputError(
            f"sweeps {values.shape} must have a row for each sweep, and a column for each of the "
            f"frequencies {points.shape}"
        )
    for index, row in enumerate(values):
        yield f"sweeps[{index}]", Sweeps(points, row[None], None)


def _from_networks(sweeps: Any, parameter: str | None) -> Iterator[tuple[str, Sweeps]]:
    for name, frequency, matrices in _networks(sweeps):
        with within(name):
            parameter = parameter or _measured_direction(matrices)
            receiver, sender = _ports(parameter, matrices.shape[-1])
            label, values = _label(receiver, sender), matrices[:, receiver - 1, sender - 1].astype(complex)
            if _is_noise(values) and (others := _measured_transmissions(matrices)):
                raise InputError(
                    f"{label} looks like noise, unlike {listing(others)}; set parameter to {others[0]}"
                )
        yield name, Sweeps(frequency, values[None], label)


def _networks(sweeps: Any) -> Iterator[tuple[str, Floats, Complexes]]:
    """The name, frequencies and S-parameters of each file or network."""
    sweeps = sweeps.values() if isinstance(sweeps, Mapping) else sweeps
    # scikit-rf's NetworkSet is a sequence in all but name.
    sweeps = getattr(sweeps, "ntwk_set", sweeps)
    is_one = isinstance(sweeps, str) or hasattr(sweeps, "nports") or not isinstance(sweeps, Iterable)
    for index, item in enumerate([sweeps] if is_one else sweeps):
        if isinstance(item, str | os.PathLike):
            for path in sweep_files(item):
                with within(str(path)):
                    frequency, matrices = read_touchstone(path)
                yield str(path), frequency, matrices
        elif hasattr(item, "nports"):
            yield f"sweeps[{index}]", item.f, item.s
        else:
            raise InputError(
                f"sweeps holds {shown(item)}, which is no path or scikit-rf network; "
                "for arrays, give their frequency too"
            )


def _measured_direction(matrices: Complexes) -> str:
    """S21, unless the analyser measured only the other way and filled it with a constant or with noise."""
    if matrices.shape[-1] < 2:
        raise InputError("one port has no transmission; measure S21 between two antennas, and save as .s2p")
    varies = (matrices != matrices[:1]).any(axis=0)
    is_only_noise = _is_noise(matrices[:, 1, 0]) and "S12" in _measured_transmissions(matrices)
    return "S12" if is_only_noise or (varies[0, 1] and not varies[1, 0]) else "S21"


def _measured_transmissions(matrices: Complexes) -> list[str]:
    """The transmissions that clearly hold a signal."""
    return [
        _label(receiver + 1, sender + 1)
        for receiver, sender in permutations(range(matrices.shape[-1]), 2)
        if _smoothness(matrices[:, receiver, sender]) > 0.5
    ]


def _is_noise(values: Complexes) -> bool:
    """Whether neighbouring points are no more alike than chance makes them."""
    return len(values) >= FEWEST_POINTS and _smoothness(values) < min(3 / math.sqrt(len(values)), 0.3)


def _smoothness(values: Complexes) -> float:
    """The correlation of neighbouring points: above 0.6 for a usable decay, and NaN for a constant."""
    if (values == values[:1]).all():
        return math.nan
    with np.errstate(all="ignore"):
        return float(np.abs(np.vdot(values[:-1], values[1:])) / np.vdot(values, values).real)


def _label(receiver: int, sender: int) -> str:
    return f"S{receiver},{sender}" if max(receiver, sender) > 9 else f"S{receiver}{sender}"


def _ports(parameter: object, count: int) -> tuple[int, int]:
    match = re.fullmatch(r"[sS](?:([1-9])([1-9])|([1-9]\d{0,3})[,_]([1-9]\d{0,3}))", str(parameter))
    ports = [int(port) for port in match.groups() if port] if match else [0, 0]
    if ports[0] == ports[1] or max(ports) > count:
        raise InputError(
            f"parameter = {shown(parameter)} is no transmission between two of its {count} ports; "
            "give one such as S21"
        )
    return ports[0], ports[1]


def _checked(sweep: Sweeps) -> Sweeps:
    """One sweep, if it can be transformed. It loses a point at 0 Hz, and one that two segments share."""
    is_new = np.diff(sweep.frequency, prepend=math.nan) != 0
    sweep = sweep.at(is_new & (sweep.frequency != 0))
    frequency, (values,), name = sweep.frequency, sweep.values, sweep.parameter or "the sweep"
    if len(frequency) < FEWEST_POINTS:
        raise InputError(f"{len(frequency)} frequencies are too few; sweep with 201 points or more")
    low, high = FREQUENCY.plausible
    if not (frequency.min() > 0 and low <= frequency.max() <= high):
        raise InputError(
            f"frequencies from {frequency.min():g} to {frequency.max():g} Hz are implausible; "
            "check their unit"
        )
    even, step = np.linspace(frequency[0], frequency[-1], len(frequency), retstep=True)
    if not np.abs(frequency - even).max() < _SLACK * step:
        steps = np.diff(frequency)
        raise InputError(
            f"the frequencies must ascend in even steps, not in steps from {with_prefix(steps.min(), 'Hz')} "
            f"to {with_prefix(steps.max(), 'Hz')}; use one linear sweep, saved with all its digits"
        )
    for index in np.flatnonzero(~(np.abs(values) < 1e100))[:1]:
        raise InputError(f"{name} is not a number at {with_prefix(frequency[index], 'Hz')}; measure it again")
    if (values == values[0]).all():
        raise InputError(
            f"{name} is the same at every frequency, so it was not measured; set parameter to one that was"
        )
    if np.ptp(np.sin(np.angle(values[values != 0])) ** 2) < 1e-12:
        raise InputError(f"{name} has no phase; save it as complex numbers, not as magnitudes alone")
    return sweep._replace(frequency=even)


def _check_same_grid(frequency: Floats, first: Floats, first_name: str) -> None:
    if len(frequency) != len(first) or np.abs(frequency - first).max() > _SLACK * (first[1] - first[0]):
        grids = [
            f"{len(grid):,} points from {with_prefix(grid[0], 'Hz', 9)} to {with_prefix(grid[-1], 'Hz', 9)}"
            for grid in (frequency, first)
        ]
        raise InputError(
            f"it has {grids[0]}, and {first_name} has {grids[1]}; give only sweeps with the same frequencies"
        )
