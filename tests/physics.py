"""Constants and comparisons that the tests share. None comes from the package."""

import csv

import pytest

from conftest import DATA

C = 299_792_458.0
EPS0 = 8.8541878128e-12
ETA = 376.730313668


def close(expected, rel=1e-9):
    """A purely relative comparison: pytest's default would pass any two tiny numbers."""
    return pytest.approx(expected, rel=rel, abs=0)


def rows(name):
    return list(csv.DictReader((DATA / name).read_text("utf-8").splitlines()))
