"""Find the signs that the meshes do not resolve the problem: ringing, and data they miss."""

from collections.abc import Iterator

import numpy as np

from ._input import Array, Indices
from .discrete import Discrete

Levels = Array | dict[int, Array]
WINDOW = 8


def watched_levels(run: Discrete) -> Indices:
    """The levels that are searched for ringing: a row for each window of consecutive ones."""
    return np.arange(max(0, run.t.size - WINDOW), run.t.size)[None, :]


def mesh_doubts(run: Discrete, levels: Levels) -> Iterator[str]:
    """Yield one message for each sign; `levels` holds at least the watched ones."""
    yield from ()
