"""Checks for sheet 06."""

import numpy as np
from scipy.optimize import brentq

from ... import Exterior, modified_legendre
from .judging import Exercise, between


def _alternating_step(h: float, theta: float, c: float) -> float:
    def centre(tau: float) -> float:
        return Exterior(h=h, tau=tau, sigma=0.5, theta=theta, c=c).beta

    return float(brentq(centre, 1e-6, 10, xtol=1e-15))


EXERCISES = {
    "06.1": Exercise(
        between((-0.8, 0.1), (0.4, 0.9)),
        lambda alpha, beta: [beta, beta**2 + (beta**2 - alpha) / 4],
        {"Remember to divide by m.": lambda alpha, beta: [beta, 5 * beta**2 - alpha]},
    ),
    "06.2": Exercise(
        between((2, 9), (-2, 2), (-1, 1), (-1, 1)),
        lambda m, s, alpha, beta: [2 * beta * (m - s - 1), alpha * (2 * s + 2 - m)],
        {
            "Each factor z lowers the index, in m * y_m too.": lambda m, s, alpha, beta: [
                2 * beta * (m - s),
                alpha * (2 * s - m),
            ],
            "Mind the sign of B: both terms are added.": lambda m, s, alpha, beta: [
                2 * beta * (m - s - 1),
                alpha * (m - 2 * s - 2),
            ],
        },
        symbolic=True,
    ),
    "06.3": Exercise(
        lambda rng: (int(rng.integers(3, 9)), *between((-0.8, 0.1), (0.4, 0.9), (1.5, 3))(rng)),
        lambda n, alpha, beta, scale: -modified_legendre(n, alpha, beta) / scale,
        {
            "An inverse must divide by the scale.": lambda n, alpha, beta, scale: (
                -modified_legendre(n, alpha, beta) * scale
            )
        },
    ),
    "06.4": Exercise(
        between((0.1, 0.5), (0, 0.2), (1, 9)),
        _alternating_step,
        {"The sawtooth is absorbed too.": lambda h, theta, c: h * np.sqrt((1 - 4 * theta) / c)},
    ),
    "06.5": Exercise(
        between((0.5, 3), (0.5, 9)),
        lambda X, T: 1 - X / (X + np.sqrt(np.pi * T)),
        {
            "A factor 2 is lost, in the tail's integral or in a1.": lambda X, T: (
                1 - X / (X + 2 * np.sqrt(np.pi * T))
            ),
            "The kept weights add up to minus the tail.": lambda X, T: (
                1 - X / (X - np.sqrt(np.pi * T))
            ),
            "The slope is the sum divided by 2h.": lambda X, T: (
                1 - X / (X + np.sqrt(np.pi * T) / 2)
            ),
        },
    ),
}
