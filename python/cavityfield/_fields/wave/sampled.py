"""The distribution of a field that is known cell by cell, with its standing waves."""

from typing import Any, cast

import numpy as np

from ..._base.arrays import Floats, Shape, Values
from ..._cavity.distribution import FieldDistribution
from ..._core import Chi

_BINS = 100


class SampledDistribution(FieldDistribution):
    """That of the `magnitudes` (V/m) in equal cells."""

    _magnitudes: Floats

    def __init__(self, magnitudes: Floats) -> None:
        ordered = np.sort(magnitudes)
        # The ordered values stand where a mixture has its parts, and so tell two distributions apart.
        parts = (ordered, np.ones(1))
        self.__dict__.update(
            rms=float(np.sqrt(np.mean(ordered**2))), direct=0.0, _magnitudes=ordered, _parts=parts
        )

    def __repr__(self) -> str:
        return f"<FieldDistribution: that of {len(self._magnitudes)} cells, rms={self.rms!r}>"

    @property
    def _unit(self) -> Values:
        return 1.0

    def _law(self, shape: Shape) -> Chi:
        return cast(Chi, _Law(self._magnitudes))


class _Law:
    """The methods of the core's laws, for ordered values."""

    def __init__(self, ordered: Floats) -> None:
        self._ordered = ordered

    def evaluate(self, function: str, values: Floats) -> Any:
        ordered = self._ordered
        if function in ("ppf", "isf"):
            return np.quantile(ordered, values if function == "ppf" else 1 - values)
        if function == "pdf":
            densities, edges = np.histogram(ordered, _BINS, density=True)
            return np.pad(densities, 1)[np.searchsorted(edges, values, side="right")]
        below = np.searchsorted(ordered, values, side="right") / len(ordered)
        return below if function == "cdf" else 1 - below

    def moment(self, order: float) -> Floats:
        return np.array([np.mean(self._ordered**order)])

    def variance(self) -> Floats:
        return np.array([np.var(self._ordered)])

    def sample(self, count: int, seed: int) -> Floats:
        return np.random.default_rng(seed).choice(self._ordered, count)
