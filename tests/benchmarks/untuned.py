"""`solve_adaptive` beside `solve_ivp`, each with its default tolerances."""

from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

import dtbc_lib as dtbc
from dtbc_lib.course import table
from tests.benchmarks.timing import best_times
from tests.library.closed_forms import UNRESOLVED


def by_lines(problem, x, t, **options):
    """Second-order differences on the spacing of `x`, with a wall five diffusion lengths on."""
    h, end = x[1] - x[0], problem.left
    nodes = x.size + round(5 * np.sqrt(problem.b / problem.rho * t[-1]) / h)
    capacity = problem.rho * h * np.array([0.5, *np.ones(nodes - 2), 0.5])

    def rate(time, u):
        inflow = (end.g(time) if callable(end.g) else end.g) - getattr(end, "k", 0) * u[0]
        flows = np.concatenate([[inflow], problem.b * (u[:-1] - u[1:]) / h, [0]])
        return (flows[:-1] - flows[1:]) / capacity

    return (
        solve_ivp(rate, t[[0, -1]], np.full(nodes, problem.u0), t_eval=t, **options).y[: x.size].T
    )


SOLVERS = {
    "solve_adaptive": lambda *given: dtbc.solve_adaptive(*given).u,
    "solve_ivp": by_lines,
    "solve_ivp, banded LSODA": partial(by_lines, method="LSODA", lband=1, uband=1),
}


def quench_and_flash():
    """default tolerances; the error is relative to the range"""
    rows = []
    for case, (problem, x, t, exact) in UNRESOLVED.items():
        levels = exact(x, t[1:, None])
        raced = case in ("quench", "flash", "late flash")
        for name in list(SOLVERS)[: None if raced else 1]:
            run = partial(SOLVERS[name], problem, x, t)
            error = float(np.abs(run()[1:] - levels).max() / np.ptp(levels))
            rows.append((case, name, f"{1000 * best_times(run, seconds=0.3)[0]:.1f}", error))
    table(["case", "solver", "ms", "error"], rows, ".1e")
