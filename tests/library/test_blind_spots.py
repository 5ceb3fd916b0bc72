"""Wrong answers on which two runs could agree, and faults of the check itself."""

import warnings
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import RectBivariateSpline

import dtbc_lib as dtbc
from dtbc_lib import Dirichlet, Neumann, Problem, Robin, Transparent
from dtbc_lib.boundaries import History
from dtbc_lib.closure import Boundary
from dtbc_lib.discrete import Discrete, checked_meshes
from dtbc_lib.guards.other_meshes import other_nodes
from tests.library import alarms
from tests.library.blind_spots import (
    BLIND_SPOTS,
    SORTS,
    contact,
    driven_by_a_sine,
    rippled,
    touching,
    wall_response,
)
from tests.library.closed_forms import decades

L = np.linspace
X, T = L(0, 1, 41), L(0, 1, 201)
SOLVERS = [dtbc.solve, dtbc.solve_at_once]


def heard(problem, x=X, t=T, solver=dtbc.solve, **options):
    """The solution, and the text of its warnings, one a line."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        sol = solver(problem, x, t, **options)
    doubts = [w for w in caught if w.category is dtbc.AccuracyWarning]
    assert all(w.filename == __file__ for w in doubts)
    return sol, "\n".join(str(w.message) for w in doubts)


def late_error(sol, exact):
    expected = exact(sol.x, sol.t[1:, None])
    return np.abs(sol.u[1:] - expected)[sol.t[1:] >= sol.t[-1] / 4].max() / np.ptp(expected)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("cells", [[1, 1, 1, 1], [1, 20, 20, 5], [1, 1, 31, 2]], ids=str)
def test_a_layer_of_one_cell_is_checked(solver, cells):
    def error_and_warnings(cells):
        x = np.append(0, np.repeat(np.divide([0.1, 0.05, 0.2, 0.015], cells), cells).cumsum())
        rho, b = np.repeat([[1.5e6, 4e4, 2e6, 9e5], [0.8, 0.04, 1.7, 0.2]], cells, axis=1)
        wall = Problem(rho=rho, b=b, u0=20, left=Neumann(500), right=Robin(8, 160))
        sol, said = heard(wall, x, np.arange(0, 3601, 60), solver)
        return late_error(sol, lambda x, t: 20 + 500 * wall_response(x, rho, b, 8, t)), said

    error, said = error_and_warnings(cells)
    assert error > 0.2 and "x is too coarse" in said
    error, said = error_and_warnings([20, *cells[1:]])
    assert error < 0.02 and not said


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("start", [0, -6.4e6])
@pytest.mark.parametrize("cells", [1, 2])
@pytest.mark.parametrize("thickness", [0.1, 0.3])
def test_a_backing_far_thicker_than_the_heat_reaches_is_checked(solver, start, cells, thickness):
    """Its cells soak up too much heat, and their halves nearly as much."""

    def error_and_warnings(x):
        rho, b = np.where(x[1:] < 0.0501, [[3e6], [20]], [[1e6], [0.03]])
        wall = Problem(rho=rho, b=b, left=Neumann(1), right=Robin(8))
        sol, said = heard(wall, start + x, L(0, 100, 41), solver)
        return late_error(sol, lambda _, t: wall_response(x, rho, b, 8, t)), said

    plate = L(0, 0.05, 20, endpoint=False)
    error, said = error_and_warnings(np.append(plate, 0.05 + L(0, thickness, cells + 1)))
    assert error > 0.05 and "x is too coarse" in said
    error, said = error_and_warnings(np.append(plate, 0.05 + L(0, thickness, 301)))
    assert error < 0.01 and not said


def test_a_wide_cell_beside_a_narrow_one_is_checked():
    x = np.array([0, 0.3, 0.301, 0.6, 0.601, 0.9, 0.901])
    sol, said = heard(Problem(b=1e-3, left=Neumann(1), right=Neumann()), x)
    assert sol.u[-1, 0] < 0.5 * np.sqrt(4e3 / np.pi) and "x is too coarse" in said


@pytest.mark.parametrize("seed", range(30))
def test_the_second_run_shares_no_cell_with_the_first_and_keeps_each_interface(seed):
    rng = np.random.default_rng(seed)
    cells = rng.integers(1, 12, rng.integers(1, 6))
    x = np.append(0, decades(rng, 0, rng.choice([0, 0.3, 2]), cells.sum()).cumsum())
    problem = Problem(b=np.repeat(3.0 ** np.arange(cells.size), cells))
    new = other_nodes(Discrete(problem, checked_meshes(problem, x, T), 0.5, 0, "nodal")).new
    assert not set(pairwise(x)) & set(pairwise(new))
    assert np.isin(x[np.append(0, cells.cumsum())], new).all()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("before", [np.less, np.less_equal])
@pytest.mark.parametrize("nodes", [50, 52, 80])
@pytest.mark.parametrize("order", [1, -1], ids=["water first", "aluminium first"])
def test_a_contact_between_two_nodes_warns_and_the_mends_work(solver, before, nodes, order):
    rho, b = np.array([[4e6, 2.4e6], [0.5, 205]])[:, ::order]
    data, exact = touching(rho, b, 0, before)
    problem = Problem(**data)
    x, t = L(-0.05, 0.05, nodes), L(0, 60, 101)
    sol, said = heard(problem, x, t, solver, sigma=1)
    assert late_error(sol, exact) > 0.1 and "put a node at the jump" in said
    assert late_error(dtbc.solve_adaptive(problem, x, t), exact) < 1e-3

    x = L(-0.05, 0.05, nodes + 1)
    u0 = problem.u0(x).astype(float)
    u0[nodes // 2] = rho[0] / rho.sum()
    assert late_error(solver(replace(problem, u0=u0), x, t, sigma=1), exact) < 0.02


@pytest.mark.parametrize("step", [lambda x: 2 if x > 0 else 0, lambda x: 2.0 * (x >= 0)])
def test_a_node_that_takes_one_side_of_a_jump_warns_and_the_mean_mends_it(step):
    scarp = Problem(b=1.5, u0=step, left=Transparent(0), right=Transparent(2))
    x, t = L(-150, 150, 201), L(0, 10, 28)
    sol, said = heard(scarp, x, t)
    assert abs(sol.u[-1, 100] - 1) > 0.1 and "a jump in u0," in said
    mended = dtbc.solve(replace(scarp, u0=lambda x: 1 + np.sign(x)), x, t)
    assert mended.u[-1, 100] == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "inside", "outside"), [("rho", 30, 1), ("b", 0.02, 1), ("c", 60, 0), ("f", 20, 0)]
)
def test_any_datum_can_be_misplaced(name, inside, outside):
    def layer(x, t=0):
        return np.where(x > (0.501 if name == "f" else 0.549), inside, outside)

    problem = Problem(**{name: layer}, left=Dirichlet(1), right=Neumann())
    x, t = X[::4], T / 2
    sol, said = heard(problem, x, t, sigma=1)
    right = dtbc.solve_adaptive(problem, x, t).u
    assert np.abs(sol.u - right)[50:].max() > 0.05 * np.ptp(right)
    assert f"a jump in {name}," in said


def test_a_node_with_the_mean_mends_a_jump_in_the_source():
    x, t = X[::4], T[::4]
    problem = Problem(f=lambda x, t: 1.0 * (x < 0.2), left=Neumann(), right=Dirichlet())
    right = dtbc.solve_adaptive(problem, x, t).u
    assert "if u0 or f jumps, give it there the mean" in heard(problem, x, t)[1]
    mended = dtbc.solve(replace(problem, f=lambda x, t: np.heaviside(0.2 - x, 0.5)), x, t)
    assert np.abs(mended.u - right).max() < 0.01 * np.ptp(right)


@pytest.mark.parametrize("days", [28, 89, 364])
@pytest.mark.parametrize("shape", [lambda x: np.exp(-5 * x), lambda x: 1.0 * (x < 0.501)])
def test_the_second_run_does_not_take_a_daily_source_for_a_steady_one(days, shape, recwarn):
    def f(x, t):
        return shape(x) * np.cos(2 * np.pi * t)

    dtbc.solve(Problem(b=0.2, f=f, left=Neumann(), right=Neumann()), X, L(0, days, 24 * days + 1))
    assert not recwarn


@pytest.mark.parametrize("power", [1, 2])
def test_the_centre_of_a_cylinder_or_a_sphere_is_no_jump(power, recwarn):
    def area(r, t=0):
        return r**power

    heated = Problem(rho=area, b=area, f=area, left=Neumann(), right=Dirichlet())
    sol = dtbc.solve(heated, X[::2], L(0, 2, 401))
    assert_allclose(sol.u[-1], (1 - X[::2] ** 2) / (2 * power + 2), atol=0.003)
    assert not recwarn


@pytest.mark.parametrize("seed", [73, 327, 373])
def test_the_heat_that_the_second_run_adds_does_not_make_it_ring(seed):
    """A node at the jump has the good conductor's value, so the first run has nothing to ring."""
    result = alarms.trial(contact, seed)
    assert result.error < 0.01 and not result.said


