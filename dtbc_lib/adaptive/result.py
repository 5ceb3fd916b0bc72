"""The result of `solve_adaptive`, which is as accurate between its points as at them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._input import Array
from ..doubts import warn
from ..solution import Solution, as_within, end_node


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AdaptiveSolution(Solution):
    _run: None = None
    _ends: Any = None
    error_estimate: float = 0.0
    _tol: float
    _fluxes: Array
    _solver: Callable[..., Solution]

    def flux(self, side: str) -> Array:
        """The mean rate at which heat enters at one end, over each interval of `t`."""
        return np.array(self._fluxes[end_node(side)])

    def at(self, x: ArrayLike, t: ArrayLike) -> Any:
        """Values anywhere; new points cost a new run to the same `tol`, so ask for all at once."""
        x, t = np.broadcast_arrays(as_within(x, self.x, "x"), as_within(t, self.t, "t"))
        nodes, times = np.union1d(self.x, x), np.union1d(self.t, t)
        if (times.size, nodes.size) == self.u.shape:
            return _pick(self, x, t)
        again = self._solver(nodes, times, tol=self._tol)
        allowed = 4 * max(self._tol, self.error_estimate) * np.ptp(again.u) + 1e-12 * abs(self.u)
        if np.any(abs(_pick(again, self.x, self.t[:, None]) - self.u) > allowed):
            warn([CHANGED])
        return _pick(again, x, t)


CHANGED = (
    "at solved the problem again and did not get u back: either one of its functions has changed "
    "since, or the new points met a pulse that had been missed; call solve_adaptive with them"
)


def _pick(sol: Solution, x: Array, t: Array) -> Any:
    return sol.u[np.searchsorted(sol.t, t), np.searchsorted(sol.x, x)]
