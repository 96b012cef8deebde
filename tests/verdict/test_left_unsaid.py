"""The rule for a pass, on seeded random scenarios. Run as a script with a number, it tries so many more."""

import math
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest

import cavityfield as cf
from physics import close
from verdicts import cautious, scaled

pytestmark = pytest.mark.usefixtures("quiet")
STANDARDS = [
    *((name, "public") for name in ("icnirp-2020", "icnirp-1998", "fcc", "eu-1999", "sc6-2015", "ieee-2019")),
    ("eu-2013", "workers"),
]
KINDS = ("isotropic", "dipole", "beam", "sector", "plane wave", "whip")
PLACES = ("zone", "person", "device")
DETAILS = (
    "position", "direction", "dipole", "beamwidth", "burst", "separation", "zones", "person", "device",
    "corners", "box", "volume",
)  # fmt: skip
GLASS = [cf.Layer("glass", "4 mm")]
RAYS = 6000


def complete(seed):
    """A scenario that says everything. Its people and devices keep 25 cm or more from the source."""
    rng = np.random.default_rng(seed)
    kind, place = KINDS[seed % len(KINDS)], PLACES[seed // len(KINDS) % len(PLACES)]
    size = np.array([rng.uniform(2, 7), rng.uniform(1.5, 4), rng.uniform(1.3, 2.6)])
    frequency = 10 ** rng.uniform(8.4, 8.95 if kind == "whip" else 10.7)
    centre = rng.uniform(0.45, size - 0.45)
    while (
        np.linalg.norm(np.maximum(np.abs((position := rng.uniform(0.03, size - 0.03)) - centre) - 0.4, 0))
        < 0.25
    ):
        pass
    aim = centre - position + rng.normal(0, 0.2, 3)
    window = [[0, 0.2, 0.5 * size[2]], [0, size[1] - 0.2, 0.9 * size[2]]]
    side = [[0.3, 0, 0.5 * size[2]], [rng.uniform(0.5, size[0]), 0, 0.9 * size[2]]]
    losses = [
        cf.Aperture("front", corners=window, layers=GLASS[: rng.integers(2)]),
        cf.Aperture("side", corners=side, layers=GLASS),
        cf.Wall("floor", corners=[[0, 0, 0], [*size[:2], 0]], backing="concrete"),
        cf.Absorber("contents", 10 ** rng.uniform(-1, 0.7)),
    ]
    if place == "person":
        losses.append(cf.Person("child", 15, 1, position=centre))
    antenna = {"power": 1, "position": position, "separation": 0.25}
    options = {
        "isotropic": antenna,
        "dipole": antenna | {"dipole": rng.normal(size=3)},
        "beam": antenna | {"gain": 10 ** rng.uniform(0.5, 2.5), "direction": aim},
        "sector": antenna | {"gain": 25, "direction": aim, "beamwidth": [90, 14]},
        "plane wave": {"outside": 1, "direction": centre - np.mean(window, axis=0) + rng.normal(0, 0.2, 3)},
        "whip": {
            "power": 1,
            "external": True,
            "position": [*rng.uniform(0.1, size[:2] - 0.1), size[2]],
            "gain": 3,
        },
    }[kind]
    duty = rng.choice([1, 0.3, 0.01])
    standard, population = STANDARDS[rng.integers(len(STANDARDS))]
    # The burst fits the shortest averaging time many times over, as the condition on a duty asks.
    source = cf.Source("source", frequency, duty=duty, burst=duty * 10 ** rng.uniform(-3, -1), **options)
    half = rng.uniform(0.05, 0.4, 3)
    return cf.Scenario(
        cf.Cavity(box=size, losses=losses),
        [source],
        [cf.Zone("seat", [centre - half, centre + half])] if place == "zone" else [],
        equipment=[cf.Equipment("device", "20 V/m", position=centre)] if place == "device" else [],
        standard=standard,
        population=population,
    )


def without(scenario, details):
    """The same with some details left out, and all that cannot stand without them."""
    (cavity,), (source,) = scenario.cavities, scenario.sources
    if source.external:
        details = set(details) - {"position", "corners", "box", "volume"}
    has_box = not {"box", "volume"} & set(details)

    def vaguer(loss):
        if isinstance(loss, cf.Person) and "person" in details:
            return replace(loss, position=None)
        if getattr(loss, "corners", None) and ("corners" in details or not has_box):
            return replace(loss, corners=None, area=float(loss.area))
        return loss

    volume = None if has_box or "volume" in details else float(cavity.volume)
    return replace(
        scenario,
        cavities=cf.Cavity(volume, map(vaguer, cavity.losses), box=cavity.box if has_box else None),
        sources=[replace(source, **{key: None for key in details if hasattr(source, key)})],
        zones=scenario.zones if has_box and "zones" not in details else [],
        equipment=[replace(one, position=None) if "device" in details else one for one in scenario.equipment],
    )


@pytest.mark.parametrize("seed", range(36))
def test_leaving_details_out_of_a_failure_never_gives_a_pass(seed):
    scenario, rng = complete(seed), np.random.default_rng([seed, 1])
    failing = scaled(scenario, 1.02 / scenario.assess(rays=RAYS).worst.quotient)
    for share in (0.15, 0.35, 0.7):
        details = [detail for detail in DETAILS if rng.random() < share]
        assert without(failing, details).assess(rays=RAYS).verdict != "pass", details


@pytest.mark.parametrize("seed", range(100, 112))
def test_splitting_a_source_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    whole = without(complete(seed), [detail for detail in DETAILS if rng.random() < 0.25])
    (first,), (second,) = (scaled(whole, share).sources for share in (0.3, 0.7))
    one, two = (
        own.assess(rays=RAYS) for own in (whole, replace(whole, sources=[first, replace(second, name="b")]))
    )
    assert (one.verdict, {r.code for r in one.reasons}) == (two.verdict, {r.code for r in two.reasons})
    for figure in ("quotient", "quotient_high"):
        assert [getattr(c, figure) for c in two.checks] == close(
            [getattr(c, figure) for c in one.checks], 1e-6
        )
    assert (two.sources["b"].keep_away or 0) == close(one.sources["source"].keep_away or 0, 1e-6)


@pytest.mark.parametrize("seed", [18 * (number // 6) + number % 6 for number in range(12)])
def test_enlarging_a_zone_never_gives_a_pass(seed):
    scenario, rng = complete(seed), np.random.default_rng([seed, 2])
    failing = scaled(scenario, 1.02 / scenario.assess(rays=RAYS).worst.quotient)
    for growth in (0.15, 0.6, math.inf):
        corners = np.clip(
            scenario.zones[0].corners + growth * rng.uniform(0.2, 1, (2, 3)) * [[-1], [1]], 0, 9
        )
        assert replace(failing, zones=[cf.Zone("larger", corners)]).assess(rays=RAYS).verdict != "pass", (
            growth
        )


@pytest.mark.parametrize("seed", range(200, 206))
def test_the_allowances_add_up_to_the_cautious_figure(seed):
    scenario = complete(seed)
    if scenario.sources[0].power:
        scenario = replace(scenario, sources=[replace(scenario.sources[0], power="1 W ± 2 dB")])
    result = without(scenario, ["direction", "burst"]).assess(rays=RAYS)
    for check in result.to_dict()["checks"]:
        assert check["quotient"] * 10 ** (sum(check["allowances_db"].values()) / 10) == close(
            check["quotient_high"], 1e-7
        )
    assert cautious(result) > result.worst.quotient


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for seed in range(1000, 1000 + int(sys.argv[1])):
        tests = [test_leaving_details_out_of_a_failure_never_gives_a_pass]
        tests += [test_enlarging_a_zone_never_gives_a_pass] if complete(seed).zones else []
        for test in tests:
            try:
                test(seed)
            except AssertionError as error:
                print(seed, test.__name__, error)
