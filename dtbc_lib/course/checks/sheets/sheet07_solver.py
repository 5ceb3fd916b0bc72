"""Checks for the four stages in which sheet 07 builds a solver."""

from functools import partial

import numpy as np

from .... import Dirichlet, Neumann, Problem, Transparent, modified_legendre, solve
from ...._input import Array
from ....scheme import assemble, cell_entries
from ..diagnosis import close
from ..kinds import NO_LIBRARY, AnyExercise, Exercise
from ..trials import Case, Rng, number, numbers, uneven, whole

EXERCISES: dict[str, AnyExercise] = {}

_ONE_CELL = np.array([0.0, 0.1]), np.array([1.0]), np.array([1.0]), np.array([0.0])


def _wall(rng: Rng) -> tuple[Array, Array, Array, Array]:
    """Nodes, and rho, b and c for each cell."""
    cells = whole(rng, 2, 5)
    rho, b, c = numbers(rng, 0.2, 4, (3, cells))
    return uneven(rng, cells + 1), rho, b, c


# 07.7 Your solver, stage 1: the matrix


def _wall_and_scheme(rng: Rng) -> Case:
    return *_wall(rng), number(rng, 0.005, 0.2), number(rng, -0.7, 1), number(rng, -0.2, 0.25)


def _scheme_matrix(
    x: Array, rho: Array, b: Array, c: Array, tau: float, weight: float, theta: float
) -> Array:
    off, diag = cell_entries(np.diff(x), rho, b, c, tau, weight, theta)
    return np.asarray(np.diag(assemble(diag, diag)) + np.diag(off, 1) + np.diag(off, -1))


def _overwritten(
    x: Array, rho: Array, b: Array, c: Array, tau: float, weight: float, theta: float
) -> Array:
    matrix = _scheme_matrix(x, rho, b, c, tau, weight, theta)
    _, diag = cell_entries(np.diff(x), rho, b, c, tau, weight, theta)
    np.fill_diagonal(matrix, np.append(diag, diag[-1]))
    return matrix


def _absorption_unweighted(
    x: Array, rho: Array, b: Array, c: Array, tau: float, weight: float, theta: float
) -> Array:
    return _scheme_matrix(x, rho + tau * c, b, 0 * c, tau, weight, theta)


def _is_symmetric(matrix: Array, *_: object) -> bool:
    return close(matrix, matrix.T)


def _is_tridiagonal(matrix: Array, *_: object) -> bool:
    return close(np.triu(matrix, 2), 0)


def _conducts_nothing_from_a_constant(
    matrix: Array, x: Array, rho: Array, b: Array, c: Array, tau: float, weight: float, _: float
) -> bool:
    half_cells = np.diff(x) * (rho / tau + weight * c) / 2
    return close(matrix.sum(axis=1), assemble(half_cells, half_cells))


EXERCISES["07.7"] = Exercise(
    inputs=_wall_and_scheme,
    edges=[(*_ONE_CELL, 0.01, 0.5, 0.0), (*_ONE_CELL, 0.01, 0.0, 0.25)],
    right=_scheme_matrix,
    reused=True,
    mistakes={
        "A node between two cells gets a diagonal entry from each: add, do not overwrite.": (
            _overwritten
        ),
        "The absorption is weighted in time, as the conduction is.": _absorption_unweighted,
    },
    properties={
        "The matrix must be symmetric.": _is_symmetric,
        "A cell joins only its own two nodes, so the matrix is tridiagonal.": _is_tridiagonal,
        "A constant conducts no heat, so b and theta must cancel from the sum of a row. What "
        "is left is h (rho / tau + weight c) / 2 from each cell at that node.": (
            _conducts_nothing_from_a_constant
        ),
    },
    forbidden=NO_LIBRARY,
)

# 07.8 Your solver, stage 2: the weights


def _entries(h: float, c: float, tau: float, sigma: float, theta: float) -> tuple[float, ...]:
    new, old = (cell_entries(h, 1, 1, c, tau, weight, theta) for weight in (sigma, sigma - 1))
    return tuple(round(entry, 2) for entry in (*new, *old))


