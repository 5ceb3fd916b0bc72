"""Move a problem's data to other meshes, and keep their heat.

Sampling the data afresh on every second point would lose a spike, or double it. The second run
would then differ because of its own faults, and not those of the first.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._input import Array, sample
from ..boundaries import LONG_RUN, Convolution, Dirichlet, Neumann, OpenEnd, Robin
from ..closure import Boundary, End
from ..discrete import Discrete
from ..mesh import Mesh
from ..modal import ModalTransparent
from ..problem import Problem
from ..scheme import assemble
from ..solution import Ends, locate
from ..tridiagonal import factorise
from .data import source_along_x
from .jumps import coefficient_readings, initial_state, missed_load
from .other_meshes import OtherMesh
from .probing import read_between


class Transfer:
    """Carries amounts and values from the fine points of an `OtherMesh` to its new ones."""

    def __init__(self, mesh: OtherMesh) -> None:
        self.mesh = mesh
        # For each fine point: the new interval that holds it, and how far along that it lies.
        self.interval, self.along = locate(np.minimum(mesh.fine, mesh.new[-1]), mesh.new)

    def shared_out(self, amounts: Array) -> Array:
        """The amount at each fine point goes to the two new ones beside it, more to the nearer."""
        count = self.mesh.new.size
        to_next = amounts * self.along
        from_after = np.bincount(self.interval, amounts - to_next, count)
        from_before = np.bincount(self.interval + 1, to_next, count)
        return np.asarray(from_after + from_before, dtype=float)

    def values(self, values: Array, capacities: Array) -> Array:
        """From a value at each fine point to one at each new point.

        A smooth curve just keeps its values, as in lesson 13. But the heat of a spike or a jump
        at a dropped point goes to the kept points beside it. `capacities` holds the heat per unit
        of value, for each fine interval.
        """
        mesh = self.mesh
        kept_values = values[mesh.kept]
        # A bump is what a point has above the smooth curve through the kept ones.
        straight = np.interp(mesh.fine, mesh.new, kept_values)
        width = np.diff(mesh.new)[self.interval]
        sag = _smooth_curvature(mesh.fine, values) / 2 * width**2 * self.along * (1 - self.along)
        bumps = values - (straight - sag)
        bumps[mesh.kept[-1] :] = 0  # the new mesh may stop short
        new = mesh.totals(capacities)
        heat = self.shared_out(bumps * assemble(capacities, capacities))
        return np.asarray(kept_values + heat / assemble(new, new))


class Remeshed(Discrete):
    """The run that gave these `ends`, on other meshes and with a `sigma` of its own."""

    def __init__(self, ends: Ends, in_x: OtherMesh, in_t: OtherMesh, sigma: float) -> None:
        run = ends.run
        self.fine_run = _with_fine_source(run, in_x, in_t)
        self.in_x = in_x
        self.in_t = in_t
        self.to_new_nodes = Transfer(in_x)
        self.missed_load = missed_load(run, in_x.fine)

        h = in_x.split(run.mesh.h)
        readings = {
            name: coefficient_readings(run, name, in_x.fine, in_x.parts)
            for name in ("rho", "b", "c")
        }
        u0, missed_heat = initial_state(run, in_x.fine, readings["rho"])
        problem = replace(
            run.problem,
            **_true_means(run.problem, readings, h, in_x),
            u0=self.to_new_nodes.values(u0, h * readings["rho"].mean(axis=1)),
            left=self._moved(*run.ends[0], ends.values[:, 0]),
            right=self._moved(*run.ends[-1], ends.values[:, -1]),
        )
        meshes = Mesh(in_x.new), in_t.new, in_t.totals(in_t.split(run.tau))
        super().__init__(problem, meshes, sigma, run.theta, run.source)
        if missed_heat.any():
            self._add_heat(self.to_new_nodes.shared_out(missed_heat))

    def _add_heat(self, heat: Array) -> None:
        """Add heat to level 0, spread as by half an implicit step. On one node it would ring."""
        tau = self.tau.item(0)
        self.u0 = self.u0 + factorise(*self.matrix(tau, 0.5))(heat / tau)

    def load(self, m: int) -> Array:
        """The mean of the fine loads during step `m`, shared out among the new nodes."""
        # Fine steps are numbered from 1, by the level that they lead to.
        fine = self.fine_run
        first_step = self.in_t.kept.item(m - 1) + 1
        last_step = self.in_t.kept.item(m)
        heat = fine.tau.item(first_step - 1) * fine.load(first_step)
        for step in range(first_step + 1, last_step + 1):
            heat += fine.tau.item(step - 1) * fine.load(step)
        if heat.size < self.in_x.fine.size:  # it is known at the old nodes alone, and stays there
            at_old_nodes = heat
            heat = np.zeros(self.in_x.fine.size)
            heat[self.in_x.fine_number] = at_old_nodes
        return self.to_new_nodes.shared_out(heat / self.tau.item(m - 1) + self.missed_load)

    def _moved(self, end: End, boundary: Boundary, u: Array) -> Boundary:
        """A boundary for the new levels. `u` holds the first run's values at its end."""
        levels = self.in_t
        if isinstance(boundary, OpenEnd):
            if end.tau.size > LONG_RUN:  # the same exterior, without the quadratic cost
                return ModalTransparent(boundary.ambient)
            return boundary
        if isinstance(boundary, Dirichlet):
            return Dirichlet(np.interp(levels.new, end.t[1:], u[1:]))
        if not isinstance(boundary, Neumann | Robin | Convolution):
            return boundary  # the user's own, which must read its data from the new levels itself
        if isinstance(boundary, Convolution) and levels.new.size < levels.old.size:
            # A dropped level is the mean of its neighbours, which is the filter [1, 2, 1] / 2. A
            # new step takes the mean flux of two old ones, which is [1, 1] / 2. Apply both.
            weights = np.convolve(np.asarray(boundary.weights), [1, 3, 3, 1])[1::2] / 4
            boundary = replace(boundary, weights=weights)
        g = np.interp(levels.fine, levels.old, sample(boundary.g, end.t, "g", "level"))
        return replace(boundary, g=Transfer(levels).values(g, levels.split(end.tau)))


