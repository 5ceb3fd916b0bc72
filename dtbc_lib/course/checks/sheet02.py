"""Checks for sheet 02."""

import numpy as np
from scipy.linalg import eigvalsh, solveh_banded

from ... import Mesh, step_limit
from ..._input import Array
from .judging import Exercise, between, uneven


def _stale_sweep(diagonal: Array, off: Array, rhs: Array) -> Array:
    multiples = off / diagonal[:-1]
    lower = np.eye(rhs.size) + np.diag(multiples, -1)
    upper = np.diag(diagonal - np.append(0, multiples * off)) + np.diag(off, 1)
    return np.asarray(np.linalg.solve(lower @ upper, rhs), dtype=float)


def _row(
    h: float, tau: float, sigma: float, theta: float, loss: float, *, share: float = 0.5
) -> Array:
    return np.array([(share - theta) * h / tau + sigma / h + loss, theta * h / tau - sigma / h])


def _limit(x: Array, sigma: float, theta: float, *, with_mass: bool = True) -> float:
    mesh, basis = Mesh(x), np.eye(x.size)[1:-1]
    stiff = mesh.inner_cells(mesh.backward(basis)[:, None], mesh.backward(basis))
    mass = mesh.form(basis[:, None], basis, theta) if with_mass else None
    return float(2 / (1 - 2 * sigma) / eigvalsh(stiff, mass)[-1])


EXERCISES = {
    "02.1": Exercise(
        between((0.1, 0.5), (0.1, 0.9), (-0.2, 0.2)),
        lambda h, sigma, theta: h**2 * (0.25 - theta) / (1 - sigma),
        {
            "It is the old level's weight that must cancel.": lambda h, sigma, theta: (
                h**2 * (0.25 - theta) / sigma
            ),
            "The average changes the sawtooth's rate.": lambda h, sigma, theta: (
                h**2 / 4 / (1 - sigma)
            ),
        },
    ),
    "02.2": Exercise(
        between((0.1, 0.5), (0.01, 0.1), (-0.2, 0.2)),
        lambda h, tau, theta: 0.5 + (theta - 1 / 12) * h**2 / tau,
        {
            "The two terms of (2.5) have opposite signs.": lambda h, tau, theta: (
                0.5 - (theta - 1 / 12) * h**2 / tau
            )
        },
        symbolic=True,
    ),
    "02.3": Exercise(
        lambda rng: (rng.uniform(2, 3, 7), rng.uniform(-1, 1, 6), rng.normal(size=7)),
        lambda diagonal, off, rhs: solveh_banded([np.append(0, off), diagonal], rhs),
        {"Divide by the diagonal entry as it is already changed by the sweep.": _stale_sweep},
    ),
    "02.4": Exercise(
        between((0.1, 0.5), (0.01, 0.1), (0.5, 0.9), (0, 0.2), (1, 3)),
        lambda h, tau, s, theta, k: _row(h, tau, s, theta, s * k),
        {
            "An end node owns only half a cell.": lambda h, tau, s, theta, k: _row(
                h, tau, s, theta, s * k, share=1
            ),
            "The storage is right. The loss is weighted in time too.": _row,
            "Both mistakes are still there.": lambda *given: _row(*given, share=1),
        },
    ),
    "02.5": Exercise(
        lambda rng: (uneven(rng, 9), rng.uniform(0, 0.4), rng.uniform(0.02, 0.2)),
        _limit,
        {
            "The mass matrix is missing.": lambda *given: _limit(*given, with_mass=False),
            "The mass matrix depends on theta.": lambda x, sigma, theta: _limit(x, sigma, 0),
            "That is the cautious limit of the smallest cell.": lambda x, sigma, theta: step_limit(
                np.diff(x), sigma=sigma, theta=theta
            ),
        },
    ),
}
