"""Which method works out a source's field in each cavity: the best one that applies."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

from .._base.errors import Note
from .._cavity.cavity import Cavity, layout_of
from .._sources.openings import Opening, incoming_wave, openings_of
from .._sources.source import WORST, is_inside, strength_of
from .._sources.zone import Zone
from .allowances import Allowance
from .balance.averages import Averages
from .balance.field import MIRRORED, BalanceField, OnLink
from .effort import Effort
from .interface import SourceField
from .rays.field import RayField
from .rays.trials import hottest_from_anywhere


class Zones(NamedTuple):
    """Where a cavity's field is wanted: in its `own` zones, and in `probes` around people and devices."""

    own: Sequence[Zone]
    probes: Sequence[Zone]


def source_fields(averages: Averages, zones: Sequence[Zones], effort: Effort) -> list[SourceField]:
    """The field of one source in each cavity."""
    fields: dict[int, SourceField] = {}
    refusals: dict[int, str] = {}
    if effort.wave:
        from .wave.choice import wave_fields

        solved, refusals = wave_fields(averages, _reached(averages), [wanted.own for wanted in zones], effort)
        fields |= solved
    others = {
        index: _field_in(averages, index, wanted, effort)
        for index, wanted in enumerate(zones)
        if index not in fields
    }
    for index, reason in refusals.items():
        name = averages.source.name
        note = Note("wave-not-used", f"source {name!r} has no wave solution: {reason}", name)
        others[index].notes = (*others[index].notes, note)
    _join_by_links(averages, others)
    fields |= others
    return [fields[index] for index in range(len(zones))]


def better_method(averages: Averages, effort: Effort) -> str | None:
    """Advice to use a better method for this source, if there is one that was not asked for."""
    if effort.wave:
        return None
    from .wave.scope import duration_text, estimated_seconds, why_not

    balance, source = averages.balance, averages.source
    solvable = [index for index in _reached(averages) if why_not(balance, index, source, effort.cell) is None]
    if not solvable:
        return None
    seconds = sum(estimated_seconds(balance, index, source, effort.cell) for index in solvable)
    return f"a wave solution could settle this: add --wave, which takes about {duration_text(seconds)}"


def _reached(averages: Averages) -> Sequence[int]:
    """The cavities that a source is in or on. A field from outside falls on all."""
    if not averages.source.count:
        return []
    return [averages.home] if averages.source.outside is None else range(len(averages.balance.cavities))


def _field_in(averages: Averages, index: int, zones: Zones, effort: Effort) -> BalanceField:
    source, balance = averages.source, averages.balance
    if not source.count or layout_of(cast(Cavity, balance.cavities[index])) is None:
        return BalanceField(averages, index)
    if source.outside is None:
        is_here = is_inside(source) and index == averages.home
        is_traced, is_open = is_here and source.position is not None, is_here and source.position is None
    else:
        inflow = averages.inflows[Allowance.NONE].get(index)
        placed = [opening.name for opening in openings_of(balance, index) if opening.triangles is not None]
        is_traced = bool(inflow and inflow.direction and any(inflow.watts[name] for name in placed))
        is_open = source.direction in (None, WORST)
    uneven = 0.0
    if is_open:
        uneven = strength_of(source) * hottest_from_anywhere(
            balance.without_people(), index, source, effort.seed
        )
    return (
        RayField(averages, index, *zones, effort, uneven)
        if is_traced
        else BalanceField(averages, index, uneven)
    )


def _join_by_links(averages: Averages, fields: Mapping[int, BalanceField]) -> None:
    """Give each cavity the wave that comes in through its links, since no ray is traced on through one."""
    balance = averages.balance
    # Cavities that links join have a wave solution all together, or not at all.
    links: dict[int, dict[Opening, OnLink]] = {index: {} for index in fields}
    for owner in fields:
        for to in {physics.to for physics in balance.physics[owner] if physics.to}:
            for link in openings_of(balance, owner, to):
                links[balance.index_of(to)][link] = fields[owner].falling_on(link.triangles)
                links[owner][link] = fields[balance.index_of(to)].falling_on(None)
    for field, lit in zip(fields.values(), links.values(), strict=True):
        peak = incoming_wave({link: _through(link, on.peak, on.reverberant) for link, on in lit.items()}).peak
        wave = incoming_wave(
            {link: _through(link, on.body_average, on.reverberant) for link, on in lit.items()}
        )
        field.through_links = wave._replace(peak=peak)


def _through(link: Opening, direct: float, reverberant: float) -> float:
    """What passes a link: a direct wave with its mirror image, and half of a diffuse field."""
    return MIRRORED * link.highest_share * direct + link.diffuse_share * reverberant / 2
