"""One Crank-Nicolson run that takes each datum from the side of a node on which it holds."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._input import Array, Data, sample
from ..boundaries import Dirichlet, Neumann, OpenEnd, Robin
from ..discrete import Discrete
from ..mesh import Mesh
from ..modal import ModalTransparent
from ..problem import Problem
from ..scheme import assemble
from ..solution import Ends
from .grading import Grid
from .rounding import inside, just_before
from .steps import Steps

OUR_ENDS = Dirichlet | Neumann | Robin | OpenEnd


class Volumes(Discrete):
    """The scheme with theta = 0 for `u - offset`, with every cell and step cut into `parts`.

    A node owns half of each cell beside it, and `u0` and `f` are read at the centres of those
    halves, so a jump on a node costs no order. Likewise, data are read just inside each interval
    of the wanted times `t`. So a switch at one of them has had no effect yet, however it is
    written and whatever the rounding. An offset near `u` keeps round-off small.

    Attributes:
        t: When the data of each level are read. Several levels may share a time.
        source_times: When the source of each step is read.
        wanted_levels: The number of the level at each wanted time.
        centres: The centres of the half cells, two for each cell.
        entered_at_start: The heat that entered level 0 at the left end, and at the right.
    """

    def __init__(self, problem: Problem, grid: Grid, t: Array, parts: int, offset: float) -> None:
        if not (isinstance(problem.left, OUR_ENDS) and isinstance(problem.right, OUR_ENDS)):
            offset = 0.0  # nothing says what a reader's own end becomes for `u - offset`
        self.offset = offset
        mesh = Mesh(_subdivided(grid.nodes, parts))
        steps = grid.steps.cut(parts)
        self.wanted_levels = steps.level_of(t)
        times, source_times = _reading_times(steps, t)

        lowered = replace(
            problem,
            u0=0,  # level 0 is set below
            f=_lowered_source(problem, offset),
            left=_lowered_end(problem.left, times, offset),
            right=_lowered_end(problem.right, times, offset),
        )
        super().__init__(lowered, (mesh, times, steps.tau), sigma=0.5, theta=0, source="averaged")
        self.source_times = source_times

        self.centres = _subdivided(mesh.x, 4)[1::2]
        self.u0 = self._node_means(sample(problem.u0, self.centres, "u0", "point") - offset)
        self.entered_at_start = np.zeros(2)
        for node, end in ((0, lowered.left), (-1, lowered.right)):
            if isinstance(end, OpenEnd):
                self._mix_with_exterior(node, end)

    def load(self, m: int) -> Array:
        """The heat that the source gives each node in unit time, during step `m`."""
        time = self.source_times.item(m - 1)
        return self._node_integrals(sample(self.problem.f, self.centres, "f", "point", time))

    def heat_entered(self, ends: Ends) -> Array:
        """From the ends of the finished run, the heat let in: `[end, wanted interval]`."""
        heat = np.empty((2, self.wanted_levels.size - 1))
        for (end, _), inner_node in zip(self.ends, (1, -2), strict=True):
            taken_up = end.half_cell(ends.values[:, end.node], ends.values[:, inner_node])
            in_each_step = self.tau * (taken_up - ends.loads[:, end.node])
            heat[end.node] = np.add.reduceat(in_each_step, self.wanted_levels[:-1])
        heat[:, 0] += self.entered_at_start
        return heat

    def _node_integrals(self, on_halves: Array) -> Array:
        """From one value for each half cell to its integral over what each node owns."""
        return assemble(on_halves[::2] * self.mesh.h, on_halves[1::2] * self.mesh.h) / 2

    def _node_means(self, u_on_halves: Array) -> Array:
        """The temperature at which each node holds the heat of its two half cells."""
        rho = np.repeat(self.rho, 2)
        return self._node_integrals(rho * u_on_halves) / self._node_integrals(rho)

    def _mix_with_exterior(self, node: int, end: OpenEnd) -> None:
        """An open end's node also owns half a cell outside, which starts at the ambient value."""
        ambient = sample(end.ambient, self.mesh.x[[node]], "ambient", "node", float(self.t[0]))
        rise = (ambient[0] - self.u0[node]) / 2
        self.u0[node] += rise
        self.entered_at_start[node] = self.rho[node] * self.mesh.h[node] / 2 * rise


def _reading_times(steps: Steps, t: Array) -> tuple[Array, Array]:
    """When to read each level's data and each step's source: just inside an interval of `t`."""
    steps_in_interval = np.diff(steps.level_of(t))
    earliest = np.repeat(inside(t[:-1], t), steps_in_interval)  # for each step
    latest = np.repeat(just_before(t), steps_in_interval)

    step_ends = np.append(steps.starts[1:], t[-1])
    step_middles = steps.starts + steps.tau / 2
    level_times = np.append(earliest[0], step_ends.clip(earliest, latest))
    return level_times, step_middles.clip(earliest, latest)


def _subdivided(points: Array, parts: int) -> Array:
    """The points, with each interval between them cut into equal parts."""
    shares = np.arange(parts) / parts
    starts = points[:-1, None] + np.diff(points)[:, None] * shares  # [interval, part]
    return np.append(starts, points[-1])


def _lowered_source(problem: Problem, offset: float) -> Data:
    """The source for `u - offset`, which is `f - c * offset`. Where it can, it stays a number."""
    f = problem.f
    c = problem.c
    if isinstance(c, float) and isinstance(f, float):
        return f - c * offset
    if isinstance(c, float) and c * offset == 0:
        return f
    return lambda x, t: sample(f, x, "f", "point", t) - offset * sample(c, x, "c", "point")


def _lowered_end(end: Any, times: Array, offset: float) -> Any:
    """The end for `u - offset`."""
    if isinstance(end, OpenEnd):
        ambient = end.ambient
        if callable(ambient):
            return ModalTransparent(lambda x, t: np.subtract(ambient(x, t), offset))
        return ModalTransparent(ambient - offset)
    if not isinstance(end, Dirichlet | Neumann | Robin):
        return end

    g = sample(end.g, times, "g", "time")
    if isinstance(end, Dirichlet):
        return replace(end, g=g - offset)
    robin_k = getattr(end, "k", 0)
    return replace(end, g=g - robin_k * offset)
