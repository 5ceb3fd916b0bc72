"""Find data that pick out one node, which means something only on a mesh of the caller's own.

`solve` spreads a node's value over the cells beside it, so `np.isclose(x, 0.5) / h` is a point
source there. `solve_adaptive` takes a function at its word, and finds next to no heat in that one.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from .._input import Array, sample
from ..boundaries import Dirichlet, OpenEnd
from ..problem import Problem
from .bisection import Reader
from .rounding import round_off
from .search import source_along_x

RTOL = 1e-5  # np.isclose's own
ATOL = 1e-8
POINT = 1e-8  # of the domain: a spike that is narrower is taken for a point, as x == 0.5 gives
EDGE = 1e-4  # of a spike's reach: how far to each side of its edge it is read
LEVEL = 0.01  # values that differ by less than this share of a spike's height count as equal
SHEER = 0.01  # the least share of the function's size by which a spike falls at its edge
SPIKE = (
    "{name} picks out the single place x = {place:g}, as if it were a node. solve_adaptive has "
    "nodes of its own, and finds next to no heat there; give {name} a width, as in "
    "(abs(x - {place:g}) < width / 2) * total / width"
)


def spike_doubts(problem: Problem, x: Array, t: Array) -> Iterator[str]:
    """Yield a message for `u0`, and for `f`, if it picks out one of the places `x`."""
    readers: dict[str, Reader] = {}
    if callable(problem.u0):
        readers["u0"] = partial(sample, problem.u0, name="u0", unit="point")
    if callable(problem.f):
        readers["f"] = source_along_x(problem.f, t, t_marks=np.empty(0))
    # An end is tried by itself, since a function may be infinite there.
    groups = [x[1:-1]]
    for place, end in ((x[:1], problem.left), (x[-1:], problem.right)):
        if not isinstance(end, Dirichlet):  # whose node holds no heat of its own
            groups.append(place)
    for name, read in readers.items():
        mirrored = partial(_mirrored, read, problem, x)
        found = np.concatenate([_picked_out(mirrored, places, x) for places in groups])
        if found.size:
            yield SPIKE.format(name=name, place=found[0])


def _mirrored(read: Reader, problem: Problem, x: Array, points: Array) -> Array:
    """Beyond an end that is not open a function has no meaning, so read its mirror image."""
    if not isinstance(problem.left, OpenEnd):
        points = np.maximum(points, x[0] + (x[0] - points))
    if not isinstance(problem.right, OpenEnd):
        points = np.minimum(points, x[-1] + (x[-1] - points))
    return read(points.ravel()).reshape(points.shape)


@np.errstate(all="ignore")
def _picked_out(read: Reader, places: Array, x: Array) -> Array:
    """Those of the places at which a function has a spike with no width, or with np.isclose's."""
    point = np.maximum(POINT * (x[-1] - x[0]), np.spacing(np.abs(places)))
    reach = ATOL + RTOL * np.abs(places)  # of np.isclose
    # Its top is read at its very edge, so that a film of width 2 * ATOL is not taken for it. Only
    # the relative part is in doubt, and the rounding of any place but 0.
    doubt = EDGE * RTOL * np.abs(places) + np.where(places == 0, 0, round_off(x).max())
    to_top = np.array([np.zeros(places.size), reach - doubt])  # [kind of spike, place]
    to_foot = np.array([point, (1 + EDGE) * reach])
    sides = np.array([-1, 1])[:, None, None]
    try:
        top = read(places + sides * to_top)  # [left or right, kind of spike, place]
        foot = read(places + sides * to_foot)
        usual_size = np.abs(read((x[:-1] + x[1:]) / 2)).max()
    except Exception:  # it is infinite there, which the search deals with, or undefined outside
        return np.empty(0)

    # Unlike a step, a spike comes down again; and unlike a bump, it has sheer sides.
    height = np.abs(top - foot).min(axis=0)
    comes_down = np.ptp(foot, axis=0) < LEVEL * height
    is_sheer = height > SHEER * np.maximum(np.abs(top).max(axis=0), usual_size)
    # A hole at an end, as x > 0 leaves, is where the data begin.
    is_hole_at_end = np.isin(places, x[[0, -1]]) & (np.abs(top[0]) < np.abs(foot[0]))
    return np.asarray(places[(comes_down & is_sheer & ~is_hole_at_end).any(axis=0)])
