"""Choose the nodes and the levels of a second run.

A run on the same cells would repeat the first run's error, so every part of the mesh must change.
Cells are merged in pairs, but only with cells like themselves. Where too few such cells lie
together, as in a wall with one cell to a layer, they are cut into parts instead.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._input import Array, Indices
from ..boundaries import Convolution, OpenEnd
from ..discrete import Discrete
from .data import felt_coefficients
from .jumps import coefficient_readings

Mask = NDArray[np.bool_]
# Fewer intervals would leave too little if merged, so they are cut instead.
FEWEST_STEPS = 4  # if they are equal
FEWEST_IN_LAYER = 7  # which leaves a pair on each side of a group of three
MOST_PARTS = 16  # of one cell, so that the cost is bounded
# Two cells are unlike if they differ by more than these factors.
MATERIAL_CONTRAST = 2.0
EXTERIOR_CONTRAST = 1.001  # beside an open end, whose cell stands for the whole exterior
WIDTH_CONTRAST = 3.5  # a wide cell hardly changes if a narrow one is added to it


class OtherMesh:
    """A mesh in `x` or `t` that is made from an old one: cut some intervals, then drop points.

    For example, with the last interval halved and the second point dropped:

        old    0   1   2       4
        fine   0   1   2   3   4
        new    0       2   3   4

    Attributes:
        old, fine, new: The points at each stage.
        parts: For each old interval, the number of equal fine ones in it.
        fine_number: For each old point, its index in `fine`.
        kept: For each new point, its index in `fine`.
        new_number: For each old point, its index in `new`, or -1 if it was dropped.
        has_cuts: Whether any interval was cut.
    """

    def __init__(self, old: Array, parts: Indices, is_kept: Mask) -> None:
        """`is_kept` has a value for each old point. The points made by cutting are all kept."""
        self.old = old
        self.parts = parts
        self.fine_number = np.append(0, parts.cumsum())
        self.has_cuts = self.fine_number[-1] > parts.size
        self.fine = old
        is_new = is_kept  # for each fine point
        if self.has_cuts:
            self.fine = np.interp(np.arange(self.fine_number[-1] + 1), self.fine_number, old)
            is_new = np.ones(self.fine.size, bool)
            is_new[self.fine_number] = is_kept
        self.kept: Indices = np.flatnonzero(is_new)
        self.new = self.fine[self.kept]
        self.new_number = np.full(old.size, -1)
        self.new_number[is_kept] = self.new.searchsorted(old[is_kept])

    def split(self, amounts: Array) -> Array:
        """From an amount in each old interval to the amount in each fine one."""
        if not self.has_cuts:
            return amounts
        return np.repeat(amounts / self.parts, self.parts)

    def totals(self, amounts: Array) -> Array:
        """From an amount in each fine interval to the amount in each new one."""
        return np.add.reduceat(amounts[: self.kept[-1]], self.kept[:-1])


def unchanged(points: Array) -> OtherMesh:
    return OtherMesh(points, np.ones(points.size - 1, int), is_kept=np.ones(points.size, bool))


def other_nodes(run: Discrete) -> OtherMesh:
    """Every second node of each layer, or its cells cut into parts."""
    return _by_layers(run.mesh.x, _interfaces(run), _parts_of_cells(run))


def _parts_of_cells(run: Discrete) -> Indices:
    """For each cell, how many parts can follow the heat: two to each depth that it reaches.

    Halves would not do for a cell far wider than that depth. They would be almost as wrong as the
    whole, and so agree with it.
    """
    depths = np.sqrt(run.b / felt_coefficients(run)["c"])
    return np.asarray(np.ceil(2 * run.mesh.h / depths).clip(2, MOST_PARTS), dtype=int)


def other_levels(run: Discrete) -> OtherMesh:
    """Every second level, or the steps halved."""
    steps = run.tau.size
    # A Convolution's weights say nothing of half a step.
    if steps < FEWEST_STEPS and run.has_end(Convolution):
        return unchanged(run.t)
    if steps < FEWEST_STEPS or np.ptp(run.tau):
        return _by_layers(run.t, interfaces=np.empty(0, int), parts_if_cut=np.full(steps, 2))
    # Equal steps must stay equal, so an odd one at the end is left off.
    is_even = np.arange(steps + 1) % 2 == 0
    return OtherMesh(run.t, np.ones(steps, int), is_kept=is_even)


def _by_layers(points: Array, interfaces: Indices, parts_if_cut: Indices) -> OtherMesh:
    """Merge or cut the intervals of each layer. The layers meet at `points[interfaces]`."""
    parts = np.ones(points.size - 1, int)
    is_kept = np.ones(points.size, bool)
    for first, last in pairwise([0, *interfaces.tolist(), points.size - 1]):
        count = last - first
        if count < FEWEST_IN_LAYER:
            parts[first:last] = parts_if_cut[first:last]
        elif count % 2 == 0:
            is_kept[first + 1 : last : 2] = False
        else:  # pairs, then three intervals, then pairs: u is apt to be steepest at the edges
            start_of_three = first + 2 * (count // 4)
            is_kept[first + 1 : start_of_three + 2 : 2] = False
            is_kept[start_of_three + 2 : last : 2] = False
    return OtherMesh(points, parts, is_kept)


def _interfaces(run: Discrete) -> Indices:
    """The interior nodes that lie between unlike cells, or beside one that holds a jump."""
    allowed = np.full(run.u0.size - 2, MATERIAL_CONTRAST)
    if isinstance(run.problem.left, OpenEnd):
        allowed[:1] = EXTERIOR_CONTRAST
    if isinstance(run.problem.right, OpenEnd):
        allowed[-1:] = EXTERIOR_CONTRAST
    is_interface = _contrast(run.mesh.h[:, None]) > WIDTH_CONTRAST
    for name, felt in felt_coefficients(run).items():
        if not isinstance(getattr(run.problem, name), float):
            readings = coefficient_readings(run, name, run.mesh.x, parts=1)
            from_own_value = readings - getattr(run, name)[:, None]
            is_interface |= _contrast(felt[:, None] + from_own_value) > allowed
    return 1 + np.flatnonzero(is_interface)


def _contrast(readings: Array) -> Array:
    """The largest of `readings[cell, reading]` over the least, in each two neighbouring cells."""
    pairs = np.hstack([readings[:-1], readings[1:]])
    return np.asarray(pairs.max(axis=1) / pairs.min(axis=1))
