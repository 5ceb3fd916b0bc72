"""Halve the meshes and extrapolate until the result stops changing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from .._input import Array, evaluate
from ..problem import Problem
from ..solution import locate
from ..solver import integrate
from .grading import Grid
from .rounding import inside
from .volumes import Volumes

MOST_VALUES = 30_000_000  # that one run may keep
MOST_WORK = 10**9  # of one run. Work is counted in updates of a node, as are these costs:
STEP_COST = 1000  # Python's overhead in any step
NEW_STEP_COST = 5000  # a new matrix, when the length of the step changes
SOURCE_COST = 2  # a node's update, if f must be called
SCALAR_SOURCE_COST = 50  # the same, if f takes one point at a time

# Errors are relative to a range or to a heat. These keep either from being next to nothing.
ROUND_OFF = 1e-10  # of the whole run's range; a wanted range below this is no scale at all
UNIFORM = 0.01  # of the whole run's range; a body with a wanted range below this is nearly uniform
LEAST_RANGE = 1e-4  # of the values, so that a state that never changes has a range
RANGE_OF_ZERO = 1e-200  # for a state that is zero throughout, so that no error is 0 / 0
LEAST_STORED = 1e-6  # of the heat that the body could store
LEAST_CONDUCTED = 0.01  # of the heat that could pass through it during the run

LUCK = 64  # a change that shrank more has beaten even the sixth order, and is not believed
SLOWEST = 0.9  # the ratio of one change to the last that is assumed if they hardly shrink
ASTRAY = 10  # a change so many times the least error means that round-off has taken over
OVERFLOW = (
    "the result is not finite, since its numbers overflow; use units in which the data, the "
    "coefficients, x and t are all of moderate size"
)


@dataclass(frozen=True)
class Outcome:
    """The wanted results of one run, or of an extrapolation from two."""

    u: Array  # [wanted time, wanted place]
    heat: Array  # that enters: [left or right end, wanted interval]
    wanted_range: float  # of u after the first time; the scale of errors in u
    whole_range: float  # of the whole run
    heat_scale: float  # the scale of errors in the heat
    change: float = 0.0  # from the outcome before, in u or in heat, relative to their scales
    error: float = np.inf  # as estimated, in the same measure
    heat_error: float = np.inf  # the same, for the heat alone

    def __post_init__(self) -> None:
        # An infinite scale would make any error seem to be zero.
        for numbers in (self.u, self.heat, self.whole_range, self.heat_scale):
            if not np.isfinite(numbers).all():
                raise ValueError(OVERFLOW)


def affordable(problem: Problem, grid: Grid, t: Array, parts: int) -> bool:
    """Whether a run on the grid, cut into so many parts, is within the limits."""
    node_count = parts * grid.nodes.size
    work_of_step = _node_cost(problem, grid, t) * node_count + STEP_COST
    work = grid.steps.tau.size * (parts * work_of_step + NEW_STEP_COST)
    return work <= MOST_WORK and t.size * node_count <= MOST_VALUES


def _node_cost(problem: Problem, grid: Grid, t: Array) -> int:
    if not callable(problem.f):
        return 1
    places = inside(grid.nodes[:2], grid.nodes)
    values = evaluate(problem.f, places, "f", inside(t[:1], t).item())
    # evaluate gives a list if it had to call f point by point.
    if isinstance(values, list) or isinstance(problem.f, np.vectorize):
        return SCALAR_SOURCE_COST
    return SOURCE_COST


@np.errstate(over="ignore", invalid="ignore")  # an Outcome refuses what is not finite
def refine(problem: Problem, grid: Grid, x: Array, t: Array, tol: float) -> Outcome:
    """Halve at least once, and then until `tol`, round-off or the limit of work is reached.

    The last outcome is usually the best. But once round-off takes over, finer runs are worse.
    """
    outcomes = _ever_finer(problem, grid, x, t)
    latest = next(outcomes)
    best_earlier = latest  # an outcome counts here only once the next one has tested it
    for finer in outcomes:
        finer = _with_error(finer, latest)
        best_earlier = _better(best_earlier, _tested(latest, finer))
        if finer.change > ASTRAY * best_earlier.error:
            break
        latest = finer
        if latest.error <= tol:
            break
    return _excused_if_uniform(_better(latest, best_earlier), tol)


def _ever_finer(problem: Problem, grid: Grid, x: Array, t: Array) -> Iterator[Outcome]:
    """The run on the grid itself, then an extrapolation for each halving that is affordable."""
    coarse = _outcome(Volumes(problem, grid, t, parts=1, offset=0.0), x, t)
    yield coarse
    parts = 2
    while parts == 2 or affordable(problem, grid, t, parts):
        offset = float(np.median(coarse.u[-1]))
        fine = _outcome(Volumes(problem, grid, t, parts, offset), x, t)
        yield _extrapolated(coarse, fine)
        coarse = fine
        parts *= 2


def _better(first: Outcome, second: Outcome) -> Outcome:
    return min(first, second, key=attrgetter("error"))


def _excused_if_uniform(best: Outcome, tol: float) -> Outcome:
    """If a nearly uniform body misses `tol`, measure its error against the whole run's range."""
    is_nearly_uniform = best.wanted_range < UNIFORM * best.whole_range
    if best.error > tol and is_nearly_uniform:
        error_in_whole = best.error * best.wanted_range / best.whole_range
        return replace(best, error=max(error_in_whole, best.heat_error))
    return best


