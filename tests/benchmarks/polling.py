"""How fast a gauge is polled, beside a bare pyserial loop on the same port."""

import os
import statistics
import subprocess
import sys
import time

import serial

from instruments.gauge import Gauge
from instruments.settings import GaugeSettings
from tests.benchmarks import line

# In a process of its own, so that it does not share the interpreter's lock with either reader.
GAUGE = """
import os, sys, time
port, delay = int(sys.argv[1]), float(sys.argv[2])
while os.read(port, 64):
    time.sleep(delay) if delay else None
    os.write(port, b"01A+000.1234\\r")
"""


def rate(read):
    count, start = 0, time.perf_counter()
    while time.perf_counter() < start + 0.25:
        read()
        count += 1
    return count / (time.perf_counter() - start)


def both_rates(name):
    """The median of each, turn about, so that a busy moment slows them alike."""
    settings = GaugeSettings(protocol="mitutoyo-mux", port=name, units="mm")
    with serial.Serial(name, timeout=1) as port, Gauge(settings) as driver:
        readers = (lambda: (port.write(b"1\r"), float(port.read_until(b"\r")[3:])), driver.read)
        rounds = [[rate(read) for read in readers] for _ in range(15)]
    return [statistics.median(rates) for rates in zip(*rounds, strict=True)]


def main():
    if not hasattr(os, "openpty"):
        return line("polling", "needs a pseudo-terminal")
    for what, delay in (("at once", 0), ("in 2 ms", 0.002), ("in 16 ms, as at 9600 baud", 0.016)):
        ours, theirs = os.openpty()
        gauge = subprocess.Popen([sys.executable, "-c", GAUGE, str(ours), str(delay)], pass_fds=[ours])
        try:
            bare, polled = both_rates(os.ttyname(theirs))
        finally:
            gauge.kill()
            gauge.wait()
            os.close(ours)
            os.close(theirs)
        line(
            f"poll a gauge that answers {what}",
            f"{polled:,.0f} a second",
            f"bare loop {bare:,.0f}: {polled / bare:.0%}",
            "95 %",
        )
    return None
