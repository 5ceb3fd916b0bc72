"""Checks for sheet 04."""

import numpy as np
from scipy.signal import lfilter

from ... import Mesh, convolution_kernel, zhukovskii_roots
from ..._input import Array
from .judging import Exercise, between


def _norm(W: Array, h: float, theta: float) -> float:
    return float(Mesh(h * np.arange(W.size)).form(W, W, theta))


EXERCISES = {
    "04.1": Exercise(
        lambda rng: (rng.normal(size=6), rng.uniform(0.1, 0.4)),
        lambda R, h: np.convolve(R, np.ones(R.size))[: R.size] / (2 * h),
        {
            "The factor 1/(2h) is missing.": lambda R, h: np.cumsum(R),
            "That is the response to a single tap.": lambda R, h: R / (2 * h),
        },
    ),
    "04.2": Exercise(
        between((0.1, 5)),
        lambda r: zhukovskii_roots(1 + 0.5 / r)[0],
        {"That root grows with distance.": lambda r: zhukovskii_roots(1 + 0.5 / r)[1]},
    ),
    "04.3": Exercise(
        lambda rng: (
            np.append(rng.normal(size=6), [0, 0]),
            rng.uniform(0.1, 0.4),
            rng.uniform(0.02, 0.25),
        ),
        _norm,
        {
            "Node J still has a whole share.": lambda W, h, theta: _norm(np.append(0, W), h, theta),
            "The weight theta has been lost.": lambda W, h, theta: _norm(W, h, 0),
        },
    ),
    "04.4": Exercise(
        lambda rng: (
            np.array([0, rng.uniform(1, 2), *rng.normal(size=5)]),
            rng.normal(size=6),
            rng.uniform(0.1, 0.4),
        ),
        lambda history, slopes, h: lfilter([2 * h], history[1:], slopes),
        {
            "The factor 2h is missing.": lambda history, slopes, h: lfilter(
                [1], history[1:], slopes
            ),
            "A convolution is not undone term by term.": lambda history, slopes, h: (
                2 * h * slopes / history[1:]
            ),
        },
    ),
    "04.5": Exercise(
        between((0.2, 0.6), (0, 0.2), (1, 9)),
        lambda h, theta, c: (
            convolution_kernel(200, h=h, tau=1, sigma=1, theta=theta, c=c).sum() / (2 * h)
        ),
        {"That is the continuous limit; the mesh adds a term.": lambda h, theta, c: -np.sqrt(c)},
    ),
}
