"""Shared by the speed benchmarks. The least of several runs is the one that noise touched least."""

import time
import tracemalloc


def best_time(action, repeats=3, calls=1):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        for _ in range(calls):
            action()
        times.append((time.perf_counter() - start) / calls)
    return min(times)


def peak_megabytes(action):
    """Of what Python and NumPy allocate during the call."""
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def best_times(actions, repeats=3, calls=1):
    """By name. The actions take turns, so that a busy spell slows them all alike."""
    rounds = [{name: best_time(action, 1, calls) for name, action in actions.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in actions}
