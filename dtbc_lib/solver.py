"""One time loop for every scheme of the family and every boundary (lesson 07)."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from ._input import Array, as_count, as_increasing
from .assumptions import doubts
from .closure import Closure
from .discrete import Discrete, time_steps
from .doubts import warn
from .mesh import Mesh
from .problem import Problem
from .solution import Solution
from .tridiagonal import factorise, multiplier

LARGEST_RESULT = 2 * 2**30


def solve(
    problem: Problem,
    x: ArrayLike | Mesh,
    t: ArrayLike,
    *,
    sigma: float = 0.5,
    theta: float = 1 / 12,
    source: str = "averaged",
    save_every: int = 1,
    progress: bool = False,
) -> Solution:
    """Solve a problem with one scheme of the (sigma, theta) family.

    Args:
        problem: The equation and its data.
        x: Increasing nodes, or a `Mesh`.
        t: Increasing times. `Transparent` and `Convolution` need them uniform.
        sigma: The weight of the new level: 0 explicit, 1/2 Crank-Nicolson, 1 implicit.
        theta: The weight of a neighbour: 0 standard, 1/12 compact, 1/6 finite elements,
            1/4 four-point.
        source: "averaged" applies `s_theta` to `f` at the weighted time. "nodal" is
            the paper's `f(x_j, t_m)`, which is less accurate.
        save_every: Keep every so many levels; the first and last are always kept.
        progress: Show a progress bar.

    Example:
        >>> import dtbc_lib as dtbc
        >>> problem = dtbc.Problem(left=dtbc.Dirichlet(lambda t: t**2))
        >>> dtbc.solve(problem, np.linspace(0, 1, 11), np.linspace(0, 1, 101))
        Solution(11 nodes on [0, 1], 101 levels on [0, 1])
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, not {problem!r:.60}")
    mesh = x if isinstance(x, Mesh) else Mesh(x)
    times = as_increasing(t, "t")
    save_every, last = as_count(save_every, "save_every", least=1), times.size - 1
    saved = np.append(np.arange(0, last, min(save_every, last)), last)
    if (size := 8 * saved.size * mesh.x.size) > LARGEST_RESULT:
        raise ValueError(
            f"the result would take {size / 2**30:.1f} GiB, over the limit of 2 GiB; "
            "raise save_every to keep fewer levels"
        )

    run = Discrete(problem, mesh, times, time_steps(times, t), sigma, theta, source)
    left, right = problem.left.start(run.end(0)), problem.right.start(run.end(-1))
    warn(doubts(run))

    levels: Iterable[Array] = _march(run, left, right)
    if progress:
        from tqdm.auto import tqdm

        levels = tqdm(levels, total=last, unit="step")
    kept = np.empty((saved.size, mesh.x.size))
    kept[0] = run.u0
    for m, u in enumerate(levels, start=1):
        if m % save_every == 0:
            kept[m // save_every] = u
    kept[-1] = u
    return Solution(mesh.x.copy(), times[saved], kept, run)


def _march(run: Discrete, left: Closure, right: Closure) -> Iterator[Array]:
    """Yield levels 1 to M."""
    u = run.u0
    varying_source = callable(run.problem.f)
    steady_load = run.load(1) if not varying_source and run.problem.f else None
    factorised_for = None
    for m, tau in enumerate(run.tau, start=1):
        if tau != factorised_for:
            diagonal, off = run.matrix(tau, run.sigma)
            left.edit_matrix(diagonal, off, tau)
            right.edit_matrix(diagonal, off, tau)
            solve_rows, factorised_for = factorise(diagonal, off), tau
            apply_old_level = multiplier(*run.matrix(tau, run.sigma - 1))
        rhs = apply_old_level(u)
        if varying_source:
            rhs += run.load(m)
        elif steady_load is not None:
            rhs += steady_load
        left.edit_rhs(rhs, m)
        right.edit_rhs(rhs, m)
        u = solve_rows(rhs)
        left.record(u, m)
        right.record(u, m)
        yield u