def _true_means(
    problem: Problem, readings: dict[str, Array], h: Array, in_x: OtherMesh
) -> dict[str, Any]:
    """The new cells' coefficients: heat capacities add up, as do absorptions and resistances.

    `readings` and `h` are those of the fine cells. A coefficient that is one number stays so, and
    is left out.
    """

    def mean(values: Array) -> Array:
        return in_x.totals(h * values.mean(axis=1)) / in_x.totals(h)

    means = {}
    if not isinstance(problem.rho, float):
        means["rho"] = mean(readings["rho"])
    if not isinstance(problem.c, float):
        means["c"] = mean(readings["c"])
    if not isinstance(problem.b, float):
        means["b"] = 1 / mean(1 / readings["b"])
    return means


def _smooth_curvature(points: Array, values: Array) -> Array:
    """At each point, as much of the second derivative as its neighbours share; 0 at a spike."""
    if points.size < 4:
        return np.zeros(points.size)
    slopes = np.diff(values) / np.diff(points)
    inner = 2 * np.diff(slopes) / (points[2:] - points[:-2])
    padded = np.concatenate([inner[[0, 0]], inner, inner[[-1, -1]]])
    three = np.array([padded[:-2], padded[1:-1], padded[2:]])
    # The one nearest to zero, or zero itself if their signs differ.
    return np.asarray(np.clip(0, three.min(axis=0), three.max(axis=0)))


def _with_fine_source(run: Discrete, in_x: OtherMesh, in_t: OtherMesh) -> Discrete:
    """A run that has the loads of the fine steps: at the fine nodes, or else at the old ones."""
    f = run.problem.f
    mesh = run.mesh
    if in_x.has_cuts and (
        not callable(f) or read_between(source_along_x(run, f), in_x.old, in_x.fine) is not None
    ):
        mesh = Mesh(in_x.fine)
    if mesh is run.mesh and not in_t.has_cuts:
        return run  # which remembers them
    meshes = mesh, in_t.fine, in_t.split(run.tau)
    return Discrete(Problem(f=f), meshes, run.sigma, run.theta, run.source)
