"""Tables in many dialects, with hostile labels and headings: the right values, or the true cause."""

import math
import random

import numpy as np
import pytest

import cavityfield as cf
from physics import EPS0, close

pytestmark = pytest.mark.usefixtures("quiet")
SEEDS, TABLES_EACH = range(3), 120
LABELS = [
    "driver",
    "end of aisle",
    "END",
    "End wall",
    "begin",
    "BEGIN row",
    "#2",
    "# 3",
    "seat #4",
    "!door",
    "%5",
    "Max's seat",
    "min 5",
    "Mean street",
    "Limit switch",
    "NaN",
    "-",
    "n/a",
    "a, b",
    "a; b",
    "12:30",
    "01.02.2024",
    "1e3 lux",
    "Reference point",
    "Tür",
    "E",
    "f",
    "Position",
    "2nd row",
    "**",
]
SUMMARIES = [
    "Average",
    "MAX",
    "Min.",
    "Limit",
    "Mean of all points",
    "Std dev",
    "95th percentile",
    "Mittelwert",
    "Total:",
]
MISSING = ["NaN", "nan", "n/a", "-", "#N/A", "", "\0"]
PREAMBLE = ["Survey of car 5", "# probe 2", "Operator: A. N. Other", "! 2024-02-01", "", "Serial no.{0}1234"]
UNIT_FORMS = ["{} ({})", "{} [{}]", "{}[{}]", "{} / {}", "{} in {}"]
FREQUENCY_UNITS = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
# How each unit writes a field in V/m.
FIELD_UNITS = {
    "V/m": lambda field: field,
    "mV/m": lambda field: 1e3 * field,
    "dBµV/m": lambda field: 20 * math.log10(field) + 120,
    "dB(uV/m)": lambda field: 20 * math.log10(field) + 120,
    "dBV/m": lambda field: 20 * math.log10(field),
}
FIELD_NAMES = dict.fromkeys(["E", "|E|", "E rms", "Field strength", "Reading", "Feldstärke", "E_total"], 1.0)
FIELD_NAMES |= dict.fromkeys(["E pk", "E peak", "Epk", "Peak field"], 2**0.5)
OTHER_FIELDS = [
    "Limit",
    "E max",
    "Uncertainty",
    "Ez",
    "Ez_abs",
    "E p-p",
    "E/10",
    "Noise",
    "ΔE",
    "E min",
    "√E",
]