@pytest.mark.parametrize(
    "b",
    [
        lambda x: dict(zip(dtbc.Mesh(X).midpoints, 1 + X[1:], strict=True))[x],
        lambda x: 2 + 0 * X[1:],
    ],
    ids=["a table", "one array for any x"],
)
def test_a_coefficient_that_is_known_only_where_it_is_sampled_is_quiet(b, recwarn):
    dtbc.solve(Problem(b=b, left=Dirichlet(np.sin), right=Neumann()), X, T)
    assert not recwarn


def perfused(zero, as_array=False, flash=0):
    """Skin under a hot plate. Blood flows below its outer layer, and keeps it at `zero`."""

    def c(x):
        return np.where(x < 2e-4, 0, 4000.0)

    def f(x, t):
        return c(x) * zero + flash * (abs(t - 301) < 0.25)

    x = L(0, 0.01, 101)
    given = c(dtbc.Mesh(x).midpoints) if as_array else c
    ends = dict(left=Dirichlet(zero + 20), right=Transparent(zero))
    return Problem(rho=4e6, b=0.4, c=given, f=f, u0=zero, **ends), x, L(0, 600, 101)


@pytest.mark.parametrize("as_array", [False, True])
@pytest.mark.parametrize("zero", [34, 307, -307, 3000])
def test_the_warnings_do_not_depend_on_the_zero_of_the_scale(zero, as_array):
    shifted, plain = (dtbc.solve(*perfused(z, as_array), sigma=1).u - z for z in (zero, 0))
    assert np.abs(shifted - plain).max() < 0.02 * 20
    assert "levels miss or multiply f" in heard(*perfused(zero, as_array, flash=2e7), sigma=1)[1]


