"""Call a student's function once, and come back whatever it does."""

import sys
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from dataclasses import dataclass
from itertools import islice
from typing import Any
from unittest.mock import patch

import numpy as np
from IPython.core.getipython import get_ipython

from .clock import OutOfTime, time_limit
from .crashes import describe
from .inspection import home
from .trials import Case, Function

LONGEST_RESULT = 100_000  # an iterator may never end


@dataclass(frozen=True)
class Call:
    arguments: Case
    result: Any = None
    printed: str = ""
    crash: str = ""
    endless: bool = False  # it ran out of time or of memory, so no other case should be tried


def copied(arguments: Case) -> Case:
    """An answer may change its arguments."""
    return tuple(deepcopy(a) if isinstance(a, np.ndarray | list) else a for a in arguments)


def call(
    answer: Function, arguments: Case, *, symbolic: bool = False, observe: Function | None = None
) -> Call:
    namespace = home(answer)
    with _silenced() as printed, _exit_raises():
        try:
            with time_limit(namespace, observe):
                result = answer(*copied(arguments))
                if isinstance(result, Iterator):
                    result = list(islice(result, LONGEST_RESULT))
        except (Exception, SystemExit, OutOfTime) as error:
            endless = isinstance(error, OutOfTime | MemoryError)
            if endless:  # its variables may hold all the memory, and we need some to explain that
                traceback.clear_frames(error.__traceback__)
            crash = describe(error, namespace, symbolic)
            return Call(arguments, None, "".join(printed), crash, endless)
    return Call(arguments, result, "".join(printed))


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
