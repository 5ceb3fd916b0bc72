"""Halve the meshes and extrapolate until the result stops changing."""

from typing import NamedTuple

import numpy as np

from .._input import Array, Indices
from ..problem import Problem
from ..solver import integrate
from .search import round_off
from .volumes import Volumes

MOST_WORK = 10**9
MOST_VALUES = 30_000_000


class Outcome(NamedTuple):
    """Values at the first mesh's nodes and the wanted times, the two fluxes, and the error."""

    u: Array
    fluxes: Array
    error: float


def affordable(nodes: Array, levels: Array, t: Array, parts: int) -> bool:
    """A step costs as much as 1,000 nodes on top of its own, and a change of step 5,000."""
    work = levels.size * (parts * (parts * nodes.size + 1000) + 5000)
    return work <= MOST_WORK and t.size * nodes.size * parts <= MOST_VALUES


def refine(
    problem: Problem, nodes: Array, levels: Array, t: Array, wanted: Indices, tol: float
) -> Outcome:
    """Halve at least once, and then until `tol`, round-off or the limit of work is reached."""
    coarse, parts = _run(problem, nodes, levels, t, 1, 0.0), 1
    best, earlier = coarse, 0.0
    while parts == 1 or (best.error > tol and affordable(nodes, levels, t, 2 * parts)):
        parts *= 2
        fine = _run(problem, nodes, levels, t, parts, float(np.median(coarse.u[-1])))
        u, fluxes = (new + (new - old) / 3 for new, old in zip(fine[:2], coarse[:2], strict=True))
        change = _change(u, best.u, nodes, wanted)
        if best.error < min(change, 1e-8):
            break
        best, coarse = Outcome(u, fluxes, _error(change, earlier)), fine
        earlier = change
    return best


def _error(change: float, earlier: float) -> float:
    """A change that shrank faster than the order allows is luck; a slow one has more to come."""
    ratio = min(change / earlier, 0.9) if earlier else 0
    return max(change, earlier / 64, change * ratio / (1 - ratio))


def _run(
    problem: Problem, nodes: Array, levels: Array, t: Array, parts: int, offset: float
) -> Outcome:
    run = Volumes(problem, nodes, levels, parts, offset)
    sol = integrate(run, parts * np.searchsorted(levels, t))
    # Heat let in by a jump at one of the times belongs to the interval that starts there.
    starts = levels[np.searchsorted(levels, t - 4 * round_off(t, 0))]
    fluxes = np.array([sol._ends.mean_inflow(node, starts) for node in (0, -1)])
    return Outcome(sol.u[:, ::parts] + offset, fluxes, np.inf)


def _change(new: Array, old: Array, nodes: Array, wanted: Indices) -> float:
    """The largest change at the wanted nodes or, for the fluxes' sake, in the mean over all."""
    gap, whole = np.abs(new - old)[1:], max(np.ptp(new), 1e-4 * np.abs(new).max(), 1e-300)
    mean = gap @ np.gradient(nodes) / (nodes[-1] - nodes[0])
    spreads = np.array([np.ptp(new[1:, wanted]), np.ptp(new[1:])])
    # A range that is only round-off, as in a steady state, gives way to that of the whole run.
    scales = np.where(spreads > 1e-10 * whole, spreads, whole)
    return float(np.max([gap[:, wanted].max(), mean.max()] / scales))