def test_a_zero_that_does_spoil_the_result_warns():
    """The scheme takes `c` on cells and `f` at nodes, so `f = c * u0` is inexact at a jump."""
    problem, x, t = perfused(307)
    problem = replace(problem, left=Neumann(100))
    sol, said = heard(problem, x, t, sigma=1)
    right = dtbc.solve_adaptive(problem, x, t).u
    assert np.abs(sol.u - right).max() > 0.1 * np.ptp(right) and "a jump in c or f" in said


@pytest.mark.parametrize("right", [Transparent(), Neumann()], ids=repr)
@pytest.mark.parametrize(
    "trace", [lambda x: 1e-9 * np.exp(-100 * x**2), 1e-9 * (np.arange(20) % 2)]
)
def test_a_trace_of_absorption_changes_no_warning(trace, right):
    problem = Problem(b=1e-3, left=Neumann(1), right=right)
    _, said = heard(problem, X[::2])
    assert "x is too coarse" in said
    assert heard(replace(problem, c=trace), X[::2])[1] == said


@pytest.mark.parametrize("sort", SORTS)
@pytest.mark.parametrize("phase", [0, 1, np.pi / 2])
@pytest.mark.parametrize("cycles_a_step", [0.5, 0.98, 1, 2, 25])
def test_a_cycle_in_step_with_the_levels_warns_and_is_not_called_ringing(
    sort, phase, cycles_a_step
):
    omega = 2 * np.pi * 60 * cycles_a_step
    data, exact = driven_by_a_sine(sort, omega, phase, b=omega / 20, k=50)
    sol, said = heard(Problem(**data), X, L(0, 1, 61))
    assert late_error(sol, exact) > 0.1
    assert "levels miss" in said or "t is too coarse" in said
    assert "rings" not in said and "does not solve" not in said


