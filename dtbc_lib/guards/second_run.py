"""Solve again on every second node and level, and doubt a result that changes much.

By Richardson's rule (13.1), the gap between the two runs is about three times the first's error.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._input import Array, Indices
from ..boundaries import Convolution, Transparent
from ..discrete import Discrete
from ..solution import Ends, Solution
from .jumps import may_jump
from .other_meshes import OtherMesh, other_levels, other_nodes, unchanged
from .remeshing import Remeshed

Solver = Callable[[Discrete, Indices], Solution]
ALLOWED = 0.05  # the largest gap, as a share of the range
GRACE = 0.25  # the share of the time that is not judged, since a sudden start is always inexact
BRIEF = 1 / 15  # the share of levels that may pass ALLOWED, as those just after a jump do
ROUND_OFF = 1e-6  # a range that is a smaller share of the values may be nothing but round-off
MOST_WATCHED = 2**15  # values, so that save_every still bounds the memory
IN_A_ROW = 6  # levels, which is enough to tell a zigzag from a jump
ALONE = 3  # one mesh takes all the blame if its own gap is so many times the other's
FROM_JUMP = 1 / 3  # a misplaced jump is named first if it makes this share of the gap

RINGS = (
    "the solution rings, because the steps of t are too long to damp a jump or a kink in the data; "
    "take sigma=1, which is of first order, or start from far shorter steps after each jump"
)
MISPLACED = (
    "x is too coarse to place a jump in {names}, and moves it by up to half a cell; put a node at "
    "the jump, and if u0 or f jumps, give it there the mean of its two sides (weighted by rho, for "
    "u0); or put more nodes there"
)
CELLS = "x is too coarse; put more nodes there"
STEPS = "t is too coarse; take shorter steps"
BOTH = "x and t are both too coarse; put more nodes there and take shorter steps"
NEW_WEIGHTS = ", with weights to suit; but no mesh mends a Convolution that feeds energy in"


def watched_levels(run: Discrete) -> Indices:
    """The levels at which the runs are compared.

    They are all the levels, if memory allows. Otherwise they are level 0, and evenly spaced groups
    of `IN_A_ROW` levels, of which the last ends the run.
    """
    steps = run.tau.size
    most_groups = max(3, MOST_WATCHED // (IN_A_ROW * run.u0.size))
    # Cut the levels into groups, counting back from the last, and watch every so many groups.
    stride = 1 + steps // (IN_A_ROW * most_groups)
    levels = np.arange(1, steps + 1)
    group = (steps - levels) // IN_A_ROW
    return np.append(0, levels[group % stride == 0])


class Gaps(NamedTuple):
    """How far two runs are apart, at the late levels and the nodes that they share.

    `sizes[i, j]` is the gap at row `rows[i]` of the watched levels, and at node `nodes[j]`.
    """

    sizes: Array
    rows: Indices
    nodes: Indices


class SecondRun:
    """The comparison of a finished run with what other meshes give.

    Attributes:
        solver: What made the first run, and will make the others.
        ends: The first run, with the values that its ends took.
        watched: The numbers of the levels that are compared.
        u: The first run's values at those levels, as `[row, node]`.
        range: Their largest less their smallest, against which a gap is measured.
    """

    def __init__(self, solver: Solver, ends: Ends, watched: Indices, u: Array) -> None:
        self.solver = solver
        self.ends = ends
        self.run = ends.run
        self.watched = watched
        self.u = u
        self.range = max(float(u.max()) - float(u.min()), ROUND_OFF * abs(u[-1]).max())

    def doubts(self, levels_miss_data: bool) -> Iterator[str]:
        """Yield a message, with cause and mend, if the second run differs much and for long.

        If the levels are known to miss some of the data, then that explains a zigzag.
        """
        run = self.run
        in_x = other_nodes(run)
        in_t = other_levels(run)
        gaps = self._gaps(in_x, in_t)
        is_apart = gaps.sizes.max(axis=1) > ALLOWED * self.range  # at each level
        is_brief = np.count_nonzero(is_apart) <= BRIEF * is_apart.size
        if is_brief and not is_apart[-2:].any():
            return

        # Take the first of equal gaps, so that round-off does not choose between mirror images.
        gap = gaps.sizes.max()
        i, j = np.argwhere(gaps.sizes >= (1 - ROUND_OFF) * gap)[0]
        row = gaps.rows[i]
        node = gaps.nodes[j]

        if not levels_miss_data and self._rings(row, node, gap):
            cause = RINGS
            if run.has_end(Transparent):
                cause += " (with ModalTransparent)"
        else:
            cause = self._coarse_mesh(in_x, in_t, gap)
        if run.has_end(Convolution):
            cause += NEW_WEIGHTS
        else:
            cause += ", or use solve_adaptive"

        meshes = "every second node and level"
        if in_x.has_cuts or in_t.has_cuts:
            meshes = "other meshes"
        yield (
            f"a second run on {meshes} differs by {gap / self.range:.0%} of the range, "
            f"at x = {run.mesh.x[node]:g} and t = {run.t[self.watched[row]]:g}: {cause}"
        )

    def _gaps(self, in_x: OtherMesh, in_t: OtherMesh) -> Gaps:
        """Solve on these meshes, and compare with the first run."""
        t = self.run.t
        first_judged = t.searchsorted(t[0] + GRACE * (t[-1] - t[0]))
        new_levels = in_t.new_number[self.watched]
        rows = np.flatnonzero((new_levels >= 0) & (self.watched >= first_judged))
        nodes = np.flatnonzero(in_x.new_number >= 0)

        if in_t.new.size * in_x.new.size <= MOST_WATCHED:  # then it is quicker to keep every level
            saved = np.arange(in_t.new.size)
        else:
            saved = np.append(0, new_levels[rows])
        sigma = max(self.run.sigma, 0.5)  # below that, the new meshes might be past the step limit
        other = self.solver(Remeshed(self.ends, in_x, in_t, sigma), saved).u
        if not np.isfinite(other).all():
            raise OverflowError("its values are not finite")

        first = self.u.take(rows, axis=0).take(nodes, axis=1)
        saved_rows = saved.searchsorted(new_levels[rows])
        second = other.take(saved_rows, axis=0).take(in_x.new_number[nodes], axis=1)
        return Gaps(sizes=np.abs(second - first), rows=rows, nodes=nodes)

    def _coarse_mesh(self, in_x: OtherMesh, in_t: OtherMesh, gap: float) -> str:
        """Change one thing at a time, and blame the one that makes the gap."""
        same_x = unchanged(self.run.mesh.x)
        same_t = unchanged(self.run.t)
        # On the same meshes, a second run differs only by taking the true means.
        names = may_jump(self.run)
        if names and self._gaps(same_x, same_t).sizes.max() > FROM_JUMP * gap:
            return MISPLACED.format(names=" or ".join(names))
        from_x = self._gaps(in_x, same_t).sizes.max()
        from_t = self._gaps(same_x, in_t).sizes.max()
        if from_x > ALONE * from_t:
            return CELLS
        if from_t > ALONE * from_x:
            return STEPS
        return BOTH

    def _rings(self, row: int, node: int, gap: float) -> bool:
        """Whether the run zigzags in time there, by enough to explain the gap, and need not."""
        run = self.run
        if run.sigma >= 1:
            return False
        # Take IN_A_ROW rows, from just before this one, or else the last ones of the run.
        stop = min(row + IN_A_ROW - 1, self.watched.size)
        rows = slice(max(0, stop - IN_A_ROW), stop)
        if _zigzag(self.u[rows, node]) <= gap / 2:
            return False
        if run.has_end(Convolution):  # whose weights suit one sigma alone
            return True
        # Try the mend. A zigzag that survives it is the data's own.
        damped = Remeshed(self.ends, unchanged(run.mesh.x), unchanged(run.t), sigma=1)
        u = self.solver(damped, self.watched).u
        return bool(_zigzag(u[rows, node]) <= ALLOWED * np.ptp(u))


def _zigzag(history: Array) -> float:
    """The sharpest bend in some values, if they bend up and down in turn; otherwise 0."""
    bends = np.diff(history, 2)
    if bends.size < 2 or not np.all(bends[1:] * bends[:-1] < 0):
        return 0.0
    return float(np.abs(bends).max())
