"""Every doubt about a run. The guards only warn, and change no number (lesson 13).

| Module       | Asks                                                              |
| ------------ | ----------------------------------------------------------------- |
| `functions`  | Does each function mean what the solver takes it to mean?         |
| `exterior`   | Is the world beyond an open end what that end assumes?            |
| `sampling`   | Do the data do something between the nodes or levels?             |
| `second_run` | Does the result change much on other meshes?                      |

`data` describes each function for `sampling`. For `second_run`, `other_meshes` chooses the meshes
and `remeshing` moves the data to them, both with the help of `jumps`. `probing` calls
functions where the run does not.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .._input import Indices
from ..discrete import Discrete
from ..doubts import warn
from ..solution import Solution
from .exterior import exterior_doubts
from .functions import function_doubts
from .sampling import missed_data
from .second_run import ALLOWED, SecondRun, Solver, watched_levels

Finding = TypeVar("Finding")


class Checks:
    """Runs the checks of one run, so that no fault in a check can lose the result."""

    def __init__(self) -> None:
        self.unfinished: list[str] = []  # a message for each check that failed

    def finish(self, subject: str, findings: Iterator[Finding]) -> list[Finding]:
        """All that a check finds before it ends or fails. A generator does its work only here."""
        found = []
        try:
            with np.errstate(all="ignore"):
                for finding in findings:
                    found.append(finding)
        except Exception as error:
            self.unfinished.append(
                f"the check of {subject} could not be completed ({type(error).__name__}: {error}); "
                "the result may still be right, so compare it with a run on finer meshes, and "
                "pass check=False"
            )
        return found


def guarded(solver: Solver, run: Discrete, saved: Indices) -> Solution:
    """What `solver(run, saved)` gives, with a warning for each doubt."""
    # The check needs some levels that the caller may not want to keep.
    watched = watched_levels(run)
    kept = saved
    if saved.size < run.t.size:
        kept = np.union1d(saved, watched)
    run.remember_loads()
    sol = solver(run, kept)

    # Only now may a check call the problem's functions: one with a state would give other values.
    checks = Checks()
    is_sound = _check_problem(checks, run)
    u = sol.u[kept.searchsorted(watched)]
    if np.isfinite(u).all():
        _check_result(checks, SecondRun(solver, sol._ends, watched, u), is_sound)
    else:
        warn([_not_finite(sol)])
    warn(checks.unfinished)

    if kept.size == saved.size:
        return sol
    return replace(sol, t=run.t[saved], u=sol.u[np.isin(kept, saved)])


def warn_of_problem(run: Discrete) -> bool:
    """The checks that need no result, alone. Returns whether the scheme and its ends are sound."""
    checks = Checks()
    is_sound = _check_problem(checks, run)
    warn(checks.unfinished)
    return is_sound


def _check_problem(checks: Checks, run: Discrete) -> bool:
    """Warn of what no finer mesh would mend. Returns whether the scheme and its ends are sound."""
    misread = checks.finish("the functions", function_doubts(run))
    unstable = checks.finish("the step limit", run.instabilities())
    inexact = checks.finish("the exterior", exterior_doubts(run))
    warn([*misread, *unstable, *inexact])
    return not unstable and not inexact


def _check_result(checks: Checks, second: SecondRun, is_sound: bool) -> None:
    """Warn of what finer meshes would mend."""
    missed = checks.finish("the data", missed_data(second.ends, ALLOWED * second.range))
    warn([miss.message() for miss in missed])
    if is_sound:  # the meshes must not be blamed for a known fault
        levels_miss_data = any(miss.axis == "t" for miss in missed)
        warn(checks.finish("a second run", second.doubts(levels_miss_data)))


def _not_finite(sol: Solution) -> str:
    first = np.isfinite(sol.u).all(axis=1).argmin()
    return (
        f"the result is not finite by t = {sol.t[first]:g}: the run is unstable or its numbers "
        "overflow; take sigma >= 1/2, test the weights of any Convolution with worst_cases, and "
        "use units in which the data are of moderate size"
    )
