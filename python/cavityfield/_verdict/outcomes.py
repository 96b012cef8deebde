"""The outcome of one check, and a reason for a verdict or a condition of it."""

import math
from dataclasses import dataclass, field
from typing import Any

from .._base.arrays import plain
from .._geometry.places import Point
from .._limits.rules import RULES
from .._units.dimensions import with_prefix

# A source set to its own largest power must pass, however that was rounded.
LIMIT = 1 + 1e-12
# The kind of a check of the whole-body level, by its place.
WHOLE_BODY_KINDS = {"cavity": "field", "block": "block", "zone": "zone", "person": "body"}
_UNITS = {"E": "V/m", "H": "A/m", "S": "W/m2", "SAR": "W/kg"}
_WHERE = {
    "cavity": "on average in {}",
    "block": "anywhere in {}",
    "zone": "in zone {}",
    "person": "at {}",
}


@dataclass(frozen=True)
class Reason:
    """Why a verdict is no pass: a stable `code`, and a `text` that ends with what would settle it."""

    code: str
    text: str
    # The pieces of the text. Other reasons may share some, which a page then prints only once.
    _clauses: tuple[str, ...] = field(default=(), repr=False, compare=False)


def reason_of(code: str, *clauses: str) -> Reason:
    """A reason whose text is these pieces."""
    return Reason(code, "".join(clauses), clauses)


def clauses_of(reason: Reason) -> tuple[str, ...]:
    """The pieces of a reason's text."""
    return reason._clauses or (reason.text,)  # noqa: SLF001


@dataclass(frozen=True)
class Condition:
    """What must hold for a pass to stand: a stable `code`, and a `text` with its figure."""

    code: str
    text: str


@dataclass(frozen=True)
class Term:
    """One source's part of a check: its `value` beside its `limit`, both in the `unit` of the `quantity`.

    Attributes
    ----------
    source : str
    frequency : Hz
    quantity : str
        "E" or "H", which are RMS, or "S" or "SAR".
    value, limit : float
        The value is the best estimate, averaged over time as the limit is.
    averaging_time : s
        It is 0 for a limit on peaks.
    """

    source: str
    frequency: float
    quantity: str
    value: float
    limit: float
    averaging_time: float

    @property
    def unit(self) -> str:
        """That of the value and the limit."""
        return _UNITS[self.quantity]

    @property
    def quotient(self) -> float:
        """The value over the limit, in terms of power: a field's ratio is squared."""
        return float((self.value / self.limit) ** (2 if self.quantity in ("E", "H") else 1))

    def to_dict(self) -> dict[str, Any]:
        """This term's entry in the JSON."""
        return {
            "source": self.source,
            "frequency_hz": self.frequency,
            "quantity": self.quantity,
            "value": self.value,
            "limit": self.limit,
            "unit": self.unit,
            "averaging_time_s": self.averaging_time,
            "quotient": self.quotient,
        }


@dataclass(frozen=True)
class Check:
    """One limit at one place, and how much of it the sources use.

    Attributes
    ----------
    kind : str
        The whole-body level is "field" for a cavity's average, "block" for a body anywhere in it, "zone",
        or "body" where a person is. The others are "local", "small-area", "brief", "pulse", "maximum",
        "sar", "equipment", and "level" for the user's own.
    cavity : str
    subject : str
        The name of the cavity, zone, person or device.
    by_source : dict
        Each source's part of the quotient.
    error : float
        The quotient's statistical standard error, for a zone.
    quotient_high : float
        The cautious quotient: the best estimate with all its allowances.
    place : str
        What the subject is: "cavity", "block", "zone", "person" or "equipment".
    allowances_db : dict of dB
        The uncertainty budget: each allowance by its code. They add up to `quotient_high` over `quotient`.
    position : m, or None
        The hottest spot, or the middle of the body over which the field is averaged. A cavity's average has
        none, nor has anything in a cavity without a geometry.
    clause : str
        Where the limit is stated.
    terms : tuple of Term
        Each source's value beside its limit. Their quotients add up to the check's.
    """

    kind: str
    cavity: str
    subject: str
    by_source: dict[str, float]
    error: float = 0.0
    quotient_high: float = math.inf
    place: str = "cavity"
    allowances_db: dict[str, float] = field(default_factory=dict)
    position: Point | None = None
    clause: str = ""
    terms: tuple[Term, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Releases before 0.3 had no budget.
        self.__dict__.update({"allowances_db": {}} | state)

    @property
    def quotient(self) -> float:
        """The exposure over the limit, in terms of power. Above 1, the limit is exceeded."""
        return math.fsum(self.by_source.values())

    @property
    def margin_db(self) -> float:
        """How far the exposure is below the limit, dB."""
        return 0.0 - 10 * math.log10(self.quotient) if self.quotient else math.inf

    @property
    def passed(self) -> bool:
        """Whether the best estimate keeps the limit."""
        return self.quotient <= LIMIT

    def to_dict(self) -> dict[str, Any]:
        """The quotient, the margin, the outcome, the sources' parts and the budget."""
        outcome = {"quotient": self.quotient, "margin_db": plain(self.margin_db), "passed": self.passed}
        budget = {code: plain(decibels) for code, decibels in self.allowances_db.items()}
        figures = {"quotient_high": plain(self.quotient_high), "by_source": dict(self.by_source)}
        return outcome | figures | {"allowances_db": budget}


def check_name(check: Check) -> str:
    """What a check tests, in words."""
    kind = "whole-body" if check.kind in WHOLE_BODY_KINDS.values() else check.kind
    rule = next(rule for rule in RULES if rule.kind == kind)
    return f"{rule.name} {_WHERE[check.place] if rule.exposed == 'area' else 'of {}'}".format(check.subject)


def rounded(value: float, direction: int, digits: int = 3) -> float:
    """A figure to so many digits, rounded up for a `direction` of 1 and down for -1."""
    if not 0 < value < math.inf:
        return value
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return direction * math.ceil(direction * value / step - 1e-9) * step


def distance_text(distance: float) -> str:
    """A distance in m that must be kept, rounded up."""
    return length_text(rounded(distance, 1, 2))


def length_text(length: float) -> str:
    """A length in m, as one would write it in a scenario."""
    return f"{100 * length:.4g} cm" if 0.01 <= length < 0.9999 else with_prefix(length, "m", 4)
