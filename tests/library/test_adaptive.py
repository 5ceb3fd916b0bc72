"""`solve_adaptive` against closed forms."""

import math
import warnings

import numpy as np
import pytest
from scipy.special import erf, gamma

import dtbc_lib as dtbc
from dtbc_lib import AccuracyWarning, Dirichlet, Neumann, Problem, Robin, Transparent
from dtbc_lib.adaptive import bisection, refinement
from dtbc_lib.boundaries import History
from dtbc_lib.closure import Boundary
from tests.library.closed_forms import (
    FAMILIES,
    UNRESOLVED,
    bathed,
    random_problem,
    surface_power,
    switched_off,
)

X, T = np.linspace(0, 1, 11), np.linspace(0, 1, 11)
PLUNGE = Problem(left=Dirichlet(1))
INSULATED = dict(left=Neumann(), right=Neumann())


def relative_error(sol, exact):
    levels = exact(sol.x, sol.t[1:, None]) if callable(exact) else exact
    return np.abs(sol.u[1:] - levels).max() / np.ptp(levels)


def plunge(x, t):
    return surface_power(0, x, t)


def heated(x, t):
    return surface_power(1, x, t)


@pytest.mark.parametrize("case", UNRESOLVED)
def test_problems_that_the_given_meshes_do_not_resolve(case):
    problem, x, t, exact = UNRESOLVED[case]
    sol = dtbc.solve_adaptive(problem, x, t)
    assert np.array_equal(sol.x, x) and np.array_equal(sol.t, t)
    assert np.all(sol.u[0] == (problem.u0(x) if callable(problem.u0) else problem.u0))
    assert relative_error(sol, exact) < 1e-3
    assert sol.error_estimate <= 1e-3


@pytest.mark.parametrize(("seed", "tol"), [(0, 1e-2), (1, 1e-4), (3, 1e-6)])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_random_problems_meet_the_tolerance(family, seed, tol):
    problem, x, t, levels = random_problem(family, seed)
    sol = dtbc.solve_adaptive(problem, x, t, tol=tol)
    assert relative_error(sol, levels) <= 2 * tol
    assert sol.error_estimate <= tol


@pytest.mark.parametrize(
    ("problem", "x", "t", "exact"),
    [
        (Problem(left=Neumann(1)), np.append(0, np.geomspace(1e-12, 1, 30)), T, heated),
        (Problem(left=Neumann(1)), *[np.union1d(X, np.linspace(0, 1, 31))] * 2, heated),
        (PLUNGE, X, np.append(0, np.geomspace(1e-6, 1e6, 13)), plunge),
        (PLUNGE, 6.4e6 + X, 1e4 + T, lambda x, t: plunge(x - 6.4e6, t - 1e4)),
        (Problem(left=Robin(1e20, 1e20)), X, T, plunge),
        (Problem(left=Neumann(lambda t: 1 / math.sqrt(math.pi * t))), X, T, plunge),
        (Problem(c=1e10, left=Neumann(1e5)), X, [0, 1], lambda x, t: np.exp(-1e5 * x)),
        (Problem(f=lambda x, t: t**-0.5, **INSULATED), X, T, lambda x, t: 2 * np.sqrt(t)),
        (
            Problem(u0=lambda x: 1.0 * (x <= 1), left=Transparent(1)),
            X,
            T,
            lambda x, t: (1 + erf((1 - x) / np.sqrt(4 * t))) / 2,
        ),
        (
            Problem(rho=np.square, b=np.square, u0=np.sinc, left=Neumann(), right=Dirichlet()),
            X,
            T,
            lambda r, t: np.sinc(r) * np.exp(-(np.pi**2) * t),
        ),
    ],
    ids="crowded twins decades offsets stiff singular absorbing source edge sphere".split(),
)
def test_awkward_points_and_data(problem, x, t, exact):
    assert relative_error(dtbc.solve_adaptive(problem, x, t, tol=1e-6), exact) < 1e-6


@pytest.mark.parametrize("seed", range(4, 20))
def test_random_data_that_switch_at_the_last_time(seed):
    problem, x, t, levels = random_problem(switched_off, seed)
    assert relative_error(dtbc.solve_adaptive(problem, x, t), levels) <= 1e-3


