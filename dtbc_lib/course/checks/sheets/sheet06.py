"""Checks for sheet 06."""

from functools import partial

import numpy as np
from scipy.optimize import brentq

from .... import Exterior, convolution_kernel, modified_legendre
from ...._input import Array
from ..diagnosis import close
from ..kinds import NO_LIBRARY, AnyExercise, Bound, Choice, Exercise, Proof, Step
from ..trials import Case, Rng, between, number, numbers, whole

EXERCISES: dict[str, AnyExercise] = {}


def _stable_kernel(rng: Rng) -> tuple[float, float]:
    """The parameters alpha and beta, from two amplification factors in [-1, 1]."""
    alpha0, alpha1 = np.round(numbers(rng, -0.95, 0.95, 2), 1) + np.array([0.04, 0])
    return round(float(alpha0 * alpha1), 6), round(float(alpha0 + alpha1) / 2, 6)


# 06.1 Mean and mean square


def _ratios(alpha: float, beta: float) -> list[float]:
    return [beta, beta**2 + (beta**2 - alpha) / 4]


def _last_undivided(alpha: float, beta: float) -> list[float]:
    return [beta, 4 * _ratios(alpha, beta)[1]]


def _both_undivided(alpha: float, beta: float) -> list[float]:
    return [3 * beta, 15 * beta**2 - alpha]


def _variance_second(alpha: float, beta: float) -> list[float]:
    return [beta, (beta**2 - alpha) / 4]


def _consecutive_ratios(alpha: float, beta: float) -> list[float]:
    return [beta, _ratios(alpha, beta)[1] / beta]


def _has_a_variance(ratios: Array, *_: float) -> bool:
    return bool(ratios[1] >= ratios[0] ** 2 - 1e-12)


EXERCISES["06.1"] = Exercise(
    inputs=_stable_kernel,
    edges=[(0.0, 0.5), (-1.0, 0.0)],
    right=_ratios,
    mistakes={
        "Remember to divide by m.": _last_undivided,
        "The left side of (6.7) has a factor m, in both steps.": _both_undivided,
        "That is the variance; the mean square is asked for.": _variance_second,
        "The second entry is R⁴/R³. Both are to be divided by R².": _consecutive_ratios,
    },
    properties={"A mean square cannot be less than the square of the mean.": _has_a_variance},
)

# 06.2 Any power


def _any_power(rng: Rng) -> Case:
    """The index is a float, so that it arrives as a symbol."""
    return float(whole(rng, 2, 9)), number(rng, -2, 2), *_stable_kernel(rng)


def _power_recurrence(m: float, s: float, alpha: float, beta: float) -> list[float]:
    return [2 * beta * (m - s - 1), alpha * (2 * s + 2 - m)]


def _index_not_lowered(m: float, s: float, alpha: float, beta: float) -> list[float]:
    return [2 * beta * (m - s), alpha * (2 * s - m)]


def _second_subtracted(m: float, s: float, alpha: float, beta: float) -> list[float]:
    return _power_recurrence(m, s, -alpha, beta)


def _divided_by_m(m: float, s: float, alpha: float, beta: float) -> list[float]:
    return _power_recurrence(m, s, alpha / m, beta / m)


def _gives_the_kernel(factors: Array, m: float, s: float, alpha: float, beta: float) -> bool:
    return s != 0.5 or close(factors, [(2 * m - 3) * beta, -(m - 3) * alpha])


def _gives_legendre(factors: Array, m: float, s: float, alpha: float, beta: float) -> bool:
    return s != -0.5 or close(factors, [(2 * m - 1) * beta, -(m - 1) * alpha])


