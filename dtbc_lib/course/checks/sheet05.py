"""Checks for sheet 05."""

from typing import Any

import numpy as np

from ... import zhukovskii_roots
from .judging import Exercise, Function, Rng, between


def _coefficients(function: Function, count: int, radius: float, N: int) -> Any:
    z = radius * np.exp(2j * np.pi * np.arange(N) / N)
    return np.fft.fft(function(z))[:count] / N / radius ** np.arange(count)


def _warming(z: float, tau: float, sigma: float, mu: float) -> float:
    return tau * z / (1 - z) / (1 - z + tau * mu * (z + sigma * (1 - z)))


def _linear_functions(rng: Rng) -> tuple[list[float], list[float], int]:
    a1, theta = (rng.uniform(3, 5), 0.2) if rng.random() < 0.5 else (rng.uniform(0.3, 1), 0.05)
    return [0.6 - 2 * theta * a1, 0.4 + 2 * theta * a1], [a1, -a1], int(rng.integers(4, 9))


def _root_series(d: list[float], e: list[float], count: int, *, school: bool = False) -> Any:
    def gamma(z: Any) -> Any:
        return 1 + (e[0] + e[1] * z) / (d[0] + d[1] * z)

    inner = _coefficients(lambda z: zhukovskii_roots(gamma(z))[0], count, 0.7, 256)
    if not school or d[0] > 0:
        return inner
    # The outer root is 2 gamma minus the inner one; 1/d is a geometric series.
    twice_gamma = 2 * np.convolve(np.add(d, e), (-d[1] / d[0]) ** np.arange(count) / d[0])
    return twice_gamma[:count] - inner


EXERCISES = {
    "05.1": Exercise(
        between((-0.6, 0.6), (0.1, 0.9)),
        lambda z, tau: np.polyval((tau * np.arange(200)[::-1]) ** 2, z),
        {
            "The sequence is shifted by one level.": lambda z, tau: tau**2 * (1 + z) / (1 - z) ** 3,
            "The step tau is missing.": lambda z, tau: z * (1 + z) / (1 - z) ** 3,
        },
        symbolic=True,
    ),
    "05.2": Exercise(
        between((-0.6, 0.6), (0.1, 0.9), (0.5, 1), (1, 3)),
        _warming,
        {
            "There is no source at level 0.": lambda z, *rest: _warming(z, *rest) / z,
            "The right side is a sequence; transform it too.": lambda z, *rest: (
                _warming(z, *rest) * (1 - z) / z
            ),
        },
        symbolic=True,
    ),
    "05.3": Exercise(
        lambda rng: (np.append(rng.normal(size=8) + 1j * rng.normal(size=8), [-3, 2]),),
        lambda gamma: zhukovskii_roots(gamma)[0] - gamma,
        {"It is on the wrong branch in the left half-plane.": lambda gamma: -np.sqrt(gamma**2 - 1)},
    ),
    "05.4": Exercise(
        lambda rng: (
            rng.uniform(0.7, 1.1),
            rng.uniform(0.6, 0.85),
            int(rng.integers(4, 8)),
            int(rng.integers(4)),
        ),
        lambda a, r, N, m: _coefficients(lambda z: 1 / (1 - a * z), N, r, N)[m],
        {
            "The later terms hold further powers of a.": lambda a, r, N, m: a**m / (1 - r**N),
            "Include the first term of the series.": lambda a, r, N, m: a**m / ((a * r) ** -N - 1),
            "The radius has been lost.": lambda a, r, N, m: a**m / (1 - a**N),
            "That is the true coefficient, without the error.": lambda a, r, N, m: a**m,
        },
    ),
    "05.5": Exercise(
        _linear_functions,
        _root_series,
        {
            "It is on the wrong branch when d(0) < 0.": lambda *given: _root_series(
                *given, school=True
            )
        },
    ),
}
