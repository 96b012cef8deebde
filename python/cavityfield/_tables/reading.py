"""The account of what was read from a table."""

from typing import TypedDict

NO_VALUE = "without a value"
SUMMARY = "summing up others"
COMMENTED = "commented out"
NO_FIELD = "with no field, as in metal"
OUT_OF_RANGE = "outside 100 kHz to 3 THz"
UNCONFIRMED = "set column to confirm that"


class Reading(TypedDict):
    """What was read. It is a plain dict, so that it is strict JSON and pickles without a class."""

    format: str
    column: str
    unit: str
    amplitude: str | None
    rows_used: int
    rows_skipped: int
    skipped: dict[str, int]
    columns_skipped: list[str]
    warnings: list[str]


def counted(count: int, noun: str = "row") -> str:
    """A count with its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def left_out(reading: Reading) -> str:
    """The rows that were left out, with the lines of those that have no value."""
    gaps = [text for text in reading["warnings"] if getattr(text, "code", "") == "table-gap"]
    others = {reason: count for reason, count in reading["skipped"].items() if not gaps or reason != NO_VALUE}
    accounts = [text.removeprefix("left out ") for text in gaps]
    return " and ".join(accounts + [f"{counted(count)} {reason}" for reason, count in others.items()])


def described(reading: Reading) -> str:
    """The account in a few words."""
    amplitude = {"peak": ", as peak values", "rms": ", as RMS values", None: ""}[reading["amplitude"]]
    is_stated = not reading["unit"] or reading["column"].endswith(
        (f"({reading['unit']})", f"[{reading['unit']}]")
    )
    unit = "" if is_stated else f" in {reading['unit']}"
    skipped = [f"{counted(count)} {reason}" for reason, count in reading["skipped"].items()]
    if reading["columns_skipped"]:
        skipped.append(counted(len(reading["columns_skipped"]), "column"))
    rest = f"; left out {', '.join(skipped)}" if skipped else ""
    return f"{counted(reading['rows_used'])} of {reading['column']}{unit}{amplitude}{rest}"
