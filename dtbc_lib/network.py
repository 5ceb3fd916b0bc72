"""The exterior as a few heat stores, for any time stepper (lesson 16)."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import ellipkm1

from ._input import Array, as_count, as_signed, as_tolerance
from .modal import graded_gauss_rule

DEFAULT_TOL = 1e-8
ROUND_OFF = 1e-14  # a smaller error in the heat drawn cannot be measured
MOST_POINTS = 14  # on a panel: enough to reach ROUND_OFF


@dataclass(frozen=True, eq=False)
class Network:
    """Heat stores joined to the end node. `exterior_network` says how to use them."""

    capacity: float
    leak: float
    conductances: Array
    rates: Array
    error: float = math.nan


@dataclass(frozen=True)
class _Rule:
    """A quadrature rule over the angles phi, in a cell's units, with one entry a store."""

    spectrum: Array  # 4 sin²(phi / 2): the rates of (16.4)
    shares: Array  # 2 / pi * weight * cos²(phi / 2): its conductances
    ripples: int  # how many times the error at one frequency can add up, under the worst history

    def misfit(self, slowest: float) -> float:
        """The largest relative error in the heat drawn from V = exp(z t), at any frequency.

        Each history that lasts no longer than `1 / slowest` is a sum of such exponentials, with
        `Re z = slowest`. The half cell draws `z / 2`, and each store `share * z / (z + rate)`.
        """
        z = slowest + 1j * np.geomspace(slowest / 100, 100 * (slowest + 1), 200)
        drawn = z / 2 + z * (self.shares / (z[:, None] + self.spectrum)).sum(axis=1)
        by_endless_mesh = np.sqrt(z + z**2 / 4)
        return float(abs(drawn / by_endless_mesh - 1).max())


def exterior_network(
    *,
    h: float,
    duration: float,
    rho: float = 1,
    b: float = 1,
    c: float = 0,
    tol: float | None = None,
    stores: int | None = None,
) -> Network:
    """An endless uniform mesh of step `h`, with `theta = 0` and time left continuous: (16.3).

    With `V = u - ambient` at the end node, and heat stores `w` that start from 0::

        inflow = -capacity * dV/dt - leak * V - conductances @ (V - w)
        dw/dt = rates * (V - w)

    None of the four is negative, so the network never supplies energy. `capacity`, and `c h / 2`
    of `leak`, are the half cell beyond the end node, which a cell-centred code has counted already.

    Give one of two sizes. `stores` is their number, and Zolotarev's rule places them nearly as well
    as can be done. `tol`, which is 1e-8 if neither is given, is the error allowed, and a graded
    Gauss rule takes as many as that needs. Either way, the result's `error` estimates the error in
    temperature until `duration`, against the endless mesh and relative to the largest `|V|`. It
    allows for the worst history, so most runs do far better. But it is measured, not proved, and
    in very long runs the Gauss rule can exceed it by a few per cent. Round-off takes over near
    1e-13.

    Example:
        An end held at `V = 1` has `V - w = exp(-rates t)`, and loses about `1 / sqrt(pi t)`.

        >>> network = exterior_network(h=0.01, duration=1, stores=16)
        >>> loss = network.conductances @ np.exp(-network.rates)
        >>> print(f"{loss:.3f} {1 / np.sqrt(np.pi):.3f}")
        0.564 0.564
    """
    given = {"h": h, "duration": duration, "rho": rho, "b": b, "c": c}
    h, duration, rho, b, c = (as_signed(value, name) for name, value in given.items())
    # The slowest rate that matters, in a cell's units. Absorption wipes out the past, and so
    # spares the slow modes as a short run does.
    slowest = (rho / duration + c) * h**2 / b
    if stores is None:
        rule = _smallest_gauss_rule(slowest, DEFAULT_TOL if tol is None else as_tolerance(tol))
    elif tol is not None:
        raise ValueError("stores and tol each set the size of the network; give only one of them")
    elif stores is True:
        raise ValueError("stores is True; give a whole number, 1 or more")
    else:
        rule = _zolotarev_rule(slowest, as_count(stores, "stores", least=1))

    stiffness = b / h**2 * rule.spectrum
    without_absorption = b / h * rule.shares
    # A mode that absorbs settles short of V, and that fraction of its conductance leaks.
    conductances = without_absorption * stiffness / (c + stiffness)
    leak = c * h / 2 + float(without_absorption @ (c / (c + stiffness)))
    rates = (c + stiffness) / rho
    conductances.flags.writeable = rates.flags.writeable = False
    error = max(rule.ripples * rule.misfit(slowest), 10 * ROUND_OFF)
    return Network(rho * h / 2, leak, conductances, rates, error)


def _smallest_gauss_rule(slowest: float, tol: float) -> _Rule:
    """The graded rule with the fewest points that keeps `tol`, or else the largest one."""
    # Below phi = sqrt(slowest) all modes act alike, so the halving can stop near there.
    deepest = max(2, math.ceil(math.log2(math.pi / math.sqrt(slowest))) + 2)
    sizes = product(range(1, MOST_POINTS + 1), range(2, deepest + 1))
    for points, panels in sorted(sizes, key=math.prod):
        # This rule is graded toward both 0 and pi, but continuous time needs only the first. So
        # take its panels on [0, pi / 2], and stretch them over [0, pi].
        phi, weights = graded_gauss_rule(points, math.pi / 2**panels, math.pi)
        phi = 2 * phi[: points * panels]
        weights = 2 * weights[: points * panels]
        rule = _Rule(
            spectrum=4 * np.sin(phi / 2) ** 2,
            shares=2 / np.pi * weights * np.cos(phi / 2) ** 2,
            ripples=panels,
        )
        if rule.misfit(slowest) <= max(tol / panels, ROUND_OFF):
            break
    return rule


def _zolotarev_rule(slowest: float, stores: int) -> _Rule:
    """The midpoint rule in u, where tan(phi / 2) = sqrt(s) sn(u) / cn(u) and 0 < u < K.

    Jacobi's functions sn and cn, and their quarter period K, have the parameter 1 - s. This
    change of variable spreads the error evenly over the rates above `slowest`, as in Zolotarev's
    best rational approximation to a square root (1877).
    """
    s = slowest / (4 + slowest)
    K = ellipkm1(s)
    step = K / (stores + 0.5)
    u = step * (np.arange(stores) + 0.5)

    # The tangents at u and K - u multiply to sqrt(s), so we need them only up to K / 2.
    tangent = _tangent(np.minimum(u, K - u), K, other_K=ellipkm1(4 / (4 + slowest)))
    y2 = np.where(u <= K / 2, tangent, np.sqrt(s) / tangent) ** 2
    return _Rule(
        spectrum=4 * y2 / (1 + y2),
        shares=4 / np.pi * step * np.sqrt((s + y2) * (1 + y2)) / (1 + y2) ** 2,
        ripples=2 * stores + 4,  # measured, not proved: two a store, and two at each end
    )


def _tangent(u: Array, K: float, other_K: float) -> Array:
    """sqrt(s) sn(u) / cn(u), as pi / K' times the sum of sinh(a u) / sinh(a K).

    K' is `other_K`, the quarter period for the parameter s, and `a` runs over the odd multiples
    of pi / (2 K'). SciPy's `ellipj` takes 1 - s, which in a long run has lost the digits of s.
    """
    total = np.zeros(u.size)
    for odd in range(1, 800, 2):  # a brief run needs them all, and a long one only a few
        a = odd * np.pi / (2 * other_K)
        total += np.exp(a * (u - K)) * np.expm1(-2 * a * u) / np.expm1(-2 * a * K)
    return np.pi / other_K * total
