"""Watch a run for signs that its meshes do not resolve the problem."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from ._input import Array
from .boundaries import OpenEnd
from .discrete import Discrete, Step
from .exterior import Beyond
from .sampling import sampling_doubts

GRACE = 20
"""The first steps after any jump are inexact. Ringing matters if it outlasts this many."""

MATTERS = 0.015
"""The smallest error worth a warning, as a share of the solution's range."""


def mesh_doubts(run: Discrete, levels: Array) -> Iterator[str]:
    """The doubts of a `Watch`, for a run whose levels are all at hand."""
    watch = Watch(run)
    for m in watch.checkpoints:
        watch.look(m, levels[max(0, m + 1 - watch.window) : m + 1])
    return watch.doubts()


class Watch:
    """Looks at the latest levels a few times in a run, whether they are saved or not."""

    def __init__(self, run: Discrete) -> None:
        self.run, self.may_ring, last = run, _may_ring(run), run.tau.size
        self.low, self.high = np.inf, -np.inf
        self.worst = (0.0, 0, 0)  # a zigzag's height, node and level
        # Holding levels of a huge mesh is slow, and ringing on it hardly decays.
        self.window, most = (GRACE, 6) if run.u0.size < 10_000 else (7, 1)
        looks = min(last // (2 * GRACE) + 1, most) if self.may_ring else 1
        spaced = (last * k // looks for k in range(1, looks + 1))
        self.checkpoints = sorted({min(GRACE, last), *spaced})

    def over(self, steps: Iterator[Step]) -> Iterable[Step]:
        """Pass on the steps of a run, looking at them on the way."""
        return chain.from_iterable(self._stretches(steps))

    def _stretches(self, steps: Iterator[Step]) -> Iterator[Iterable[Step]]:
        recent, done = [self.run.u0], 0
        for m in self.checkpoints:
            yield islice(steps, max(0, m - self.window - done))
            watched = list(islice(steps, min(self.window, m - done)))
            recent, done = [*recent, *(u for u, _ in watched)][-self.window :], m
            self.look(m, recent)
            yield watched

    def look(self, m: int, recent: list[Array] | Array) -> None:
        """Note the range of the levels up to `m`, and the zigzag that runs through them all."""
        for u in (recent[1], recent[-1]) if m <= GRACE else (recent[-1],):
            self.low, self.high = min(self.low, u.min()), max(self.high, u.max())
        if not self.may_ring or m < 3:
            return
        bend = recent[-3] - 2 * recent[-2] + recent[-1]
        if np.abs(bend).max() < 2 * self.negligible:
            return
        node = int(np.argmin(bend * (recent[-4] - 2 * recent[-3] + recent[-2])))
        history = np.array([u[node] for u in recent])
        heights = _zigzags(history, self.run.t[m + 1 - history.size : m + 1])
        # Ringing that starts near the end has no time to prove itself, so it must be larger.
        late = heights[:5][-1] / 5 if m == self.run.tau.size else 0
        self.worst = max(self.worst, (max(heights[-1], late), node, m))

    @property
    def negligible(self) -> float:
        return MATTERS * (self.high - self.low) + 1e-10 * max(self.high, -self.low)

    def doubts(self) -> Iterator[str]:
        """Yield a message for each function that is sampled badly, and for ringing."""
        run, (height, node, level) = self.run, self.worst
        yield from sampling_doubts(run, self.negligible)
        if height > self.negligible and not _blames_exterior(run, node):
            yield (
                f"the solution rings near x = {run.mesh.x[node]:g}: at t = {run.t[level]:g} it "
                "still zigzags from step to step, because the steps are too long to damp a jump "
                "or a kink in the data; use solve_adaptive, or start from far shorter steps after "
                "each jump, or take sigma=1, which does not ring but is of first order"
            )


def _may_ring(run: Discrete) -> bool:
    """Whether a stable step can flip the steepest wave and spare it for `GRACE` steps."""
    spared = MATTERS ** (1 / GRACE)
    room, tau = 1 - (1 + spared) * run.sigma, run.tau.max()
    if room <= 0 or (run.sigma < 0.5 and tau > run.step_limit(run.sigma)):
        return False
    return bool(2 * room * tau > (1 + spared) * run.step_limit(0))


def _zigzags(u: Array, t: Array) -> Array:
    """The height of the zigzag through the last 3, 4, ... values; 0 once it fails to alternate."""
    along = (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
    bends = (u[1:-1] - (1 - along) * u[:-2] - along * u[2:])[::-1] / 2
    bends[1::2] *= -1
    return np.minimum.accumulate(np.maximum(bends * np.sign(bends[0]), 0))


def _blames_exterior(run: Discrete, node: int) -> bool:
    """Whether the jump is at an open end, and comes from a fault that has its own warning."""
    return any(
        isinstance(boundary, OpenEnd)
        and abs(run.mesh.x[node] - end.x) < 3 * end.h
        and Beyond(run, end, boundary).start()
        for end, boundary in run.ends
    )
