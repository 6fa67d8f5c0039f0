from itertools import islice
from typing import Any

import click

from inspect_svc.cli.gauges import connection
from inspect_svc.cli.options import gauge_keys, gauge_options
from inspect_svc.cli.output import json_option, print_json, warn
from instruments.gauge import SILENCE, Gauge, Reading
from instruments.port import GaugeFault
from tolerances.rolling.trace import MOST_READINGS
from tolerances.units import ReadingUnit


@click.command("read")
@gauge_options("g")
@click.option("--count", type=click.IntRange(1, MOST_READINGS), default=10, show_default=True)
@click.option(
    "--wait",
    type=click.FloatRange(0.1, 86_400),
    default=SILENCE,
    show_default=True,
    help="Seconds to wait for each reading. Raise it for a gauge that sends at a button.",
)
@json_option
def command(count: int, wait: float, as_json: bool, **options: Any) -> None:
    """Print readings from a gauge. Without --json, what is printed is a trace file."""
    rows: list[dict[str, float]] = []
    with connection(gauge_keys(options)) as (settings, bench), Gauge(settings, wait) as gauge:
        try:
            for reading in islice(gauge.readings(), count):
                if not rows:
                    first = reading
                    units = "g" if reading.unit == "g" else options["units"] or reading.unit
                rows.append(_row(reading, first, units))
                if not as_json:
                    _print(
                        rows, f"simulated reading ({units})" if settings.simulated else f"reading ({units})"
                    )
        except GaugeFault as fault:
            hint = (
                " If it sends at the press of a button, give --wait."
                if "gave no reading" in str(fault)
                else ""
            )
            raise GaugeFault(f"{fault}{hint}") from None
        finally:
            _say_what_else_happened(gauge, bench is not None)
    if as_json:
        print_json({"units": units, "readings": rows, "skipped": gauge.skipped})


def _row(reading: Reading, first: Reading, units: ReadingUnit) -> dict[str, float]:
    row = {"time": round(reading.time - first.time, 4), "value": round(reading.in_unit(units), 9)}
    return row if reading.angle is None else row | {"angle": reading.angle}


def _print(rows: list[dict[str, float]], heading: str) -> None:
    """Print each reading as it comes, so that none is lost if the gauge stops."""
    if len(rows) == 1:
        click.echo(",".join(("time (s)", heading, "angle (deg)")[: len(rows[0])]))
    click.echo(",".join(map(str, rows[-1].values())))


def _say_what_else_happened(gauge: Gauge, simulated: bool) -> None:
    for warning in (*gauge.warnings, *gauge.notes):
        warn(warning)
    if simulated:
        warn("These readings are simulated.")
    if gauge.skipped:
        warn(f"{gauge.skipped} frames were skipped. The last: {gauge.last_skipped!r}")