def _extrapolated(coarse: Outcome, fine: Outcome) -> Outcome:
    """Richardson's `fine + (fine - coarse) / 3`, equation (13.2)."""
    return replace(
        fine,
        u=fine.u + (fine.u - coarse.u) / 3,
        heat=fine.heat + (fine.heat - coarse.heat) / 3,
    )


def _with_error(new: Outcome, old: Outcome) -> Outcome:
    """The new outcome, with its change from the old one and the error that this suggests."""
    u_change = np.abs(new.u - old.u)[1:].max() / new.wanted_range
    heat_change = float(np.abs(new.heat - old.heat).max() / new.heat_scale)
    change = float(max(u_change, heat_change))
    error = _still_to_come(change, old.change)
    return replace(new, change=change, error=error, heat_error=heat_change)


def _still_to_come(change: float, change_before: float) -> float:
    """The sum of all further changes, if they go on shrinking as the last did.

    This is (13.1) with the order measured, not assumed. For caution it is at least `change`.
    """
    if change_before == 0:
        return change
    ratio = min(change / change_before, SLOWEST)
    return max(change, change_before / LUCK, change * ratio / (1 - ratio))


def _tested(old: Outcome, new: Outcome) -> Outcome:
    """The old outcome, whose error is no less than its distance from the new one."""
    return replace(
        old,
        error=max(old.error, new.change),
        heat_error=max(old.heat_error, new.heat_error),
    )


def _outcome(run: Volumes, x: Array, t: Array) -> Outcome:
    """Make the run, and keep what is wanted of it."""
    sol = integrate(run, run.wanted_levels)
    cell, share = locate(x, run.mesh.x)  # a wanted place need not be a node
    u = (1 - share) * sol.u[:, cell] + share * sol.u[:, cell + 1]
    heat = run.heat_entered(sol._ends)

    least_range = max(LEAST_RANGE * abs(run.offset + np.median(sol.u[-1])), RANGE_OF_ZERO)
    whole_range = max(np.ptp(sol.u), np.ptp(sol._ends.values), least_range)
    wanted_range = float(np.ptp(u[1:]))
    if not wanted_range > ROUND_OFF * whole_range:
        wanted_range = whole_range

    # The heat that one degree would store in the body, and would drive through it in the run.
    stored = run.rho @ run.mesh.h
    conducted = (t[-1] - t[0]) / np.sum(run.mesh.h / run.b)
    least_heat = whole_range * (LEAST_STORED * stored + LEAST_CONDUCTED * conducted)
    return Outcome(
        u=u + run.offset,
        heat=heat,
        wanted_range=wanted_range,
        whole_range=whole_range,
        heat_scale=max(np.abs(heat).max(), least_heat),
    )
