"""Find the fine detail of a function of one variable, by halving the intervals where it is rough.

An interval is *rough* if no cubic fits the function at the even points of its stencil. A cycle
in step with those points would seem smooth, so one *stray* point between them is read as well.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import binom

from .._input import Array
from ..guards.probing import scattered
from .rounding import LAST_HALVINGS, WOBBLE, inside, round_off, wobble

Reader = Callable[[Array], Array]  # gives a function's value at each point
Flags = NDArray[np.bool_]

PROBES = 2**11  # intervals that are looked at, however smooth the function seems
STENCIL = np.linspace(0, 1, 9)  # where an interval is read: enough for five fourth differences
MISFIT = 1e-3  # the share of an interval's variation that a cubic may leave
FAINT = 0.01  # a detail below this share of tol cannot matter
NOISE = 1e-13  # nor can one below this share of the function's value
BUDGET = 100  # intervals for each probe: enough to follow one jump down to round-off
NEAR_ROUND_OFF = 100  # an interval narrower than so many round-offs cannot be read sharply
UNFOLLOWED = 3  # round-offs beside a jump or a singularity, whose part of the data may be lost


class Marks(NamedTuple):
    points: Array  # in no order
    missed: float  # the share of the function that even a mesh with these points would miss


class Intervals(NamedTuple):
    """The intervals of one round of the search. Each array has one entry for each of them."""

    left: Array
    right: Array
    width: Array
    least: Array  # the width at which round-off stops the halving


class Readings(NamedTuple):
    """What the function does on each interval."""

    typical: Array  # its median
    variation: Array  # its largest value less its smallest
    misfit: Array  # its largest fourth difference, which is zero for a cubic
    stray_misfit: Array  # its distance, at the stray point, from the cubic through four others


@np.errstate(all="ignore")
def search(read: Reader, wanted: Array, tol: float, probes: int = PROBES) -> Marks:
    """Halve the intervals between the wanted points, then go on halving only the rough ones.

    All are halved until there are `probes` of them, none is over `1 / probes` of the domain, and
    no stray point shows something that its stencil missed.
    """
    span = wanted[-1] - wanted[0]
    intervals = _intervals(wanted[:-1], wanted[1:], span)
    pieces = intervals.left.size  # that the domain would be in, had no interval been dropped
    budget = BUDGET * (2 * probes + intervals.left.size)
    parent_was_rough: Flags | None = None  # one entry for each pair of halves
    marks = [np.empty(0)]
    size = float(np.finfo(float).tiny)  # of the function; it grows as narrow peaks are found
    blurred = 0.0  # how much of its mean is in doubt

    while budget > 0:
        # Read the function, and judge each interval.
        readings = _read(read, intervals, wanted)
        size = max(size, _mean_deviation(intervals, readings, span))
        blurred = max(blurred, _blurred_by_round_off(intervals, readings, span))
        allowed = _allowed_misfit(intervals, readings, negligible=FAINT * tol * size)
        rough = readings.misfit > allowed
        # What hid from one stencil may be hiding from all the others.
        is_fooled = np.any(~rough & (readings.stray_misfit > allowed))

        # Mark the places where the roughness has been tracked down.
        if parent_was_rough is not None:
            marks.append(_between_smooth_halves(intervals, rough, parent_was_rough))
        holds_jump = rough & (intervals.width <= intervals.least)  # rough right down to round-off
        if holds_jump.any():
            marks.append(_around_jumps(read, intervals, holds_jump, wanted))

        # Halve what needs a closer look, and drop the rest.
        too_few = (pieces < probes) | (intervals.width > span / probes)
        chosen = (rough | too_few | is_fooled) & (intervals.width > intervals.least)
        if not chosen.any():
            # Far from zero, even a function that seems constant may hide a pulse between floats.
            missed = max(blurred / size, round_off(wanted).max() / span)
            return Marks(np.concatenate(marks), missed=min(missed, 1.0))
        intervals = _halves(intervals, chosen, span)
        parent_was_rough = rough[chosen]
        pieces *= 2
        budget -= intervals.left.size
    return Marks(np.concatenate(marks), missed=1.0)


def _intervals(left: Array, right: Array, span: float) -> Intervals:
    return Intervals(left, right, width=right - left, least=round_off(right, span))


def _halves(intervals: Intervals, chosen: Flags, span: float) -> Intervals:
    """The halves of the chosen intervals, each first half followed by its second."""
    middle = intervals.left + intervals.width / 2
    left = np.column_stack([intervals.left, middle])[chosen].ravel()
    right = np.column_stack([middle, intervals.right])[chosen].ravel()
    return _intervals(left, right, span)


def _read(read: Reader, intervals: Intervals, domain: Array) -> Readings:
    def read_at(shares: Array) -> Array:
        points = intervals.left + intervals.width * shares
        return read(inside(points.ravel(), domain)).reshape(points.shape)

    values = read_at(STENCIL[:, None])  # [stencil point, interval]

    # The stray point lies amid the stencil's first four. Newton's formula gives their cubic there.
    stray = 1 + scattered(intervals.left.size)  # in spacings of the stencil
    cubic = sum(binom(stray, k) * np.diff(values[:4], k, axis=0)[0] for k in range(4))
    return Readings(
        typical=np.median(values, axis=0),
        variation=np.ptp(values, axis=0),
        misfit=np.abs(np.diff(values, 4, axis=0)).max(axis=0),
        stray_misfit=np.abs(read_at(stray * STENCIL[1]) - cubic),
    )


def _mean_deviation(intervals: Intervals, readings: Readings, span: float) -> float:
    """The function's distance from its median on these intervals, averaged over the domain."""
    deviation = np.abs(readings.typical - np.median(readings.typical))
    return float(intervals.width @ deviation / span)


def _blurred_by_round_off(intervals: Intervals, readings: Readings, span: float) -> float:
    """How much of the function's mean is in doubt, since rounding moves the points that are read.

    An interval's part is its variation times the distance by which its points may be out.
    """
    # Rounding alone moves a point by some floats. But a tiny interval is left only at a jump or a
    # singularity, where the runs cannot follow the function over several round-offs.
    is_tiny = intervals.width < NEAR_ROUND_OFF * intervals.least
    out_by = np.where(is_tiny, UNFOLLOWED * intervals.least, wobble(intervals.left))
    return float(out_by @ readings.variation / span)


def _allowed_misfit(intervals: Intervals, readings: Readings, negligible: float) -> Array:
    # Near round-off the stencil is uneven, which would make even a straight line look rough.
    unevenness = WOBBLE * intervals.least / intervals.width
    noise = NOISE * np.abs(readings.typical)
    return np.asarray((MISFIT + unevenness) * readings.variation + (negligible + noise))


def _between_smooth_halves(halves: Intervals, rough: Flags, parent_was_rough: Flags) -> Array:
    """The middle of each rough interval whose two halves are smooth."""
    both_are_smooth = ~rough[::2] & ~rough[1::2]
    return halves.right[::2][parent_was_rough & both_are_smooth]


def _around_jumps(read: Reader, intervals: Intervals, chosen: Flags, domain: Array) -> Array:
    """In each chosen interval, the two neighbouring floats between which the function jumps."""
    before = inside(intervals.left[chosen], domain)
    after = inside(intervals.right[chosen], domain)
    old_value = read(before)
    new_value = read(after)
    for _ in range(LAST_HALVINGS):
        middle = before + (after - before) / 2
        value = read(middle)
        has_jumped = np.abs(value - new_value) < np.abs(value - old_value)
        before = np.where(has_jumped, before, middle)
        after = np.where(has_jumped, middle, after)
    return np.append(before, after)
