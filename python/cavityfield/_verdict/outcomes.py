"""The outcome of one check, and a reason for a verdict."""

import math
from dataclasses import dataclass
from typing import Any

from .._base.arrays import plain
from .uncertainty import LIMIT

_RULE_NAMES = {
    "pulse": "pulse peak",
    "maximum": "maximum",
    "local": "local level",
    "brief": "brief exposure",
    "level": "your level",
}
_PLACE_NAMES = {
    "cavity": "in {}",
    "block": "in the hottest block of {}",
    "zone": "in zone {}",
    "person": "at {}",
}
_CHECK_NAMES = {
    "field": "average field in {}",
    "block": "hottest block in {}",
    "zone": "zone {}",
    "body": "field at {}",
    "sar": "SAR of {}",
    "equipment": "immunity of {}",
}


@dataclass(frozen=True)
class Reason:
    """Why a verdict is no pass: a stable `code`, and a `text` that ends with what would settle it."""

    code: str
    text: str


@dataclass(frozen=True)
class Check:
    """One limit at one place, and how much of it the sources use.

    Attributes
    ----------
    kind : str
        The whole-body level is "field" for a cavity's average, "block" for its hottest half metre, "zone",
        or "body" where a person is. The others are "local", "brief", "pulse", "maximum", "sar",
        "equipment", and "level" for the user's own.
    cavity : str
    subject : str
        The name of the cavity, zone, person or device.
    by_source : dict
        Each source's part of the quotient.
    error : float
        The quotient's statistical standard error, for a zone.
    quotient_high : float
        The cautious quotient: with the model's error, the tolerances, and the worse reading of what is
        unsaid.
    place : str
        What the subject is: "cavity", "block", "zone", "person" or "equipment".
    """

    kind: str
    cavity: str
    subject: str
    by_source: dict[str, float]
    error: float = 0.0
    quotient_high: float = math.inf
    place: str = "cavity"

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
        """The quotient, the margin, the outcome and the sources' parts."""
        outcome = {"quotient": self.quotient, "margin_db": plain(self.margin_db), "passed": self.passed}
        return outcome | {"quotient_high": plain(self.quotient_high), "by_source": dict(self.by_source)}


def check_name(check: Check) -> str:
    """What a check tests, in words."""
    name = _CHECK_NAMES.get(check.kind) or f"{_RULE_NAMES[check.kind]} {_PLACE_NAMES[check.place]}"
    return name.format(check.subject)
