"""The result of an exposure assessment."""

from dataclasses import dataclass, field
from typing import Any

from .._base.arrays import plain
from .._base.display import Displayed
from .._base.model import public
from .case import Case
from .exposures import CavityExposure, SourceExposure
from .outcomes import LIMIT, Check, Condition, Reason

_NESTED = {"by_source", "allowances_db", "position_m", "terms"}


@public
@dataclass(frozen=True, eq=False)
class Assessment(Displayed):
    """A screening estimate of whether the sources may run together.

    Attributes
    ----------
    title, standard, population : str
    checks : tuple of Check
        Every limit that was tested.
    cavities : dict of CavityExposure
    sources : dict of SourceExposure
    sar_limit : W/kg
    warnings : tuple of str
        Where the model does not hold. The `verdict` takes them into account, and `passed` does not.
    reasons : tuple of Reason
        Why the verdict is no pass.
    confidence : from 0 to 1
        That of each `quotient_high`.
    probability : from 0 to 1
        The chance, over the inputs' tolerances alone, that the best estimate keeps every limit.
    sensitivity : dict
        Each toleranced input's share of the spread of the highest quotient, the largest first.
    rules : dict
        Each rule, with None if it was tested, or else the reason why not.
    assumptions : tuple of str
    readings : tuple of dict
        What was read from each table: its `file`, column and unit, and the rows used and skipped.
    conditions : tuple of Condition
        What must hold for a pass to stand.

    Examples
    --------
    >>> import cavityfield as cf
    >>> room = cf.Cavity("30 m3", [cf.Aperture("windows", "4 m2")])
    >>> result = cf.Scenario(room, [cf.Source("router", "5 GHz", "1 W")]).assess()
    >>> result.verdict, round(result.worst.quotient, 3), [one.code for one in result.conditions]
    ('pass', 0.1, ['separation', 'compact'])
    """

    title: str
    standard: str
    population: str
    checks: tuple[Check, ...]
    cavities: dict[str, CavityExposure]
    sources: dict[str, SourceExposure]
    sar_limit: float
    warnings: tuple[str, ...]
    reasons: tuple[Reason, ...]
    confidence: float
    probability: float
    sensitivity: dict[str, float]
    rules: dict[str, str | None]
    assumptions: tuple[str, ...]
    _case: Case = field(repr=False)
    readings: tuple[dict[str, Any], ...] = ()
    conditions: tuple[Condition, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_study" in state:
            # Its name up to release 0.3.
            state["_case"] = state.pop("_study")
        self.__dict__.update(state)

    @property
    def verdict(self) -> str:
        """The outcome: "fail" unless `passed`, "pass" if nothing is in doubt, and else "undecided"."""
        if not self.passed:
            return "fail"
        is_clear = all(check.quotient_high <= LIMIT for check in self.checks)
        return "pass" if is_clear and not self.reasons else "undecided"

    @property
    def passed(self) -> bool:
        """Whether the best estimate keeps every limit. The `verdict` may still be undecided."""
        return self.worst.passed

    @property
    def worst(self) -> Check:
        """The check with the highest quotient."""
        return max(self.checks, key=lambda check: check.quotient)

    @property
    def margin_db(self) -> float:
        """How far the worst check is below its limit, dB."""
        return self.worst.margin_db

    def __bool__(self) -> bool:
        # Otherwise `if scenario.assess():` would be true for a failure.
        return self.passed

    def __repr__(self) -> str:
        highest = max(check.quotient_high for check in self.checks)
        return (
            f"<Assessment: {self.verdict.upper()} under {self.standard} ({self.population}), quotient "
            f"{self.worst.quotient:.3g} (cautiously {highest:.3g}), reasons "
            f"{[*dict.fromkeys(reason.code for reason in self.reasons)]}, {len(self.warnings)} warnings>"
        )

    def to_records(self) -> list[dict[str, Any]]:
        """A row for each check, with the verdict of the whole."""
        return [
            {key: value for key, value in _listed(check).items() if key not in _NESTED}
            | {"verdict": self.verdict}
            for check in self.checks
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `cavityfield assess --format json` prints."""
        cavities: dict[str, dict[str, Any]] = {
            name: {"share_above_level": cavity.share_above_level, "pulse": None, "people": {}, "zones": {}}
            for name, cavity in self.cavities.items()
        }
        for check in self.checks:
            entry, figures = cavities[check.cavity], check.to_dict()
            if check.kind == "field":
                entry.update(figures)
            elif check.kind == "pulse" and check.place == "cavity":
                entry["pulse"] = figures
            elif check.kind == "zone":
                entry["zones"][check.subject] = figures | {"quotient_error": check.error}
            elif check.kind == "sar":
                sar = self.cavities[check.cavity].sar[check.subject]
                entry["people"][check.subject] = {
                    "sar_w_per_kg": sar,
                    "limit_w_per_kg": self.sar_limit,
                } | figures
        return {
            "verdict": self.verdict,
            "reasons": [{"code": reason.code, "text": reason.text} for reason in self.reasons],
            "conditions": [{"code": one.code, "text": one.text} for one in self.conditions],
            "passed": self.passed,
            "margin_db": plain(self.margin_db),
            "warnings": list(self.warnings),
            "title": self.title,
            "standard": self.standard,
            "population": self.population,
            "confidence": self.confidence,
            "probability": self.probability,
            "sensitivity": dict(self.sensitivity),
            "checks": [_listed(check) for check in self.checks],
            "rules": [
                {"rule": rule, "tested": why is None, "why_not": why} for rule, why in self.rules.items()
            ],
            "assumptions": list(self.assumptions),
            "read": list(self.readings),
            "cavities": cavities,
            "sources": {name: source.to_dict() for name, source in self.sources.items()},
        }


def case_of(assessment: Assessment) -> Case:
    """What was assessed."""
    return assessment._case  # noqa: SLF001


def _listed(check: Check) -> dict[str, Any]:
    names = {"kind": check.kind, "cavity": check.cavity, "place": check.place, "subject": check.subject}
    position = None if check.position is None else list(check.position)
    working = {
        "position_m": position,
        "clause": check.clause,
        "terms": [term.to_dict() for term in check.terms],
    }
    return names | check.to_dict() | working
