"""`solve_adaptive`: search the data, grade a pair of meshes, then halve them (lesson 13)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._input import Array, as_number, sample
from ..assumptions import problem_doubts
from ..boundaries import OpenEnd
from ..discrete import checked_meshes, discretise
from ..doubts import warn
from ..mesh import Mesh
from ..modal import ModalTransparent
from ..problem import Problem
from ..solution import Solution
from .data import as_functions, find_marks
from .grading import graded_meshes
from .refinement import MOST_VALUES, affordable, refine
from .result import AdaptiveSolution
from .search import inside


def solve_adaptive(
    problem: Problem, x: ArrayLike | Mesh, t: ArrayLike, *, tol: float = 1e-3
) -> Solution:
    """Solve a problem on meshes of the solver's own choice, and give the result at `x` and `t`.

    Args:
        problem: The equation and its data, with any ends but `Convolution`. Between their
            points, arrays `u0` and `g` are straight lines and coefficients are constant.
        x: Increasing places, from one end of the domain to the other.
        t: Increasing times, from the start. Functions are only sampled, so a pulse can hide if it
            is shorter than 1/16,000 of the run (1/2,000 in `f`): put the times at which data jump
            in `t`, and the places of narrow features in `x`.
        tol: The error allowed, relative to the range of the levels after the first.

    The result's `error_estimate` is in the same measure, and usually well above the true error.
    At the limit of work (under a minute and 1 GiB) it exceeds `tol`, with an `AccuracyWarning`.

    Example:
        >>> import dtbc_lib as dtbc
        >>> ends = dict(left=dtbc.Robin(2e4, 2e4 * 20), right=dtbc.Transparent(850))
        >>> quench = dtbc.Problem(rho=4e6, b=30, u0=850, **ends)
        >>> print(f"{dtbc.solve_adaptive(quench, [0, 0.01], [0, 60]).u[-1, 0]:.1f}")
        53.0
    """
    mesh, t, _ = checked_meshes(problem, x, t)
    x, tol = mesh.x, as_number(tol, "tol")
    if not 0 < tol < 1:
        raise ValueError(f"tol is {tol:g}; give a relative error between 0 and 1")
    if 2 * x.size * t.size > MOST_VALUES:
        raise ValueError(
            f"{t.size:,} times at {x.size:,} places are too many for solve_adaptive's memory; "
            "it needs only those at which you want results, so give fewer"
        )
    anywhere = as_functions(problem, mesh, t)
    nodes, levels, complete = _first_meshes(anywhere, x, t, tol)
    warn(_exterior_doubts(problem, anywhere, x, nodes, levels))

    wanted = np.interp(x, nodes, np.arange(nodes.size)).round().astype(int)
    u, fluxes, error = refine(anywhere, nodes, levels, t, wanted, tol)
    error = error if complete else max(error, 1.0)
    if error > tol:
        warn([_shortfall(error, tol, complete)])
    u = np.vstack([_level_0(anywhere, x), u[1:, wanted]])
    solver = partial(solve_adaptive, anywhere)
    return AdaptiveSolution(
        x.copy(), t.copy(), u, error_estimate=error, _tol=tol, _fluxes=fluxes, _solver=solver
    )


def _first_meshes(problem: Problem, x: Array, t: Array, tol: float) -> tuple[Array, Array, bool]:
    """The graded meshes, and whether they follow every detail that was seen in the data."""
    with np.errstate(all="ignore"):
        x_marks, t_marks, complete = find_marks(problem, x, t, tol)
    nodes, levels = graded_meshes(problem, x, t, x_marks, t_marks)
    if affordable(nodes, levels, t, 2):
        return nodes, levels, complete
    return *graded_meshes(problem, x, t, x[:0], t[:0]), not x_marks.size + t_marks.size


def _exterior_doubts(
    problem: Problem, anywhere: Problem, x: Array, nodes: Array, levels: Array
) -> Iterator[str]:
    """What `solve` would say of the problem itself: on `x` if arrays belong to it."""
    if any(
        isinstance(data, np.ndarray) for data in (problem.rho, problem.b, problem.c, problem.u0)
    ):
        nodes = x
    places = inside(nodes, x[0], x[-1])
    ends: dict[str, Any] = {"left": anywhere.left, "right": anywhere.right}
    for node, side in ((0, "left"), (-1, "right")):
        if isinstance(end := getattr(problem, side), OpenEnd):
            places[node], ends[side] = x[node], ModalTransparent(end.ambient)
    return problem_doubts(discretise(replace(problem, **ends), places, levels, 0.5, 0, "averaged"))


def _level_0(problem: Problem, x: Array) -> Array:
    try:
        with np.errstate(all="ignore"):
            return sample(problem.u0, x, "u0", "node")
    except ValueError:  # infinite at a point
        return sample(problem.u0, inside(x, x[0], x[-1]), "u0", "node")


def _shortfall(error: float, tol: float, complete: bool) -> str:
    if complete:
        return (
            f"solve_adaptive reached the limit of its work or of round-off with an estimated error "
            f"of {error:.2g}, above tol = {tol:g}; raise tol, or ask for fewer or later times"
        )
    return (
        "the data have more detail than solve_adaptive can follow within its limit of work, so "
        "its error is unknown; smooth them, give them as arrays, or shorten the run"
    )
