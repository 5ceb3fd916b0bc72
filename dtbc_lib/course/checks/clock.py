"""Stop a call that does not end, from a trace function: a browser has no signals or threads.

Python calls the trace function (see `sys.settrace`) whenever a function is entered. If it returns
itself, it is also called for each line of that function. An exception that it raises comes out of
the line that was about to run, and that is how a loop is stopped.

The checks leave `sys.setprofile` alone, since it cannot put back a profiler such as cProfile.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any

from .inspection import jumps_on_the_spot
from .trials import Function

CPU_LIMIT = 10.0  # seconds of work for one call
WALL_LIMIT = 25.0  # seconds in all, for a call that only waits; nbgrader gives up at 30


class OutOfTime(BaseException):
    """Not an Exception, so that the student's own `except Exception` lets it through."""


@contextmanager
def time_limit(namespace: dict[str, Any] | None, observe: Function | None = None) -> Iterator[None]:
    """Raise `OutOfTime` in the block if it runs too long. `namespace` is the student's globals.

    `observe(frame)` is called at each line of the student's code, and when that code returns.
    """
    previous = sys.gettrace()
    sys.settrace(_Watch(namespace, observe).trace)
    try:
        yield
    finally:
        sys.settrace(previous)


class _Watch:
    """The clock of one call."""

    def __init__(self, namespace: dict[str, Any] | None, observe: Function | None) -> None:
        self.namespace = namespace
        self.observe = observe
        self.wall_start = time.monotonic()
        self.cpu_start = time.process_time()
        self.has_raised = False

    def trace(self, frame: FrameType, event: str, _value: Any) -> Function | None:
        """Look at the clock on entry to any function, and on each line of the student's own."""
        is_students = frame.f_globals is self.namespace
        if self.has_raised:
            # The student may have caught it, so raise it again; but let libraries clean up.
            must_stop = is_students and event in ("line", "opcode")
        else:
            must_stop = self._is_late()
        if must_stop and frame.f_lineno:  # Python's own bookkeeping has no line, and must finish
            self.has_raised = True
            frame.f_trace = _Rearm(frame, self.trace)  # type: ignore[assignment]
            raise OutOfTime

        if not is_students:
            return None
        if self.observe:
            self.observe(frame)
        if event == "call":
            # `while True: pass` never starts a new line, so each instruction must be watched.
            frame.f_trace_opcodes = jumps_on_the_spot(frame.f_code)
        return self.trace

    def _is_late(self) -> bool:
        waited = time.monotonic() - self.wall_start
        if waited > WALL_LIMIT:
            return True
        # The CPU's clock is slow to read, so it is read only once the limit could be reached.
        return waited > CPU_LIMIT and time.process_time() - self.cpu_start > CPU_LIMIT


@dataclass
class _Rearm:
    """Switches tracing back on, just after Python has switched it off.

    When a trace function raises, Python ends all tracing and clears the frame's `f_trace`. A loop
    with a bare `except:` would then run on unwatched. So this object is left in `f_trace`, with no
    other reference to it. Clearing `f_trace` deletes it, and Python calls `__del__`.
    """

    frame: FrameType
    trace: Function

    def __del__(self) -> None:
        sys.settrace(self.trace)
        self.frame.f_trace = self.trace