@pytest.mark.parametrize("start, stop", [(0, 1), (-1, 0), (1e4, 1e4 + 1)])
@pytest.mark.parametrize("early", [0, 3], ids=["on time", "early by rounding"])
@pytest.mark.parametrize(
    ("end", "exact"),
    [
        (lambda g: Robin(1e5, lambda t: 1e5 * g(t)), lambda x, t: bathed(x, t, 1, 1e5)),
        (Neumann, heated),
        (Dirichlet, lambda x, t: (x > 0) * plunge(x, t)),
        (lambda g: Transparent(lambda x, t: g(t) + 0 * x), lambda x, t: plunge(x, t) / 2),
    ],
    ids=["Robin", "Neumann", "Dirichlet", "Transparent"],
)
def test_a_switch_at_the_last_time_has_had_no_effect(end, exact, early, start, stop):
    warnings.filterwarnings("ignore", "the transparent left end")  # u0 is not its ambient
    off = stop - early * np.spacing(max(1.0, stop))
    x, switched, steady = np.array([0, 0.1, 1]), end(lambda t: 1.0 * (t < off)), end(np.ones_like)
    sol, other = (
        dtbc.solve_adaptive(Problem(left=e), x, [start, stop]) for e in (switched, steady)
    )
    assert sol.u[-1] == pytest.approx(exact(x, 1), abs=1e-3)
    assert sol.flux("left") == pytest.approx(other.flux("left"), rel=1e-3)


@pytest.mark.parametrize(
    "cycle",
    [lambda n: 1 + np.cos(2 * np.pi * n), lambda n: 4.0 * (abs(n % 1 - 0.4) < 1 / 8)],
    ids=["cosine", "pulses"],
)
@pytest.mark.parametrize(("name", "cycles"), [("f", 8), ("f", 24), ("g", 8), ("u0", 8)])
def test_a_cycle_in_step_with_the_search_is_followed_or_reported(name, cycles, cycle, monkeypatch):
    """Each datum has a mean of 1, and a whole number of cycles between the points first read."""
    monkeypatch.setattr(refinement, "MOST_WORK", 10**7)
    monkeypatch.setattr(bisection, "BUDGET", 10)
    wanted = np.linspace(0, 1, 257)
    data = dict(
        f=dict(f=lambda x, t: cycle(256 * cycles * t) + 0 * x),
        g=dict(left=Neumann(lambda t: cycle(2048 * cycles * t))),
        u0=dict(u0=lambda x: cycle(2048 * cycles * x)),
    )
    with warnings.catch_warnings(record=True, action="always") as heard:
        sol = dtbc.solve_adaptive(Problem(b=1e4, **INSULATED | data[name]), [0, 1], wanted)
    if heard:
        assert "finer detail" in str(heard[-1].message)
    else:
        assert sol.u[-1] == pytest.approx(1, abs=2e-3)


def test_a_cycle_in_step_with_the_search_gives_its_heat():
    problem = Problem(f=lambda x, t: 1 + np.cos(16 * np.pi * t) + 0 * x, **INSULATED)
    days = np.arange(257)
    assert dtbc.solve_adaptive(problem, [0, 1], days).u[:, 0] == pytest.approx(days, abs=0.1)


@pytest.mark.parametrize("start", [0, 1.7e9])
def test_a_thin_source_that_is_off_at_every_wanted_time_gives_its_heat(start):
    def sunlit(x, t):
        return 1e3 * (abs(x - 0.3) < 5e-4) * (0.25 < (t - start) % 86400 / 86400 < 0.75)

    midnights = start + 86400 * np.arange(16)
    sol = dtbc.solve_adaptive(Problem(rho=86400, **INSULATED, f=sunlit), [0, 1], midnights)
    assert sol.u[-1] == pytest.approx(7.5, abs=0.02)


def test_a_square_wave_run_for_whole_periods():
    bath = Robin(1e4, lambda t: 1e4 * (np.sin(2 * np.pi * t) <= 0))
    sol = dtbc.solve_adaptive(Problem(left=bath), X, [0, 3])
    exact = sum((-1) ** n * bathed(X, 2.5 - n / 2, 1, 1e4) for n in range(5))
    assert sol.u[-1] == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("length", [1e-6, 1e-4, 1e-2])
def test_a_nearly_uniform_body_is_right_without_a_warning(length):
    sol = dtbc.solve_adaptive(Problem(left=Neumann(1)), [0, length], [0, 1e4])
    assert sol.u[-1] == pytest.approx(heated(sol.x, 1e4), rel=1e-4)
    assert sol.error_estimate <= 1e-3


