"""How a source's power sets out as rays: from an antenna, or from the openings that a beam falls on."""

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.arrays import Floats
from ..._base.errors import InputError, Note
from ..._base.model import rebuilt
from ..._cavity.balance import Balance
from ..._geometry.places import Point, area_normals, unit
from ..._sources.incident import Incidence, incident_inflows
from ..._sources.openings import openings_of
from ..._sources.source import WORST, Source, gain_of, pattern_gain, strength_of


class Launch(NamedTuple):
    """An `emitter` whose rays carry `traced` W, of the `powers` (W) that enter each cavity by its index.

    `source` is as it was given, but with the direction that was found for "worst".
    """

    source: Source
    emitter: _core.Emitter
    traced: float
    powers: dict[int, float]
    notes: tuple[str, ...] = ()


def check_has_map(source: Source) -> None:
    """Refuse a source whose rays have nowhere to start."""
    name = f"source {source.name!r}"
    if not source.count:
        raise InputError(f"{name} has count = 0, and so no field to map; raise it, or choose another source")
    if source.external:
        raise InputError(
            f"{name} is an antenna on the outside, which has no map by rays, since they do not bend "
            "round the body; add --wave (wave=True), or use assess for its uniform field"
        )
    if source.outside is not None and source.direction is None:
        raise InputError(
            f"{name} is a diffuse field outside, which has no map; give it a direction, "
            "or choose another source"
        )
    if source.outside is None and source.position is None:
        raise InputError(f"{name} has no position; give it one, as [x, y, z] in metres")


def launch_of(balance: Balance, index: int, source: Source, up: int) -> Launch:
    """The launch of a source that has a map, in the cavity with this `index`, whose axis `up` is vertical."""
    if source.position is None:
        return _through_openings(balance, index, source)
    if isinstance(source.direction, tuple) and source.beamwidth is not None:
        emitter = _sector(source, source.position, source.beamwidth, np.eye(3)[up])
    elif isinstance(source.direction, tuple) and source.gain is not None:
        emitter = _core.Emitter.antenna(
            source.position, source.direction, pattern_gain(source), source.dipole
        )
    elif source.dipole is not None:
        emitter = _core.Emitter.antenna(source.position, source.dipole, None, source.dipole)
    else:
        emitter = _core.Emitter.antenna(source.position, (0, 0, 1), 1.0, None)
    notes = []
    if gain_of(source) > 1.1 * pattern_gain(source):
        text = (
            f"the map takes source {source.name!r} as {'a short dipole' if source.dipole else 'isotropic'}, "
            "and does not show the beam of its gain; give its direction"
        )
        notes.append(Note("map-without-beam", text, source.name))
    return Launch(source, emitter, strength_of(source), {index: strength_of(source)}, tuple(notes))


def _sector(source: Source, position: Point, widths: tuple[float, float], up: Floats) -> _core.Emitter:
    axis = unit(source.direction)
    if np.linalg.norm(np.cross(axis, up)) < 1e-6:
        # A beam that points straight up or down has no horizontal plane, so it may be the wider way round.
        widths, up = (min(max(widths), 180.0),) * 2, np.roll(up, 1)
    across = np.cross(np.cross(axis, up), axis)
    return _core.Emitter.sector(
        position,
        axis.tolist(),
        unit(across).tolist(),
        pattern_gain(source),
        np.radians(widths).tolist(),
        source.dipole,
    )


def _through_openings(balance: Balance, index: int, source: Source) -> Launch:
    inflows = incident_inflows(balance, source, Incidence())
    inflow = inflows.get(index)
    way = np.array((inflow and inflow.direction) or (0.0, 0.0, 1.0))
    numbers = {loss.name: number for number, loss in enumerate(balance.cavities[index].losses)}
    corners, surfaces, powers = [np.zeros((0, 3, 3))], [np.zeros(0, int)], [np.zeros(0)]
    for opening in openings_of(balance, index):
        if inflow and opening.triangles is not None:
            normals = area_normals(opening.triangles)
            shadows = -normals @ way
            sections = shadows * opening.share_at(
                shadows / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
            )
            is_lit = sections * inflow.watts[opening.name] > 0
            corners.append(opening.triangles[is_lit])
            surfaces.append(np.full(is_lit.sum(), numbers[opening.name] + 1))
            powers.append(inflow.watts[opening.name] * sections[is_lit] / sections[is_lit].sum())
    watts = np.concatenate(powers)
    emitter = _core.Emitter.plane_wave(
        way.tolist(), np.concatenate(corners).ravel(), np.concatenate(surfaces).astype(np.uintp), watts
    )
    entered = {number: sum(one.watts.values()) for number, one in inflows.items()}
    if source.direction == WORST and len(watts):
        source = rebuilt(source, direction=way.tolist())
    return Launch(source, emitter, float(watts.sum()), entered, inflow.notes if inflow else ())
