"""Checks for sheet 07."""

import numpy as np

from ... import Dirichlet, Neumann, Problem, convolution_kernel, solve
from ..._input import Array
from ...scheme import cell_entries
from .judging import Exercise, among, between, uneven


def _slope_weights(h: float, rho: float, b: float, tau: float, count: int) -> Array:
    return convolution_kernel(count, h=h, tau=tau, sigma=0.5, theta=1 / 12, rho=rho, b=b) / (2 * h)


def _beyond(history: Array, n: int, h: float, tau: float, *, extra: int = 300) -> Array:
    problem = Problem(left=Dirichlet(history), right=Neumann())
    return solve(problem, h * np.arange(n + extra + 1), tau * np.arange(history.size)).u[:, n]


def _missing_flux(count: int, h: float, tau: float, sigma: float, theta: float) -> Array:
    """The flux of a long exterior whose end is 1 on level 0 only, less the convolution's."""
    problem = Problem(u0=np.eye(301)[0], right=Dirichlet())
    u = solve(problem, h * np.arange(301), tau * np.arange(count + 1), sigma=sigma, theta=theta).u
    new, old = (cell_entries(h, 1, 1, 0, tau, weight, theta) for weight in (sigma, sigma - 1))
    flux: Array = u[:-1, [1, 0]] @ old - u[1:, [1, 0]] @ new
    return flux - convolution_kernel(count + 1, h=h, tau=tau, sigma=sigma, theta=theta)[1:] / (
        2 * h
    )


def _early_flux(count: int, h: float, tau: float, sigma: float, theta: float) -> Array:
    off, diag = cell_entries(h, 1, 1, 0, tau, sigma, theta)
    return np.append(
        np.sqrt(diag**2 - off**2) - diag, _missing_flux(count, h, tau, sigma, theta)[:-1]
    )


EXERCISES = {
    "07.1": Exercise(
        lambda rng: (rng.normal(size=9), rng.normal(size=rng.integers(1, 7)), rng.uniform(1, 5)),
        lambda K, past, a: np.convolve(K, np.append(past, 0) - a)[past.size],
        {
            "Part of the term q = 0 is known too.": lambda K, past, a: np.convolve(K, past - a)[
                past.size
            ],
            "Off by one: K[1] goes with the last known value.": lambda K, past, a: (
                np.convolve(K, past - a)[past.size - 1] - K[0] * a
            ),
            "A convolution takes the history newest first.": lambda K, past, a: (
                K[1 : past.size + 1] @ (past - a) - K[0] * a
            ),
        },
    ),
    "07.2": Exercise(
        lambda rng: (uneven(rng, 6), *rng.uniform(1.5, 4, (2, 5)), rng.uniform(0.01, 0.1), 6),
        lambda x, rho, b, *rest: b[-1] * _slope_weights(x[-1] - x[-2], rho[-1], b[-1], *rest),
        {
            "These weights give a slope, but the row needs a flux.": lambda x, rho, b, *rest: (
                _slope_weights(x[-1] - x[-2], rho[-1], b[-1], *rest)
            ),
            "The kernel depends on the heat capacity.": lambda x, rho, b, *rest: (
                b[-1] * _slope_weights(x[-1] - x[-2], 1, b[-1], *rest)
            ),
            "Which cell does the exterior repeat?": lambda x, rho, b, *rest: (
                b[-1] * _slope_weights(x[1] - x[0], rho[-1], b[-1], *rest)
            ),
        },
    ),
    "07.3": Exercise(
        between((-2, 2), (2.5, 5)),
        lambda off, diag: -np.sqrt((diag - off) * (diag + off)),
        {
            "The pivots settle on the other root.": lambda off, diag: np.sqrt(diag**2 - off**2),
            "That is the corner entry; K^0 is asked for.": lambda off, diag: (
                diag + np.sqrt(diag**2 - off**2)
            ),
        },
    ),
    "07.4": Exercise(
        lambda rng: (
            np.append(0, rng.normal(size=12)),
            int(rng.integers(1, 5)),
            rng.uniform(0.1, 0.2),
            0.02,
        ),
        _beyond,
        {"There is no wall at that point either.": lambda *given: _beyond(*given, extra=0)},
    ),
    "07.5": Exercise(
        among((8, 0.1, 0.01, 0.5, 1 / 12), (6, 0.2, 0.005, 0.6, 0.2), (10, 0.1, 0.03, 1.0, 0.0)),
        _missing_flux,
        {"It is one level early: G^1 takes the coefficient of z.": _early_flux},
    ),
}
