"""Describe each function of a problem in one form, so that one test can sample them all."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from .._input import Array, Function, sample, tabulate
from ..boundaries import Dirichlet
from ..closure import Boundary, End
from ..discrete import Discrete
from ..solution import Ends
from .probing import Reader, spread

MOST_INTERVALS = 50_000  # that are sampled, so that the memory is bounded
LINES = 25  # the times, and the nodes, along which a source is sampled


class Datum(NamedTuple):
    """A function along one axis, `x` or `t`, and what the scheme made of it.

    A source has two arguments, so it is followed along several lines: along `x` at a few times,
    or along `t` at a few nodes. Its arrays have a second axis, which counts those lines.

    Attributes:
        read: Gives its values at any points of the axis.
        scheme_values: All that the scheme knows of it: one value a node or level, which it in
            effect joins by straight lines, or one value a cell or step. They stop after
            `MOST_INTERVALS`.
        neutral_value: The value that would leave `u` alone. Its size is measured from there.
        integral_per_degree: The error in its integral that would move `u` by about 1.
        swing_per_degree: The same, for a swing up and down within one cell or step. Such a swing
            may do less, since it cancels.
    """

    read: Reader
    scheme_values: Array
    neutral_value: float
    integral_per_degree: float
    swing_per_degree: float


def felt_coefficients(run: Discrete) -> dict[str, Array]:
    """The size against which a change in each coefficient counts, one positive value a cell.

    A trace of absorption may change by any factor and do nothing. It acts only if it can compete
    with the heat capacity within the time of the run.
    """
    duration = run.t[-1] - run.t[0]
    return {"rho": run.rho, "b": run.b, "c": run.c + run.rho / duration}


def describe(ends: Ends, name: str, function: Function, axis: str) -> Datum:
    """The function of this name, such as "u0" or "left.g", in the run that gave these `ends`."""
    run = ends.run
    if name == "f" and axis == "t":
        return _source_in_time(run, function)
    if name == "f":
        return _source_in_space(run, function)
    if name.endswith("ambient"):
        return _ambient(run, name, function)
    read = partial(sample, function, name=name, unit="point")
    if name == "u0":
        return _initial_state(run, read)
    if name == "b":
        return _resistance(run, read)
    if name == "rho":
        return _coefficient(read, run.rho)
    if name == "c":
        return _absorption(run, read)
    return _end_data(ends, name, function, read)


def _upkeep(run: Discrete, f: Function) -> Reader:
    """The part of `f` that only makes up for the absorption, as a function of `x`.

    It is `c` times the mean of `u0`, and so depends on where the scale of `u` has its zero. It
    follows the layers of `c` only if `f` does, which shows in that taking it away leaves less.
    """
    start = run.u0.mean()
    nodes = run.mesh.x

    def in_each_layer(x: Array) -> Array:
        if callable(run.problem.c):
            return np.asarray(start * sample(run.problem.c, x, "c", "point"))
        return np.asarray(start * run.c[nodes[1:-1].searchsorted(x)])

    if not isinstance(run.problem.c, float):
        with suppress(Exception):  # c need not be defined at the nodes
            source = sample(f, nodes, "f", "node", run.source_times.item(0))
            if abs(source - in_each_layer(nodes)).sum() < abs(source).sum():
                return in_each_layer
    return lambda x: np.full(x.size, start * run.c.mean())


def _source_in_time(run: Discrete, f: Function) -> Datum:
    nodes = spread(run.mesh.x, LINES)
    upkeep = _upkeep(run, f)(nodes)

    def read(t: Array) -> Array:
        return tabulate(f, nodes, t, "f") - upkeep

    return Datum(
        read=read,
        scheme_values=read(run.source_times[:MOST_INTERVALS]),
        neutral_value=0,
        integral_per_degree=run.rho.min(),
        swing_per_degree=run.rho.min(),
    )


def source_along_x(run: Discrete, f: Function) -> Reader:
    """Reads the source at a few of the run's times, as `[place, time]`."""
    times = spread(run.source_times, LINES)
    return lambda x: tabulate(f, x, times, "f").T


