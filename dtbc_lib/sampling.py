"""Find data that the meshes miss or multiply, by sampling them between nodes and levels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ._input import Array
from .boundaries import Dirichlet
from .closure import Boundary, End
from .discrete import Discrete
from .probe import Function, broadcasts, probe, spread, tabulate, takes_arrays

STEPS_SAMPLED = 50_000
OFF_CENTRE = 0.382  # so that samples fall neither where the scheme's do nor in step with a period


def sampling_doubts(run: Discrete, negligible: float) -> Iterator[str]:
    """Yield a message for each function sampled so badly that `u` may move by `negligible`."""
    problem = run.problem
    times = {
        f"{end.side}.g": _missed_at_end(run, end, boundary, g, negligible)
        for end, boundary in run.ends
        if callable(g := getattr(boundary, "g", None))
    }
    places = {
        name: _missed_layer(run, name, function)
        for name in ("rho", "b", "c")
        if callable(function := getattr(problem, name))
    }
    if callable(problem.u0):
        places["u0"] = _missed_in_space(run.mesh.x, problem.u0, negligible)
    if callable(problem.f):
        times["f"], places["f"] = _missed_source(run, problem.f, negligible * run.rho.min())
    for found, mesh, variable in ((times, "levels", "t"), (places, "nodes", "x")):
        for name, where in found.items():
            if where is not None:
                yield (
                    f"the {mesh} miss or multiply {name} near {variable} = {where:.6g}: it changes "
                    f"too fast between them; use solve_adaptive, or put more {mesh} there"
                )


class _Scales(NamedTuple):
    rest: float  # the value of the data that would leave the solution alone
    negligible: float  # an error in their integral that would not show
    lag: float = 0  # how much of their start the scheme skips


class _Samples:
    """About `total` points inside the intervals of a mesh, one column an interval."""

    def __init__(self, edges: Array, total: int, in_time: bool = False) -> None:
        self.widths, self.in_time = edges[1:] - edges[:-1], in_time
        count = max(1, round(total / self.widths.size))
        self.cuts = np.arange(count + 1) / count
        # The shortest events tend to come at the very start.
        self.first_cuts = self.cuts**3 if in_time and count >= 8 else self.cuts
        self.points = self.along(edges[:-1], self.widths)

    def along(self, start: Array, rise: Array) -> Array:
        """The values at the points of one straight line for each interval."""
        line: Array = np.multiply.outer(self.cuts[:-1] + OFF_CENTRE * self.cuts[1], rise)
        first = self.first_cuts
        line[:, 0] = (first[:-1] + OFF_CENTRE * (first[1:] - first[:-1])) * rise[0]
        line += start
        return line

    def integrals(self, values: Array) -> Array:
        means = values.sum(axis=0) * self.cuts[1]
        means[0] = values[:, 0] @ (self.first_cuts[1:] - self.first_cuts[:-1])
        return np.asarray(means * self.widths)

    def worst(
        self, true: Array, taken: Array, scales: _Scales, line: Array | None = None
    ) -> float | None:
        """Where the scheme's picture of a function fails worst, if it fails.

        That picture is `line`: by default the broken line through `taken`, the values at the edges.
        """
        gap = true - (self.along(taken[:-1], taken[1:] - taken[:-1]) if line is None else line)
        if np.abs(gap).max() <= 0.02 * (taken.max() - taken.min()):
            return None
        excursion, unknown = np.abs(true - scales.rest), np.isnan(gap)
        gap[unknown] = excursion[unknown] = 0
        error, misfit, size = map(self.integrals, (gap, np.abs(gap), excursion))
        skipped = scales.lag * (taken[0] - sorted([scales.rest, taken[0], taken[-1]])[1])
        # A lone jump is misplaced by up to an interval, which is no news; a spike is.
        jump = np.abs(taken[1:] - np.append(scales.rest, taken[:-2]))
        wider = np.maximum(self.widths, np.append(0, self.widths[:-1]))
        spike = np.abs(error + np.append(skipped, error[:-1])) - jump * wider
        coarse = 0.5 / error.size**2  # what a handful of intervals costs the smoothest data
        if np.abs(error).sum() + abs(skipped) > scales.negligible and (
            abs(error.sum() + skipped) > (0.06 + coarse) * size.sum()
            or misfit.sum() > ((0.17 if self.in_time else 0.3) + coarse) * size.sum()
            or spike.max() > (0.3 + coarse) * size.max()
        ):
            interval = np.argmax(misfit)
            return float(self.points[np.argmax(np.abs(gap[:, interval])), interval])
        return None


def _sampled(
    function: Function, edges: Array, in_time: bool = False, nodes: Array | None = None
) -> tuple[_Samples, Array]:
    """Sample a function as densely as is cheap; a source is sampled in time at each of `nodes`."""
    cheap = takes_arrays(function, edges) if nodes is None else broadcasts(function, nodes, edges)
    for total in (3000, 16_000) if cheap else (1400,):
        samples = _Samples(edges, total, in_time)
        if nodes is None:
            values = probe(function, samples.points)
        else:
            values = tabulate(function, nodes, samples.points.ravel())
        if values.min() < values.max():  # otherwise look closer: why would it be a function?
            break
    return samples, values


def _missed_at_end(
    run: Discrete, end: End, boundary: Boundary, g: Function, negligible: float
) -> float | None:
    t, step = run.t[:STEPS_SAMPLED], (run.t[-1] - run.t[0]) / run.tau.size
    samples, true = _sampled(g, t, in_time=True)
    if isinstance(boundary, Dirichlet):
        # Level 0 comes from u0, which costs half a step of g.
        taken = np.concatenate([true[:1, 0], probe(g, t[1:])])
        return samples.worst(true, taken, _Scales(end.u0, negligible * step, run.tau[0] / 2))
    depth = min(np.sqrt(end.b / end.rho * step), run.mesh.x[-1] - run.mesh.x[0])
    rest, lag = getattr(boundary, "k", 0) * end.u0, (run.sigma - 0.5) * run.tau[0]
    return samples.worst(true, probe(g, t), _Scales(rest, negligible * end.rho * depth, lag))


def _missed_in_space(x: Array, function: Function, negligible: float) -> float | None:
    (samples, true), taken = _sampled(function, x), probe(function, x)
    rest, h = min(taken[[0, -1]], key=lambda value: abs(value - taken.mean())), samples.widths.min()
    where = samples.worst(true, taken, _Scales(rest, negligible * h))
    if where is None:
        return None
    # A function that picks out one node, as with np.isclose, means that node's value.
    j = np.argmin(np.abs(x - where))
    around = probe(function, x[j] + min(2e-5 * abs(x[j]) + 2e-8, h / 50) * np.array([-2, -1, 1, 2]))
    return None if np.ptp(around) == 0 and around[0] != taken[j] else where


def _missed_source(run: Discrete, f: Function, negligible: float) -> tuple[float | None, ...]:
    """A time at which the levels fail the source, and a place at which the nodes do."""
    x, t = run.mesh.x, run.t[:STEPS_SAMPLED]
    times, rest = run.source_time(np.arange(1, t.size)), run.c.mean() * run.u0.mean()
    cheap = broadcasts(f, x, t)
    moments = times[spread(times.size, 40 if cheap and x.size < 1000 else 8)]
    points = np.append(x[spread(x.size, 1000)], _Samples(x[[0, -1]], 500 if cheap else 100).points)
    strength = np.nan_to_num(np.abs(tabulate(f, points, moments) - rest))
    moment = float(moments[np.argmax(strength.sum(axis=1))])
    where = _missed_in_space(x, lambda x: f(x, moment), negligible / np.ptp(run.t))

    strongest = points[np.argmax(strength.max(axis=0))]
    nodes = np.append(x[spread(x.size, 101 if cheap and t.size < 500 else 16)], strongest)
    samples, true = _sampled(f, t, in_time=True, nodes=nodes)
    true = true.reshape(*samples.points.shape, -1)
    taken, share = tabulate(f, nodes, times), (times - t[:-1]) / samples.widths
    # The mean over the nodes shows a pulse, and the strongest place a source that moves.
    for dense, values in ((true.mean(-1), taken.mean(-1)), (true[..., -1], taken[:, -1])):
        rise = _steady_rise(values)
        line = samples.along(values - share * rise, rise)
        edges = np.append(dense[0], dense[-1, -1])
        if (when := samples.worst(dense, edges, _Scales(rest, negligible), line)) is not None:
            break
    return when, where


def _steady_rise(values: Array) -> Array:
    """The lesser of the changes to and from each value, or zero if their signs differ."""
    change = np.diff(values, prepend=values[0], append=values[-1])
    before, after = change[:-1], change[1:]
    rise = np.clip(0, np.minimum(before, after), np.maximum(before, after))
    rise[0], rise[-1] = rise[:2][-1], rise[-2:][0]
    return np.asarray(rise)


def _missed_layer(run: Discrete, name: str, function: Function) -> float | None:
    """Cells add up their capacities, their absorptions and their resistances `1 / b`."""
    (samples, true), taken = _sampled(function, run.mesh.x), getattr(run, name)
    if name == "b":
        # An end where b vanishes, like the centre of a sphere, has no finite resistance to miss.
        true, taken = 1 / np.maximum(true, 1e-9 * taken), 1 / taken
        for node, beside in zip((0, -1), probe(function, run.mesh.x[[0, -1]]), strict=True):
            if beside == 0:
                true[:, node] = taken[node]
    error = np.nan_to_num(samples.integrals(true - taken))
    missed = abs(error.sum()) > (0.1 + 0.5 / error.size**2) * (run.mesh.h @ taken)
    return float(run.mesh.midpoints[np.argmax(np.abs(error))]) if missed else None
