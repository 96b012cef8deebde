"""How a reverberant field's magnitude is distributed over the cavity."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.arrays import Floats, Shape, Values, common_shape, flat, plain, shaped, unboxed
from .._base.errors import InputError, shown
from .._base.model import checked_items, public
from .._base.sizes import MOST, check_size
from .._core import Chi
from .._units.quantities import AMPLITUDE, FIELD, FIELD_OR_ZERO, FRACTION, LOSS_FACTOR, Quantity, whole_number


@public
@dataclass(frozen=True, init=False)
class FieldDistribution:
    """The distribution of a reverberant field's magnitude, with the methods of `scipy.stats`.

    It is chi with six degrees of freedom, Ruddle (7-9), and non-central under a direct wave. Both
    tails keep their relative accuracy. The parameters broadcast with each method's argument.

    Parameters
    ----------
    rms : V/m or A/m
        The root mean square of the reverberant field.
    direct : V/m or A/m
        The RMS of a direct wave on top of it.

    Examples
    --------
    The share above ``E`` is ``exp(-x) (1 + x + x²/2)``, with ``x = 3 (E / rms)²``.

    >>> import cavityfield as cf
    >>> round(cf.FieldDistribution("20 V/m").sf("30 V/m"), 4)
    0.0357
    """

    rms: Values
    direct: Values = 0.0
    _is_component: bool = field(default=False, init=False, repr=False)
    # A mixture's parts over `rms`, as levels or as rows of three principal mean squares, and their weights.
    _parts: tuple[Floats, Floats] | None = field(default=None, init=False, repr=False, compare=False)

    def __init__(self, rms: Quantity, direct: Quantity = 0.0) -> None:
        levels, waves = FIELD.array("rms", rms), FIELD_OR_ZERO.array("direct", direct)
        common_shape({"rms": levels.shape, "direct": waves.shape})
        self.__dict__.update(rms=unboxed(levels.copy()), direct=unboxed(waves.copy()))

    @classmethod
    def mixture(cls, rms: Quantity, weights: Quantity = 1.0) -> "FieldDistribution":
        """Chi distributions of different `rms` (V/m or A/m), mixed in proportion to `weights`."""
        levels, shares = FIELD_OR_ZERO.array("rms", rms), LOSS_FACTOR.array("weights", weights)
        shape = common_shape({"rms": levels.shape, "weights": shares.shape})
        levels, shares = flat(levels, shape), flat(shares, shape).copy()
        if not np.any(levels * shares):
            raise InputError("a mixture needs a part whose rms and weight are both above zero")
        largest = levels.max()
        mixed = cls(largest * np.sqrt(np.average((levels / largest) ** 2, weights=shares)))
        mixed.__dict__["_parts"] = (levels / mixed.rms, shares)
        return mixed

    @property
    def component(self) -> "FieldDistribution":
        """The Rayleigh distribution of one Cartesian component, whose `rms` is 1/√3 of this one."""
        if self._is_component or self._parts is not None or np.any(self.direct):
            raise InputError("only a whole, uniform field without a direct wave has Rayleigh components")
        rayleigh = FieldDistribution(self.rms / math.sqrt(3))
        rayleigh.__dict__["_is_component"] = True
        return rayleigh

    def pdf(self, x: Quantity) -> Values:
        """Probability density at the magnitude `x`, per V/m or per A/m."""
        return self._at_magnitude("pdf", x) / self._unit

    def cdf(self, x: Quantity) -> Values:
        """The share of the volume where the magnitude is at most `x` (V/m or A/m)."""
        return self._at_magnitude("cdf", x)

    def sf(self, x: Quantity) -> Values:
        """The share of the volume where the magnitude is above `x` (V/m or A/m)."""
        return self._at_magnitude("sf", x)

    def ppf(self, q: Quantity) -> Values:
        """The magnitude (V/m or A/m) that the share `q` of the volume stays below."""
        return self._at_share("ppf", q)

    def isf(self, q: Quantity) -> Values:
        """The magnitude (V/m or A/m) that the share `q` of the volume exceeds."""
        return self._at_share("isf", q)

    def median(self) -> Values:
        """The median magnitude, V/m or A/m."""
        return self.ppf(0.5)

    def mean(self) -> Values:
        """The arithmetic mean of the magnitude, V/m or A/m: 0.959 `rms` for a uniform field."""
        return self.moment(1)

    def moment(self, order: float) -> Values:
        """The mean of the magnitude to the power `order`, which is from 0 to 40."""
        order = LOSS_FACTOR.scalar("order", order)
        shape = self._shape()
        return unboxed(self._spread(self._law(shape).moment(order), shape) * np.power(self._unit, order))

    def var(self) -> Values:
        """The variance of the magnitude, (V/m)² or (A/m)²."""
        return self.std() ** 2

    def std(self) -> Values:
        """The standard deviation of the magnitude, V/m or A/m."""
        shape = self._shape()
        return self._spread(np.sqrt(self._law(shape).variance()), shape) * self._unit

    def rvs(self, size: int | Shape | None = None, random_state: Any = None) -> Values:
        """Random magnitudes, V/m or A/m. `random_state` is a seed or a NumPy generator."""
        shape = self._shape()
        if size is not None:
            lengths = checked_items("size", size, int | np.integer, "whole numbers")
            shape = tuple(whole_number("size", length, 0, MOST["values in an array"]) for length in lengths)
            if self._shape(size=shape) != shape:
                raise InputError(f"size {shape} must end in the parameters' shape, {self._shape()}")
        check_size("values in an array", math.prod(shape))
        if isinstance(random_state, np.random.Generator | np.random.RandomState | None):
            seed = int.from_bytes((random_state or np.random.default_rng()).bytes(8))
        else:
            seed = whole_number("random_state", random_state, 0, 2**64 - 1)
        return shaped(self._law(shape).sample(math.prod(shape), seed), shape) * self._unit

    def to_dict(self) -> dict[str, Any]:
        """The parameters, mean, standard deviation and upper percentiles, in the field's unit."""
        figures = {"rms": self.rms, "direct": self.direct, "mean": self.mean(), "std": self.std()}
        figures |= {f"p{percent}": self.ppf(percent / 100) for percent in (50, 95, 99)}
        return {name: plain(np.broadcast_to(value, self._shape())) for name, value in figures.items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FieldDistribution) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        if self._parts is not None:
            return f"<FieldDistribution: a mixture of {len(self._parts[0])} parts, rms={self.rms!r}>"
        if self._is_component:
            return f"<FieldDistribution: one component, rms={shown(self.rms)}>"
        direct = f", direct={shown(self.direct)}" if np.any(self.direct) else ""
        return f"FieldDistribution(rms={shown(self.rms)}{direct})"

    @property
    def _unit(self) -> Values:
        """The RMS of all three components, which is the core's unit."""
        return self.rms * math.sqrt(3) if self._is_component else self.rms

    def _key(self) -> tuple[object, ...]:
        arrays = map(np.asarray, (self.rms, self.direct, *(self._parts or ())))
        return self._is_component, *((array.shape, array.tobytes()) for array in arrays)

    def _shape(self, **others: Shape) -> Shape:
        return common_shape({"rms": np.shape(self.rms), "direct": np.shape(self.direct), **others})

    def _law(self, shape: Shape) -> Chi:
        if self._parts is not None:
            levels, weights = self._parts
            return (Chi.mixture if levels.ndim == 1 else Chi.polarised)(levels.ravel(), weights)
        if np.any(self.direct):
            return Chi.noncentral(flat(self.direct / self.rms, shape))
        return Chi.component() if self._is_component else Chi.total()

    def _spread(self, values: Floats, shape: Shape) -> Values:
        return shaped(flat(values, (math.prod(shape),)), shape)

    def _at_magnitude(self, function: str, x: Quantity) -> Values:
        values = AMPLITUDE.array("x", x)
        shape = self._shape(x=values.shape)
        with np.errstate(over="ignore", under="ignore"):
            return shaped(self._law(shape).evaluate(function, flat(values / self._unit, shape)), shape)

    def _at_share(self, function: str, q: Quantity) -> Values:
        values = FRACTION.array("q", q)
        shape = self._shape(q=values.shape)
        magnitudes = shaped(self._law(shape).evaluate(function, flat(values, shape)), shape)
        magnitudes *= self._unit
        return magnitudes


def polarised_mixture(rms: float, mean_squares: Floats, weights: Floats) -> FieldDistribution:
    """A mixture with this `rms`, whose parts have rows of three principal `mean_squares` in any unit."""
    mixed = FieldDistribution(rms)
    mixed.__dict__["_parts"] = (mean_squares / np.average(mean_squares.sum(axis=1), weights=weights), weights)
    return mixed