@pytest.mark.parametrize("sort", SORTS)
def test_more_levels_mend_a_cycle(sort):
    data, exact = driven_by_a_sine(sort, 20 * np.pi, phase=0, b=3, k=50)
    assert late_error(dtbc.solve(Problem(**data), X, L(0, 1, 601)), exact) < 0.01


@pytest.mark.parametrize("steps", [2, 60, 2000])
@pytest.mark.parametrize("mean", [0, 3])
def test_a_daily_cycle_is_found_on_any_number_of_days_and_on_top_of_a_trend(steps, mean):
    day = 86400
    for phase in L(0, np.pi, 30):  # no phase may hide it

        def air(t, phase=phase):
            daily = np.sin(2 * np.pi * t / day + phase)
            return 10 + mean * t / (steps * day) + 8 * daily

        soil = Problem(rho=2e6, u0=10, left=Dirichlet(air), right=Transparent(10))
        _, said = heard(soil, X[::4], day * np.arange(steps + 1), dtbc.solve_at_once)
        assert "levels miss or multiply left.g" in said


@pytest.mark.parametrize("sort", ["u0", "f"])
@pytest.mark.parametrize("cycles_a_cell", [0.98, 1, 3])
def test_a_cycle_in_step_with_the_nodes_warns(sort, cycles_a_cell):
    data, exact = rippled(sort, 2 * np.pi * 40 * cycles_a_cell, phase=0, b=0.01)
    sol, said = heard(Problem(**data), X, T[::4])
    assert late_error(sol, exact) > 0.1 and f"nodes miss or multiply {sort}" in said


def test_a_small_cycle_behind_a_stiff_robin_end_is_quiet():
    bath = Robin(1e4, lambda t: 1e4 * 0.01 * np.sin(400 * np.pi * t))
    problem = Problem(left=bath, right=Dirichlet(np.sin))
    fine = dtbc.solve(problem, X, L(0, 1, 4001), sigma=1)
    assert_allclose(dtbc.solve(problem, X, T, sigma=1).u, fine.u[::20], atol=0.005)


def test_a_ripple_in_u0_that_dies_at_once_is_quiet():
    problem = Problem(u0=lambda x: np.sin(80 * np.pi * x), right=Dirichlet(np.sin))
    fine = dtbc.solve(problem, L(0, 1, 801), T, sigma=1)
    assert_allclose(dtbc.solve(problem, X, T, sigma=1).u[1:], fine.u[1:, ::20], atol=0.005)


def test_a_source_that_makes_up_for_the_absorption_does_not_hide_a_flash():
    def f(x, t):
        return 37 + 1000 * (abs(t - 0.5011) < 4e-4) + 0 * x

    tissue = Problem(c=1, f=f, u0=37, left=Neumann(), right=Neumann())
    sol, said = heard(tissue)
    assert np.ptp(sol.u) < 1e-6 and "levels miss or multiply f" in said  # the flash gives 0.8


def test_fine_layers_with_the_right_mean_are_quiet():
    layered = Problem(rho=lambda x: 1 + 0.9 * np.sin(80 * np.pi * x), left=Dirichlet(np.sin))
    layered = replace(layered, right=Neumann())
    fine = dtbc.solve(layered, L(0, 1, 801), T)
    assert_allclose(dtbc.solve(layered, X, T).u, fine.u[:, ::20], atol=0.005)


def test_a_zigzag_in_an_array_is_not_called_ringing():
    _, said = heard(Problem(left=Dirichlet((-1.0) ** np.arange(T.size))))
    assert "t is too coarse" in said


@pytest.mark.parametrize("save_every", [1, 5000])
@pytest.mark.parametrize("solver_options", [dict(right=dtbc.Convolution([30])), dict(sigma=0)])
def test_a_run_that_blows_up_warns(save_every, solver_options):
    options = dict(solver_options, save_every=save_every)
    problem = Problem(left=Dirichlet(np.sin), right=options.pop("right", Neumann()))
    sol, said = heard(problem, X, L(0, 1, 2001), **options)
    assert not np.isfinite(sol.u[-1]).all() and "not finite" in said


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_run_that_overflows_warns(solver):
    sol, said = heard(Problem(rho=1e-10, f=1e305, left=Neumann(), right=Neumann()), solver=solver)
    assert not np.isfinite(sol.u[-1]).all() and "not finite" in said


