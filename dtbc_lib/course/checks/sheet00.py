"""Checks for sheet 00."""

from functools import cache

import numpy as np

from ... import Dirichlet, Neumann, Problem, Transparent, solve
from ..._input import Array
from .judging import Exercise, among, between


def _step(U: Array, r: float, ghost: int = -2, in_place: bool = False) -> Array:
    old = np.append(U, U[ghost])
    new = old if in_place else old.copy()
    for j in range(1, U.size):
        new[j] += r * (old[j - 1] - 2 * old[j] + old[j + 1])
    return new[:-1]


def _images(x: float, t: float, source: float, sign: int = 1) -> Array:
    pulse, image = np.exp(-(np.array([x, x - source]) ** 2) / (4 * t)) / np.sqrt(t)
    return np.array([pulse - sign * image, pulse + sign * image])


@cache
def _cells(T: float, tol: float) -> int:
    def near(J: int, right: Neumann | Transparent) -> Array:
        problem = Problem(left=Dirichlet(1), right=right)
        return solve(problem, np.arange(J + 1) / 10, np.linspace(0, T, 51)).u[:, :11]

    endless = near(10, Transparent())
    return next(J for J in range(10, 999) if np.abs(near(J, Neumann()) - endless).max() <= tol)


EXERCISES = {
    "00.1": Exercise(
        between((1, 5), (1, 2), (2, 5), (3, 9)),
        lambda X, T, a, new: X * np.sqrt(a * new / T),
        {
            "Heat does not spread in proportion to time.": lambda X, T, a, new: X * a * new / T,
            "The factor a rescales time, not distance.": lambda X, T, a, new: (
                X * a * np.sqrt(new / T)
            ),
        },
    ),
    "00.2": Exercise(
        lambda rng: (
            rng.normal(size=9),
            rng.normal(size=rng.integers(2, 8)),
            rng.uniform(0.1, 0.4),
        ),
        lambda R, U, h: np.convolve(R, U)[U.size - 1] / (2 * h),
        {
            "R[0] belongs to the newest value.": lambda R, U, h: R[: U.size] @ U / (2 * h),
            "The factor 1/(2h) is missing.": lambda R, U, h: np.convolve(R, U)[U.size - 1],
            "The convolution is off by one: it starts with R[0].": lambda R, U, h: (
                np.convolve(R[1:], U)[U.size - 1] / (2 * h)
            ),
            "Level 0 is missing from the sum.": lambda R, U, h: (
                np.convolve(R, U[1:])[U.size - 2] / (2 * h)
            ),
        },
    ),
    "00.3": Exercise(
        lambda rng: (rng.normal(size=6), rng.uniform(0.1, 0.5)),
        _step,
        {
            "The interior is right. Which node does the mirror show?": lambda U, r: _step(U, r, -1),
            "New values are used where old ones are needed.": lambda U, r: _step(U, r, -1, True),
        },
    ),
    "00.4": Exercise(
        between((0, 1), (0.3, 2), (1, 2)),
        lambda x, t, X: _images(x, t, 2 * X),
        {
            "The wall must be half way between the pulses.": lambda x, t, X: _images(x, t, X),
            "The two walls are swapped.": lambda x, t, X: _images(x, t, 2 * X, -1),
        },
        symbolic=True,
    ),
    "00.5": Exercise(
        among((0.5, 1e-3), (1.0, 1e-4), (2.0, 1e-2), (0.02, 1e-2), (4.0, 1e-3)),
        _cells,
        {"That counts nodes, not cells.": lambda T, tol: _cells(T, tol) + 1},
    ),
}
