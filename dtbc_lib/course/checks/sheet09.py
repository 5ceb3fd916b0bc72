"""Checks for sheet 09."""

import math

import numpy as np
from scipy.special import binom

from ..._input import Array
from .judging import Exercise, between, uneven


def _euler(count: int, tau: float, c: float, *, fading: bool = True) -> Array:
    q, factor = np.arange(count), 1 / (1 + c * tau) if fading else 1.0
    return np.asarray(-math.sqrt(1 / tau + c) * binom(0.5, q) * (-factor) ** q)


def _half_derivative(t: Array, values: Array) -> float:
    """A broken line is a sum of ramps, one starting at each kink."""
    kinks = np.diff(np.diff(values) / np.diff(t), prepend=0)
    return float(2 * kinks @ np.sqrt((t[-1] - t[:-1]) / np.pi))


EXERCISES = {
    "09.1": Exercise(
        between((0.3, 3), (0.6, 4)),
        lambda t, p: math.gamma(p + 1) / math.gamma(p + 0.5) * t ** (p - 0.5),
        {
            "The gamma function's argument is one more than the power.": lambda t, p: (
                math.gamma(p + 1) / math.gamma(p - 0.5) * t ** (p - 0.5)
            )
        },
        symbolic=True,
    ),
    "09.2": Exercise(
        lambda rng: (int(rng.integers(3, 9)), rng.uniform(0.05, 0.3), rng.uniform(1, 4)),
        _euler,
        {
            "With absorption, older weights must fade.": lambda *given: _euler(
                *given, fading=False
            ),
            "The absorption is missing.": lambda count, tau, c: _euler(count, tau, 0),
        },
    ),
    "09.3": Exercise(
        between((0.5, 9)),
        lambda omega: [math.sqrt(omega), math.tan(math.pi / 8)],
        {
            "That is the square of |r|.": lambda omega: [
                math.sqrt(omega),
                math.tan(math.pi / 8) ** 2,
            ]
        },
    ),
    "09.4": Exercise(
        lambda rng: (uneven(rng, 7), np.append(0, rng.normal(size=6))),
        _half_derivative,
        {
            "The integral of 1/sqrt brings a factor 2.": lambda t, values: (
                _half_derivative(t, values) / 2
            )
        },
    ),
    "09.5": Exercise(
        between((0.1, 0.5), (1, 5), (0, 0.2)),
        lambda h, s, theta: (0.25 - theta) * h**2 * s / 4,
        {
            "The denominator of r tends to twice sqrt(s).": lambda h, s, theta: (
                (0.25 - theta) * h**2 * s / 2
            )
        },
        symbolic=True,
    ),
}
