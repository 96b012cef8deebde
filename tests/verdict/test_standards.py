"""Every band edge of every standard, against its formula in the form that the standard prints."""

import itertools

import pytest

import cavityfield as cf
from physics import ETA, close


def e(volts):
    return volts**2 / ETA


def icnirp(low, slope, high):
    return [(400, lambda f: e(low)), (2000, lambda f: e(slope * f**0.5)), (300_000, lambda f: high)]


# For each band: its upper edge in MHz, and its judged level as a power density. All start at 30 MHz.
BANDS = {
    ("icnirp-1998", "public"): icnirp(28, 1.375, e(61)),
    ("icnirp-1998", "occupational"): icnirp(61, 3, e(137)),
    ("icnirp-2020", "public"): icnirp(27.7, 1.375, 10),
    ("icnirp-2020", "occupational"): icnirp(61, 3, 50),
    ("eu-1999", "public"): icnirp(28, 1.375, e(61)),
    ("eu-2013", "occupational"): icnirp(61, 3, e(140)),
    ("fcc", "public"): [(300, lambda f: e(27.5)), (1500, lambda f: 10 * f / 1500), (100_000, lambda f: 10)],
    ("fcc", "occupational"): [
        (300, lambda f: e(61.4)),
        (1500, lambda f: 10 * f / 300),
        (100_000, lambda f: 50),
    ],
    ("ieee-2019", "public"): [(400, lambda f: e(27.5)), (2000, lambda f: f / 200), (300_000, lambda f: 10)],
    ("ieee-2019", "occupational"): [
        (400, lambda f: e(61.4)),
        (2000, lambda f: f / 40),
        (300_000, lambda f: 50),
    ],
    ("sc6-2015", "public"): [
        (48, lambda f: 8.944 / f**0.5),
        (300, lambda f: 1.291),
        (6000, lambda f: 0.02619 * f**0.6834),
        (15_000, lambda f: 10),
        (150_000, lambda f: 10),
        (300_000, lambda f: 6.67e-5 * f),
    ],
    ("sc6-2015", "occupational"): [
        (48, lambda f: 44.72 / f**0.5),
        (100, lambda f: 6.455),
        (6000, lambda f: 0.6455 * f**0.5),
        (15_000, lambda f: 50),
        (150_000, lambda f: 50),
        (300_000, lambda f: 3.33e-4 * f),
    ],
}
# The same from 10 MHz.
BELOW_30_MHZ = {
    ("icnirp-1998", "public"): [(30, lambda f: e(28))],
    ("icnirp-1998", "occupational"): [(30, lambda f: e(61))],
    ("icnirp-2020", "public"): [(30, lambda f: e(300 / f**0.7))],
    ("icnirp-2020", "occupational"): [(30, lambda f: e(660 / f**0.7))],
    ("eu-1999", "public"): [(30, lambda f: e(28))],
    ("eu-2013", "occupational"): [(30, lambda f: e(61))],
    ("fcc", "public"): [(30, lambda f: e(824 / f))],
    ("fcc", "occupational"): [(30, lambda f: e(1842 / f))],
    ("ieee-2019", "public"): [(30, lambda f: e(823.8 / f))],
    ("ieee-2019", "occupational"): [(30, lambda f: e(1842 / f))],
    ("sc6-2015", "public"): [(20, lambda f: 2), (30, lambda f: 8.944 / f**0.5)],
    ("sc6-2015", "occupational"): [(20, lambda f: 10), (30, lambda f: 44.72 / f**0.5)],
}
# Where the stated quantity changes from E to S, E is given at the edge and so is judged there.
LAST_E = {"icnirp-2020": 2000, "fcc": 300, "ieee-2019": 400}


@pytest.mark.parametrize(("standard", "population"), BANDS)
def test_both_sides_of_every_edge(standard, population):
    def level(megahertz):
        return cf.reference_level(megahertz * 1e6, standard, population).power_density

    bands = [*BELOW_30_MHZ[standard, population], *BANDS[standard, population]]
    for (edge, below), (_, above) in itertools.pairwise(bands):
        assert level(edge - 1e-6) == close(below(edge - 1e-6))
        assert level(edge + 1e-6) == close(above(edge + 1e-6))
        assert level(edge) == close(
            below(edge) if LAST_E.get(standard) == edge else min(below(edge), above(edge))
        )
    for edge, formula, beyond in ((10, bands[0][1], -1e-6), (*bands[-1], 1e-3)):
        assert level(edge) == close(formula(edge))
        with pytest.raises(cf.InputError, match=f"{standard} gives no level"):
            level(edge + beyond)


