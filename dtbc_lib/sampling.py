"""Find data that the meshes miss or multiply, by sampling them between nodes and levels."""

from collections.abc import Iterator

import numpy as np

from ._input import Array
from .boundaries import Dirichlet
from .closure import Boundary, End
from .discrete import Discrete
from .probe import Function, broadcasts, probe, spread, tabulate, takes_arrays

STEPS_SAMPLED = 50_000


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


class _Samples:
    """About `total` points inside the intervals of a mesh, one column an interval."""

    def __init__(self, edges: Array, total: int, in_time: bool = False) -> None:
        self.widths, self.in_time = edges[1:] - edges[:-1], in_time
        count = max(1, round(total / self.widths.size))
        self.cuts = np.empty((count + 1, self.widths.size))
        self.cuts[:] = np.arange(count + 1)[:, None] / count
        if in_time:  # the shortest events tend to come at the very start
            self.cuts[:, 0] **= 3
        self.fractions = (self.cuts[1:] + self.cuts[:-1]) / 2
        self.points = edges[:-1] + self.fractions * self.widths

    def integrals(self, values: Array) -> Array:
        return np.asarray((values * (self.cuts[1:] - self.cuts[:-1])).sum(axis=0) * self.widths)

    def worst(
        self, true: Array, taken: Array, rest: float, negligible: float, lag: float = 0
    ) -> float | None:
        """Where the broken line through `taken` fails worst to stand for `true`, if it does.

        `rest` is the value that would leave the solution alone. Errors are integrals, and do not
        count if they add up to `negligible`. A scheme that samples late skips the first `lag`.
        """
        gap = true.reshape(self.points.shape) - taken[:-1]
        gap -= self.fractions * (taken[1:] - taken[:-1])
        if np.abs(gap).max() <= 0.02 * (taken.max() - taken.min()):
            return None
        excursion = np.abs(true.reshape(gap.shape) - rest)
        unknown = np.isnan(gap)
        gap[unknown] = excursion[unknown] = 0
        error, misfit, size = map(self.integrals, (gap, np.abs(gap), excursion))
        error[0] += lag * (taken[0] - sorted([rest, taken[0], taken[-1]])[1])
        # A lone jump is misplaced by up to half an interval, which is no news; a spike is.
        jump = np.abs(taken[1:] - np.append(rest, taken[:-2]))
        wider = np.maximum(self.widths, np.append(0, self.widths[:-1]))
        spike = np.abs(error + np.append(0, error[:-1])) - jump * wider / 2
        coarse = 0.5 / error.size**2  # what a handful of intervals costs the smoothest data
        if np.abs(error).sum() > negligible and (
            abs(error.sum()) > (0.06 + coarse) * size.sum()
            or misfit.sum() > ((0.17 if self.in_time else 0.3) + coarse) * size.sum()
            or spike.max() > (0.3 + coarse) * size.max()
        ):
            interval = np.argmax(misfit)
            return float(self.points[np.argmax(np.abs(gap[:, interval])), interval])
        return None


def _sampled(function: Function, edges: Array, in_time: bool = False) -> tuple[_Samples, Array]:
    """Sample a function of one variable as densely as is cheap."""
    cheap = takes_arrays(function, edges)
    total = min(max(4000, 12 * edges.size), 20_000) if cheap else 1400
    samples = _Samples(edges, total, in_time)
    values = probe(function, samples.points)
    if cheap and values.min() == values.max():  # why a function, unless something is hidden?
        samples = _Samples(edges, 30_000, in_time)
        values = probe(function, samples.points)
    return samples, values


def _missed_at_end(
    run: Discrete, end: End, boundary: Boundary, g: Function, negligible: float
) -> float | None:
    t, step = run.t[:STEPS_SAMPLED], (run.t[-1] - run.t[0]) / run.tau.size
    samples, true = _sampled(g, t, in_time=True)
    if isinstance(boundary, Dirichlet):
        # Level 0 comes from u0, and a jump from that to g is for the search for ringing.
        later = probe(g, t[1:])
        first = sorted([end.u0, true[0, 0], later[0]])[1]
        return samples.worst(true, np.concatenate([[first], later]), end.u0, negligible * step)
    depth = min(np.sqrt(end.b / end.rho * step), run.mesh.x[-1] - run.mesh.x[0])
    rest, lag = getattr(boundary, "k", 0) * end.u0, (run.sigma - 0.5) * run.tau[0]
    return samples.worst(true, probe(g, t), rest, negligible * end.rho * depth, lag)


def _missed_in_space(x: Array, function: Function, negligible: float) -> float | None:
    (samples, true), taken = _sampled(function, x), probe(function, x)
    rest, h = min(taken[[0, -1]], key=lambda value: abs(value - taken.mean())), samples.widths.min()
    where = samples.worst(true, taken, rest, negligible * h)
    if where is None:
        return None
    # A function that picks out one node, as with np.isclose, means that node's value.
    j = np.argmin(np.abs(x - where))
    around = probe(function, x[j] + min(2e-5 * abs(x[j]) + 2e-8, h / 50) * np.array([-2, -1, 1, 2]))
    return None if np.ptp(around) == 0 and around[0] != taken[j] else where


def _missed_source(run: Discrete, f: Function, negligible: float) -> tuple[float | None, ...]:
    """A time at which the levels fail the source, and a place at which the nodes do."""
    x, times = run.mesh.x, run.source_time(np.arange(1, run.t.size)[:STEPS_SAMPLED])
    cheap, rest = broadcasts(f, x, run.t), run.c.mean() * run.u0.mean()
    edges = np.concatenate([run.t[:1], times, [max(times[-1], run.t[times.size])]])
    samples, nodes = _Samples(edges, 4000 if cheap else 1400, True), x[spread(x.size, 21)]
    true = tabulate(f, nodes, samples.points.ravel())
    taken = tabulate(f, nodes, times)[np.r_[0, : times.size, -1]]
    # The mean over the nodes shows a pulse, and the most active node a source that moves.
    mean, active = np.full(nodes.size, 1 / nodes.size), np.zeros(nodes.size)
    active[np.argmax(np.ptp(taken, axis=0))] = 1
    lag = times[0] - run.t[0] - run.tau[0] / 2
    found = (samples.worst(true @ w, taken @ w, rest, negligible, lag) for w in (mean, active))
    when = next((time for time in found if time is not None), None)

    peak = np.argmax(np.abs(taken[1:-1]).sum(axis=1))
    moments = times[np.append(spread(times.size, 8 if x.size < 5000 else 2), peak)]
    table = tabulate(f, np.append(x, _Samples(x, 2000 if cheap else 200).points), moments)
    strongest = float(moments[np.argmax(np.nansum(np.abs(table - rest), axis=1))])
    return when, _missed_in_space(x, lambda x: f(x, strongest), negligible / np.ptp(run.t))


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
