from typing import Any

import click

from inspect_svc.cli.options import checked
from inspect_svc.cli.output import json_option, print_json, print_table
from reports.wording import limit_text
from tolerances.characteristics import ROLLED
from tolerances.drawing import GearData
from tolerances.geometry import gear_in_mm
from tolerances.limits import Limit
from tolerances.standards import STANDARDS, find_standard
from tolerances.units import Unit


@click.command("tolerance")
@click.option("--standard", required=True, help=", ".join(STANDARDS))
@click.option("--grade", required=True, help="As the drawing writes it, such as Q8.")
@click.option("--tooth-to-tooth-grade", help="If it differs.")
@click.option("--teeth", type=int, required=True)
@click.option("--module", type=float, help="Normal. Results are then in mm.")
@click.option("--diametral-pitch", type=float, help="Normal. Results are then in inches.")
@click.option("--helix-angle", type=float)
@click.option("--sector-teeth", type=int)
@click.option(
    "--actual-sizes", is_flag=True, help="For iso-1328-1997: the gear's own sizes, not its table band's."
)
@json_option
def command(
    standard: str,
    grade: str,
    tooth_to_tooth_grade: str | None,
    actual_sizes: bool,
    as_json: bool,
    **sizes: Any,
) -> None:
    """Look up a standard's composite tolerances."""
    units: Unit = "mm" if sizes["module"] else "in"
    gear = gear_in_mm(checked(GearData, pressure_angle=20, **sizes), units)
    found = find_standard(standard)
    limits = {}
    for name in ("total_composite", "tooth_to_tooth", "runout"):
        its = found.grade(tooth_to_tooth_grade or grade if name == "tooth_to_tooth" else grade)
        if allowance := getattr(found.tolerance(gear, its, units, actual_sizes=actual_sizes), name):
            limits[name] = Limit.of_grade(allowance, found, its)
    if as_json:
        about = {"units": units, "standard": found.key, "grade": found.grade(grade)}
        print_json(about | {name: limit.in_units(units) for name, limit in limits.items()})
    else:
        print_table(
            [(ROLLED[name].title, limit_text(each, units), each.origin) for name, each in limits.items()]
        )
