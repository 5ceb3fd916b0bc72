"""Checks for the exercises of sheet 00 that go with lesson 00b."""

from functools import partial

import numpy as np

from .... import Dirichlet, Problem, Transparent, convolution_kernel, solve
from ...._input import Array
from ..diagnosis import close
from ..kinds import NO_LIBRARY, AnyExercise, Exercise
from ..trials import Case, Rng, number, numbers, whole

EXERCISES: dict[str, AnyExercise] = {}

# 00.8 Your loop, for any step


def _heater_and_mesh(rng: Rng) -> Case:
    g = np.append(0, numbers(rng, -2, 2, whole(rng, 3, 6)))
    return g, whole(rng, 2, 5), number(rng, 0.2, 4)


_SMALL_RUNS = [(np.array([0.0, 1.0, 1.0]), 2, 2.0), (np.array([0.0, 1.0, 0.0, 0.0]), 1, 1.0)]


def _library_run(g: Array, J: int, r: float, right: Dirichlet | Transparent) -> Array:
    """Implicit Euler with h = 1, on a mesh that ends at node J + 1."""
    problem = Problem(left=Dirichlet(g), right=right)
    run = solve(problem, np.arange(J + 2), r * np.arange(g.size), sigma=1, theta=0, check=False)
    return np.column_stack([g, run.u[:, 1:-1]])  # the library would start node 0 cold too


def _walled_run(g: Array, J: int, r: float) -> Array:
    return _library_run(g, J, r, Dirichlet(0))


def _loop(g: Array, J: int, r: float, *, slip: str = "", w: Array | None = None) -> Array:
    """A student's loop, with one `slip`. Without weights `w`, it ends in a wall."""
    if w is None:
        w = np.zeros(g.size)
    matrix = (1 + 2 * r) * np.eye(J) - r * np.eye(J, k=1) - r * np.eye(J, k=-1)
    matrix[-1, -1] -= _corner_term(w, r, slip)
    U = np.zeros((g.size, J + 1))
    U[:, 0] = g
    for m in range(1, g.size):
        rhs = U[m - 1, 1:]
        if slip != "no copy":
            rhs = rhs.copy()
        rhs[0] += _heater_term(g, m, r, slip)
        rhs[-1] += _past_term(w, U[:m, J], r, slip)
        U[m, 1:] = np.linalg.solve(matrix, rhs)
    return U


def _heater_term(g: Array, m: int, r: float, slip: str) -> float:
    if slip == "heater without r":
        return float(g[m])
    if slip == "old heater":
        return float(r * g[m - 1])
    return float(r * g[m])


def _corner_term(w: Array, r: float, slip: str) -> float:
    if slip == "no corner":
        return 0.0
    if slip == "corner's sign":
        return float(-r * w[0])
    if slip in ("corner without r", "neither with r"):
        return float(w[0])
    return float(r * w[0])


def _past_term(w: Array, history: Array, r: float, slip: str) -> float:
    """`history` holds the last node's values on levels 0 to m - 1."""
    m = history.size
    if slip == "oldest first":
        return float(r * w[1 : m + 1] @ history)
    if slip == "from w[0]":
        return float(r * w[:m] @ history[::-1])
    if slip in ("past without r", "neither with r"):
        return float(w[1 : m + 1] @ history[::-1])
    return float(r * w[1 : m + 1] @ history[::-1])


def _wall_at_node_J(g: Array, J: int, r: float) -> Array:
    U = np.zeros((g.size, J + 1))
    U[:, 0] = g
    if J > 1:
        U[:, :J] = _loop(g, J - 1, r)
    return U


def _has_its_data(U: Array, g: Array, J: int, r: float) -> bool:
    return close(U[:, 0], g) and close(U[0, 1:], 0)


def _obeys_the_inner_rows(U: Array, g: Array, J: int, r: float) -> bool:
    return J == 1 or close(U[1:, 1:-1] - r * np.diff(U[1:], 2, axis=1), U[:-1, 1:-1])


_HEATER_SLIPS = {
    "heater without r": "In the first row, the heater has the coefficient r.",
    "old heater": "The heater enters at the new level, as g[m].",
    "no copy": "Adding to rhs changes the stored level too: a slice is a view. Use .copy().",
}
_PROPERTIES = {
    "Column 0 must hold g, and the other nodes must start at 0.": _has_its_data,
    "The rows before the last do not hold. Is the matrix (-r, 1 + 2r, -r), and does each step "
    "start from the level before?": _obeys_the_inner_rows,
}
# Only a remark, since the released exercises passed any answer that is right for g[0] = 0.
_REMARKS: dict[str, Case] = {
    "But it is wrong if g[0] is not 0. Column 0 must hold all of g, U[0, 0] included, and the "
    "other nodes still start cold.": (np.array([2.0, 1.0, 3.0]), 2, 0.5)
}

