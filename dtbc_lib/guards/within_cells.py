"""Read the data all through each cell, where the scheme reads them only once.

One sample moves a jump by up to half a cell. A second run on the same samples would repeat that
error, so it takes the true means, which these readings give.
"""

from functools import partial

import numpy as np

from .._input import Array, Indices, require_sign, sample
from ..discrete import Discrete
from ..scheme import assemble
from .data import source_along_x
from .probing import read_between

READINGS = 16  # in each cell, which place a jump to within 1/32 of it
MOST_READINGS = 2**15  # of one function; a longer mesh has fewer in a cell, down to two
SOURCE_TIMES = 5


def functions_of_x(run: Discrete) -> list[str]:
    """The names of the data that can be read within a cell."""
    return [name for name, _, axes in run.problem._functions() if name == "f" or axes == "x"]


def coefficient_readings(run: Discrete, name: str, x: Array, parts: int | Indices) -> Array:
    """`rho`, `b` or `c` as `[cell, reading]`, on nodes `x` that cut the run's cells into `parts`.

    If nothing more is known of it, each cell has one reading, which is the run's own value.
    """
    coefficient = getattr(run.problem, name)

    def read(places: Array) -> Array:
        values = sample(coefficient, places, name, "point")
        require_sign(values, name)
        return values

    if callable(coefficient):
        readings = read_between(read, run.mesh.midpoints, _places(x))
        if readings is not None:
            return readings.reshape(x.size - 1, -1)
    return np.repeat(getattr(run, name), parts)[:, None]


def initial_state(run: Discrete, x: Array, rho: Array) -> tuple[Array, Array | None]:
    """`u0` at the nodes `x`, and for each node the heat that this one value misses.

    `rho` holds the readings on these cells. If nothing is known of `u0` between the run's nodes,
    it is a straight line there, and misses no heat.
    """
    if callable(run.problem.u0):
        read = partial(sample, run.problem.u0, name="u0", unit="point")
        readings = read_between(read, run.mesh.x, np.append(x, _places(x)))
        if readings is not None:
            return readings[: x.size], _missed_by_nodes(readings, x, weights=rho)
    return np.interp(x, run.mesh.x, run.u0), None


def missed_load(run: Discrete, x: Array) -> Array:
    """For each of the nodes `x`, the heat in unit time that its one value of `f` steadily misses.

    To read `f` so closely at every step would cost too much. So this is the median of a few times.
    """
    if callable(run.problem.f):
        read = source_along_x(run, run.problem.f, SOURCE_TIMES)
        readings = read_between(read, run.mesh.x, np.append(x, _places(x)))
        if readings is not None:
            missed = [_missed_by_nodes(at_one_time, x, weights=1) for at_one_time in readings.T]
            return np.asarray(np.median(missed, axis=0))
    return np.zeros(x.size)


def _missed_by_nodes(readings: Array, x: Array, weights: Array | float) -> Array:
    """The integral, around each node, of `weights` times a function less its value at that node.

    `readings` has the function at the nodes, and then at `_places(x)`.
    """
    at_nodes = readings[: x.size, None]
    within = readings[x.size :].reshape(x.size - 1, -1)
    # Each reading stands for a part of its cell, and belongs to both nodes: more to the nearer.
    along = _shares(x)
    parts = weights * np.diff(x)[:, None] / along.size
    of_left_node = (parts * (within - at_nodes[:-1])) @ (1 - along)
    of_right_node = (parts * (within - at_nodes[1:])) @ along
    return assemble(of_left_node, of_right_node)


def _shares(x: Array) -> Array:
    """How far along its cell each reading lies."""
    count = min(READINGS, max(2, MOST_READINGS // x.size))
    return (np.arange(count) + 0.5) / count


def _places(x: Array) -> Array:
    """Where the readings lie, cell after cell."""
    return np.ravel(x[:-1, None] + np.diff(x)[:, None] * _shares(x))
