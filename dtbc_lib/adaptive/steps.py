"""The first mesh in t: short steps after the start and after each jump, growing gently from there.

Crank-Nicolson damps a mode only while the step is near that mode's own decay time. So after a
jump, the steps must pass through the times of all the modes. The shortest of these may be far
below the round-off of the clock, which is 2e-7 s for Unix times. So a step has a length of its
own, and is never the difference of two times. Times say only where the data are read.

A step sees the mean of the end data at its two levels, so it delays a jump by half its length. That
is an error of first order, which extrapolation does not remove. So each jump gets a *sudden* step,
of next to no length, to happen in.

An *event* is a wanted time or a mark.
"""

from typing import NamedTuple

import numpy as np

from .._input import Array, Indices
from .nodes import FEWEST, GROWTH
from .rounding import HAIR, simultaneous, wobble

SUDDEN = 1e-9  # of the youngest layer's age: too little for the result to show


class Steps(NamedTuple):
    """Each array has one entry for each step."""

    tau: Array  # its length
    event: Array  # the last event at or before its start
    delay: Array  # from that event to its start

    @property
    def starts(self) -> Array:
        """When each step starts, as nearly as the clock can say. Several may be equal."""
        return self.event + self.delay

    def cut(self, parts: int | Indices) -> "Steps":
        """Cut the steps into equal parts: one number of parts for all, or one for each."""
        old_step = np.repeat(np.arange(self.tau.size), parts)  # of each new step
        parts_before = np.arange(old_step.size) - np.searchsorted(old_step, old_step)
        tau = (self.tau / parts)[old_step]
        return Steps(tau, self.event[old_step], self.delay[old_step] + parts_before * tau)

    def level_of(self, events: Array) -> Indices:
        """The number of steps before each of these events."""
        return np.searchsorted(self.event, events)


def graded_steps(t: Array, marks: Array, fastest: float) -> Steps:
    """Steps from event to event, for a mesh whose fastest mode decays in the time `fastest`."""
    span = t[-1] - t[0]
    events = np.union1d(t, marks)
    gaps = np.diff(events)
    # A jump lies between two events that are as good as simultaneous. After it, steps start afresh.
    follows_jump = np.diff(events, prepend=-np.inf) <= simultaneous(events)
    follows_jump[0] = True  # the data need not fit u0
    is_restart = follows_jump[:-1]  # for each gap; no step starts at the last event
    restarts = events[:-1][is_restart]

    # Begin with one step for each gap. At a restart, cut it into a sudden step and the rest.
    steps = Steps(gaps, events[:-1], np.zeros(gaps.size)).cut(np.where(is_restart, 2, 1))
    sudden = np.minimum(SUDDEN * youngest_age(t, marks), gaps[is_restart] / 2)
    first = steps.level_of(restarts)
    steps.tau[first] = sudden
    steps.tau[first + 1] = gaps[is_restart] - sudden
    steps.delay[first + 1] = sudden
    while True:
        # Halve each step that outgrows the one before it. At a restart, only `fastest` is allowed.
        step_before = np.append(np.inf, steps.tau[:-1])
        step_before[steps.level_of(restarts)] = 0
        longest = np.maximum(GROWTH * step_before, fastest)
        too_long = steps.tau > longest.clip(HAIR * span, span / FEWEST)
        if not too_long.any():
            return steps
        steps = steps.cut(np.where(too_long, 2, 1))


def youngest_age(t: Array, marks: Array) -> float:
    """The shortest time from an event, at which a layer may form, to the next wanted result."""
    return float(_ages(t, np.union1d(t, marks)).min())


def blurred_by_clock(t: Array, marks: Array) -> float:
    """The error that the clock's rounding may cause, as a share of what a jump has done.

    A jump's time is known only to a few floats. That matters if a result is wanted soon after.
    """
    if marks.size == 0:
        return 0.0
    return float(np.max(wobble(t)[1:] / _ages(t, np.union1d(t[0], marks))))


def _ages(t: Array, events: Array) -> Array:
    """How long before each wanted time, from `t[1]` on, the last of the events came."""
    clearly_before = (t - simultaneous(t))[1:]
    last_event = np.maximum(np.searchsorted(events, clearly_before) - 1, 0)
    return np.asarray(t[1:] - events[last_event])
