"""Checks for the wave equation of sheet 14. The right values come from long meshes."""

from functools import partial
from types import FrameType

import numpy as np

from ...._input import Array
from ..calling import call
from ..diagnosis import close
from ..kinds import AnyExercise, Fault, Proof, Step
from ..trials import Case, Function, Rng, number, numbers, whole

EXERCISES: dict[str, AnyExercise] = {}

GHOST_NODES = 4  # that an answer may keep beyond the string, at both ends together
NO_LONG_MESH = (
    "Step 2 (the levels) runs on a longer mesh, which must grow with M to hide its walls. Keep "
    "only the nodes of u0, and subtract the convolution with your weights at each end. A "
    "comparison with a long mesh belongs outside the function."
)

# 14.7 Three levels


def _plucked_string(rng: Rng) -> Case:
    u0, u1 = np.pad(numbers(rng, -1, 1, (2, whole(rng, 1, 5))), [(0, 0), (1, 1)])
    return u0, u1, number(rng, 0.3, 0.95), whole(rng, 6, 12)


def _between_walls(u0: Array, u1: Array, courant: float, M: int) -> Array:
    U = [u0, u1]
    for _ in range(2, M + 1):
        U.append(2 * U[-1] - U[-2] + courant**2 * np.diff(np.pad(U[-1], 1), 2))
    return np.array(U)


def _levels(u0: Array, u1: Array, courant: float, M: int) -> Array:
    """Nothing moves more than a cell in a step, so M more nodes are as good as endless."""
    return _between_walls(np.pad(u0, M), np.pad(u1, M), courant, M)[:, M:-M]


def _levels_with_one_wall(u0: Array, u1: Array, courant: float, M: int) -> Array:
    return _between_walls(np.pad(u0, (0, M)), np.pad(u1, (0, M)), courant, M)[:, :-M]


def _next_node(u0: Array, u1: Array, courant: float, M: int) -> Array:
    """After an impulse at node J on level 0, which gives node J + 1 a kick on level 1."""
    return _between_walls(np.zeros(M), courant**2 * np.eye(M)[0], courant, M)[:, 0]


def _weights(u0: Array, u1: Array, courant: float, M: int, *, power: float = 1) -> Array:
    courant = courant**power
    return np.append(0, -(courant**2) * _next_node(u0, u1, courant, M)[:-1])


def _larger_root(u0: Array, u1: Array, courant: float, M: int) -> Array:
    mid = np.pad([1, 2 * courant**2 - 2, 1], (0, M - 2))
    return np.asarray(-mid - _weights(u0, u1, courant, M))


def _undelayed_weights(u0: Array, u1: Array, courant: float, M: int) -> Array:
    return -(courant**2) * _next_node(u0, u1, courant, M)


def _starts_with_two_zeros(weights: Array, *_: object) -> bool:
    return close(weights[:2], 0)


def _misused_weights(
    u0: Array, u1: Array, courant: float, M: int, *, sign: int = -1, first: int = 1, order: int = -1
) -> Array:
    """The defaults give the right levels."""
    weights, U = _weights(u0, u1, courant, M), [u0, u1]
    for m in range(2, M + 1):
        level = _between_walls(U[-2], U[-1], courant, 2)[-1]
        level[[0, -1]] += sign * weights[first : first + m] @ np.array(U)[::order, [0, -1]]
        U.append(level)
    return np.array(U)


def _lengths_held(answer: Function, case: Case) -> set[int]:
    """The lengths of the lists, and of the arrays' axes, that the student's variables hold."""
    lengths: set[int] = set()

    def note(frame: FrameType) -> None:
        for value in frame.f_locals.values():
            if isinstance(value, list) and value:
                lengths.add(len(value))
                value = value[-1]
            if isinstance(value, list):
                lengths.add(len(value))
            if isinstance(value, np.ndarray):
                whole = getattr(value.base, "shape", ())  # of which it may be a slice
                lengths.update(value.shape, whole)

    call(answer, case, observe=note)
    return lengths


def _added_nodes(answer: Function) -> int:
    """By how much the answer's mesh exceeds the string. A mesh grows with it, node for node."""
    plucks = [np.eye(nodes)[2] for nodes in (5, 8, 12)]
    held = {u.size: _lengths_held(answer, (u, u.copy(), 0.5, 12)) for u in plucks}
    fixed = set.intersection(*held.values())
    excesses = [{length - nodes for length in held[nodes] - fixed} for nodes in held]
    return max(set.intersection(*excesses), default=0)


class _OnTheStringAlone(Proof):
    """M more nodes give exactly the right levels, so no result can betray a padded mesh."""

    def judge(self, answer: Function) -> None:
        super().judge(answer)
        if _added_nodes(answer) > GHOST_NODES:
            raise Fault(NO_LONG_MESH)


EXERCISES["14.7"] = _OnTheStringAlone(
    inputs=_plucked_string,
    edges=[
        (np.zeros(3), np.array([0.0, 1, 0]), 0.5, 5),
        (np.array([0.0, 1, 0, 0]), np.array([0.0, 0, 1, 0]), 1.0, 6),
    ],
    steps=[
        Step(
            "the weights",
            _weights,
            {
                "That is the larger root of (14.2).": _larger_root,
                "Those belong to the root nu. Multiply it by hi.": _next_node,
                "The neighbours are on level m - 1, so hi has a factor z.": _undelayed_weights,
                "The row holds the square of the Courant number.": partial(_weights, power=0.5),
            },
            properties={
                "The first two weights must be zero. Look at each sign and each factor z in lo, "
                "mid and hi.": _starts_with_two_zeros
            },
        ),
        Step(
            "the levels",
            _levels,
            {
                "Both ends are walls: the convolutions never reach their rows.": _between_walls,
                "The left end is still a wall.": _levels_with_one_wall,
                "The convolution stands on the left of the row, so it must be subtracted from "
                "the new value.": partial(_misused_weights, sign=1),
                "The weights are one place out: level m - 1 goes with y_1, not with y_0.": (
                    partial(_misused_weights, first=0)
                ),
                "The history runs the wrong way: y_q goes with level m - q.": (
                    partial(_misused_weights, order=1)
                ),
            },
        ),
    ],
    symbolic=False,
)