def _exterior_cell(rng: Rng) -> Case:
    tau = number(rng, 1e-4, 1e-3) if rng.random() < 0.5 else number(rng, 0.01, 0.1)
    h, c = number(rng, 0.1, 0.3), number(rng, 1, 20)
    return *_entries(h, c, tau, number(rng, 0.5, 1), number(rng, 0, 0.2)), whole(rng, 3, 9)


def _cell_weights(off: float, diag: float, old_off: float, old_diag: float, count: int) -> Array:
    """The root of a quadratic is the quadratic times its inverse root."""
    square = np.convolve([diag + off, -old_diag - old_off], [diag - off, old_off - old_diag])
    p = modified_legendre(count, square[2] / square[0], -square[1] / (2 * square[0]))
    return np.asarray(-np.convolve(square, p)[:count] / np.sqrt(square[0]))


def _alpha_and_beta(
    off: float, diag: float, old_off: float, old_diag: float
) -> tuple[float, float]:
    alpha0 = (old_diag + old_off) / (diag + off)
    alpha1 = (old_diag - old_off) / (diag - off)
    return alpha0 * alpha1, (alpha0 + alpha1) / 2


def _legendre_recurrence(
    off: float, diag: float, old_off: float, old_diag: float, count: int
) -> Array:
    alpha, beta = _alpha_and_beta(off, diag, old_off, old_diag)
    K = list(_cell_weights(off, diag, old_off, old_diag, 2))
    for m in range(2, count):
        K.append(((2 * m - 1) * beta * K[-1] - (m - 1) * alpha * K[-2]) / m)
    return np.array(K[:count])


def _second_weight_negated(
    off: float, diag: float, old_off: float, old_diag: float, count: int
) -> Array:
    return _cell_weights(off, diag, -old_off, -old_diag, count)


def _row_miscounted(
    off: float, diag: float, old_off: float, old_diag: float, count: int, *, off_times: float
) -> Array:
    """With diag + off_times * off for a constant, and likewise for the sawtooth."""
    alpha, beta = _alpha_and_beta(off_times * off, diag, off_times * old_off, old_diag)
    root = np.convolve([1, -2 * beta, alpha], modified_legendre(count, alpha, beta))[:count]
    return np.asarray(-np.sqrt(diag**2 - off**2) * root)


def _starts_as_in_07_3(K: Array, off: float, diag: float, *_: object) -> bool:
    return bool(K[0] < 0) and close(K[0] ** 2, diag**2 - off**2)


def _has_a_quadratic_square(K: Array, *_: object) -> bool:
    return close(np.convolve(K, K)[3 : K.size] / K[0] ** 2, 0)


def _has_the_right_beta(K: Array, *inputs: float) -> bool:
    _, beta = _alpha_and_beta(*inputs[:4])
    return close(abs(K[1]), abs(beta * K[0]))  # a wrong sign is a slip of the recurrence


def _has_the_right_alpha(K: Array, *inputs: float) -> bool:
    alpha, beta = _alpha_and_beta(*inputs[:4])
    return K.size < 3 or close(2 * K[2], beta * K[1] + alpha * K[0])


