"""What a method says of a field or of an absorbed power: a best estimate, its variants and its errors."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from .._base.arrays import Flags, Floats
from .allowances import Allowance
from .bounded import ZERO, Bounded

_NOTHING: Mapping[Allowance, Any] = MappingProxyType({})


class Error(NamedTuple):
    """How far the truth may be above a method's `reverberant` field and above its `direct` wave, in dB."""

    reverberant: float
    direct: float = 0.0


class Variant(NamedTuple):
    """A figure at each spot as it was `stated`, and as it was solved again with one thing `changed`."""

    stated: Floats
    changed: Floats


class Estimate(NamedTuple):
    """A field at some spots in W/m², while the source transmits and with the people taken out.

    `reverberant` and `direct` add up to ``E² / eta``. A method that cannot tell them apart gives all as
    `reverberant`. `magnetic` is ``eta H²``, or 0 where H needs no test of its own. Each has a value for
    each spot, or one that holds for all. `variants` has a pair for each unknown: that of E and that of H.
    """

    reverberant: Bounded
    direct: Bounded = ZERO
    magnetic: Bounded = ZERO
    variants: Mapping[Allowance, tuple[Variant, Variant]] = _NOTHING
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
        variants = {
            unknown: (_at_spots(electric, is_kept), _at_spots(of_h, is_kept))
            for unknown, (electric, of_h) in self.variants.items()
        }
        return Estimate(reverberant, direct, magnetic, variants, self.errors)


class Absorption(NamedTuple):
    """The watts that a body takes from the `reverberant` field and from the `direct` wave."""

    reverberant: Bounded
    direct: Bounded = ZERO
    variants: Mapping[Allowance, Variant] = _NOTHING
    errors: Mapping[Allowance, Error] = _NOTHING

    @property
    def watts(self) -> Bounded:
        """All that it takes."""
        return self.reverberant + self.direct


def _at_spots(variant: Variant, is_kept: Flags) -> Variant:
    return Variant(variant.stated[is_kept], variant.changed[is_kept])