EXERCISES["06.2"] = Exercise(
    inputs=_any_power,
    edges=[(4.0, 0.5, -0.5, 0.25), (4.0, -0.5, -0.5, 0.25), (2.0, 0.0, 0.2, 0.6)],
    right=_power_recurrence,
    mistakes={
        "Each factor z lowers the index, in m * y_m too.": _index_not_lowered,
        "Mind the sign of the second factor: both terms are added.": _second_subtracted,
        "The factor m stays on the left; do not divide by it.": _divided_by_m,
    },
    properties={
        "For s = 1/2 it must give (6.7).": _gives_the_kernel,
        "For s = -1/2 it must give (6.4).": _gives_legendre,
    },
    symbolic=True,
)

# 06.3 The other way round


def _kernel_to_invert(rng: Rng) -> Case:
    return whole(rng, 3, 12), *_stable_kernel(rng), number(rng, 0.2, 8)


def _inverse_kernel(
    count: int, alpha: float, beta: float, scale: float, *, term_by_term: bool = False
) -> Array:
    if term_by_term:
        return 1 / _kernel(count, alpha, beta, scale)
    return -modified_legendre(count, alpha, beta) / scale


def _kernel(count: int, alpha: float, beta: float, scale: float) -> Array:
    root = np.convolve([1, -2 * beta, alpha], modified_legendre(count, alpha, beta))
    return -scale * root[:count]


def _times_the_scale(count: int, alpha: float, beta: float, scale: float) -> Array:
    return _inverse_kernel(count, alpha, beta, 1 / scale)


def _undoes_the_kernel(N: Array, count: int, alpha: float, beta: float, scale: float) -> bool:
    return close(np.convolve(N, _kernel(count, alpha, beta, scale))[:count], np.eye(count)[0])


EXERCISES["06.3"] = Exercise(
    inputs=_kernel_to_invert,
    edges=[(2, -0.5, 0.25, 1.63), (4, 0.0, 0.5, 2.0), (5, -1.0, 0.0, 1.0)],
    right=_inverse_kernel,
    faults={"term_by_term": "One over a series is not the series of the reciprocals."},
    mistakes={
        "An inverse must divide by the scale.": _times_the_scale,
        "That is the kernel R itself. Its inverse has the other power of Q.": _kernel,
    },
    properties={"Convolved with R, it must give 1, 0, 0, ...": _undoes_the_kernel},
)

# 06.4 When the signs alternate


def _alternating_step(h: float, theta: float, c: float) -> float:
    def centre(tau: float) -> float:
        return Exterior(h=h, tau=tau, sigma=0.5, theta=theta, c=c).beta

    return float(brentq(centre, 1e-6, 10, xtol=1e-15))


def _sawtooth_not_absorbed(h: float, theta: float, c: float) -> float:
    return float(h * np.sqrt((1 - 4 * theta) / c))


def _theta_left_out(h: float, theta: float, c: float) -> float:
    return _alternating_step(h, 0, c)


def _sawtooth_factor_vanishes(h: float, theta: float, c: float) -> float:
    return 2 / (4 / (h**2 * (1 - 4 * theta)) + c)


def _separates_the_factors(tau: float, h: float, theta: float, c: float) -> bool:
    return _sawtooth_factor_vanishes(h, theta, c) < tau < 2 / c


def _centres_the_semicircle(tau: float, h: float, theta: float, c: float) -> bool:
    return tau > 0 and close(Exterior(h=h, tau=tau, sigma=0.5, theta=theta, c=c).beta, 0)


EXERCISES["06.4"] = Exercise(
    inputs=between((0.02, 0.5), (-0.2, 0.24), (0.1, 30)),
    edges=[(0.1, 0.0, 3.0), (1.0, 1 / 12, 1.0)],
    right=_alternating_step,
    bound=Bound(upper=False),
    mistakes={
        "The sawtooth is absorbed too.": _sawtooth_not_absorbed,
        "The sawtooth's decay rate depends on theta.": _theta_left_out,
        "At that step the left end of the semicircle is at zero, not its centre.": (
            _sawtooth_factor_vanishes
        ),
    },
    properties={
        "At that step a constant must have a positive factor, and the sawtooth a negative "
        "one.": _separates_the_factors,
        "At that step the two factors must add up to zero. The sawtooth's decay rate is in "
        "(2.7).": _centres_the_semicircle,
    },
)

