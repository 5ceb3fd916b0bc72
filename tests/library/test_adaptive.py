"""`solve_adaptive` against closed forms."""

import numpy as np
import pytest

import dtbc_lib as dtbc
from tests.library.closed_forms import FAMILIES, UNRESOLVED, random_problem

X, T = np.linspace(0, 1, 11), np.linspace(0, 1, 6)


def relative_error(sol, exact):
    levels = exact(sol.x, sol.t[1:, None]) if callable(exact) else exact
    return np.abs(sol.u[1:] - levels).max() / np.ptp(levels)


@pytest.mark.parametrize("case", UNRESOLVED)
def test_problems_that_the_given_meshes_do_not_resolve(case):
    problem, x, t, exact = UNRESOLVED[case]
    sol = dtbc.solve_adaptive(problem, x, t)
    assert np.array_equal(sol.x, x) and np.array_equal(sol.t, t)
    assert relative_error(sol, exact) < 1e-3
    assert sol.error_estimate <= 1e-3


@pytest.mark.parametrize(("seed", "tol"), [(0, 1e-2), (1, 1e-3), (2, 1e-4), (3, 1e-6)])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_random_problems_meet_the_tolerance(family, seed, tol):
    problem, x, t, levels = random_problem(family, seed)
    sol = dtbc.solve_adaptive(problem, x, t, tol=tol)
    assert relative_error(sol, levels) <= 2 * tol
    assert sol.error_estimate <= tol