@pytest.mark.parametrize("length", [0.5, 1, 2])
@pytest.mark.parametrize("as_array", [False, True])
def test_an_absorption_that_has_died_away_is_quiet(length, as_array):
    x = length * X
    problem = Problem(c=lambda x: np.exp(-100 * x**2), left=Dirichlet(np.sin))
    long = dtbc.solve(replace(problem, right=Dirichlet()), length * L(0, 30, 1201), T)
    if as_array:
        problem = replace(problem, c=problem.c(dtbc.Mesh(x).midpoints))
    assert_allclose(dtbc.solve(problem, x, T).u, long.u[:, :41], atol=1e-10)


@pytest.mark.parametrize("size, length", [(1, 0.5), (1, 2), (1e-9, 0.35), (1e-9, 10)])
def test_an_absorption_that_has_died_away_needs_no_source_to_keep_the_ambient(size, length):
    ends = dict(left=Dirichlet(lambda t: 20 + np.sin(t)), right=Transparent(20))
    problem = Problem(b=length**2, c=lambda x: size * np.exp(-100 * x**2), u0=20, **ends)
    long = dtbc.solve(replace(problem, right=Dirichlet(20)), length * L(0, 12, 2401), T)
    assert_allclose(dtbc.solve(problem, length * L(0, 1, 201), T).u, long.u[:, :201], atol=1e-7)


@pytest.mark.parametrize("size, is_missed", [(1e-9, False), (1e3, True)])
def test_a_narrow_absorber_is_missed_only_if_it_is_more_than_a_trace(size, is_missed):
    problem = Problem(c=lambda x: size * np.exp(-((500 * (x - 0.5)) ** 2)), left=Dirichlet(np.sin))
    assert ("nodes miss or multiply c" in heard(problem)[1]) == is_missed


def test_a_strong_layer_does_not_hide_a_change_in_a_weak_exterior():
    problem = Problem(b=lambda x: np.where(x < 0.5, 1e6, 1 + x), left=Dirichlet(np.sin))
    assert "b still varies" in heard(problem)[1]


@pytest.mark.parametrize("cells", range(2, 12))
@pytest.mark.parametrize("steps", [1, 10])
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_steady_parabola_is_quiet(cells, steps, solver):
    x = L(0, 1, cells + 1)
    problem = Problem(f=2, u0=lambda x: x * (1 - x), right=Dirichlet())
    assert_allclose(solver(problem, x, L(0, 0.05, steps + 1)).u[-1], x * (1 - x), atol=1e-12)


@pytest.mark.parametrize("background", [0, 2])
@pytest.mark.parametrize("start", [0, 100])
@pytest.mark.parametrize("picks", [np.isclose, np.equal])
def test_a_point_source_is_quiet(background, start, picks):
    x = start + X
    problem = Problem(f=lambda x, t: background + picks(x, start + 0.5) / 0.025, right=Dirichlet())
    sol = dtbc.solve(problem, x, 3 * T, sigma=1, source="nodal")
    assert_allclose(sol.u[-1], np.minimum(X, 1 - X) / 2 + background * X * (1 - X) / 2, atol=1e-6)


def test_a_point_source_keeps_its_heat_in_cells_that_are_halved():
    foil = Problem(b=[1, 1, 3, 3], f=lambda x, t: np.isclose(x, 0.5) / 0.25, right=Dirichlet())
    sol = dtbc.solve(foil, X[::10], 3 * T, sigma=1, source="nodal")
    assert sol.u[-1, 2] == pytest.approx(1 / 8)


def test_a_point_source_does_not_excuse_a_narrow_one_elsewhere():
    def f(x, t):
        return np.isclose(x, 0.25) + 100 * (abs(x - 0.712) < 0.002)

    assert "nodes miss or multiply f near x = 0.71" in heard(Problem(f=f))[1]


@pytest.mark.parametrize("depth", [1e-9, 1e-6])
def test_a_source_in_a_thin_skin_is_no_point_source(depth):
    skin = Problem(f=lambda x, t: np.exp(-x / depth) / depth, left=Neumann(), right=Neumann())
    assert "nodes miss or multiply f" in heard(skin)[1]


