"""A problem sampled onto meshes in x and t: all that the scheme needs, checked."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._input import Array, as_increasing, require_sign, sample
from .closure import Boundary, End
from .mesh import Mesh
from .problem import Problem
from .scheme import assemble, cell_entries, checked_weights, longest_stable_step

Step = tuple[Array, Array | None]
"""A new level, and the load that its step took if there is a source."""


def time_steps(t: Array, as_typed: ArrayLike) -> Array:
    """The steps between levels, made exactly equal if they differ by rounding alone."""
    tau = np.diff(t)
    mean = (t[-1] - t[0]) / tau.size
    single = getattr(as_typed, "dtype", None) == np.float32
    rounding = 4 * np.finfo(np.float32 if single else np.float64).eps * max(-t[0], t[-1])
    if np.abs(tau - mean).max() <= min(float(rounding), 0.01 * mean) + 1e-10 * mean:
        tau[:] = mean
    return tau


class Discrete:
    """Cell coefficients, level 0 and the source of one problem on one pair of meshes."""

    def __init__(
        self,
        problem: Problem,
        mesh: Mesh,
        t: Array,
        tau: Array,
        sigma: float,
        theta: float,
        source: str,
    ) -> None:
        if source not in ("averaged", "nodal"):
            raise ValueError(f"source is {source!r}; use 'averaged' or 'nodal'")
        self.problem, self.mesh, self.t, self.tau, self.source = problem, mesh, t, tau, source
        self.sigma, self.theta = checked_weights(sigma, theta)
        self.rho, self.b, self.c = map(self._coefficient, ("rho", "b", "c"))
        self.u0 = sample(problem.u0, mesh.x, "u0", "node")

    @cached_property
    def ends(self) -> list[tuple[End, Boundary]]:
        return [(self.end(0), self.problem.left), (self.end(-1), self.problem.right)]

    def _coefficient(self, name: str) -> Array:
        values = sample(getattr(self.problem, name), self.mesh.midpoints, name, "cell")
        require_sign(values, name, self.mesh.midpoints)
        return values

    def end(self, node: int) -> End:
        """Describe the left end (`node` 0) or the right end (`node` -1)."""
        x, h, rho, b, c, u0 = (
            float(values[node])
            for values in (self.mesh.x, self.mesh.h, self.rho, self.b, self.c, self.u0)
        )
        outer_load = partial(self._outer_load, node)
        return End(node, x, h, rho, b, c, u0, self.t, self.tau, self.sigma, self.theta, outer_load)

    def matrix(self, tau: float, weight: float) -> tuple[Array, Array]:
        """Diagonal and off-diagonal for `weight` sigma (new level) or sigma - 1 (old level)."""
        off, diag = cell_entries(self.mesh.h, self.rho, self.b, self.c, tau, weight, self.theta)
        return assemble(diag, diag), off

    def step_limit(self, sigma: float) -> float:
        """The longest stable step on this mesh for a weight `sigma`, given any Robin ends."""
        k = np.zeros(self.mesh.h.size)
        k[0] += getattr(self.problem.left, "k", 0)
        k[-1] += getattr(self.problem.right, "k", 0)
        return longest_stable_step(self.mesh.h, self.rho, self.b, self.c, k, sigma, self.theta)

    def source_time(self, m: Any) -> Any:
        """When step `m`, or each of an array of steps, samples the source."""
        if self.source == "nodal":
            return self.t[m]
        return self.t[m - 1] + self.sigma * self.tau[m - 1]

    def load(self, m: int) -> Array:
        """The source's part of each row at step `m`: `h_{j+1/2} F_j`, half a cell at an end."""
        return self._load_on(self.mesh, m)

    def loads(self) -> Array:
        """The load of every step, one row a step."""
        return np.array([self.load(m) for m in range(1, self.t.size)])

    def _load_on(self, mesh: Mesh, m: int) -> Array:
        f = sample(self.problem.f, mesh.x, "f", "node", float(self.source_time(m)))
        theta = self.theta if self.source == "averaged" else 0.0
        own, other = (0.5 - theta) * f, theta * f
        return assemble(mesh.h * (own[:-1] + other[1:]), mesh.h * (other[:-1] + own[1:]))

    def _outer_load(self, node: int) -> Array:
        end = self.end(node)
        cell = Mesh(sorted([end.x, end.x + end.outward]))
        steps = range(1, self.t.size) if callable(self.problem.f) else [1]
        return np.array([self._load_on(cell, m)[-1 - node] for m in steps])


def discretise(
    problem: Problem, x: ArrayLike | Mesh, t: ArrayLike, sigma: float, theta: float, source: str
) -> Discrete:
    """Check the arguments of a solver, and sample the problem."""
    return Discrete(problem, *checked_meshes(problem, x, t), sigma, theta, source)


def checked_meshes(
    problem: Problem, x: ArrayLike | Mesh, t: ArrayLike
) -> tuple[Mesh, Array, Array]:
    """The mesh, the times and the steps, without calling any of the problem's functions."""
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, not {problem!r:.60}")
    mesh, times = x if isinstance(x, Mesh) else Mesh(x), as_increasing(t, "t")
    return mesh, times, time_steps(times, t)
