"""A problem's data as functions that can be read anywhere, and the marks that they leave."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._input import Array, sample, sample_in_time
from ..boundaries import Dirichlet, Neumann, OpenEnd, Robin
from ..mesh import Mesh
from ..problem import Problem
from .search import inside, search

PROBES = 2**11
SOURCE_PROBES = 2**8


def as_functions(problem: Problem, mesh: Mesh, t: Array) -> Problem:
    """Read arrays between their points: coefficients are steps, `u0` and `g` broken lines."""
    changes: dict[str, Any] = {}
    for name in ("rho", "b", "c"):
        if isinstance(given := getattr(problem, name), np.ndarray):
            cells = sample(given, mesh.midpoints, name, "cell")
            changes[name] = lambda x, cells=cells: cells[np.searchsorted(mesh.x[1:-1], x)]
    if isinstance(problem.u0, np.ndarray):
        changes["u0"] = partial(np.interp, xp=mesh.x, fp=sample(problem.u0, mesh.x, "u0", "node"))
    for side in ("left", "right"):
        end = getattr(problem, side)
        if not isinstance(end, Dirichlet | Neumann | Robin | OpenEnd):
            raise ValueError(
                f"{type(end).__name__} at the {side} end is tied to one time step, which "
                "solve_adaptive would change; use solve, or Robin or Transparent for this end"
            )
        if not isinstance(end, OpenEnd) and isinstance(end.g, np.ndarray):
            levels = sample(end.g, t, f"{side}.g", "time level")
            changes[side] = replace(end, g=partial(np.interp, xp=t, fp=levels))
    return replace(problem, **changes)


def find_marks(problem: Problem, x: Array, t: Array, tol: float) -> tuple[Array, Array, float]:
    """The marks in x and in t, and the largest share of a function that they cannot catch."""
    in_x, in_t = [], []
    for name in ("rho", "b", "c", "u0"):
        if callable(given := getattr(problem, name)):
            in_x.append(search(partial(sample, given, name=name, unit="point"), x, tol, PROBES))
    for side, edge in (("left", x[0]), ("right", x[-1])):
        end = getattr(problem, side)
        if not isinstance(end, OpenEnd) and callable(end.g):
            read = partial(sample, end.g, name=f"{side}.g", unit="time")
            in_t.append(search(read, t, tol, PROBES))
        elif isinstance(end, OpenEnd) and callable(end.ambient):
            read = partial(sample_in_time, end.ambient, edge, name=f"{side}.ambient")
            in_t.append(search(read, t, tol, PROBES))
    if callable(problem.f):
        along_x, along_t = _search_source(problem.f, x, t, tol)
        in_x.append(along_x)
        in_t.append(along_t)
    x_marks, t_marks = (np.concatenate([[], *(m for m, _ in found)]) for found in (in_x, in_t))
    return x_marks, t_marks, max((unseen for _, unseen in in_x + in_t), default=0.0)


def _search_source(f: Callable[..., Any], x: Array, t: Array, tol: float) -> Any:
    """Search along each axis in turn, in an irregular mix of lines through the other's marks."""

    def along_x(t_marks: Array) -> tuple[Array, float]:
        lines = list(zip(*_lines(t, t_marks, 16), strict=True))
        return search(
            lambda x: sum(w * sample(f, x, "f", "point", time) for time, w in lines), x, tol, PROBES
        )

    places, weights = _lines(x, along_x(t[:0])[0], 256)
    along_t = search(
        lambda t: np.array(
            [weights @ sample(f, places, "f", "point", time) for time in t.tolist()]
        ),
        t,
        tol,
        SOURCE_PROBES,
    )
    return along_x(along_t[0]), along_t


def _lines(points: Array, marks: Array, count: int) -> tuple[Array, Array]:
    """`count` even points, and up to as many of `points` and of `marks`, each with a weight."""
    even = np.linspace(points[0], points[-1], count)
    some = [given[:: 1 + given.size // count | 1] for given in (points, np.sort(marks))]
    chosen = np.unique([*inside(np.append(even, some[0]), points[0], points[-1]), *some[1]])
    return chosen, np.cos(np.arange(chosen.size) ** 2)
