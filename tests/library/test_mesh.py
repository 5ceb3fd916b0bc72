import numpy as np
import pytest
from numpy.testing import assert_allclose

import dtbc_lib as dtbc


@pytest.fixture(params=range(4))
def case(request):
    rng = np.random.default_rng(request.param)
    mesh = dtbc.Mesh(np.cumsum(rng.uniform(0.1, 1, 9)))
    return mesh, rng.normal(size=9), rng.normal(size=9), rng.uniform(1, 4, 8)


def test_quotients_of_a_parabola(case):
    mesh, x = case[0], case[0].x
    assert_allclose(mesh.backward(x**2), 2 * mesh.midpoints)
    assert_allclose(mesh.forward(mesh.backward(x**2)), 2)
    assert_allclose(mesh.central(x**2), x[2:] + x[:-2])
    assert_allclose(mesh.central(x**2), mesh.cell_average(mesh.backward(x**2)))


def test_average_follows_the_papers_formula(case):
    mesh, W, _, kappa = case
    h, half, theta = mesh.h, mesh.h_half, 0.11
    expected = theta * (h[:-1] * kappa[:-1] * W[:-2] + h[1:] * kappa[1:] * W[2:]) / half
    expected += (1 - 2 * theta) * mesh.cell_average(kappa) * W[1:-1]
    assert_allclose(mesh.average(W, theta, kappa), expected)


def test_summation_by_parts(case):
    mesh, _, W, V = case
    ends = V[-1] * W[-1] - V[0] * W[0]
    by_parts = ends - mesh.inner_cells(V, mesh.backward(W))
    assert_allclose(mesh.inner_interior(mesh.forward(V), W), by_parts)


@pytest.mark.parametrize("theta", [-0.5, 0, 1 / 12, 0.25])
def test_form_is_symmetric_and_obeys_the_norm_inequality(case, theta):
    mesh, V, W, rho = case
    assert_allclose(mesh.form(V, W, theta, rho), mesh.form(W, V, theta, rho))
    assert_allclose(mesh.inner(V, W), np.diff(mesh.x) @ ((V * W)[1:] + (V * W)[:-1]) / 2)
    quotient = mesh.form(W, W, theta, rho) / mesh.inner(W, W)
    assert (1 - 4 * max(theta, 0)) * rho.min() <= quotient <= (1 + 4 * max(-theta, 0)) * rho.max()


def test_a_mesh_function_of_the_wrong_length_is_refused(case):
    with pytest.raises(ValueError, match="3 values; give 9"):
        case[0].backward([1, 2, 3])
