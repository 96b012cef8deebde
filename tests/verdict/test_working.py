"""A check follows from its terms, and a source passes up to its passing power."""

import math
import re
from dataclasses import replace

import pytest

import cavityfield as cf
from conftest import DATA
from physics import close
from verdicts import case, check, follows_from_its_terms, with_power

pytestmark = pytest.mark.usefixtures("quiet")
FILES = [path for folder in ("jobs", "verdicts", "rules") for path in sorted((DATA / folder).glob("*.toml"))]
# That one is refused.
FILES.remove(DATA / "verdicts/q-and-outside.toml")
RAYS = 3000


def name_of(path):
    return path.stem


@pytest.mark.parametrize("path", FILES, ids=name_of)
def test_every_check_follows_from_its_terms(path):
    scenario = cf.load(path)
    for judged in (scenario, replace(scenario, standard="eu-2013", population="workers")):
        assert all(map(follows_from_its_terms, judged.assess(rays=RAYS).to_dict()["checks"]))


def test_a_term_is_averaged_over_time_as_its_limit_is():
    room = cf.Cavity(30, [cf.Absorber("contents", 2), cf.Person("child", 20, 1.1, cross_section=0.5)])
    result = cf.Scenario(room, [cf.Source("radio", "900 MHz", 8, duty=0.25, burst="6 min")]).assess()
    (whole,), (local,), (sar,) = (check(result, kind, place).terms for kind, place in
                                  [("field", "cavity"), ("local", "cavity"), ("sar", "person")])  # fmt: skip
    # It is on for 12 minutes in 30, and for all of 6. The empty room has 4 W/m², or 38.8 V/m.
    assert (whole.quantity, whole.unit, whole.averaging_time) == ("E", "V/m", 1800)
    assert (whole.value, whole.limit) == (close(38.82 * math.sqrt(0.4), 1e-3), close(41.25))
    assert (local.value, local.limit, local.averaging_time) == (
        close(38.82, 1e-3),
        close(4.72 * 900**0.43),
        360,
    )
    assert (sar.value, sar.limit, sar.unit) == (close(8 * 0.5 / 2.5 * 0.4 / 20), 0.08, "W/kg")


def test_a_check_lies_where_its_field_is_highest():
    room = cf.Cavity(box=[5, 3, 2], losses=[cf.Absorber("contents", 9)])
    radio = cf.Source("radio", "3 GHz", 1, position=[2.7, 1.25, 1])
    device = cf.Equipment("ecu", "100 V/m", position=[1, 1, 1])
    desk = cf.Zone("desk", [[3, 1, 0.5], [3.5, 1.5, 1.3]])
    result = cf.Scenario(room, [radio], [desk], equipment=[device]).assess()
    assert check(result, "local", "zone").position == pytest.approx((3, 1.25, 1), abs=0.02)
    assert check(result, "zone").position == pytest.approx((3.25, 1.25, 0.9))
    assert check(result, "equipment").position == (1, 1, 1) and check(result, "field").position is None
    assert check(result, "local").clause == "ICNIRP guidelines, 2020: Table 6"


@pytest.mark.parametrize("path", FILES, ids=name_of)
def test_a_source_passes_at_its_passing_power_and_not_above(path):
    scenario = cf.load(path)
    for name, result in list(scenario.assess(rays=RAYS).sources.items())[:2]:
        at, above = (
            (result.passing_power, 1.01 * result.passing_power) if result.passing_power else (None, 1e-9)
        )
        assert with_power(scenario, name, above).assess(rays=RAYS).verdict != "pass"
        assert at is None or with_power(scenario, name, at).assess(rays=RAYS).verdict == "pass"


def test_the_passing_power_holds_the_tolerances():
    room = cf.Cavity(30, [cf.Absorber("contents", "2 m2 ± 3 dB")])
    scenario = cf.Scenario(
        room, [cf.Source("radio", "3 GHz", 100, separation="1 m"), cf.Source("b", 5e9, 0.2)]
    )
    watts = scenario.assess().sources["radio"].passing_power
    verdicts = [with_power(scenario, "radio", factor * watts).assess().verdict for factor in (1, 1.01)]
    assert verdicts == ["pass", "undecided"]


def test_a_failure_names_the_passing_power_and_the_terminal_puts_it_first(cli):
    result = case("lift").assess()
    (source,) = result.sources.values()
    assert 0 < source.passing_power < source.max_power
    text = " ".join(cli("assess", DATA / "verdicts/lift.toml").out.split())
    assert text.index("Passes at") < text.index("Largest power") and "W or less" in text
    assert f"V/m, and its limit is {source.level.e_rms:.3g} V/m" in text


def test_the_terminal_says_what_reasons_share_once(cli):
    words = ("assess", DATA / "jobs/tractor-450-plastic-roof.toml")
    reasons, text = cli(*words, "--format", "json").json["reasons"], " ".join(cli(*words).out.split())
    assert sum("lower all powers" in reason["text"] for reason in reasons) > 1
    assert text.count("lower all powers") == text.count("add --wave") == 1
    assert all(f"({reason['code']})" in text for reason in reasons)


def test_the_manuals_verdict_is_worked_as_the_package_works_it():
    text = (DATA.parents[1] / "docs/verdict.md").read_text("utf-8").split("\n## ")[1]
    names = {"print": lambda *_: None}
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    deciding = max(names["result"].checks, key=lambda one: one.quotient_high)
    rows = [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| ")][2:]
    assert [step.strip("`") for step, *_ in rows[1:]] == list(deciding.allowances_db)
    (term,), quotient = deciding.terms, deciding.quotient
    assert (deciding.kind, term.limit, term.averaging_time) == ("local", 40, 360)
    for step, working, density, share in rows:
        quotient *= 10 ** (deciding.allowances_db.get(step.strip("`"), 0) / 10)
        assert (float(density), float(share)) == pytest.approx((40 * quotient, quotient), rel=5e-3, abs=6e-4)
        formula = re.search(r"`(.*?)`", working)[1].replace("4π", "4 * 3.1416").replace("²", "**2")
        direct_only = 1.5 * (step == "`position-unknown`")
        assert direct_only + eval(formula.replace("×", "*")) == pytest.approx(float(density), rel=6e-3)
    assert f"{quotient:.3f} = {3 / quotient:.2f} W" in text and "**PASS**" in text
