"""The released surface. `python tests/test_public_api.py` prints it, to add new lines to the pin."""

import dataclasses
import inspect
import warnings
from pathlib import Path

import numpy as np

import cavityfield as cf
from cavityfield._base.model import Model
from cavityfield._cli.arguments import build_parser
from cavityfield._output.assessment import assessment_records
from cavityfield._scenario.file import example_paths
from cavityfield._scenario.keys import entry_readers

PIN = Path(__file__).with_name("public_api.txt")
NAMED_BY_USERS = {"cavities", "sources", "people", "zones", "budget", "budget_w", "by_source", "sensitivity"}
NAMED_BY_USERS |= {"parts", "surfaces", "allowances_db"}


def arguments(name, function):
    """A line for each argument, so that a new one changes no old line."""
    yield name
    own = [
        p for p in inspect.signature(function).parameters.values() if p.name != "self" and p.name[0] != "_"
    ]
    for position, parameter in enumerate(own):
        place = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else position
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"


def members(name, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = [key for base in kind.__mro__ if base.__module__.startswith("cavityfield") for key in vars(base)]
    for key in {*fields, *own}:
        if key[0] != "_":
            member = getattr(kind, key, None)
            yield from (
                arguments(f"{name}.{key}", member)
                if inspect.isroutine(member) and callable(member)
                else [f"{name}.{key}"]
            )


def keys(path, value):
    yield path
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield from keys(f"{path}.{'NAME' if path.rpartition('.')[2] in NAMED_BY_USERS else key}", inner)


def names():
    for prefix, module in (("cf", cf), ("cf.plot", cf.plot)):
        for name in module.__all__:
            value, full = getattr(module, name), f"{prefix}.{name}"
            is_called = inspect.isfunction(value) or issubclass(value, Model | cf.FieldDistribution)
            yield from arguments(full, value) if is_called else [full]
            yield from members(full, value) if inspect.isclass(value) else ()


def results():
    car = cf.example("car-seats")
    (cabin,) = car.cavities
    cabin = dataclasses.replace(cabin, losses=[*cabin.losses, cf.Person("driver", 75, 1.75)])
    car = dataclasses.replace(car, cavities=cabin, standard="icnirp-1998")
    sweep, verdict, field_map, comparison = (
        car.sweep(),
        car.assess(rays=64),
        car.map(rays=64),
        car.compare([1, 2]),
    )
    echoes = np.random.default_rng(0).normal(size=(20, 801, 2)) @ [1, 1j] * np.exp(-np.arange(801) / 80)
    commands = {
        "sweep": (sweep, cf.Sweep.to_records),
        "assess": (verdict, assessment_records),
        "map": (field_map, cf.FieldMap.to_records),
        "inspect": (car.inspect(), cf.Inspection.to_records),
        "decay": (cf.decay(np.fft.fft(echoes), np.linspace(2e9, 4e9, 801)), cf.Decay.to_records),
        "compare": (comparison, cf.Comparison.to_records),
    }
    for command, (result, rows) in commands.items():
        yield from keys(f"json {command}", result.to_dict())
        yield from (
            f"csv {command} {position}: {key}" for position, key in enumerate(next(iter(rows(result))))
        )
    field, waves = sweep.fields["cabin"], cf.Stack().plane_wave(1e9)
    for result in (field, field.distribution, waves, waves.te):
        yield from keys(f"to_dict {type(result).__name__}", result.to_dict())
    check = verdict.to_dict()["checks"][0]
    yield from keys("json assess.checks[]", dict.fromkeys(check))
    yield from keys("json assess.checks[].terms[]", check["terms"][0])
    inner = [verdict.worst, verdict.cavities["cabin"], verdict.sources["radio"], field_map.zones["driver"]]
    inner.append(verdict.worst.terms[0])
    for result in (field.budget, waves, waves.te, *inner):
        yield from members(f"result {type(result).__name__}", type(result))


def surface():
    (commands,) = build_parser()._subparsers._group_actions
    lines = {
        f"flag {name} {flag}" for name, own in commands.choices.items() for flag in own._option_string_actions
    }
    lines |= {f"key {kind}.{key}" for kind, own in entry_readers(Path(), {}).items() for key in own}
    lines |= {f"example {name}" for name in example_paths()} | {f"material {name}" for name in cf.materials()}
    with warnings.catch_warnings(action="ignore", category=cf.ValidityWarning):
        return lines | {*names(), *results()}


def test_nothing_is_lost_and_nothing_is_released_unpinned():
    pinned, present = set(PIN.read_text("utf-8").splitlines()), surface()
    assert sorted(pinned - present) == [], "these are released, and must keep working"
    assert sorted(present - pinned) == [], "add these to public_api.txt"


def test_the_manual_names_every_export():
    manual = (PIN.parents[1] / "docs/api.md").read_text("utf-8")
    assert [
        name
        for name in [*cf.__all__, *cf.plot.__all__]
        if f"{name}`" not in manual and f"{name}(" not in manual
    ] == []


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
