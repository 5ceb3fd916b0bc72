"""Describe how wrong values differ from the right ones, without showing either."""

from typing import Any

import numpy as np


def same(result: Any, expected: Any, tol: float) -> bool:
    return result.shape == expected.shape and bool(_close(result, expected, tol).all())


def diagnose(
    results: list[Any], expected: list[Any], inputs: list[dict[str, Any]], tol: float
) -> str:
    """Advice for a mistake that the exercise does not list. Each list has one item a trial."""
    pairs = list(zip(results, expected, strict=True))
    for got, right in pairs:
        if got.shape != right.shape:
            return f"It returns shape {got.shape}; {right.shape} is needed."
        if not np.isfinite(got).all():
            return "It returns NaN or infinity for some of the inputs."
    if all(same(-got, right, tol) for got, right in pairs):
        return "The size is right, but the sign is not."
    if all(np.allclose(got, right, rtol=5e-3, atol=1e-13) for got, right in pairs):
        return "It is close, but not close enough. Is something rounded or approximated?"
    passed = sum(same(got, right, tol) for got, right in pairs)
    return (
        _wrong_factor(pairs, inputs, tol)
        or _wrong_entries(pairs, tol)
        or f"It is right for {passed} of {len(pairs)} inputs. The hints may help."
    )


def _close(result: Any, expected: Any, tol: float) -> Any:
    size = np.abs(expected) + 1e-3 * np.abs(expected).max(initial=0)
    return np.abs(result - expected) <= tol * size + 1e-13


def _wrong_factor(pairs: list[tuple[Any, Any]], inputs: list[dict[str, Any]], tol: float) -> str:
    got = np.hstack([np.ravel(result) for result, _ in pairs])

    def is_multiple(factors: list[float]) -> bool:
        wanted = np.hstack(
            [np.ravel(right) * factor for (_, right), factor in zip(pairs, factors, strict=True)]
        )
        peak = np.abs(wanted).argmax()
        if not (got[peak] and wanted[peak]):
            return False
        return same(got * (wanted[peak] / got[peak]), wanted, tol)

    if is_multiple([1.0] * len(pairs)):
        return "It is off by a constant factor."
    for name in inputs[0]:
        values = [trial[name] for trial in inputs]
        if all(isinstance(value, float) and value for value in values) and any(
            is_multiple([value**power for value in values]) for power in (-2, -1, 1, 2)
        ):
            return f"It has the wrong power of {name}."
    return ""


def _wrong_entries(pairs: list[tuple[Any, Any]], tol: float) -> str:
    if any(right.ndim != 1 for _, right in pairs):
        return ""
    long = [(got, right) for got, right in pairs if right.size > 2]
    if long and all(same(got[1:], right[:-1], tol) for got, right in long):
        return "The values are right, but they start one place too early."
    if long and all(same(got[:-1], right[1:], tol) for got, right in long):
        return "The values are right, but they start one place too late."
    wrong = np.hstack([np.flatnonzero(~_close(got, right, tol)) for got, right in pairs])
    if wrong.min() > 0:
        return f"The first wrong entry has index {wrong.min()}; those before it are right."
    if wrong.max() == 0:
        return "Only the first entry is wrong."
    return ""
