"""What a method says of a field or of an absorbed power: a best estimate, its variants and its errors."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Flags, Floats
from .allowances import Allowance
from .bounded import ZERO, Bounded

_NOTHING: Mapping[Allowance, Any] = MappingProxyType({})


class Error(NamedTuple):
    """How far the truth may be above a method's `reverberant` field and above its `direct` wave, in dB."""

    reverberant: float
    direct: float = 0.0


class Variant(NamedTuple):
    """A figure at each spot as it was `stated`, and as it was solved again with one `unknown` `changed`."""

    unknown: Allowance
    stated: Floats
    changed: Floats

    @property
    def rise(self) -> float:
        """That of the highest spot, and at least 1. In a null, a ratio would mean nothing."""
        before = np.max(self.stated)
        return float(max(np.max(self.changed) / before, 1.0)) if before > 0 else 1.0

    def at_spots(self, is_kept: Flags) -> "Variant":
        """The same at some of its spots."""
        return Variant(self.unknown, self.stated[is_kept], self.changed[is_kept])


class Estimate(NamedTuple):
    """A field at some spots in W/m², while the source transmits and with the people taken out.

    `reverberant` and `direct` add up to ``E² / eta``. A method that cannot tell them apart gives all as
    `reverberant`. `magnetic` is ``eta H²``, or 0 where H needs no test of its own. Each has a value for
    each spot, or one that holds for all. E and H each have their own variants.
    """

    reverberant: Bounded
    direct: Bounded = ZERO
    magnetic: Bounded = ZERO
    variants: Sequence[Variant] = ()
    magnetic_variants: Sequence[Variant] = ()
    errors: Mapping[Allowance, Error] = _NOTHING

    @property
    def electric(self) -> Bounded:
        """``E² / eta``."""
        return self.reverberant + self.direct

    def at_spots(self, is_kept: Flags) -> "Estimate":
        """The same at some of its spots."""
        reverberant, direct, magnetic = (
            part.at_spots(is_kept) for part in (self.reverberant, self.direct, self.magnetic)
        )
        of_e, of_h = (
            [variant.at_spots(is_kept) for variant in variants]
            for variants in (self.variants, self.magnetic_variants)
        )
        return Estimate(reverberant, direct, magnetic, of_e, of_h, self.errors)


class Absorption(NamedTuple):
    """The watts that a body takes from the `reverberant` field and from the `direct` wave."""

    reverberant: Bounded
    direct: Bounded = ZERO
    variants: Sequence[Variant] = ()
    errors: Mapping[Allowance, Error] = _NOTHING

    @property
    def watts(self) -> Bounded:
        """All that it takes."""
        return self.reverberant + self.direct
