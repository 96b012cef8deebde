"""The power balance: every loss's cross-section, and the power densities that follow."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol, Self

import numpy as np

from .. import _core
from .._base.arrays import Floats, Shape, Values, common_shape, flat, shaped, unboxed
from .._base.errors import InputError, Note, listing
from .._base.model import kept
from .._base.sizes import check_size
from .._losses.interface import Loss, Sections, physics_of
from .._materials.kernel import diffuse_at
from .._units.dimensions import with_prefix
from .._units.quantities import FREQUENCY, POWER_DENSITY, Quantity, frequency_notes
from .field import Entry, Field

_LEAST_WAVELENGTHS = 3
# A cross-section above this, in m², is surely a loss. The core's solver judges the others.
_SURE_LOSS = 1e-100


class Enclosure(Protocol):
    """What the balance needs of a cavity."""

    @property
    def name(self) -> str: ...
    @property
    def volume(self) -> float | None: ...
    @property
    def losses(self) -> Sequence[Loss]: ...


class NoLossError(InputError):
    """A group of cavities loses no power."""


def link_name(loss: Loss, cavity: Enclosure) -> str:
    """The name of a cavity's loss in the budget of the cavity behind it."""
    return f"{loss.name} (from {cavity.name})"


@kept
def geometry_notes(cavity: Any) -> tuple[str, ...]:
    """The warnings that came of reading a cavity's geometry."""
    return ()


class Balance:
    """The losses of some cavities at some frequencies.

    `sections` holds each cavity's own losses, and `entries` all that it sees, its neighbours' links
    included. `scales` is what a measured total made of the listed losses of a cavity.
    """

    def __init__(self, cavities: Sequence[Enclosure], frequency: Quantity) -> None:
        self.cavities = cavities
        self.frequency = FREQUENCY.array("frequency", frequency).copy()
        check_size("losses times frequencies", self.frequency.size * sum(len(c.losses) + 1 for c in cavities))
        self.physics = [[physics_of(loss) for loss in cavity.losses] for cavity in cavities]
        self.sections = self._evaluate()
        self._enter([[physics.is_total for physics in of_cavity] for of_cavity in self.physics])
        self.notes = tuple(dict.fromkeys(self._notes()))

    def index_of(self, name: str) -> int:
        """The place of the cavity with this name."""
        return [cavity.name for cavity in self.cavities].index(name)

    def varied(
        self, shape: Shape, sections: list[list[Sections]], totals: Sequence[Sequence[bool | None]]
    ) -> Self:
        """The same cavities at one frequency, with other `sections` of this shape and other totals."""
        other = copy.copy(self)
        other.frequency, other.sections = np.broadcast_to(self.frequency, shape), sections
        other._enter(totals)  # noqa: SLF001 (one of its own kind)
        return other

    def _evaluate(self) -> list[list[Sections]]:
        points, shape = self.frequency.ravel(), self.frequency.shape
        diffuse = diffuse_at(points)
        sections: list[list[Sections]] = [[] for _ in self.cavities]
        for index, cavity in enumerate(self.cavities):
            for loss, physics in zip(cavity.losses, self.physics[index], strict=True):
                try:
                    sections[index].append(_in_shape(physics.sections(points, diffuse), shape))
                except InputError as error:
                    raise InputError(f"{loss.name!r}: {error}") from None
        return sections

    def _enter(self, totals: Sequence[Sequence[bool | None]]) -> None:
        indices = {cavity.name: index for index, cavity in enumerate(self.cavities)}
        self.entries: list[list[Entry]] = [[] for _ in self.cavities]
        self._links: list[tuple[int, int, Floats | float]] = []
        for index, cavity in enumerate(self.cavities):
            rows = zip(cavity.losses, self.physics[index], self.sections[index], totals[index], strict=True)
            for loss, physics, (absorbed, transmitted, behind), is_total in rows:
                if physics.to is not None and physics.to not in indices:
                    raise InputError(
                        f"{loss.name!r} leads to cavity {physics.to!r}; put both cavities in a Network"
                    )
                other = None if physics.to is None else indices[physics.to]
                self.entries[index].append(
                    Entry(loss.name, absorbed, transmitted, other, physics.is_person, is_total)
                )
                if other is not None:
                    self.entries[other].append(Entry(link_name(loss, cavity), behind, transmitted, index))
                    self._links.append((index, other, transmitted))
        self.scales: dict[int, Values] = {}
        for index in (index for index, flags in enumerate(totals) if any(flags)):
            from .totals import share_total

            self.entries[index], self.scales[index] = share_total(self.entries[index])

    def _notes(self) -> Iterator[str]:
        points = self.frequency.ravel()
        yield from frequency_notes(points)
        for index, cavity in enumerate(self.cavities):
            yield from _size_notes(cavity, points)
            yield from geometry_notes(cavity)
            for loss, physics in zip(cavity.losses, self.physics[index], strict=True):
                yield from physics.notes(points) if getattr(loss, "count", 1) else ()
            if index in self.scales:
                from .totals import Shared, total_notes

                yield from total_notes(cavity.name, Shared(self.entries[index], self.scales[index]), points)
            elif any(physics.is_bare_metal for physics in self.physics[index]):
                yield from self._metal_notes(index)

    def _metal_notes(self, index: int) -> Iterator[str]:
        cavity, rows = self.cavities[index], zip(self.physics[index], self.sections[index], strict=True)
        metal = sum(sections.absorbed for physics, sections in rows if physics.is_bare_metal)
        empty = sum(
            entry.absorbed + entry.transmitted for entry in self.entries[index] if not entry.is_person
        )
        if np.any(metal > empty / 2):
            text = (
                f"bare metal takes most of the power in cavity {cavity.name!r} when it is empty; seams and "
                "fittings make a real one's Q and power density about 8 dB lower, so use the material "
                "'chamber_wall' or a measured Q"
            )
            yield Note("bare-metal", text, cavity.name)

    def without_people(self) -> Self:
        """The balance of the unperturbed field, which reference levels apply to."""
        empty = copy.copy(self)
        empty.entries = [[entry for entry in entries if not entry.is_person] for entries in self.entries]
        return empty

    def densities(self, powers: Mapping[int, Values], outside: Values = None) -> list[Values]:
        """Each cavity's power density in W/m², for powers in W by cavity and a density outside."""
        fed = [powers.get(index, 0.0) for index in range(len(self.cavities))]
        shapes = {
            f"power in {c.name!r}": p.shape
            for c, p in zip(self.cavities, fed, strict=True)
            if not isinstance(p, float)
        }
        shape = common_shape(
            {"frequency": self.frequency.shape, **shapes, "outside": getattr(outside, "shape", ())}
        )
        if outside is not None:
            fed = [power + outside * _to_outside(own) for power, own in zip(fed, self.entries, strict=True)]
        losses = [sum([entry.absorbed for entry in own]) + _to_outside(own) for own in self.entries]
        if len(losses) == 1 and (np.all(losses[0] > _SURE_LOSS) if shape else losses[0] > _SURE_LOSS):
            return [np.divide(fed[0], losses[0], out=np.empty(shape)) if shape else float(fed[0] / losses[0])]
        links = np.array([link[:2] for link in self._links], np.uintp).ravel()
        loss, coupling = _rows(losses, shape), _rows([link[2] for link in self._links], shape)
        try:
            rows = _core.solve_network(math.prod(shape), links, loss, coupling, _rows(fed, shape))
        except _core.LosslessError as error:
            cavities, sample = error.args
            raise self._no_loss(cavities, flat(self.frequency, shape)[sample]) from None
        return [unboxed(row) for row in rows.reshape(len(losses), *shape)]

    def fields(self, powers: Mapping[int, Values], outside: Quantity | None = None) -> list[Field]:
        """Each cavity's field."""
        ambient = None if outside is None else POWER_DENSITY.array("outside", outside).copy()
        densities = self.densities(powers, ambient)
        behind: dict[int | None, Values] = dict(enumerate(densities))
        behind[None] = 0.0 if ambient is None else ambient
        frequency = unboxed(self.frequency)
        return [
            Field(
                cavity.name,
                frequency,
                powers.get(index, 0.0),
                density,
                cavity.volume,
                self.notes,
                own,
                behind,
            )
            for index, (cavity, density, own) in enumerate(
                zip(self.cavities, densities, self.entries, strict=True)
            )
        ]

    def shielding_db(self) -> list[Values]:
        """How far each cavity's field is below a diffuse field outside. It is infinite if sealed."""
        with np.errstate(divide="ignore"):
            return [unboxed(0.0 - 10 * np.log10(density)) for density in self.densities({}, 1.0)]

    def _no_loss(self, cavities: Sequence[int], frequency: float) -> NoLossError:
        names = listing(repr(self.cavities[index].name) for index in cavities)
        subject = f"cavity {names} has" if len(cavities) == 1 else f"the coupled cavities {names} have"
        return NoLossError(
            f"{subject} no losses at {with_prefix(frequency, 'Hz')}, so the field would grow without bound; "
            "add an opening to the outside, a lossy wall or an absorber"
        )


