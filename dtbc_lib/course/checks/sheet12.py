"""Checks for sheet 12."""

from functools import cache

import numpy as np
from scipy.special import ndtr

from ... import Dirichlet, Problem, Transparent, solve
from ..._input import Array
from ..data import seattle_temperature
from .judging import Exercise, Rng, among, between


def _reversed(rho: float, b: float, omega: float) -> list[float]:
    return [np.pi * np.sqrt(2 * b / (omega * rho)), np.exp(-np.pi)]


def _thermometers(rng: Rng) -> tuple[Array, Array, float, float]:
    gap, damping_depth = rng.uniform(0.3, 1), rng.uniform(1.5, 3)
    n, angle = np.array([1, 5, 12]), np.linspace(0, 2 * np.pi, 73, endpoint=False)
    at_top = np.array([8, 2, 2]) * np.exp(1j * (np.outer(angle, n) + rng.uniform(0, 6, 3)))
    below = at_top * np.exp(-(1 + 1j) * np.sqrt(n) * gap / damping_depth)
    return 11 + at_top.real.sum(axis=1), 11 + below.real.sum(axis=1), gap, 3.15e7


def _diffusivity(ratio: float, gap: float, period: float) -> float:
    return float(np.pi / period * (gap / np.log(ratio)) ** 2)


@cache
def _safe_depth(colder: float, b: float, day: float = 86400) -> float:
    air = seattle_temperature()[1]
    ends = Dirichlet(air), Transparent(air.mean())
    problem = Problem(rho=2e6, b=b, u0=air.mean(), left=ends[0], right=ends[1])
    lowest = solve(problem, np.arange(61) / 20, day * np.arange(air.size)).u.min(axis=0)
    return int(np.argmax(lowest >= colder)) / 20


def _call(S: float, K: float, T: float, r: float, v: float, *, time_value: float = 1) -> float:
    spread, strike = v * np.sqrt(T), K * np.exp(-r * T)
    d = np.log(S / strike) / spread + spread / 2
    price, floor = S * ndtr(d) - strike * ndtr(d - spread), max(S - strike, 0)
    return float(floor + time_value * (price - floor))


EXERCISES = {
    "12.1": Exercise(
        between((1e6, 3e6), (0.5, 2), (1e5, 3e7)),
        lambda rho, b, period: _reversed(rho, b, 2 * np.pi / period),
        {"omega is an angular frequency.": lambda rho, b, period: _reversed(rho, b, 1 / period)},
    ),
    "12.2": Exercise(
        _thermometers,
        lambda upper, lower, *rest: _diffusivity(
            abs(np.fft.fft(upper)[1] / np.fft.fft(lower)[1]), *rest
        ),
        {
            "The range of the readings includes the weather.": lambda upper, lower, *rest: (
                _diffusivity(np.ptp(upper) / np.ptp(lower), *rest)
            )
        },
        tol=1e-6,
    ),
    "12.3": Exercise(
        lambda rng: (rng.uniform(0.01, 0.1, 4), rng.uniform(1e6, 3e6, 4), rng.uniform(0.05, 2, 4)),
        lambda d, rho, b: [np.average(rho, weights=d), 1 / np.average(1 / b, weights=d)],
        {
            "Layers in series do not average their conductivities.": lambda d, rho, b: [
                np.average(rho, weights=d),
                np.average(b, weights=d),
            ]
        },
    ),
    "12.4": Exercise(
        among((2.0, 1.0), (5.0, 0.6), (9.0, 1.6), (9.5, 1.2), (8.0, 2.0)),
        _safe_depth,
        {
            "That is the last node that freezes.": lambda colder, b: _safe_depth(colder, b) - 0.05,
            "With SI coefficients, the times must be in seconds.": lambda colder, b: _safe_depth(
                colder, b, 1
            ),
        },
    ),
    "12.5": Exercise(
        between((-3, 3), (0.5, 2)),
        lambda a, b: [-a / (2 * b), a**2 / (4 * b)],
        {
            "The absorption enters the equation with a minus sign.": lambda a, b: [
                -a / (2 * b),
                -(a**2) / (4 * b),
            ]
        },
        symbolic=True,
    ),
    "12.6": Exercise(
        between((80, 120), (95, 105), (0.5, 2), (0, 0.06), (0.2, 0.4)),
        _call,
        {
            "Each side of the kink gets only half of the source.": lambda *given: _call(
                *given, time_value=2
            )
        },
        tol=1e-4,
    ),
}
