"""Decide whether an answer is right, by calling it on several inputs."""

import inspect
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .diagnosis import diagnose, same

Function = Callable[..., Any]
Rng = np.random.Generator
Case = tuple[Any, ...]
Inputs = Callable[[Rng], Case] | list[Case]


class Fault(Exception):
    """Advice on a wrong answer. It never holds the right one."""


def between(*ranges: tuple[float, float]) -> Callable[[Rng], Case]:
    """Inputs that are one random float from each range."""
    return lambda rng: tuple(float(rng.uniform(*limits)) for limits in ranges)


def among(*cases: Case) -> Inputs:
    """Inputs that are exactly the given cases."""
    return list(cases)


def uneven(rng: Rng, count: int) -> Any:
    """Increasing points with random gaps."""
    return np.cumsum(rng.uniform(0.1, 0.6, count))


@dataclass(frozen=True)
class Exercise:
    """An answer that must give the same values as `right`.

    `mistakes` maps advice to a function that makes that mistake. A `symbolic` answer is
    called with SymPy symbols in place of floats, and its value is compared, not its form.
    """

    inputs: Inputs
    right: Function
    mistakes: dict[str, Function] = field(default_factory=dict)
    tol: float = 1e-8
    symbolic: bool = False

    def judge(self, answer: Function) -> None:
        """Raise a `Fault` unless the answer is right."""
        cases = _cases(self.inputs)
        results = [self._call(answer, case) for case in cases]

        def values(function: Function) -> list[Any]:
            return [_numbers(function(*deepcopy(case))) for case in cases]

        def matches(others: list[Any]) -> bool:
            return all(same(a, b, self.tol) for a, b in zip(results, others, strict=True))

        expected = values(self.right)
        if matches(expected):
            return
        for advice, mistake in self.mistakes.items():
            if matches(values(mistake)):
                raise Fault(advice)
        names = _argument_names(answer)
        inputs = [dict(zip(names, case, strict=False)) for case in cases]
        raise Fault(diagnose(results, expected, inputs, self.tol))

    def _call(self, answer: Function, case: Case) -> Any:
        if not self.symbolic:
            return _call(answer, case)
        import sympy

        given = dict(zip(inspect.signature(self.right).parameters, case, strict=True))
        symbols = [
            sympy.Symbol(name, real=True) if isinstance(value, float) else value
            for name, value in given.items()
        ]

        def evaluate(formula: Any) -> Any:
            formula = sympy.sympify(formula).doit()
            if unknown := {symbol.name for symbol in formula.free_symbols} - given.keys():
                raise Fault(f"The result still depends on {', '.join(sorted(unknown))}.")
            return formula.subs({s: given[s.name] for s in formula.free_symbols}).evalf()

        def substituted(*arguments: Any) -> Any:
            result = answer(*arguments)
            if result is None:
                return None
            return [evaluate(formula) for formula in np.ravel(np.array(result, dtype=object))]

        return _call(substituted, tuple(symbols))


@dataclass(frozen=True)
class OpenExercise:
    """An exercise with many right answers; `inspect(result, *inputs)` raises a `Fault`."""

    inputs: Inputs
    inspect: Function

    def judge(self, answer: Function) -> None:
        for case in _cases(self.inputs):
            result = _call(answer, case)
            if not np.isfinite(result).all() or result.imag.any():
                raise Fault("It must return real, finite numbers.")
            self.inspect(result.real, *case)


def _cases(inputs: Inputs) -> list[Case]:
    if isinstance(inputs, list):
        return inputs
    rng = np.random.default_rng(2012)
    return [inputs(rng) for _ in range(8)]


def _argument_names(answer: Function) -> list[str]:
    """What the student calls the inputs; advice must not use the check's own names."""
    try:
        return inspect.getfullargspec(answer).args
    except TypeError:  # some built-in functions do not tell
        return []


def _call(answer: Function, case: Case) -> Any:
    try:
        result = answer(*deepcopy(case))
    except (NotImplementedError, Fault):
        raise
    except Exception as error:
        raise Fault(f"It raised {type(error).__name__}: {error}") from None
    if result is None:
        raise Fault("It returns nothing. Is a return statement missing?")
    try:
        return _numbers(result)
    except (TypeError, ValueError):
        raise Fault(f"It must return numbers, not {result!r:.60}.") from None


def _numbers(result: Any) -> Any:
    return np.squeeze(np.array(result, dtype=complex))