class Dialect:
    """One way to write a table. Between spaces, what is a label and what is a number may be unclear."""

    def __init__(self, chance):
        self.chance = chance
        self.separator = chance.choice([",", ";", "\t", "|", "   ", ", "])
        self.has_comma = self.separator in ";\t" and chance.random() < 0.4
        self.is_spaced, self.is_quoted = self.separator == "   ", chance.random() < 0.15
        self.form, self.digits = chance.choice(UNIT_FORMS), chance.choice(["{:.6f}", "{:.8e}", "{:.8E}"])

    def heading(self, name, unit):
        return ("{} {}" if "(" in unit else self.form).format(name, unit) if unit else name

    def cell(self, value):
        if not isinstance(value, str):
            value = self.digits.format(value).replace(".", "," if self.has_comma else ".")
        needs_quotes = self.separator[0] in value or (self.is_spaced and "|" in value)
        return f'"{value}"' if value.strip("\0") and (self.is_quoted or needs_quotes) else value

    def missing(self):
        return self.chance.choice(MISSING[:-2] if self.is_spaced else MISSING)

    def text(self, header, rows):
        chance = self.chance
        lines = [line.format(self.separator) for line in chance.sample(PREAMBLE, chance.randrange(4))]
        for row in [header, *rows]:
            lines += [self.separator.join(map(self.cell, row))]
            lines += [chance.choice(["", "# checked", "-----"])] * (chance.random() < 0.1)
        text = chance.choice(["\n", "\r\n", "\r"]).join([*lines, chance.choice(["", "END"])])
        return text.encode("utf-8" if "\0" in text else chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


def shuffled(chance, columns):
    """A header and rows, from columns by heading. The first stays in front."""
    first, *rest = columns
    header = [first, *chance.sample(rest, len(rest))]
    return header, list(zip(*(columns[name] for name in header), strict=True))


def sample_table(chance):
    """A table's text, its values at 2 GHz or else the cause of its refusal, and the rows to leave out."""
    dialect, unit = Dialect(chance), chance.choice(list(FIELD_UNITS))
    name, crest = chance.choice(list(FIELD_NAMES.items()))
    kinds = ["sample", *chance.choices(["sample", "missing", "summary", "other"], [5, 1, 1, 1], k=6)]
    fields = [chance.uniform(0.5, 90) for _ in kinds]
    cells = [FIELD_UNITS[unit](crest * field) for field in fields]
    cells = [
        dialect.missing() if kind == "missing" else cell for kind, cell in zip(kinds, cells, strict=True)
    ]
    labels = ["door", *(chance.choice(SUMMARIES if kind == "summary" else LABELS) for kind in kinds[1:])]
    expected = sorted(field for kind, field in zip(kinds, fields, strict=True) if kind == "sample")
    fault = chance.random()
    if fault < 0.1:
        name, expected = chance.choice(OTHER_FIELDS), "something else|components lack"
    elif fault < 0.15:
        labels[-1], cells[-1], expected = chance.choice(LABELS[:6]), "OVER", "'OVER' under"
        kinds[-1] = "sample"
    columns = {"Position": labels, dialect.heading(name, unit): cells}
    if "other" in kinds:
        hertz, scale = chance.choice(list(FREQUENCY_UNITS.items()))
        heading = dialect.heading(chance.choice(["f", "Test frequency", "Frequenz"]), hertz)
        columns[heading] = [(9e8 if kind == "other" else 2e9) / scale for kind in kinds]
    for decoy in chance.sample([("Limit", "V/m"), ("Uncertainty", "V/m"), ("x", "m"), ("T", "K")], 2):
        columns.setdefault(dialect.heading(*decoy), [61.0] * len(kinds))
    return dialect.text(*shuffled(chance, columns)), expected, len(kinds) - kinds.count("sample")


def material_table(chance):
    """A table's text, and its permittivities at 1, 2 and 3 GHz or else the cause of its refusal."""
    dialect, frequency = Dialect(chance), np.array([1e9, 2e9, 3e9])
    real, loss = (np.array([chance.uniform(*span) for _ in frequency]) for span in ((2, 50), (0.1, 2)))
    sigma, (hertz, scale) = 2 * np.pi * frequency * EPS0 * loss, chance.choice(list(FREQUENCY_UNITS.items()))
    ways = [
        [("eps''", "", loss), ("e''", "", -loss), ("Loss factor", "", loss), ("Im(eps)", "", -loss)],
        [("tan d", "", loss / real), ("tan δ", "%", 100 * loss / real), ("Loss tangent", "", loss / real)],
        [("sigma", "S/m", sigma), ("Elec. Cond.", "S/m", sigma), ("Conductivity", "mS/m", 1e3 * sigma)],
    ]
    losses, expected = (
        [chance.choice(way) for way in chance.sample(ways, chance.randint(1, 3))],
        real - 1j * loss,
    )
    if chance.random() < 0.2:
        name = chance.choice(["Damping", "1/tan d", "tan d x1000", "magnetic loss tangent", "Q", "rho"])
        losses, expected = [(name, "", loss)], "could be a loss"
    columns = {
        dialect.heading("frequency", chance.choice([hertz, ""]) if hertz == "Hz" else hertz): frequency
        / scale,
        chance.choice(["e'", "ε'", "Permittivity", "Dk", "Re(eps)"]): real,
    } | {dialect.heading(name, unit): values for name, unit, values in losses}
    return dialect.text(*shuffled(chance, columns)), expected


def q_table(chance):
    """A table's text, and its Q at 1, 2 and 3 GHz or else the cause of its refusal."""
    dialect, q = Dialect(chance), [chance.uniform(50, 5e4) for _ in range(3)]
    hertz, scale = chance.choice(list(FREQUENCY_UNITS.items()))
    name, unit, values = chance.choice(
        [("Q", "", q), ("Quality factor", "", q), ("Güte", "", q), ("Q", "dB", list(10 * np.log10(q)))]
    )
    if chance.random() < 0.3:
        name, unit = chance.choice(["Q/1000", "1/Q", "kQ", "logQ", "Q⁻¹", "Q·f", "Qx1000", "S21"]), ""
        q = "something else"
    columns = {dialect.heading("f", hertz): [1e9 / scale, 2e9 / scale, 3e9 / scale, 4e9 / scale, "Average"]}
    columns[dialect.heading(name, unit)] = [*values, dialect.missing(), 7.0]
    return dialect.text(*shuffled(chance, columns)), q


def holds(read, path, expected, tolerance=1e-5):
    try:
        values = read(path)
    except cf.InputError as error:
        return isinstance(expected, str) and any(cause in str(error) for cause in expected.split("|"))
    return not isinstance(expected, str) and list(values) == close(list(expected), tolerance)


@pytest.mark.parametrize("seed", SEEDS)
def test_samples(car, save, seed):
    chance, field = random.Random(seed), car.field(2e9)
    for _ in range(TABLES_EACH):
        text, expected, skipped = sample_table(chance)
        path = save(text, "samples.csv")
        assert holds(lambda path: cf.compare(field, path).samples, path, expected), text
        assert isinstance(expected, str) or cf.compare(field, path).reading["rows_skipped"] == skipped, text


@pytest.mark.parametrize("seed", SEEDS)
def test_materials_and_losses(save, seed):
    chance, at = random.Random(seed), [1e9, 2e9, 3e9]
    for _ in range(TABLES_EACH):
        text, expected = material_table(chance)
        assert holds(lambda path: cf.Material.read(path).complex_permittivity(at), save(text), expected), text
        text, expected = q_table(chance)
        assert holds(lambda path: cf.Table.read(path, "q")(at), save(text), expected), text
