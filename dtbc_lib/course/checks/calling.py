"""Call a student's function once, and come back whatever it does."""

import linecache
import sys
import time
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from dataclasses import dataclass
from itertools import islice
from types import FrameType
from typing import Any
from unittest.mock import patch

import numpy as np
from IPython.core.getipython import get_ipython

from .inspection import home, is_stub, jumps_on_the_spot
from .trials import Case, Function

# Seconds for one call. A busy machine stretches only the second; nbgrader gives up at 30.
CPU_LIMIT, WALL_LIMIT = 10.0, 25.0
LONGEST_RESULT = 100_000  # an iterator may never end

SYMBOL_ERRORS = {
    "ufunc": "NumPy's functions need numbers. Use SymPy's, such as sp.exp and sp.sqrt.",
    "Cannot convert": "Python's math functions, float and int need numbers. Use SymPy's functions.",
    "truth value": "A symbol is neither large nor small, so `if`, max and min cannot test it.",
}


class OutOfTime(BaseException):
    """Not an Exception, so that the student's own `except Exception` lets it through."""


@dataclass(frozen=True)
class Call:
    arguments: Case
    result: Any = None
    printed: str = ""
    crash: str = ""
    endless: bool = False


def call(answer: Function, arguments: Case, *, symbolic: bool = False) -> Call:
    namespace = home(answer)
    copies = [deepcopy(a) if isinstance(a, np.ndarray | list) else a for a in arguments]
    with _silenced() as printed, _exit_raises():
        try:
            with time_limit(namespace):
                result = answer(*copies)
                if isinstance(result, Iterator):
                    result = list(islice(result, LONGEST_RESULT))
        except (Exception, SystemExit, OutOfTime) as error:
            crash = _describe(error, namespace, symbolic)
            return Call(arguments, None, "".join(printed), crash, isinstance(error, OutOfTime))
    return Call(arguments, result, "".join(printed))


def _describe(error: BaseException, namespace: dict[str, Any] | None, symbolic: bool) -> str:
    """What went wrong, and on which of the student's lines."""
    frames = list(traceback.walk_tb(error.__traceback__))
    own = [(frame, line) for frame, line in frames if frame.f_globals is namespace]
    cause = _cause(error, symbolic)
    if not own:
        return cause
    frame, line = own[-1]
    code = frame.f_code
    if type(error) is NotImplementedError and not error.args and frame is frames[-1][0]:
        if is_stub(code):
            return f"It calls {code.co_name}, which is not written yet. Do that exercise first."
        cause = "It reached the line that stood in for your answer. Delete that line."
    text = linecache.getline(code.co_filename, line).strip()
    return f"{cause}\n  At line {line}, in {code.co_name}" + (f":  {text}" if text else "")


def _cause(error: BaseException, symbolic: bool) -> str:
    if isinstance(error, OutOfTime):
        return f"It was stopped after {CPU_LIMIT:g} s or more. Is there an endless loop?"
    if isinstance(error, SystemExit):
        return "It calls exit(), which would stop the notebook. Use return to leave a function."
    message = " ".join(str(error).split())
    if isinstance(error, TypeError) and ("for ^" in message or "bitwise_xor" in message):
        return "A power is written with ** in Python, not with ^."
    if symbolic and isinstance(error, TypeError | AttributeError):
        for words, advice in SYMBOL_ERRORS.items():
            if words in message:
                return f"This answer is called with symbols. {advice}"
    return f"It raised {type(error).__name__}: {message:.200}".removesuffix(": ")


@contextmanager
def _silenced() -> Iterator[deque[str]]:
    """Keep the end of what is printed. nbgrader takes any text on stderr for a failure."""
    printed: deque[str] = deque(maxlen=200)

    def write(text: str) -> int:
        printed.append(text)
        return len(text)

    # The streams themselves stay in place, for a logger may hold on to one.
    with patch.object(sys.stdout, "write", write), patch.object(sys.stderr, "write", write):
        yield printed


@contextmanager
def _exit_raises() -> Iterator[None]:
    """In a notebook exit() raises nothing, and shuts the kernel down after the cell."""
    with ExitStack() as stack:
        if hasattr(shell := get_ipython(), "ask_exit"):
            stack.enter_context(patch.object(shell, "ask_exit", sys.exit))
        yield


@contextmanager
def time_limit(namespace: dict[str, Any] | None) -> Iterator[None]:
    """Watch the clock from a trace function, since a browser has no signals or threads."""
    wall, cpu = time.monotonic(), time.process_time()

    def watch(frame: FrameType, event: str, _value: Any) -> Any:
        waited = time.monotonic() - wall
        if waited > CPU_LIMIT and (waited > WALL_LIMIT or time.process_time() - cpu > CPU_LIMIT):
            raise OutOfTime
        if frame.f_globals is not namespace:
            return None
        if event == "call":
            frame.f_trace_opcodes = jumps_on_the_spot(frame.f_code)
        return watch

    previous = sys.gettrace()
    sys.settrace(watch)
    try:
        yield
    finally:
        sys.settrace(previous)