@pytest.mark.parametrize(
    ("data", "places", "times"),
    [
        (dict(f=lambda x, t: 2 * t + 0 * x), 2, 366),
        (dict(left=Neumann(lambda t: 2 * t)), 11, 3000),
        (dict(u0=lambda x: 2 * x), 3000, 2),
    ],
    ids=["f", "g", "u0"],
)
def test_smooth_data_on_more_wanted_points_than_the_search_needs(data, places, times):
    x, t = np.linspace(0, 1, places), np.linspace(0, 1, times)
    sol = dtbc.solve_adaptive(Problem(b=1e4, **INSULATED | data), x, t)
    assert sol.u[-1] == pytest.approx(1, abs=1e-3)


def test_an_array_on_places_within_rounding_of_the_far_end():
    sol = dtbc.solve_adaptive(Problem(u0=np.ones(4), f=1, **INSULATED), [0, 0.5, 1 - 2e-16, 1], T)
    assert sol.u[-1] == pytest.approx(2)


def test_arrays_are_broken_lines_and_steps():
    problem = Problem(rho=[1, 3], b=[2, 1], u0=[4, 0, 2], **INSULATED)
    sol = dtbc.solve_adaptive(problem, [0, 1, 3], [0, 1e3])
    assert sol.u[-1] == pytest.approx((1 * 2 + 3 * 2 * 1) / (1 + 3 * 2), rel=1e-9)
    assert sol.at(0.25, 0) == 3


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (Problem(), 0),
        (Problem(u0=293, c=0.5, f=146.5, left=Robin(7, 7 * 293), right=Transparent(293)), 293),
        (Problem(left=Dirichlet(5), right=Neumann()), 5),
        (Problem(left=Dirichlet(lambda t: 1.0 * (t < 1)), right=Dirichlet()), 0),
    ],
)
def test_a_result_with_no_range_is_found_without_a_warning(problem, value):
    sol = dtbc.solve_adaptive(problem, X, [0, 1e3], tol=1e-6)
    assert sol.u[-1] == pytest.approx(value, abs=1e-9)


def test_a_pulse_too_short_to_be_sampled_is_found_once_its_start_is_in_t():
    problem = Problem(left=Neumann(lambda t: 1e8 * (0.503 < t < 0.503 + 1e-8)), right=Neumann())
    hidden = dtbc.solve_adaptive(problem, X, [0, 9])
    assert not hidden.u.any()
    assert dtbc.solve_adaptive(problem, X, [0, 0.503, 9]).u[-1] == pytest.approx(1, rel=1e-6)
    with pytest.warns(AccuracyWarning, match="missed"):
        hidden.at(0, 0.503)


@pytest.mark.parametrize("g", [lambda t: 1.0 * (t >= 0.5), lambda t: 1.0 * (t > 0.5)])
def test_the_fluxes_after_a_jump_at_one_of_the_times(g):
    sol = dtbc.solve_adaptive(Problem(left=Dirichlet(g)), X, T, tol=1e-5)
    assert sol.u[:, 0] == pytest.approx(g(T), abs=1e-14)
    for side, passed in (("left", heated(0, T - 0.5)), ("right", -heated(1, T - 0.5))):
        assert sol.flux(side) == pytest.approx(np.diff(passed) / np.diff(T), abs=3e-5)


def test_the_flux_of_a_flash_is_its_whole_energy():
    sol = dtbc.solve_adaptive(*UNRESOLVED["late flash"][:3])
    assert sol.flux("left") * 0.01 == pytest.approx(3e4 * (np.arange(100) == 50), abs=1e-4)


def test_values_between_two_points_and_two_times_meet_the_tolerance():
    sol = dtbc.solve_adaptive(PLUNGE, [0, 1], [0, 1], tol=1e-4)
    x, t = np.array([0.003, 0.37]), np.array([[1e-5], [0.2], [1]])
    assert sol.at(x, t) == pytest.approx(plunge(x, t), abs=1e-4)
    assert sol.at(1, 1) == sol.u[1, 1]
    with pytest.raises(ValueError, match="extrapolate"):
        sol.at(0.5, 1.1)


@pytest.mark.parametrize(("work", "tol"), [(10**5, 1e-6), (10**6, 1e-9), (10**7, 1e-15)])
def test_at_the_limit_of_work_the_estimate_is_honest(work, tol, monkeypatch):
    monkeypatch.setattr(refinement, "MOST_WORK", work)
    with pytest.warns(AccuracyWarning, match="limit of its work") as caught:
        sol = dtbc.solve_adaptive(PLUNGE, X, T, tol=tol)
    assert caught[0].filename == __file__
    assert tol < sol.error_estimate / 100 < relative_error(sol, plunge) < sol.error_estimate


