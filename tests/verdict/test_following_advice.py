"""Each reason's advice, followed, settles it."""

import re
from dataclasses import replace

import pytest

import cavityfield as cf
from cavityfield._verdict.advice import ADVICE
from conftest import DATA
from verdicts import case, cautious, codes, scaled, with_losses, with_sources

pytestmark = pytest.mark.usefixtures("quiet")
ROOM = cf.Cavity(30, [cf.Absorber("contents", 1)], name="room")
BOX = cf.Cavity(box=[5, 3, 2], losses=[cf.Absorber("contents", 3)], name="room")
RADIO = cf.Source("radio", "3 GHz", 1, separation="9 m")
DESK = cf.Zone("desk", [[3, 1, 0.5], [3.5, 1.5, 1.3]])
NEAR = cf.Source("radio", "3 GHz", 0.1, position=[2.9, 1.25, 1])
WHIP = cf.Source("whip", "3 GHz", 1, external=True, coupling=0.01, cavity="cab", separation="2 m")
CABS = [cf.Cavity(9, [cf.Aperture("window", width=2, height=2)], name=name) for name in ("cab", "box")]
RAYS = 20_000


def scenario(cavity, source, **options):
    return lambda: cf.Scenario(cavity, [source], **options)


def sources(**changes):
    return lambda own: with_sources(own, **changes)


def losses(change):
    return lambda own: with_losses(own, change)


def one_cavity_with_a_panel(own):
    """The two spaces of `behind-hatch`, with metal around the hatch."""
    frame = [[[2, 0, 0], [2, 0.5, 1]], [[2, 1, 0], [2, 1.5, 1]]]
    panels = [cf.Panel(f"frame {number}", corners=corners) for number, corners in enumerate(frame)]
    cavity = cf.Cavity(box=[8, 1.5, 1], losses=[*panels, cf.Absorber("contents", 6)])
    return cf.Scenario(
        cavity, [replace(own.sources[0], cavity=None)], [cf.Zone("far", [[5, 0.5, 0], [5.5, 1, 1]])]
    )


# For each allowance: a scenario, and the change that its text asks for. None stands for a measurement.
BUDGET = {
    "position-unknown": (scenario(ROOM, replace(RADIO, separation=None)), sources(separation="1 m")),
    "direction-unknown": (lambda: case("high-gain"), sources(direction=[-1, 0, 0], beamwidth="18 deg")),
    "diffraction": (lambda: case("beam-from-behind"), None),
    "near-field": (
        lambda: replace(case("near-field"), zones=case("near-field").zones[:1], standard="ieee-2019"),
        sources(position=[1.8, 1.2, 0.6]),
    ),
    "polarisation-unknown": (scenario(BOX, NEAR, zones=[DESK]), sources(dipole=[1, 0, 0])),
    "bare-shell": (
        scenario(
            replace(BOX, box=[20, 1.6, 1.4], losses=[cf.Absorber("air", 9)]),
            NEAR,
            zones=[cf.Zone("far", [[18, 0, 0], [18.5, 0.5, 0.8]])],
            equipment=[cf.Equipment("far", 1e-3, position=[19, 1, 1])],
        ),
        None,
    ),
    "mirror-images": (scenario(ROOM, replace(RADIO, separation=None)), sources(separation="1 m")),
    "at-opening": (lambda: case("tractor-450-plastic-roof", "jobs"), sources(position=[0.75, 0.7, 2.2])),
    "through-link": (lambda: case("behind-hatch"), one_cavity_with_a_panel),
    "total-unknown": (
        lambda: case("q-counted-twice", separation="9 m"),
        losses(lambda own: [replace(own[0], total=False), own[1]]),
    ),
    "loss-out-of-range": (
        lambda: case("lumped-windows", frequency="400 MHz", separation="9 m"),
        losses(lambda own: [cf.Aperture("windows", width=1, height=0.5, count=6), own[1]]),
    ),
    "outside-the-fit": (lambda: case("roof-fin"), sources(coupling="-25 dB")),
    "whip-length": (lambda: case("collinear", "waves", gain=None, length=None), sources(length="16 cm")),
    "cavity-not-reached": (
        scenario(CABS, WHIP),
        lambda own: replace(own, sources=[*own.sources, replace(own.sources[0], name="again", cavity="box")]),
    ),
    "uneven-field": (
        lambda: with_losses(case("bulkhead", position=None, separation="30 cm"), lambda own: own[:-1]),
        sources(position=[1, 0.75, 0.6]),
    ),
    "body-resonance": (
        scenario(
            replace(ROOM, losses=[cf.Absorber("a", 9), cf.Person("baby", 3, 0.5)]),
            replace(RADIO, frequency=3.9e8),
            standard="icnirp-1998",
        ),
        None,
    ),
    "model-error": (scenario(ROOM, RADIO), None),
    "measured-box": (lambda: case("outside-no-direction"), None),
    "duty-not-inherent": (scenario(ROOM, replace(RADIO, duty=0.1), standard="fcc"), sources(burst="5 ms")),
    "burst-unknown": (scenario(ROOM, replace(RADIO, duty=0.01)), sources(burst="5 ms")),
    "standing-waves": (scenario(ROOM, RADIO, standard="eu-2013", population="workers"), None),
    "exempt-sources": (
        lambda: cf.load(DATA / "rules/exempt-plus-other.toml"),
        lambda own: replace(own, sources=[replace(own.sources[0], separation="20 cm"), own.sources[1]]),
    ),
    "tolerances": (
        scenario(replace(ROOM, losses=[cf.Absorber("contents", "1 m2 ± 3 dB")]), RADIO),
        losses(lambda own: [cf.Absorber("contents", "1 m2 ± 1 dB")]),
    ),
}
# Their tests are with the wave solution and the meshes, and below.
ELSEWHERE = {
    "nearby-frequencies", "loss-unplaced", "ground-unknown", "grid-offset", "interior-unknown",
    "posture-unknown", "loss-out-of-reach", "monte-carlo",
}  # fmt: skip


