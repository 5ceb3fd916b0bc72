"""Checks for sheet 03."""

import numpy as np

from ... import Mesh
from ..._input import Array
from .judging import Exercise, Fault, OpenExercise, among, between, uneven


def _inspect_history(history: Array, sigma: float) -> None:
    if history.ndim != 1 or history.size < 2 or history[0] != 0:
        raise Fault("Return a list of values that starts with 0.")
    if -history[:-1] @ (sigma * history[1:] + (1 - sigma) * history[:-1]) <= 0:
        raise Fault(f"For sigma = {sigma:.2f} the sum in (3.6) is not positive.")


def _squares(x: Array, b: Array, U: Array) -> Array:
    return np.asarray(Mesh(x).inner_cells(b, Mesh(x).backward(U) ** 2))


def _mixed(U: Array, sigma: float) -> Array:
    return U[:-1] + sigma * np.diff(U, axis=0)


EXERCISES = {
    "03.1": Exercise(
        between((0.55, 1), (0.1, 5)),
        lambda sigma, s: 1 - 2 / (2 + (2 * sigma - 1) * s),
        {"The energy is half of the square.": lambda sigma, s: 0.5 - 1 / (2 + (2 * sigma - 1) * s)},
        symbolic=True,
    ),
    "03.2": Exercise(
        between((1, 3), (0.55, 1), (-2, 2), (4, 9)),
        lambda k, sigma, last, jumps: -k / 2 * (last**2 + (2 * sigma - 1) * jumps),
        {"The damping term of (3.3) is missing.": lambda k, sigma, last, jumps: -k / 2 * last**2},
    ),
    "03.3": OpenExercise(among((0.5,), (0.7,), (1.0,), (1.3,)), _inspect_history),
    "03.4": Exercise(
        lambda rng: (
            uneven(rng, 6),
            uneven(rng, 5),
            rng.uniform(1, 3, 5),
            rng.normal(size=(5, 6)),
            rng.uniform(0.5, 0.9),
        ),
        lambda x, t, b, U, s: np.diff(t) @ _squares(x, b, _mixed(U, s)),
        {
            "The time steps are not equal.": lambda x, t, b, U, s: (
                (t[1] - t[0]) * _squares(x, b, _mixed(U, s)).sum()
            ),
            "Mix the levels before you square.": lambda x, t, b, U, s: (
                np.diff(t) @ _mixed(_squares(x, b, U), s)
            ),
        },
    ),
    "03.5": Exercise(
        lambda rng: (uneven(rng, 7), rng.uniform(0.5, 3, 6)),
        lambda x, b: 1 / Mesh(x).inner_cells(b[-1], 1 / b),
        {
            "The gain gives a slope; the flux has the last cell's b too.": lambda x, b: (
                1 / Mesh(x).inner_cells(1, 1 / b)
            ),
            "That is safe but not sharp: keep each b in its cell.": lambda x, b: (
                b.min() / b[-1] / (x[-1] - x[0])
            ),
        },
    ),
}
