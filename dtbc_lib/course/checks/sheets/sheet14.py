"""Checks for sheet 14. The right runs and weights come from long meshes, not the recipe."""

from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import solve_banded

from ...._input import Array
from ..diagnosis import close
from ..kinds import AnyExercise, Choice, Exercise, Proof, Step
from ..trials import Case, Rng, number, numbers, whole

EXERCISES: dict[str, AnyExercise] = {}

FAR = 200  # nodes in an exterior; nothing comes back from its wall in a few steps
HERE, SECOND_DIFFERENCE = np.array([0, 1, 0]), np.array([1, -2, 1])

# A scheme is an array of six numbers, new above old. A mesh has one scheme for each node.


def _scheme(right_side: Any, tau: float, theta: float = 0) -> Any:
    rate = (HERE + theta * SECOND_DIFFERENCE) / tau
    return np.array([rate - right_side / 2, rate + right_side / 2])


def _levels(rows: Any, u0: Any, M: int) -> Any:
    """The levels of a mesh between two cold walls."""
    new, old = np.moveaxis(np.asarray(rows, dtype=complex), 0, -1)
    bands = np.array([np.roll(new[2], 1), new[1], np.roll(new[0], -1)])
    U = [u0]
    for _ in range(M):
        padded = np.pad(U[-1], 1)
        known = old[0] * padded[:-2] + old[1] * padded[1:-1] + old[2] * padded[2:]
        U.append(solve_banded((1, 1), bands, known))
    return np.array(U)


def _between_exteriors(left: Any, rows: list[Any], right: Any, u0: Any, M: int) -> Any:
    new = np.asarray(left)[0]
    far = FAR + int(20 * np.sqrt(abs(new[0] / new.sum())))  # and 20 times one step's reach
    mesh = np.concatenate([np.tile(left, (far, 1, 1)), rows, np.tile(right, (far, 1, 1))])
    return _levels(mesh, np.pad(u0, far), M)[:, far:-far]


def _on_endless_mesh(scheme: Any, u0: Any, M: int) -> Any:
    return _between_exteriors(scheme, [scheme] * u0.size, scheme, u0, M)


def _starts_from_u0(U: Any, u0: Any, *_: object) -> bool:
    return close(U[0], u0)


def _gains_no_probability(U: Any, *_: object) -> bool:
    totals = np.sum(abs(U) ** 2, axis=1)
    return bool(np.all(totals <= totals[0] * (1 + 1e-9)))


def _wave(rng: Rng) -> Any:
    real, imaginary = numbers(rng, -1, 1, (2, whole(rng, 1, 5)))
    return np.pad(real + 1j * imaginary, 1)


STARTS_FROM_U0 = {"The first row must be u0.": _starts_from_u0}
NO_LONG_MESH = (
    "It passes the other runs, but this one reaches thousands of cells beyond the ends. A longer "
    "mesh cannot stand in for the exterior: use transparent ends."
)
SPIKE = np.array([0.0, 1.0, 0.0])

# 14.1 Look upstream


def _spill(rng: Rng) -> Case:
    u0, v = np.pad(numbers(rng, 0, 2, whole(rng, 2, 6)), 1), number(rng, -2, 2)
    b, h, tau = number(rng, 0.01, 0.2), number(rng, 0.1, 0.3), number(rng, 0.02, 0.1)
    return u0, v, b, h, tau, whole(rng, 2, 6)


def _river(v: float, b: float, h: float, tau: float, lean: float) -> Any:
    """The quotient leans upstream for 1, downstream for -1, and is central for 0."""
    spreading = (b + lean * abs(v) * h / 2) * SECOND_DIFFERENCE / h**2
    return _scheme(spreading + v * np.array([1, 0, -1]) / (2 * h), tau)


def _upwind_river(
    u0: Array, v: float, b: float, h: float, tau: float, M: int, *, lean: float = 1
) -> Any:
    return _on_endless_mesh(_river(v, b, h, tau, lean), u0, M).real


def _always_backward(u0: Array, v: float, b: float, h: float, tau: float, M: int) -> Any:
    return _upwind_river(u0, v, b, h, tau, M, lean=np.sign(v))


def _flowing_backward(
    u0: Array, v: float, b: float, h: float, tau: float, M: int, lean: int
) -> Any:
    return _upwind_river(u0, -v, b, h, tau, M, lean=lean)


def _half_as_fast(u0: Array, v: float, b: float, h: float, tau: float, M: int) -> Any:
    return _upwind_river(u0, v / 2, b, h, tau, M)


