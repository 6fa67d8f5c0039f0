from typing import Any

import click

from inspect_svc.cli.gauges import connection
from inspect_svc.cli.options import gauge_keys, gauge_options
from inspect_svc.cli.output import json_option, print_json, warn
from instruments.gauge import Gauge
from tolerances.rolling.trace import MOST_READINGS
from tolerances.units import from_mm


@click.command("read")
@gauge_options
@click.option("--count", type=click.IntRange(1, MOST_READINGS), default=10, show_default=True)
@json_option
def command(count: int, as_json: bool, **options: Any) -> None:
    """Print readings from a gauge. Without --json, what is printed is a trace file."""
    with connection(gauge_keys(options)) as (settings, bench), Gauge(settings) as gauge:
        for warning in gauge.warnings + ["These readings are simulated."] * bool(bench):
            warn(warning)
        readings = gauge.take(count)
    units = options["units"] or readings[0].unit
    rows = [
        {"time": round(each.time - readings[0].time, 4), "value": round(from_mm(each.value, units), 9)}
        | ({} if each.angle is None else {"angle": each.angle})
        for each in readings
    ]
    if as_json:
        print_json({"units": units, "readings": rows})
        return
    heading = "simulated " * settings.simulated + f"reading ({units})"
    click.echo(",".join(("time (s)", heading, "angle (deg)")[: len(rows[0])]))
    for row in rows:
        click.echo(",".join(map(str, row.values())))
