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


def in_turns(*works):
    """The median of each, run turn about so that a busy moment slows them alike."""
    rounds = [[seconds(work, 1) for work in works] for _ in range(11)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def line(what, figure, baseline="", target=""):
    print(f"{what:<58} {figure:>22}   {baseline:<44} {target}", flush=True)