def _walled_river(u0: Array, v: float, b: float, h: float, tau: float, M: int) -> Any:
    return _levels([_river(v, b, h, tau, 1)] * u0.size, u0, M).real


def _still_water_is_right(U: Array, u0: Array, v: float, *others: Any) -> bool:
    return v != 0 or close(U, _upwind_river(u0, v, *others))


EXERCISES["14.1"] = Exercise(
    inputs=_spill,
    edges=[(SPIKE, 0.0, 0.1, 0.2, 0.1, 1), (SPIKE, -1.0, 0.01, 0.2, 0.1, 2)],
    right=_upwind_river,
    mistakes={
        "That is the lesson's central quotient.": partial(_upwind_river, lean=0),
        "The quotient looks downstream.": partial(_upwind_river, lean=-1),
        "For v < 0 the water comes from the right.": _always_backward,
        "The river flows the wrong way.": partial(_flowing_backward, lean=1),
        "On the right side of the equation, v u_x has a minus sign.": (
            partial(_flowing_backward, lean=-1)
        ),
        "A one-sided quotient spans one cell, not two.": _half_as_fast,
        "The ends are cold walls. Give march the transparent weights.": _walled_river,
    },
    properties={
        **STARTS_FROM_U0,
        "It is wrong even in still water, so look at the term b u_xx and at the ends.": (
            _still_water_is_right
        ),
    },
    last_cases={NO_LONG_MESH: (SPIKE, 0.0, 1.0, 0.001, 20.0, 1)},
)

# 14.2 Where the recipe stops

EXERCISES["14.2"] = Choice(
    right="d",
    wrong={
        "a": "The pond makes some rows of the interior nonlinear, but the recipe transforms "
        "only the rows beyond the end.",
        "b": "A term -c u changes the middle one of the three numbers. The exterior's rows are "
        "still linear and all alike, so the recipe just gives other weights.",
        "c": "A source inside the mesh only changes the history of the end node, and the "
        "convolution is exact for every history.",
    },
)

# 14.3 Over a cliff


def _device(rng: Rng) -> Case:
    u0, h, tau = _wave(rng), number(rng, 0.1, 0.3), number(rng, 0.005, 0.03)
    return u0, numbers(rng, -60, 60, u0.size), h, tau, whole(rng, 2, 6)


def _schroedinger(V: float, h: float, tau: float) -> Any:
    return _scheme(1j * (SECOND_DIFFERENCE / h**2 - V * HERE), tau)


def _with_outside(outside: Any, u0: Any, V: Array, h: float, tau: float, M: int) -> Any:
    left, *rows, right = (_schroedinger(value, h, tau) for value in (outside[0], *V, outside[1]))
    return _between_exteriors(left, rows, right, u0, M)


def _biased_run(
    u0: Any, V: Array, h: float, tau: float, M: int, *, ends: tuple[int, int] = (0, -1)
) -> Any:
    return _with_outside(V[list(ends)], u0, V, h, tau, M)


def _potential_negated(u0: Any, V: Array, h: float, tau: float, M: int) -> Any:
    return _biased_run(u0, -V, h, tau, M)


def _potential_outside_only(u0: Any, V: Array, h: float, tau: float, M: int) -> Any:
    return _with_outside(V[[0, -1]], u0, 0 * V, h, tau, M)


def _real_part_of_run(u0: Any, V: Array, h: float, tau: float, M: int) -> Any:
    return _biased_run(u0, V, h, tau, M).real


def _free_run_is_right(U: Any, u0: Any, V: Array, *others: Any) -> bool:
    return bool(V.any()) or close(U, _biased_run(u0, V, *others))


def _right_with_a_potential_outside(U: Any, u0: Any, V: Array, *others: Any) -> bool:
    """Tried only where the potential is 0 but for the last node and beyond."""
    return bool(V[:-1].any()) or close(U, _biased_run(u0, V, *others))


