"""Hunt for a wrong pass by a wave solution, in random cabs. The argument is how many.

A pass by one scenario and a fail by another are possible at once only if the first passes at a higher power
than that at which the second fails. So each trial compares those two powers, and needs no power of its own.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from random_vehicles import random_cab

import cavityfield as cf
from cavityfield._fields.wave import family
from cavityfield._verdict.unknowns import UNKNOWNS

# What must go with a key, since it makes no sense alone.
GOES_WITH = {"ground": {"road": None}, "as_drawn": {"as_drawn": False}}


class Trial(NamedTuple):
    """Under one `rule`, the power that `passes` after a `change`, and that above which the other `fails`."""

    rule: str
    change: str
    passes: float
    fails: float

    @property
    def is_wrong(self) -> bool:
        """Whether some power passes the one and fails the other."""
        return self.passes > self.fails


def powers(scenario: cf.Scenario) -> tuple[float, float]:
    """The passing and the largest power of the only source."""
    (result,) = scenario.assess(wave=True).sources.values()
    return result.passing_power, result.max_power


def failing_power(scenario: cf.Scenario, cell: float | None = None) -> float:
    """The largest power alone, which needs no variant."""
    with patch.object(family, "unknowns_of", lambda *_, **__: []):
        (result,) = scenario.assess(wave=True, cell=cell).sources.values()
    return result.max_power


def with_losses(scenario: cf.Scenario, losses: list[cf.Loss]) -> cf.Scenario:
    """The same with other losses."""
    return replace(scenario, cavities=replace(scenario.cavities[0], losses=losses))


def without(scenario: cf.Scenario, key: str) -> cf.Scenario | None:
    """The same with one key left out of the last entry that has it, or None if none has."""
    kind, _, name = key.partition(".")
    (cavity,) = scenario.cavities
    changes = {name: None} | GOES_WITH.get(name, {})
    if kind == "cavity":
        is_optional = getattr(cavity, name) and name not in ("box", "mesh")
        return replace(scenario, cavities=replace(cavity, **changes)) if is_optional else None
    field = {"source": "sources", "equipment": "equipment"}.get(kind)
    entries = list(getattr(scenario, field) if field else cavity.losses)
    for index, entry in reversed(list(enumerate(entries))):
        # A whip needs its position, and bare metal that has no place is simply not there.
        is_needed = getattr(entry, "external", False) and name == "position"
        is_needed |= isinstance(entry, cf.Panel) and not entry.layers
        if type(entry).__name__.casefold() == kind and getattr(entry, name) and not is_needed:
            entries[index] = replace(
                entry, **changes, **({"area": float(entry.area)} if name == "corners" else {})
            )
            return replace(scenario, **{field: entries}) if field else with_losses(scenario, entries)
    return None


def with_placed_trim(scenario: cf.Scenario, rng: np.random.Generator) -> cf.Scenario:
    """The same with a lossy mat near the floor in place of its trim."""
    (cavity,), height = scenario.cavities, rng.uniform(0.04, 0.14)
    mat = cf.Panel(
        "mat", corners=[[0.05, 0.1, height], [0.65, cavity.box[1] - 0.1, height]], layers=[cf.Sheet(377)]
    )
    return with_losses(scenario, [*(loss for loss in cavity.losses if loss.name != "trim"), mat])


def moved(scenario: cf.Scenario, rng: np.random.Generator, cell: float) -> Iterator[tuple[str, cf.Scenario]]:
    """The same with its slit, its bulkhead or its source moved by a part of a cell."""
    (cavity,), (source,) = scenario.cavities, scenario.sources
    for name, axes in (("slit", [1, 0, 1]), ("bulkhead", [1, 0, 0])):
        step = cell * rng.uniform(0.2, 0.8, 3) * axes
        if any(loss.name == name for loss in cavity.losses):
            losses = [
                replace(loss, corners=loss.corners + step) if loss.name == name else loss
                for loss in cavity.losses
            ]
            yield name, with_losses(scenario, losses)
    if source.position:
        step = cell * rng.uniform(-0.8, 0.8, 3) * [1, 1, not source.external]
        yield "source", replace(scenario, sources=[replace(source, position=source.position + step)])


def leaving_out(seed: int) -> Iterator[Trial]:
    """Leaving out any one key that is listed as an unknown never turns a fail into a pass."""
    scenario = random_cab(seed)
    for key in dict.fromkeys(key for unknown in UNKNOWNS for key in unknown.keys):
        stated = (
            with_placed_trim(scenario, np.random.default_rng(seed)) if key == "panel.corners" else scenario
        )
        if vaguer := without(stated, key):
            yield Trial("a key is left out", key, powers(vaguer)[0], failing_power(stated))


def halving(seed: int) -> Iterator[Trial]:
    """A pass with the usual cells is no fail with cells of half the size."""
    scenario = random_cab(seed)
    (result,) = scenario.assess(wave=True).sources.values()
    yield Trial(
        "the cells are halved", "", result.passing_power, failing_power(scenario, result.map.grid_cell / 2)
    )


def moving(seed: int) -> Iterator[Trial]:
    """Moving a slit, a wall or a source by a part of a cell never turns a fail into a pass."""
    scenario = random_cab(seed)
    (result,) = scenario.assess(wave=True).sources.values()
    for name, other in moved(scenario, np.random.default_rng(seed), result.map.grid_cell):
        passes, fails = powers(other)
        yield Trial("something is moved", f"{name} there", passes, result.max_power)
        yield Trial("something is moved", f"{name} back", result.passing_power, fails)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cf.ValidityWarning)
    trials = []
    # These seeds did not set the error of the cells.
    for seed in range(1000, 1000 + int(sys.argv[1] if sys.argv[1:] else 36)):
        for trial in (*leaving_out(seed), *halving(seed), *moving(seed)):
            trials.append(trial)
            print("#", seed, *trial, "WRONG" * trial.is_wrong, file=sys.stderr, flush=True)
    print("Change | Trials | With a power that passes | Wrong passes | Least margin (dB)")
    for rule, count in Counter(trial.rule for trial in trials).items():
        passing = [trial for trial in trials if trial.rule == rule and trial.passes]
        margin = min(10 * np.log10(trial.fails / trial.passes) for trial in passing)
        print(rule, count, len(passing), sum(trial.is_wrong for trial in passing), f"{margin:.1f}", sep=" | ")
