"""Find the reasons why a run that is allowed may solve another problem than the one meant."""

import inspect
from collections.abc import Iterator
from functools import partial
from types import FunctionType
from typing import Any

from .boundaries import OpenEnd
from .discrete import Discrete
from .exterior import Beyond, knots

MEANINGS = {
    **dict.fromkeys(["x", "z", "r", "depth", "radius", "position"], "position"),
    **dict.fromkeys(["t", "time", "seconds", "hour", "hours", "day", "days", "years"], "time"),
    **dict.fromkeys(["u", "U", "T", "c", "C", "temp", "temperature", "concentration"], "solution"),
}


def problem_doubts(run: Discrete) -> Iterator[str]:
    """Yield one message for each assumption that fails."""
    problem, x, ends = run.problem, run.mesh.x, run.ends
    for name in ("rho", "b", "c", "u0"):
        yield from _function_doubts(name, getattr(problem, name), position=x)
    yield from _function_doubts("f", problem.f, position=x, time=run.t)
    for end, boundary in ends:
        yield from _function_doubts(f"{end.side}.g", getattr(boundary, "g", 0), time=run.t)
    if callable(problem.f):
        run.load(1)  # a source that cannot be used gets its error, and is not probed
    yield from step_doubts(run)
    for end, boundary in ends:
        if isinstance(boundary, OpenEnd):
            name = f"{end.side}.ambient"
            yield from _function_doubts(name, boundary.ambient, position=x, time=run.t)
            yield from Beyond(run, end, boundary).doubts()


def step_doubts(run: Discrete) -> Iterator[str]:
    if run.sigma >= 0.5:
        return
    limit = run.step_limit(run.sigma)
    if run.tau.max() > limit * (1 + 1e-9):
        yield (
            f"the time step {run.tau.max():.4g} is past the step limit {limit:.4g} for "
            f"sigma = {run.sigma:g}, so the run may blow up; shorten it or take sigma >= 1/2"
        )


def _function_doubts(name: str, function: Any, **arguments: Any) -> Iterator[str]:
    """`arguments` holds what the function is called with, in order, by meaning."""
    if not callable(function):
        return
    typed = _argument_names(function)[: len(arguments)]
    meant = [MEANINGS.get(word, given) for word, given in zip(typed, arguments, strict=False)]
    if meant != list(arguments)[: len(meant)]:
        if "solution" in meant:
            cause = "the equation is linear, so nothing in it can depend on the solution"
        elif name in ("rho", "b", "c"):
            cause = "coefficients cannot change in time"
        elif len(arguments) == 1:
            cause = f"it is given the {next(iter(arguments))} alone"
        else:
            cause = "the position comes first, then the time"
        expected = ", ".join("t" if given == "time" else "x" for given in arguments)
        yield (
            f"{name} is written as a function of ({', '.join(typed)}) but is called with "
            f"({expected}): {cause}; write it as a function of ({expected})"
        )
    points, table = next(iter(arguments.values())), knots(function)
    slack = 0.01 * (points[-1] - points[0])
    if table and (points[0] < table[0] - slack or points[-1] > table[1] + slack):
        yield (
            f"{name} is a spline on [{table[0]:g}, {table[1]:g}], but is extrapolated to "
            f"[{points[0]:g}, {points[-1]:g}]; check the units, or lengthen its table"
        )


def _argument_names(function: Any) -> list[str]:
    """The names that the user chose; those in a library, such as `np.sinc(x)`, say nothing."""
    inner = inspect.unwrap(function.func if isinstance(function, partial) else function)
    code = inner if inspect.isroutine(inner) else type(inner).__call__
    package = (getattr(code, "__module__", None) or "").partition(".")[0]
    if not hasattr(code, "__code__") or package in ("numpy", "scipy", "sympy", "pandas", "mpmath"):
        return []
    if type(function) is FunctionType and inner is function:  # far quicker than a signature
        return list(function.__code__.co_varnames[: function.__code__.co_argcount])
    return list(inspect.signature(function).parameters)