EXERCISES["14.3"] = Exercise(
    inputs=_device,
    edges=[(SPIKE, np.zeros(3), 0.2, 0.02, 1), (SPIKE, np.array([0.0, 0, -50]), 0.2, 0.02, 2)],
    right=_biased_run,
    mistakes={
        "These weights are for V = 0 outside.": partial(_with_outside, (0, 0)),
        "The right end has the weights of the left.": partial(_biased_run, ends=(0, 0)),
        "The left end has the weights of the right.": partial(_biased_run, ends=(-1, -1)),
        "The weights of the two ends are swapped.": partial(_biased_run, ends=(-1, 0)),
        "The potential has the wrong sign: see (14.5).": _potential_negated,
        "The potential is missing inside the mesh.": _potential_outside_only,
        "This wave is complex. Keep its imaginary part.": _real_part_of_run,
    },
    properties={
        **STARTS_FROM_U0,
        "The sum of |U|^2 rises above its start. Is each row the same to the left as to the right, "
        "and does every term of the right side have its i?": _gains_no_probability,
        "It is wrong even for V = 0, where it must be the lesson's run.": _free_run_is_right,
        "It is wrong when V is not 0 at an end. An exterior's row must be the same as a row "
        "inside the mesh with that potential.": _right_with_a_potential_outside,
    },
    last_cases={NO_LONG_MESH: (SPIKE, np.zeros(3), 0.001, 20.0, 1)},
)

# 14.4 A better scheme with the old boundary


def _level_potential(rng: Rng) -> Case:
    u0, V, h, tau, M = _device(rng)
    return u0, float(V[0]), h, tau, number(rng, -0.1, 0.2), M


def _compact_run(
    u0: Any,
    V: float,
    h: float,
    tau: float,
    theta: float,
    M: int,
    *,
    plain_potential: bool = False,
    plain_weights: bool = False,
) -> Any:
    average = HERE if plain_potential else HERE + theta * SECOND_DIFFERENCE
    right_side = 1j * (SECOND_DIFFERENCE / h**2 - V * average)
    inside = _scheme(right_side, tau, theta)
    outside = _scheme(right_side, tau) if plain_weights else inside
    # The weights stand for the exterior, and for the end rows' links to it.
    rows = [inside.copy() for _ in u0]
    rows[0][:, 0], rows[-1][:, 2] = outside[:, 0], outside[:, 2]
    return _between_exteriors(outside, rows, outside, u0, M)


def _unaveraged_is_kept(U: Any, u0: Any, V: float, h: float, tau: float, *others: Any) -> bool:
    theta, M = others
    return theta != 0 or close(U, _on_endless_mesh(_schroedinger(V, h, tau), u0, M))


EXERCISES["14.4"] = Exercise(
    inputs=_level_potential,
    edges=[(SPIKE, 30.0, 0.2, 0.02, 0.0, 1), (SPIKE, 0.0, 0.2, 0.02, 1 / 12, 2)],
    right=_compact_run,
    faults={
        "plain_potential": "Which term of the equation is not averaged yet?",
        "plain_weights": "Which six numbers are the weights made from?",
    },
    properties={
        "For theta = 0 the faulty program was right, so yours must agree with it there.": (
            _unaveraged_is_kept
        )
    },
    last_cases={NO_LONG_MESH: (SPIKE, 0.0, 0.001, 20.0, 1 / 12, 1)},
)

# 14.5 A recurrence for every scheme


def _quadratic(rng: Rng) -> Case:
    P0 = number(rng, 2, 4) * (-1) ** whole(rng, 0, 1)
    P1, P2, z = number(rng, -2, 2), number(rng, -1, 1), number(rng, -0.5, 0.5)
    return P0, P1, P2, z, float(whole(rng, 2, 9))


def _root_quotient(P0: float, P1: float, P2: float, z: float, m: float) -> float:
    P = np.polynomial.Polynomial([P0, P1, P2])
    return float(P.deriv()(z) / P(z) / 2)


def _square_quotient(P0: float, P1: float, P2: float, z: float, m: float) -> float:
    return 2 * _root_quotient(P0, P1, P2, z, m)


def _left_factors(P0: float, P1: float, P2: float, z: float, m: float) -> Array:
    return np.asarray(2 * np.array([P0, P1, P2]) * (m - np.arange(3)))


def _undelayed_factors(P0: float, P1: float, P2: float, z: float, m: float) -> Array:
    return np.asarray(2 * m * np.array([P0, P1, P2]))


def _factors_of_next_power(P0: float, P1: float, P2: float, z: float, m: float) -> Array:
    return _left_factors(P0, P1, P2, z, m + 1)


def _right_factors(P0: float, P1: float, P2: float, z: float, m: float) -> Array:
    return np.asarray(np.arange(3) * np.array([P0, P1, P2]))


def _right_factors_too_new(P0: float, P1: float, P2: float, z: float, m: float) -> Array:
    return np.roll(_right_factors(P0, P1, P2, z, m), -1)


