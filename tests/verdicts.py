"""What the tests of verdicts share."""

from dataclasses import replace

import pytest

import cavityfield as cf
from conftest import DATA


def case(name, folder="verdicts", **source):
    """A scenario file, with changes to every source."""
    scenario = cf.load(DATA / f"{folder}/{name}.toml")
    return with_sources(scenario, **source)


def with_sources(scenario, **changes):
    return replace(scenario, sources=[replace(source, **changes) for source in scenario.sources])


def with_losses(scenario, change):
    (cavity,) = scenario.cavities
    return replace(scenario, cavities=replace(cavity, losses=change(cavity.losses)))


def scaled(scenario, factor):
    """The same with all sources that much stronger."""

    def stronger(source):
        if source.outside:
            return replace(source, outside=factor * source.outside)
        return replace(source, power=factor * source.power, eirp=None, erp=None)

    return replace(scenario, sources=[stronger(source) for source in scenario.sources])


def check(result, kind, place=None):
    """The check of a kind with the highest best estimate, and of those the first."""
    checks = (one for one in result.checks if one.kind == kind and place in (None, one.place))
    return max(checks, key=lambda one: one.quotient)


def quotient(result, kind):
    return check(result, kind).quotient


def cautious(result):
    return max(one.quotient_high for one in result.checks)


def codes(result):
    return {reason.code for reason in result.reasons}


def with_power(scenario, name, strength):
    """The same with one source at this power in W, or at this power density outside in W/m²."""

    def changed(source):
        if source.outside:
            return replace(source, outside=strength)
        return replace(source, power=strength, eirp=None, erp=None)

    return replace(scenario, sources=[changed(one) if one.name == name else one for one in scenario.sources])


def follows_from_its_terms(entry):
    """Whether a reader with a calculator gets the quotient of a check in the JSON."""
    squared = {"V/m": 2, "A/m": 2, "W/m2": 1, "W/kg": 1}
    parts = {
        term["source"]: (term["value"] / term["limit"]) ** squared[term["unit"]] for term in entry["terms"]
    }
    return (
        bool(entry["clause"])
        and parts == pytest.approx(entry["by_source"], rel=1e-9)
        and list(parts.values()) == pytest.approx([term["quotient"] for term in entry["terms"]], rel=1e-9)
        and sum(parts.values()) == pytest.approx(entry["quotient"], rel=1e-9)
    )
