"""Checks for sheet 10."""

import numpy as np

from ... import Dirichlet, ModalTransparent, Problem, exact, solve
from ..._input import Array
from .judging import Exercise, Fault, OpenExercise, among, between


def _advance(weights: Array, factors: Array, totals: Array, value: float) -> Array:
    new = value + factors * totals
    return np.array([*new, np.sum(weights * new)])


def _echo(off: float, phi: Array, weights: Array, implicit: Array) -> float:
    return float(np.sum(weights * (off * np.sin(phi)) ** 2 / implicit))


def _inspect_times(t: Array, T: float) -> None:
    if t.ndim != 1 or not 2 <= t.size <= 31:
        raise Fault("Return at most 31 times, for 30 steps.")
    if t[0] != 0 or not np.isclose(t[-1], T) or np.diff(t).min() <= 0:
        raise Fault("The times must increase from 0 to T.")
    problem = Problem(u0=np.eye(101)[0], left=Dirichlet(1), right=ModalTransparent())
    sol = solve(problem, np.linspace(0, 1, 101), t)
    errors = np.abs(sol.u[-1] - exact.surface_step(sol.x, T))
    if errors.max() >= 1e-3:
        cause = "ringing near x = 0" if errors.argmax() < 10 else "smooth: the late steps are long"
        raise Fault(f"For T = {T:.2f} the error is {errors.max():.1e}. It is {cause}.")


def _inspect_sum(terms: Array, T: float) -> None:
    if terms.ndim != 2 or len(terms) != 2 or terms.shape[1] > 100:
        raise Fault("Return [weights, rates], with at most 100 of each.")
    t = np.geomspace(1, T, 2000)
    errors = np.abs(np.exp(-np.outer(t, terms[1])) @ terms[0] * np.sqrt(t) - 1)
    if not errors.max() < 1e-6:
        raise Fault(f"The relative error is {errors.max():.1e} at t = {t[errors.argmax()]:.3g}.")


EXERCISES = {
    "10.1": Exercise(
        between((0.001, 0.01), (1.05, 2), (1, 50)),
        lambda first, ratio, T: np.log1p(T * (ratio - 1) / first) / np.log(ratio),
        {
            "T is the sum of the steps, not the last of them.": lambda first, ratio, T: (
                np.log(T / first) / np.log(ratio)
            )
        },
    ),
    "10.2": Exercise(
        lambda rng: (
            rng.normal(size=3),
            rng.uniform(-0.9, 0.9, 3),
            rng.normal(size=3),
            rng.normal(),
        ),
        _advance,
        {
            "It is off by one: the new value has not aged.": lambda w, factors, totals, value: (
                _advance(w, factors, totals + value, 0)
            )
        },
    ),
    "10.3": Exercise(
        lambda rng: (rng.uniform(-2, -1), rng.uniform(2.5, 4), *rng.uniform(0.5, 3, (3, 5))),
        lambda off, diag, *rule: 2 / np.pi * _echo(off, *rule) - diag,
        {
            "The new modes depend on the new end value too.": lambda off, diag, *rule: -diag,
            "The factor 2/pi of (10.1) is missing.": lambda off, diag, *rule: (
                _echo(off, *rule) - diag
            ),
            "(10.2) has a minus sign, and the flux another.": lambda off, diag, *rule: (
                -2 / np.pi * _echo(off, *rule) - diag
            ),
        },
    ),
    "10.4": OpenExercise(between((0.5, 2)), _inspect_times),
    "10.5": OpenExercise(among((10.0,), (1e3,), (1e6,)), _inspect_sum),
}
