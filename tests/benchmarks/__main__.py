"""Measure every figure of docs/benchmark.md, and draw its picture as build/benchmark.png."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy is loaded

import platform
from importlib.metadata import version

import numpy as np

import dtbc_lib as dtbc
from dtbc_lib.course import plots, table
from tests.benchmarks import costs
from tests.benchmarks.rivals import CONTESTANTS
from tests.paths import ROOT

TARGET = 1e-7


def front(contestant):
    """The (seconds, error, settings) of the runs that no faster run beats."""
    results = []
    for settings, run in contestant():
        x, t, u = run()
        near = x <= 1 + 1e-9
        error = np.abs(u[:, near] - dtbc.exact.example_2(x[near], t[:, None])).max()
        once = costs.best_time(run, 1)
        seconds = min(once, costs.best_time(run, int(np.clip(0.1 / once, 2, 20))))
        results.append((seconds, error, settings))
    results.sort()
    return [r for i, r in enumerate(results) if all(r[1] < faster[1] for faster in results[:i])]


def race():
    ax, rows = plots.axes("seconds", "largest error on [0, 1]", "Example 2", log="xy"), []
    for (name, contestant), marker in zip(CONTESTANTS.items(), "os^vd", strict=True):
        results = front(contestant)
        ax.plot(*list(zip(*results, strict=True))[:2], marker=marker, markersize=4, label=name)
        rows.append((name, *next((r for r in results if r[1] <= TARGET), results[-1])))
    ax.axhline(TARGET, color="k", linestyle=":")
    ax.set_ylim(3e-9, 1)
    ax.legend(ncols=2, fontsize=9, loc="upper center")
    (ROOT / "build").mkdir(exist_ok=True)
    (ROOT / "build" / "benchmark.png").write_bytes(plots.render(ax))
    lines = [(n, f"{1000 * s:.1f}", f"{s / rows[0][1]:.2f}", e, how) for n, s, e, how in rows]
    table(["solver", "ms", "ratio", "error", "settings"], lines, ".1e")


def main():
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "py-pde", "fipy"))
    print(f"Python {platform.python_version()} on {platform.machine()}; {packages}\n", flush=True)
    race()
    step, solve = costs.step_in_lapack_solves()
    print(f"\n100,000 nodes: {1000 * step:.2f} ms a step, {step / solve:.2f} pttrs solves")
    for right, steps in (
        (dtbc.Transparent(), 10**4),
        (dtbc.ModalTransparent(), 10**4),
        (dtbc.ModalTransparent(), 10**5),
    ):
        short, long = costs.long_run(right, steps), costs.long_run(right, 10 * steps)
        times = f"{short:.2f} s, ten times as many {long:.2f} s, ratio {long / short:.1f}"
        print(f"{type(right).__name__}: {steps:,} steps {times}", flush=True)
    if os.name != "nt":
        print(f"A million modal steps: peak memory {costs.million_step_peak_bytes() / 1e6:.0f} MB")
    seconds, lesson, slider = costs.slowest_redraw()
    print(f"Slowest redraw: {1000 * seconds:.0f} ms (lesson {lesson}, {slider})")


if __name__ == "__main__":
    main()
