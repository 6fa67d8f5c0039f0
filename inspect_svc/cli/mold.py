from pathlib import Path

import click

from inspect_svc.cli.options import PATH, checked, feature_option
from inspect_svc.cli.output import json_option, print_json, print_table
from instruments.files.parts import read_part
from reports.fitness import mold_facts
from tolerances.drawing import Mold
from tolerances.fitness.molding import mold_figures


@click.command("mold")
@click.argument("part_file", metavar="PART", type=PATH)
@feature_option
@click.option("--shrinkage", type=float, help="Per unit length, such as 0.02, if not the part's own.")
@json_option
def command(part_file: Path, feature: str | None, shrinkage: float | None, as_json: bool) -> None:
    """Tooth proportions and cavity sizes for a part."""
    chosen = read_part(part_file).select(feature)
    figures = mold_figures(chosen, checked(Mold, shrinkage=shrinkage).shrinkage)
    if as_json:
        print_json({"units": chosen.units} | figures.in_units(chosen.units))
    else:
        print_table(mold_facts(figures, chosen.units))
