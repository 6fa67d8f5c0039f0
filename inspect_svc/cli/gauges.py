"""A gauge named on the command line, real or virtual."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from inspect_svc.cli.options import checked
from instruments.capture import capture_roll
from instruments.settings import VIRTUAL_PORT, GaugeSettings, parse_settings
from instruments.virtual.bench import VirtualBench
from instruments.virtual.samples import VIRTUAL_RATE, bench_zero, sample_gear, sample_handling
from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.progress import Progress
from tolerances.rolling.trace import Trace

_ADVICE = {None: "", "keep_turning": "keep turning", "slower": "slower", "one_way": "turn one way"}


@contextmanager
def connection(keys: dict[str, Any]) -> Iterator[tuple[GaugeSettings, VirtualBench | None]]:
    settings = parse_settings(keys)
    if settings.port != VIRTUAL_PORT:
        yield settings, None
        return
    with VirtualBench(settings.protocol, rate=VIRTUAL_RATE) as bench:
        yield bench.settings, bench


def roll_from_gauge(
    keys: dict[str, Any], feature: Feature, conditions: Conditions, wait: float
) -> tuple[Trace, Conditions]:
    """Give one roll, and its conditions with what the bench adds."""
    ready = False

    def show(progress: Progress) -> None:
        nonlocal ready
        if not ready:
            ready = True
            click.echo("Roll the gear. The capture stops by itself.", err=True)
            if bench:
                bench.roll(sample_gear(feature), sample_handling(feature))
        if progress.rolling and sys.stderr.isatty():
            line = f"{progress.fraction:4.0%}  {progress.teeth:.0f} teeth  {_ADVICE[progress.advice]}"
            click.echo(line.ljust(60) + "\r", nl=False, err=True)

    with connection(keys) as (settings, bench):
        more: dict[str, Any] = {"index_pulse": settings.index_line is not None}
        if bench and not conditions.zero:
            more["zero"] = bench_zero(feature)
        conditions = checked(Conditions, **dict(conditions) | more)
        trace = capture_roll(settings, feature, wait=wait, watch=show, conditions=conditions)
    if sys.stderr.isatty():
        click.echo(err=True)
    return trace, conditions
