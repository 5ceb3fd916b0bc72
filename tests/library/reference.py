"""Seeded problems, and answers to them that do not come from the library."""

import numpy as np
from scipy.sparse import diags
from scipy.sparse.linalg import splu

import dtbc_lib as dtbc

H, TAU = 0.1, 0.01
# With rho = b = 1 these give a1 = 1/2, so sigma_0 = theta when c = 0.
CASES = {
    "compact": dict(sigma=0.5, theta=1 / 12),
    "alpha > 0": dict(sigma=1, theta=0),
    "alpha = 0": dict(sigma=0.75, theta=0),
    "alpha < 0": dict(sigma=0.5, theta=1 / 6),
    "sigma = sigma_0": dict(sigma=0.5, theta=0.2, rho=2.5),
    "sigma < sigma_0": dict(sigma=0.5, theta=0.2, rho=10),
    "theta = 1/4": dict(sigma=0.5, theta=0.25),
    "theta < 0": dict(sigma=0.6, theta=-0.4),
    "c > 0": dict(sigma=0.5, theta=1 / 12, c=7, b=1.7),
    "2 a0 theta = 1": dict(sigma=0.5, theta=0.2, c=500),
    "sigma > 1": dict(sigma=1.6, theta=0.1),
    "explicit": dict(sigma=0, theta=0, rho=8),
    "sigma < 1/2": dict(sigma=0.3, theta=1 / 12, rho=8, c=1),
}


def random_case(seed, *, sigma, theta, rho=1, b=1, c=0, ambient=0, J=12):
    """Nodes and data that vary inside and settle to the given values in the last cell."""
    rng = np.random.default_rng(seed)
    x = np.cumsum([rng.normal(), *rng.uniform(H, 2 * H, J - 1), H])
    phase = rng.uniform(0, 6)

    def f(position, t):
        return c * ambient + np.cos(9 * position + 5 * t + phase) * (position < x[-1] - H / 2)

    data = dict(
        rho=rho * np.append(rng.uniform(1, 3, J - 1), 1),
        b=b * np.append(rng.uniform(0.3, 1, J - 1), 1),
        c=c * np.append(rng.uniform(0, 1, J - 1), 1),
        u0=ambient + np.append(rng.normal(size=J), 0),
        f=f,
        left=dtbc.Dirichlet(lambda t: np.sin(7 * t + phase)),
    )
    return x, data, dict(sigma=sigma, theta=theta)


def extended(x, data, ambient=0, extra=3000):
    """The same case with `extra` more cells; tiny steps at theta = 1/4 reach a thousand."""
    nodes = np.append(x, x[-1] + H * np.arange(1, extra + 1))
    more = {name: np.pad(data[name], (0, extra), "edge") for name in ("rho", "b", "c")}
    return nodes, data | more | {"u0": np.append(data["u0"], np.full(extra, ambient))}


def long_mesh(x, data, t, *, sigma, theta, ambient=0):
    """The paper's operators as sparse matrices on a long mesh, restricted to the short one."""
    nodes, data = extended(x, data, ambient)
    h = np.diff(nodes)
    half = (h[:-1] + h[1:]) / 2

    def stencil(below, middle, above):
        return diags([below, middle, above], [0, 1, 2], (half.size, nodes.size)).tocsc()

    def C(kappa):
        left, right = (h * kappa)[:-1] / half, (h * kappa)[1:] / half
        return stencil(theta * left, (0.5 - theta) * (left + right), theta * right)

    left, right = (data["b"] / h)[:-1] / half, (data["b"] / h)[1:] / half
    A = stencil(-left, left + right, -right) + C(data["c"])
    mass, average = C(data["rho"]), C(1)
    levels = [data["u0"]]
    for time, tau in zip(t[1:], np.diff(t), strict=True):
        new = np.zeros(nodes.size)
        new[0], new[-1] = data["left"].g(time), ambient
        implicit = mass / tau + sigma * A
        rhs = (implicit - A) @ levels[-1] + average @ data["f"](nodes, time - (1 - sigma) * tau)
        new[1:-1] = splu(implicit[:, 1:-1]).solve(rhs - implicit @ new)
        levels.append(new)
    return np.array(levels)[:, : x.size]


def mirrored(x, data, boundary):
    """The reflected problem, with `boundary` at its left end."""
    flipped = {name: data[name][::-1] for name in ("rho", "b", "c", "u0")}
    problem = dtbc.Problem(
        **flipped, f=lambda x, t: data["f"](-x, t), left=boundary, right=data["left"]
    )
    return problem, -x[::-1]


def time_mesh(kind, seed=0, M=40):
    if kind == "uniform":
        return TAU * np.arange(M + 1)
    if kind == "geometric":
        return np.append(0, np.geomspace(1e-6, 1, M))
    return np.cumsum([0, *10 ** np.random.default_rng(seed).uniform(-4, -1, M)])


def relative_gap(got, expected):
    return np.abs(got - expected).max() / np.abs(expected).max()