EXERCISES["07.8"] = Exercise(
    inputs=_exterior_cell,
    edges=[
        (*_entries(0.1, 0, 0.01, 1, 0), 2),
        (*_entries(0.1, 0, 0.004, 0.5, 0.2), 4),
        (*_entries(0.1, 0, 0.01, 0.5, 0.25), 5),
        (*_entries(0.1, 0, 0.1, 0.5, 0), 6),
        (*_entries(0.1, 0, 0.01, 1, -0.1), 6),
    ],
    right=_cell_weights,
    reused=True,
    mistakes={
        "That is the recurrence (6.4) of the Legendre polynomials. The kernel's is (6.7).": (
            _legendre_recurrence
        ),
        "The odd weights have the wrong sign. Look at how K^1 follows from K^0.": (
            _second_weight_negated
        ),
        "In alpha_0 and alpha_1, diag counts only once. A node of the exterior lies between two "
        "cells, so its row is off, 2 diag, off.": partial(_row_miscounted, off_times=2),
        "In alpha_0 and alpha_1, off counts only once. A node of the exterior has two "
        "neighbours, so its row is off, 2 diag, off.": partial(_row_miscounted, off_times=0.5),
    },
    properties={
        "The first weight must be the K^0 of exercise 07.3.": _starts_as_in_07_3,
        "K^1 is not -beta K^0. Beta is the mean of two factors, each the old row over the new, "
        "with off, 2 diag, off applied to 1, 1, 1 or to -1, 1, -1.": _has_the_right_beta,
        "By (6.2), the weights convolved with themselves must vanish after three terms. Compare "
        "K^1 and your loop with the formulas of step 2.": _has_a_quadratic_square,
        "K^2 shows that alpha is wrong. It is the product of the two factors, and its term in the "
        "recurrence is subtracted.": _has_the_right_alpha,
    },
    forbidden=NO_LIBRARY,
)

# 07.9 Your solver, stage 3: one step


def _run_in_progress(rng: Rng) -> Case:
    x, rho, b, c = _wall(rng)
    tau, m = number(rng, 0.02, 0.2), whole(rng, 2, 4)
    new, old = (_scheme_matrix(x, rho, b, c, tau, w, 1 / 12).round(1) for w in (0.6, -0.4))
    K = np.append(number(rng, -9, -3), numbers(rng, -1, 2, m + whole(rng, 0, 2)))
    return new, old, K, numbers(rng, -2, 2, (m, x.size)), number(rng, -2, 2)


def _next_level(new: Array, old: Array, K: Array, levels: Array, g: float) -> Array:
    matrix, right_side = new.copy(), old @ levels[-1]
    matrix[-1, -1] -= K[0]
    right_side[-1] += np.convolve(K[1:], levels[:, -1])[len(levels) - 1]
    inside = np.linalg.solve(matrix[1:, 1:], right_side[1:] - matrix[1:, 0] * g)
    return np.append(g, inside)


def _corner_times(
    new: Array, old: Array, K: Array, levels: Array, g: float, *, factor: float
) -> Array:
    return _next_level(new, old, np.append(factor * K[0], K[1:]), levels, g)


def _history_oldest_first(new: Array, old: Array, K: Array, levels: Array, g: float) -> Array:
    return _next_level(new, old, np.append(K[0], K[len(levels) : 0 : -1]), levels, g)


def _history_one_too_new(new: Array, old: Array, K: Array, levels: Array, g: float) -> Array:
    return _next_level(new, old, np.append(K[0], K), levels, g)


def _has_the_given_end(U: Array, new: Array, old: Array, K: Array, levels: Array, g: float) -> bool:
    return close(U[0], g)


def _obeys_the_interior_rows(
    U: Array, new: Array, old: Array, K: Array, levels: Array, g: float
) -> bool:
    return close((new @ U)[1:-1], (old @ levels[-1])[1:-1])


def _obeys_the_last_row(
    U: Array, new: Array, old: Array, K: Array, levels: Array, g: float
) -> bool:
    inflow = np.convolve(K, np.append(levels[:, -1], U[-1]))[len(levels)]
    return close(new[-1] @ U, old[-1] @ levels[-1] + inflow)


EXERCISES["07.9"] = Exercise(
    inputs=_run_in_progress,
    edges=[
        (
            np.array([[10.0, -5.0], [-5.0, 10.0]]),
            np.array([[0.0, 5.0], [5.0, 0.0]]),
            np.array([-8.66, 2.89]),
            np.array([[2.0, 0.0]]),
            1.0,
        )
    ],
    right=_next_level,
    reused=True,
    mistakes={
        "The term q = 0 is missing: it belongs in the corner of the matrix.": partial(
            _corner_times, factor=0
        ),
        "K^0 changes sign as it moves to the left.": partial(_corner_times, factor=-1),
        "A convolution takes the history newest first.": _history_oldest_first,
        "Off by one: K[1] goes with the last known level.": _history_one_too_new,
    },
    properties={
        "Node 0 must have the value g.": _has_the_given_end,
        "The interior rows (2.4) do not hold. Is the right side made from the last known level, "
        "and does row 1 feel the new value at node 0?": _obeys_the_interior_rows,
        "Node 0 and the interior rows are right, but the last row (7.1) does not hold.": (
            _obeys_the_last_row
        ),
    },
    spares_inputs=True,
    forbidden=NO_LIBRARY,
)

