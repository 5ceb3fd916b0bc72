"""Fluxes, values between the nodes, and an ambient that is a function."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dtbc_lib as dtbc

L = np.linspace
OPEN_ENDS = [dtbc.Transparent, dtbc.ModalTransparent]
ENDS = [dtbc.Dirichlet(np.sin), dtbc.Neumann(np.cos), dtbc.Robin(3, 1), dtbc.ModalTransparent()]


def pulse(x, t, centre=2.5):
    return np.exp(-((x - centre) ** 2) / (4 * (t + 0.2))) / np.sqrt(t + 0.2)


@pytest.mark.usefixtures("algebra_only")
@pytest.mark.parametrize("seed", range(16))
def test_fluxes_balance_the_heat_inside(seed):
    rng = np.random.default_rng(seed)
    x, t = np.cumsum(rng.uniform(0.05, 0.2, 9)), np.cumsum(rng.uniform(0.01, 0.1, 24))
    (rho, b, c), sigma = rng.uniform(0.5, 2, (3, 8)), rng.uniform(0.5, 1)
    ends = dict(left=ENDS[seed % 4], right=ENDS[seed // 4])
    problem = dtbc.Problem(rho=rho, b=b, c=c, f=lambda x, t: x * t, u0=np.cos, **ends)
    full = dtbc.solve(problem, x, t, sigma=sigma)
    tau, cell_totals = np.diff(t), np.diff(x) * (full.u[:, 1:] + full.u[:, :-1]) / 2
    absorbed = (sigma * cell_totals[1:] + (1 - sigma) * cell_totals[:-1]) @ c
    made = (x[-1] ** 2 - x[0] ** 2) / 2 * (t[:-1] + sigma * tau)
    unexplained = cell_totals @ rho - np.append(0, np.cumsum(tau * (made - absorbed)))
    for every in (1, 5, 100):
        sol = dtbc.solve(problem, x, t, sigma=sigma, save_every=every)
        entered = np.diff(sol.t) * (sol.flux("left") + sol.flux("right"))
        assert_allclose(entered, np.diff(unexplained[np.isin(t, sol.t)]), rtol=0, atol=1e-13)


def test_the_surface_flux_on_ten_cells():
    sol = dtbc.solve(dtbc.Problem(left=dtbc.Dirichlet(np.sqrt)), L(0, 1, 11), L(0, 1, 201))
    assert sol.flux("left")[-1] == pytest.approx(math.sqrt(math.pi) / 2, abs=3e-4)


def test_a_flux_is_that_of_the_run_even_if_the_source_changes_later():
    power = 1
    problem = dtbc.Problem(f=lambda x, t: power, left=dtbc.Neumann(2), right=dtbc.Neumann())
    sol = dtbc.solve(problem, L(0, 1, 6), L(0, 1, 51))
    power = 100
    assert_allclose([sol.flux("left") - 2, sol.flux("right")], 0, atol=1e-12)
    with pytest.raises(ValueError, match="'left' or 'right'"):
        sol.flux("top")


def test_at_interpolates_and_broadcasts():
    def plane(x, t):
        return 1 + 2 * x + 3 * x * t

    ends = dict(left=dtbc.Dirichlet(1), right=dtbc.Dirichlet(lambda t: plane(2, t)))
    problem = dtbc.Problem(u0=lambda x: plane(x, 0), f=lambda x, t: 3 * x, **ends)
    sol = dtbc.solve(problem, [0, 0.3, 1, 2], L(0, 1, 11) ** 2, save_every=3)
    x, t = L(0, 2, 7), L(0, 1, 5)[:, None]
    assert_allclose(sol.at(x, t), plane(x, t), rtol=1e-13)
    assert_array_equal(sol.at(sol.x, sol.t[:, None]), sol.u)
    assert isinstance(sol.at(0.5, 0.1 * 3 / 0.3), float)
    assert sol.error_estimate is None
    for x, t, message in [(2.01, 0, "x is 2.01"), (1, [0, -1], "t is -1"), (np.nan, 0, "nan")]:
        with pytest.raises(ValueError, match=message):
            sol.at(x, t)


@pytest.mark.parametrize("kind", OPEN_ENDS)
@pytest.mark.parametrize("made", [0, 1e-3])
def test_a_geotherm_stays_steady(kind, made):
    def geotherm(z, t):
        return -5 + 0.03 * z - made * z**2 / 4

    z, ends = L(0, 20, 41), dict(left=dtbc.Dirichlet(-5), right=kind(geotherm))
    problem = dtbc.Problem(rho=2e6, b=2, f=made, u0=geotherm(z, 0), **ends)
    sol = dtbc.solve(problem, z, L(0, 3.15e9, 101))
    assert abs(sol.error(geotherm)).max() < 1e-11
    assert_allclose(sol.flux("left"), -0.06, rtol=1e-9)


@pytest.mark.parametrize("kind", OPEN_ENDS)
def test_pulses_and_a_source_arrive_from_both_sides_at_order_four(kind):
    def exact(x, t):
        return pulse(x, t) + pulse(x, t, centre=-1) + np.sin(2 * x) * t

    def f(x, t):
        return np.sin(2 * x) * (1 + 4 * t)

    problem = dtbc.Problem(u0=lambda x: exact(x, 0), f=f, left=kind(exact), right=kind(exact))
    errors = [
        abs(dtbc.solve(problem, L(0, 1, J + 1), L(0, 1, J * J + 1)).error(exact)).max()
        for J in (8, 16)
    ]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("kind", OPEN_ENDS)
def test_a_disturbance_leaves_through_a_cooling_surrounding(kind):
    given = dict(c=1, u0=20, left=dtbc.Neumann(lambda t: 5 * t))
    cooling = kind(lambda x, t: 20 * math.exp(-t))
    short = dtbc.solve(dtbc.Problem(**given, right=cooling), L(0, 1, 11), L(0, 1, 201))
    long = dtbc.solve(dtbc.Problem(**given, right=dtbc.Neumann()), L(0, 12, 121), L(0, 1, 201))
    assert_allclose(short.u, long.u[:, :11], rtol=0, atol=2e-5)


@pytest.mark.parametrize(
    "sums", [dtbc.first_energy, dtbc.second_energy, dtbc.first_bound, dtbc.second_bound]
)
def test_energy_sums_refuse_what_they_cannot_support(sums):
    x, t = L(0, 1, 6), L(0, 1, 41)
    sloping = dtbc.solve(dtbc.Problem(u0=x, right=dtbc.Transparent(lambda x, t: x)), x, t)
    with pytest.raises(ValueError, match="ambient"):
        sums(sloping)
    with pytest.raises(ValueError, match="other meshes"):
        sums(replace(sloping, _run=None))