def _solved_factors(P0: float, P1: float, P2: float, z: float, m: float) -> Array:
    return np.array([(1.5 - m) * P1 / (m * P0), (3 - m) * P2 / (m * P0)])


EXERCISES["14.5"] = Proof(
    inputs=_quadratic,
    edges=[(1.0, -2.0, 1.0, 0.0, 2.0), (2.0, 1.0, 0.0, 0.5, 3.0)],
    steps=[
        Step("the quotient", _root_quotient, {"That is P'/P; s is its root.": _square_quotient}),
        Step(
            "the left side",
            _left_factors,
            {
                "In the derivative, each coefficient has its own index as a factor.": (
                    _undelayed_factors
                ),
                "That is the coefficient of z^m, not of z^(m-1).": _factors_of_next_power,
            },
        ),
        Step(
            "the right side",
            _right_factors,
            {"Can s_m reach the coefficient of z^(m-1) here?": _right_factors_too_new},
        ),
        Step("the recurrence", _solved_factors),
    ],
)

# 14.6 The recipe without a circle


def _any_scheme(rng: Rng) -> Case:
    """Diffusion, drift and waves together, with the whole row times a factor of either sign."""
    spreading = number(rng, 0, 1) + 1j * number(rng, -2, 2)
    right_side = spreading * SECOND_DIFFERENCE + number(rng, -1, 1) * np.array([1, 0, -1])
    factor = (1, -1, 1j, -1j)[whole(rng, 0, 3)]
    new, old = factor * _scheme(right_side, 1)
    return new, old, whole(rng, 3, 9)


def _measured_weights(new: Any, old: Any, M: int) -> Any:
    """The missing terms of row J after an impulse, which a delay brings to node J at level 1."""
    delay, at_rest = [HERE, [1, 0, 0]], [HERE, [0, 0, 0]]
    rows = [at_rest, delay] + [[new, old]] * FAR
    beyond = _levels(rows, np.eye(FAR + 2)[0], M + 1)[:, 2]
    return new[2] * beyond[1:] - old[2] * beyond[:-1]


def _mid(new: Any, old: Any, M: int) -> Any:
    return np.pad([new[1], -old[1]], (0, M - 1))


def _larger_root(new: Any, old: Any, M: int) -> Any:
    return -_mid(new, old, M) - _measured_weights(new, old, M)


def _square_root(new: Any, old: Any, M: int) -> Any:
    return 2 * _measured_weights(new, old, M) + _mid(new, old, M)


def _principal_root(new: Any, old: Any, M: int) -> Any:
    is_principal = _square_root(new, old, M)[0].real > 0
    return (_measured_weights if is_principal else _larger_root)(new, old, M)


def _mid_without_its_delay(new: Any, old: Any, M: int) -> Any:
    return _measured_weights(new, old, M) - old[1] / 2 * np.eye(M + 1)[1]


def _solves_14_2(y: Any, new: Any, old: Any, M: int, *, terms: int | None = None) -> bool:
    product = np.pad(np.convolve([new[0], -old[0]], [new[2], -old[2]]), (0, M))
    residual = np.convolve(y, y + _mid(new, old, M))[: M + 1] + product[: M + 1]
    return close(residual[:terms], 0)


EXERCISES["14.6"] = Exercise(
    inputs=_any_scheme,
    edges=[
        (np.array([-0.5, 2, -0.5]), np.array([0.5, 0, 0.5]), 1),
        (np.array([0.5, -2, 0.5]), np.array([-0.5, 0, -0.5]), 3),
        (np.array([-0.5, 1.5, 0]), np.array([0.5, 0.5, 0]), 3),
    ],
    right=_measured_weights,
    mistakes={
        "That is the larger root of (14.2).": _larger_root,
        "np.sqrt does not always give the root that makes y the smaller one.": _principal_root,
        "Those are the coefficients of s. Go back to y.": _square_root,
        "mid has a term in z too, which changes y_1.": _mid_without_its_delay,
    },
    properties={
        "y_0 does not solve (14.2). Look at s_0 and mid, and give your array dtype=complex.": (
            partial(_solves_14_2, terms=1)
        ),
        "Put into (14.2), your series leaves a term in z. Look at P_1, s_1 and the sign of old.": (
            partial(_solves_14_2, terms=2)
        ),
        "Put into (14.2), your series leaves higher powers of z. Look at P_2 and the loop.": (
            _solves_14_2
        ),
    },
    forbidden={
        "Find the weights by the recurrence, with no FFT.": ("fft", "ifft", "transparent_weights")
    },
)
