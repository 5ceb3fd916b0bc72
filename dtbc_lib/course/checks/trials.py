"""Inputs to try an answer on. They have few digits, since a student may have to read them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._input import Array

Function = Callable[..., Any]
Rng = np.random.Generator
Case = tuple[Any, ...]
Inputs = Callable[[Rng], Case] | list[Case]

DRAWS = 8


def number(rng: Rng, low: float, high: float) -> float:
    return float(f"{rng.uniform(low, high):.3g}")


def numbers(rng: Rng, low: float, high: float, size: int | tuple[int, ...]) -> Array:
    return np.reshape([number(rng, low, high) for _ in range(np.prod(size))], size)


def whole(rng: Rng, low: int, high: int) -> int:
    """An integer from `low` to `high`, both included."""
    return int(rng.integers(low, high + 1))


def uneven(rng: Rng, count: int) -> Array:
    """Increasing points with random gaps, which start on either side of 0."""
    return np.round(rng.uniform(-1, 0.5) + np.cumsum(rng.uniform(0.1, 0.6, count)), 2)


def between(*ranges: tuple[float, float]) -> Callable[[Rng], Case]:
    """Inputs that are one float from each range."""

    def draw(rng: Rng) -> Case:
        return tuple(number(rng, *limits) for limits in ranges)

    return draw


def all_cases(inputs: Inputs, edges: list[Case]) -> list[Case]:
    """The same cases every time, the smallest first."""
    rng = np.random.default_rng(2012)
    usual = inputs if isinstance(inputs, list) else [inputs(rng) for _ in range(DRAWS)]
    return sorted([*edges, *usual], key=_size)


def _size(case: Case) -> tuple[int, int]:
    """How many numbers a case holds, and then how large its counts are."""
    counts = [abs(value) for value in case if isinstance(value, int)]
    return sum(np.size(value) for value in case), sum(counts)
