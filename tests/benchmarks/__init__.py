"""Benchmarks. `make bench` runs them all; `python -m tests.benchmarks NAME...` runs some."""

import statistics
import time


def seconds(work, repeats=15):
    """The median of some runs, after one to warm up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def line(what, figure, baseline="", target=""):
    print(f"{what:<58} {figure:>22}   {baseline:<44} {target}", flush=True)