@pytest.mark.parametrize(
    ("standard", "population", "gigahertz", "minutes"),
    [
        ("icnirp-1998", "public", 9.999, 6),
        ("icnirp-1998", "public", 10.001, 68 / 10.001**1.05),
        ("icnirp-1998", "occupational", 60, 68 / 60**1.05),
        ("eu-1999", "public", 28, 68 / 28**1.05),
        ("icnirp-2020", "public", 28, 30),
        ("fcc", "public", 1, 30),
        ("fcc", "occupational", 1, 6),
        ("sc6-2015", "public", 14.999, 6),
        ("sc6-2015", "public", 15.001, 616_000 / 15_001**1.2),
    ],
)
def test_averaging_times(standard, population, gigahertz, minutes):
    assert cf.reference_level(gigahertz * 1e9, standard, population).averaging_time == close(60 * minutes)


def test_other_scopes_and_quantities():
    local = cf.reference_level(["1 GHz", "5.999 GHz", "28 GHz"], scope="local")
    assert local.power_density == close([e(4.72 * 1000**0.43), 40, 55 / 28**0.177])
    assert local.quantity.tolist() == ["E", "S", "S"]
    assert cf.reference_level("5 GHz", "icnirp-1998", quantity="H").h_rms == close(0.16)


@pytest.mark.parametrize(
    ("standard", "population", "scope", "quantity", "megahertz", "expected"),
    [
        ("icnirp-2020", "public", "whole-body", "H", 27, 2.2 / 27),
        ("icnirp-2020", "occupational", "whole-body", "H", 27, 4.9 / 27),
        ("icnirp-2020", "public", "local", "E", 14, 671 / 14**0.7),
        ("icnirp-2020", "public", "local", "H", 14, 4.9 / 14),
        ("icnirp-2020", "occupational", "local", "E", 14, 1504 / 14**0.7),
        ("icnirp-2020", "occupational", "local", "H", 14, 10.8 / 14),
        ("fcc", "public", "whole-body", "H", 14, 2.19 / 14),
        ("fcc", "occupational", "whole-body", "H", 14, 4.89 / 14),
        ("ieee-2019", "public", "whole-body", "H", 14, 16.3 / 14),
        ("ieee-2019", "public", "local", "S", 50, 10),
        ("ieee-2019", "public", "local", "S", 900, 1.19 * 900**0.463),
        ("ieee-2019", "public", "local", "S", 3500, 40),
        ("ieee-2019", "occupational", "local", "S", 60_000, 5 * 55 / 60**0.177),
    ],
)
def test_magnetic_and_local_levels(standard, population, scope, quantity, megahertz, expected):
    level = cf.reference_level(megahertz * 1e6, standard, population, scope=scope, quantity=quantity)
    assert {"E": level.e_rms, "H": level.h_rms, "S": level.power_density}[quantity] == close(expected)


def test_rounding_in_a_unit_does_not_step_over_an_edge():
    assert cf.reference_level(2e9 * (1 - 2e-16), "icnirp-1998").e_rms == close(61)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("ICNIRP 1998", "icnirp-1998"),
        ("icnirp_2020", "icnirp-2020"),
        ("IEEE C95.1-2019", "ieee-2019"),
        ("Safety Code 6", "sc6-2015"),
        ("1999/519/EC", "eu-1999"),
        (" FCC ", "fcc"),
    ],
)
def test_names_are_forgiving(spelling, name):
    assert cf.reference_level(1e9, spelling, "General Public").standard == name


@pytest.mark.parametrize(
    ("standard", "population", "message"),
    [
        ("icnirp", "public", "needs its year"),
        ("icnirp-2010", "public", "unknown standard"),
        ("eu-1999", "occupational", "does not cover"),
        ("eu-2013", "public", "does not cover"),
        ("fcc", "children", "unknown population"),
    ],
)
def test_nothing_is_guessed(standard, population, message):
    with pytest.raises(cf.InputError, match=message):
        cf.reference_level(1e9, standard, population)
