"""Hard problems with closed forms: seven fixed ones, and seeded families in random units.

A family takes a generator and the wanted x and t, both from 0 to 1. It returns the arguments
of a `Problem` and its solution `u(x, t)` for `t > 0`.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import erf, erfc, erfcx, gamma, pbdv

import dtbc_lib as dtbc

L = np.linspace


def decades(rng, low, high, size=None):
    return 10 ** rng.uniform(low, high, size)


def surface_power(n, x, t, b=1):
    """The half-axis whose surface is held at `t^(n/2) / gamma(1 + n/2)` from `t = 0` on."""
    age = np.maximum(t, 1e-100)
    z = np.minimum(np.abs(x) / np.sqrt(2 * b * age), 30)
    if n in (0, 1, 2):
        xi = z / np.sqrt(2)
        once = np.exp(-(xi**2)) / np.sqrt(np.pi) - xi * erfc(xi)
        return (t > 0) * age ** (n / 2) * [erfc(xi), 2 * once, erfc(xi) - 2 * xi * once][int(n)]
    return (2 * age) ** (n / 2) * np.sqrt(2 / np.pi) * np.exp(-(z**2) / 4) * pbdv(-n - 1, z)[0]


def bathed(x, t, b, k):
    """The half-axis whose surface meets a fluid at 1."""
    xi = x / np.sqrt(4 * b * t)
    return erfc(xi) - np.exp(-(xi**2)) * erfcx(xi + k * np.sqrt(t / b))


def laser(on):
    """A millisecond of 30 MW a square metre, on half a millimetre of tissue."""
    left = dtbc.Neumann(lambda t: 3e7 * ((on <= t) & (t < on + 1e-3)))

    def exact(x, t):
        start, stop = (surface_power(1, x, t - time, 0.5 / 4e6) for time in (on, on + 1e-3))
        return 3e7 / np.sqrt(0.5 * 4e6) * (start - stop)

    return dtbc.Problem(rho=4e6, b=0.5, left=left), L(0, 5e-4, 101), L(0, 1, 101), exact


def gaussian_source(x, t, b, width):
    """The whole line, heated by `exp(-(x / width)^2)` from `t = 0` on."""
    now, then = (surface_power(1, x, age + width**2 / (4 * b), b) for age in (np.maximum(t, 0), 0))
    return width * np.sqrt(np.pi / b) / 2 * (now - then)


UNRESOLVED = {
    "quench": (
        dtbc.Problem(rho=4e6, b=30, u0=850, left=dtbc.Robin(2e4, 4e5), right=dtbc.Transparent(850)),
        L(0, 0.01, 51),
        L(0, 60, 61),
        lambda x, t: 850 - 830 * bathed(x, t, 30 / 4e6, 2e4 / 4e6),
    ),
    "plunge": (
        dtbc.Problem(u0=lambda x: 1.0 * (x == 0), left=dtbc.Dirichlet(1)),
        L(0, 1, 101),
        L(0, 1, 51),
        partial(surface_power, 0),
    ),
    "top hat": (
        dtbc.Problem(u0=lambda x: 1.0 * (abs(x) <= 0.5), left=dtbc.Transparent()),
        L(-1, 1, 201),
        L(0, 1, 21),
        lambda x, t: (erf((x + 0.5) / np.sqrt(4 * t)) - erf((x - 0.5) / np.sqrt(4 * t))) / 2,
    ),
    "flash": laser(0),
    "late flash": laser(0.503),
    "singular flux": (
        dtbc.Problem(left=dtbc.Neumann(lambda t: (np.pi * t) ** -0.5)),
        L(0, 1, 51),
        L(1e-9, 1, 101),
        partial(surface_power, 0),  # but for the first 1e-9, which is worth 2e-4
    ),
    "narrow source": (
        dtbc.Problem(
            b=1e-5, f=lambda x, t: 1e9 * np.exp(-((x / 2e-7) ** 2)), left=dtbc.Transparent()
        ),
        L(-2e-5, 2e-5, 41),
        L(0, 1e-3, 51),
        lambda x, t: 1e9 * gaussian_source(x, t, 1e-5, 2e-7),
    ),
}


def surface_jumps(rng, x, t):
    b, times, sizes = decades(rng, -3, 2), [0, *rng.uniform(0, 1, 3)], decades(rng, -3, 0, 4)
    jumps = list(zip(times, sizes * rng.choice([-1, 1], 4), strict=True))
    left = dtbc.Dirichlet(lambda t: sum(size * (t > time) for time, size in jumps))
    return dict(b=b, left=left), lambda x, t: sum(
        size * surface_power(0, x, t - time, b) for time, size in jumps
    )


def flash(rng, x, t):
    b, on, length = decades(rng, -3, 2), rng.choice([0, rng.uniform(0, 0.9)]), decades(rng, -4, -1)
    left = dtbc.Neumann(lambda t: np.sqrt(b) / length * ((on < t) & (t < on + length)))
    return (
        dict(b=b, left=left),
        lambda x, t: (
            (surface_power(1, x, t - on, b) - surface_power(1, x, t - on - length, b)) / length
        ),
    )


def quench(rng, x, t):
    b, k = decades(rng, -3, 2), decades(rng, -2, 6)
    return dict(b=b, left=dtbc.Robin(k, k)), partial(bathed, b=b, k=k)


def singular_flux(rng, x, t):
    power = rng.uniform(-0.5, 0.5)
    left = dtbc.Neumann(lambda t: t**power / gamma(1 + power))
    return dict(left=left), partial(surface_power, 2 * power + 1)


def measured_surface(rng, x, t):
    b, g = decades(rng, -2, 1), np.append(0, rng.normal(size=t.size - 1))
    bends = list(zip(t[:-1], np.diff(np.diff(g) / np.diff(t), prepend=0), strict=True))
    return dict(b=b, left=dtbc.Dirichlet(g)), lambda x, t: sum(
        bend * surface_power(2, x, t - time, b) for time, bend in bends
    )


def top_hat(rng, x, t):
    b, c = decades(rng, -3, 1), rng.choice([0, decades(rng, -1, 1)])
    centre, radius = rng.uniform(0.3, 0.7), decades(rng, -3.5, -0.6)

    def exact(x, t):
        near, far = (erf((x - centre + s) / np.sqrt(4 * b * t)) for s in (radius, -radius))
        return np.exp(-c * t) * (near - far) / 2

    data = dict(b=b, c=c, u0=lambda x: 1.0 * (abs(x - centre) <= radius), left=dtbc.Transparent())
    return data, exact


def layers_in_contact(rng, x, t):
    """Two half-axes, at 1 and at 0, as functions or as arrays."""
    rho, b, joint = decades(rng, -1, 1, 2), decades(rng, -2, 1, 2), rng.uniform(0.1, 0.9)
    data = dict(rho=lambda x: rho[1 * (x > joint)], b=lambda x: b[1 * (x > joint)])
    if x.size > 2 and rng.integers(2):
        joint = x[x.size // 2]
        data = {name: values(x[1:]) for name, values in data.items()}
    contact = 1 / (1 + np.sqrt(rho[1] * b[1] / (rho[0] * b[0])))

    def exact(x, t):
        left, right = (surface_power(0, x - joint, t, speed) for speed in b / rho)
        return np.where(x < joint, 1 + (contact - 1) * left, contact * right)

    return data | dict(u0=lambda x: 1.0 * (x < joint), left=dtbc.Transparent(1)), exact


def source_pulse(rng, x, t):
    b, centre, width = decades(rng, -2, 1), rng.uniform(0.3, 0.7), decades(rng, -3, -1.3)
    on, length = rng.choice([0, rng.uniform(0, 0.9)]), decades(rng, -3, 0.3)

    def f(x, t):
        return np.exp(-(((x - centre) / width) ** 2)) * (on < t < on + length)

    since = partial(gaussian_source, b=b, width=width)
    return dict(
        b=b, f=f, left=dtbc.Transparent()
    ), lambda x, t: since(x - centre, t - on) - since(x - centre, t - on - length)


def settling(rng, x, t):
    """A wave that dies away between walls, onto a line or onto nothing."""
    n, rate, slope = np.pi * rng.integers(1, 9), decades(rng, -1, 3), rng.integers(2)

    def exact(x, t):
        return slope * x + np.sin(n * x) * np.exp(-rate * t)

    return dict(b=rate / n**2, u0=lambda x: exact(x, 0), right=dtbc.Dirichlet(slope)), exact


def seasons(rng, x, t):
    """A periodic wave on a geotherm, which the exterior shares."""
    b, omega = decades(rng, -1, 2), decades(rng, 0, 2)
    depth = np.sqrt(2 * b / omega)

    def exact(x, t):
        return x + np.exp(-x / depth) * np.cos(omega * t - x / depth)

    ends = dict(left=dtbc.Dirichlet(partial(exact, 0)), right=dtbc.Transparent(exact))
    return dict(b=b, u0=lambda x: exact(x, 0), **ends), exact


def visitor(rng, x, t):
    """A pulse from outside, which an insulated end reflects."""
    b, centre = decades(rng, -0.5, 1), rng.uniform(1.5, 3)

    def pulse(x, t):
        return np.exp(-((x - centre) ** 2) / (4 * b * t + 0.005)) / np.sqrt(4 * b * t + 0.005)

    data = dict(b=b, u0=lambda x: pulse(x, 0), left=dtbc.Neumann(), right=dtbc.Transparent(pulse))
    return data, lambda x, t: pulse(x, t) + pulse(-x, t)


def heated_absorber(rng, x, t):
    """A steady inflow to a half-axis that absorbs, so that its layer stays thin."""
    b, c = decades(rng, -3, 1), decades(rng, -1, 3)

    def exact(x, t):
        xi, root, fall = x / np.sqrt(4 * b * t), np.sqrt(c * t), x * np.sqrt(c / b)
        return (np.exp(-fall) * erfc(xi - root) - np.exp(-(xi**2) - c * t) * erfcx(xi + root)) / 2

    return dict(b=b, c=c, left=dtbc.Neumann(np.sqrt(b * c))), exact


def switched_off(rng, x, t):
    """Data of any sort that switch at one of the times, or on every quarter, and at the last."""
    b, sort = decades(rng, -2, 1), rng.integers(5)
    times = [[1], [rng.choice(t[1:]) / 2, 1], [0.25, 0.5, 0.75, 1]][rng.integers(3)]
    after, k = [np.greater, np.greater_equal][rng.integers(2)], decades(rng, 0, 6)

    def on(t):
        return 1.0 - sum(after(t, time) for time in times) % 2

    def bell(x):
        return np.exp(-(((x - 0.5) / 0.1) ** 2))

    ground = dtbc.Transparent(lambda x, t: exact(x, t))
    data, response = [
        (dict(left=dtbc.Dirichlet(on)), partial(surface_power, 0, b=b)),
        (dict(left=dtbc.Neumann(lambda t: b**0.5 * on(t))), partial(surface_power, 1, b=b)),
        (dict(left=dtbc.Robin(k, lambda t: k * on(t))), partial(bathed, b=b, k=k)),
        (
            dict(f=lambda x, t: bell(x) * on(t), left=dtbc.Transparent()),
            lambda x, t: gaussian_source(x - 0.5, t, b, 0.1),
        ),
        (
            dict(f=lambda x, t: on(t), u0=lambda x: x, left=ground, right=ground),
            lambda x, t: t,
        ),
    ][sort]

    def exact(x, t):
        ages = (t - time for time in [0, *times])
        u = sum(
            (-1) ** n * (s > 0) * response(x, np.maximum(s, 1e-100)) for n, s in enumerate(ages)
        )
        return np.where(x == 0, on(t), u) if sort == 0 else u + x * (sort == 4)

    return data | dict(b=b), exact


def plain_step(rng, x, t):
    """The data of an end step up at the start or at one of the times, however that is typed."""
    b, k, sort = decades(rng, -1, 1), decades(rng, -1, 3), rng.integers(3)
    # A typed time, such as 0.3, may differ from that of t by rounding.
    when = round(rng.choice([0, rng.choice(t[:-1])]), rng.choice([10, 20]))
    after = [np.greater, np.greater_equal][rng.integers(2)]

    def on(t):
        return 1.0 * after(t, when)

    left, response = [
        (dtbc.Dirichlet(on), partial(surface_power, 0, b=b)),
        (dtbc.Neumann(lambda t: b**0.5 * on(t)), partial(surface_power, 1, b=b)),
        (dtbc.Robin(k, lambda t: k * on(t)), partial(bathed, b=b, k=k)),
    ][sort]

    def exact(x, t):
        u = (t > when + 1e-12) * response(x, np.maximum(t - when, 1e-100))
        return np.where(x == 0, on(t), u) if sort == 0 else u

    return dict(b=b, left=left), exact


FAMILIES = [
    surface_jumps,
    flash,
    quench,
    singular_flux,
    measured_surface,
    top_hat,
    layers_in_contact,
    source_pulse,
    settling,
    seasons,
    visitor,
    heated_absorber,
    switched_off,
]


def wanted_points(rng):
    count = rng.choice([2, 3, 11, 41])
    inner = [np.linspace(0, 1, count)[1:-1], rng.uniform(0, 1, count - 2)]
    return np.unique([0, 1, *inner[rng.integers(2)] ** rng.choice([1, 1, 3])])


def in_units(data, length, time, heat, unit, offset):
    """The problem for `offset + unit * u(x / length, t / time)`; a negative length mirrors it."""
    given = dtbc.Problem(**data)
    flux = heat * abs(length) / time
    absorbed = heat / time * np.min(given.c) * offset  # of an array c, all but a trace

    def scaled(value, factor, *axes, shift=0):
        if callable(value):
            return lambda *at: shift + factor * value(*map(np.divide, at, axes))
        return shift + factor * (value[::-1] if np.ndim(value) and axes[0] < 0 else value)

    def end(old):
        if isinstance(old, dtbc.Transparent):
            return replace(old, ambient=scaled(old.ambient, unit, length, time, shift=offset))
        if isinstance(old, dtbc.Dirichlet):
            return replace(old, g=scaled(old.g, unit, time, shift=offset))
        if isinstance(old, dtbc.Neumann):
            return replace(old, g=scaled(old.g, flux * unit, time))
        g = scaled(old.g, flux * unit, time, shift=flux * old.k * offset)
        return dtbc.Robin(flux * old.k, g)

    left, right = [end(given.left), end(given.right)][:: int(np.sign(length))]
    return dtbc.Problem(
        rho=scaled(given.rho, heat, length),
        b=scaled(given.b, flux * abs(length), length),
        c=scaled(given.c, heat / time, length),
        f=scaled(given.f, heat * unit / time, length, time, shift=absorbed),
        u0=scaled(given.u0, unit, length, shift=offset),
        left=left,
        right=right,
    )


def random_problem(family, seed, points=wanted_points):
    """A problem, its x and t, and its exact levels after the first."""
    rng = np.random.default_rng(seed)
    x, t = points(rng), points(rng)
    return in_random_units(rng, x, t, *family(rng, x, t))


def in_random_units(rng, x, t, data, exact):
    length, time, heat, unit = decades(rng, [-6, -6, -1, -6], [4, 9, 7, 3])
    mirror, offset = rng.choice([-1, 1]), unit * rng.choice([0, 0, 300, -1e4])
    problem = in_units(data, mirror * length, time, heat, unit, offset)
    levels = offset + unit * exact(x, t[1:, None])
    return problem, mirror * length * x[::mirror], time * t, levels[:, ::mirror]
