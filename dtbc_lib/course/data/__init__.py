"""The data that the lessons use; docs/sources.md gives its sources."""

import csv
from fractions import Fraction
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class TableEntry(NamedTuple):
    """One entry of the paper's tables: its largest error, as printed and as recomputed."""

    table: int
    example: int
    theta: Fraction
    h: float
    M: int
    printed: str
    recomputed: float


def published_errors() -> list[TableEntry]:
    """The 43 entries of the three tables of Zlotnik and Koltsova."""
    return [
        TableEntry(int(table), int(example), Fraction(theta), float(h), int(M), text, float(value))
        for table, example, theta, h, M, text, value in _rows("published-errors.csv")
    ]


def seattle_temperature() -> tuple[NDArray[np.datetime64], NDArray[np.float64]]:
    """Dates and daily mean air temperatures in Celsius for Seattle, 2012 to 2015 (NOAA)."""
    dates, celsius = zip(*_rows("seattle-temperature.csv"), strict=True)
    return np.array(dates, dtype="datetime64[D]"), np.array(celsius, dtype=float)


def _rows(name: str) -> list[list[str]]:
    return list(csv.reader(files(__name__).joinpath(name).read_text("utf-8").splitlines()))[1:]
