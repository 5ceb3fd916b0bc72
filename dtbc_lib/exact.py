"""Closed-form solutions of `u_t = u_xx` on the half-axis, and the paper's two examples."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc

from ._input import Array, as_finite, require
from .boundaries import Dirichlet
from .problem import Problem

__all__ = ["PROBLEM_1", "PROBLEM_2", "example_1", "example_2", "surface_step"]


def example_1(x: ArrayLike, t: ArrayLike) -> Any:
    """A Gaussian pulse of height 1 at `x = 1.25` that spreads out.

    Example:
        >>> float(example_1(1.25, 3 / 32))
        0.5
    """
    age = _not_negative(t, "t") + 0.03125
    return np.sqrt(0.03125 / age) * np.exp(-((as_finite(x, "x") - 1.25) ** 2) / (4 * age))


def example_2(x: ArrayLike, t: ArrayLike) -> Any:
    """A cold half-axis whose surface is held at `t^2`: `32 t^2 I_4(x / (2 sqrt(t)))`."""
    t = _not_negative(t, "t")
    return 32 * t**2 * _repeated_erfc(4, _similarity(x, t))


def surface_step(x: ArrayLike, t: ArrayLike) -> Any:
    """A cold half-axis whose surface is held at 1: `erfc(x / (2 sqrt(t)))`."""
    return erfc(_similarity(x, _not_negative(t, "t")))


def _not_negative(value: ArrayLike, name: str) -> Array:
    values = as_finite(value, name)
    require(values >= 0, values, name, f"this solution is defined for {name} >= 0")
    return values


def _similarity(x: ArrayLike, t: Array) -> Array:
    """`x / (2 sqrt(t))`, cut off where `erfc` is zero anyway, which also settles `t = 0`."""
    x = _not_negative(x, "x")
    with np.errstate(all="ignore"):
        return np.where(x == 0, 0.0, np.minimum(x / (2 * np.sqrt(t)), 30.0))


def _repeated_erfc(n: int, xi: Array) -> Array:
    """The n-th repeated integral of erfc, from `2 i I_i = I_{i-2} - 2 xi I_{i-1}`."""
    before, upward = 2 / np.sqrt(np.pi) * np.exp(-(xi**2)), erfc(xi)
    for i in range(1, n + 1):
        before, upward = upward, (before - 2 * xi * upward) / (2 * i)
    # Upward the terms cancel for large xi; the ratios I_i / I_{i-1}, run downward, do not.
    downward, ratio, twice_xi = erfc(xi), np.zeros(xi.shape), 2 * np.maximum(xi, 2)
    for i in range(n + 70, 0, -1):
        ratio = 1 / (twice_xi + 2 * (i + 1) * ratio)
        if i <= n:
            downward = downward * ratio
    return np.asarray(np.where(xi < 2, upward, downward), dtype=float)


PROBLEM_1 = Problem(u0=lambda x: example_1(x, 0), left=Dirichlet(lambda t: example_1(0, t)))
"""The problem that `example_1` solves; the paper ends its mesh at `x = 2.5`."""

PROBLEM_2 = Problem(left=Dirichlet(lambda t: t**2))
"""The problem that `example_2` solves; the paper ends its mesh at `x = 1`."""
