"""Which of the unknowns and defaults a case has, and for which of its entries."""

from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from .._base.errors import listing
from .._limits.standards import DEFAULT_POPULATION, DEFAULT_STANDARD
from .._losses.absorbers import Absorber
from .._losses.antennas import Antenna
from .._losses.apertures import Aperture
from .._losses.people import Person
from .._losses.spheres import Sphere
from .._losses.walls import Panel, Wall
from .case import Case
from .unknowns import DEFAULTS, UNKNOWNS, Default, Unknown

DEFAULT_CONFIDENCE = 0.95
_LOSSES = (Aperture, Wall, Panel, Absorber, Sphere, Person, Antenna)


def open_unknowns(case: Case) -> Iterator[tuple[Unknown, list[str]]]:
    """Each unknown that a key could settle, with the names of the entries that leave it open."""
    entries = entries_by_kind(case)
    return ((unknown, names) for unknown in UNKNOWNS if (names := _leaving_out(unknown, entries)))


def defaults_taken(case: Case) -> Iterator[str]:
    """A sentence for each default that the case relies on."""
    entries = entries_by_kind(case)
    for default in DEFAULTS:
        if names := _leaving_out(default, entries):
            keys = " or ".join(dict.fromkeys(key.partition(".")[2] for key in default.keys))
            which = f", for {listing(map(repr, names))}" if any(names) else ""
            yield f"{default.taken} (the default of {keys}{which})"


def entries_by_kind(case: Case) -> dict[str, Sequence[Any]]:
    """A case's entries, by the name that their kind has in a file."""
    losses = [loss for cavity in case.cavities for loss in cavity.losses]
    exposure = SimpleNamespace(
        name="",
        standard=case.rules.standard != DEFAULT_STANDARD,
        population=case.rules.population != DEFAULT_POPULATION,
        level=case.level is not None,
        confidence=case.confidence != DEFAULT_CONFIDENCE,
    )
    entries: dict[str, Sequence[Any]] = {
        kind.__name__.casefold(): [loss for loss in losses if isinstance(loss, kind)] for kind in _LOSSES
    }
    others = {
        "cavity": case.cavities,
        "source": case.sources,
        "zone": case.zones,
        "equipment": case.equipment,
    }
    return entries | {"exposure": [exposure], **others}


def _leaving_out(row: Unknown | Default, entries: dict[str, Sequence[Any]]) -> list[str]:
    keys: dict[str, list[str]] = {}
    for key in row.keys:
        kind, _, name = key.partition(".")
        keys.setdefault(kind, []).append(name)
    return [
        entry.name
        for kind, names in keys.items()
        for entry in entries[kind]
        if row.concerns(entry) and not any(_is_stated(entry, name) for name in names)
    ]


def _is_stated(entry: Any, key: str) -> bool:
    if isinstance(entry, SimpleNamespace):
        return bool(getattr(entry, key))
    # A key whose name a method has taken is held with an underscore.
    field = entry.__dataclass_fields__.get(key) or entry.__dataclass_fields__.get(f"_{key}")
    return field is not None and bool(getattr(entry, field.name) != field.default)