def test_a_nearly_uniform_body_is_judged_by_the_heat_of_the_run_that_is_kept(monkeypatch):
    """Three runs agree as far as round-off lets them, and the fourth goes astray in its heat."""
    runs = iter([(0, 1), (1e-9, 1), (0, 1), (0, 2)])

    def scripted(*_):
        u, heat = next(runs)
        scales = dict(wanted_range=1e-7, whole_range=1, heat_scale=1)
        return refinement.Outcome(np.full((2, 2), float(u)), np.full((2, 1), float(heat)), **scales)

    monkeypatch.setattr(refinement, "_outcome", scripted)
    sol = dtbc.solve_adaptive(Problem(left=Neumann(1)), [0, 1], [0, 1])
    assert sol.flux("left") == 1 and sol.error_estimate < 1e-7


@pytest.mark.parametrize("name", ["f", "u0"])
@pytest.mark.parametrize(
    "spike",
    [
        lambda x: np.isclose(x, 0.5) / 0.025,
        lambda x: 1 - 40 * (x == 0.5),
        lambda x: 40 * (abs(x - 0.5) < 1e-9),
    ],
)
def test_a_datum_that_picks_out_a_node_is_not_lost_in_silence(name, spike):
    data = dict(f=lambda x, t: spike(x) * (t > 0.5), u0=spike)
    with pytest.warns(AccuracyWarning, match=f"^{name} picks out the single place x = 0.5,"):
        dtbc.solve_adaptive(Problem(**{name: data[name]}, **INSULATED), X, [0, 1])


@pytest.mark.parametrize("name", ["f", "u0"])
@pytest.mark.parametrize("picks", [np.isclose, np.equal])
@pytest.mark.parametrize("x", [[0, 1], X], ids=["two places", "eleven"])
@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("end", [Neumann(), Robin(1), Transparent()], ids=repr)
def test_a_datum_that_picks_out_an_end_is_not_lost_in_silence(name, picks, x, place, end):
    problem = Problem(**{name: lambda x, t=0: picks(x, place) / 0.05}, left=end, right=end)
    with warnings.catch_warnings(record=True, action="always") as heard:
        dtbc.solve_adaptive(problem, x, [0, 1])
    assert any(f"{name} picks out the single place x = {place}," in str(w.message) for w in heard)


@pytest.mark.parametrize(
    "u0", [lambda x: 20.0 * (x <= 0), lambda x: 20 * np.isclose(x, 0) + np.sqrt(x)]
)
def test_a_point_source_at_a_wall_is_found_without_reading_beyond_it(u0):
    places = []
    problem = Problem(u0=lambda x: places.append(np.ravel(x)) or u0(x), **INSULATED)
    with pytest.warns(AccuracyWarning, match="picks out the single place x = 0,"):
        dtbc.solve_adaptive(problem, X, [0, 1])
    assert np.ptp(np.concatenate(places)) <= 1


@pytest.mark.parametrize("when", [0.3, 0.33])
def test_a_step_in_the_ambient_is_followed(when):
    """The exterior is suddenly warm, and meets the cold rod as an equal."""
    end = Transparent(lambda x, t: 1.0 * (t > when) + 0 * x)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        sol = dtbc.solve_adaptive(Problem(left=end), X, [0, 0.3, 1])
    assert sol.u[-1] == pytest.approx(plunge(X, 1 - when) / 2, abs=1e-3)


def test_an_end_that_cannot_be_read_does_not_hide_a_point_source():
    problem = Problem(u0=lambda x: x**-0.1 + np.isclose(x, 0.5) / 0.1, **INSULATED)
    with pytest.warns(AccuracyWarning, match="picks out the single place x = 0.5,"):
        dtbc.solve_adaptive(problem, X, [0, 1])


@pytest.mark.parametrize(
    ("u0", "mean"),
    [
        (lambda x: 1.0 * (abs(x - 5e-8) < 1e-8), 0.2),
        (lambda x: 1.0 * (abs(x - 5e-8) <= 1e-8), 0.2),
        (lambda x: 1.0 * (abs(x) < 1e-8), 0.1),
        (lambda x: np.sin(x) / (x + 1e-40), 1),
        (lambda x: 1.0 * (x > 0), 1),
        (lambda x: 1.0 * (x < 1e-7), 1),
    ],
)
def test_a_thin_film_or_a_step_at_an_end_is_no_point_source(u0, mean):
    sol = dtbc.solve_adaptive(Problem(u0=u0, **INSULATED), [0, 5e-8, 1e-7], [0, 1e-13])
    assert sol.u[-1] == pytest.approx(mean, abs=1e-3)


