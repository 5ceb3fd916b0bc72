"""Watch a run for signs that its meshes do not resolve the problem."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ._input import Array
from .boundaries import OpenEnd
from .discrete import Discrete
from .exterior import Beyond
from .sampling import sampling_doubts

WINDOW = 20
"""The first steps after any jump are inexact. Ringing matters if it outlasts this many."""

MATTERS = 0.01
"""The smallest error worth a warning, as a share of the solution's range."""


def mesh_doubts(run: Discrete, levels: Array) -> Iterator[str]:
    """Yield a message for ringing and for each function that is sampled badly."""
    watch = Watch(run)
    for m in sorted(watch.checkpoints):
        watch.look(m, levels[max(0, m + 1 - WINDOW) : m + 1])
    return watch.doubts()


class _Zigzag(NamedTuple):
    height: float
    node: int
    level: int


class Watch:
    """Looks at the latest levels a few times in a run, whether they are saved or not."""

    def __init__(self, run: Discrete) -> None:
        self.run, last = run, run.tau.size
        self.low, self.high, self.worst = np.inf, -np.inf, _Zigzag(0, 0, 0)
        # Only this far past the explicit scheme's limit does a step flip a wave and spare it.
        spared = MATTERS ** (1 / WINDOW)
        room = 1 - (1 + spared) * run.sigma
        self.may_ring = room > 0 and (
            run.step_limit(0) * (1 + spared) / (2 * room)
            < run.tau.max()
            <= run.step_limit(run.sigma)
        )
        looks = min(last // 40, 16) + 1 if self.may_ring else 1
        self.checkpoints = {last * k // looks for k in range(1, looks + 1)} | {min(WINDOW, last)}

    def over(self, steps: Iterable[tuple[Array, Any]]) -> Iterator[tuple[Array, Any]]:
        """Pass on the steps of a run, looking at them on the way."""
        recent, steps, done = deque([self.run.u0], maxlen=WINDOW), iter(steps), 0
        for m in sorted(self.checkpoints):
            yield from islice(steps, max(0, m - WINDOW - done))
            for step in islice(steps, min(WINDOW, m - done)):
                recent.append(step[0])
                yield step
            self.look(m, recent)
            done = m
        yield from steps

    def look(self, m: int, recent: Sequence[Array] | Array) -> None:
        """Note the range of the levels up to `m`, and the zigzag that runs through them all."""
        for u in (recent[-1], recent[max(1 - len(recent), -WINDOW)]):
            self.low, self.high = min(self.low, u.min()), max(self.high, u.max())
        if not self.may_ring or len(recent) < 4:
            return
        t = self.run.t[m + 1 - len(recent) : m + 1]
        node = np.argmax(_zigzags(np.array([recent[k] for k in range(-4, 0)]), t[-4:])[-1])
        heights = _zigzags(np.array([[u[node]] for u in recent]), t)[:, 0]
        # Ringing that starts near the end has no time to prove itself, so it must be larger.
        late = heights[:5][-1] / 5 if m == self.run.tau.size else 0
        self.worst = max(self.worst, _Zigzag(max(heights[-1], late), int(node), m))

    def doubts(self) -> Iterator[str]:
        run, (height, node, level) = self.run, self.worst
        negligible = MATTERS * (self.high - self.low) + 1e-10 * max(self.high, -self.low)
        yield from sampling_doubts(run, negligible)
        if height > negligible and not self._blames_exterior(node):
            yield (
                f"the solution rings near x = {run.mesh.x[node]:g}: at t = {run.t[level]:g} it "
                f"still zigzags from step to step, because the steps are too long to damp a jump "
                "or a kink in the data; use solve_adaptive, or start from far shorter steps after "
                "each jump, or take sigma=1, which never rings but is of first order"
            )

    def _blames_exterior(self, node: int) -> bool:
        """Whether the jump is at an open end, and so comes from a fault with its own warning."""
        x = self.run.mesh.x
        return any(
            isinstance(boundary, OpenEnd)
            and abs(x[node] - end.x) < 3 * end.h
            and Beyond(self.run, end, boundary).start()
            for end, boundary in self.run.ends
        )


def _zigzags(levels: Array, t: Array) -> Array:
    """The height of the zigzag through the last 3, 4, ... levels; 0 once it fails to alternate."""
    along = ((t[1:-1] - t[:-2]) / (t[2:] - t[:-2]))[:, None]
    bends = (levels[1:-1] - (1 - along) * levels[:-2] - along * levels[2:])[::-1] / 2
    bends[1::2] *= -1
    return np.minimum.accumulate(np.maximum(bends * np.sign(bends[0]), 0))
