"""The result of a run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._input import Array, sample
from .discrete import Discrete

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """What `solve` returns.

    Attributes:
        x: The nodes.
        t: The times of the saved levels.
        u: The values, `u[m, j]` at time `t[m]` and node `x[j]`, level 0 included.
    """

    x: Array
    t: Array
    u: Array
    _run: Discrete

    def __repr__(self) -> str:
        return (
            f"Solution({self.x.size} nodes on [{self.x[0]:g}, {self.x[-1]:g}], "
            f"{self.t.size} levels on [{self.t[0]:g}, {self.t[-1]:g}])"
        )

    def error(self, exact: Callable[..., Any]) -> Array:
        """`u - exact(x, t)` at every saved level and node."""
        levels = [sample(exact, self.x, "exact", "node", time) for time in self.t.tolist()]
        return self.u - np.array(levels)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw up to six levels, from the first to the last, and return the axes."""
        from matplotlib import colormaps, pyplot

        ax = pyplot.subplots()[1] if ax is None else ax
        levels = np.unique(np.linspace(0, self.t.size - 1, 6).round().astype(int))
        for m, shade in zip(levels, np.linspace(0, 0.85, levels.size), strict=True):
            colour = colormaps["viridis"](shade)
            ax.plot(self.x, self.u[m], color=colour, label=f"$t$ = {self.t[m]:.3g}")
        ax.set(xlabel="$x$", ylabel="$U$")
        ax.legend()
        return ax