def text_of(result, code):
    return next(reason.text for reason in result.reasons if reason.code == code)


def test_every_allowance_is_followed():
    assert set(BUDGET) == set(ADVICE) - ELSEWHERE


@pytest.mark.parametrize("code", BUDGET)
def test_an_allowances_advice(code):
    make, follow = BUDGET[code]
    own = scaled(make(), 1.05 / cautious(make().assess(rays=RAYS)))
    decibels = float(re.search(r"lower all powers by ([\d.]+) dB", text_of(own.assess(rays=RAYS), code))[1])
    for cured in (scaled(own, 10 ** (-decibels / 10)), *([follow(own)] if follow else [])):
        result = cured.assess(rays=RAYS)
        assert cautious(result) <= 1 and not codes(result) & set(ADVICE)


def test_more_rays_settle_their_noise():
    own = cf.Scenario(BOX, [NEAR], equipment=[cf.Equipment("ECU", 1e-3, position=[0.5, 2, 1])])
    own = scaled(own, 0.98 / cautious(own.assess(rays=200_000)))
    assert "monte-carlo" in codes(own.assess(rays=640))
    assert own.assess(rays=200_000).verdict == "pass"


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: case("rfid-van", "jobs"), "keep-away-unchecked"),
        (lambda: case("beam-in-car", power="100 mW", beamwidth="13 deg"), "keep-away-unchecked"),
        (lambda: cf.example("car-seats"), "inside-keep-away"),
    ],
)
def test_the_separation_that_a_reason_names_settles_it(make, code):
    (separation,) = re.findall(r'separation = "(.*)"', text_of(make().assess(), code))
    assert code not in codes(with_sources(make(), separation=separation).assess())


@pytest.mark.parametrize(
    ("source", "standard", "code", "separation"),
    [
        (replace(NEAR, power=1), "fcc", "within-20-cm", "20 cm"),
        (replace(NEAR, position=[3.2, 1.2, 1]), "icnirp-2020", "inside-keep-away", "10 cm"),
        (
            replace(NEAR, frequency=2.1e9, power=0.021, position=[2.979, 1.25, 1]),
            "icnirp-2020",
            "in-near-field",
            "4 cm",
        ),
    ],
)
def test_a_separation_settles_a_source_by_a_body(source, standard, code, separation):
    own = cf.Scenario(BOX, [source], [DESK], standard=standard)
    assert code in codes(own.assess(rays=RAYS))
    assert with_sources(own, separation=separation).assess(rays=RAYS).verdict == "pass"


def test_a_failure_names_the_power_that_passes():
    own = cf.load(DATA / "verdicts/lift.toml")
    decibels = float(
        re.search(r"lower all powers by ([\d.]+) dB", text_of(own.assess(), "limit-exceeded"))[1]
    )
    assert scaled(own, 10 ** (-decibels / 10)).assess().verdict == "pass"


def test_missing_losses_settle_single_resonances():
    own = cf.Scenario(ROOM, [cf.Source("tag", "50 MHz", "1 uW")])
    assert codes(own.assess()) == {"few-modes"}
    assert with_losses(own, lambda old: [*old, cf.Absorber("seats", 2)]).assess().verdict == "pass"


def test_lower_peaks_settle_untested_pulses():
    own = case("pulse-in-zone")
    times = float(re.search(r"may reach (\S+) times", text_of(own.assess(), "pulses-untested"))[1])
    assert times > 4470 and scaled(own, 990 / times).assess().verdict == "pass"
