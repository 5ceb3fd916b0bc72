"""The check for the exercise of sheet 01 in which readers mend their own loop."""

from functools import partial

import numpy as np

from .... import Dirichlet, Mesh, Problem, solve
from ...._input import Array
from ..diagnosis import close
from ..kinds import NO_LIBRARY, AnyExercise, Exercise
from ..trials import Case, Rng, number, numbers, uneven, whole

EXERCISES: dict[str, AnyExercise] = {}

# 01.9 Your loop, for any rod


def _heater_and_rod(rng: Rng) -> Case:
    g = numbers(rng, -2, 2, whole(rng, 3, 5))
    x = uneven(rng, whole(rng, 4, 7))
    rho, b = numbers(rng, 0.5, 3, x.size - 1), numbers(rng, 0.5, 3, x.size - 1)
    return g, x, rho, b, number(rng, 0.1, 2)


def _layered_run(g: Array, x: Array, rho: Array, b: Array, tau: float) -> Array:
    problem = Problem(rho=rho, b=b, left=Dirichlet(g), right=Dirichlet(0))
    run = solve(problem, x, tau * np.arange(g.size), sigma=1, theta=0, check=False)
    return np.column_stack([g, run.u[:, 1:]])  # the library would start node 0 cold too


def _loop(g: Array, x: Array, rho: Array, b: Array, tau: float, *, slip: str) -> Array:
    """A student's loop, with one `slip`."""
    h = np.diff(x)
    store = _capacities(h, rho, slip) / tau
    link = {"h squared": b / h**2, "times h": b * h, "no h": b}.get(slip, b / h)
    matrix = np.diag(store + link[:-1] + link[1:])
    matrix -= np.diag(link[1:-1], k=1) + np.diag(link[1:-1], k=-1)
    old_weight = 1 if slip in ("old level without store", "unmended rhs") else store
    heater_weight = 1 if slip in ("heater without link", "unmended rhs") else link[0]
    U = np.zeros((g.size, x.size))
    U[:, 0] = g
    for m in range(1, g.size):
        rhs = old_weight * U[m - 1, 1:-1]
        rhs[0] += heater_weight * (g[m - 1] if slip == "old heater" else g[m])
        U[m, 1:-1] = np.linalg.solve(matrix, rhs)
    return U


def _capacities(h: Array, rho: Array, slip: str) -> Array:
    """The heat that warms each interior share by one degree."""
    cells = rho * h
    right = (cells[:-1] + cells[1:]) / 2
    wrong = {
        "whole cells": 2 * right,
        "left cell": cells[:-1],
        "right cell": cells[1:],
        "plain mean": (rho[:-1] + rho[1:]) * (h[:-1] + h[1:]) / 4,
    }
    return wrong.get(slip, right)


def _wall_beyond(g: Array, x: Array, rho: Array, b: Array, tau: float) -> Array:
    """The last node is solved for, with the last cell repeated, and only then set to zero."""
    longer = np.append(x, 2 * x[-1] - x[-2])
    U = _layered_run(g, longer, np.append(rho, rho[-1]), np.append(b, b[-1]), tau)[:, :-1]
    U[:, -1] = 0
    return U


def _has_its_data(U: Array, g: Array, *_: object) -> bool:
    return close(U[:, 0], g) and close(U[0, 1:], 0)


def _ends_in_a_wall(U: Array, *_: object) -> bool:
    return close(U[:, -1], 0)


def _loses_no_heat(U: Array, g: Array, x: Array, rho: Array, b: Array, tau: float) -> bool:
    mesh = Mesh(x)
    flux = b * mesh.backward(U[1:])
    stored = mesh.average(np.diff(U, axis=0), 0, rho) @ mesh.h_half
    return close(stored - tau * flux[:, -1], -tau * flux[:, 0])


_WALL = "The last node of x is the wall, not an unknown. Solve only for the nodes in between."
_SLIPS = {
    "whole cells": "A share holds only half of each of its two cells.",
    "left cell": "A share has half of the cell on its right too.",
    "right cell": "A share has half of the cell on its left too.",
    "plain mean": "Multiply each cell's rho by its own width, and only then add the two halves.",
    "h squared": "A link is b / h. The other h is in the store, as the length of the share.",
    "times h": "A link is b / h: a wider cell brings less.",
    "no h": "A link is b / h, since heat flows by the slope, and not by the difference.",
    "unmended rhs": "Mend rhs too: the old value needs the store, and the heater the first link.",
    "old level without store": "The old value is multiplied by the store too.",
    "heater without link": "The heater enters through the first cell's link, b / h.",
    "old heater": "The heater enters at the new level, as g[m].",
}

EXERCISES["01.9"] = Exercise(
    inputs=_heater_and_rod,
    edges=[
        (np.array([0.0, 1.0, 1.0]), np.array([0.0, 1.0, 3.0]), np.ones(2), np.ones(2), 1.0),
    ],
    right=_layered_run,
    mistakes={
        _WALL: _wall_beyond,
        **{advice: partial(_loop, slip=slip) for slip, advice in _SLIPS.items()},
    },
    properties={
        "Column 0 must hold all of g, and the other nodes must start at 0.": _has_its_data,
        f"The last column must be 0. {_WALL}": _ends_in_a_wall,
        "Heat is lost or made: in a step, the shares must gain what the first cell brings, less "
        "what the last takes. Is each link b / h in both its rows? Has the store its rho, h and "
        "tau? Does rhs have the store and the first link?": _loses_no_heat,
    },
    forbidden=NO_LIBRARY,
)