# 06.5 The price of forgetting


def _forgetful_limit(X: float, T: float, *, leak: float = 1) -> float:
    return float(1 - X / (X + np.sqrt(np.pi * T) / leak))


def _is_between_the_walls(value: float, *_: float) -> bool:
    return 0 < value < 1


def _has_both_limits(value: float, X: float, T: float) -> bool:
    reach = np.sqrt(T) / X
    return (reach < 50 or value > 0.9) and (reach > 1 / 50 or value < 0.1)


EXERCISES["06.5"] = Exercise(
    inputs=between((0.2, 3), (0.1, 9)),
    edges=[(1.0, 3000.0), (1.0, 1.0), (100.0, 0.5)],
    right=_forgetful_limit,
    mistakes={
        "A factor 2 is lost, in the tail's integral or in a1.": partial(_forgetful_limit, leak=0.5),
        "The kept weights add up to minus the tail.": partial(_forgetful_limit, leak=-1),
        "The slope is the sum divided by 2h.": partial(_forgetful_limit, leak=2),
    },
    properties={
        "A leaking end lies between a cold wall, 0, and an insulated wall, 1.": (
            _is_between_the_walls
        ),
        "With a very long memory the end must come close to 1, and on a very long rod close to "
        "0.": _has_both_limits,
    },
)

# 06.6 A shorter memory


EXERCISES["06.6"] = Choice(
    right="d",
    wrong={
        "a": "Implicit Euler damps the sawtooth, which ends the zigzag. But the tail comes "
        "from the other end of the semicircle, and sigma does not occur in (6.9).",
        "b": "Changing theta moves the left end of the semicircle. Which end makes the tail?",
        "c": "A longer step lowers a1, and with it the constant in (6.9), but not the power.",
    },
)

# 06.7 Never hotter than the heater


def _implicit_kernel(a1: float) -> Array:
    return convolution_kernel(2, h=1, tau=1 / (2 * a1), sigma=1, theta=0)


def _interior_weights(a1: float) -> list[float]:
    return [1 / (2 + 2 * a1), a1 / (1 + a1)]


def _one_neighbour_only(a1: float) -> list[float]:
    return [1 / (1 + 2 * a1), 2 * a1 / (1 + 2 * a1)]


def _kernel_without_its_sign(a1: float) -> Array:
    return -_implicit_kernel(a1)


def _corner(a1: float) -> float:
    return float(2 * a1 + 2 - _implicit_kernel(a1)[0])


def _corner_with_kernel_added(a1: float) -> float:
    return float(2 * a1 + 2 + _implicit_kernel(a1)[0])


def _recent_weights(a1: float) -> list[float]:
    return [2 / _corner(a1), (2 * a1 + _implicit_kernel(a1)[1]) / _corner(a1)]


def _recent_weights_without_kernel(a1: float) -> list[float]:
    return [2 / _corner(a1), 2 * a1 / _corner(a1)]


def _older_weights(a1: float) -> float:
    return 1 - sum(_recent_weights(a1))


def _older_weights_from_q_1(a1: float) -> float:
    return 1 - sum(_recent_weights_without_kernel(a1))


EXERCISES["06.7"] = Proof(
    inputs=between((0.01, 5)),
    edges=[(0.5,), (100.0,)],
    steps=[
        Step(
            "the interior weights",
            _interior_weights,
            {"The second difference holds the middle value twice.": _one_neighbour_only},
        ),
        Step(
            "the start of the kernel",
            _implicit_kernel,
            {"The newest weight is negative, by (6.7).": _kernel_without_its_sign},
        ),
        Step(
            "the factor of the new end value",
            _corner,
            {"R^0 changes sign as it moves to the left.": _corner_with_kernel_added},
        ),
        Step(
            "the two recent weights",
            _recent_weights,
            {"The convolution holds the last end value too.": _recent_weights_without_kernel},
        ),
        Step(
            "the older weights",
            _older_weights,
            {"The term q = 1 was counted in step 4.": _older_weights_from_q_1},
        ),
    ],
)

