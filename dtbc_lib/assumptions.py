"""Find the reasons why a run that is allowed may still mislead."""

from collections.abc import Iterator

import numpy as np

from ._input import Array, Data, as_reals, evaluate, sample
from .boundaries import OpenEnd, Robin, Transparent
from .closure import End
from .discrete import Discrete
from .scheme import step_limit

NEGLIGIBLE = 1e-5
SOURCE_PROBES = 200


def problem_doubts(run: Discrete) -> Iterator[str]:
    """Yield one message for each assumption that fails."""
    if run.sigma < 0.5:
        yield from _step_doubts(run)
    for node, boundary in ((0, run.problem.left), (-1, run.problem.right)):
        if isinstance(boundary, OpenEnd):
            yield from _exterior_doubts(run, run.end(node), boundary)


def _step_doubts(run: Discrete) -> Iterator[str]:
    k = np.zeros(run.mesh.h.size)
    for cell, boundary in ((0, run.problem.left), (-1, run.problem.right)):
        k[cell] += boundary.k if isinstance(boundary, Robin) else 0
    limit = step_limit(
        run.mesh.h, sigma=run.sigma, theta=run.theta, rho=run.rho, b=run.b, c=run.c, k=k
    )
    if run.tau.max() > limit * (1 + 1e-9):
        yield (
            f"the time step {run.tau.max():.4g} is past the step limit {limit:.4g} for "
            f"sigma = {run.sigma:g}, so the run may blow up; shorten it or take sigma >= 1/2"
        )


def _exterior_doubts(run: Discrete, end: End, boundary: OpenEnd) -> Iterator[str]:
    problem, x, ambient = run.problem, run.mesh.x, boundary.ambient
    if callable(ambient):
        return
    lead = f"the transparent {end.side} end at x = {x[end.node]:g} is not exact:"
    reach = max(x[-1] - x[0], 10 * np.sqrt(end.b / end.rho * (run.t[-1] - run.t[0])))
    cells = np.unique(np.ceil((reach / end.h) ** np.linspace(0, 1, 200)))
    outward = -end.h if end.node == 0 else end.h
    beyond = x[end.node] + outward * cells

    for name, last in (("rho", end.rho), ("b", end.b), ("c", end.c)):
        outside = _probe(getattr(problem, name), beyond - outward / 2, name)
        if np.any(np.abs(outside - last) > NEGLIGIBLE * last):
            yield f"{lead} {name} still varies beyond it; move the end to where {name} is constant"

    outside = _probe(problem.u0, beyond, "u0")
    if isinstance(boundary, Transparent):
        outside = np.append(outside, end.u0)
    excess = np.abs(outside - ambient).max(initial=0)
    if _matters(excess, np.abs(run.u0 - ambient).max(), ambient):
        yield (
            f"{lead} u0 - ambient reaches {excess:.3g} at or beyond it; "
            "move the end further out, or set ambient to the value of u0 there"
        )

    excess, scale = _source_excess(run, end, beyond, end.c * ambient)
    if _matters(excess, scale, end.c * ambient):
        yield (
            f"{lead} f - c * ambient reaches {excess:.3g} at or beyond it; "
            "move the end past the source, or set ambient so that f = c * ambient there"
        )


def _source_excess(run: Discrete, end: End, beyond: Array, balance: float) -> tuple[float, float]:
    """The largest `|f - balance|` from the end on, and on the mesh, over a spread of steps."""
    f, steps = run.problem.f, run.tau.size
    excess = scale = 0.0
    for m in np.linspace(1, steps, min(steps, SOURCE_PROBES) if callable(f) else 1):
        time = float(run.source_time(round(m)))
        inside = np.abs(sample(f, run.mesh.x, "f", "node", time) - balance)
        outside = np.abs(_probe(f, beyond, "f", time) - balance)
        excess = max(excess, outside.max(initial=inside[end.node]))
        scale = max(scale, inside.max())
    return excess, scale


def _matters(excess: float, scale: float, offset: float) -> bool:
    return excess > NEGLIGIBLE * scale + 1e-14 * abs(offset)


def _probe(value: Data, points: Array, name: str, *rest: float) -> Array:
    """Values beyond the mesh, as far as they are known: an array says nothing about them."""
    if not callable(value):
        return np.array([value] if isinstance(value, float) else [])
    try:
        with np.errstate(all="ignore"):
            values = as_reals(evaluate(value, points, name, *rest), name)
    except Exception:  # a function need not be defined far off the mesh, so look nearer
        return _probe(value, points[: points.size // 2], name, *rest) if points.size else points
    return values[np.isfinite(values)]