# 07.10 Your solver, stage 4: the run


def _whole_problem(rng: Rng) -> Case:
    x, rho, b, c = _wall(rng)
    u0, g = np.append(numbers(rng, -2, 2, x.size - 1), 0), numbers(rng, -2, 2, whole(rng, 2, 12))
    tau, sigma, theta = number(rng, 0.005, 0.1), number(rng, 0.5, 1), number(rng, -0.2, 0.25)
    return x, rho, b, c, u0, g, tau, sigma, theta


def _run(
    x: Array,
    rho: Array,
    b: Array,
    c: Array,
    u0: Array,
    g: Array,
    tau: float,
    sigma: float,
    theta: float,
    *,
    insulated: bool = False,
) -> Array:
    end = Neumann() if insulated else Transparent()
    problem = Problem(rho=rho, b=b, c=c, u0=u0, left=Dirichlet(np.append(0, g)), right=end)
    return solve(problem, x, tau * np.arange(g.size + 1), sigma=sigma, theta=theta, check=False).u


def _starts_from_u0(U: Array, x: Array, rho: Array, b: Array, c: Array, *rest: Array) -> bool:
    u0 = rest[0]
    return close(U[0], u0)


def _follows_g(U: Array, x: Array, rho: Array, b: Array, c: Array, *rest: Array) -> bool:
    g = rest[1]
    return close(U[1:, 0], g)


def _obeys_the_scheme(
    U: Array,
    x: Array,
    rho: Array,
    b: Array,
    c: Array,
    u0: Array,
    g: Array,
    tau: float,
    sigma: float,
    theta: float,
    *,
    rows: slice,
) -> bool:
    new, old = (_scheme_matrix(x, rho, b, c, tau, w, theta) for w in (sigma, sigma - 1))
    K = _cell_weights(new[-1, -2], new[-1, -1], old[-1, -2], old[-1, -1], len(U))
    leftover = U[1:] @ new - U[:-1] @ old
    leftover[:, -1] -= np.convolve(K, U[:, -1])[1 : len(U)]
    return close(leftover[:, rows] / np.abs(new).max(), 0)


EXERCISES["07.10"] = Exercise(
    inputs=_whole_problem,
    edges=[
        (*_ONE_CELL, np.zeros(2), np.array([1.0]), 0.01, 1.0, 0.0),
        (*_ONE_CELL, np.array([1.0, 0.0]), np.zeros(3), 0.004, 0.5, 0.2),
    ],
    right=_run,
    mistakes={
        "That is an insulated wall: the weights never reach the last row.": partial(
            _run, insulated=True
        )
    },
    properties={
        "Level 0 must be u0.": _starts_from_u0,
        "From level 1 on, node 0 must follow g, whose first entry belongs to level 1.": (
            _follows_g
        ),
        "The interior rows (2.4) do not hold. Which weight does the old level's matrix take, and "
        "which levels is each step given?": partial(_obeys_the_scheme, rows=slice(1, -1)),
        "The interior is right, but the end reflects. Are the weights those of the last cell? "
        "Does a step change a matrix that the next one uses?": (
            partial(_obeys_the_scheme, rows=slice(-1, None))
        ),
    },
    last_cases={
        "It passes the other runs, but in this one heat travels 100,000 cells. A longer mesh "
        "cannot stand in for the exterior: use the weights of stage 2.": (
            (*_ONE_CELL, np.zeros(2), np.array([1.0, 2.0]), 1e8, 1.0, 0.0)
        )
    },
    forbidden=NO_LIBRARY,
)
