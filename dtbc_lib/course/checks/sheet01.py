"""Checks for sheet 01."""

import numpy as np

from ... import Mesh
from ..._input import Array
from .judging import Exercise, Fault, OpenExercise, among, between, uneven

SHARE = "A cell width h_j stands where the share h_{j+1/2} is needed."


def _jump(x: Array, b: Array, W: Array) -> Array:
    return np.diff(b * Mesh(x).backward(W))


def _inspect_energy(W: Array, J: int) -> None:
    if W.shape != (J + 1,) or W[0] != 0:
        raise Fault("Return J + 1 values, the first of them 0.")
    if Mesh(np.arange(J + 1)).form(W, W, 0.25 + 0.5 / J**2) >= 0:
        plain = np.allclose(W[2:], -W[1:-1]) and W.any()
        raise Fault("The first cell costs too much." if plain else "Its energy is not negative.")


EXERCISES = {
    "01.1": Exercise(
        lambda rng: (uneven(rng, 7),),
        lambda x: Mesh(x).inner(np.eye(x.size), 1),
        {
            SHARE: lambda x: np.append(x[1] - x[0], np.diff(x)),
            "An end node owns only half a cell.": np.gradient,
            "The two end nodes need weights too.": lambda x: Mesh(x).h_half,
        },
    ),
    "01.2": Exercise(
        lambda rng: (uneven(rng, 7), rng.uniform(1, 3, 6), rng.normal(size=7)),
        lambda x, b, W: _jump(x, b, W) / Mesh(x).h_half,
        {
            SHARE: lambda x, b, W: _jump(x, b, W) / np.diff(x)[:-1],
            "The width h_{j+1} stands where h_{j+1/2} is needed.": lambda x, b, W: (
                _jump(x, b, W) / np.diff(x)[1:]
            ),
            "b belongs inside the outer difference.": lambda x, b, W: (
                b[:-1] * _jump(x, b**0, W) / Mesh(x).h_half
            ),
        },
    ),
    "01.3": Exercise(
        between((0.1, 1), (0.1, 1)),
        lambda h_left, h_right: np.array([h_right, h_left]) / (h_left + h_right),
        {"Those are the weights of the central quotient itself.": lambda *h: np.array(h) / sum(h)},
        symbolic=True,
    ),
    "01.4": Exercise(
        between((0.1, 0.9), (-2, 2), (-2, 2)),
        lambda h, dU, dW: -h * dU * dW,
        {"The quotient divides by h once.": lambda h, dU, dW: -(h**2) * dU * dW},
    ),
    "01.5": OpenExercise(among((20,), (33,), (64,), (101,)), _inspect_energy),
}