def unperturbed(balance: Balance, powers: Mapping[int, Values], outside: float | None = None) -> list[Values]:
    """Each cavity's power density in W/m² with the people taken out."""
    try:
        return balance.without_people().densities(powers, outside)
    except NoLossError as error:
        # This raises the plain error if the people make no difference.
        balance.densities(powers, outside)
        raise NoLossError(f"reference levels apply with the people taken out, and then {error}") from None


def _in_shape(sections: Sections, shape: Shape) -> Sections:
    if len(shape) == 1:
        return sections
    return Sections(*[part if isinstance(part, float) else shaped(part, shape) for part in sections])


def _to_outside(entries: Sequence[Entry]) -> Values:
    return sum([entry.transmitted for entry in entries if entry.neighbour is None])


def _rows(rows: Sequence[Values], shape: Shape) -> list[Floats]:
    """Each of the `rows` flat: broadcast to `shape`, unless it is one number."""
    return [flat(row, shape) if isinstance(row, np.ndarray) else np.array([row], float) for row in rows]


def _size_notes(cavity: Enclosure, frequency: Floats) -> list[str]:
    if cavity.volume is None:
        return []
    large_from = _LEAST_WAVELENGTHS * _core.SPEED_OF_LIGHT / math.cbrt(cavity.volume)
    if FREQUENCY.outside(frequency, (large_from, math.inf)) is None:
        return []
    return [
        Note(
            "small-cavity",
            f"cavity {cavity.name!r} is electrically small (under three wavelengths across) below "
            f"{with_prefix(large_from, 'Hz', 3)}, where the power balance's error is larger",
            cavity.name,
        )
    ]
