"""Find where a function jumps, bends sharply or varies fast, by sampling it."""

from collections.abc import Callable

import numpy as np

from .._input import Array

STENCIL = np.linspace(0, 1, 9)[:, None]
HAIR = 1e-30


def round_off(points: Array, span: float) -> Array:
    """The width of the shortest interval worth telling apart from each point."""
    return np.asarray(np.maximum(64 * np.spacing(np.abs(points)), HAIR * span))


def inside(points: Array, first: float, last: float) -> Array:
    """The points moved on by a hair, but short of the end: data may be infinite at a point."""
    moved = np.nextafter(points + HAIR * (last - first), np.inf)
    return np.minimum(moved, np.nextafter(last, first))


@np.errstate(all="ignore")
def search(
    read: Callable[[Array], Array], points: Array, tol: float, probes: int
) -> tuple[Array, float]:
    """Marks at the finest details of a function, and the share of it that they cannot catch.

    The intervals between `points` are bisected until there are `probes` of them, so that a pulse
    cannot hide, and from there on only where a cubic does not fit. A rough interval with smooth
    halves leaves a mark between them. One that is rough down to round-off holds a jump, and
    leaves a mark on each side of it.
    """
    first, last, span = points[0], points[-1], points[-1] - points[0]
    left, right = points[:-1], points[1:]
    marks, size, unseen, count = [np.empty(0)], 1e-280, 0.0, left.size
    budget = 200 * probes + 100 * count
    rough_parent = None
    while left.size and budget > 0:
        width, least = right - left, round_off(right, span)
        samples = inside(left + width * STENCIL, first, last)
        values = read(samples.ravel()).reshape(samples.shape)
        typical, variation = np.median(values, axis=0), np.ptp(values, axis=0)
        size = max(size, width @ np.abs(typical - np.median(typical)) / span)
        allowed = (1e-3 + least / width / 4).clip(max=0.5) * variation
        noise = 0.01 * tol * size + 1e-13 * np.abs(typical)
        rough = np.abs(np.diff(values, 4, axis=0)).max(axis=0) > allowed + noise

        if rough_parent is not None:
            marks.append(right[::2][rough_parent & ~rough[::2] & ~rough[1::2]])
        marks.append(samples[[0, -1]][:, rough & (width <= least)].ravel())
        unseen = max(unseen, 3 * (least * (width < 100 * least)) @ variation / span)
        split = (rough | (count < probes) | (width > span / probes)) & (width > least)
        edges = np.column_stack([left, left + width / 2, right])[split]
        left, right, rough_parent = edges[:, :2].ravel(), edges[:, 1:].ravel(), rough[split]
        budget, count = budget - left.size, 2 * count
    return np.concatenate(marks), 1.0 if left.size else min(unseen / size, 1.0)