EXERCISES["00.8"] = Exercise(
    inputs=_heater_and_mesh,
    edges=_SMALL_RUNS,
    right=_walled_run,
    mistakes={
        **{advice: partial(_loop, slip=slip) for slip, advice in _HEATER_SLIPS.items()},
        "The wall is node J + 1, so node J is an unknown like the others.": _wall_at_node_J,
    },
    properties=_PROPERTIES,
    remarks=_REMARKS,
    forbidden=NO_LIBRARY,
)

# 00.9 Your weights, for any step


def _ratio_and_count(rng: Rng) -> Case:
    return number(rng, 0.2, 4), whole(rng, 4, 9)


def _exterior_weights(r: float, count: int) -> Array:
    """From the kernel, as lesson 04 relates the two."""
    w = convolution_kernel(count + 1, h=1, tau=r, sigma=1, theta=0) / 2
    w[:2] += [1 + 1 / (2 * r), -1 / (2 * r)]
    return w[:count]


def _recurrence(r: float, count: int, *, slip: str) -> Array:
    root = np.sqrt(1 + 4 * r)
    w = np.zeros(count)
    w[0] = (1 + 2 * r - root) / (2 * r)
    factor = root  # of w[m], once its terms are collected
    if slip == "lesson's factor":
        factor = np.sqrt(5)
    elif slip == "one end":
        factor = 1 + 2 * r - r * w[0]
    for m in range(1, count):
        older = w[1:m]
        if slip == "no r":
            products = older @ older[::-1]
        elif slip == "squares":
            products = r * older @ older
        else:
            products = r * (older @ older[::-1])
        w[m] = (w[m - 1] + products) / factor
    return w


def _starts_with_a_root(w: Array, r: float, count: int) -> bool:
    return close(r + r * w[0] ** 2, (1 + 2 * r) * w[0])


def _has_the_second_weight(w: Array, r: float, count: int) -> bool:
    return count == 1 or close((1 + 2 * r - 2 * r * w[0]) * w[1], w[0])


def _starts_below_one(w: Array, r: float, count: int) -> bool:
    return bool(w[0] < 1)


EXERCISES["00.9"] = Exercise(
    inputs=_ratio_and_count,
    edges=[(1.0, 3), (2.0, 1)],
    right=_exterior_weights,
    mistakes={
        "The sum of products has the factor r.": partial(_recurrence, slip="no r"),
        "In each product the two indices add up to m.": partial(_recurrence, slip="squares"),
        "w[m] occurs at both ends of the convolution.": partial(_recurrence, slip="one end"),
        "The factor of w[m] is √5 only for r = 1.": partial(_recurrence, slip="lesson's factor"),
    },
    properties={
        "w[0] must solve the row of node J + 1, with the values 1, w[0] and w[0]².": (
            _starts_with_a_root
        ),
        "That root grows with distance. Take the other.": _starts_below_one,
        "w[0] is right, but not the factor of w[m]. It has one part from the diagonal, and two "
        "from r times the convolution.": _has_the_second_weight,
    },
    last_cases={
        "In this step heat crosses a million cells, so no long mesh will do.": (1e12, 3),
    },
    forbidden=NO_LIBRARY,
    reused=True,
)

# 00.10 Your transparent solver


def _transparent_run(g: Array, J: int, r: float) -> Array:
    return _library_run(g, J, r, Transparent())


def _loop_with_weights(g: Array, J: int, r: float, *, slip: str) -> Array:
    return _loop(g, J, r, slip=slip, w=_exterior_weights(r, g.size))


_END_SLIPS = {
    "corner's sign": "The missing node has the coefficient -r, so the corner gets smaller.",
    "no corner": "The term with w[0] is missing. It is unknown, and belongs in the matrix.",
    "corner without r": "In the corner, w[0] has the factor r.",
    "past without r": "The sum over the past has the factor r.",
    "neither with r": "The missing node has the coefficient -r, so both new lines need r.",
    "oldest first": "w[1] belongs to level m - 1, so read the past newest first.",
    "from w[0]": "w[0] is in the corner already. The sum over the past starts with w[1].",
}

EXERCISES["00.10"] = Exercise(
    inputs=_heater_and_mesh,
    edges=_SMALL_RUNS,
    right=_transparent_run,
    mistakes={
        "That is still the wall.": _walled_run,
        **{
            advice: partial(_loop_with_weights, slip=slip)
            for slip, advice in (_HEATER_SLIPS | _END_SLIPS).items()
        },
    },
    properties=_PROPERTIES,
    last_cases={
        "In this run heat crosses a million cells, so no long mesh will do: use your weights.": (
            (np.array([0.0, 1.0, 2.0]), 2, 1e12)
        )
    },
    remarks=_REMARKS,
    forbidden=NO_LIBRARY,
)
