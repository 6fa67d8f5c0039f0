from pathlib import Path

import click

from inspect_svc.cli.options import PATH
from inspect_svc.cli.output import json_option, print_json, print_table, warn
from instruments.files.source import read_named
from instruments.files.subgroups import Subgroups, parse_subgroups
from reports.studies import capability_facts
from tolerances.errors import InputError
from tolerances.quality.capability import Distribution, capability
from tolerances.quality.distributions import FITS


@click.command("capability")
@click.argument("file", type=PATH)
@click.option("--column", multiple=True, help="Repeat it for a subgroup a row.")
@click.option(
    "--characteristic", help="Which one, of a file that holds several. Its limits come from the file."
)
@click.option("--sheet", help="Of a workbook.")
@click.option("--subgroup", help="The column that names each value's subgroup.")
@click.option("--min", "low", type=float)
@click.option("--max", "high", type=float)
@click.option(
    "--distribution",
    type=click.Choice(["normal", *FITS], case_sensitive=False),
    default="normal",
    show_default=True,
    help="Composite errors and runout are not normal.",
)
@json_option
def command(
    file: Path,
    column: tuple[str, ...],
    characteristic: str | None,
    sheet: str | None,
    subgroup: str | None,
    low: float | None,
    high: float | None,
    distribution: Distribution,
    as_json: bool,
) -> None:
    """Process capability of a sheet's values."""
    found = parse_subgroups(read_named(file), str(file), column, subgroup, sheet, characteristic)
    for warning in found.warnings:
        warn(warning)
    try:
        result = capability(found.groups, *_limits(found, low, high), distribution)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    if as_json:
        print_json(result.model_dump())
    else:
        print_table([("Mean", f"{result.mean:.7g}"), *capability_facts(result)])


def _limits(found: Subgroups, low: float | None, high: float | None) -> tuple[float | None, float | None]:
    """Limits that are given replace the file's, both of them."""
    own = list(
        dict.fromkeys((each.low, each.high) for each in found.limits if (each.low, each.high) != (None, None))
    )
    if low is None and high is None and own:
        if len(own) > 1:
            raise InputError("its limits change from row to row. Give --min and --max.")
        return own[0]
    if own and own != [(low, high)]:
        warn(f"The file's own limits, {found.limits[0]}, were not used.")
    return low, high
