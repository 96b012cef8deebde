"""Random values of the inputs that have a tolerance."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Integers, Values
from .._base.errors import InputError
from .._base.model import Written
from .._sources.tolerances import Varier, toleranced
from .case import Case

# A model is built anew for each variant. Models that share no input are then combined at random.
_VARIANTS = 256
SAMPLES = 64 * _VARIANTS


class Input(NamedTuple):
    """A value with a tolerance. `shares` says how far each variant is from its low end to its high end."""

    name: str
    values: Floats
    shares: Floats
    # The variant that each sample takes.
    picks: Integers


class Draws:
    """The samples of a case's inputs. One object that stands in several models is one input."""

    def __init__(self, case: Case, seed: int) -> None:
        owners: list[tuple[str, object]] = [("exposure.level", case.level)]
        for cavity in case.cavities:
            if isinstance(cavity.scattering, Written) and cavity.scattering.tolerance:
                raise InputError(
                    f"cavity {cavity.name!r}: scattering takes no tolerance, since rays are traced once; "
                    "give the value alone, and try its ends in turn"
                )
            owners.append((f"{cavity.name}.volume", cavity.volume))
            owners.append((f"{cavity.name}.road", cavity.road))
            owners += [(loss.name, loss) for loss in cavity.losses]
        owners += [(source.name, source) for source in case.sources]
        owners += [(device.name, device) for device in case.equipment]
        self.inputs: dict[int, Input] = {}
        self._variants: dict[int, tuple[list[Any], Integers | None]] = {}
        self._varier = Varier()
        self._random = np.random.default_rng(seed)
        for group in _groups([list(toleranced(name, owner)) for name, owner in owners]):
            self._draw(group)

    def of(self, owner: Any, figure: Callable[[Any], Any] = float) -> Values | None:
        """A figure of a model or number for each sample, along the last axis. None if it has no tolerance."""
        if id(owner) not in self._variants:
            drawn = {id(value): self.inputs[id(value)] for _, value in toleranced("", owner)}
            first = next(iter(drawn.values()), None)
            variants = [
                self._varier.varied(owner, {key: float(entry.values[number]) for key, entry in drawn.items()})
                for number in range(_VARIANTS if first else 0)
            ]
            self._variants[id(owner)] = variants, first and first.picks
        variants, picks = self._variants[id(owner)]
        return (
            None
            if picks is None
            else np.moveaxis(np.array([figure(one) for one in variants]), 0, -1)[..., picks]
        )

    def _draw(self, group: dict[int, tuple[str, Any]]) -> None:
        picks = self._random.permutation(SAMPLES) % _VARIANTS
        for (key, (name, value)), shares in zip(group.items(), self._even_shares(len(group)), strict=True):
            low, high, power = value.tolerance
            values = low * (high / low) ** shares
            if power:
                values = (low**power + shares * (high**power - low**power)) ** (1 / power)
            taken = [other.name for other in self.inputs.values()]
            names = [name, *(f"{name} ({number})" for number in range(2, len(taken) + 2))]
            self.inputs[key] = Input(next(one for one in names if one not in taken), values, shares, picks)

    def _even_shares(self, count: int) -> Floats:
        """For each of `count` inputs the middles of equal steps, in an order that fills the cube evenly."""
        ratio = 2.0
        for _ in range(40):
            ratio = (1 + ratio) ** (1 / (count + 1))
        steps = ratio ** -np.arange(1.0, count + 1)[:, None] * np.arange(_VARIANTS)
        # The recurrence fills only a few dimensions evenly.
        points = (steps + self._random.random((count, 1 if count <= 4 else _VARIANTS))) % 1
        shares: Floats = (points.argsort().argsort() + 0.5) / _VARIANTS
        return shares


def _groups(owners: Sequence[list[tuple[str, Any]]]) -> list[dict[int, tuple[str, Any]]]:
    """The inputs by their identity, in groups such that each model draws on only one."""
    groups: list[dict[int, tuple[str, Any]]] = []
    for found in filter(None, owners):
        merged = {id(value): (name, value) for name, value in found}
        for group in [group for group in groups if group.keys() & merged.keys()]:
            groups.remove(group)
            merged |= group
        groups.append(merged)
    return groups
