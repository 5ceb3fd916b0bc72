"""A problem sampled onto meshes in x and t: all that the scheme needs, checked."""

import numpy as np
from numpy.typing import ArrayLike

from ._input import Array, require_sign, sample
from .closure import End
from .mesh import Mesh
from .problem import Problem
from .scheme import assemble, cell_entries, checked_weights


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

    def _coefficient(self, name: str) -> Array:
        values = sample(getattr(self.problem, name), self.mesh.midpoints, name, "cell")
        require_sign(values, name, self.mesh.midpoints)
        return values

    def end(self, node: int) -> End:
        """Describe the left end (`node` 0) or the right end (`node` -1)."""
        h, rho, b, c, u0 = (
            float(values[node]) for values in (self.mesh.h, self.rho, self.b, self.c, self.u0)
        )
        return End(node, h, rho, b, c, u0, self.t, self.tau, self.sigma, self.theta)

    def matrix(self, tau: float, weight: float) -> tuple[Array, Array]:
        """Diagonal and off-diagonal for `weight` sigma (new level) or sigma - 1 (old level)."""
        off, diag = cell_entries(self.mesh.h, self.rho, self.b, self.c, tau, weight, self.theta)
        return assemble(diag, diag), off

    def source_time(self, m: int) -> float:
        """When step `m` samples the source."""
        if self.source == "nodal":
            return float(self.t[m])
        return float(self.t[m - 1] + self.sigma * self.tau[m - 1])

    def load(self, m: int) -> Array:
        """The source's part of each row at step `m`: `h_{j+1/2} F_j`, half a cell at an end."""
        f = sample(self.problem.f, self.mesh.x, "f", "node", self.source_time(m))
        plus, minus = self.mesh.halves(f, self.theta if self.source == "averaged" else 0)
        return assemble(self.mesh.h * plus, self.mesh.h * minus)
