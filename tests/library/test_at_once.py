"""`solve_at_once` against the time loop."""

import warnings

import numpy as np
import pytest

import dtbc_lib as dtbc
from tests.library.reference import CASES, TAU, H, random_case, relative_gap

X, T = np.linspace(0, 1, 11), np.linspace(0, 1, 101)
ENDS = ["Dirichlet", "Neumann", "Robin", "Convolution", "Transparent", "ModalTransparent"]


def random_end(kind, rng, t):
    phase = rng.uniform(0, 6)
    g = [rng.normal(), rng.normal(size=t.size), lambda t: np.cos(7 * t + phase)][rng.integers(3)]
    if kind == "Robin":
        return dtbc.Robin(rng.uniform(0, 3), g)
    if kind == "Convolution":
        older = rng.uniform(0, 1, rng.integers(1, 2 * t.size))
        return dtbc.Convolution([-1, *older / older.sum() / 2], g=g)
    if "Transparent" in kind:
        return getattr(dtbc, kind)(
            [phase, lambda x, t: np.sin(x + phase) * np.exp(-t)][rng.integers(2)]
        )
    return getattr(dtbc, kind)(g)


def result_and_warnings(solver, *given, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sol = solver(*given, **options)
    return sol, [(w.category, str(w.message), w.filename) for w in caught]


def assert_same_as_the_loop(problem, x, t, **options):
    loop, expected = result_and_warnings(dtbc.solve, problem, x, t, **options)
    sol, warned = result_and_warnings(dtbc.solve_at_once, problem, x, t, **options)
    assert relative_gap(sol.u, loop.u) < 1e-10
    assert warned == expected
    for side in ("left", "right"):
        assert sol.flux(side) == pytest.approx(loop.flux(side), abs=1e-7 * abs(loop.u).max())
    return sol, loop, warned


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("right", ENDS)
def test_random_problems_match_the_time_loop(case, right):
    seed = [list(CASES).index(case), ENDS.index(right)]
    rng = np.random.default_rng(seed)
    x, data, weights = random_case(seed, **CASES[case])
    t = rng.normal() + TAU * np.arange(rng.choice([2, 3, 8, 60]))
    data |= dict(left=random_end(rng.choice(ENDS), rng, t), right=random_end(right, rng, t))
    data |= dict(u0=rng.normal(size=x.size), f=[0, 2.5, data["f"]][rng.integers(3)])
    source = str(rng.choice(["averaged", "nodal"]))
    assert_same_as_the_loop(dtbc.Problem(**data), x, t, source=source, **weights)


@pytest.mark.parametrize(("cells", "steps"), [(1, 50), (400, 30), (5, 5000)])
def test_meshes_of_any_shape_match_the_time_loop(cells, steps):
    problem = dtbc.Problem(left=dtbc.Neumann(np.sin))
    assert_same_as_the_loop(problem, np.linspace(0, 1, cells + 1), np.linspace(0, 9, steps + 1))


def test_an_offset_costs_no_digits():
    cold = dtbc.solve(dtbc.Problem(left=dtbc.Neumann(np.sin)), X, T)
    hot = dtbc.Problem(u0=1e5, left=dtbc.Neumann(np.sin), right=dtbc.Transparent(1e5))
    assert relative_gap(dtbc.solve_at_once(hot, X, T).u - 1e5, cold.u) < 1e-10


def test_the_kernel_as_a_convolution_is_the_transparent_end():
    R = dtbc.convolution_kernel(T.size, h=H, tau=TAU, sigma=0.5, theta=1 / 12)
    problem = dtbc.Problem(left=dtbc.exact.PROBLEM_2.left, right=dtbc.Convolution(R / (2 * H)))
    expected = dtbc.solve(dtbc.exact.PROBLEM_2, X, T).u
    assert relative_gap(dtbc.solve_at_once(problem, X, T).u, expected) < 1e-10


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("weights", [[3], [40], [1e4], [0, 30], [0, -30], [-1, 0, 0, 60]])
def test_a_convolution_that_feeds_energy_in_is_refused_however_late_it_is_stirred(side, weights):
    late = dtbc.Convolution(weights, g=1.0 * (T > 0.95))
    problem = dtbc.Problem(**{"left": dtbc.Neumann(), "right": dtbc.Neumann(), side: late})
    with pytest.raises(ValueError, match=r"unstable.* solve .*Convolution"):
        dtbc.solve_at_once(problem, X, T)


@pytest.mark.parametrize(
    ("x", "t", "options", "cause"),
    [
        (X, T**2, {}, "uniform t"),
        (X, T, {"sigma": 0}, "unstable"),
        (np.arange(10**4), np.arange(10**4), {}, "memory"),
    ],
)
def test_a_refusal_names_its_cause_and_solve(x, t, options, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        dtbc.solve_at_once(dtbc.exact.PROBLEM_2, x, t, **options)
    assert caught.match(r"\bsolve\b")
