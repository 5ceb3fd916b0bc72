"""Times that can be compared on a machine that has other things to do."""

import time

import numpy as np


def timed(run):
    """The processor seconds that a call takes, and its result."""
    # Windows counts processor time in ticks of 16 ms.
    coarse = time.get_clock_info("process_time").implementation == "GetProcessTimes()"
    clock = time.perf_counter if coarse else time.process_time
    began = clock()
    result = run()
    return clock() - began, result


def best_times(*runs, seconds=1.0):
    """The least time of each call. They take turns, so that a busy spell slows them all."""
    rounds = []
    while len(rounds) < 2 or np.sum(rounds) < seconds:
        rounds.append([timed(run)[0] for run in runs])
    return np.min(rounds, axis=0).tolist()