@pytest.mark.parametrize("given", [dict(b=np.square), dict(rho=np.square, b=np.square, c=1)])
def test_only_a_sphere_is_told_to_solve_for_r_u(given):
    _, said = heard(Problem(left=Dirichlet(np.sin), **given), 1 + X)
    assert "move the end out" in said and "r * u" not in said


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_check_does_not_hide_the_error_of_a_run(solver):
    problem = Problem(f=RectBivariateSpline(X, T, np.outer(X, T)))
    with pytest.raises(ValueError, match="f has shape"):
        solver(problem, X, T)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_source_with_a_state_gives_the_same_run_when_checked(solver):
    def logged_power():
        readings = iter(np.sin(T[1:]))
        return Problem(f=lambda x, t: next(readings) * np.exp(-50 * x**2))

    def noisy_power():
        rng = np.random.default_rng(0)
        return Problem(f=lambda x, t: rng.normal(1, 0.01) * np.exp(-50 * x**2))

    for problem in (logged_power, noisy_power):
        assert np.array_equal(solver(problem(), X, T).u, solver(problem(), X, T, check=False).u)


@dataclass(frozen=True)
class Heater(Boundary):
    """A reader's own end, with no `g`. Its inflow is a number, or one value a step."""

    inflow: object

    def start(self, end):
        return History(end, [0], np.ones(end.tau.size) * self.inflow)


def test_a_readers_own_boundary_is_checked():
    own = dtbc.solve(Problem(left=Heater(1)), X, T)
    assert_allclose(own.u, dtbc.solve(Problem(left=Neumann(1)), X, T).u)
    assert "x is too coarse" in heard(Problem(b=1e-4, left=Heater(1)))[1]


def test_a_readers_own_boundary_may_have_an_ambient_of_another_meaning():
    class Oven(Heater):
        def ambient(self, t):
            return 200 + t

    assert heard(Problem(left=Oven(1)))[1] == heard(Problem(left=Heater(1)))[1]


def test_a_check_that_fails_says_so_and_keeps_the_result():
    problem = Problem(left=Heater(np.ones(T.size - 1)))  # which fits no other levels
    sol, said = heard(problem)
    assert "the check of a second run could not be completed (ValueError" in said
    assert np.array_equal(sol.u, dtbc.solve(problem, X, T, check=False).u)
    with pytest.raises(dtbc.AccuracyWarning, match="could not be completed"):
        dtbc.solve(problem, X, T)


def test_one_check_that_fails_does_not_silence_the_others():
    class Touchy:
        def __call__(self, t):
            return np.sin(400 * np.pi * t)

        def __getattr__(self, name):
            raise RuntimeError(name)

    _, said = heard(Problem(left=Dirichlet(Touchy())))
    assert "the functions could not be completed" in said and "levels miss" in said


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("steps", [3, 50, 51])
def test_the_check_of_a_convolution_is_completed(solver, steps):
    t = L(0, 1, steps + 1)
    R = dtbc.convolution_kernel(t.size, h=X[1], tau=t[1], sigma=0.5, theta=1 / 12)
    plunge = Problem(left=Neumann(), u0=1.0 * (X < 0.1), right=dtbc.Convolution(R / (2 * X[1])))
    _, said = heard(plunge, X, t, solver)
    assert "completed" not in said
    assert ("rings" in said) == ("rings" in heard(replace(plunge, right=Transparent()), X, t)[1])


def test_an_unchecked_run_keeps_no_loads():
    calls = []
    problem = Problem(f=lambda x, t: calls.append(t) or x, right=Neumann())
    sol = dtbc.solve(problem, X, T, check=False)
    dtbc.first_energy(sol)
    assert calls == 2 * calls[: T.size - 1]


@pytest.mark.parametrize("family", BLIND_SPOTS, ids=lambda family: family.__name__)
def test_the_rates_in_each_blind_spot(family):
    results = alarms.trials(range(30), [family])
    assert alarms.warned(results, 0, alarms.GOOD).mean() < 0.1
    assert alarms.warned(results, alarms.BAD, np.inf).all()
