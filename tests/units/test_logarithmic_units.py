"""A field's level in another library's decibels, which may be 10 log or 20 log."""

import pint
import pytest
from astropy import units as u
from astropy.table import Column

import cavityfield as cf
from physics import ETA, close

pytestmark = pytest.mark.usefixtures("quiet")
REGISTRY = pint.UnitRegistry()
REGISTRY.define("field = volt / meter")
for factor in (10, 20):
    REGISTRY.define(f"level{factor} = 1e-6 field; logbase: 10; logfactor: {factor}")
ARGUMENTS = {
    "immunity": lambda car, value: (cf.Equipment("e", immunity=value).immunity * ETA) ** 0.5,
    "outside": lambda car, value: (cf.Source("s", 1e9, outside=value).outside * ETA) ** 0.5,
    "rms": lambda car, value: cf.FieldDistribution(value).rms,
    "cdf": lambda car, value: cf.FieldDistribution(10).ppf(cf.FieldDistribution(10).cdf(value)),
    "samples": lambda car, value: cf.compare(car.field(2e9), [value, value]).rms,
}


@pytest.mark.parametrize("read", ARGUMENTS.values(), ids=ARGUMENTS)
@pytest.mark.parametrize(
    "level", [140 * u.dB(u.uV / u.m), 20 * u.dB(u.V / u.m), REGISTRY.Quantity(140, "level10")], ids=str
)
def test_ten_log_of_a_field_is_refused_and_the_cure_works(car, read, level):
    with pytest.raises(cf.InputError, match=r'ambiguous.*"140 dBuV/m"'):
        read(car, level)
    assert read(car, "140 dBuV/m") == close(10)


@pytest.mark.parametrize("read", ARGUMENTS.values(), ids=ARGUMENTS)
@pytest.mark.parametrize(
    "level",
    [140 * u.dB(u.uV**2 / u.m**2), REGISTRY.Quantity(140, "level20"), 1 * u.dex(u.V / u.m), 1e4 * u.mV / u.m],
    ids=str,
)
def test_a_level_that_is_clear_is_read(car, read, level):
    assert read(car, level) == close(10)


def test_arrays_columns_and_magnetic_fields(car):
    field = car.field(2e9)
    for levels in ([140, 120] * u.dB(u.uV / u.m), Column([140, 120], unit=u.dB(u.uV / u.m))):
        with pytest.raises(cf.InputError, match="140 dBuV/m"):
            cf.compare(field, levels)
    with pytest.raises(cf.InputError, match="80 dBuA/m"):
        cf.compare(field, [80] * u.dB(u.uA / u.m), "H")
    assert cf.compare(field, [80] * u.dB(u.uA**2 / u.m**2), "H").rms == close(0.01)


def test_levels_of_power_are_ten_log():
    assert cf.Equipment("e", immunity=10 * u.dB(u.W / u.m**2)).immunity == close(10)
    assert cf.Source("s", 1e9, 30 * u.dB(u.mW)).power == close(1)
