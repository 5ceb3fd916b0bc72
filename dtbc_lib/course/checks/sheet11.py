"""Checks for sheet 11."""

import numpy as np
from scipy.fft import dst, idst

from ... import Dirichlet, Problem, convolution_kernel, solve
from ..._input import Array
from .judging import Exercise, Rng, between


def _rates(N: int, width: float, theta: float) -> Array:
    dip = 2 - 2 * np.cos(np.linspace(0, np.pi, N + 1))
    return np.asarray((N / width) ** 2 * dip / (1 - theta * dip))


def _ball(rng: Rng) -> tuple[Array, Array, Array]:
    t = np.linspace(0, rng.uniform(0.5, 2), 21)
    return rng.uniform(1.5, 3) + np.linspace(0, 1, 9), t, np.sin(2 * t)


def _rod(r: Array, t: Array, surface: Array) -> Array:
    return np.asarray(solve(Problem(left=Dirichlet(surface)), r, t).u[-1])


def _cut_matrix(q: int, N: int, h: float, tau: float) -> Array:
    weights = [
        convolution_kernel(q + 1, h=h, tau=tau, sigma=0.5, theta=1 / 12, c=c)[q] / (2 * h)
        for c in _rates(N, 1, 1 / 12)[1:-1]
    ]
    return np.asarray(idst(weights * dst(np.eye(N - 1), 1), 1))


EXERCISES = {
    "11.1": Exercise(
        between((1000, 2000), (30, 40), (5, 10), (15, 25), (1e6, 3e6)),
        lambda probe, hot, cold, v, rho: (probe * (hot - v) / (v - cold)) ** 2 / rho,
        {
            "The effusivity is a square root.": lambda probe, hot, cold, v, rho: (
                probe * (hot - v) / (v - cold) / rho
            )
        },
    ),
    "11.2": Exercise(
        between((1, 2), (1, 3), (0.1, 0.5), (0, 0.12)),
        lambda g, g_rate, h, theta: g - (theta - 1 / 6) * h**2 * g_rate,
        {
            "With that sign the correction doubles the error.": lambda g, g_rate, h, theta: (
                g + (theta - 1 / 6) * h**2 * g_rate
            )
        },
        symbolic=True,
    ),
    "11.3": Exercise(
        lambda rng: (int(rng.integers(4, 9)), rng.uniform(0.5, 2), rng.uniform(0.05, 0.2)),
        _rates,
        {
            "The count is right; those are the continuous rates.": lambda N, width, theta: (
                (np.pi * np.arange(N + 1) / width) ** 2
            ),
            "The average across the strip changes the rates.": lambda N, width, theta: _rates(
                N, width, 0
            ),
            "The rates are right, but two waves are missing.": lambda *given: _rates(*given)[1:-1],
        },
    ),
    "11.4": Exercise(
        _ball,
        lambda r, t, surface: _rod(r, t, surface) * r[0] / r,
        {
            "The boundary data must be transformed too.": lambda r, t, surface: (
                _rod(r, t, surface) / r
            ),
            "That is v; transform it back.": lambda r, t, surface: _rod(r, t, surface) * r[0],
        },
    ),
    "11.5": Exercise(
        lambda rng: (int(rng.integers(5)), int(rng.integers(4, 8)), rng.uniform(0.1, 0.2), 0.01),
        _cut_matrix,
        {
            "The sine waves do not have unit length.": lambda q, N, h, tau: (
                _cut_matrix(q, N, h, tau) * N / 2
            ),
            "The factor 1/(2h) is missing.": lambda q, N, h, tau: _cut_matrix(q, N, h, tau) * 2 * h,
        },
    ),
}