@pytest.mark.parametrize("start", [0, 293])
def test_a_readers_own_boundary_is_solved_as_it_is(start):
    class Bath(Boundary):
        def start(self, end):
            weights = [-3 * end.sigma, -3 * (1 - end.sigma)]
            return History(end, weights, np.full(end.tau.size, 3.0 * (start + 1)))

    problem = Problem(u0=start, left=Bath(), right=Transparent(start))
    sol = dtbc.solve_adaptive(problem, X, T, tol=1e-5)
    assert relative_error(sol, lambda x, t: start + bathed(x, t, 1, 3)) < 1e-5


@pytest.mark.parametrize(
    ("f", "total"),
    [
        (lambda x, t: (abs(x - 0.5) < 1e-3 / 2) / 1e-3, 1),
        (lambda x, t: (abs(x - 0.5) < 1e-6 / 2) / 1e-6, 1),
        (lambda x, t: np.exp(-(((x - 0.5) / 1e-6) ** 2)) / 1e-6, np.sqrt(np.pi)),
        (lambda x, t: (x < 0.5) + 3 * (x > 0.5), 2),
        (lambda x, t: abs(x - 0.5), 1 / 4),
    ],
)
def test_a_source_that_is_only_narrow_or_sharp_gives_its_heat(f, total):
    problem = Problem(f=f, left=Dirichlet(), right=Dirichlet())
    sol = dtbc.solve_adaptive(problem, [0, 0.5, 1], [0, 5, 6])
    assert -sol.flux("left")[-1] - sol.flux("right")[-1] == pytest.approx(total, rel=1e-3)


@pytest.mark.parametrize("g", [lambda t: np.sin(1e7 * t), lambda t: t**-0.97 / gamma(0.03)])
def test_data_too_rough_to_follow_are_reported(g, monkeypatch):
    monkeypatch.setattr(refinement, "MOST_WORK", 2 * 10**7)
    with pytest.warns(AccuracyWarning, match="finer detail"):
        assert dtbc.solve_adaptive(Problem(left=Neumann(g)), X, T).error_estimate > 0.01


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (Problem(u0=np.full(11, 15.0)), "ambient"),
        (Problem(right=Transparent(lambda x, t: t)), "does not solve"),
        (Problem(b=lambda t: 1 + t, right=Neumann()), "function of"),
    ],
)
def test_a_problem_that_was_not_meant_is_reported_as_by_solve(problem, cause):
    with pytest.warns(AccuracyWarning, match=cause):
        dtbc.solve_adaptive(problem, X, T)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (dict(problem=Problem(right=dtbc.Convolution([-1]))), "Convolution at the right end"),
        (dict(problem=Problem(u0=[1, 2])), "needs 11 values"),
        (dict(problem=Problem(b=lambda x: x - 0.5)), "positive"),
        (dict(tol=0), "tol is 0"),
        (dict(t=[1e17, 1e17 + 64]), "count t from its first value"),
        (dict(x=[1e17, 1e17 + 64]), "count x from its first value"),
        (dict(t=np.arange(10**6)), "limit of work"),
    ],
)
def test_bad_input_is_refused(changes, cause):
    with pytest.raises(ValueError, match=cause):
        dtbc.solve_adaptive(**dict(problem=PLUNGE, x=X, t=T) | changes)


@pytest.mark.parametrize(
    "data",
    [
        dict(rho=1e-10, f=1e305),
        dict(f=lambda x, t: 1e307 * t + 0 * x),
        dict(left=Neumann(1e308)),
        dict(u0=1e308, left=Dirichlet(-1e308)),
        dict(rho=1e300, b=1e300, left=Dirichlet(1e8), right=Dirichlet()),
    ],
    ids=["rho", "f", "g", "range", "heat alone"],
)
def test_a_result_that_overflows_is_refused(data):
    with pytest.raises(ValueError, match="not finite, since its numbers overflow"):
        dtbc.solve_adaptive(Problem(**INSULATED | data), [0, 1], [0, 10])


def test_the_energy_sums_refuse_a_result_that_is_not_the_schemes():
    with pytest.raises(ValueError, match="other meshes"):
        dtbc.first_energy(
            dtbc.solve_adaptive(Problem(u0=lambda x: x * (1 - x), right=Dirichlet()), X, T)
        )