def _source_in_space(run: Discrete, f: Function) -> Datum:
    read_f = source_along_x(run, f)
    upkeep = _upkeep(run, f)

    def read(x: Array) -> Array:
        return read_f(x) - upkeep(x)[:, None]

    # As if the heat of the whole run stayed in one cell.
    per_degree = run.rho.min() * run.mesh.h.min() / np.ptp(run.t)
    return Datum(
        read=read,
        scheme_values=read(run.mesh.x[: MOST_INTERVALS + 1]),
        neutral_value=0,
        integral_per_degree=per_degree,
        swing_per_degree=per_degree,
    )


def _initial_state(run: Discrete, read: Reader) -> Datum:
    depth = np.sqrt((run.b / run.rho).min() * np.ptp(run.t))  # to which heat spreads in the run
    return Datum(
        read=read,
        scheme_values=run.u0[: MOST_INTERVALS + 1],
        neutral_value=np.sort(run.u0)[run.u0.size // 2],  # the median: the background of a pulse
        integral_per_degree=run.mesh.h.min(),
        swing_per_degree=max(run.mesh.h.min(), depth),
    )


def _coefficient(read: Reader, cells: Array) -> Datum:
    return Datum(
        read=read,
        scheme_values=cells[:MOST_INTERVALS],
        neutral_value=0,
        integral_per_degree=0,
        swing_per_degree=np.inf,  # fine layers act like their mean
    )


def _absorption(run: Discrete, read_c: Reader) -> Datum:
    """`c`, plus a floor beside which a mere trace counts for nothing.

    The floor, over the whole mesh and the whole run, absorbs about the heat of one cell.
    """
    one_cell = run.rho.min() * run.mesh.h.min()
    floor = one_cell / (np.ptp(run.t) * np.ptp(run.mesh.x))
    return _coefficient(lambda x: read_c(x) + floor, run.c + floor)


def _resistance(run: Discrete, read_b: Reader) -> Datum:
    """`1 / b`, since it is the resistances of layers that add up."""
    resistance = _coefficient(lambda x: 1 / read_b(x), 1 / run.b)
    if not read_b(run.mesh.x[[0, -1]]).all():  # as at a sphere's centre, which no heat crosses
        return resistance._replace(integral_per_degree=np.inf)
    return resistance


def _ambient(run: Discrete, name: str, ambient: Function) -> Datum:
    """The ambient state at its end's node."""
    end, _ = _end_named(run, name)

    def read(t: Array) -> Array:
        return tabulate(ambient, np.array([end.x]), t, name)

    values = read(run.t[: MOST_INTERVALS + 1])
    # An error in it acts as an inflow. A steady inflow raises u like sqrt(t), so the errors of all
    # the steps together do sqrt(steps) times as much as that of one.
    per_degree = run.tau.mean() / np.sqrt(run.tau.size)
    return Datum(
        read=read,
        scheme_values=(values[:-1] + values[1:]) / 2,
        neutral_value=end.u0,
        integral_per_degree=per_degree,
        swing_per_degree=per_degree,
    )


def _end_data(ends: Ends, name: str, g: Function, read: Reader) -> Datum:
    """The temperature or the inflow that is given at one end."""
    run = ends.run
    end, boundary = _end_named(run, name)
    step = (run.t[-1] - run.t[0]) / run.tau.size
    if isinstance(boundary, Dirichlet):
        return Datum(
            read=read,
            scheme_values=ends.values[: MOST_INTERVALS + 1, end.node],
            neutral_value=end.u0,
            integral_per_degree=step,
            swing_per_degree=step,
        )
    length = run.mesh.x[-1] - run.mesh.x[0]
    depth = min(np.sqrt(end.b / end.rho * step), length)  # that a step's heat reaches
    robin_k = getattr(boundary, "k", 0)
    return Datum(
        read=read,
        scheme_values=end.weighted(g)[:MOST_INTERVALS],
        neutral_value=robin_k * end.u0,
        integral_per_degree=end.rho * depth,
        swing_per_degree=end.rho * depth + robin_k * step,  # the surroundings take their part
    )


def _end_named(run: Discrete, name: str) -> tuple[End, Boundary]:
    if name.startswith("left"):
        return run.ends[0]
    return run.ends[-1]
