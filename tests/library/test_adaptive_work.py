"""The work of `solve_adaptive`, counted and not timed.

Refinement rescues the answer from a bad first mesh, so only these tests would notice one.
"""

import numpy as np
import pytest
from scipy.special import gamma

import dtbc_lib as dtbc
from dtbc_lib import Dirichlet, Problem
from dtbc_lib.adaptive import refinement
from dtbc_lib.adaptive.rounding import just_before, simultaneous, slack
from dtbc_lib.adaptive.search import find_marks
from tests.library.closed_forms import FAMILIES, plain_step, random_problem, surface_power

X = T = np.linspace(0, 1, 11)
# Millions of node updates for seeds 0 to 3 at tol = 1e-5. Each is about twice what is needed, and
# one halving more would cost four times.
BUDGETS = dict(
    surface_jumps=21,
    flash=7.1,
    quench=17,
    singular_flux=5,
    measured_surface=610,
    top_hat=24,
    layers_in_contact=14,
    source_pulse=36,
    settling=360,
    seasons=11,
    visitor=2.3,
    heated_absorber=24,
    switched_off=6.7,
)


@pytest.fixture
def updates(monkeypatch):
    """The node updates of each run that is made."""
    counts = []
    integrate = refinement.integrate

    def counted(run, saved):
        counts.append(run.tau.size * run.u0.size)
        return integrate(run, saved)

    monkeypatch.setattr(refinement, "integrate", counted)
    return counts


@pytest.mark.parametrize("seed", range(30))
def test_a_step_in_the_data_meets_a_tight_tolerance_in_five_halvings(seed, updates):
    data, exact = plain_step(np.random.default_rng(seed), X, T)
    sol = dtbc.solve_adaptive(Problem(**data), X, T, tol=1e-7)
    levels = exact(X, T[1:, None])
    assert np.abs(sol.u[1:] - levels).max() <= 1e-7 * np.ptp(levels)
    assert len(updates) <= 6 and sum(updates) < 5e6


@pytest.mark.parametrize("start", [0, -0.5, 1e4])
@pytest.mark.parametrize("when", [0, 5])
@pytest.mark.parametrize("end", [Dirichlet, dtbc.Neumann])
def test_the_work_does_not_depend_on_how_a_step_is_typed(end, when, start, updates):
    t = start + T
    halvings = set()
    for after in (np.greater, np.greater_equal):
        for early in (0, 3 * np.spacing(abs(t[when]))):
            updates.clear()
            problem = Problem(left=end(lambda s, a=after, e=early: 1.0 * a(s, t[when] - e)))
            dtbc.solve_adaptive(problem, X, t, tol=1e-6)
            halvings.add(len(updates) - 1)
    assert len(halvings) == 1 and max(halvings) <= 4


@pytest.mark.parametrize(("power", "halvings"), [(-0.03, 7), (0.02, 5), (0.07, 6)])
def test_a_weak_singularity_at_the_start_gets_its_sudden_step(power, halvings, updates):
    x, t = np.array([0.0, 1.0]), np.array([0, 0.1, 1])
    problem = Problem(left=dtbc.Neumann(lambda s: s**power / gamma(1 + power)))
    sol = dtbc.solve_adaptive(problem, x, t, tol=1e-6)
    levels = surface_power(2 * power + 1, x, t[1:, None])
    assert np.abs(sol.u[1:] - levels).max() <= 1e-6 * np.ptp(levels)
    assert len(updates) - 1 <= halvings


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_each_family_keeps_to_its_budget(family, updates):
    for seed in range(4):
        problem, x, t, _ = random_problem(family, seed)
        dtbc.solve_adaptive(problem, x, t, tol=1e-5)
    assert sum(updates) < 1e6 * BUDGETS[family.__name__]


@pytest.mark.parametrize("start", [0, -0.5, 1e4, 1.7e9])
@pytest.mark.parametrize("after", [np.greater, np.greater_equal])
@pytest.mark.parametrize("share_of_slack", [0, 0.5, 0.9])
def test_the_search_the_steps_and_the_runs_agree_about_a_switch(start, after, share_of_slack):
    t = start + T
    switch = t[5] - share_of_slack * slack(t)[5]
    _, in_t = find_marks(Problem(left=Dirichlet(lambda s: 1.0 * after(s, switch))), X, t, 1e-3)
    assert not after(just_before(t)[4], switch)
    assert in_t.points.size == 2 and np.abs(in_t.points - t[5]).max() <= simultaneous(t)[5]
