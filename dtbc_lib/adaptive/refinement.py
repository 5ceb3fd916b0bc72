"""Halve the meshes and extrapolate until the result stops changing."""

from dataclasses import dataclass, replace

import numpy as np

from .._input import Array
from ..probe import takes_arrays
from ..problem import Problem
from ..solver import integrate
from .search import round_off
from .volumes import Volumes

MOST_WORK = 10**9
MOST_VALUES = 30_000_000


@dataclass(frozen=True)
class Outcome:
    """What one run gives at the wanted times: at the wanted places, at the first mesh's nodes."""

    u: Array
    on_nodes: Array
    fluxes: Array
    whole_range: float
    error: float = np.inf


def affordable(problem: Problem, nodes: Array, levels: Array, t: Array, parts: int) -> bool:
    """Work counts nodes, 1,000 more for each step, and 5,000 for each change of step."""
    f, node = problem.f, 1
    if callable(f):
        quick = type(f) is not np.vectorize and takes_arrays(lambda x: x + f(x, t[-1]), nodes)
        node = 2 if quick else 50
    work = levels.size * (parts * (parts * node * nodes.size + 1000) + 5000)
    return work <= MOST_WORK and t.size * nodes.size * parts <= MOST_VALUES


def refine(
    problem: Problem, nodes: Array, levels: Array, x: Array, t: Array, tol: float
) -> Outcome:
    """Halve at least once, and then until `tol`, round-off or the limit of work is reached."""

    def run(parts: int, offset: float) -> Outcome:
        sol = integrate(
            Volumes(problem, nodes, levels, parts, offset), parts * levels.searchsorted(t)
        )
        # Heat let in by a jump at one of the times belongs to the interval that starts there.
        starts = levels[levels.searchsorted(t - 4 * round_off(t, 0))]
        fluxes = np.array([sol._ends.mean_inflow(node, starts) for node in (0, -1)])
        whole = max(np.ptp(sol.u), np.ptp(sol._ends.values), 1e-4 * abs(offset), 1e-300)
        return Outcome(sol.at(x, t[:, None]) + offset, sol.u[:, ::parts] + offset, fluxes, whole)

    best = latest = coarse = run(1, 0.0)
    parts, change = 1, 0.0
    while parts == 1 or (latest.error > tol and affordable(problem, nodes, levels, t, 2 * parts)):
        parts *= 2
        fine = run(parts, float(np.median(coarse.u[-1])))
        better = _extrapolated(fine, coarse)
        earlier, change = change, _change(better, latest, nodes)
        if max(latest.error, change) < best.error:
            best = replace(latest, error=max(latest.error, change))
        if change > 10 * best.error:  # round-off has taken over
            return best
        latest, coarse = replace(better, error=_error(change, earlier)), fine
    return latest if latest.error <= best.error else best


def _extrapolated(fine: Outcome, coarse: Outcome) -> Outcome:
    """Halving leaves a quarter of the error, which is a third of the difference."""
    pairs = (fine.u, coarse.u), (fine.on_nodes, coarse.on_nodes), (fine.fluxes, coarse.fluxes)
    u, on_nodes, fluxes = (new + (new - old) / 3 for new, old in pairs)
    return Outcome(u, on_nodes, fluxes, fine.whole_range)


def _change(new: Outcome, old: Outcome, nodes: Array) -> float:
    """The largest change at the wanted places or, for the fluxes' sake, in the mean over all."""
    mean = np.abs(new.on_nodes - old.on_nodes)[1:] @ np.gradient(nodes) / (nodes[-1] - nodes[0])
    ranges = np.array([np.ptp(new.u[1:]), np.ptp(new.on_nodes[1:])])
    # A range that is only round-off, as in a steady state, gives way to that of the whole run.
    scales = np.where(ranges > 1e-10 * new.whole_range, ranges, new.whole_range)
    return float(np.max([np.abs(new.u - old.u)[1:].max(), mean.max()] / scales))


def _error(change: float, earlier: float) -> float:
    """A change that shrank faster than the order allows is luck; a slow one has more to come."""
    ratio = min(change / earlier, 0.9) if earlier else 0
    return max(change, earlier / 64, change * ratio / (1 - ratio))
