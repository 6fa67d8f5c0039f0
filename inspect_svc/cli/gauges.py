"""A gauge named on the command line, real or virtual."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from instruments.capture import capture_roll
from instruments.settings import VIRTUAL_PORT, GaugeSettings, parse_settings
from instruments.virtual.bench import VirtualBench
from instruments.virtual.samples import VIRTUAL_RATE, bench_zero, sample_gear, sample_handling
from tolerances.feature import Feature
from tolerances.rolling.progress import Progress
from tolerances.rolling.trace import Trace


@contextmanager
def connection(keys: dict[str, Any]) -> Iterator[tuple[GaugeSettings, VirtualBench | None]]:
    settings = parse_settings(keys)
    if settings.port != VIRTUAL_PORT:
        yield settings, None
        return
    with VirtualBench(settings.protocol, rate=VIRTUAL_RATE) as bench:
        yield bench.settings, bench


def roll_from_gauge(keys: dict[str, Any], feature: Feature, wait: float) -> tuple[Trace, float | None]:
    """One roll; and on the virtual bench, its zero."""
    ready = False

    def show(progress: Progress) -> None:
        nonlocal ready
        if not ready:
            ready = True
            click.echo("Roll the gear. The capture stops by itself.", err=True)
            if bench:
                bench.roll(sample_gear(feature), sample_handling(feature))
        if progress.rolling and sys.stderr.isatty():
            rate = (
                f"{progress.readings_per_tooth or 0:.0f} readings a tooth{', slow down' * progress.slow_down}"
            )
            click.echo(
                f"{progress.fraction:4.0%}  {progress.teeth:.0f} teeth, {rate}".ljust(60) + "\r",
                nl=False,
                err=True,
            )

    with connection(keys) as (settings, bench):
        trace = capture_roll(settings, feature, wait=wait, watch=show)
    if sys.stderr.isatty():
        click.echo(err=True)
    return trace, bench_zero(feature) if bench else None
