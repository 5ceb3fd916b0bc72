"""Look at a function where the scheme does not. It need not be defined there: that gives NaN."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ._input import Array, as_reals, evaluate

Function = Callable[..., Any]


@np.errstate(all="ignore")
def probe(function: Function, points: Array, *rest: float) -> Array:
    """The function's values at an array of points; if it fails, at the first half of them."""
    values, count = np.full(points.size, np.nan), points.size
    while count:
        with suppress(Exception):
            values[:count] = as_reals(evaluate(function, points.ravel()[:count], "", *rest), "")
            break
        count //= 2
    values[np.isinf(values)] = np.nan
    return values.reshape(points.shape)


@np.errstate(all="ignore")
def broadcasts(function: Function, x: Array, t: Array) -> bool:
    """Whether one call gives a function of `(x, t)` on a whole grid, judging by its corners."""
    x, t = x[[0, 0, -1]], t[[0, -1]]
    with suppress(Exception):
        together = np.broadcast_to(function(x.copy(), t[:, None].copy()), (2, 3))
        gap = np.abs(together[1] - function(x.copy(), float(t[1]))).max()
        return gap <= 1e-9 * np.abs(together).max() and not isinstance(function, np.vectorize)
    return False


@np.errstate(all="ignore")
def tabulate(function: Function, x: Array, t: Array) -> Array:
    """A function of `(x, t)` on a grid, one row a time, in as few calls as it allows."""
    table = np.empty((t.size, x.size))
    with suppress(Exception):
        if broadcasts(function, x, t):
            table[:] = function(x.copy(), t[:, None].copy())
        else:
            for row, time in enumerate(t.tolist()):
                table[row] = function(x.copy(), time)
        return table
    with suppress(Exception):
        return np.array([[function(a, time) for a in x.tolist()] for time in t.tolist()], float)
    return np.array([probe(function, x, time) for time in t.tolist()])


@np.errstate(all="ignore")
def takes_arrays(function: Function, points: Array) -> bool:
    with suppress(Exception):
        return np.shape(function(points[-2:].copy())) == (2,) and type(function) is not np.vectorize
    return False


def spread(size: int, most: int) -> Any:
    """At most so many indices, evenly spread from the first to the last."""
    count = min(size, most)
    return np.arange(count) * (size - 1) // max(1, count - 1)
