"""Call a problem's functions at places that the run never visits, where they may be undefined."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .._input import Array, tabulate

Reader = Callable[[Array], Array]  # a function along one axis: `[point]` or `[point, line]`


class Span(NamedTuple):
    first: float
    last: float


WHOLE_LINE = Span(-math.inf, math.inf)
SLIGHT = 0.01  # a share of a height that does not count


def spread(points: Array, most: int) -> Array:
    """At most so many of the points, evenly spread from the first to the last."""
    count = min(points.size, most)
    return points.take(np.linspace(0, points.size - 1, count, dtype=np.intp))


def scattered(count: int) -> Array:
    """Numbers between 0 and 1 that keep step with no cycle, and are the same at every call."""
    return np.random.default_rng(0).random(count)


def largest(values: Array) -> float:
    """The largest size of any value that is not NaN, or 0 if there is none."""
    return float(np.fmax.reduce(abs(values), axis=None, initial=0))


def table_span(function: Any) -> Span:
    """The span of the table behind a SciPy interpolant that extrapolates; else the whole line."""
    if getattr(function, "ext", None) == 0:  # UnivariateSpline and its kin
        knots = function.get_knots()
        return Span(knots.min(), knots.max())
    # interp1d keeps this flag under a private name.
    extrapolates = getattr(function, "extrapolate", getattr(function, "_extrapolate", False))
    if not extrapolates or extrapolates == "periodic":
        return WHOLE_LINE
    if hasattr(function, "x"):  # CubicSpline, interp1d
        return Span(function.x.min(), function.x.max())
    return Span(function.t.min(), function.t.max())  # BSpline


def picks_out_nodes(read: Reader, x: Array, among: slice = slice(None)) -> bool:
    """Whether a function singles out a node, as `np.isclose(x, 0.5)` does for a point source.

    Its value there is meant for the node's whole share of the mesh. It differs from the values
    just beside the node, and unlike a narrow bump it passes through no values in between.
    Only the nodes `x[among]` are tried.
    """
    reach = 2 * (1e-8 + 1e-5 * abs(x))  # just past what np.isclose calls close
    reach = np.minimum(reach, np.gradient(x) / 10)
    before = x - reach
    after = x + reach
    before[0] = after[0]  # an end has one side only
    after[-1] = before[-1]
    places = np.array([x, before, after])[:, among]

    # Find the node that stands out most from both its sides.
    values = read(places.ravel()).reshape(*places.shape, -1)  # [x or before or after, node, line]
    heights = abs(values[1:] - values[0]).min(axis=0)  # [node, line]
    node, line = np.unravel_index(heights.argmax(), heights.shape)
    height = heights[node, line]
    if height <= SLIGHT * np.ptp(values):
        return False

    # Walk away from it, and look for values part of the way down.
    start, _, stop = places[:, node]
    way_out = start + (stop - start) * np.geomspace(1e-12, 1, 100)
    on_the_way = read(way_out).reshape(way_out.size, -1)[:, line]
    from_top = abs(on_the_way - values[0, node, line])
    from_foot = abs(on_the_way - on_the_way[-1])
    return bool(np.minimum(from_top, from_foot).max() <= SLIGHT * height)


def read_between(read: Reader, sampled: Array, places: Array) -> Array | None:
    """A function's values at new places, or None if it has a meaning only where it was `sampled`.

    That is so for a table of its values, and for a function that picks out one of those points.
    """
    with suppress(Exception):
        values = read(places.ravel())
        if sampled.size == 1 or not picks_out_nodes(read, sampled):
            return values.reshape(*places.shape, *values.shape[1:])
    return None


def probe_in_x_and_t(given: Any, x: Array, t: Array) -> Array:
    """A number or a function of `(x, t)`, as `[time, place]`.

    A function that fails is tried on the first half of `x`, then on the first quarter, and so on.
    The places that it does not reach get NaN.
    """
    if not callable(given):
        return np.full((t.size, x.size), given)
    table = np.full((t.size, x.size), np.nan)
    count = x.size
    while count:
        try:
            table[:, :count] = tabulate(given, x[:count], t, "")
            break
        except Exception:
            count //= 2
    return table


def probe_in_x(given: Any, x: Array) -> Array:
    """The values of a function of `x` at the first places of `x`, as far as they are known.

    A spline's values stop with its table. A number or an array gives none.
    """
    if not callable(given):
        return np.empty(0)
    span = table_span(given)
    in_table = x[(span.first <= x) & (x <= span.last)]
    values = probe_in_x_and_t(lambda x, _: given(x), in_table, t=np.zeros(1))
    return np.asarray(values[~np.isnan(values)])
