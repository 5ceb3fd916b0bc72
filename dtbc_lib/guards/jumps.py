"""Read the data all through each cell that holds a jump, where the scheme reads them only once.

One sample moves a jump by up to half a cell. A second run on the same samples would repeat that
error, so in such a cell it takes the true means. A smooth function keeps its samples, which are as
accurate as the scheme itself.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._input import Array, Indices, require_sign, sample, tabulate
from ..discrete import Discrete
from ..scheme import assemble
from .probing import read_between, scattered

READINGS = 16  # in each cell, which place a jump to within 1/32 of it
ALONG = (np.arange(READINGS) + 0.5) / READINGS  # how far along its cell each lies
SHEER = 1 / 4  # of all the change in a cell; a parabola has at most 1/8 between two readings
MOST_CELLS = 4000  # a longer mesh is not read, so that the cost is bounded
SOURCE_TIMES = scattered(12)  # as shares of the run


def may_jump(run: Discrete) -> list[str]:
    """The names of the data that are functions of `x`."""
    return [name for name, _, axes in run.problem._functions() if name == "f" or axes == "x"]


def coefficient_readings(run: Discrete, name: str, x: Array, parts: int | Indices) -> Array:
    """`rho`, `b` or `c` as `[cell, reading]`, on nodes `x` that cut the run's cells into `parts`.

    Where it has no jump, each reading is the run's own value. If it has none at all, each cell
    has just one reading.
    """
    coefficient = getattr(run.problem, name)
    own_values = np.repeat(getattr(run, name), parts)[:, None]
    if not callable(coefficient) or run.mesh.h.size > MOST_CELLS:
        return own_values

    def read(places: Array) -> Array:
        values = sample(coefficient, places, name, "point")
        require_sign(values, name)
        return values

    in_old_cells = read_between(read, run.mesh.midpoints, _places(run.mesh.x))
    if in_old_cells is None:
        return own_values
    has_jump = np.repeat(_holds_jump(in_old_cells), parts)[:, None]
    if not has_jump.any():
        return own_values
    readings = in_old_cells
    if x.size > run.mesh.x.size:
        readings = read(_places(x).ravel()).reshape(-1, READINGS)
    return np.where(has_jump, readings, own_values)


def initial_state(run: Discrete, x: Array, rho: Array) -> tuple[Array, Array]:
    """`u0` at the nodes `x`, and for each node the heat that this value misses beside a jump.

    `rho` holds the readings on these cells. If nothing is known of `u0` between the run's nodes,
    it is a straight line there, and misses no heat.
    """
    if callable(run.problem.u0) and run.mesh.h.size <= MOST_CELLS:
        read = partial(sample, run.problem.u0, name="u0", unit="point")
        readings = read_between(read, run.mesh.x, _places_and_nodes(x))
        if readings is not None:
            at_nodes = np.append(readings[:, 0], readings[-1, -1])
            return at_nodes, _missed_by_nodes(readings, x, weights=rho)
    return np.interp(x, run.mesh.x, run.u0), np.zeros(x.size)


def missed_load(run: Discrete, x: Array) -> Array:
    """For each of the nodes `x`, the heat in unit time that its value of `f` misses beside a jump.

    To read `f` so closely at every step would cost too much. So this is only the steady part: what
    is missed at every one of a few times.
    """
    f = run.problem.f
    if not callable(f) or run.mesh.h.size > MOST_CELLS:
        return np.zeros(x.size)
    times = run.source_times[(SOURCE_TIMES * run.tau.size).astype(int)]

    def read(places: Array) -> Array:
        return tabulate(f, places, times, "f").T

    readings = read_between(read, run.mesh.x, _places_and_nodes(x))  # [cell, reading, time]
    if readings is None:
        return np.zeros(x.size)
    missed = np.array([_missed_by_nodes(readings[..., n], x) for n in range(times.size)])
    # The one nearest to zero, or zero itself if their signs differ.
    return np.asarray(np.clip(0, missed.min(axis=0), missed.max(axis=0)))


def _missed_by_nodes(readings: Array, x: Array, weights: Array | float = 1) -> Array:
    """For each node, the integral of `weights` times a function less its value at that node.

    `readings` are those at `_places_and_nodes(x)`. Only the cells that hold a jump count.
    """
    at_left = readings[:, :1]
    within = readings[:, 1:-1]
    at_right = readings[:, -1:]
    # Each reading stands for a part of its cell, and belongs to both nodes: more to the nearer.
    lengths = _holds_jump(readings) * np.diff(x) / READINGS
    of_left_node = lengths * ((weights * (within - at_left)) @ (1 - ALONG))
    of_right_node = lengths * ((weights * (within - at_right)) @ ALONG)
    return assemble(of_left_node, of_right_node)


def _holds_jump(readings: Array) -> NDArray[np.bool_]:
    """For each cell, whether much of its change comes between two neighbouring readings."""
    changes = np.abs(np.diff(readings))
    return np.asarray(changes.max(axis=1) > SHEER * changes.sum(axis=1))


def _places(x: Array) -> Array:
    """Where the readings lie: `[cell, reading]`."""
    return x[:-1, None] + np.diff(x)[:, None] * ALONG


def _places_and_nodes(x: Array) -> Array:
    """The same, between each cell's two nodes."""
    return np.column_stack([x[:-1], _places(x), x[1:]])
