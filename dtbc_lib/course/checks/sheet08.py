"""Checks for sheet 08."""

from functools import cache

import numpy as np
from scipy.integrate import quad

from ... import exact, solve
from .judging import Exercise, Rng, among, between


def _three_runs(rng: Rng) -> tuple[float, ...]:
    ratio, order = rng.uniform(1.3, 3), rng.uniform(1, 4)
    return (*(rng.normal() + rng.uniform(-2, 2) * ratio ** (-order * np.arange(3))), ratio)


def _ramp(x: float, t: float) -> float:
    """A ramp is a sum of small steps."""
    return float(quad(lambda age: exact.surface_step(x, age), 0, t, epsabs=1e-13)[0])


@cache
def _best_theta(J: int, M: int, sigma: float = 1, first_level: int = 0) -> tuple[float, float]:
    x, t = np.linspace(0, 1, J + 1), np.linspace(0, 1, M + 1)
    runs = [solve(exact.PROBLEM_2, x, t, sigma=sigma, theta=n / 100).u for n in range(26)]
    errors = np.abs(runs - exact.example_2(x, t[:, None]))[:, first_level:].max(axis=(1, 2))
    return int(errors.argmin()) / 100, float(errors.min())


EXERCISES = {
    "08.1": Exercise(
        _three_runs,
        lambda a, b, c, ratio: np.emath.logn(ratio, (a - b) / (b - c)),
        {
            "The ratio is not always 2.": lambda a, b, c, ratio: np.log2((a - b) / (b - c)),
            "The finest run is not the truth.": lambda a, b, c, ratio: np.emath.logn(
                ratio, (a - c) / (b - c)
            ),
        },
    ),
    "08.2": Exercise(
        between((0.1, 2), (0.3, 2)),
        _ramp,
        {
            "That solves the equation, but does not start cold.": lambda x, t: t + x**2 / 2,
            "The shape is right. What is its value at x = 0?": lambda x, t: _ramp(x, t) / 4,
            "That has the right end values, but does not solve the equation.": lambda x, t: (
                t * exact.surface_step(x, t)
            ),
        },
        symbolic=True,
    ),
    "08.3": Exercise(
        lambda rng: (rng.normal(size=5), rng.normal(size=9), int(rng.integers(1, 5))),
        lambda coarse, fine, p: (2**p * fine[::2] - coarse) / (2**p - 1),
        {
            "Halving the step changes the error by a power of 2.": lambda coarse, fine, p: (
                (2 * p * fine[::2] - coarse) / (2 * p - 1)
            ),
            "The two profiles are compared at different places.": lambda coarse, fine, p: (
                (2**p * fine[:5] - coarse) / (2**p - 1)
            ),
        },
    ),
    "08.4": Exercise(
        among((5, 200), (4, 60), (3, 100), (5, 50), (4, 120)),
        _best_theta,
        {
            "That is the best value for the default sigma.": lambda J, M: _best_theta(J, M, 0.5),
            "That is the error at the last level only.": lambda J, M: _best_theta(J, M, 1, M),
        },
    ),
    "08.5": Exercise(
        between((1, 4), (1, 3), (1, 2)),
        lambda p, q, w: 1 / (1 + w * p / q),
        {"That is the share of the time error.": lambda p, q, w: 1 / (1 + q / (w * p))},
    ),
}
