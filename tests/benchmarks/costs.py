"""How the cost grows with the nodes and the steps, and how long a slider takes."""

import json
import subprocess
import sys
import timeit

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

import dtbc_lib as dtbc
from dtbc_lib.course.cli.jupyter_kernels import run_cell, running_kernel
from tests.paths import LESSONS, ROOT

TIME_SLIDERS = """
import timeit
from dtbc_lib.course import sliders
for control, _ in sliders.made:
    sweep = range(len(control.options))
    moves = [lambda i=i: setattr(control, "index", i) for i in sweep]
    seconds = np.min([[timeit.timeit(move, number=1) for move in moves] for _ in range(3)][1:], 0)
    result = {"seconds": float(seconds.max()), "slider": control.description}
    display({"text/plain": "timed"}, raw=True, metadata=result)
"""
MILLION_STEPS = """
import resource, sys, numpy as np, dtbc_lib as dtbc
problem = dtbc.Problem(left=dtbc.Dirichlet(np.sin), right=dtbc.ModalTransparent())
dtbc.solve(problem, np.linspace(0, 1, 51), np.linspace(0, 100, 10**6 + 1), save_every=10**4)
try:  # on Linux, ru_maxrss would include the peak of the parent process
    print(1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
except OSError:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def best_time(run, repeat=5):
    return min(timeit.repeat(run, number=1, repeat=repeat))


def step_in_lapack_solves(nodes=100_000, steps=500):
    """A whole run, set-up included, a step; against one `pttrs` solve of the same size."""
    x = np.linspace(0, 1, nodes)
    problem, t = dtbc.Problem(u0=x * (1 - x)), np.linspace(0, 1, steps + 1)
    step = best_time(lambda: dtbc.solve(problem, x, t, save_every=steps)) / steps
    factors = dpttrf(np.full(nodes, 2.5), np.full(nodes - 1, -1.0))[:2]
    return step, best_time(lambda: dpttrs(*factors, x), repeat=200)


def long_run(right, steps):
    problem = dtbc.Problem(left=dtbc.Dirichlet(np.sin), right=right)
    x, t = np.linspace(0, 1, 51), 1e-4 * np.arange(steps + 1)
    return best_time(lambda: dtbc.solve(problem, x, t, save_every=10**4), repeat=3)


def million_step_peak_bytes():
    return int(subprocess.check_output([sys.executable, "-c", MILLION_STEPS]))


def slowest_redraw():
    """The worst (seconds, lesson, slider) over every value of every slider."""
    found = []
    for path in LESSONS:
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        with running_kernel(ROOT) as client:
            for source in [c["source"] for c in cells if c["cell_type"] == "code"] + [TIME_SLIDERS]:
                displayed, error = run_cell(client, "".join(source), timeout=300)
                assert not error, error
        found += [(shown["seconds"], path.name[:2], shown["slider"]) for shown in displayed]
    return max(found)
