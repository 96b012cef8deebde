"""Whether a wave solution applies to a source, and how long it would take. This is cheap to ask."""

import math
from typing import cast

from ..._base.errors import Note, listing
from ..._cavity.balance import Balance
from ..._cavity.cavity import Cavity, layout_of, up_axis
from ..._cavity.layout import Layout
from ..._core import SPEED_OF_LIGHT
from ..._losses.people import Person
from ..._losses.walls import Panel
from ..._sources.source import WORST, Source, gain_of
from ..._units.quantities import LENGTH, Quantity
from .makeup import Makeup, makeup_of
from .plan import Plan

_LOWEST_FREQUENCY = 10e6
# The gain of a whip on a roof is up to 6 dBi, and that of a plain dipole up to 3 dBi.
_MOST_WHIP_GAIN, _MOST_DIPOLE_GAIN = 4.0, 2.0
# Above this frequency in Hz, a verdict on a cavity of so many wavelengths stays with the rays.
_RAYS_FROM, _RAYS_FROM_WAVELENGTHS = 1e9, 6
# Openings that are not on the grid may pass this share of what the others do.
_NEGLIGIBLE = 0.02
# A cross-section in m² below which a wall is tight.
_TIGHT = 1e-12
_MAY_RESONATE = ("opening-near-cut-off", "opening-not-large")


def why_not(cavity: Cavity, balance: Balance, source: Source, cell: Quantity | None = None) -> str | None:
    """Why no verdict on a source can rest on a wave solution, with the cure, or None if one can.

    `balance` is at the source's frequency. A verdict needs more than a map does: the solution must hold for
    every way of filling in what the scenario leaves unsaid.
    """
    if source.coupling is not None:
        return (
            "its measured coupling is used, which may hold leaks that are not drawn; to solve it, remove that"
        )
    if source.direction == WORST:
        return "the wave may come from any direction, and each needs a run of its own; give its direction"
    if reason := why_no_map(cavity, balance, source, cell):
        return reason
    wavelengths = math.cbrt(cavity.volume or 0.0) * source.frequency / SPEED_OF_LIGHT
    if not source.external and source.frequency > _RAYS_FROM and wavelengths > _RAYS_FROM_WAVELENGTHS:
        return f"the cavity is {wavelengths:.0f} wavelengths across, where rays hold and are far quicker"
    return _why_leaky(cavity, balance, makeup_of(cavity, balance))


def why_no_map(cavity: Cavity, balance: Balance, source: Source, cell: Quantity | None = None) -> str | None:
    """Why the wave equation cannot be solved for a source, with the cure, or None if it can."""
    if layout_of(cavity) is None:
        return f"cavity {cavity.name!r} has no geometry; give it a box or a mesh"
    if reason := _why_not_source(source):
        return reason
    reasons = plan_of(cavity, source, cell).why_too_large(), _why_not_cavity(cavity, balance, source)
    return "; besides, ".join(filter(None, reasons)) or None


def estimated_seconds(cavity: Cavity, source: Source, cell: Quantity | None = None) -> float:
    """Roughly how long a verdict's wave solution takes on this machine, for a source that has one."""
    has_people = any(isinstance(loss, Person) and loss.position for loss in cavity.losses)
    return plan_of(cavity, source, cell).seconds(runs_for(source) * (2 if has_people else 1))


def duration_text(seconds: float) -> str:
    """An estimate, to one digit."""
    amount, unit = (seconds, "s") if seconds < 95 else (seconds / 60, "min")
    return f"{float(f'{amount:.1g}'):.0f} {unit}"


def runs_for(source: Source) -> int:
    """How many runs span what is left unsaid: a wave's two polarisations, or a dipole's three axes."""
    if source.outside is not None:
        return 2
    return 3 if source.dipole is None and not source.external else 1


def plan_of(cavity: Cavity, source: Source, cell: Quantity | None) -> Plan:
    """The plan for a cavity that has a geometry."""
    return Plan(cavity, cast(Layout, layout_of(cavity)), source, LENGTH.optional("cell", cell))


def _why_not_source(source: Source) -> str | None:
    if not source.count:
        return "it has count = 0, and so no field; raise that"
    if source.frequency < _LOWEST_FREQUENCY:
        return "it is below 10 MHz, where a run would take too many steps"
    if source.outside is not None:
        return None if source.direction else "a diffuse field outside is no single wave; give it a direction"
    if source.position is None:
        return "it has no position; give it one, as [x, y, z] in metres"
    is_whip = source.external and source.direction is None
    if gain_of(source) > (_MOST_WHIP_GAIN if is_whip else _MOST_DIPOLE_GAIN):
        return "its gain is that of a beam antenna, and only whips and dipoles are solved"
    return None


def _why_not_cavity(cavity: Cavity, balance: Balance, source: Source) -> str | None:
    entries, makeup = balance.entries[balance.index_of(cavity.name)], makeup_of(cavity, balance)
    if links := [repr(entry.name) for entry in entries if entry.neighbour is not None]:
        return (
            f"cavity {cavity.name!r} is linked to another by {listing(links)}, and only one cavity is "
            "solved; draw both as one, with a panel between them"
        )
    if makeup.thick:
        names = listing(repr(cavity.losses[index].name) for index in makeup.thick)
        return (
            f"the layers of {names} are neither thin beside the wavelength nor tight metal, and the wave "
            "solution is for enclosures of metal"
        )
    floor = cast(Layout, layout_of(cavity)).shell.bounds[0, up_axis(cavity)]
    if cavity.ground is not None and cavity.ground > floor + 0.01:
        return (
            f"ground = {cavity.ground:g} m is above the floor of cavity {cavity.name!r}, at {floor:g} m; "
            "lower it, or check the key up"
        )
    if cavity.ground is not None and source.position and source.position[up_axis(cavity)] < cavity.ground:
        return f"its position is below ground = {cavity.ground:g} m; raise it"
    return _why_leaky(cavity, balance, makeup) if source.external or source.outside is not None else None


def _why_leaky(cavity: Cavity, balance: Balance, makeup: Makeup) -> str | None:
    """The grid lets power in and out only by the openings that are on it."""
    placed = {
        cavity.losses[index].name for index in makeup.sheets if not isinstance(cavity.losses[index], Panel)
    }
    entries = balance.entries[balance.index_of(cavity.name)]
    allowed = _TIGHT + _NEGLIGIBLE * sum(
        float(entry.transmitted) for entry in entries if entry.name in placed
    )
    # A slot that may resonate can pass far more than its cross-section says.
    resonant = {
        note.subject for note in balance.notes if isinstance(note, Note) and note.code in _MAY_RESONATE
    }
    leaks = {name: math.inf if name in resonant else leak for name, leak in makeup.leaks.items()}
    if sum(leaks.values()) <= allowed:
        return None
    names = listing(repr(name) for name, leak in leaks.items() if leak > allowed / len(leaks))
    return (
        f"what passes through {names} has no place on the grid, which holds open and glazed openings but no "
        "screens; give each opening its corners or its part"
    )
