"""The first pair of meshes: the wanted points and the marks, with gentle growth between them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._input import Array, require_sign, sample
from ..boundaries import Robin
from ..problem import Problem
from .search import round_off

FEWEST = 16
GROWTH = 2.2


def graded_meshes(
    problem: Problem, x: Array, t: Array, x_marks: Array, t_marks: Array
) -> tuple[Array, Array]:
    """Cells small enough for the thinnest layer that is asked for, and steps that damp ringing."""
    levels, noise = np.union1d(t, t_marks), round_off(t, t[-1] - t[0])
    before = np.searchsorted(levels, t[1:] - 4 * noise[1:]) - 1
    youngest = np.min(t[1:] - levels[before.clip(0)])
    nodes = _graded_nodes(problem, x, x_marks, youngest)

    # Crank-Nicolson damps a mode only while the step is near that mode's own time. So after the
    # start and each jump the steps grow through the times of all modes, from the fastest on.
    h, (rho, b, c) = np.diff(nodes), _coefficients(problem, nodes)
    k = max(end.k if isinstance(end, Robin) else 0 for end in (problem.left, problem.right))
    fastest = 0.1 * np.min(rho / ((b / h + k) / h + c))
    levels = np.union1d(levels, min(t[1], t[0] + max(noise[0], min(fastest, 1e-9 * youngest))))

    def too_long(levels: Array) -> Any:
        tau = np.diff(levels)
        return tau > np.maximum(GROWTH * np.append(np.inf, tau[:-1]), fastest)

    return nodes, _bisected(levels, too_long, 0)


def _graded_nodes(problem: Problem, x: Array, marks: Array, youngest: float) -> Array:
    """A layer may form at any point or mark, and is as thick as heat spreads in `youngest`."""
    # Round-off in b / h would swamp the heat capacity of a cell much narrower than this.
    least = max(1e-10 * (x[-1] - x[0]), 64 * round_off(x, 0).max())

    def layers(nodes: Array) -> Any:
        rho, b, c = _coefficients(problem, nodes)
        return np.sqrt(b / (rho / youngest + c))

    seeds = np.union1d(x, marks)
    groups = np.flatnonzero(np.diff(seeds, prepend=-np.inf) > least)
    seeds, marked = seeds[groups], np.logical_or.reduceat(np.isin(seeds, marks), groups)
    # A wanted place that all but touches its neighbour is served by interpolation.
    apart = np.diff(seeds) > 1e-4 * np.minimum(layers(seeds), np.diff(seeds).max(initial=0))
    seeds = np.array([x[0], *seeds[1:-1][marked[1:-1] | (apart[:-1] & apart[1:])], x[-1]])

    def too_wide(nodes: Array) -> Any:
        h, seeded = np.diff(nodes), np.isin(nodes, seeds)
        neighbour = np.minimum(np.append(np.inf, h[:-1]), np.append(h[1:], np.inf))
        in_layer = (seeded[:-1] | seeded[1:]) & (h > layers(nodes) / 2)
        return in_layer | (h > GROWTH * neighbour)

    return _bisected(seeds, too_wide, least)


def _coefficients(problem: Problem, nodes: Array) -> list[Array]:
    middles = nodes[:-1] + np.diff(nodes) / 2
    values = {
        name: sample(getattr(problem, name), middles, name, "cell") for name in ("rho", "b", "c")
    }
    for name, cells in values.items():
        require_sign(cells, name, middles)
    return list(values.values())


def _bisected(points: Array, too_wide: Callable[[Array], Any], least: float) -> Array:
    span = points[-1] - points[0]
    while True:
        width = np.diff(points)
        split = (too_wide(points) | (width > span / FEWEST)) & (
            width > np.maximum(2 * least, round_off(points[1:], span))
        )
        if not split.any():
            return points
        points = np.union1d(points, (points[:-1] + width / 2)[split])
