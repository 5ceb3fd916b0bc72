"""Check a lesson's claims, and report them in words that are the same on every machine."""

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def confirm(claim: str, condition: object) -> None:
    """Print the claim if the condition, or every element of it, is true; raise otherwise.

    Example:
        >>> confirm("squares are not negative", np.arange(-2, 3) ** 2 >= 0)
        ✓ squares are not negative
    """
    verdicts = np.asarray(condition)
    if verdicts.dtype != bool or verdicts.size == 0:
        raise TypeError(f"'{claim}' needs one or more True or False values, not {condition!r:.60}")
    if not verdicts.all():
        raise AssertionError(f"not true: {claim}")
    print(f"✓ {claim}")


def agree(claim: str, got: ArrayLike, expected: ArrayLike, tol: float = 1e-12) -> None:
    """Confirm that two results differ by at most `tol` times the largest expected value."""
    got, expected = np.asarray(got, dtype=complex), np.asarray(expected, dtype=complex)
    if expected.ndim and got.shape != expected.shape:
        raise AssertionError(f"not true: {claim} (shapes {got.shape} and {expected.shape})")
    gap, scale = np.abs(got - expected).max(), np.abs(expected).max()
    if not gap <= tol * scale < np.inf:
        raise AssertionError(f"not true: {claim} (difference {gap:.2e}, size {scale:.2e})")
    print(f"✓ {claim} (to {tol:g})")


def table(headings: Sequence[object], rows: Iterable[Sequence[Any]], form: str = ".2e") -> None:
    """Print aligned columns, with floats in the format `form`."""
    lines = [[str(heading) for heading in headings]]
    lines += [[format(v, form) if isinstance(v, float) else str(v) for v in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print("\n".join("   ".join(map(str.rjust, line, widths)) for line in lines))


@contextmanager
def warnings_heard() -> Iterator[list[str]]:
    """Collect the warnings of a `with` block, wrapped for print; the list fills when it ends.

    Example:
        >>> with warnings_heard() as heard:
        ...     warnings.warn("take care")
        >>> heard
        ['take care']
    """
    heard: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield heard
    heard.extend(textwrap.fill(str(warning.message), 96) for warning in caught)