# 06.8 The kernel, by way of Legendre


def _scheme_and_count(rng: Rng) -> Case:
    return number(rng, 0.1, 4), number(rng, 0.5, 1), number(rng, -0.1, 0.25), whole(rng, 4, 9)


def _legendre_and_kernel(ratio: float, sigma: float, theta: float, count: int) -> Array:
    scheme = Exterior(h=1, tau=ratio, sigma=sigma, theta=theta)
    R = convolution_kernel(count, h=1, tau=ratio, sigma=sigma, theta=theta)
    return np.array([modified_legendre(count, scheme.alpha, scheme.beta), R])


def _by_formula(ratio: float, sigma: float, theta: float, count: int, *, slip: str) -> Array:
    scheme = Exterior(h=1, tau=ratio, sigma=sigma, theta=theta)
    p, R = _legendre_and_kernel(ratio, sigma, theta, count)
    two_before = np.append([0, 0], p[:-2])
    numerators = {"no alpha": p - two_before, "wraps": p - scheme.alpha * np.roll(p, 2)}
    return np.array([p, -R[0] * numerators[slip] / (2 * np.arange(count) - 1)])


def _a1_without_its_half(ratio: float, sigma: float, theta: float, count: int) -> Array:
    return _legendre_and_kernel(ratio / 2, sigma, theta, count)


def _wrong_scale(ratio: float, sigma: float, theta: float, count: int, *, slip: str) -> Array:
    p, R = _legendre_and_kernel(ratio, sigma, theta, count)
    a1 = 1 / (2 * ratio)
    root_of_delta = -R[0] / (2 * a1)
    factors = {"no root": root_of_delta, "delta undivided": a1}
    return np.array([p, factors[slip] * R])


def _p_starts_right(both: Array, ratio: float, sigma: float, theta: float, count: int) -> bool:
    return close(both[0, :2], _legendre_and_kernel(ratio, sigma, theta, 2)[0])


def _p_is_right(both: Array, ratio: float, sigma: float, theta: float, count: int) -> bool:
    return close(both[0], _legendre_and_kernel(ratio, sigma, theta, count)[0])


def _scale_is_right(both: Array, ratio: float, sigma: float, theta: float, count: int) -> bool:
    return close(both[1, 0], _legendre_and_kernel(ratio, sigma, theta, 2)[1, 0])


EXERCISES["06.8"] = Exercise(
    inputs=_scheme_and_count,
    edges=[(1.0, 1.0, 0.0, 4), (1.0, 0.75, 0.0, 2)],
    right=_legendre_and_kernel,
    mistakes={
        "a1 is h² / (2 tau), with a 2.": _a1_without_its_half,
        "p is right. In (6.6), p[m - 2] has the factor alpha.": partial(
            _by_formula, slip="no alpha"
        ),
        "p is right. But in Python p[-1] and p[-2] are its last entries, not zeros.": partial(
            _by_formula, slip="wraps"
        ),
        "p is right. (6.6) has the square root of delta.": partial(_wrong_scale, slip="no root"),
        "p is right. The product of the two values at zero is a1² delta, so divide it by a1².": (
            partial(_wrong_scale, slip="delta undivided")
        ),
    },
    properties={
        "p must start with 1 and beta. Check a1, alpha_0 and alpha_1.": _p_starts_right,
        "p starts right, but does not follow (6.4). Check alpha too.": _p_is_right,
        "p is right, but R[0] must be -2 a1 sqrt(delta).": _scale_is_right,
    },
    forbidden=NO_LIBRARY,
)
