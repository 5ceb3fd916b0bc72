"""Find the signs that what lies beyond an open end is not what that end assumes."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ._input import Array
from .boundaries import OpenEnd, Transparent
from .closure import End
from .discrete import Discrete
from .probe import Function, probe, spread, tabulate

NEGLIGIBLE = 1e-5
PROBES = 200


def knots(function: Any) -> tuple[float, float] | None:
    """The range of the table behind a SciPy interpolant, if it extrapolates past that."""
    if hasattr(function, "get_knots") and not function.ext:
        table = function.get_knots()
    elif getattr(function, "extrapolate", getattr(function, "_extrapolate", False)) in (True,):
        table = function.x if hasattr(function, "x") else function.t
    else:
        return None
    return table.min(), table.max()


class Beyond:
    """What can be known of one exterior: functions are probed, and arrays are continued."""

    def __init__(self, run: Discrete, end: End, boundary: OpenEnd) -> None:
        self.run, self.end, self.boundary = run, end, boundary
        self.duration = run.t[-1] - run.t[0]
        self.diffusion_length = np.sqrt(end.b / end.rho * self.duration)
        self.last = slice(3, None, -1) if end.node == 0 else slice(-4, None)  # four, outward

    @cached_property
    def x(self) -> Array:
        """Nodes beyond the end, out to ten diffusion lengths or the mesh's own length."""
        end, x = self.end, self.run.mesh.x
        reach = max(x[-1] - x[0], 10 * self.diffusion_length) / end.h
        cells = np.unique(np.ceil(reach ** (np.arange(PROBES) / (PROBES - 1))))
        return np.asarray(end.x + end.outward * cells)

    @property
    def far_wall(self) -> str:
        far = self.end.x + np.sign(self.end.outward) * 4 * self.diffusion_length
        return f"move the end out to x = {far:.6g}, on widening cells, and make it Neumann()"

    def doubts(self) -> Iterator[str]:
        lead = f"the transparent {self.end.side} end at x = {self.end.x:g} is not exact"
        found = self.material(), self.start(), self.equation()
        return (f"{lead}: {doubt}" for doubt in found if doubt)

    def material(self) -> str | None:
        run, centres = self.run, self.run.mesh.midpoints
        for name in ("rho", "b", "c"):
            given, last = getattr(run.problem, name), getattr(self.end, name)
            if isinstance(given, float):
                continue
            outside = self._probed(given, self.x - self.end.outward / 2)
            if not outside.size:
                outside = self._continued(centres, getattr(run, name), 1e-3 * last)
            if np.all(np.abs(outside - last) <= NEGLIGIBLE * last):
                continue
            cause = f"{name} still varies there or beyond"
            if self._is_spherical():
                return f"{cause}; for a sphere solve for r * u, whose coefficients are constant"
            if outside.size > 20 and np.ptp(outside[-10:]) <= NEGLIGIBLE * last:
                return f"{cause}; move the end to where {name} is constant"
            return f"{cause}; {self.far_wall}"
        return None

    def start(self) -> str | None:
        """Whether `u0` is the ambient state from the end on."""
        run, end, given, ambient = self.run, self.end, self.run.problem.u0, self.boundary.ambient
        if isinstance(given, float) and given == ambient:
            return None
        inside, far, swing = run.u0 - self._ambient(run.mesh.x), self._ambient(self.x), 0
        if callable(ambient):
            inside, swing = np.nan_to_num(inside), np.nan_to_num(np.abs(far - end.u0)).max()
        allowed = NEGLIGIBLE * max(np.abs(inside).max(), swing) + 1e-14 * abs(end.u0)
        probed = self._probed(given, self.x, less=far)
        outside = probed if probed.size else self._suggested(inside, allowed)
        if isinstance(self.boundary, Transparent):
            outside = np.append(outside, inside[end.node])
        if (excess := np.abs(outside).max(initial=0)) <= allowed:
            return None
        cause = f"u0 - ambient reaches {excess:.3g} at or beyond it"
        if not callable(ambient) and outside.size > 1 and np.ptp(outside) <= 1e-3 * excess:
            return f"{cause}; set ambient={end.u0:.12g}"
        if probed.size and np.abs(probed[-10:]).max() <= allowed:
            return f"{cause}; move the end further out, to where u0 = ambient"
        if probed.size and not self._suggested(inside, allowed).size:
            cause += "; if u0 is a fit that only extrapolates there, pass its values at the nodes"
        if not probed.size:
            cause = (
                "u0 - ambient does not settle to 0 before it, so the exterior seems disturbed; "
                "if u0 comes from an earlier run, make one run of the two"
            )
        return (
            f"{cause}; if you know how the exterior would go on from u0, as for a steady slope, "
            f"give that as ambient, a function of (x, t); or else {self.far_wall}"
        )

    def _suggested(self, inside: Array, allowed: float) -> Array:
        """What the last values of `u0 - ambient` suggest for the exterior."""
        trend = self._continued(self.run.mesh.x, inside, 100 * allowed)
        last = inside[self.last][-3:]
        return np.append(trend, last) if last.min() > allowed or last.max() < -allowed else trend

    def equation(self) -> str | None:
        """Whether the ambient state solves the equation from the end on."""
        run, ambient, f = self.run, self.boundary.ambient, self.run.problem.f
        if callable(ambient):
            if all(self._fails_equation(ambient, fineness) for fineness in (1, 16)):
                return (
                    "ambient(x, t) does not solve the equation beyond it, with the last cell's "
                    "rho, b and c; give what the exterior would do if left alone, or, for "
                    "surroundings whose temperature is imposed, use Dirichlet or Robin"
                )
            return None
        balance = self.end.c * ambient
        if callable(f):
            excess, scale = self._source_sizes(f, balance, run.mesh.x[spread(run.u0.size, 11)])
            if excess > NEGLIGIBLE * scale:  # so few nodes may have missed the source's peak
                excess, scale = self._source_sizes(f, balance, run.mesh.x[spread(run.u0.size, 999)])
        else:
            excess = scale = abs(np.subtract(f, balance).item())
        if excess > NEGLIGIBLE * scale + 1e-14 * abs(balance):
            return (
                f"f - c * ambient reaches {excess:.3g} at or beyond it, so the exterior would not "
                "stay at ambient; move the end past the source, if it has an end, or give as "
                "ambient a function of (x, t) that solves the equation there"
            )
        return None

    def _source_sizes(self, f: Function, balance: float, nodes: Array) -> tuple[float, float]:
        """The largest `|f - balance|` from the end on, and at the nodes, over a spread of steps."""
        times = self.run.source_time(1 + spread(self.run.tau.size, PROBES))
        sizes = np.fmax.reduce(np.abs(tabulate(f, np.append(nodes, self.x), times) - balance))
        inside, outside = sizes[: nodes.size], sizes[nodes.size :]
        return np.fmax.reduce(outside, initial=inside[self.end.node]), inside.max()

    def _fails_equation(self, ambient: Function, fineness: int) -> bool:
        """Test the ambient function by central differences that are so much finer than the mesh."""
        run, end, f = self.run, self.end, self.run.problem.f
        steps, x = spread(run.tau.size, 12), self.x[spread(self.x.size, 30)]
        t, dt = (run.t[steps] + run.t[steps + 1]) / 2, run.tau[steps] / (2 * fineness)
        dx = max(end.h / fineness, 1e-4 * self.diffusion_length)
        stencil = np.concatenate([x - dx, x, x + dx]), np.concatenate([t - dt, t, t + dt])
        B = tabulate(ambient, *stencil).reshape(3, t.size, 3, x.size)
        known = np.isfinite(B).all(axis=(0, 2))
        if not known.any():
            return False
        span = ((t + dt) - (t - dt))[:, None]
        terms = np.nan_to_num(
            [
                end.rho * (B[2, :, 1] - B[0, :, 1]) / span,
                -end.b * (B[1, :, 0] - 2 * B[1, :, 1] + B[1, :, 2]) / dx**2,
                end.c * B[1, :, 1],
                -tabulate(f, x, t) if callable(f) else -np.full((t.size, x.size), f),
            ]
        )
        values = B[1, :, 1][known]
        rounding = 1e-13 * np.abs(values).max() * (end.b / dx**2 + end.rho / span)
        harmless = 1e-4 * end.rho / self.duration * max(values.std(), np.ptp(run.u0))
        allowed = 0.01 * np.abs(terms).max(axis=(0, 1)) + rounding + harmless
        return bool(np.any(known & (np.abs(terms.sum(axis=0)) > allowed)))

    def _is_spherical(self) -> bool:
        run = self.run
        squares, rho, b = (v[self.last] for v in (run.mesh.midpoints**2, run.rho, run.b))
        return squares.size > 1 and all(
            np.allclose(np.diff(v) * squares[1:], np.diff(squares) * v[1:], rtol=0.05, atol=0)
            for v in (rho, b)
        )

    def _ambient(self, x: Array) -> Any:
        ambient = self.boundary.ambient
        return probe(ambient, x, self.run.t[0]) if callable(ambient) else ambient

    def _probed(self, given: Any, x: Array, less: Any = 0) -> Array:
        """The values that a function is known to have at `x`; a spline's stop with its table."""
        if not callable(given):
            return np.empty(0)
        values: Array = probe(given, x) - less
        first, last = knots(given) or (-np.inf, np.inf)
        return values[np.isfinite(values) & (first <= x) & (x <= last)]

    def _continued(self, x: Array, values: Array, least: float) -> Array:
        """Where a steady trend in the last values leads, if it adds up to more than `least`."""
        x, values = (v[::-1] if self.end.node else v for v in (x, values))
        reach = min(self.diffusion_length, abs(x[0] - x[-1]))
        # Noise hides a trend from neighbours, but not from values further apart.
        for stride in (1, x.size // 8 + 1) if x.size > 2 and values[0] != values[1] else ():
            slopes = -np.diff(values[::stride][:4]) / np.abs(np.diff(x[::stride][:4]))
            steady = np.abs(np.diff(slopes)) < np.abs(slopes[1:] + slopes[:-1]) / 3
            if steady.all() and abs(slopes[0]) * reach > least:
                return np.array([values[0] + slopes[0] * reach])
        return np.empty(0)
