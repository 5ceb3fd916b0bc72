"""How near two points can be and still be told apart, and where it is safe to read data.

Three modules must agree about a switch that is meant for a wanted time `T`, so all their tolerances
are here. Rounding may bring the switch early, by up to `slack(T)`.

- `volumes` reads the data before it at `just_before(T)`, and those after it from `inside(T)` on.
  So in a run the switch comes in the first step after `T`, however it was written.
- `bisection` follows it down to an interval of `round_off`, and then halves that `LAST_HALVINGS`
  times. This leaves a mark on each side, a float or a hair apart.
- `steps` makes that first step sudden only if those marks are `simultaneous` with `T`. So this
  tolerance is the sum of the other two. Were it less, results would be right, but very slow.
"""

import numpy as np

from .._input import Array

ULPS = 64  # units in the last place, by which arithmetic may have moved a point
LAST_HALVINGS = ULPS.bit_length()  # which take so many floats down to one
WOBBLE = 1 / 4  # of that, for a point that has been through only a few operations
HAIR = 1e-30  # of a domain: too little to matter, yet 1 / HAIR is finite


def round_off(points: Array, span: float = 0) -> Array:
    """The width of the shortest interval worth telling apart from each point.

    Floats crowd without end toward zero, so in a domain of length `span` it is at least a hair.
    """
    return np.asarray(np.maximum(ULPS * np.spacing(np.abs(points)), HAIR * span))


def wobble(points: Array) -> Array:
    """How far a few operations, such as adding the clock's start, may have moved each point."""
    return WOBBLE * round_off(points)


def inside(points: Array, domain: Array) -> Array:
    """The points moved on by a hair, but short of the end: data may be infinite at a point."""
    moved = np.nextafter(points + HAIR * (domain[-1] - domain[0]), np.inf)
    short_of_end = domain[-1] - wobble(domain[[0, -1]]).max()
    return np.asarray(np.minimum(moved, short_of_end))


def slack(t: Array) -> Array:
    """How early a switch that is meant for each of the times `t` may come, by rounding alone."""
    from_summing_steps = 4 * round_off(t - t[0])  # a time since the start may be a long sum
    from_adding_start = wobble(t)
    return np.asarray(np.maximum(from_summing_steps, from_adding_start))


def just_before(t: Array) -> Array:
    """When to read the data of `t[1:]`: before any switch that is meant for those times."""
    return t[1:] - np.minimum(slack(t)[1:], np.diff(t) / 4)  # a short interval keeps an inside


def simultaneous(t: Array) -> Array:
    """How far from each time the marks of a switch that is meant for it may lie."""
    between_marks = np.spacing(np.abs(t))
    # Near zero, `inside` blurs the data by a hair, so a singularity is marked several hairs late.
    hairs = ULPS * HAIR * (t[-1] - t[0])
    return np.asarray(slack(t) + 2 * between_marks + hairs)
