"""Find where the problem's functions jump, bend sharply or vary fast.

`bisection.search` does that for a function of one variable. This module brings each datum
to that form.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._input import Array, Function, sample, tabulate
from ..guards.probing import scattered
from ..problem import Problem
from .bisection import Marks, Reader, search
from .rounding import inside

SOURCE_PROBES = 2**8  # intervals in t: fewer than usual, since each time costs a call of f
SOURCE_TIMES = 16  # at which a source is searched along x
SOURCE_PLACES = 256  # at which it is searched along t
STRAYS = 16  # more of either, unevenly spread, for a source that is off at all the even ones


class Blend(NamedTuple):
    """A weighted sum over one variable of `f(x, t)`, which leaves a function of the other.

    The weights are too irregular to cancel, so the sum jumps wherever one of its terms does.
    """

    points: Array
    weights: Array  # one for each point


def find_marks(problem: Problem, x: Array, t: Array, tol: float) -> tuple[Marks, Marks]:
    """The marks of all the problem's functions: those in x, and those in t."""
    in_x: list[Marks] = []
    in_t: list[Marks] = []
    for name, function, axes in problem._functions():
        if axes == "x":
            in_x.append(search(partial(sample, function, name=name, unit="point"), x, tol))
        elif axes == "t":
            in_t.append(search(partial(sample, function, name=name, unit="point"), t, tol))
        elif name == "f":
            # Each search shows the next one where to look, for a source that is narrow or brief.
            at_first_sight = _source_in_x(function, x, t, tol, t_marks=np.empty(0))
            in_time = _source_in_t(function, x, t, tol, x_marks=at_first_sight.points)
            in_t.append(in_time)
            in_x.append(_source_in_x(function, x, t, tol, t_marks=in_time.points))
        else:  # an ambient, which acts only through its own end
            end = x[:1] if name.startswith("left") else x[-1:]
            in_t.append(search(partial(_at_one_place, function, end, name), t, tol))
    return _merged(in_x), _merged(in_t)


def _at_one_place(function: Function, place: Array, name: str, times: Array) -> Array:
    return tabulate(function, place, times, name)[:, 0]


def _merged(found: list[Marks]) -> Marks:
    return Marks(
        points=np.concatenate([np.empty(0), *(marks.points for marks in found)]),
        missed=max((marks.missed for marks in found), default=0.0),
    )


def _source_in_x(f: Function, x: Array, t: Array, tol: float, t_marks: Array) -> Marks:
    return search(source_along_x(f, t, t_marks), x, tol)


def source_along_x(f: Function, t: Array, t_marks: Array) -> Reader:
    """A function of x that has the details of `f` at many times."""
    blend = _blend(t, t_marks, SOURCE_TIMES)

    def read(places: Array) -> Array:
        total = np.zeros(places.size)
        for time, weight in zip(blend.points.tolist(), blend.weights.tolist(), strict=True):
            total += weight * sample(f, places, "f", "point", time)
        return total

    return read


def _source_in_t(f: Function, x: Array, t: Array, tol: float, x_marks: Array) -> Marks:
    blend = _blend(x, x_marks, SOURCE_PLACES)

    def read_at(time: float) -> float:
        return float(blend.weights @ sample(f, blend.points, "f", "point", time))

    def read(times: Array) -> Array:
        return np.array([read_at(time) for time in times.tolist()])

    return search(read, t, tol, SOURCE_PROBES)


def _blend(wanted: Array, marks: Array, count: int) -> Blend:
    """`count` even points, the strays, and at most `count` each of the wanted points and marks."""
    even = np.linspace(wanted[0], wanted[-1], count)
    strays = wanted[0] + (wanted[-1] - wanted[0]) * scattered(STRAYS)
    unmarked = inside(np.concatenate([even, strays, _thinned(wanted, count)]), wanted)
    points = np.union1d(unmarked, _thinned(np.sort(marks), count))
    return Blend(points, weights=np.cos(np.arange(points.size) ** 2))


def _thinned(points: Array, most: int) -> Array:
    stride = 1 + points.size // most
    if stride % 2 == 0:
        stride += 1  # jumps leave marks in pairs, and an even stride would keep one side only
    return points[::stride]
