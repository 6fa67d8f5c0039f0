from pathlib import Path
from typing import Any

import click

from inspect_svc.cli.options import PATH, feature_option
from inspect_svc.cli.output import json_option, print_json, print_table, warn
from instruments.files.parts import read_part
from reports.wording import FURTHER_HEADINGS, further_rows, gear_text, limit_rows, tooth_size_facts
from tolerances.drawn_limits import tooth_over_total, unreachable_radius
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.tooth_sizes import tooth_sizes


@click.command("limits")
@click.argument("part_file", metavar="PART", type=PATH)
@feature_option
@json_option
def command(part_file: Path, feature: str | None, as_json: bool) -> None:
    """Show a part's limits, and where each comes from."""
    part = read_part(part_file)
    features = [part.select(feature)] if feature else part.features
    for each in features:
        if problem := unreachable_radius(each):
            raise InputError(f"{part_file}: quality.testing_radius: {problem}")
        for warning in filter(None, (*each.warnings, tooth_over_total(each))):
            warn(warning)
    if as_json:
        limits = {each.name: _as_json(each) for each in features}
        document = (
            limits[features[0].name] if len(features) == 1 else {"units": part.units, "features": limits}
        )
        if part.characteristic:
            document["characteristics"] = part.as_written()["characteristic"]
        print_json(document)
        return
    for each in features:
        click.echo(", ".join(filter(None, (part.title, each.name, gear_text(each)))))
        print_table(limit_rows(each))
        print_table(tooth_size_facts(each))
    if part.further:
        print_table([FURTHER_HEADINGS, *further_rows(part.further)])


def _as_json(feature: Feature) -> dict[str, Any]:
    sizes = tooth_sizes(feature)
    units = feature.units
    more = {"tooth_size": sizes and sizes.in_units(units), "warnings": feature.warnings}
    return {"units": units} | feature.limits.in_units(units) | more
