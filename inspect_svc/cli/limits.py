from pathlib import Path

import click

from inspect_svc.cli.options import PATH, feature_option
from inspect_svc.cli.output import json_option, print_json, print_table
from instruments.files.parts import read_part
from reports.wording import gear_text, limit_rows


@click.command("limits")
@click.argument("part_file", metavar="PART", type=PATH)
@feature_option
@json_option
def command(part_file: Path, feature: str | None, as_json: bool) -> None:
    """Show a part's limits, and where each comes from."""
    part = read_part(part_file)
    features = [part.select(feature)] if feature else part.features
    if as_json:
        limits = {each.name: {"units": part.units} | each.limits.in_units(part.units) for each in features}
        print_json(
            limits[features[0].name] if len(features) == 1 else {"units": part.units, "features": limits}
        )
        return
    for each in features:
        click.echo(", ".join(filter(None, (part.title, each.name, gear_text(each)))))
        print_table(limit_rows(each.limits, part.units))
