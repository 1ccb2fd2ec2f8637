"""Timing, and the search for the loosest tolerance that reaches a given error."""

import os
import time
from contextlib import contextmanager

import numpy as np


def best_time(work, seconds=0.6, least=3):
    """The shortest of several warm runs."""
    work()
    times, began = [], time.perf_counter()
    while len(times) < least or time.perf_counter() - began < seconds:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@contextmanager
def _only_cores(count):
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def on_cores(count, work):
    with _only_cores(count):
        return best_time(work, least=2)


def second_core_gain(work, pairs=41):
    """The median over runs taken in turn on one core and on two, so that both meet the machine in the same state."""
    times = []
    for count in (1, 2) * pairs:
        with _only_cores(count):
            times.append(once(work)[0])
    return float(np.median(np.divide(times[::2], times[1::2])))


def once(work):
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def error_of_peak(values, exact):
    peaks = np.abs(exact).max(axis=0)
    return float((np.abs(values - exact).max(axis=0)[peaks > 0] / peaks[peaks > 0]).max())


def matched(solve_at, exact, error=1e-6):
    """The time and error of the loosest tolerance, in steps of √10, at which `solve_at(tolerance)()` is within the error."""
    for exponent in np.arange(-3, -13.1, -0.5):
        solve = solve_at(10.0**exponent)
        try:
            values = solve()
            reached = error_of_peak(values() if callable(values) else values, exact)
        except RuntimeError:
            continue
        if reached < error:
            return best_time(solve), reached
    return np.inf, np.inf


def duration(seconds):
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"
