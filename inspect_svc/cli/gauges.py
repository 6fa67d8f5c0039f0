"""A gauge named on the command line, real or virtual."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from instruments.capture import Capture, capture_roll, faulted
from instruments.feed import Feed
from instruments.gauge import Gauge
from instruments.port import GaugeFault
from instruments.settings import VIRTUAL_PORT, parse_settings
from instruments.virtual.bench import VirtualBench
from instruments.virtual.samples import VIRTUAL_RATE, bench_zero, sample_gear, sample_handling
from tolerances.feature import Feature
from tolerances.rolling.trace import Trace


@contextmanager
def open_gauge(keys: dict[str, Any]) -> Iterator[tuple[Gauge, VirtualBench | None]]:
    settings = parse_settings(keys)
    if settings.port != VIRTUAL_PORT:
        with Gauge(settings) as gauge:
            yield gauge, None
        return
    with VirtualBench(settings.protocol, rate=VIRTUAL_RATE) as bench, Gauge(bench.settings) as gauge:
        yield gauge, bench


def _show(capture: Capture) -> None:
    progress = capture.progress
    if progress.rolling and sys.stderr.isatty():
        rate = f"{progress.readings_per_tooth or 0:.0f} readings a tooth{', slow down' * progress.slow_down}"
        click.echo(
            f"\r{progress.fraction:4.0%}  {progress.teeth:.0f} teeth, {rate}".ljust(60), nl=False, err=True
        )


def roll_from_gauge(keys: dict[str, Any], feature: Feature, wait: float) -> tuple[Trace, float | None]:
    """One roll; and on the virtual bench, its zero."""
    try:
        with open_gauge(keys) as (gauge, bench), Feed(gauge) as feed:
            if bench:
                bench.roll(sample_gear(feature), sample_handling(feature))
            click.echo("Roll the gear. The capture stops by itself.", err=True)
            trace = capture_roll(feed, feature.gear, wait=wait, watch=_show)
    except GaugeFault as fault:
        return faulted(fault, keys["port"] == VIRTUAL_PORT), None
    if sys.stderr.isatty():
        click.echo(err=True)
    return trace, bench_zero(feature) if bench else None
