import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import eval_legendre

import dtbc_lib as dtbc
from tests.library.reference import CASES, TAU, H, relative_gap


def test_the_cases_are_what_their_names_say():
    outside = {name: dtbc.Exterior(h=H, tau=TAU, **case) for name, case in CASES.items()}
    assert outside["alpha > 0"].alpha > 0 > outside["alpha < 0"].alpha
    assert abs(outside["alpha = 0"].alpha) < 1e-15
    assert outside["sigma = sigma_0"].sigma0 == pytest.approx(0.5)
    assert outside["sigma < sigma_0"].gamma(0).real < -1 < 1 < outside["compact"].gamma(0).real
    assert 2 * outside["2 a0 theta = 1"].a0 * 0.2 == pytest.approx(1)


def test_roots_are_on_the_right_branches_at_every_size():
    rng = np.random.default_rng(0)
    gamma = 10 ** rng.uniform(-2, 12, 500) * np.exp(2j * np.pi * rng.random(500))
    gamma = np.append(gamma, [-3, complex(-3, -0.0), 3, -1e9, 1j, -1j])
    small, large = dtbc.zhukovskii_roots(gamma)
    assert (abs(small) < 1).all() and (abs(large) > 1).all()
    assert_allclose(dtbc.zhukovskii(small), gamma, rtol=1e-12)
    assert_allclose(dtbc.zhukovskii(large), gamma, rtol=1e-12)


@pytest.mark.parametrize("case", CASES)
def test_kernel_equals_the_contour_integral(case):
    outside, radius = dtbc.Exterior(h=H, tau=TAU, **CASES[case]), 0.9
    z = radius * np.exp(2j * np.pi * np.arange(1024) / 1024)
    small, large = dtbc.zhukovskii_roots(outside.gamma(z))
    contour = np.fft.fft(outside.d(z) * (small - large))[:40] / 1024 / radius ** np.arange(40)
    assert relative_gap(dtbc.convolution_kernel(40, h=H, tau=TAU, **CASES[case]), contour) < 1e-13
    assert relative_gap(dtbc.legendre_kernel(40, outside), contour) < 1e-13


@pytest.mark.parametrize("tau", [1e-9, 1e-2, 1e3])
def test_recurrence_against_the_legendre_formula_in_50_digits(tau):
    count, sigma, theta = 5000, 0.5, 1 / 12
    with mpmath.workdps(50):
        d1 = 4 * mpmath.mpf(tau) / mpmath.mpf(H) ** 2
        delta = 1 - 4 * mpmath.mpf(theta) + sigma * d1
        alpha = 1 - d1 / delta
        p = [0, 0, mpmath.mpf(1)]
        for m in range(1, count):
            p.append(((2 * m - 1) * (1 + alpha) / 2 * p[-1] - (m - 1) * alpha * p[-2]) / m)
        scale = 4 / d1 * mpmath.sqrt(delta)
        precise = [float(scale * (p[m + 2] - alpha * p[m]) / (2 * m - 1)) for m in range(count)]
    R = dtbc.convolution_kernel(count, h=H, tau=tau, sigma=sigma, theta=theta)
    assert np.abs(R - precise).sum() < 1e-12 * abs(R[0])


@pytest.mark.parametrize("case", ["compact", "alpha > 0", "c > 0"])
def test_kernel_is_a_moment_sequence(case):
    e = dtbc.Exterior(h=H, tau=TAU, **CASES[case])
    moments = [
        quad(pow, e.alpha1, e.alpha0, args=(m,), weight="alg", wvar=(0.5, 0.5))[0]
        for m in range(18)
    ]
    R = dtbc.convolution_kernel(20, h=H, tau=TAU, **CASES[case])
    assert_allclose(R[2:], 2 * e.a1 * np.sqrt(e.delta) / np.pi * np.array(moments), rtol=1e-10)


def test_modified_polynomials_are_scaled_legendre_polynomials():
    m = np.arange(15)
    assert_allclose(dtbc.modified_legendre(15, 0.49, 0.3), 0.7**m * eval_legendre(m, 0.3 / 0.7))


@pytest.mark.parametrize("n", range(4))
def test_short_kernels(n):
    given = dict(h=H, tau=TAU, sigma=0.5, theta=1 / 12)
    expected = [-1.63299316, 0.40824829, 0.45927933][:n]
    assert_allclose(dtbc.convolution_kernel(n, **given), expected)
    assert_allclose(dtbc.legendre_kernel(n, dtbc.Exterior(**given)), expected)
