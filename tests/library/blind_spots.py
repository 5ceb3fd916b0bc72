"""Seeded families on which two runs are apt to agree and both be wrong.

Each takes a generator and chooses its own meshes, from 0 to 1. It returns them with the arguments
of a `Problem`, and with its solution `u(x, t)` for a row of `x` and a column of `t > 0`.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

import dtbc_lib as dtbc
from tests.library.closed_forms import bathed, decades, surface_power


class Case(NamedTuple):
    x: np.ndarray
    t: np.ndarray
    data: dict
    exact: object


def even(rng, low, high):
    return np.linspace(0, 1, 1 + int(decades(rng, low, high)))


def wall_response(x, rho, b, k, t):
    """A wall that takes a unit inflow at the left and is cooled by `k` at the right: `[t, node]`.

    Each cell's Laplace transform is exact, and is inverted on Talbot's contour.
    """
    angle = np.pi * (np.arange(32) + 0.5) / 32
    contour = angle / np.tan(angle) + 1j * angle
    slope = 1 / np.tan(angle) - angle / np.sin(angle) ** 2 + 1j
    s = 10 * contour / t

    # From the right: the inflow that a node needs per degree, and how much of it reaches the next.
    admittance = k + 0 * s
    passed = []
    for h, cell_rho, cell_b in zip(np.diff(x)[::-1], rho[::-1], b[::-1], strict=True):
        own = np.sqrt(s * cell_rho * cell_b)
        decay = np.exp(-h * own / cell_b)
        reflected = (own - admittance) / (own + admittance)
        passed.append(decay * (1 + reflected) / (1 + reflected * decay**2))
        admittance = own * (1 - reflected * decay**2) / (1 + reflected * decay**2)
    transform = np.cumprod([1 / (s * admittance), *passed[::-1]], axis=0)
    return (transform * np.exp(s * t) * slope * 10 / t).imag.mean(axis=-1).T


def wall(rng):
    """Two to five layers. Most have one cell, and some have a few or many."""
    layers = rng.integers(2, 6)
    cells = rng.choice([1, 1, 1, 2, 3, 8, 25], layers)
    widths = np.repeat(decades(rng, -1, 0, layers) / cells, cells)
    x = np.append(0, widths.cumsum()) / widths.sum()
    rho = np.repeat(decades(rng, -1.5, 0.5, layers), cells)
    b = np.repeat(decades(rng, -1.5, 0.5, layers), cells) * decades(rng, -2.5, 0.5)
    k = decades(rng, -1, 1)
    data = dict(rho=rho, b=b, left=dtbc.Neumann(1), right=dtbc.Robin(k))
    return Case(x, even(rng, 1.3, 2.5), data, lambda x, t: wall_response(x, rho, b, k, t))


def trace_of_absorption(rng):
    """A quench, with an absorption that changes greatly from cell to cell but does nothing."""
    x = even(rng, 0.7, 2)
    b, k = decades(rng, -4, 0), decades(rng, -2, 1)
    c = 1e-9 * np.exp(-300 * x[1:] ** 2)
    data = dict(b=b, c=c, left=dtbc.Robin(k, k))
    return Case(x, even(rng, 1.3, 2.5), data, lambda x, t: bathed(x, t, b, k))


def cycles_per_interval(rng):
    """A whole number or a half, or nearly so; or, one time in three, few enough to follow."""
    if rng.integers(3) == 0:
        return decades(rng, -2, -1.3)
    return rng.choice([0.5, 1, 1, 2, 3, 7]) * (1 + rng.choice([0, 0, 0.002, -0.02]))


def any_phase(rng):
    return rng.choice([0, np.pi / 2, rng.uniform(0, 2 * np.pi)])


def half_axis_response(x, t, b, roots):
    """The inverse Laplace transform of `exp(-x sqrt(s / b)) / prod(sqrt(s) + root)`."""
    xi = x / np.sqrt(4 * b * t)
    total = 0
    for i, root in enumerate(roots):
        others = np.delete(roots, i)
        total = total - root * erfcx(xi + root * np.sqrt(t)) / np.prod(others - root)
    return np.exp(-(xi**2)) * total


SORTS = ["Dirichlet", "Neumann", "Robin", "source", "ambient"]


def driven_by_a_sine(sort, omega, phase, b, k=1.0):
    """The data and the solution of a body at rest, until this sort of datum starts to cycle."""
    w = np.sqrt(1j * omega)

    def sine(t):
        return np.sin(omega * t + phase)

    def half_axis(factor, *roots):
        factor = factor * np.exp(1j * phase)
        return lambda x, t: (factor * half_axis_response(x, t, b, np.array([w, -w, *roots]))).imag

    def source(x, t):
        return np.cos(np.pi * x) * sine(t)

    def warmed(x, t):
        rate = b * np.pi**2
        size = (np.exp(1j * omega * t) - np.exp(-rate * t)) / (rate + 1j * omega)
        return np.cos(np.pi * x) * (np.exp(1j * phase) * size).imag

    def wave(x, t):  # from the right, and already on its way
        return np.exp(1j * (omega * t + phase) + (x - 1) * w / np.sqrt(b)).imag

    if sort == "Dirichlet":
        return dict(b=b, left=dtbc.Dirichlet(sine)), half_axis(1)
    if sort == "Neumann":
        return dict(b=b, left=dtbc.Neumann(sine)), half_axis(1 / np.sqrt(b), 0)
    if sort == "Robin":
        bath = dtbc.Robin(k, lambda t: k * sine(t))
        return dict(b=b, left=bath), half_axis(k / np.sqrt(b), k / np.sqrt(b))
    if sort == "source":
        return dict(b=b, f=source, left=dtbc.Neumann(), right=dtbc.Neumann()), warmed
    ends = dict(left=dtbc.Transparent(wave), right=dtbc.Transparent(wave))
    return dict(b=b, u0=lambda x: wave(x, 0), **ends), wave


def cycle_in_time(rng):
    t = even(rng, 1, 2.7)
    omega = 2 * np.pi * cycles_per_interval(rng) / t[1]
    b = omega * decades(rng, -2, 0)  # so that the cells can follow the wave
    data, exact = driven_by_a_sine(rng.choice(SORTS), omega, any_phase(rng), b, decades(rng, 0, 3))
    return Case(even(rng, 1.3, 2), t, data, exact)


def rippled(sort, kappa, phase, b):
    """An insulated rod whose "u0" or "f" is a sine, and its solution as a series of cosines."""
    n = np.pi * np.arange(5000)
    weights = sum(np.sin(phase + k / 2) * np.sinc(k / 2 / np.pi) for k in (kappa + n, kappa - n))
    weights[0] /= 2
    rates = np.maximum(b * n**2, 1e-100)

    def exact(x, t):
        growth = np.exp(-rates * t) if sort == "u0" else -np.expm1(-rates * t) / rates
        return (weights * growth) @ np.cos(n[:, None] * x)

    data = {str(sort): lambda x, t=0: np.sin(kappa * x + phase)}
    return data | dict(b=b, left=dtbc.Neumann(), right=dtbc.Neumann()), exact


def cycle_in_space(rng):
    x = even(rng, 1, 1.8)
    kappa = 2 * np.pi * cycles_per_interval(rng) / x[1]
    data, exact = rippled(rng.choice(["u0", "f"]), kappa, any_phase(rng), decades(rng, -4, -1))
    return Case(x, even(rng, 1.3, 2), data, exact)


def touching(rho, b, joint, before=np.less):
    """The data and the solution of two half-axes, at 1 and at 0, that meet at `joint`."""

    def side(left, right):
        return lambda x: np.where(before(x, joint), left, right)

    meets_at = 1 / (1 + np.sqrt(rho[1] * b[1] / (rho[0] * b[0])))

    def exact(x, t):
        left, right = (surface_power(0, x - joint, t, speed) for speed in np.divide(b, rho))
        return np.where(x < joint, 1 + (meets_at - 1) * left, meets_at * right)

    return dict(rho=side(*rho), b=side(*b), u0=side(1, 0), left=dtbc.Transparent(1)), exact


def contact(rng):
    """Two bodies, one time in four of one material, that meet on a node or between two."""
    x = even(rng, 1.3, 2.3)
    rho, b = decades(rng, -1, 0.3, 2), decades(rng, -4, 0, 2)
    if rng.integers(4) == 0:
        rho[1], b[1] = rho[0], b[0]
    joint = rng.choice([0.5, 0.5, rng.uniform(0.2, 0.8)])
    data, exact = touching(rho, b, joint, rng.choice([np.less, np.less_equal]))
    return Case(x, even(rng, 1.3, 2.3), data, exact)


BLIND_SPOTS = [wall, trace_of_absorption, cycle_in_time, cycle_in_space, contact]
